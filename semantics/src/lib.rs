//! The formal definitions of regex matching, as direct and readable code.
//!
//! This code is written to be read beside the papers, not to be fast. `rexamine-oracle` evaluates
//! the same rules quickly, and is the crate to use for testing an engine. The definitions are what
//! the oracle is checked against.
//!
//! # What a dialect demands
//!
//! [`Definition`] gives the answer that a pattern's dialect demands.
//!
//! ```
//! use rexamine_semantics::Definition;
//! use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
//!
//! let answer = |dialect: &Dialect| {
//!     let pattern = Pattern::parse("a|ab", Flags::NONE, dialect)?;
//!     Definition::new(&pattern).answer("ab", Mode::Search)
//! };
//! // PCRE2 takes the first branch that matches, and POSIX the longest match.
//! assert_eq!(answer(&Dialect::PCRE2)?.to_string(), "0..1");
//! assert_eq!(answer(&Dialect::POSIX)?.to_string(), "0..2");
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```
//!
//! Two definitions serve all dialects. [`ordered`] lists the ways to match in the order in which a
//! backtracking engine tries them, and [`longest`] ranks them as POSIX or Boost does. [`modes`]
//! turns their single searches into a prefix match, a full match or successive matches.
//!
//! # The matches that lost
//!
//! Either definition can list more than the winner.
//!
//! ```
//! use rexamine_semantics::{modes::Search, ordered};
//! use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
//!
//! let pattern = Pattern::parse("a*?", Flags::NONE, &Dialect::PCRE2)?;
//! let mut text = Vec::new();
//! pattern.read_subject("aa", &mut text)?;
//! let search = Search::only(Mode::Prefix, text.len()).unwrap();
//! let (most_matches, budget) = (10, 1_000);
//! let ranked = ordered::ranking(&pattern, &text, &search, most_matches, budget)?;
//! let spans: Vec<String> = ranked.iter().map(|found| found.to_string()).collect();
//! assert_eq!(spans, ["0..0", "0..1", "0..2"]);
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```
//!
//! # The papers
//!
//! The other definitions are those of the papers. Each is transcribed on its own, so that their
//! agreement is evidence. One calls another only where its paper does: the printed m(r, w) and the
//! translation of atomic groups are defined by the lookahead language.
//!
//! | Paper | Modules |
//! | --- | --- |
//! | Berglund and van der Merwe 2017 | [`parses`], [`prioritized`] |
//! | van Litsenborgh 2022 | [`lookahead`], [`atomic`], [`translation`], [`memoized`] |
//! | Berglund, Drewes and van der Merwe | [`rebt`] |
//! | Trofimovich 2017 | [`tagged`] |
//!
//! A definition may build sets that are exponentially large. Each therefore counts its steps, and
//! gives up with a refusal that names its limit.

mod assertion;
pub mod atomic;
mod budget;
mod definition;
pub mod longest;
pub mod lookahead;
pub mod memoized;
pub mod modes;
pub mod ordered;
pub mod parses;
pub mod prioritized;
#[doc(hidden)]
pub mod questions;
pub mod rebt;
pub mod tagged;
mod term;
pub mod translation;

pub use assertion::holds;
pub use definition::Definition;

/// Which text to follow, where a paper's is at fault. `papers/ERRATA.md` has the counterexamples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wording {
    /// The text as it stands.
    Printed,
    /// The text with its fault corrected.
    Mended,
}
