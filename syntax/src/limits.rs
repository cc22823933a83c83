//! One factor on every limit of size and work.
//!
//! It belongs to the process, as the memory and the stack that it spends do. A refusal that a greater
//! factor may avoid says so through [`Refusal::is_over_limit`](crate::Refusal::is_over_limit).

use std::num::NonZeroU16;
use std::sync::atomic::{AtomicU16, Ordering};

static FACTOR: AtomicU16 = AtomicU16::new(1);

/// Multiplies every limit of all Rexamine crates by `factor`, those given in options too. Patterns
/// may then nest deeper, so a thread that handles them needs a stack of [`stack_bytes`].
pub fn raise(factor: NonZeroU16) {
    FACTOR.store(factor.get(), Ordering::Relaxed);
}

/// The factor in force: 1 unless [`raise`] was called.
pub fn factor() -> u16 {
    FACTOR.load(Ordering::Relaxed)
}

/// A limit on size, times the factor.
#[doc(hidden)]
pub fn size(limit: usize) -> usize {
    limit.saturating_mul(factor().into())
}

/// A limit on steps, times the factor.
#[doc(hidden)]
pub fn steps(limit: u64) -> u64 {
    limit.saturating_mul(factor().into())
}

/// A stack on which the deepest pattern that the limits admit can be handled.
pub fn stack_bytes() -> usize {
    size(2 << 20)
}
