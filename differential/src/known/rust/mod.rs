//! The deviations of regex, regex-lite and fancy-regex.

mod rewriting;

use rexamine_syntax::{Expr, Kind, Quantifier, Quirk};

use super::Recogniser::{Switch, Test};
use super::pcre2::faults::{Fault, is_due_to};
use super::{Deviation, Example};
use rewriting::{Rewrites, answers_as_rewritten};

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "regex-lite-negates-before-folding",
        engines: &["regex-lite"],
        introduced_in: None,
        fixed_in: None,
        summary: "Under the flag `i`, `[[:^lower:]]` and `[[:^upper:]]` match every letter.",
        evidence: "In `regex`, and as `[^[:lower:]]` here, they match none.",
        example: Example { flags: "i", ..Example::search("[[:^lower:]]", "a", "no match", "0..1") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::RUST_NEGATES_BEFORE_FOLDING)),
    },
    Deviation {
        name: "regex-lite-escaped-range-end",
        engines: &["regex-lite"],
        introduced_in: None,
        fixed_in: None,
        summary: "Under the flag `i`, a letter written as an escape cannot be the end of a range.",
        evidence: "It can without the flag, and in `regex`.",
        example: Example { flags: "i", ..Example::search(r"[\x61-b]", "a", "0..1", "invalid") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::RUST_FOLDS_ESCAPES_EARLY)),
    },
    Deviation {
        name: "regex-lite-half-folded-range",
        engines: &["regex-lite"],
        introduced_in: None,
        fixed_in: None,
        summary: "Under the flag `i`, the capitals in a range gain no other case if it also holds a small letter.",
        evidence: "`[A-Z]` gains them, and so does this range in `regex`.",
        example: Example { flags: "i", ..Example::search("[A-a]", "b", "0..1", "no match") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::RUST_FOLDS_HALF_A_RANGE)),
    },
    Deviation {
        name: "fancy-lazy-possessive",
        engines: &["fancy-regex"],
        introduced_in: None,
        fixed_in: None,
        summary: "The flag `U` makes a possessive quantifier take as little as it can.",
        evidence: "In PCRE2, where both come from, the flag leaves it greedy.",
        example: Example { flags: "U", ..Example::search("a*+", "a", "0..1", "0..0") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::RUST_LAZY_POSSESSIVE)),
    },
    Deviation {
        name: "fancy-merged-loops",
        engines: &["fancy-regex"],
        introduced_in: None,
        fixed_in: None,
        summary: "A loop around a group around a loop is made one loop, so the group holds all its iterations.",
        evidence: "`regex`, to which it hands such patterns, is right on them as written.",
        example: Example::search("(a?)+", "aa", "0..2 1..2", "0..2 0..2"),
        recogniser: Test(|found| answers_as_rewritten(found, Rewrites::GreedyLoops)),
    },
    Deviation {
        name: "fancy-lazy-loop-runs-once",
        engines: &["fancy-regex"],
        introduced_in: None,
        fixed_in: None,
        summary: "A star around an unbounded loop is made `?` even if that loop is lazy, so the match is too short.",
        evidence: "`regex`, to which it hands such patterns, is right on them as written.",
        example: Example::search("(a+?)*", "aa", "0..2 1..2", "0..1 0..1"),
        recogniser: Test(|found| answers_as_rewritten(found, Rewrites::LazyLoopsToo)),
    },
    Deviation {
        name: "fancy-regrouped-loops",
        engines: &["fancy-regex"],
        introduced_in: None,
        fixed_in: None,
        summary: "Two equal loops around an optional part are regrouped, which changes what is \
            preferred and captured.",
        evidence: "`regex`, to which it hands such patterns, is right on them as written.",
        example: Example::search("a*b??a*", "b", "0..0", "0..1"),
        recogniser: Test(|found| answers_as_rewritten(found, Rewrites::All)),
    },
    Deviation {
        name: "fancy-reference-by-bytes",
        engines: &["fancy-regex"],
        introduced_in: None,
        fixed_in: None,
        summary: "Under the flag `i`, a reference misses a case of a letter that has another length in UTF-8.",
        evidence: "A literal `k` matches the Kelvin sign.",
        example: Example {
            flags: "i",
            ..Example::search(r"(k)\1", "k\u{212a}", "0..2 0..1", "no match")
        },
        // Where it backtracks and the oracle answers, it tries the ways to match in PCRE2's order.
        recogniser: Test(|found| is_due_to(Fault::ReferenceByBytes, found)),
    },
    Deviation {
        name: "regex-star-over-failing-branch",
        engines: &["regex", "fancy-regex"],
        introduced_in: None,
        fixed_in: None,
        summary: "A star is treated as if its body could be empty when a branch of it can never match.",
        evidence: "Leaving out that branch, which matches nothing, changes the groups.",
        example: Example::search(r"((a|[^\s\S])*?)+b", "aab", "0..3 0..2 1..2", "0..3 1..2 1..2"),
        recogniser: Test(|found| found.answers_with_some(stars_over_failure(found.pattern.expr()))),
    },
];

/// Each star whose body holds an empty class, as it is compiled where the body can be empty.
fn stars_over_failure(root: &Expr) -> Vec<(&Expr, Kind)> {
    let fails = |node: &Expr| matches!(&node.kind, Kind::Chars(set) if set.is_empty());
    let stars = root.nodes().filter_map(|node| match &node.kind {
        Kind::Repeat(star @ Quantifier { min: 0, max: None, .. }, body)
            if body.nodes().any(fails) =>
        {
            let plus = Kind::Repeat(Quantifier { min: 1, ..*star }, body.clone());
            Some((node, Kind::Repeat(Quantifier { max: Some(1), ..*star }, Box::new(plus.into()))))
        }
        _ => None,
    });
    stars.collect()
}
