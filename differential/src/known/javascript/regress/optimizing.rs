//! What regress makes of a tree before it runs it.
//!
//! None of this changes a match by itself, but it decides which loops keep a count and which choices
//! remain, and so where the faults of the machine show.

use rexamine_syntax::{CharSet, Expr, Kind, Look, Quantifier};

use crate::known::without_plain_groups;

const MOST_COPIES: u32 = 5;
const LARGEST_COPIED_BODY: usize = 256;

pub(super) fn optimized(expr: &Expr) -> Expr {
    without_dead_ends(&without_empties(&unrolled(&without_plain_groups(expr))))
}

fn has_groups(expr: &Expr) -> bool {
    expr.group_numbers().next().is_some()
}

/// A small minimum is written out, if the body has no group and no loop is left in it.
fn unrolled(expr: &Expr) -> Expr {
    let expr = expr.map_children(unrolled);
    let Kind::Repeat(counts @ Quantifier { min: 1..=MOST_COPIES, .. }, body) = &expr.kind else {
        return expr;
    };
    let has_loops = body.nodes().any(|node| matches!(node.kind, Kind::Repeat(..)));
    if has_loops || has_groups(body) || body.nodes().count() > LARGEST_COPIED_BODY {
        return expr;
    }
    let others = Quantifier { min: 0, max: counts.max.map(|max| max - counts.min), ..*counts };
    let rest = (others.max != Some(0)).then(|| Kind::Repeat(others, body.clone()).into());
    let copies = std::iter::repeat_n((**body).clone(), counts.min as usize);
    Kind::Concat(copies.chain(rest).collect()).into()
}

fn without_empties(expr: &Expr) -> Expr {
    let is_empty = |part: &Expr| part.kind == Kind::Empty;
    match expr.map_children(without_empties).kind {
        Kind::Concat(mut parts) => {
            parts.retain(|part| !is_empty(part));
            joined(Kind::Concat, parts)
        }
        // Alternations are pairs that nest to the right, so only empty branches at the end merge.
        Kind::Alt(mut branches) => {
            while matches!(&branches[..], [.., left, right] if is_empty(left) && is_empty(right)) {
                branches.pop();
            }
            joined(Kind::Alt, branches)
        }
        Kind::Repeat(counts, body)
            if is_empty(&body) || (counts.max == Some(0) && !has_groups(&body)) =>
        {
            Kind::Empty.into()
        }
        Kind::Look(Look { negated: false, .. }, body) if is_empty(&body) => *body,
        kind => kind.into(),
    }
}

/// An empty class takes with it what depends on it, unless a group would be lost.
fn without_dead_ends(expr: &Expr) -> Expr {
    let fails = |part: &Expr| matches!(&part.kind, Kind::Chars(set) if set.is_empty());
    let failure = || Expr::from(Kind::Chars(CharSet::empty()));
    let expr = expr.map_children(without_dead_ends);
    match &expr.kind {
        _ if has_groups(&expr) => expr,
        Kind::Concat(parts) if parts.iter().any(fails) => failure(),
        Kind::Repeat(counts, body) if counts.min > 0 && fails(body) => failure(),
        Kind::Alt(branches) if branches.iter().all(fails) => failure(),
        Kind::Alt(branches) => {
            joined(Kind::Alt, branches.iter().filter(|branch| !fails(branch)).cloned().collect())
        }
        _ => expr,
    }
}

fn joined(join: fn(Vec<Expr>) -> Kind, mut parts: Vec<Expr>) -> Expr {
    if parts.len() > 1 { join(parts).into() } else { parts.pop().unwrap_or(Kind::Empty.into()) }
}
