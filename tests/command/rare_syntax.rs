//! Rarer syntax. Each answer is that of the release of the engine that its test names.

use rexamine_oracle::{Case, Dialect, Flags, Mode, Oracle, RefusalKind};
use rexamine_semantics::Definition;

use crate::common;

/// Each row is a pattern, its flags, a subject and the answer.
fn assert_rows(dialect: Dialect, rows: &[[&str; 4]]) {
    let mut cases = Vec::new();
    for &[pattern, flags, subject, answer] in rows {
        let case = Case::new(pattern, subject).with_flags(flags.parse().unwrap());
        let ours = Oracle::new(pattern, case.flags, &dialect).and_then(|mut oracle| {
            let direct = Definition::new(oracle.pattern()).answer(subject, case.mode);
            assert_eq!(oracle.answer(subject, case.mode), direct, "{pattern}");
            direct
        });
        assert_eq!(common::shown(&ours.into()), answer, "{pattern} on {subject:?}");
        cases.push((case, dialect.clone(), answer.to_owned()));
    }
    let engines = ["pcre2", "pcre2-jit", "perl", "ruby", "java", "node", "go", "python", "re2"];
    common::assert_engines_give(&cases, |engine| engines.contains(&engine.name()));
}

/// PCRE2 10.47
#[test]
fn pcre2() {
    let rows = [
        ["(?<=(?<!)*)", "", "", "invalid"],
        [r"((?<!)*)(?<=\1)", "", "", "invalid"],
        ["(?<=(?=a)*)", "", "", "0..0"],
        ["(?<=(?<!){1,2})", "", "", "no match"],
        ["(*UTF8)é", "", "é", "0..1"],
        [r"\N{ U+61 }[\N{ U+62}]", "", "ab", "0..2"],
        [r"\N{U+ 61}", "", "a", "invalid"],
        [r"[\k]", "", "k", "0..1"],
        [r"[\d\E-a]", "", "-", "invalid"],
        [r"[\d-\E]", "", "-", "0..1"],
        [r"[\d -a]", "", "-", "0..1"],
        [r"(?xx)[\d -a]", "", "-", "invalid"],
        [r"\p{ ^L}", "", "a1", "1..2"],
        ["(?<nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn>a)", "", "a", "0..1 0..1"],
        ["(?<a²>a)", "", "a", "invalid"],
        [r"(*UCP)\w+", "", "a\u{203f}\u{301}", "0..3"],
        [r"(*UCP)(?aW)\w+\d", "", "éa\u{663}", "1..3"],
        ["(*UCP)(?aT)[[:digit:]][[:alpha:]]", "", "\u{663}é1é", "2..4"],
        ["(*UCP)(?a)(?-aP)[[:xdigit:]]", "", "\u{ff11}", "0..1"],
        ["(?aDS)", "", "", "invalid"],
        ["(*UCP)[[:upper:]]", "i", "aÉ", "1..2"],
        ["(*UCP)[[:punct:]]+", "", "¢$¡", "1..3"],
        ["(*UCP)[[:print:]][[:^graph:]]", "", "\u{61c}\u{180e}\u{180e}", "1..3"],
        ["(?r)k+", "i", "\u{212a}kK", "1..3"],
        [r"(?r)(s)\1", "i", "sſsS", "2..4 2..3"],
        [r"(*BSR_ANYCRLF)\R", "", "\u{b}\r\n", "1..3"],
        [r"\p{bc=AL}", "", "a\u{5d0}\u{627}", "2..3"],
        [r"\p{Xuc}", "", "a@", "1..2"],
        [r"\p{Bidi_Mirrored}", "", "\u{2211}(", "1..2"],
        ["(?[ [a-c] + [x] & [x-z] - [b] ])+", "", "bacx", "1..4"],
        [r"(?[ !\w ^ [:space:] ])", "", "a -", "2..3"],
        ["(?[a])", "", "a", "invalid"],
        ["(?[(((((((((((((([:alpha:]))))))))))))))])", "", "a", "0..1"],
        ["(?[(((((((((((((([a]))))))))))))))])", "", "a", "invalid"],
        [r"\X", "", "e\u{301}\u{903}x", "0..3"],
        [r"\X", "", "\r\n", "0..2"],
        [r"\X", "", "\u{1100}\u{ac00}\u{11a8}\u{1100}", "0..3"],
        [r"\X", "", "\u{915}\u{94d}\u{915}", "0..2"],
        [r".\X", "", "\u{1f1e6}\u{1f1e6}\u{1f1e6}", "0..2"],
        [r"(?<=\X)", "", "a", "invalid"],
    ];
    assert_rows(Dialect::PCRE2, &rows);
}

