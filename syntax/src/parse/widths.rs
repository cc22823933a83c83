//! Widths that see through references, for the limits on lookbehind.

use std::collections::{HashMap, HashSet};

use crate::{Condition, Expr, Kind, Look, Width};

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

/// Whether a node that counts toward the length of `expr` is `such`. Those of a group that it refers
/// to or calls count too.
pub(crate) fn adds_length(expr: &Expr, root: &Expr, such: &dyn Fn(&Kind) -> bool) -> bool {
    let (mut pending, mut followed) = (vec![expr], HashSet::new());
    while let Some(node) = pending.pop() {
        match &node.kind {
            Kind::Look(..) => {}
            Kind::Conditional(Condition::GroupSet(none), _, no) if none.is_empty() => {
                pending.push(no)
            }
            Kind::Repeat(_, body)
                if matches!(body.kind, Kind::Look(Look { behind: false, .. }, _)) => {}
            kind if such(kind) => return true,
            Kind::Backref(group, _) | Kind::Call(group) if followed.insert(*group) => {
                pending.extend(root.group(*group));
            }
            _ => pending.extend(node.children()),
        }
    }
    false
}
