//! What the tests of the papers share: small expressions, short strings and seeded properties.
//!
//! The tests are in `tests/`. `README.md` maps each numbered definition to its function and test.

mod trees;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rexamine_syntax::{Dialect, Flags, Pattern};

pub use trees::{Operator, Re};

/// Every string over `alphabet` of at most `max_length` letters, shortest first.
pub fn words(alphabet: &str, max_length: usize) -> Vec<String> {
    let longer = |words: &Vec<String>| {
        Some(words.iter().flat_map(|w| alphabet.chars().map(move |c| format!("{w}{c}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer)
        .take(max_length + 1)
        .flatten()
        .collect()
}

/// A pattern that the dialect must accept.
pub fn parse(source: &str, dialect: &Dialect) -> Pattern {
    Pattern::parse(source, Flags::NONE, dialect).unwrap_or_else(|why| panic!("{source}: {why}"))
}

/// A pattern in the syntax of Java, which the papers use.
pub fn java(source: impl ToString) -> Pattern {
    parse(&source.to_string(), &Dialect::JAVA)
}

/// Runs `property`, which panics where it fails, on the same `cases` values every time.
pub fn for_all<S: Strategy>(cases: u32, values: S, property: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&values, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
