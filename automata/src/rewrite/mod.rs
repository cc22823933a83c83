//! Rewrites of a pattern that change no match and no group.
//!
//! [`Rewrite::apply`] goes from text in one dialect to text in the same or another. Its steps are
//! public too: [`atomic_to_lookahead`] and [`make_atomic`] give a tree under the rules of the
//! pattern that it came from, and [`check_carries_over`] says whether that tree keeps its meaning
//! under the rules of another dialect.

mod atomic_loops;
mod other_rules;
mod shape;
mod text;
mod to_lookahead;

pub use atomic_loops::{AtomicLoops, make_atomic};
pub use other_rules::check_carries_over;
pub use text::{Rewrite, Rewritten};
pub use to_lookahead::atomic_to_lookahead;

use rexamine_syntax::{Pattern, Refusal, RefusalKind};

use crate::equivalence::{Decision, decide_in_all_modes};

/// Succeeds if the two patterns are proved to match alike. A refusal begins with `reason`, which
/// says why a proof was needed.
fn prove_equivalent(first: &Pattern, second: &Pattern, reason: &str) -> Result<(), Refusal> {
    match decide_in_all_modes(first, second) {
        Ok(Decision::Equivalent) => Ok(()),
        Ok(Decision::Different(witness)) => {
            Err(Refusal::unsupported(format!("{reason}, and a match in {witness:?} would change")))
        }
        Err(refusal) => {
            let why = &refusal.message;
            let message = format!("{reason}, and there is no proof that it is harmless: {why}");
            Err(match refusal.kind {
                _ if refusal.is_over_limit() => Refusal::over_limit(message),
                RefusalKind::GaveUp => Refusal::gave_up(message),
                _ => Refusal::unsupported(message),
            })
        }
    }
}
