//! Making loops atomic where that changes nothing (van Litsenborgh 2022, Appendix E).
//!
//! This does not rely on a heuristic about the next character. Each loop in turn is made atomic,
//! and stays so if the whole pattern is proved to match as it did before.

use rexamine_syntax::{Expr, Kind, Pattern, Refusal, Span, limits};

use super::shape::has_one_way;
use crate::equivalence::{Decision, decide_in_all_modes};

/// The most loops in a pattern. Each costs a proof about the whole pattern.
const MAX_LOOPS: usize = 200;
/// The most proofs that may give up. Such a proof is slow, and the next is likely to give up too.
const MAX_UNDECIDED: usize = 3;

/// The result of [`make_atomic`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AtomicLoops {
    /// The pattern with an atomic group around each loop whose outcome is `Equivalent`.
    pub pattern: Pattern,
    /// Each loop that could give something back, in the order they start, and how the pattern
    /// compared with the original once that loop was atomic as well.
    pub loops: Vec<(Span, Result<Decision, Refusal>)>,
}

/// Makes atomic the loops for which that provably changes no match and no group, in any mode.
pub fn make_atomic(pattern: &Pattern) -> Result<AtomicLoops, Refusal> {
    let mut candidates = Vec::new();
    find_loops(pattern.expr(), &mut candidates);
    let [max_loops, max_undecided] = [MAX_LOOPS, MAX_UNDECIDED].map(limits::size);
    if candidates.len() > max_loops {
        return Err(Refusal::over_limit(format!("the pattern has more than {max_loops} loops")));
    }
    if !candidates.is_empty() {
        // If the pattern cannot even be proved equal to itself, every other proof would fail too.
        decide_in_all_modes(pattern, pattern)?;
    }
    let mut result = AtomicLoops { pattern: pattern.clone(), loops: Vec::new() };
    let mut atomic = Vec::new();
    for candidate in candidates {
        atomic.push(candidate);
        let attempt = pattern.with_expr(wrapped(pattern.expr(), &atomic));
        let undecided = result.loops.iter().filter(|(_, outcome)| outcome.is_err()).count();
        let outcome = match undecided < max_undecided {
            true => decide_in_all_modes(pattern, &attempt),
            false => {
                Err(Refusal::over_limit(format!("not tried after {max_undecided} undecided loops")))
            }
        };
        if outcome == Ok(Decision::Equivalent) {
            result.pattern = attempt;
        } else {
            atomic.pop();
        }
        result.loops.push((candidate.span, outcome));
    }
    Ok(result)
}

fn find_loops<'e>(expr: &'e Expr, loops: &mut Vec<&'e Expr>) {
    let inner = match &expr.kind {
        Kind::Atomic(body) if matches!(body.kind, Kind::Repeat(..)) => body.children(),
        Kind::Repeat(..) if !has_one_way(expr) => {
            loops.push(expr);
            expr.children()
        }
        _ => expr.children(),
    };
    inner.into_iter().for_each(|child| find_loops(child, loops));
}

/// `expr` with an atomic group around each of these nodes of it.
fn wrapped(expr: &Expr, atomic: &[&Expr]) -> Expr {
    let copy = expr.map_children(|child| wrapped(child, atomic));
    match atomic.iter().any(|&chosen| std::ptr::eq(chosen, expr)) {
        true => Expr::new(Kind::Atomic(Box::new(copy)), expr.span),
        false => copy,
    }
}
