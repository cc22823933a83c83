//! Optimized regex engines, and the decision procedures built on them.
//!
//! Nothing here shares matching code with `rexamine-semantics` or `rexamine-oracle`. They have only
//! the pattern's tree in common, so the oracle can judge these engines as it does anyone else's.
//!
//! # Engines
//!
//! Each engine takes a parsed pattern and follows the rules of its dialect. It refuses a pattern
//! that it cannot answer exactly.
//!
//! | Module | Method | Beyond regular patterns and their groups |
//! | --- | --- | --- |
//! | [`ptr`] | a prioritized transducer, in linear time | every capture of a repeated group |
//! | [`backtrack`] | backtracking with memoization | lookarounds, atomic groups, backreferences |
//! | [`tagged`] | a tagged NFA or DFA, in linear time | POSIX rules, generated Rust code |
//! | [`lookahead`] | alternating automata, in linear time | lookaheads, atomic groups |
//!
//! ```
//! use rexamine_automata::tagged::{Options, Tdfa};
//! use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
//!
//! let pattern = Pattern::parse(r"(\w+)=(\d+)", Flags::NONE, &Dialect::GO)?;
//! let tdfa = Tdfa::new(&pattern, Mode::All, &Options::default())?;
//! let answer = tdfa.answer("x=1 y=22")?;
//! assert_eq!(answer.matches().len(), 2);
//! assert_eq!(answer.matches()[1].to_string(), "4..8 4..5 6..8");
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```
//!
//! # Decision procedures
//!
//! | Module | Question |
//! | --- | --- |
//! | [`equivalence`] | Do two patterns do the same on every subject? If not, on which shortest one? |
//! | [`ambiguity`] | Can a pattern make a backtracker take polynomial or exponential time? |
//! | [`rewrite`] | How can atomic groups be added or removed without changing any match? |
//! | [`rebt`] | Does an expression with backreferences and transducers match a subject? |
//!
//! ```
//! use rexamine_automata::ambiguity::{Analysis, Growth};
//! use rexamine_automata::backtrack::Marks;
//! use rexamine_automata::equivalence::{Decision, Relation, decide};
//! use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
//!
//! let parse = |source| Pattern::parse(source, Flags::NONE, &Dialect::PCRE2);
//! let growth = |pattern| Analysis::new(pattern, &Marks::default(), Mode::Full).map(|it| it.growth());
//! let (slow, fast) = (parse("(?:a+)+b")?, parse("a+b")?);
//! assert_eq!(growth(&slow)?, Growth::Exponential);
//! assert_eq!(growth(&fast)?, Growth::Finite);
//! assert_eq!(decide(&slow, &fast, Relation::Captures)?, Decision::Equivalent);
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```
//!
//! # How the modules depend on each other
//!
//! In each line a module uses only those to its left. `marks` and `growth` are private.
//!
//! - `marks`, `ptr`, `growth`, `backtrack`, `ambiguity`
//! - `lookahead`, `equivalence`, `rewrite`
//!
//! `tagged` and `rebt` use none of these. The other private modules are small helpers that all may
//! use.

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
