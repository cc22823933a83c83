//! What keeps a comparison from being made.

use std::path::PathBuf;

/// A failure of the setup, as opposed to a finding about an engine.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what the fields are")]
pub enum Error {
    /// The engine is not on this machine.
    #[error("{engine} is not installed; {hint}")]
    #[non_exhaustive]
    NotInstalled { engine: String, hint: String },
    /// Its driver could not be built, or ended before its first reply.
    #[error("{engine} cannot start: {cause}")]
    #[non_exhaustive]
    CannotStart { engine: String, cause: String },
    /// It wrote something that is not a reply to the request.
    #[error("{engine} does not speak the line protocol: {cause}")]
    #[non_exhaustive]
    Nonsense { engine: String, cause: String },
    /// A file could not be read, understood or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File { path: PathBuf, cause: String },
    /// The settings of a campaign cannot be used.
    #[error("{0}")]
    Settings(String),
    /// The oracle and the direct definition disagree, which is a fault in Rexamine.
    #[error("a fault in Rexamine: the oracle and the definition disagree on {0}")]
    Inconsistent(String),
    /// [`interrupt`](crate::interrupt) was called.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn file(path: impl Into<PathBuf>, cause: impl ToString) -> Error {
        Error::File { path: path.into(), cause: cause.to_string() }
    }
}
