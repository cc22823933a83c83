//! What the tests of the papers share: small expressions, short strings and seeded properties.
//!
//! This crate turns the examples and theorems of the papers behind Rexamine into tests, which are
//! in `tests/`. `README.md` maps each numbered definition to its function and its test, and
//! `ERRATA.md` lists the places where a paper does not hold as printed.
//!
//! # Testing a theorem
//!
//! A theorem speaks of all expressions and all strings. Its test states it once, as a function of
//! an expression, and tries that on every small expression ([`Re::all`]) and on seeded larger ones
//! ([`Re::random`] with [`for_all`]). [`words`] gives the strings, and [`java`] parses an
//! expression in the syntax that the papers use.
//!
//! ```
//! use rexamine_papers::{Operator, Re, for_all, java, words};
//! use rexamine_semantics::Definition;
//! use rexamine_syntax::Mode;
//!
//! // The claim: the union of an expression with itself has the same language.
//! let claim = |re: Re| {
//!     let (once, twice) = (java(&re), java(re.clone().or(re.clone())));
//!     for word in words("ab", 3) {
//!         let matches = |pattern| Definition::new(pattern).answer(&word, Mode::Full).unwrap();
//!         assert_eq!(matches(&once).is_match(), matches(&twice).is_match(), "{re} on {word}");
//!     }
//! };
//! const OPERATORS: &[Operator] = &[Operator::STAR];
//! Re::all(3, OPERATORS).into_iter().for_each(claim);
//! for_all(20, Re::random(OPERATORS), claim);
//! ```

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
