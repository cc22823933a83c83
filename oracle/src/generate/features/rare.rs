//! Characters from all of Unicode, and the syntax of one or two languages.

use super::{Feature, MIXED_CLASSES, PROPERTIES, Tier, USUAL};
use crate::generate::letters;

const RARE: Feature = Feature { tier: Tier::Rare, basic: 0, ..USUAL };

/// What makes JavaScript read code points, and Java heed Unicode. `_` is no flag at all.
const BY_CODE_POINTS: &str = "u u v _";

pub(super) const FEATURES: &[Feature] = &[
    Feature {
        name: "case-orbits",
        odds: 7,
        atoms: r"@@ @@@ @@@@@ [@] [@@] [^@] [^@@] ⟨escape⟩ [⟨range⟩] [^⟨range⟩] [⟨members⟩] [@\d] \w \W [^\W] \b
            (?:@|@|@) (?:@@|@@) (@)\1 (@@)\1 (.)\1 (.+)\1 (?<=@) (?<=@@) (?=@). (?!@).",
        starts: "(?i) (?iu) (*UCP) (*UCP)(?i)",
        flag_sets: "iu iu iu iu iv i",
        alphabets: &["ßẞ", "ßẞs"],
        letters: Some(letters::of_case_orbits),
        most: 12,
        ..RARE
    },
    Feature {
        name: "encodings",
        odds: 5,
        atoms: r"@@ @@@ . [@@] [^@] [⟨range⟩] [⟨range⟩] [^⟨range⟩] [⟨range⟩⟨range⟩] ⟨escape⟩ [⟨escape⟩] [^⟨escape⟩]
            \w \W \S \D \b \B (?<=@) (?<=.) (?<![^@]) (.)\1",
        flags: "s",
        flag_sets: BY_CODE_POINTS,
        letters: Some(letters::at_edges_of_encodings),
        ..RARE
    },
    Feature {
        name: PROPERTIES,
        odds: 5,
        atoms: r"\p{⟨category⟩} \P{⟨category⟩} [^\p{⟨category⟩}@] \p{^⟨category⟩} \p{gc=⟨category⟩} [\P{⟨category⟩}\p{⟨category⟩}]
            \p{⟨script⟩} \P{⟨script⟩} \p{Is⟨script⟩} \p{sc=⟨script⟩} [@\P{Script=⟨script⟩}] \p{scx=⟨script⟩}
            \p{⟨binary⟩} \P{⟨binary⟩} \p{Is⟨binary⟩} [^\p{⟨binary⟩}] \p{Any} \p{ASCII} \p{L&} \p{Xan} \p{Xwd} \p{Xsp}
            \p{InArabic} \p{IsBasicLatin} \p{Alpha} \p{javaLowerCase} \p{bc=WS} \p{gcb=LV}",
        flag_sets: "u u u v iu iv",
        letters: Some(letters::at_edges_of_a_property),
        ..RARE
    },
    Feature {
        name: "named-sets",
        odds: 4,
        atoms: r"\w \W \d \D \s \S \b \B \b \B \h \H \v \V \R [[:¶:]] [[:^¶:]] [^\w] [\d\s] [^\S@] . ^ $",
        wrappers: "(?a:%) (?u:%) (?U:%) (?-u:%) (?d:%) (?aa:%) (?aW:%) (?aD:%) (?aS:%) (?aP:%) (?aT:%) (?ir:%)",
        starts: "(*UCP) (*UCP) (*UCP) (*UCP) (?a) (?u) (?U) (?aa)",
        flag_sets: "_ _ _ u u v a aa U iu ia iaa d mu x",
        letters: Some(letters::at_edges_of_a_named_set),
        ..RARE
    },
    Feature {
        name: "wide-classes",
        odds: 5,
        atoms: r"[⟨members⟩] [⟨members⟩] [⟨members⟩] [^⟨members⟩] [^⟨members⟩] [⟨members⟩\d] [^\s⟨members⟩]",
        flag_sets: "u u u v _ iu",
        alphabets: &["ab", "a0", "az", "aé"],
        letters: Some(letters::from_anywhere),
        most: 300,
        ..RARE
    },
    Feature {
        name: "nested-classes",
        odds: 3,
        atoms: r"[⟨part⟩] [⟨part⟩⟨part⟩] [^⟨part⟩⟨part⟩] [⟨part⟩&&⟨part⟩] [⟨part⟩--⟨part⟩] [⟨part⟩~~⟨part⟩] [^⟨part⟩&&⟨part⟩]
            [^⟨part⟩--⟨part⟩] [⟨part⟩&&⟨part⟩&&⟨part⟩] [⟨part⟩--⟨part⟩--⟨part⟩] [⟨members⟩-[⟨members⟩]] [^⟨members⟩-[⟨members⟩-[@]]]",
        parts: r"[⟨members⟩] [⟨members⟩] [^⟨members⟩] @ \w \D \p{L} \P{Lu} \q{@@|@|} \q{@@|@@@} [⟨part⟩⟨part⟩] [^⟨part⟩]
            [⟨part⟩&&⟨part⟩] [⟨part⟩--⟨part⟩] [^⟨part⟩~~⟨part⟩]",
        flag_sets: "v v iv",
        alphabets: &["ab", "aA", "ak", "a0"],
        letters: Some(letters::from_anywhere),
        ..RARE
    },
    Feature {
        name: "extended-classes",
        odds: 3,
        atoms: "(?[⟨part⟩]) (?[␣⟨part⟩␣]) (?[⟨part⟩+⟨part⟩]) (?[⟨part⟩-⟨part⟩]) (?[⟨part⟩␣&␣⟨part⟩]) (?[⟨part⟩^⟨part⟩])",
        parts: r"[⟨members⟩] [⟨members⟩] [^⟨members⟩] [@] [@@] ⟨escape⟩ \w \D \p{L} [:¶:] !⟨part⟩ (⟨part⟩) !(⟨part⟩)
            ⟨part⟩|⟨part⟩ ⟨part⟩&⟨part⟩ ⟨part⟩␣-␣⟨part⟩ (⟨part⟩^⟨part⟩) !(⟨part⟩+⟨part⟩)",
        starts: "(*UCP)",
        flag_sets: "_ _ i",
        alphabets: &["ab", "aA", "ak", "a0"],
        letters: Some(letters::from_anywhere),
        ..RARE
    },
    Feature {
        name: MIXED_CLASSES,
        odds: 5,
        atoms: "[⟨part⟩] [⟨part⟩⟨part⟩] [⟨part⟩⟨part⟩] [^⟨part⟩⟨part⟩] [⟨part⟩⟨part⟩⟨part⟩] [^⟨part⟩⟨part⟩⟨part⟩⟨part⟩]",
        parts: r"@ @ a ⟨range⟩ ⟨members⟩ ⟨escape⟩ \w \W \d \D \s \S \h \V [:¶:] [:¶:] [:^¶:] \p{⟨category⟩} \p{⟨category⟩}
            \P{⟨category⟩} \p{⟨script⟩} \P{⟨script⟩} \p{sc=⟨script⟩} \p{⟨binary⟩} \p{Any}",
        starts: "(*UCP)",
        flag_sets: "u u u v iu iv U",
        letters: Some(letters::at_edges_of_any_set),
        ..RARE
    },
    Feature {
        name: "clusters",
        odds: 3,
        atoms: r"\X \X \X \b{g} \X\X",
        alphabets: &[
            "a\u{301}",
            "\r\n",
            "ab",
            "a\u{200d}\u{200c}",
            "😀\u{200d}",
            "👍\u{1f3fb}\u{200d}",
            "❤\u{fe0f}\u{200d}",
            "\u{1f1e6}\u{1f1e7}",
            "\u{1100}\u{1161}\u{11a8}",
            "\u{1100}가각\u{11a8}",
            "a\u{600}\u{903}",
            "क\u{93f}\u{94d}",
        ],
        others: "\u{301}\u{200d}\r\na",
        ..RARE
    },
    Feature {
        name: "punctuation",
        odds: 2,
        atoms: r"@@ @@@ @@@@@ [@@] [^@] [⟨range⟩] (?:@@|@@@|@) \b@@ @@\b \w",
        flag_sets: "_ _ i",
        letters: Some(letters::of_punctuation),
        ..RARE
    },
    Feature {
        name: "rare-escapes",
        odds: 2,
        atoms: r"⟨escape⟩ ⟨escape⟩ [⟨escape⟩] [⟨escape⟩-⟨escape⟩] \a \f \cA \cz \c? \C-a \7 \77 \400 \x0 \E \N{2} \O \V
            \uD83D \uDE00 [\uD800-\uDBFF] [\uDC00-\uDFFF] \uD83D\uDE00 [\uD83D\uDE00] \u{D83D} [^\uDE00]
            [\a\e\f] [\t\r\v] [\cA] [\0] [\101] [\h] [\H] [\V] [\S] [\W] [\pL] [\PL] [[.@.]] [[=@=]] [] [^] [[:>:]]
            \b{end} \b{start-half} \Q@@ \Q\E \Q@\\E",
        flag_sets: "u v _ _",
        letters: Some(letters::from_anywhere),
        others: "\x07\x0c\x01\x1a\x7f?😀\u{1f601}Ā",
        ..RARE
    },
    Feature {
        name: "rare-names",
        odds: 2,
        atoms: r"\k<§> \k'§' \k{§} \g{§} (?P=§) (?P>§) (?&§) \g<§> \g'§'",
        wrappers: r"(?<§>%) (?'§'%) (?P<§>%) (?<§>%)%\k<§> (?P<§>%)(?P=§) (?<§>%)(?<¤>%)\k<§> (?<¤>%)(?<§>%)\k<§>
            (?:(?<§>%)|(?<§>%))\k<§> (?<§>%)?(?(§)%|%) (?P<§>%)?(?(§)%|%) (?'§'%)?(?('§')%|%) (?<§>%(?(R&§)%|%))
            (?<§>%)(?(R)%|%) (?<§>%)(%)\1\2 (?|(?<§>%)|(?<§>%))",
        starts: "(?J)",
        flags: "J",
        names: r"n,N n,nn n1,n _,_n n_1,n_2 name,nam R,n Rn,R1 DEFINE,P é,e 名,名前 𝒜,n $,n$ n.m,n n[0],n 1,2 3,n \u006e,n
            a_name_of_exactly_32_characters_,a_name_of_exactly_32_characters2",
        ..RARE
    },
    Feature {
        name: "rare-groups",
        odds: 3,
        atoms: r"@\g<0>? (?:@\g<0>@)? @(?0)? @\g'0'? (?+1)(@) \g<+1>(@) (@)\g<-1> (@)\g'1' (@)\k<1> (@)\k<-1> (@)\g{1}
            (@)\g-1 \g{+1}?(@)",
        wrappers: r"(?:@\g<0>|%) (?:%|@(?R)@) (*pla:%) (*nla:%) (*plb:%) (*nlb:%) (*atomic:%) (*positive_lookahead:%)
            (*negative_lookahead:%) (*positive_lookbehind:%) (*negative_lookbehind:%) (%)?(?(-1)%|%) (?(+1)%|%)(@)
            (%(?(R1)%|%))(?1) (?(@)%|%) (?xx:%) (?n:%) (?J:%) (?R:%) (?p:%) (?^i:%)",
        starts: "(*UTF) (*UTF8) (*LF) (*BSR_ANYCRLF) (*BSR_UNICODE) (*NO_AUTO_POSSESS) (*NO_DOTSTAR_ANCHOR) (*NO_JIT)",
        flag_sets: "_ _ _ _ n xx",
        ..RARE
    },
    Feature {
        name: "oddities",
        odds: 2,
        atoms: r"^*@ @$? \b+@ [\d-@] [+-\d] [\s-\d] \é [\i] \x \c [\xa] [\c] @** @{2}{2} [@]{1,␣2} (@)(?=\1) (@)(?<=\1) (@)(?!\1)
            (?<=(?=@*)) (?<=@(?!@+)) (?<=(?<!@)@)",
        wrappers: "(?r:%) (?c:%) (?g:%) (?o:%) (?+i:%) (?I:%) (?M:%) (?N:%) (?S:%) (?X:%)",
        others: "1-é ",
        ..RARE
    },
    Feature {
        name: "verbs",
        atoms: "(*COMMIT) (*PRUNE) (*SKIP) (*THEN) (*ACCEPT) (*F) (*:§) (*SKIP:§) (*PRUNE:§) @(*COMMIT) @(*SKIP) @(*THEN)
            (*FAIL) (*MARK:§)",
        wrappers: "(*:§)%(*SKIP:§)% (?:%(*THEN)%|%)",
        starts: "(*NO_START_OPT)",
        ..RARE
    },
    Feature {
        name: "balancing",
        wrappers: r"(?<-1>%) (?<2-1>%) (%)+(?<-1>%)+ (?<n>%)%(?<m-n>%) (?<§-§>%) (%)*(?<-1>%)*(?(1)(?!)) (%)+(?<-1>\1)",
        ..RARE
    },
    Feature { name: "absent", atoms: "(?~@) (?~@@)", wrappers: "(?~%)", ..RARE },
    Feature { name: "right-to-left", flag_sets: "r", ..RARE },
    Feature { name: "sticky", flag_sets: "y", ..RARE },
    Feature { name: "buffer-anchors", atoms: r"\` \'", flags: "m", others: "\n", ..RARE },
];
