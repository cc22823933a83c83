//! Differential testing of regex engines against the Rexamine oracle.
//!
//! An [`Engine`] is started as a [`Session`] and asked in the line [`protocol`]. A [`Campaign`]
//! compares its answers with the oracle's and gives a [`Report`]. Engines run as Unix process groups.

mod campaign;
mod comparison;
pub mod dialect_file;
mod digest;
mod engines;
mod error;
pub mod export;
mod identify;
pub mod known;
mod process;
pub mod protocol;
#[doc(hidden)]
pub mod quote;
pub mod rebt;
mod report;
mod session;
pub mod side_by_side;
pub mod suites;
#[doc(hidden)]
pub mod text_file;

use rexamine_suites::stored;

pub use campaign::{Campaign, Patterns, Progress};
pub use engines::{Engine, Origin, Totals};
pub use error::Error;
pub use identify::{Identity, identify};
pub use process::{interrupt, interrupted};
pub use report::{Finding, FindingKind, Report, Run};
pub use session::{Launcher, Session};
