//! A known-good regex oracle, with generators and a shrinker, for testing regex engines.

mod first_match;
mod longest;
mod verdict;

pub use rexamine_syntax::{
    Answer, Dialect, Flags, Match, Mode, Pattern, Refusal, RefusalKind, Span, Verdict,
};
pub use verdict::Oracle;
