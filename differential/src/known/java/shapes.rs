//! What Java concludes from the shape of a pattern.

use rexamine_syntax::{Expr, Greed, Kind, Look, Quantifier};

pub(super) fn outermost_loops(expr: &Expr) -> Vec<*const Expr> {
    match &expr.kind {
        Kind::Repeat(Quantifier { max: None, greed: Greed::Greedy, .. }, body) => vec![&**body],
        Kind::Repeat(_, body) if is_group(body) => Vec::new(),
        Kind::Look(Look { behind: true, .. }, _) => Vec::new(),
        _ => expr.children().into_iter().flat_map(outermost_loops).collect(),
    }
}

fn is_group(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Group(..) | Kind::NonCapturing(_))
}

/// The branches of `\R` share its span.
fn is_line_break(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Alt(branches) if branches[0].span == expr.span)
}

/// Whether the quantifier is compiled to a loop that can backtrack into `body`.
pub(super) fn is_general_loop(
    quantifier: Quantifier,
    body: &Expr,
    line_breaks_count: bool,
) -> bool {
    let optional = (quantifier.min, quantifier.max) == (0, Some(1));
    (optional && is_group(body))
        || ((is_group(body) || is_line_break(body)) && has_choice(body, line_breaks_count))
}

fn has_choice(expr: &Expr, line_breaks_count: bool) -> bool {
    match &expr.kind {
        Kind::Look(..) => false,
        Kind::Alt(_) => line_breaks_count || !is_line_break(expr),
        Kind::Repeat(quantifier, _) if quantifier.max != Some(quantifier.min) => true,
        _ => expr.children().into_iter().any(|child| has_choice(child, line_breaks_count)),
    }
}

/// The least length of a match, as far as Java reckons it.
pub(super) fn least_length(expr: &Expr) -> usize {
    reckoned(expr).0
}

/// The length so far, and whether the reckoning goes on. A general loop ends it.
fn reckoned(expr: &Expr) -> (usize, bool) {
    match &expr.kind {
        Kind::Chars(_) => (1, true),
        Kind::Group(_, body) | Kind::NonCapturing(body) => reckoned(body),
        Kind::Atomic(body) => (least_length(body), true),
        Kind::Alt(branches) => (branches.iter().map(least_length).min().unwrap_or(0), true),
        Kind::Concat(parts) => parts.iter().fold((0, true), |(length, goes_on), part| {
            let (more, goes_on) = if goes_on { reckoned(part) } else { (0, false) };
            (length.saturating_add(more), goes_on)
        }),
        Kind::Repeat(Quantifier { min: 0, max: Some(1), .. }, _) => (0, true),
        Kind::Repeat(counts, body) => {
            if counts.greed != Greed::Possessive && is_general_loop(*counts, body, false) {
                return (0, false);
            }
            (least_length(body).saturating_mul(counts.min as usize), true)
        }
        _ => (0, true),
    }
}
