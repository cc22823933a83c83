//! The ways of giving no answer.

use std::fmt;

use crate::Span;

/// Why there is no answer. The three kinds are never merged, and none stands for "no match".
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{kind}: {message}")]
#[non_exhaustive]
pub struct Refusal {
    /// Whose limit this is: the dialect's, ours, or the budget's.
    pub kind: RefusalKind,
    /// The cause, as a phrase for people.
    pub message: String,
    /// The bytes of the pattern at fault, where there is such a place.
    pub span: Option<Span>,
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
    /// The dialect rejects the pattern.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self { kind: RefusalKind::Invalid, message: message.into(), span: None }
    }

    /// A feature, flag or mode that this side does not implement.
    pub fn unsupported(message: impl Into<String>) -> Self {
        Self { kind: RefusalKind::Unsupported, message: message.into(), span: None }
    }

    /// A budget ran out; the message names it.
    pub fn gave_up(message: impl Into<String>) -> Self {
        Self { kind: RefusalKind::GaveUp, message: message.into(), span: None }
    }

    /// The same refusal, pointing at a part of the pattern.
    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }
}

impl fmt::Display for RefusalKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            RefusalKind::Invalid => "invalid",
            RefusalKind::Unsupported => "unsupported",
            RefusalKind::GaveUp => "gave up",
        })
    }
}
