//! Four ways to hold an engine to a dialect from Rust. The engine here is the `regex` crate.

use arbitrary::{Arbitrary, Unstructured};
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use quickcheck::{Gen, QuickCheck, TestResult};
use rexamine_oracle::frameworks::{CaseOf, Rust, cases};
use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Answer, Case, Conformance, Dialect, Match, Oracle};

#[test]
fn in_ten_lines() {
    Conformance::new(&Dialect::RUST).with_patterns(500).assert(|pattern| {
        let regex = regex::Regex::new(pattern)?;
        Ok::<_, regex::Error>(move |subject: &str| {
            let groups = regex.captures(subject)?;
            Some(Match::from_bytes(subject, groups.iter().map(|group| Some(group?.range()))))
        })
    });
}

fn engine(case: &Case) -> Option<Answer> {
    let regex = regex::Regex::new(&format!("(?{}u){}", case.flags, case.pattern)).ok()?;
    let found = regex.captures(&case.subject);
    Some(
        found
            .map(|groups| Match::from_bytes(&case.subject, groups.iter().map(|g| Some(g?.range()))))
            .into(),
    )
}

fn oracle(case: &Case, dialect: &Dialect) -> Option<Answer> {
    Oracle::new(&case.pattern, case.flags, dialect).ok()?.answer(&case.subject, case.mode).ok()
}

fn config() -> Config {
    Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    }
}

proptest::proptest! {
    #![proptest_config(config())]

    #[test]
    fn with_proptest(case in cases(Generator::new(&Dialect::RUST))) {
        let expected = oracle(&case, &Dialect::RUST);
        proptest::prop_assume!(expected.is_some());
        proptest::prop_assert!(engine(&case).unwrap().agrees_with(&expected.unwrap()));
    }
}

#[test]
fn with_quickcheck() {
    fn agrees(drawn: CaseOf<Rust>) -> TestResult {
        let Ok(expected) = drawn.expected() else { return TestResult::discard() };
        TestResult::from_bool(engine(&drawn.case).unwrap().agrees_with(&expected))
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1))
        .tests(500)
        .quickcheck(agrees as fn(_) -> _);
}

/// In a fuzz target the bytes are the fuzzer's; see `fuzz/`.
#[test]
fn with_arbitrary() {
    let mut compared = 0;
    for seed in 0..500u32 {
        let bytes: Vec<u8> = (1..200u32)
            .map(|i| ((seed * 200 + i).wrapping_pow(3).wrapping_mul(0x9e37_79b1) >> 24) as u8)
            .collect();
        let drawn = CaseOf::<Rust>::arbitrary_take_rest(Unstructured::new(&bytes)).unwrap();
        if let Ok(expected) = drawn.expected() {
            assert!(engine(&drawn.case).unwrap().agrees_with(&expected), "{drawn:?}");
            compared += 1;
        }
    }
    assert!(compared > 400);
}

/// In Python `$` also holds before a final newline, so under that dialect the engine is wrong.
fn differs_from_python(case: &Case) -> bool {
    let whole = |answer: Answer| answer.without_groups();
    case.pattern.contains('$')
        && engine(case)
            .zip(oracle(case, &Dialect::PYTHON))
            .is_some_and(|(a, b)| whole(a) != whole(b))
}

#[test]
fn proptest_and_quickcheck_shrink_to_the_smallest_case() {
    let generator = Generator::with_features(&Dialect::PYTHON, &["anchors"]).unwrap();
    let outcome =
        TestRunner::new(Config { cases: 50_000, ..config() }).run(&cases(generator), |case| {
            proptest::prop_assert!(!differs_from_python(&case));
            Ok(())
        });
    assert!(
        matches!(&outcome, Err(TestError::Fail(_, case)) if *case == Case::new("$", "\n")),
        "{outcome:?}"
    );

    let mut drawn = CaseOf::<Rust>::from(Case::new("(b|a+)c?$", "xaac\n"));
    while let Some(smaller) =
        quickcheck::Arbitrary::shrink(&drawn).find(|d| differs_from_python(&d.case))
    {
        drawn = smaller;
    }
    assert_eq!(drawn.case, Case::new("$", "\n"));
}

#[test]
fn a_panic_of_the_engine_is_a_mismatch() {
    let outcome = Conformance::new(&Dialect::RUST).check(|pattern| {
        let mut right = Oracle::new(pattern, Default::default(), &Dialect::RUST)?;
        Ok::<_, rexamine_oracle::Refusal>(move |subject: &str| {
            if subject.contains("bb") {
                std::panic::resume_unwind(Box::new(()));
            }
            right.answer(subject, Default::default()).unwrap().matches().first().cloned()
        })
    });
    let mismatch = outcome.unwrap_err();
    assert_eq!((mismatch.case, mismatch.actual), (Case::new("", "bb"), Err("panics".into())));
}
