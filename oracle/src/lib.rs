//! A known-good regex oracle, with generators and a shrinker, for testing regex engines.

mod case;
mod conformance;
pub mod explain;
mod first_match;
#[cfg(any(feature = "arbitrary", feature = "proptest", feature = "quickcheck"))]
pub mod frameworks;
pub mod generate;
mod history;
mod longest;
mod modes;
mod shrink;
mod verdict;

pub use case::{Batch, Case};
pub use conformance::{Checked, Conformance, Mismatch};
pub use first_match::Sweep;
pub use history::{Bracket, history};
pub use rexamine_syntax::{
    Answer, Dialect, Flags, Match, Mode, Pattern, Refusal, RefusalKind, Span, Verdict,
};
pub use shrink::{shrink, shrink_in_batches};
pub use verdict::Oracle;
