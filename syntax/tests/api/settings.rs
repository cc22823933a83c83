//! What the settings of a dialect file do to the reading of patterns.

use rexamine_syntax::{CONSTRUCTS, CharSet, Dialect, Flags, Kind, Pattern};

fn every_dialect() -> impl Iterator<Item = &'static Dialect> {
    Dialect::all().iter().chain(Dialect::variants())
}

fn set(pattern: &str, flags: &str, dialect: &Dialect) -> Option<CharSet> {
    match &Pattern::parse(pattern, flags.parse().unwrap(), dialect).ok()?.expr().kind {
        Kind::Chars(set) => Some(set.clone()),
        _ => None,
    }
}

fn literally(pattern: &str) -> Option<CharSet> {
    set(pattern, "", &Dialect::POSIX).filter(|_| pattern.contains('\\'))
}

#[test]
fn a_set_is_replaced_wherever_any_dialect_names_it() {
    let own = CharSet::of("12");
    let mut replaced = 0;
    for (name, plain, negated) in [
        (r"\w", [r"\w", r"[\w]"], r"\W"),
        (r"\d", [r"\d", r"[\d]"], r"[^\d]"),
        (r"\s", [r"\s", r"[\s]"], r"[\S]"),
        ("[:alpha:]", ["[[:alpha:]]", "[1[:alpha:]]"], "[^[:alpha:]]"),
    ] {
        for dialect in every_dialect() {
            let Ok(varied) = dialect.clone().with_setting(&format!("sets.{name}"), "[12]") else {
                continue;
            };
            let expected =
                plain.map(|it| (it, own.clone())).into_iter().chain([(negated, own.complement())]);
            // In a POSIX bracket expression a backslash is itself.
            let names_a_set =
                |it: &str| set(it, "", dialect).is_some() && set(it, "", dialect) != literally(it);
            for (pattern, expected) in expected.filter(|it| names_a_set(it.0)) {
                assert_eq!(set(pattern, "", &varied), Some(expected), "{pattern} in {dialect}");
                replaced += 1;
            }
        }
    }
    assert!(replaced > 130, "{replaced}");
}

#[test]
fn a_flag_that_chooses_another_set_still_does() {
    let varied = Dialect::PYTHON.with_setting(r"sets.\d", "[12]").unwrap();
    assert_eq!(set(r"\d", "a", &varied), Some(CharSet::range('0', '9')));
}

#[test]
fn every_dialect_takes_another_case_folding() {
    for dialect in every_dialect() {
        for (folding, cases) in [("ascii", "σ"), ("simple", "σςΣ"), ("lower", "σΣ")] {
            let varied = dialect.clone().with_setting("case_folding", folding).unwrap();
            assert_eq!(set("σ", "i", &varied), Some(CharSet::of(cases)), "{folding} in {dialect}");
        }
    }
}

#[test]
fn each_construct_leaves_out_its_examples_and_nothing_plain() {
    for construct in CONSTRUCTS {
        let key = format!("constructs.{}", construct.name);
        let without = Vec::from_iter(
            every_dialect().map(|it| it.clone().with_setting(&key, "lacks").unwrap()),
        );
        for example in construct.examples.split(' ') {
            let (pattern, flags) = example.split_once('⁄').unwrap_or((example, ""));
            let (pattern, flags) = (pattern.replace('␣', " "), flags.parse().unwrap());
            let is_left_out =
                |it| Pattern::parse(&pattern, flags, it).is_err_and(|it| it.is_left_out());
            assert!(
                without.iter().any(is_left_out),
                "{example} is no example of {}",
                construct.name
            );
        }
        assert!(without.iter().all(|it| Pattern::parse("a.b*", Flags::NONE, it).is_ok()), "{key}");
    }
}

#[test]
fn a_spelling_counts_only_where_it_starts_a_token() {
    for (spelling, has_it, lacks_it) in [
        (r"\Z", r"a\Z", r"a\\Z"),
        (r"\b", r"\b", r"[\b]"),
        (r"[\b]", r"[a\b]", r"[a]\b"),
        ("(?<name>", "(?<x1>a)", "(?<=a)>"),
        ("(?s)", "(?is:a)", "(?i)s"),
        ("_", "a_", "(?<a_b>[_])"),
        ("}", "a}", "a{2}"),
    ] {
        let without =
            Dialect::PCRE2.with_setting(&format!("constructs.{spelling}"), "lacks").unwrap();
        let parses = [has_it, lacks_it].map(|it| Pattern::parse(it, Flags::NONE, &without).is_ok());
        assert_eq!(parses, [false, true], "{spelling}");
    }
}
