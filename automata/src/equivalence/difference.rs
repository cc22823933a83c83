//! Detects that two runs, taken side by side, give different groups.
//!
//! The search needs finitely many states, so it cannot store offsets. It does not need to: the two
//! runs hold the same offset in a register exactly if they last wrote it in the same step. And one
//! register that differs is enough to tell two matches apart, so each state of the search tracks at
//! most one, and the search branches over which.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::lookahead::program::Tag;

/// What a state of the search knows about the output of its two runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tracked {
    /// No register is tracked yet.
    Nothing,
    /// One register is tracked: whether each run has set it since tracking began, and whether the
    /// two values are equal.
    Register { index: usize, set: [bool; 2], equal: bool },
    /// The runs have passed different brackets, so their histories differ whatever follows.
    Diverged,
}

impl Tracked {
    pub fn sees_difference(self) -> bool {
        matches!(self, Tracked::Register { equal: false, .. } | Tracked::Diverged)
    }
}

pub(super) struct Tracker {
    history: bool,
    /// The registers that some tag clears. They must be tracked even while they are equal, because
    /// one run may later clear what both have set.
    clearable: FxHashSet<usize>,
}

impl Tracker {
    pub fn new(tags: impl Iterator<Item = Tag>, history: bool) -> Tracker {
        let clears = tags.filter(|tag| matches!(tag, Tag::Clear(_)));
        Tracker { history, clearable: clears.flat_map(Tag::registers).collect() }
    }

    /// What to track after a step in which the two runs passed these tags. Each item becomes a
    /// state of the search.
    pub fn after(&self, tracked: Tracked, tags: [&[Tag]; 2]) -> Vec<Tracked> {
        let brackets = |run: usize| tags[run].iter().filter(|tag| !matches!(tag, Tag::Clear(_)));
        match tracked {
            Tracked::Nothing if self.history && brackets(0).ne(brackets(1)) => {
                vec![Tracked::Diverged]
            }
            // Tracking may begin at any write, and then treats the register's earlier value as
            // unset. Either way that value differs from a new offset, so no false difference
            // arises. A difference that this misses is seen by the state that began to track the
            // register earlier.
            Tracked::Nothing => {
                let written = tags.into_iter().flatten().flat_map(|tag| tag.registers()).unique();
                let begun = written.filter_map(|index| self.write(index, [false; 2], true, tags));
                begun.chain([Tracked::Nothing]).collect()
            }
            Tracked::Register { index, set, equal } => {
                self.write(index, set, equal, tags).into_iter().collect()
            }
            Tracked::Diverged => vec![Tracked::Diverged],
        }
    }

    /// The state of the register `index` after a step. It is `None` if the two values are equal and
    /// cannot differ until the register is set again, since tracking can begin anew at that write.
    fn write(
        &self,
        index: usize,
        set: [bool; 2],
        equal: bool,
        tags: [&[Tag]; 2],
    ) -> Option<Tracked> {
        let sets = tags.map(|tags| {
            let last = tags.iter().rfind(|tag| tag.registers().contains(&index));
            last.map(|tag| !matches!(tag, Tag::Clear(_)))
        });
        let set = [0, 1].map(|run| sets[run].unwrap_or(set[run]));
        let equal = match sets {
            [None, None] => equal,
            [Some(true), Some(true)] => true,
            _ => set == [false, false],
        };
        let matters = !equal || (set[0] && self.clearable.contains(&index));
        matters.then_some(Tracked::Register { index, set, equal })
    }
}
