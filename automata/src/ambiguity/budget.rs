//! The limit on the work of one analysis.

use std::cell::Cell;

use rexamine_syntax::Refusal;

pub(super) struct Budget {
    task: &'static str,
    limit: u64,
    spent: Cell<u64>,
}

impl Budget {
    pub fn new(task: &'static str, limit: u64) -> Budget {
        Budget { task, limit, spent: Cell::new(0) }
    }

    /// The budget for deciding how ambiguous one pattern is.
    pub fn for_analysis() -> Budget {
        Budget::new("the ambiguity analysis", 30_000_000)
    }

    /// A step is about one comparison of labels. Storing something counts as [`STORE`].
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), Refusal> {
        self.spent.set(self.spent.get().saturating_add(steps as u64));
        if self.spent.get() <= self.limit {
            return Ok(());
        }
        Err(Refusal::gave_up(format!("{} passes its limit of {} steps", self.task, self.limit)))
    }
}

pub(super) const STORE: usize = 8;
