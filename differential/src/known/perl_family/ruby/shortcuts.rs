//! What Onigmo's compiler concludes about a pattern.

use std::ptr;

use rexamine_syntax::{Assertion, CharSet, Expr, Greed, Kind, Quantifier};

use super::super::shapes::{leading, ungrouped};

/// Whether backtracking restores a group. For fixed counts and calls it is thought not to matter.
pub(super) fn is_saved(root: &Expr, group: &Expr) -> bool {
    let Kind::Group(number, _) = group.kind else { return false };
    root.nodes().any(|node| {
        let encloses = || node.nodes().any(|inner| ptr::eq(inner, group));
        match &node.kind {
            Kind::Backref(referred, _) => *referred == number,
            Kind::Call(0) => true,
            Kind::Call(called) => {
                let is_recursive = group.nodes().any(|inner| matches!(inner.kind, Kind::Call(_)));
                let inside = |callee: &Expr| callee.group(number).is_some();
                (*called != number || is_recursive) && root.group(*called).is_some_and(inside)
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
            Quantifier { max: None, greed: Greed::Greedy | Greed::Possessive, .. },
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

/// If `node` is a loop that is all of a called group, the characters that must follow that group
/// where it is written.
pub(super) fn after_called_group<'t>(root: &'t Expr, node: &Expr) -> Option<&'t CharSet> {
    fn encloses(root: &Expr, part: &Expr, node: &Expr, is_called: bool) -> bool {
        match &ungrouped(part).kind {
            Kind::Group(number, body) => {
                let calls = root
                    .nodes()
                    .any(|call| matches!(call.kind, Kind::Call(n) if n == *number || n == 0));
                encloses(root, body, node, is_called || calls)
            }
            _ => is_called && ptr::eq(ungrouped(part), node),
        }
    }
    let sequences = root.nodes().filter_map(|parent| match &parent.kind {
        Kind::Concat(parts) => Some(parts),
        _ => None,
    });
    let pair = sequences
        .flat_map(|parts| parts.windows(2))
        .find(|pair| encloses(root, &pair[0], node, false))?;
    leading(&pair[1]).into_iter().find_map(|first| match &first.kind {
        Kind::Chars(set) => Some(set),
        _ => None,
    })
}

/// Whether a letter of the pattern has cases of several lengths in UTF-8, and `text` holds one.
pub(super) fn meets_longer_case(root: &Expr, text: &[u32]) -> bool {
    [("sS\u{17f}", 0x17f), ("kK\u{212a}", 0x212a), ("İ", 0x130)].into_iter().any(
        |(cases, longer)| {
            let letter = Kind::Chars(CharSet::of(cases));
            text.contains(&longer) && root.nodes().any(|node| node.kind == letter)
        },
    )
}
