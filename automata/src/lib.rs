//! Optimized regex engines and the decision procedures built on them.
//!
//! Nothing here shares matching code with `rexamine-semantics`: the two meet only in the tree.

mod alphabet;
pub mod ambiguity;
mod assertion;
pub mod backtrack;
mod dot;
pub mod equivalence;
pub mod lookahead;
pub mod ptr;
pub mod rebt;
pub mod rewrite;
pub mod tagged;

pub use alphabet::Alphabet;