/// Perl 5.42
#[test]
fn perl() {
    let rows = [
        ["[...]", "", ".", "0..1"],
        ["[=a=]", "", "=", "0..1"],
        ["[[.a.]]", "", "a", "invalid"],
        ["(?(2147483647))", "", "", "0..0"],
        ["(?(2147483648))", "", "", "invalid"],
        ["(?(R2147483648))", "", "", "invalid"],
        [r"(*atomic:\K)", "", "", "invalid"],
        [r"\\a{", "i", "\\a{", "0..3"],
        [r"\\a{", "", "", "invalid"],
        [r"\y{", "i", "", "invalid"],
        [r"(a)(?<=(?=\1).)", "", "a", "0..1 0..1"],
        [r"(a)(?<=(?(DEFINE)\1))", "", "a", "0..1 0..1"],
        [r"(a)(\1)(?<=(?2))", "", "aa", "invalid"],
        [r"[\N{U+62}(?#a)]", "", "ab", "1..2"],
        ["(?[ [a-c] - [b] # ]\n ])+", "", "bac", "1..3"],
        [r"(?[ \x6 ])", "", "", "invalid"],
        [r"(?[ [\w-a] ])", "", "", "invalid"],
        ["(?[ [:foo:] ])", "", "f", "0..1"],
        ["(?[ ![k] ])", "i", "Kx", "1..2"],
        [r"\X", "", "\u{915}\u{94d}\u{915}a", "0..3"],
        [r".\X", "", "©\u{200d}©a", "0..3"],
        [r".\X", "", "\u{1f1e6}\u{1f1e6}\u{1f1e6}", "0..2"],
        [r"\p{InAdlam}", "", "a\u{1e900}", "1..2"],
    ];
    assert_rows(Dialect::PERL, &rows);
}

/// Ruby 4.0
#[test]
fn ruby() {
    let rows = [
        ["[a-[x]]", "", "ax", "1..2"],
        ["[a-[x]c]", "", "b", "0..1"],
        ["[[:upper::]", "", ":", "invalid"],
        [r"\c\377", "", "\u{1f}", "0..1"],
        [r"\p{Bidi_Mirrored}", "", "(", "invalid"],
        [r"\p{In Greek and Coptic}", "", "aα", "1..2"],
        [r"\X", "", "\u{600}©\u{200d}©©", "0..4"],
        [r".\X", "", "\u{1f1e6}\u{1f1e6}\u{1f1e6}", "0..3"],
        [r".\X", "", "©\u{200d}©", "0..2"],
    ];
    assert_rows(Dialect::RUBY, &rows);
}

/// Java 25
#[test]
fn java() {
    let rows = [
        [r"\p{InCombiningDiacriticalMarks}+", "", "e\u{301}\u{302}", "1..3"],
        [
            r"\p{InGREEK}\p{block=Latin-1 Supplement}\p{InCJK_UNIFIED_IDEOGRAPHS}",
            "",
            "αé中",
            "0..3",
        ],
        [r"\p{javaJavaIdentifierStart}\p{javaJavaIdentifierPart}*", "", "1$a1\0-", "1..5"],
        [r"\p{IsEmoji_Presentation}", "", "#😀", "1..2"],
        [r"\p{IsSignWriting}", "", "\u{1d800}", "0..1"],
        ["[^&]+", "x", "&a", "1..2"],
        [r"\X", "", "\u{915}\u{94d}\u{915}\u{915}", "0..3"],
        [r"\X+?a", "", "e\u{301}a", "0..3"],
    ];
    assert_rows(Dialect::JAVA, &rows);
}

