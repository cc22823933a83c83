//! Running test suites against an engine. The crate `rexamine-suites` reads them.
//!
//! A [`Suite`] is read from a file of any [`Format`] and run against an engine, which gives a
//! [`Judgement`] for each of its cases. [`write_cases`] writes [`Regression`]s in our own format.

mod regression;
mod run;
mod search_options;
mod waivers;

use std::path::Path;

use itertools::Itertools;
use rexamine_oracle::{Batch, Mode};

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

    /// Its patterns with their flags and subjects, for a [campaign](crate::Patterns::Cases). The
    /// suite's answers and options play no part there.
    pub fn batches(&self) -> Vec<Batch> {
        let questions = self.0.tests().iter().flat_map(|test| &test.question);
        let by_pattern =
            questions.map(|it| &it.input).chunk_by(|it| (&it.pattern, it.flags, it.mode));
        let batches = by_pattern.into_iter().map(|((pattern, flags, mode), inputs)| {
            let mut batch =
                Batch::new(pattern, inputs.map(|it| it.subject.clone()).unique().collect());
            (batch.flags, batch.mode) =
                (flags, if Mode::EVERY.contains(&mode) { mode } else { Mode::All });
            batch
        });
        batches.collect()
    }

    /// Puts the cases to `engine`. One of our own engines follows each case's dialect.
    pub fn run(&self, engine: &Engine, launcher: &Launcher) -> Result<Vec<Judgement>, Error> {
        run::run(&self.0, engine, launcher)
    }
}
