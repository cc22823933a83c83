//! van Litsenborgh 2022: An Investigation into Performance-related Issues of Regular Expression
//! Matching.

mod atomic;
mod errata;
mod lookahead;
mod memoized;
mod mnfa;
mod translation;

use rexamine_papers::java;
use rexamine_semantics::atomic::{Atomic, Version};
use rexamine_semantics::lookahead::Lookahead;
use rexamine_semantics::memoized::{Memoized, Runs};

/// B(r, w), as lengths.
fn b(source: impl ToString, subject: &str) -> Vec<usize> {
    Lookahead::new(&java(source)).unwrap().ends(subject).unwrap()
}

/// The mended m(r, w), as lengths.
fn m(source: impl ToString, subject: &str) -> Vec<usize> {
    Atomic::new(&java(source), Version::Mended).unwrap().ends(subject).unwrap()
}

/// The strings of L(r) over a and b, up to four letters.
fn language(source: &str) -> Vec<String> {
    rexamine_papers::words("ab", 4)
        .into_iter()
        .filter(|w| m(source, w).contains(&w.len()))
        .collect()
}

/// The ambiguity of a, aa, and so on up to five letters.
fn growth(source: &str, which: Runs) -> Vec<u64> {
    let memoized = Memoized::new(&java(source)).unwrap();
    (1..=5)
        .map(|n| memoized.ambiguity(&"a".repeat(n), which).unwrap().try_into().unwrap())
        .collect()
}

/// R_E(w), as the thesis writes runs.
fn runs(source: &str, subject: &str, which: Runs) -> Vec<String> {
    let runs = Memoized::new(&java(source)).unwrap().runs(subject, which).unwrap();
    runs.iter().map(|run| run.iter().map(ToString::to_string).collect()).collect()
}

#[test]
fn chapter_2_the_expressions_of_the_examples() {
    assert_eq!(language("ab*a|ab"), ["aa", "ab", "aba", "abba"]);
    assert_eq!(m("a|aa", "aa"), [1, 2]);
    assert!(m("a(b|b)c", "aba").is_empty());
}

#[test]
fn section_3_2_atomic_groups_can_shrink_the_language() {
    assert_eq!(m("((a|b)*)*b", "aab"), [3]);
    assert!(language("(?>((a|b)*)*)b").is_empty());
    assert_eq!(language("(?>(a|b)*)*b"), ["b"]);
}