/// Node 26
#[test]
fn javascript() {
    let rows = [
        [r"(?<\u0061>.)\k<\u{61}>", "", "bb", "0..2 0..1"],
        [r"(?<\u0031>.)", "", "a", "invalid"],
        [r"\p{CWKCF}", "u", "aA", "1..2"],
        [r"[\w--[a-c]]", "v", "ad", "1..2"],
        [r"[\p{L}&&\p{ASCII}&&[^a]]", "v", "éab", "2..3"],
        [r"[a\q{ab|abc|}]", "v", "abc", "0..3"],
        [r"[\q{AB}--\q{ab}]", "iv", "ab", "no match"],
        [r"\P{Lu}", "iv", "a1", "1..2"],
        [r"\P{Lu}", "iu", "a1", "0..1"],
        [r"[^\q{ab}]", "v", "", "invalid"],
        [r"[^\q{ab}&&a]", "v", "a", "0..1"],
        ["[a-c--b]", "v", "", "invalid"],
        ["[(]", "v", "", "invalid"],
        ["[!!]", "v", "", "invalid"],
        [r"[\!\!]", "v", "!", "0..1"],
        ["a", "uv", "a", "invalid"],
        ["^.$", "v", "😀", "0..1"],
    ];
    assert_rows(Dialect::JAVASCRIPT, &rows);
}

/// Go 1.27
#[test]
fn go() {
    let rows = [
        ["[a-z0-9-[:space:]]+", "", "a- ", "0..3"],
        ["[A-[:alpha:]]", "", "B]", "0..2"],
        [r"\p{Unknown}", "", "", "invalid"],
    ];
    assert_rows(Dialect::GO, &rows);
}

/// Python 3.14
#[test]
fn python() {
    let rows = [["()(?(+1))", "", "", "invalid"], ["()(?(\u{967}))", "", "", "invalid"]];
    assert_rows(Dialect::PYTHON, &rows);
}

/// PCRE2 10.42
#[test]
fn verbs_and_conditions_on_calls() {
    let rows = [
        ["aa(*PRUNE)b|.", "", "aac", "1..2"],
        ["(*NO_START_OPT)a(*COMMIT)b", "", "acab", "no match"],
        ["aa(*SKIP)x|.", "", "aab", "2..3"],
        ["a(?>a(*MARK:m))(*SKIP:m)x|.", "", "aab", "0..1"],
        ["(?>a(*ACCEPT))b", "", "ac", "0..1"],
        ["((?(R1)a|b))(?1)", "", "bb ba", "3..5 3..4"],
    ];
    assert_rows(Dialect::PCRE2, &rows);
    // pcre2pattern: the engine may skip to the `b` and never meet the verb at offset 0.
    let mut oracle = Oracle::new("(*COMMIT)b", Flags::NONE, &Dialect::PCRE2).unwrap();
    assert_eq!(oracle.answer("ab", Mode::Search).unwrap_err().kind, RefusalKind::Unsupported);
}

/// Ruby 3.1
#[test]
fn an_empty_iteration_that_sets_a_group_counts() {
    assert_rows(Dialect::RUBY, &[[r"(?:()|\1a){,2}?b", "", "aab", "1..3 1..1"]]);
}

/// Java 17 and RE2 9, which try to match inside a character
#[test]
fn what_cannot_match_inside_a_character_is_answered() {
    let long = "😀".repeat(1001);
    let rows =
        [["b", "", "😀b", "1..2"], [r"\B", "", "a  😀", "2..2"], ["$", "", &long, "1001..1001"]];
    assert_rows(Dialect::JAVA, &rows);
    assert_rows(Dialect::RE2, &[[r"\B[^é]|$", "", "aéb", "3..3"]]);
}
