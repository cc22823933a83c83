//! Boost's order, which looks at nothing but the final span of each capturing group.
//!
//! Berglund and van der Merwe 2017, section 3.2, have it maximize each group's length. The library
//! asks first where a group starts, and only then how long it is.

use std::cmp::Reverse;

use rexamine_syntax::{Expr, Match, Refusal, Span};

use super::evaluation::Evaluation;
use super::{Loss, Ranked, Rule};
use crate::modes::Search;
use crate::ordered;

/// Smaller is better: set before unset, then the earlier start, then the later end.
fn rank(group: &Option<Span>) -> (bool, Option<(usize, Reverse<usize>)>) {
    (group.is_none(), group.map(|span| (span.start, Reverse(span.end))))
}

pub(super) fn leading(
    Evaluation { pattern, text, budget, .. }: &Evaluation,
    search: &Search,
    limit: usize,
) -> Result<Vec<Ranked>, Refusal> {
    let mut all = ordered::ranking_within(pattern, text, search, usize::MAX, *budget)?;
    all.sort_by_cached_key(|way| way.groups().iter().map(rank).collect::<Vec<_>>());
    let ranked = all
        .iter()
        .take(limit)
        .map(|way| Ranked { found: way.clone(), loss: loss(pattern.expr(), &all[0], way) });
    Ok(ranked.collect())
}

fn loss(root: &Expr, winner: &Match, rival: &Match) -> Option<Loss> {
    let number = (0..winner.groups().len()).find(|&n| winner.group(n) != rival.group(n))?;
    let (winner, rival) = (winner.group(number), rival.group(number));
    let rule = match winner.zip(rival) {
        _ if number == 0 => Rule::LongestMatch,
        None => Rule::SetBeatsUnset,
        Some((winner, rival)) if winner.start != rival.start => Rule::LeftmostGroup,
        Some(_) => Rule::LongestGroup,
    };
    Some(Loss::new(rule, root.group(number).unwrap_or(root), winner, rival))
}
