//! Questions about a tree that the optimizers of several engines ask.

use rexamine_syntax::{Expr, Kind};

/// `expr` without the groups around it that capture nothing.
pub(super) fn ungrouped(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::NonCapturing(body) => ungrouped(body),
        _ => expr,
    }
}

/// The nodes that can be reached before anything is consumed, each before its children.
pub(super) fn leading(expr: &Expr) -> Vec<&Expr> {
    let mut children = expr.children();
    if let Kind::Concat(parts) = &expr.kind
        && let Some(index) = parts.iter().position(|part| !part.is_nullable())
    {
        children.truncate(index + 1);
    }
    [expr].into_iter().chain(children.into_iter().flat_map(leading)).collect()
}

/// Whether `expr` itself, not a lookaround in it, can consume `unit` first.
pub(super) fn can_start_with(expr: &Expr, unit: Option<&u32>) -> bool {
    let Some(&unit) = unit else { return false };
    let inside_looks: Vec<_> = (expr.nodes().filter(|node| matches!(node.kind, Kind::Look(..))))
        .flat_map(Expr::nodes)
        .collect();
    leading(expr).into_iter().any(|node| {
        matches!(&node.kind, Kind::Chars(set) if set.contains(unit))
            && !inside_looks.iter().any(|&other| std::ptr::eq(other, node))
    })
}

/// Whether `expr` holds nothing but loops and groups that do not capture.
pub(super) fn is_nothing(expr: &Expr) -> bool {
    expr.nodes()
        .all(|node| matches!(node.kind, Kind::Empty | Kind::NonCapturing(_) | Kind::Repeat(..)))
}
