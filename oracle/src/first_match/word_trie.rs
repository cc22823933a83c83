//! Arranges a long alternation of words as a trie, so that few of them are tried at each offset.
//!
//! Two branches that need different characters at the same place never both match, so they may be
//! reordered. All other branches keep their order.

use itertools::Itertools;
use rexamine_syntax::{CharSet, Expr, Kind};

/// Up to this many branches are simply tried in turn.
pub(super) const MAX_TRIED_IN_TURN: usize = 16;
/// Words that agree for longer than this are tried in turn too, which bounds the recursion.
const MAX_DEPTH: usize = 16;

pub(super) enum Branch<'e> {
    Whole(&'e Expr),
    /// Disjoint sets, each with the branches that need one of its members at the place `ahead`
    /// characters from their start.
    Switch {
        ahead: usize,
        cases: Vec<(&'e CharSet, Vec<Branch<'e>>)>,
    },
}

/// `branches`, which agree on their first `ahead` characters, in an order with the same matches.
pub(super) fn sorted<'e>(branches: &[&'e Expr], ahead: usize) -> Vec<Branch<'e>> {
    let mut sorted = Vec::new();
    for run in branches.chunk_by(|a, b| needed(a, ahead).is_some() && needed(b, ahead).is_some()) {
        let keyed = run.iter().filter_map(|&branch| Some((needed(branch, ahead)?, branch)));
        let groups =
            (run.len() > MAX_TRIED_IN_TURN && ahead < MAX_DEPTH).then(|| keyed.into_group_map());
        match groups.filter(|groups| are_disjoint(groups.keys().copied())) {
            Some(groups) => {
                let groups = groups.into_iter().sorted_by_key(|group| group.0);
                let cases = groups.map(|(next, alike)| (next, self::sorted(&alike, ahead + 1)));
                sorted.push(Branch::Switch { ahead, cases: cases.collect() });
            }
            None => sorted.extend(run.iter().copied().map(Branch::Whole)),
        }
    }
    sorted
}

/// The set that a branch needs `ahead` characters from its start, if it has only plain characters
/// up to there.
fn needed(branch: &Expr, ahead: usize) -> Option<&CharSet> {
    let parts = match &branch.kind {
        Kind::Concat(parts) => parts.as_slice(),
        _ => std::slice::from_ref(branch),
    };
    let mut sets = parts.iter().map_while(|part| match &part.kind {
        Kind::Chars(set) => Some(set),
        _ => None,
    });
    sets.nth(ahead)
}

fn are_disjoint<'s>(sets: impl Iterator<Item = &'s CharSet>) -> bool {
    sets.flat_map(CharSet::ranges).sorted().tuple_windows().all(|(low, high)| low.1 < high.0)
}
