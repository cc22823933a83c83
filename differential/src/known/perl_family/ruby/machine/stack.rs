//! The one stack on which Onigmo keeps its choices, groups, counts and calls.

use super::{Machine, Slot, Stop, Thread};

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Choice(Thread),
    Guard(Thread),
    Barrier(Thread),
    Dropped,
    Opened { group: usize, at: usize, before: Slot },
    Closed { group: usize, before: Slot },
    Counted { address: usize, done: usize },
    Began { address: usize, at: usize },
    Passed { address: usize },
    Called { from: usize },
    Returned,
}

impl Machine<'_> {
    /// Undoes the stack down to the last guard, or the last choice if `to_choice`.
    pub(super) fn backtrack(&mut self, to_choice: bool) -> Option<Thread> {
        loop {
            match self.stack.pop()? {
                Entry::Guard(thread) => return Some(thread),
                Entry::Choice(thread) if to_choice => return Some(thread),
                Entry::Opened { group, before, .. } | Entry::Closed { group, before } => {
                    self.groups[group] = before;
                }
                _ => {}
            }
        }
    }

    /// Drops the last barrier, which it gives, and the choices above it.
    pub(super) fn commit(&mut self) -> Result<Thread, Stop> {
        for entry in self.stack.iter_mut().rev() {
            self.steps.spend(1)?;
            match *entry {
                Entry::Barrier(thread) => {
                    *entry = Entry::Dropped;
                    return Ok(thread);
                }
                Entry::Choice(_) | Entry::Began { .. } | Entry::Passed { .. } => {
                    *entry = Entry::Dropped;
                }
                _ => {}
            }
        }
        Err(Stop::Unknown)
    }

    pub(super) fn in_this_call<T>(
        &mut self,
        pick: impl FnMut(usize, Entry) -> Option<T>,
    ) -> Result<T, Stop> {
        self.last(pick, true)
    }

    /// What `pick` makes of the topmost entry that it takes, given its height. If `skips_calls`,
    /// it is not shown the calls that have returned.
    pub(super) fn last<T>(
        &mut self,
        mut pick: impl FnMut(usize, Entry) -> Option<T>,
        skips_calls: bool,
    ) -> Result<T, Stop> {
        let mut depth = 0;
        for (height, &entry) in self.stack.iter().enumerate().rev() {
            self.steps.spend(1)?;
            match entry {
                Entry::Returned if skips_calls => depth += 1,
                Entry::Called { .. } if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                _ => {
                    if let Some(picked) = pick(height, entry) {
                        return Ok(picked);
                    }
                }
            }
        }
        Err(Stop::Unknown)
    }
}
