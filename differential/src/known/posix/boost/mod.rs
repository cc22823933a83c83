//! Boost.Regex, imitated by a changed tree.

mod guards;
mod maps;

use rexamine_oracle::{Answer, Case, Oracle, Pattern};

use super::trial::{Account, Fault, Run, Stop, Trial, account};
use crate::known::{Deviation, Disagreement, Example, ORACLE_BUDGET};
use guards::Guards;

catalogue! { "boost";
    NON_BOUNDARY_AT_ENDS "boost-non-boundary-at-ends"
        Example::search(r"\B", "", "0..0", "no match"),
        "`\\B` never holds at either end of the subject."
        "`\\b` does not hold there either, so the two are not each other's opposite. Boost's own \
         issue 123.";
    LINE_END_IN_LOOP "boost-skips-line-end-in-loop"
        Example::search("($)*", "", "0..0 0..0", "0..0 -").with_flags("m"),
        "At the end of the subject it misses an iteration that only passes a line's `$`."
        "The same loop around the `$` of the whole subject does iterate there.";
    WORD_EDGE_IN_LOOP "boost-word-edge-hides-path"
        Example::search(r"(a*){2}\>", "aa", "0..2 1..2", "0..2 2..2"),
        "A `\\<` or `\\>` after a loop keeps the next iteration from starting with a character \
         that cannot follow that anchor."
        "With `\\b` in its place, the example is right.";
}

fn blame(d: &Disagreement) -> Option<Fault> {
    match account(imitate, KNOWN, d) {
        Account::Fault(fault) => Some(fault),
        _ => None,
    }
}

pub(super) fn imitate(case: &Case, pattern: &Pattern, trial: &Trial) -> Run<Answer> {
    let guards = Guards { subject_is_empty: case.subject.is_empty() };
    let tree =
        guards.on_forks(pattern.expr(), &mut maps::too_small(pattern.expr(), trial)?.into_iter());
    let tree = guards.on_non_boundaries(&tree, trial);
    let mut oracle = Oracle::from(pattern.with_expr(tree)).with_budget(ORACLE_BUDGET);
    oracle.answer(&case.subject, case.mode).map_err(|_| Stop::Unknown)
}
