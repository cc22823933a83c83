//! The limit on the work of one construction or analysis.

use std::cell::Cell;

use rexamine_syntax::Refusal;
use rexamine_syntax::limits::Limit;

/// Counts the steps of a task, and refuses once they pass a limit.
#[derive(Debug)]
pub(crate) struct Budget {
    task: &'static str,
    limit: Limit,
    max_steps: u64,
    spent: Cell<u64>,
}

impl Budget {
    /// A budget of `steps` steps, times the factor on all limits. A refusal names the `task`.
    pub fn new(task: &'static str, steps: u64) -> Budget {
        Budget::with_limit(task, Limit::Default(steps))
    }

    pub fn with_limit(task: &'static str, limit: Limit) -> Budget {
        Budget { task, limit, max_steps: limit.value(), spent: Cell::new(0) }
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), Refusal> {
        self.spent.set(self.spent.get().saturating_add(steps as u64));
        if self.spent.get() <= self.max_steps { Ok(()) } else { Err(self.refusal()) }
    }

    #[cold]
    fn refusal(&self) -> Refusal {
        self.limit.refusal(format!("{} passes its limit of {} steps", self.task, self.max_steps))
    }
}

/// Refuses a `count` of `things` too large to be numbered in 31 bits. Such a count is possible only
/// under raised limits, and raising them further does not help.
#[inline]
pub(crate) fn check_numbered(count: usize, things: &str) -> Result<(), Refusal> {
    if i32::try_from(count).is_ok() {
        return Ok(());
    }
    Err(Refusal::gave_up(format!("at most {} {things} can be numbered", i32::MAX)))
}
