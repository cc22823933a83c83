//! Optimized regex engines and the decision procedures built on them.
//!
//! Nothing here shares matching code with `rexamine-semantics`: the two meet only in the tree.

mod alphabet;
pub mod ambiguity;
mod assertion;
pub mod backtrack;
mod budget;
mod dot;
mod empty_iteration;
pub mod equivalence;
mod find_all;
mod growth;
pub mod lookahead;
mod marks;
mod modes;
mod numbering;
mod partition;
pub mod ptr;
pub mod rebt;
pub mod rewrite;
pub mod tagged;
