//! The oracle, through its public API.

mod agreement;
mod explanations;
mod generators;
mod history;
mod limits;
mod longest;
mod printing;
mod reach;
