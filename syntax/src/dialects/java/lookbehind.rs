//! Which lookbehinds Java accepts: those for which it can work out a greatest length.

use crate::parse::{Parsed, Parser};
use crate::{Expr, Greed, Kind};

pub(super) fn check(p: &Parser, start: usize, body: &Expr) -> Parsed<()> {
    match greatest_length(body) {
        None => Err(p.invalid(start, "this lookbehind has no obvious greatest length")),
        // Java adds lengths up in 32 bits. What it does after an overflow follows no rule.
        Some(length) if length > i32::MAX as u64 => {
            Err(p.unsupported(start, "a lookbehind whose length overflows Java's arithmetic"))
        }
        Some(_) => Ok(()),
    }
}

/// An open count stands for the greatest 32-bit number.
fn greatest_length(expr: &Expr) -> Option<u64> {
    let mut below = expr.children().into_iter().map(greatest_length);
    match &expr.kind {
        Kind::Chars(_) => Some(1),
        Kind::Look(..) => Some(0),
        Kind::Backref(..) => None,
        Kind::Alt(_) => below.try_fold(0, |most, length| Some(length?.max(most))),
        Kind::Repeat(quantifier, body) => {
            let is_group = matches!(body.kind, Kind::Group(..) | Kind::NonCapturing(_));
            let optional = (quantifier.min, quantifier.max) == (0, Some(1));
            if is_group && !optional && quantifier.greed != Greed::Possessive && has_choice(body) {
                return None;
            }
            let count = quantifier.max.unwrap_or(i32::MAX as u32);
            Some(greatest_length(body)?.saturating_mul(count.into()))
        }
        _ => below.try_fold(0, |sum, length| Some(length?.saturating_add(sum))),
    }
}

fn has_choice(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Look(..) => false,
        // The branches of `\R` share its span, and Java sees no choice between them.
        Kind::Alt(branches) => branches[0].span != expr.span,
        Kind::Repeat(quantifier, _) if quantifier.max != Some(quantifier.min) => true,
        _ => expr.children().into_iter().any(has_choice),
    }
}
