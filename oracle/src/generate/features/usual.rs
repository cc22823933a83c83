//! The features that most dialects share, and that most cases are made of.

use super::{Feature, RAW, RESPELLINGS, USUAL};

pub(super) const FEATURES: &[Feature] = &[
    Feature {
        name: "core",
        atoms: ".",
        wrappers: "(%) (?:%)",
        quantifiers: "* + ? *? +? ?? {2} {2}? {0,2} {0,2}? {1,2} {1,2}? {2,} {2,}?",
        basic: usize::MAX,
        alphabets: &["ab", "ab", "ab", "abc", "a"],
        ..USUAL
    },
    Feature {
        name: "counts",
        quantifiers: "{0} {1} {2,3} {2,3}? {0,1} {1,} {0,} {3} {3,} {3,}? {1,3} {0,3}? {4} {1,5} {,2} {17}",
        ..USUAL
    },
    Feature { name: "words", atoms: "@@ @@@ @@ @@@ @@@@ @@@@@ @@@@@@@@@@@@@@@@@@", ..USUAL },
    Feature {
        name: "anchors",
        atoms: r"^ $ ^ $ ^ $ \A \z \Z \G",
        flags: "m",
        others: "\n\n\r",
        ..USUAL
    },
    Feature {
        name: "boundaries",
        atoms: r"\b \B \b \B \b \B \< \> \b{start} \b{end-half} [[:<:]]",
        alphabets: &["a-", "ab-"],
        others: " -_1é",
        ..USUAL
    },
    Feature {
        name: "classes",
        atoms: r"[@@] [^@] [@] [^@@] [a-c] [^a-c] [A-Z] [b-y] \d \D \w \W \s \S [\w-] [^\W@] [\s\S] [^\d\s] [@\D] []@] [^]@] [@-] [+--] [^\n] \h \v \H \N",
        others: "1 -_]A\n\t\x0b",
        ..USUAL
    },
    Feature {
        name: "posix-classes",
        atoms: "[[:¶:]] [[:^¶:]] [@[:¶:]] [@[:^¶:]] [^[:¶:]] [^@[:^¶:]] [[:¶:]@] [[:¶:][:^¶:]]",
        basic: 0,
        others: "1 -_A\n\t\x7f",
        ..USUAL
    },
    Feature {
        name: "set-operations",
        atoms: r"[a-c&&[^@]] [@[@]] [^@[@]] [\w&&[^@]] [a-z--@] [@@~~@] [a-z-[@]] [^a-c&&b-d] [@[^@]]",
        others: "&-[",
        ..USUAL
    },
    Feature { name: "lookahead", wrappers: "(?=%) (?!%)", ..USUAL },
    Feature { name: "lookbehind", wrappers: "(?<=%) (?<!%)", ..USUAL },
    Feature { name: "atomic", wrappers: "(?>%)", ..USUAL },
    Feature { name: "possessive", quantifiers: "*+ ++ ?+ {2}+ {1,2}+ {2,}+", ..USUAL },
    Feature {
        name: "references",
        atoms: r"\1 \2 \1 \1 \g{-1} \g1",
        wrappers: r"(%)%\1 (%)",
        basic: 1,
        ..USUAL
    },
    Feature {
        name: "names",
        atoms: r"\k<§> (?P=§) \k{§}",
        wrappers: r"(?<§>%) (?P<§>%) (?'§'%) (?<§>%)%\k<§>",
        flags: "J",
        basic: 0,
        ..USUAL
    },
    Feature {
        name: "conditionals",
        wrappers: "(?(1)%|%) (?(1)%) (%)?(?(1)%|%) (?(?=%)%|%) (?(?!%)%|%) (?(?<=@)%|%) (?(<§>)%|%)",
        basic: 0,
        ..USUAL
    },
    Feature {
        name: "recursion",
        atoms: r"(?1) \g<1> (?2) (?&§) (?:@(?R)) (?-1)",
        wrappers: r"(@(?1)?%) (@\g<1>?%) (%)%(?1) (%)%\g<1> (?(R)%|%) (?(DEFINE)(%))",
        basic: 0,
        ..USUAL
    },
    Feature { name: "resets", atoms: r"\K", wrappers: "(?|(%)|(%)) (?|%|%)", basic: 1, ..USUAL },
    Feature {
        name: "case",
        atoms: "[@@] [^@]",
        wrappers: "(?i:%) (?-i:%) (?i)% (?-i)%",
        flags: "i",
        alphabets: &["aA", "abA", "aAbB", "ab"],
        others: "AB",
        ..USUAL
    },
    Feature {
        name: "inline-flags",
        wrappers: "(?s:%) (?m:%) (?s)% (?m)% (?i)% (?U)% (?-s:%) (?-m)% (?im-s:%) (?^:%) (?n)%",
        flags: "smU",
        others: "\nA",
        ..USUAL
    },
    Feature {
        name: "newlines",
        atoms: r"\n \r \R ^ $ . \r\n",
        flags: "msRd",
        alphabets: &["a\n", "\r\n", "a\r\n"],
        others: "\n\r\u{85}\u{2028}\x0c",
        ..USUAL
    },
    Feature {
        name: "spacing",
        atoms: "␣ ␣@ \\␣ [␣@] #@␤ (?#@) \\#",
        wrappers: "(?x:%) (?x)% (?-x:%) (␣%␣)",
        quantifiers: "␣* +␣? {1,␣2}",
        flags: "x",
        basic: 0,
        others: " #",
        ..USUAL
    },
    Feature {
        name: "escapes",
        atoms: r"\x61 \x{62} \u0061 \u{62} \141 \0141 \o{142} \t \cI \e \0 \. \- \\ \Q@.\E \Q*\E [\x61-\x62] [\b] [\Q]\E] \/",
        others: ".\t\\*\x1b\x08",
        ..USUAL
    },
    Feature {
        name: "unicode",
        atoms: r"[@@] [^@] \w \W \b \s \d [à-ÿ] \p{L} \P{Lu} \p{Ll} \pN \p{Greek} \p{IsGreek} \p{sc=Greek} [^\p{Lu}@] \p{Alphabetic}",
        flags: "iuu",
        alphabets: &["aé", "éÉ", "a€", "a😀", "é😀", "k\u{212a}", "sſS", "σςΣ", "iİı", "𐐀𐐨"],
        others: "éÉ€😀٣\u{a0}\u{301}ßΩ",
        ..USUAL
    },
    Feature { name: RESPELLINGS, ..USUAL },
    // A raw pattern is a string of `RAW_TOKENS` with no structure, which tests what parsers accept.
    Feature { name: RAW, basic: 0, others: "-]{ 1\n", ..USUAL },
];
