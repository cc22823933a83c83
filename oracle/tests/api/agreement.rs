//! The oracle gives the direct definition's answers.

use rexamine_oracle::generate::{Generator, every_subject};
use rexamine_oracle::{Batch, Dialect, Mode, Oracle, Pattern, RefusalKind};
use rexamine_semantics::Definition;

/// How many pairs both sides answered.
fn compare(batch: &Batch, dialect: &Dialect) -> usize {
    let Ok(pattern) = Pattern::parse(&batch.pattern, batch.flags, dialect) else { return 0 };
    let mut oracle = Oracle::from(pattern.clone()).with_budget(400_000);
    let mut eager = Oracle::from(pattern.clone()).with_budget(400_000).with_eager_memo();
    let definition = Definition::new(&pattern).with_budget(20_000);
    let mut compared = 0;
    for case in batch.cases() {
        let (subject, mode) = (&case.subject, case.mode);
        let verdicts = [
            definition.answer(subject, mode),
            oracle.answer(subject, mode),
            eager.answer(subject, mode),
        ];
        if !verdicts.iter().any(|v| v.as_ref().is_err_and(|r| r.kind == RefusalKind::GaveUp)) {
            assert_eq!(verdicts[1], verdicts[0], "{dialect}: {case:?}");
            assert_eq!(verdicts[2], verdicts[0], "with the memo, {dialect}: {case:?}");
            compared += 1;
        }
    }
    compared
}

#[test]
fn on_every_small_pattern_under_every_rule_for_empty_iterations() {
    let subjects: Vec<String> = every_subject("ab", 2).collect();
    for dialect in [
        Dialect::PCRE2,
        Dialect::JAVA,
        Dialect::JAVASCRIPT,
        Dialect::PYTHON,
        Dialect::GO,
        Dialect::RUBY,
    ] {
        let generator = Generator::with_features(&dialect, &[]).unwrap();
        for pattern in generator.every_pattern(4) {
            let batch = Batch::new(pattern + "b?", subjects.clone());
            assert_eq!(compare(&batch, &dialect), subjects.len(), "{dialect}: {batch:?}");
        }
    }
}

#[test]
fn on_random_patterns_of_every_feature_in_every_mode() {
    for dialect in Dialect::all().iter().chain(Dialect::variants()) {
        let generator = Generator::new(dialect).with_modes(Mode::EVERY);
        let compared: usize =
            (0..500).map(|index| compare(&generator.batch(7, index), dialect)).sum();
        assert!(compared > 10_000, "{dialect}: only {compared} pairs");
    }
}

#[test]
fn a_sweep_gives_what_each_subject_gets_alone() {
    let mut swept = 0;
    for dialect in [Dialect::PCRE2, Dialect::JAVA, Dialect::JAVASCRIPT, Dialect::RUST] {
        let generator =
            Generator::new(&dialect).with_modes(&[Mode::Search, Mode::Prefix, Mode::Full]);
        for index in 0..1200 {
            let (batch, alphabet) =
                (generator.batch(9, index), ["abc", "a\r\n", "ab", "a-b"][index as usize % 4]);
            let Ok(mut oracle) = Oracle::new(&batch.pattern, batch.flags, &dialect) else {
                continue;
            };
            let Some(sweep) = oracle.sweep(alphabet, 4, batch.mode) else { continue };
            for (subject, answer) in itertools::zip_eq(every_subject(alphabet, 4), sweep.answers())
            {
                assert_eq!(
                    oracle.answer(&subject, batch.mode),
                    Ok(answer),
                    "{dialect} {:?}",
                    batch.on(&subject)
                );
            }
            swept += 1;
        }
    }
    assert!(swept > 4000);
}

/// The memo of Ruby's loops forgets most of what the groups hold, and must keep all that matters.
#[test]
fn on_nested_loops_that_compare_their_groups() {
    let subjects: Vec<String> = every_subject("ab", 4).collect();
    let bodies =
        ["(a*)", "(|a)()", "(a?)|(b?)", "()|(a)", "(?=(a*))a?", "(?=(.))|(b|)", "((a|)*?)(b)?"];
    let counts = ["*", "+?", "{2,}", "{1,3}?"];
    for (body, inner, outer, tail) in itertools::iproduct!(bodies, counts, counts, ["b$", "(?!a)"])
    {
        let batch = Batch::new(format!("(?:((?:{body}){inner})b?){outer}{tail}"), subjects.clone());
        assert!(compare(&batch, &Dialect::RUBY) > 0, "{batch:?}");
    }
}

#[test]
fn on_alternations_long_enough_to_be_sorted() {
    let subjects: Vec<String> =
        every_subject("abA", 3).chain(["abca", "cbab", "bbcca"].map(String::from)).collect();
    let words: Vec<String> = every_subject("abc", 4).skip(4).collect();
    for (round, dialect) in (1..30).zip([Dialect::PCRE2, Dialect::GO].iter().cycle()) {
        let branch = |index: usize| match words[index * index * round % words.len()].as_str() {
            word if index % 23 == round % 23 => {
                format!("{}{word}", ["[ab]", "a?", "(?i:a)"][round % 3])
            }
            word if index.is_multiple_of(9) => format!("{word}()"),
            word => word.to_owned(),
        };
        let branches: Vec<String> = (0..90).map(branch).collect();
        let pattern = format!("{}(?:{})+b?$", ["", "(?i)"][round / 2 % 2], branches.join("|"));
        assert!(compare(&Batch::new(pattern, subjects.clone()), dialect) > 30);
    }
}
