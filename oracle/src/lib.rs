//! A known-good regex oracle, with generators and a shrinker, for testing regex engines.

mod case;
mod first_match;
pub mod generate;
mod history;
mod longest;
mod shrink;
mod verdict;

pub use case::{Batch, Case};
pub use history::{Bracket, history};
pub use rexamine_syntax::{
    Answer, Dialect, Flags, Match, Mode, Pattern, Refusal, RefusalKind, Span, Verdict,
};
pub use shrink::{shrink, shrink_in_batches};
pub use verdict::Oracle;
