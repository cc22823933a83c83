//! The POSIX order on parses (Trofimovich 2017, section 5).
//!
//! Every subexpression counts, captured or not: outer before inner, and left before right. The paper
//! compares strings of tags, and this compares the trees that those strings spell.

use std::cmp::Ordering;
use std::ptr;

use rexamine_syntax::Kind;

use super::parse::Parse;
use super::{Loss, Rule};

/// The first difference between two parses. `Less` is in favour of the first.
pub(super) type Decision = Option<(Ordering, Loss)>;

/// Compares two parses of one node from one offset. `looked_at` counts the work.
pub(super) fn decide(x: &Parse, y: &Parse, looked_at: &mut u64) -> Decision {
    longer(Rule::LongestMatch, x, y).or_else(|| inside(x, y, looked_at))
}

fn longer(rule: Rule, x: &Parse, y: &Parse) -> Decision {
    let order = y.span.end.cmp(&x.span.end);
    let (winner, rival) = if order.is_lt() { (x, y) } else { (y, x) };
    order.is_ne().then(|| (order, Loss::new(rule, x.node, Some(winner.span), Some(rival.span))))
}

/// Compares two parses of one node that cover the same text.
fn inside(x: &Parse, y: &Parse, looked_at: &mut u64) -> Decision {
    let (xs, ys) = (x.parts(), y.parts());
    *looked_at += (xs.len() + ys.len()) as u64;
    let pairs = || xs.iter().zip(&ys);
    match (&x.node.kind, xs.first().zip(ys.first())) {
        // The left branch has the lower index, and a subexpression that takes no part is worse than
        // any that does.
        (Kind::Alt(branches), Some((x, y))) if !ptr::eq(x.node, y.node) => {
            let index = |of: &Parse| branches.iter().position(|branch| ptr::eq(branch, of.node));
            let order = index(x).cmp(&index(y));
            let left = if order.is_lt() { x } else { y };
            Some((order, Loss::new(Rule::LeftBranchOnTie, left.node, Some(left.span), None)))
        }

        // The body's offsets in all iterations come before anything inside the body.
        (Kind::Repeat(..), _) => pairs()
            .find_map(|(x, y)| longer(Rule::LongestIteration, x, y))
            .or_else(|| by_count(&xs, &ys))
            .or_else(|| pairs().find_map(|(x, y)| inside(x, y, looked_at))),

        // A part, and all that is inside it, comes before the next part.
        _ => pairs().find_map(|(x, y)| {
            longer(Rule::LongestSubexpression, x, y).or_else(|| inside(x, y, looked_at))
        }),
    }
}

/// Compares two lists of iterations that differ at most by an empty one at the end.
fn by_count(xs: &[&Parse], ys: &[&Parse]) -> Decision {
    let shared = xs.len().min(ys.len());
    let extra = xs.get(shared).or(ys.get(shared))?;
    let (fewer, span) = (xs.len().cmp(&ys.len()), Some(extra.span));
    Some(if shared == 0 {
        (fewer.reverse(), Loss::new(Rule::EmptyBeatsUnset, extra.node, span, None))
    } else {
        (fewer, Loss::new(Rule::NoNeedlessIteration, extra.node, None, span))
    })
}
