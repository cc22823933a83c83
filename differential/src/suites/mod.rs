//! Running test suites against an engine. The crate `rexamine-suites` reads them.
//!
//! A [`Suite`] is read from a file of any [`Format`] and run against an engine, which gives a
//! [`Judgement`] for each of its cases. [`write_cases`] writes [`Regression`]s in our own format.

mod regression;
mod run;
mod search_options;
mod waivers;

use std::path::Path;

use crate::{Engine, Error, Launcher, dialect_file};
pub use regression::{Regression, write_cases};
pub use rexamine_suites::Format;
pub use run::{Judgement, Status};
pub use waivers::Waivers;

/// The cases of one file, ready to be run.
#[derive(Debug)]
pub struct Suite(rexamine_suites::Suite);

impl Suite {
    /// Reads the files as [`rexamine_suites::Suite::read_all`] does. A case in our own format may
    /// also name a dialect file.
    pub fn read_all(paths: &[impl AsRef<Path>]) -> Result<Vec<Suite>, Error> {
        let find_dialect =
            |name: &str| dialect_file::named_or_read(name).map_err(|error| error.to_string());
        let suites = rexamine_suites::Suite::read_all_with(paths, find_dialect)
            .map_err(|error| Error::file(error.path, error.cause))?;
        Ok(suites.into_iter().map(Suite).collect())
    }

    /// The file that the cases, and their line numbers, come from.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        self.0.format()
    }

    /// Puts the cases to `engine`. One of our own engines follows each case's dialect.
    pub fn run(&self, engine: &Engine, launcher: &Launcher) -> Result<Vec<Judgement>, Error> {
        run::run(&self.0, engine, launcher)
    }
}
