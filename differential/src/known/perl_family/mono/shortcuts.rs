//! What the parser and the optimizer of .NET Framework and Mono make of a pattern.

use rexamine_oracle::Pattern;
use rexamine_syntax::{Condition, Expr, Kind, Quantifier};

use super::super::shapes::{can_start_with, leading};

/// Whether a conditional at the start has one branch, which cannot start with `unit`.
pub(super) fn lone_branch_bars(pattern: &Pattern, unit: Option<&u32>) -> bool {
    leading(pattern.expr()).into_iter().any(|node| match &node.kind {
        Kind::Conditional(_, yes, no) => {
            let is_lone = no.span.is_empty() && !pattern.source()[..no.span.start].ends_with('|');
            is_lone && !can_start_with(yes, unit)
        }
        _ => false,
    })
}

/// The source, in which the first plain group after a condition that starts with `(?` captures
/// nothing. Its number goes to a group at the end that is never set.
pub(super) fn with_lost_groups(pattern: &Pattern) -> String {
    let source = pattern.source();
    let (mut is_due, mut lost) = (false, Vec::new());
    for node in pattern.expr().nodes() {
        let is_plain = |node: &Expr| !source[node.span.range()].starts_with("(?");
        match &node.kind {
            Kind::Conditional(Condition::Holds(test), ..) => is_due = !is_plain(test),
            Kind::Group(..) if is_plain(node) && std::mem::take(&mut is_due) => {
                lost.push(node.span.start)
            }
            Kind::NonCapturing(_) if is_plain(node) => is_due = false,
            _ => {}
        }
    }
    let mut source = source.to_owned();
    lost.iter().rev().for_each(|start| source.insert_str(start + 1, "?:"));
    // A line break ends a comment at the end, and is never matched.
    source + &"(?:\n(?-n:())){0}".repeat(lost.len())
}

/// The pattern with each loop that stands directly on another of the same greed merged with it, if
/// the two together allow the same counts.
pub(super) fn with_merged_loops(pattern: &Pattern) -> Pattern {
    pattern.with_expr(rewritten(pattern.expr(), &|node| match &node.kind {
        Kind::NonCapturing(body) | Kind::Repeat(Quantifier { min: 1, max: Some(1), .. }, body) => {
            Some(body.kind.clone())
        }
        Kind::Repeat(Quantifier { max: Some(0), .. }, _) => Some(Kind::Empty),
        Kind::Concat(parts) => {
            let mut parts = parts.iter().filter(|part| part.kind != Kind::Empty);
            parts.next().filter(|_| parts.next().is_none()).map(|only| only.kind.clone())
        }
        Kind::Repeat(outer, child) => merged(*outer, child),
        _ => None,
    }))
}

fn merged(outer: Quantifier, child: &Expr) -> Option<Kind> {
    let Kind::Repeat(inner, body) = &child.kind else { return None };
    let has_gaps = (outer.min == 0 && inner.min > 1)
        || inner.max.is_some_and(|max| max < inner.min.saturating_mul(2));
    let max = outer.max.zip(inner.max).and_then(|(a, b)| a.checked_mul(b));
    let both = Quantifier { min: outer.min.saturating_mul(inner.min), max, ..outer };
    (outer.greed == inner.greed && !has_gaps)
        .then(|| merged(both, body).unwrap_or_else(|| Kind::Repeat(both, body.clone())))
}

/// `expr` with `change` applied to each node, children first.
fn rewritten(expr: &Expr, change: &dyn Fn(&Expr) -> Option<Kind>) -> Expr {
    let node = expr.map_children(|child| rewritten(child, change));
    change(&node).map_or_else(|| node.clone(), |kind| Expr::new(kind, node.span))
}
