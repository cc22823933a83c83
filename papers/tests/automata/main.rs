//! The papers' worked examples and theorems, run on the optimized automata.

mod ambiguity;
mod equivalence;
mod lookahead;
mod ptr;
mod tagged;
