//! One module per command, each with its `Args` and its `run`.

pub mod ambiguity;
pub mod check;
pub mod compile;
pub mod diff;
pub mod engines;
pub mod equiv;
pub mod eval;
pub mod host;
pub mod matching;
pub mod rewrite;
pub mod serve;
