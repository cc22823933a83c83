//! The formal definitions of regex matching, as direct and readable code.
//!
//! [`Definition`] gives the answer that a pattern's dialect demands. It is written to be checked
//! by eye, not to be fast; `rexamine-oracle` evaluates the same rules quickly.

mod assertion;
mod definition;
pub mod longest;
pub mod modes;
pub mod ordered;

pub use assertion::holds;
pub use definition::Definition;
