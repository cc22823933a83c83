//! The ways of giving no answer.

use std::fmt;

use crate::Span;

const LEFT_OUT: &str = ", which this dialect leaves out";

/// Why there is no answer. The three kinds are never merged, and none stands for "no match".
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Refusal {
    /// Whose limit this is: the dialect's, ours, or the budget's.
    pub kind: RefusalKind,
    /// The cause, as a phrase for people.
    pub message: String,
    /// The bytes of the pattern at fault, where there is such a place.
    pub span: Option<Span>,
    over_limit: bool,
}

/// The kind of a [`Refusal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RefusalKind {
    /// The dialect rejects the pattern.
    Invalid,
    /// The dialect may have an answer, but this side cannot give it exactly.
    Unsupported,
    /// A budget ran out.
    GaveUp,
}

impl Refusal {
    fn new(kind: RefusalKind, message: String) -> Self {
        Self { kind, message, span: None, over_limit: false }
    }

    /// The dialect rejects the pattern.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(RefusalKind::Invalid, message.into())
    }

    /// A feature, flag or mode that this side does not implement.
    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(RefusalKind::Unsupported, message.into())
    }

    /// Something that the dialect's file leaves out, because its engine lacks it or reads it otherwise.
    pub(crate) fn left_out(what: &str) -> Self {
        Self::unsupported(format!("{what}{LEFT_OUT}"))
    }

    /// Whether it is the dialect's file that leaves the case out, and no lack of the oracle's.
    #[doc(hidden)]
    pub fn is_left_out(&self) -> bool {
        self.message.ends_with(LEFT_OUT)
    }

    /// The work was not finished; the message says why.
    pub fn gave_up(message: impl Into<String>) -> Self {
        Self::new(RefusalKind::GaveUp, message.into())
    }

    /// One of the [`limits`](crate::limits) was passed; the message names it and its value.
    pub fn over_limit(message: impl Into<String>) -> Self {
        Self { over_limit: true, ..Self::gave_up(message) }
    }

    /// Whether [raising the limits](crate::limits::raise) may yield an answer.
    pub fn is_over_limit(&self) -> bool {
        self.over_limit
    }

    /// The same refusal, pointing at a part of the pattern.
    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.message)
    }
}

impl std::error::Error for Refusal {}

impl fmt::Display for RefusalKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            RefusalKind::Invalid => "invalid",
            RefusalKind::Unsupported => "unsupported",
            RefusalKind::GaveUp => "gave up",
        })
    }
}
