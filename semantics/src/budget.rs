//! The limits on the work of the definitions, whose sets can be exponentially large.

use std::cell::Cell;

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Refusal, limits};

/// The steps that one evaluation of a paper's definition has left.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: usize,
    left: Cell<usize>,
}

impl Budget {
    const STEPS: usize = 5_000_000;

    pub fn new() -> Self {
        let limit = limits::size(Self::STEPS);
        Budget { limit, left: Cell::new(limit) }
    }

    pub fn spend(&self, steps: usize) -> Result<(), Refusal> {
        let left = self.left.get().checked_sub(steps);
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or_else(|| {
            Refusal::over_limit(format!("the definition passes its limit of {} steps", self.limit))
        })
    }

    /// Runs one level of a recursion that may go as deep as the subject is long.
    pub fn descend<T>(&self, level: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
        // A level holds far more memory than a step does.
        self.spend(8)?;
        stacker::maybe_grow(128 << 10, 2 << 20, level)
    }
}

/// Refuses once a dialect's definition has taken more `steps` than its `budget`.
pub(crate) fn check_steps(steps: u64, budget: Limit) -> Result<(), Refusal> {
    let limit = budget.value();
    if steps <= limit {
        return Ok(());
    }
    Err(budget.refusal(format!("the definition's budget of {limit} steps ran out")))
}
