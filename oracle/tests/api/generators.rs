//! The generators and the shrinker.

use std::collections::HashSet;

use rexamine_oracle::generate::{Generator, every_subject};
use rexamine_oracle::{
    Batch, Case, Dialect, Flags, Mode, Oracle, Pattern, Span, shrink, shrink_in_batches,
};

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

/// The faults need sizes, and the smallest case has those and nothing else.
#[test]
fn a_large_case_shrinks_in_few_steps() {
    let word: String = (0..900u32).map(|n| ['a', 'b', 'c'][(n * n / 7 % 3) as usize]).collect();
    let words = (0..700).map(|n| format!("w{n}x")).collect::<Vec<_>>().join("|");
    let nest = format!("{}a{}", "(b".repeat(150), ")".repeat(150));
    type Fault = fn(&Pattern, Span) -> bool;
    let cases: [(Case, Fault, [usize; 2]); 5] = [
        (
            Case::new(&word, format!("zz{word}z")),
            |it, span| it.source().len() >= 65 && span.len() >= 65,
            [65, 65],
        ),
        (Case::new(words, "w699x"), |it, _| it.expr().children().len() >= 33, [32, 0]),
        (Case::new(nest, "b".repeat(150) + "a"), |it, _| it.group_count() >= 20, [40, 0]),
        (
            Case::new("xa{3000}", format!("x{}", "a".repeat(3000))),
            |it, span| it.expr().width().min > 255 && !span.is_empty(),
            [7, 256],
        ),
        (
            Case::new("needle", "hay ".repeat(9000) + "needle"),
            |_, span| span.start >= 4096,
            [1, 4100],
        ),
    ];
    for (case, is_wrong, most) in cases {
        let mut batches = 0;
        let small = shrink_in_batches(case, &Dialect::PCRE2, |batch| {
            batches += 1;
            let mut oracle = Oracle::new(&batch.pattern, batch.flags, &Dialect::PCRE2).ok()?;
            batch.subjects.iter().position(|subject| {
                let answer = oracle.answer(subject, batch.mode).unwrap();
                answer.matches().iter().any(|it| is_wrong(oracle.pattern(), it.group(0).unwrap()))
            })
        });
        let sizes = [small.pattern.len(), small.subject.len()];
        assert!(sizes[0] <= most[0] && sizes[1] <= most[1], "{sizes:?}: {}", small.pattern);
        assert!(batches < 20_000, "{batches} batches for {}", small.pattern);
    }
}

#[test]
fn a_sweep_puts_every_code_point_to_each_named_set() {
    let generator = Generator::with_large(&Dialect::GO);
    let first_plane = generator.every_code_point().take(300);
    let greek = first_plane.into_iter().find(|it| it.pattern == r"\p{Greek}+").unwrap();
    let asked: HashSet<char> = greek.subjects.iter().flat_map(|it| it.chars()).collect();
    assert_eq!(asked.len(), 0x10000 - 0x800);
    let mut oracle = Oracle::new(&greek.pattern, greek.flags, &Dialect::GO).unwrap();
    for subject in &greek.subjects {
        let [part, whole] =
            [Mode::Search, Mode::Full].map(|it| oracle.answer(subject, it).unwrap());
        assert_eq!(part, whole);
    }
}

#[test]
fn mutants_are_valid_and_take_parts_of_the_donor() {
    let generator = Generator::with_large(&Dialect::JAVA);
    let [original, donor] =
        [r"(\d+)-(x|yy)", "[qr]{7}"].map(|it| Batch::new(it, vec!["1-x".into()]));
    let mutants =
        Vec::from_iter((0..200).map(|index| generator.mutated(&original, &donor, 1, index)));
    assert!(mutants.iter().all(|it| it.parse(&Dialect::JAVA).is_ok() && it.subjects[0] == "1-x"));
    assert!(mutants.iter().map(|it| &it.pattern).collect::<HashSet<_>>().len() > 150);
    assert!(mutants.iter().any(|it| it.pattern.contains("[qr]{7}") && it.pattern.contains("yy")));
}
