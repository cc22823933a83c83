//! The arguments of a call to an engine beside its pattern, flags, mode and subject.

use serde::{Deserialize, Serialize};

/// The further arguments of a question. Most questions have none, which is the default.
///
/// They serialize as the keys of the line protocol, and only if they are given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// Where the search starts. [`Rules::bounds`](crate::Rules::bounds) says what the pattern sees
    /// before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<usize>,
    /// Where the searched part ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<usize>,
    /// What takes the place of each match in [`Mode::Replace`](crate::Mode::Replace).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub template: Option<String>,
    /// Each character of the subject, U+0000 to U+00FF, stands for one byte, and offsets count bytes.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bytes: bool,
}

impl Options {
    /// No further argument.
    pub const NONE: Options = Options { start: None, end: None, template: None, bytes: false };

    /// The same options, searching from `start` to `end`.
    pub fn with_bounds(self, start: Option<usize>, end: Option<usize>) -> Options {
        Options { start, end, ..self }
    }

    /// The same options, with this template.
    pub fn with_template(self, template: impl Into<String>) -> Options {
        Options { template: Some(template.into()), ..self }
    }

    /// The same options, on bytes or on text.
    pub fn with_bytes(self, bytes: bool) -> Options {
        Options { bytes, ..self }
    }

    /// Whether they are [`NONE`](Self::NONE).
    #[doc(hidden)]
    #[inline]
    pub fn is_none(&self) -> bool {
        matches!(self, Options { start: None, end: None, template: None, bytes: false })
    }

    /// Whether a start or an end is given.
    pub fn has_bounds(&self) -> bool {
        self.start.is_some() || self.end.is_some()
    }
}
