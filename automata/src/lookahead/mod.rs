//! Automata for patterns with lookaheads and atomic groups (van Litsenborgh 2022, chapters 4 and 5).
//!
//! [`LookaheadLockstep`] and [`LookaheadDfa`] are engines that take time linear in the subject.
//! [`AlternatingAutomaton`], [`BooleanAutomaton`] and [`MinimalDfa`] are the stages of the thesis's
//! construction, each made from the one before, for any [`Encoding`].

mod alternating;
mod anchors;
mod boolean;
mod determinize;
mod dfa;
mod drawing;
mod encoding;
pub(crate) mod formula;
mod layout;
mod lockstep;
mod minimal;
pub(crate) mod program;
pub(crate) mod symbols;
mod table;
mod universal_bound;

use rexamine_syntax::{Mode, Refusal};

pub use alternating::AlternatingAutomaton;
pub use boolean::BooleanAutomaton;
pub use dfa::LookaheadDfa;
pub use encoding::Encoding;
pub use lockstep::LookaheadLockstep;
pub use minimal::MinimalDfa;

/// Runs `work`, on a new stack if the current one is nearly full. Recursion here follows chains of
/// ε-moves, which can be as long as the unrolled pattern.
pub(crate) fn with_enough_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, work)
}

/// Refuses the modes of successive searches. One search may read to the end of the subject, so they
/// would not take linear time.
fn check_mode(mode: Mode) -> Result<(), Refusal> {
    match mode {
        Mode::Search | Mode::Prefix | Mode::Full => Ok(()),
        _ => Err(Refusal::unsupported(format!("the mode {mode}"))),
    }
}
