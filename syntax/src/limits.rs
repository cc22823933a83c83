//! One factor on every default limit of size and work.
//!
//! The factor belongs to the whole process, as the memory and the stack that it spends do. It never
//! changes a limit that the caller has set, such as one given to a `with_budget` method. A refusal
//! that a greater factor may avoid says so through [`Refusal::is_over_limit`].

use std::num::NonZeroU16;
use std::sync::atomic::{AtomicU16, Ordering};

use crate::Refusal;

static FACTOR: AtomicU16 = AtomicU16::new(1);

/// Multiplies every default limit of all Rexamine crates by `factor`. Call it before building
/// anything. Patterns may then nest deeper, so a thread that handles them needs a stack of
/// [`stack_bytes`].
pub fn raise(factor: NonZeroU16) {
    FACTOR.store(factor.get(), Ordering::Relaxed);
}

/// The factor in force: 1 unless [`raise`] was called.
#[inline]
pub fn factor() -> u16 {
    FACTOR.load(Ordering::Relaxed)
}

/// A limit on size, times the factor.
#[doc(hidden)]
#[inline]
pub fn size(limit: usize) -> usize {
    limit.saturating_mul(factor().into())
}

/// A limit on steps, times the factor.
#[doc(hidden)]
#[inline]
pub fn steps(limit: u64) -> u64 {
    limit.saturating_mul(factor().into())
}

/// A stack on which the deepest pattern that the limits admit can be handled.
pub fn stack_bytes() -> usize {
    size(2 << 20)
}

/// A limit that the caller may have set.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// Rexamine chose this number, and the factor multiplies it.
    Default(u64),
    /// The caller chose this number, and it means what it says.
    Explicit(u64),
}

impl Limit {
    /// The number in force.
    #[inline]
    pub fn value(self) -> u64 {
        match self {
            Limit::Default(limit) => steps(limit),
            Limit::Explicit(limit) => limit,
        }
    }

    /// The number in force, for a limit on the size of something in memory.
    pub fn size(self) -> usize {
        usize::try_from(self.value()).unwrap_or(usize::MAX)
    }

    /// A limit of the same kind, with a number derived from this one's.
    pub fn map(self, derive: impl FnOnce(u64) -> u64) -> Limit {
        match self {
            Limit::Default(limit) => Limit::Default(derive(limit)),
            Limit::Explicit(limit) => Limit::Explicit(derive(limit)),
        }
    }

    /// The refusal for passing the limit. It suggests a greater factor only if that would help.
    pub fn refusal(self, message: String) -> Refusal {
        match self {
            Limit::Default(_) => Refusal::over_limit(message),
            Limit::Explicit(_) => Refusal::gave_up(message),
        }
    }
}
