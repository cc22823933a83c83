//! The automata, through their public API. `limits.rs` is a program of its own, since it raises
//! the limits of its whole process.

mod ambiguity;
mod equivalence;
mod find_all;
mod lookahead;
mod lookahead_cases;
mod ptr_and_backtrack;
mod ptr_depth;
mod rewrite;
mod tagged;
