//! Differential testing of regex engines against the Rexamine oracle.
//!
//! An [`Engine`] is started as a [`Session`] and asked in the line [`protocol`]. It may be one of
//! ours, a crate that is linked in, one that is installed on the machine, or any shell command.
//! Engines run as Unix process groups, with a deadline and a memory cap.
//!
//! A [`Campaign`] compares an engine's answers with the oracle's and gives a [`Report`]. Each
//! [`Finding`] in it is one fault, with its smallest case, its [`Trigger`] and its [`Cure`]s.
//!
//! This asks one of our automata, which needs nothing installed, and looks up a fault of Java's:
//!
//! ```
//! use rexamine_differential::protocol::Outcome;
//! use rexamine_differential::{Engine, Launcher, known};
//! use rexamine_oracle::{Batch, Dialect};
//!
//! let engine = Engine::named("tdfa1")?.with_dialect(Dialect::POSIX);
//! let mut session = Launcher::new("rexamine").start(&engine)?;
//! let reply = session.ask(&Batch::new("(a|ab)(c|bcd)", vec!["abc".into()]))?;
//! let Some(Outcome::Answered(answer)) = reply.outcome(0) else { panic!("no answer") };
//! assert_eq!(answer.to_string(), "0..3 0..2 2..3");
//!
//! let of_java = known::of(&Engine::named("java")?, "17.0.15");
//! assert!(of_java.iter().any(|deviation| deviation.name == "java-leaked-group"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | See |
//! | --- | --- |
//! | Run a campaign, with a baseline | [`Campaign`] |
//! | Do the same for an engine in this process, from `cargo test` or cargo-fuzz | [`Conformance`] |
//! | Look up known faults, or keep a file of your engine's | [`known`] |
//! | Run a test suite against an engine | [`suites`] |
//! | Find the dialect of an unknown engine | [`identify()`], [`dialect_file`] |
//! | Turn a finding into a bug report | [`export`] |
//! | Set dialects side by side | [`side_by_side`] |

mod campaign;
mod comparison;
mod conformance;
pub mod dialect_file;
mod digest;
mod engines;
mod error;
pub mod export;
pub mod history;
mod identify;
pub mod known;
#[doc(hidden)]
pub mod large;
mod modes;
mod offsets;
mod process;
pub mod protocol;
#[doc(hidden)]
pub mod quote;
pub mod rebt;
mod report;
mod runs;
mod session;
pub mod side_by_side;
pub mod suites;
#[doc(hidden)]
pub mod summary;
#[doc(hidden)]
pub mod text_file;
mod triage;

use rexamine_suites::stored;

pub use campaign::{Campaign, Fuzzer, Patterns, Progress};
pub use conformance::Conformance;
pub use engines::{Engine, Origin, Totals};
pub use error::Error;
pub use identify::{Difference, Identity, Observation, identify, identify_near};
pub use process::{interrupt, interrupted};
pub use report::{Finding, FindingKind, Form, Report, Run};
pub use session::{Launcher, Session};
pub use triage::{Argument, Cure, Respelling, SubjectTrait, Symptom, Trigger};
