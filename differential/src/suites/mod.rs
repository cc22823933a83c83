//! Readers of the test suites that engine authors already have, and a format of our own.
//!
//! A [`Suite`] is read from a file of any [`Format`] and run against an engine, which gives a
//! [`Judgement`] for each of its cases. [`write_cases`] writes [`Regression`]s in our own format.

mod expected;
mod file;
mod formats;
mod run;
mod setting;
mod test;
mod waivers;

use std::path::{Path, PathBuf};

use crate::{Engine, Error, Launcher};
pub use formats::Format;
pub use formats::own::{Regression, write_cases};
pub use run::{Judgement, Status};
use test::Test;
pub use waivers::Waivers;

/// The cases of one file.
#[derive(Debug)]
pub struct Suite {
    path: PathBuf,
    format: Format,
    tests: Vec<Test>,
}

impl Suite {
    /// Reads each file in the format that its content shows. A pcre2test script has no answers, so
    /// its transcript, among `paths` or beside it, is read in its place, once.
    pub fn read_all(paths: &[impl AsRef<Path>]) -> Result<Vec<Suite>, Error> {
        let files = paths.iter().map(|path| file::File::read(path.as_ref()));
        let files = formats::transcripts_for_scripts(files.collect::<Result<_, _>>()?)?;
        let read = |file: file::File| {
            let (format, tests) =
                formats::read(&file).map_err(|why| Error::file(&file.path, why))?;
            Ok(Suite { path: file.path, format, tests })
        };
        files.into_iter().map(read).collect()
    }

    /// The file that the cases, and their line numbers, come from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Puts the cases to `engine`. One of ours follows each case's dialect.
    pub fn run(&self, engine: &Engine, launcher: &Launcher) -> Result<Vec<Judgement>, Error> {
        run::run(self, engine, launcher)
    }
}
