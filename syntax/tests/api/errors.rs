//! A bad pattern gets a message that points at the place.

use rexamine_syntax::RefusalKind::{Invalid, Unsupported};
use rexamine_syntax::{Dialect, Flags, Pattern};

#[test]
fn refusals_point_at_the_fault() {
    for (dialect, pattern, kind, place, words) in [
        ("pcre2", "é(?:b(c)", Invalid, "(?:", "never closed"),
        ("pcre2", "ab)c", Invalid, ")", "never opened"),
        ("pcre2", "a[bc", Invalid, "[", "never closed"),
        ("pcre2", "a|*b", Invalid, "*", "nothing that can be repeated"),
        ("pcre2", "a{3,2}b", Invalid, "{3,2}", "above the maximum"),
        ("pcre2", "[az-a]", Invalid, "z-a", "ends before it starts"),
        ("pcre2", r"(a)\2b", Invalid, r"\2", "no group 2"),
        ("pcre2", r"a\yb", Invalid, r"\y", "no such escape"),
        ("pcre2", r"a\", Invalid, r"\", "ends in the middle"),
        ("pcre2", "x(?<=a*)y", Invalid, "(?<=a*)", "lookbehind"),
        ("pcre2", r"(?|)(a)(?<!\1)", Invalid, r"(?<!\1)", "no reference"),
        ("pcre2", r"(a*)(?<!\1{0})", Invalid, r"(?<!\1{0})", "length of this lookbehind open"),
        ("pcre2", "(?<!a((?1){0}))", Invalid, "(?<!a((?1){0}))", "left open"),
        ("pcre2", "a(*sr:b)", Unsupported, "(*sr", "option or group"),
        ("pcre2", r"((?(1)a))(?<=\1)", Unsupported, r"(?<=\1)", "with a conditional"),
        ("java", "a{b", Invalid, "{", "must start a count"),
        ("java", "(?<=(a|b)*)", Invalid, "(?<=(a|b)*)", "greatest length"),
        ("java", r"\x{0061\Q\E}", Unsupported, r"\x", "inside a token"),
        ("javascript", "a*+", Invalid, "+", "nothing that can be repeated"),
        ("javascript", "(?>a)", Invalid, "(?>", "no such kind of group"),
        ("python", "a(?i)b", Invalid, "(?i)", "very start"),
        ("python", "(?<=a|bc)", Invalid, "(?<=a|bc)", "one length"),
        ("go", "a(?=b)", Invalid, "(?=", "no lookaround"),
        ("go", "x(a{100}){11}", Invalid, "(a{100}){11}", "at most 1000"),
        ("rust", r"(a)\1", Invalid, r"\1", "no backreferences"),
        ("rust-fancy", "a(?:(?:)(?:))*", Unsupported, "(?:(?:)(?:))*", "empty group"),
    ] {
        let refusal = Pattern::parse(pattern, Flags::NONE, &dialect.parse().unwrap()).unwrap_err();
        let span = refusal.span.unwrap();
        assert_eq!((refusal.kind, &pattern[span.range()]), (kind, place), "{dialect} {pattern}");
        assert!(refusal.message.contains(words), "{dialect} {pattern}: {refusal}");
    }
}

#[test]
fn a_flag_that_the_dialect_lacks_is_named() {
    let refusal = Pattern::parse("a", "x".parse().unwrap(), &Dialect::GO).unwrap_err();
    assert_eq!(refusal.to_string(), "invalid: go has no flag `x`; it has imsU");
    assert!("i-".parse::<Flags>().is_err());
}

#[test]
fn nodes_span_their_text() {
    let source = "é(a|[bc])+?$";
    let pattern = Pattern::parse(source, Flags::NONE, &Dialect::PCRE2).unwrap();
    let texts: Vec<_> = pattern.expr().nodes().map(|node| &source[node.span.range()]).collect();
    assert_eq!(texts, [source, "é", "(a|[bc])+?", "(a|[bc])", "a|[bc]", "a", "[bc]", "$"]);
}

/// As PCRE2 10.42 reads them.
#[test]
fn a_pcre2_lookbehind_is_as_open_as_the_groups_that_it_names() {
    let is_valid = |pattern| Pattern::parse(pattern, Flags::NONE, &Dialect::PCRE2).is_ok();
    let patterns = [r"(()*)(?<!(?1))", r"(()*)(?<!\1)", r"((?=a)*)(?<!(?1))"];
    assert_eq!(patterns.map(is_valid), [false, false, true]);
}
