//! The rewriting of loops by fancy-regex's optimizer.

use rexamine_syntax::{Expr, Greed, Kind, Quantifier};

use crate::known::{Disagreement, without_plain_groups};

/// How much of fancy-regex's optimizer is imitated. Each includes the ones before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Rewrites {
    GreedyLoops,
    LazyLoopsToo,
    All,
}

pub(super) fn answers_as_rewritten(found: &Disagreement, rewrites: Rewrites) -> bool {
    let refers = found.has(|kind| matches!(kind, Kind::Backref(..)));
    let needs_no_star = |body: &Expr| !refers && absorbs(body, rewrites >= Rewrites::LazyLoopsToo);
    let merged =
        merged_loops(&without_empties(&without_plain_groups(found.pattern.expr())), &needs_no_star);
    found.answers_as(found.pattern.with_expr(if rewrites == Rewrites::All {
        regrouped(&merged)
    } else {
        merged
    }))
}

fn without_empties(expr: &Expr) -> Expr {
    let mut expr = expr.map_children(without_empties);
    if let Kind::Concat(parts) = &mut expr.kind {
        parts.retain(|part| part.kind != Kind::Empty);
        if parts.len() < 2 {
            return parts.pop().unwrap_or(Kind::Empty.into());
        }
    }
    expr
}

fn greedy(min: u32, max: Option<u32>, body: &Expr) -> Expr {
    Kind::Repeat(Quantifier { min, max, greed: Greed::Greedy }, Box::new(body.clone())).into()
}

/// The counts and body of a greedy loop.
fn as_greedy(expr: &Expr) -> Option<(u32, Option<u32>, &Expr)> {
    match &expr.kind {
        Kind::Repeat(Quantifier { min, max, greed: Greed::Greedy }, body) => {
            Some((*min, *max, body))
        }
        _ => None,
    }
}

/// Whether `expr` is an unbounded loop or empty, inside any number of groups.
fn absorbs(expr: &Expr, lazy_too: bool) -> bool {
    match &expr.kind {
        Kind::Group(_, body) => absorbs(body, lazy_too),
        Kind::Repeat(quantifier, _) => {
            quantifier.max.is_none()
                && (quantifier.greed == Greed::Greedy
                    || (lazy_too && quantifier.greed == Greed::Lazy))
        }
        kind => *kind == Kind::Empty,
    }
}

/// fancy-regex reads a possessive loop as an atomic group around a greedy one, and rewrites that too.
fn merged_loops(expr: &Expr, needs_no_star: &dyn Fn(&Expr) -> bool) -> Expr {
    if let Kind::Repeat(Quantifier { min, max, greed: Greed::Possessive }, body) = &expr.kind {
        return Kind::Atomic(Box::new(merged_loops(&greedy(*min, *max, body), needs_no_star)))
            .into();
    }
    let expr = expr.map_children(|child| merged_loops(child, needs_no_star));
    let Kind::Repeat(outer, body) = &expr.kind else { return expr };
    let merged = |inner: &Expr| {
        let is_operator = |min, max| matches!((min, max), (0, Some(1)) | (0 | 1, None));
        let (min, max, body) = as_greedy(inner).filter(|&(min, max, _)| is_operator(min, max))?;
        let (min, max) = (min * outer.min, max.and(outer.max));
        (outer.greed == Greed::Greedy && is_operator(outer.min, outer.max))
            .then(|| greedy(min, max.or((min == 0 && needs_no_star(body)).then_some(1)), body))
    };
    match &body.kind {
        Kind::Group(_, inner) if outer.min == 0 => {
            let once = outer.max.is_none()
                && matches!(inner.kind, Kind::Repeat(..))
                && needs_no_star(inner);
            once.then(|| Kind::Repeat(Quantifier { max: Some(1), ..*outer }, body.clone()).into())
        }
        Kind::Group(number, inner) => {
            merged(inner).map(|one| Kind::Group(*number, Box::new(one)).into())
        }
        _ => merged(body),
    }
    .unwrap_or(expr)
}

fn regrouped(expr: &Expr) -> Expr {
    let mut expr = expr.map_children(regrouped);
    if let Kind::Concat(parts) = &mut expr.kind {
        let mut at = 0;
        while let Some([left, middle, right]) = parts.get(at..at + 3) {
            let others = regrouped_triple(left, middle, right).unwrap_or_default();
            let step = others.len().max(1);
            if !others.is_empty() {
                parts.splice(at..at + 3, others);
            }
            at += step;
        }
    }
    hoisted(&expr).unwrap_or(expr)
}

fn regrouped_triple(left: &Expr, middle: &Expr, right: &Expr) -> Option<Vec<Expr>> {
    let ((left_min, left_max, body), (right_min, right_max, other)) =
        (as_greedy(left)?, as_greedy(right)?);
    let Kind::Repeat(between @ Quantifier { min: 0, max: None | Some(1..), .. }, inside) =
        &middle.kind
    else {
        return None;
    };
    let required = Expr::from(Kind::Repeat(Quantifier { min: 1, ..*between }, inside.clone()));
    let sequence =
        |parts: &[&Expr]| Expr::from(Kind::Concat(parts.iter().copied().cloned().collect()));
    let either = |a, b| Expr::from(Kind::Alt(vec![a, b]));
    // Groups in the two loops differ in their numbers only, and count as equal.
    Some(match (left_min, right_min, left_max.or(right_max)) {
        _ if shape(body) != shape(other) => return None,
        (0, 1.., None) => vec![greedy(0, Some(1), &sequence(&[left, &required])), right.clone()],
        (_, 0, None) => vec![left.clone(), greedy(0, Some(1), &sequence(&[&required, right]))],
        (_, _, None) => {
            vec![
                left.clone(),
                either(sequence(&[&required, right]), greedy(right_min, Some(right_min), other)),
            ]
        }
        (1.., 1.., _) => {
            let joined =
                greedy(left_min + right_min, left_max.zip(right_max).map(|(a, b)| a + b), body);
            vec![either(sequence(&[left, &required, right]), joined)]
        }
        _ => return None,
    })
}

/// `(?:A*(?:BA*)?)+` becomes `A*(?:BA*)*`.
fn hoisted(expr: &Expr) -> Option<Expr> {
    let (min @ (0 | 1), None, Expr { kind: Kind::Concat(parts), .. }) = as_greedy(expr)? else {
        return None;
    };
    let [first, optional] = &parts[..] else { return None };
    let (0, Some(1), tail @ Expr { kind: Kind::Concat(pair), .. }) = as_greedy(optional)? else {
        return None;
    };
    let ((_, None, body), [_, last]) = (as_greedy(first)?, &pair[..]) else { return None };
    as_greedy(last).filter(|&(_, max, other)| max.is_none() && shape(other) == shape(body))?;
    Some(greedy(min, Some(1), &Kind::Concat(vec![first.clone(), greedy(0, None, tail)]).into()))
}

fn shape(expr: &Expr) -> Expr {
    match expr.map_children(shape).kind {
        Kind::Group(_, body) => Kind::Group(0, body).into(),
        kind => kind.into(),
    }
}
