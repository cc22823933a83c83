//! Perl's memory of where loops have failed, which it starts to keep once a search seems slow.
//!
//! It skips paths, and so decides which of them leave their marks on the groups.

use std::collections::HashSet;

#[derive(Clone)]
pub(super) struct Cache {
    /// How many visits to loops pass before it is used.
    patience: usize,
    visits: usize,
    failures: HashSet<(usize, usize)>,
}

impl Cache {
    pub fn new(patience: usize) -> Cache {
        Cache { patience, visits: 0, failures: HashSet::new() }
    }

    /// References, conditions and calls make earlier failures meaningless.
    pub fn suspend(&mut self) {
        self.visits = 0;
    }

    /// Counts a visit, and says whether the cache is in use.
    pub fn visit(&mut self) -> bool {
        if self.visits == self.patience {
            self.failures.clear();
        }
        self.visits += 1;
        self.visits > self.patience
    }

    pub fn has_failed(&self, row: usize, at: usize) -> bool {
        self.failures.contains(&(row, at))
    }

    pub fn note_failure(&mut self, row: usize, at: usize) {
        self.failures.insert((row, at));
    }
}
