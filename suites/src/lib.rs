//! Readers of the test suites that regex engines already have.
//!
//! Each project keeps its tests in a format of its own. This crate reads seven such [`Format`]s into
//! one form, so that any matcher can be run on any of them. It matches nothing itself, and depends
//! only on the types of `rexamine-syntax`.
//!
//! A [`Suite`] is the [`Test`]s of one file. A test holds a [`Question`], or says why it is
//! [not run](NotRun). A question gives the dialect and the [`Input`] for a matcher, and judges the
//! matcher's answer. Most formats record only a part of an answer, such as the text of one group, so
//! the expected answer is not exposed: [`Question::objection`] compares what the suite knows.
//!
//! ```
//! use rexamine_suites::{Format, Suite};
//! use rexamine_syntax::{Answer, Match, Span};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("basic.dat");
//! std::fs::write(&path, "E\tbra\tabracadabra\t(1,4)\n")?;
//! let suite = Suite::read_all(&[path])?.remove(0);
//! assert_eq!(suite.format(), Format::Testregex);
//!
//! let question = suite.tests()[0].question.as_ref().expect("the case can be run");
//! assert_eq!(question.dialect.name(), "posix");
//!
//! // The matcher under test takes every pattern literally.
//! let (pattern, subject) = (&question.input.pattern, &question.input.subject);
//! let span = subject.find(pattern).map(|start| Span::new(start, start + pattern.len()));
//! let answer = Answer::from(span.map(|span| Match::new(vec![Some(span)])));
//!
//! assert_eq!(question.objection(&answer, true), Ok(None));
//! assert_eq!(question.objection(&Answer::NoMatch, true), Ok(Some("no match".into())));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Offsets count code points, whatever the file counts. `rexamine_differential::suites` runs a suite
//! against the oracle or any engine, as `rexamine check` does.

#[doc(hidden)]
pub mod encoding;
mod expected;
mod file;
mod formats;
#[doc(hidden)]
pub mod stored;
mod test;

use std::path::{Path, PathBuf};

use rexamine_syntax::{Dialect, UnknownName};

use file::File;
pub use formats::Format;
#[doc(hidden)]
pub use formats::own::{VERSION as CASES_VERSION, VERSION_KEY as CASES_VERSION_KEY};
pub use test::{Input, NotRun, Question, SearchOptions, Test};

/// A file could not be read, or is not a suite.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
#[non_exhaustive]
pub struct Error {
    /// The file.
    pub path: PathBuf,
    /// What is wrong with it.
    pub cause: String,
}

impl Error {
    fn file(path: impl Into<PathBuf>, cause: impl ToString) -> Error {
        Error { path: path.into(), cause: cause.to_string() }
    }
}

/// The tests of one file.
#[derive(Debug)]
pub struct Suite {
    path: PathBuf,
    format: Format,
    tests: Vec<Test>,
}

/// Finds the dialect that a case names, or says why there is none.
type FindDialect<'f> = &'f dyn Fn(&str) -> Result<Dialect, String>;

impl Suite {
    /// Reads each file in the format that its content shows. The path `-` is standard input.
    ///
    /// A pcre2test script holds no answers, so its transcript is read in its place. The transcript
    /// may be among `paths` or lie beside the script, and is read only once.
    pub fn read_all(paths: &[impl AsRef<Path>]) -> Result<Vec<Suite>, Error> {
        Suite::read_all_with(paths, |name| name.parse().map_err(|e: UnknownName| e.to_string()))
    }

    /// As [`read_all`](Self::read_all), for cases that may name other dialects than the built-in
    /// ones. `find_dialect` is given each name in a file of [`Format::Rexamine`].
    pub fn read_all_with(
        paths: &[impl AsRef<Path>],
        find_dialect: impl Fn(&str) -> Result<Dialect, String>,
    ) -> Result<Vec<Suite>, Error> {
        let files = paths.iter().map(|path| File::read(path.as_ref()));
        let files = formats::transcripts_for_scripts(files.collect::<Result<_, _>>()?)?;
        let read = |file: File| {
            let (format, tests) =
                formats::read(&file, &find_dialect).map_err(|why| Error::file(&file.path, why))?;
            Ok(Suite { path: file.path, format, tests })
        };
        files.into_iter().map(read).collect()
    }

    /// The file that the tests, and their line numbers, come from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The tests, in the file's order.
    pub fn tests(&self) -> &[Test] {
        &self.tests
    }
}
