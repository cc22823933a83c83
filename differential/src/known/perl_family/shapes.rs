//! Questions about a tree that the optimizers of several engines ask.

use rexamine_syntax::{Expr, Kind};

/// `expr` without the groups around it that capture nothing.
pub(super) fn ungrouped(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::NonCapturing(body) => ungrouped(body),
        _ => expr,
    }
}
