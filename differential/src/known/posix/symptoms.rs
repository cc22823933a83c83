//! The shapes of pattern and outcome by which a deviation is known where no imitation is exact.

use rexamine_oracle::{Match, Pattern, RefusalKind};
use rexamine_syntax::{Expr, GroupsInLoop, Kind};

use crate::known::Disagreement;
use crate::protocol::Outcome;

pub(super) fn has(d: &Disagreement, test: impl Fn(&Expr) -> bool) -> bool {
    d.pattern.expr().nodes().any(test)
}

pub(super) fn is_loop(node: &Expr) -> bool {
    matches!(node.kind, Kind::Repeat(..))
}

pub(super) fn rejects(d: &Disagreement, saying: &str) -> bool {
    matches!(d.actual, Outcome::Refused(why) if why.kind == RefusalKind::Invalid && why.message.contains(saying))
}

/// Whether `node` is a loop around another, which repeats a group that can be empty.
pub(super) fn nests_an_empty_iteration(node: &Expr) -> bool {
    let can_iterate_emptily = |inner: &Expr| matches!(&inner.kind, Kind::Repeat(_, body) if body.is_nullable() && body.group_numbers().next().is_some());
    is_loop(node) && node.nodes().skip(1).any(can_iterate_emptily)
}

pub(super) fn refers_across_branches(node: &Expr) -> bool {
    let Kind::Alt(branches) = &node.kind else { return false };
    let is_foreign = |branch: &Expr, part: &Expr| matches!(part.kind, Kind::Backref(n, _) if node.group(n).is_some() && branch.group(n).is_none());
    branches.iter().any(|branch| branch.nodes().any(|part| is_foreign(branch, part)))
}

/// Whether `node` is a choice that can be empty both through an anchor and in another way.
pub(super) fn can_bypass_an_anchor(node: &Expr) -> bool {
    let empty_ways = node.children().into_iter().filter(|child| child.is_nullable());
    let has_anchor = |way: &Expr| way.nodes().any(|part| matches!(part.kind, Kind::Assert(_)));
    let is_choice = match node.kind {
        Kind::Alt(_) => empty_ways.clone().count() > 1,
        Kind::Repeat(quantifier, _) => quantifier.min == 0,
        _ => false,
    };
    is_choice && empty_ways.into_iter().any(has_anchor)
}

/// Whether the engine's only fault is to overlook a parse: what it does report is one.
pub(super) fn misses_a_parse(d: &Disagreement, pattern: &Pattern, groups: GroupsInLoop) -> bool {
    d.answer().is_some_and(|answer| !answer.is_match()) || d.takes_some_parse(pattern, groups)
}

/// Whether the engine answers, with no match that lies more than a character beyond the subject.
pub(super) fn stays_near_the_subject(d: &Disagreement) -> bool {
    let limit = d.case.subject.chars().count() + 1;
    let is_near =
        |found: &Match| found.group(0).is_some_and(|whole| whole.start.max(whole.end) <= limit);
    d.answer().is_some_and(|answer| answer.matches().iter().all(is_near))
}
