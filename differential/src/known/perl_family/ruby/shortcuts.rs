//! What Onigmo's compiler concludes about a pattern.

use std::ptr;

use rexamine_oracle::Pattern;
use rexamine_syntax::{Assertion, Expr, Greed, Kind, Quantifier};

use super::super::shapes::{leading, rewritten, ungrouped};

/// Whether backtracking restores a group. In a loop with a fixed count it is thought not to matter.
pub(super) fn is_saved(root: &Expr, group: &Expr) -> bool {
    let Kind::Group(number, _) = group.kind else { return false };
    root.nodes().any(|node| {
        let encloses = || node.nodes().any(|inner| ptr::eq(inner, group));
        match &node.kind {
            Kind::Backref(referred, _) => *referred == number,
            Kind::Call(0) => true,
            Kind::Call(called) => {
                root.group(*called).is_some_and(|callee| callee.group(number).is_some())
            }
            Kind::Alt(_) | Kind::Conditional(..) => encloses(),
            Kind::Look(look, _) => look.negated && encloses(),
            Kind::Repeat(quantifier, _) => quantifier.max != Some(quantifier.min) && encloses(),
            _ => false,
        }
    })
}

pub(super) fn has_group_outside_looks(expr: &Expr) -> bool {
    match expr.kind {
        Kind::Group(..) | Kind::Call(_) => true,
        Kind::Look(..) => false,
        _ => expr.children().into_iter().any(has_group_outside_looks),
    }
}

/// Whether the pattern can start with a test of the position and then a greedy, unbounded dot.
pub(super) fn has_test_before_dot_star(root: &Expr) -> bool {
    let is_dot_star = |node: &Expr| match &node.kind {
        Kind::Repeat(
            Quantifier { min: 0, max: None, greed: Greed::Greedy | Greed::Possessive },
            body,
        ) => {
            matches!(&ungrouped(body).kind, Kind::Chars(set) if set.contains('\0') && set.ranges().len() <= 2)
        }
        _ => false,
    };
    let is_test =
        |node: &Expr| matches!(node.kind, Kind::Assert(_) | Kind::Look(..) | Kind::Atomic(_));
    let is_committed =
        |node: &Expr| matches!(node.kind, Kind::Repeat(q, _) if q.greed == Greed::Possessive);
    let refers =
        root.nodes().any(|node| matches!(node.kind, Kind::Backref(..) | Kind::Conditional(..)));
    let leading = leading(root);
    leading.iter().enumerate().any(|(index, node)| {
        is_dot_star(node)
            && (refers || leading[..=index].iter().any(|node| is_test(node) || is_committed(node)))
    })
}

/// Whether `^` comes first but for something that may be empty and has a bounded width.
pub(super) fn has_line_start_after_option(root: &Expr) -> bool {
    let leading = leading(root);
    let is_line_start = |node: &&Expr| matches!(node.kind, Kind::Assert(Assertion::LineStart(..)));
    let before = leading.iter().position(is_line_start).map_or(&[][..], |index| &leading[..index]);
    before.iter().any(|node| matches!(node.kind, Kind::Chars(_)))
}

/// The pattern with each quantifier that stands directly on another merged with it.
pub(super) fn with_merged_loops(pattern: &Pattern) -> Pattern {
    let is_plain_group = |node: &Expr| {
        let text = pattern.source().get(node.span.range()).unwrap_or_default();
        text.starts_with("(?:") || !text.starts_with("(?")
    };
    pattern.with_expr(rewritten(pattern.expr(), &|node| match &node.kind {
        Kind::NonCapturing(body)
            if is_plain_group(node) && matches!(body.kind, Kind::Repeat(..)) =>
        {
            Some(body.kind.clone())
        }
        Kind::Repeat(Quantifier { min: 1, max: Some(1), .. }, body) => Some(body.kind.clone()),
        Kind::Repeat(outer, child) => {
            let Kind::Repeat(inner, body) = &child.kind else { return None };
            let loops = merged(*outer, *inner)?.into_iter();
            let wrap =
                |body, quantifier| Expr::new(Kind::Repeat(quantifier, Box::new(body)), node.span);
            let merged = loops.fold((**body).clone(), wrap);
            Some(match outer.greed {
                Greed::Possessive => Kind::Atomic(Box::new(merged)),
                _ => merged.kind,
            })
        }
        _ => None,
    }))
}

/// The quantifiers that replace `outer` on `inner`, innermost first.
fn merged(outer: Quantifier, inner: Quantifier) -> Option<Vec<Quantifier>> {
    let is_operator = |q: Quantifier| matches!((q.min, q.max), (0, Some(1)) | (0 | 1, None));
    let of = |min, max, greed| Quantifier { min, max, greed };
    let (lazy_outside, lazy_inside) = (outer.greed == Greed::Lazy, inner.greed == Greed::Lazy);
    if !is_operator(inner) || inner.greed == Greed::Possessive {
        return None;
    }
    if !is_operator(outer) {
        // Over a greedy unbounded loop, optional iterations are thought to add nothing.
        let count = Some(outer.min.max(1));
        let applies = !lazy_outside && !lazy_inside && inner.max.is_none() && outer.max > Some(1);
        return applies.then(|| vec![inner, Quantifier { max: count, ..outer }]);
    }
    let (min, max) = (outer.min.min(inner.min), outer.max.and(inner.max));
    Some(match (lazy_outside, lazy_inside) {
        (false, true) if inner.min == 1 => return None,
        (_, true) => vec![of(min, max, Greed::Lazy)],
        (false, false) => vec![of(min, max, Greed::Greedy)],
        (true, false) => match (outer.min, inner.min, inner.max) {
            (0, 0, Some(_)) => vec![of(min, max, Greed::Lazy)],
            (0, 0, None) => vec![of(1, None, Greed::Greedy), of(0, Some(1), Greed::Lazy)],
            (1, _, None) => vec![inner],
            _ => return None,
        },
    })
}

/// Whether `expr` compiles to the empty string.
pub(super) fn is_nothing(expr: &Expr) -> bool {
    expr.nodes().all(|node| match node.kind {
        Kind::Repeat(quantifier, _) => quantifier.max == Some(quantifier.min),
        _ => matches!(node.kind, Kind::Empty | Kind::NonCapturing(_)),
    })
}
