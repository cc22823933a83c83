//! The formal definitions of regex matching, as direct and readable code.
//!
//! [`Definition`] gives the answer that a pattern's dialect demands. It is written to be checked
//! by eye, not to be fast; `rexamine-oracle` evaluates the same rules quickly.
//!
//! The other definitions are those of the papers, each transcribed on its own, so that their
//! agreement is evidence:
//!
//! | Paper | Modules |
//! | --- | --- |
//! | Berglund and van der Merwe 2017 | [`parses`], [`prioritized`] |
//! | van Litsenborgh 2022 | [`lookahead`], [`atomic`], [`memoized`] |
//! | Berglund, Drewes and van der Merwe | [`rebt`] |
//! | Trofimovich 2017 | [`tagged`] |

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
pub mod rebt;
pub mod tagged;
mod term;

pub use assertion::holds;
pub use definition::Definition;
