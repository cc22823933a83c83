//! The generators and the shrinker.

use std::collections::HashSet;

use rexamine_oracle::generate::{Generator, every_subject};
use rexamine_oracle::{Case, Dialect, Flags, Mode, Oracle, Pattern, shrink};

#[test]
fn exhaustive_patterns_are_valid_and_distinct() {
    for dialect in [Dialect::PCRE2, Dialect::JAVASCRIPT, Dialect::GO] {
        let patterns: Vec<_> =
            Generator::with_features(&dialect, &[]).unwrap().every_pattern(5).collect();
        assert!(patterns.iter().all(|text| Pattern::parse(text, Flags::NONE, &dialect).is_ok()));
        let distinct: HashSet<&str> = patterns.iter().map(String::as_str).collect();
        assert_eq!(distinct.len(), patterns.len());
        for expected in ["", "(|a)", "(?:a|b)+?", "(a*){2,}", "a.{0,2}?", "a??b", "((()))"] {
            assert!(distinct.contains(expected), "{expected}");
        }
    }
}

#[test]
fn there_are_as_many_subjects_as_the_geometric_series_says() {
    assert_eq!(every_subject("abc", 9).count(), 29_524);
    assert_eq!(every_subject("aa", 3).count(), 4);
    assert_eq!(every_subject("", 3).collect::<Vec<_>>(), [""]);
}

#[test]
fn random_batches_depend_on_seed_and_index_and_mostly_match_something() {
    let generator = Generator::new(&Dialect::PCRE2);
    let series = |seed| (0..300).map(|index| generator.batch(seed, index)).collect::<Vec<_>>();
    assert_eq!(series(1), series(1));
    assert_ne!(series(1), series(2));
    let matching = series(1).into_iter().filter(|batch| {
        Oracle::new(&batch.pattern, batch.flags, &Dialect::PCRE2).is_ok_and(|mut oracle| {
            batch
                .subjects
                .iter()
                .any(|s| oracle.answer(s, Mode::Search).is_ok_and(|a| a.is_match()))
        })
    });
    assert!(matching.count() > 240);
}

#[test]
fn an_unknown_feature_gets_the_nearest_name() {
    let error = Generator::with_features(&Dialect::GO, &["ancors"]).unwrap_err();
    assert_eq!(error.to_string(), "unknown feature `ancors`; did you mean `anchors`?");
}

#[test]
fn different_cases_of_one_fault_shrink_to_the_same() {
    let answer = |case: &Case, dialect| {
        Oracle::new(&case.pattern, case.flags, dialect)?.answer(&case.subject, case.mode)
    };
    let (python, go) = (Dialect::PYTHON, Dialect::GO);
    let differ = |case: &Case| matches!((answer(case, &python), answer(case, &go)), (Ok(a), Ok(b)) if a != b);
    for case in [
        Case::new(r"^(\d{3})-([0-9]+|x)$", "555-0100\n"),
        Case::new("(?:foo|bar)+$", "a barfoo\n")
            .with_flags("is".parse().unwrap())
            .with_mode(Mode::All),
    ] {
        assert!(differ(&case));
        assert_eq!(shrink(case, &python, differ), Case::new("$", "\n"));
    }
}
