//! Widths that see through references, for the limits on lookbehind.

use std::collections::HashMap;

use crate::{Expr, Kind, Width};

/// The width of `expr`, where a reference or call is as wide as the group of `root` that it names.
/// One that leads back to itself may have any width.
pub(crate) fn resolved_width(expr: &Expr, root: &Expr) -> Width {
    resolve(expr, root, &mut HashMap::new())
}

fn resolve(expr: &Expr, root: &Expr, known: &mut HashMap<usize, Width>) -> Width {
    expr.width_with(&mut |reference| {
        let (Kind::Backref(number, _) | Kind::Call(number)) = reference.kind else {
            return Width::ANY;
        };
        if let Some(&width) = known.get(&number) {
            return width;
        }
        known.insert(number, Width::ANY);
        let width = root.group(number).map_or(Width::ANY, |group| {
            stacker::maybe_grow(512 << 10, 4 << 20, || resolve(group, root, known))
        });
        known.insert(number, width);
        width
    })
}
