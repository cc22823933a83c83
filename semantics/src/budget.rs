//! The limit on the work of the papers' definitions, whose sets can be exponentially large.

use std::cell::Cell;

use rexamine_syntax::Refusal;

/// The steps that one evaluation has left.
#[derive(Debug)]
pub(crate) struct Budget {
    left: Cell<usize>,
}

impl Budget {
    const STEPS: usize = 5_000_000;

    pub fn new() -> Self {
        Budget { left: Cell::new(Self::STEPS) }
    }

    pub fn spend(&self, steps: usize) -> Result<(), Refusal> {
        let left = self.left.get().checked_sub(steps);
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or_else(|| {
            Refusal::gave_up(format!("the definition passes its limit of {} steps", Self::STEPS))
        })
    }

    /// Runs one level of a recursion that may go as deep as the subject is long.
    pub fn descend<T>(&self, level: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
        // A level holds far more memory than a step does.
        self.spend(8)?;
        stacker::maybe_grow(128 << 10, 2 << 20, level)
    }
}
