//! How two runs side by side are caught giving different output.
//!
//! Offsets grow without bound, but whether two registers hold the same one depends only on whether
//! they were last written in the same step. And one register is enough to tell two matches apart,
//! so the search watches one at a time.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::lookahead::program::Tag;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Watch {
    Nothing,
    /// One register: whether each run has set it since the watch began, and whether they agree.
    Register {
        index: usize,
        set: [bool; 2],
        equal: bool,
    },
    /// The histories have differed, which nothing can mend.
    Diverged,
}

impl Watch {
    pub fn sees_difference(self) -> bool {
        matches!(self, Watch::Register { equal: false, .. } | Watch::Diverged)
    }
}

pub(super) struct Watcher {
    history: bool,
    /// These must be watched while they agree too: one run may clear what both have set.
    clearable: FxHashSet<usize>,
}

impl Watcher {
    pub fn new(tags: impl Iterator<Item = Tag>, history: bool) -> Watcher {
        let clears = tags.filter(|tag| matches!(tag, Tag::Clear(_)));
        Watcher { history, clearable: clears.flat_map(Tag::registers).collect() }
    }

    /// The watches to go on with after a step in which the runs passed these tags.
    pub fn after(&self, watch: Watch, tags: [&[Tag]; 2]) -> Vec<Watch> {
        let brackets = |run: usize| tags[run].iter().filter(|tag| !matches!(tag, Tag::Clear(_)));
        match watch {
            Watch::Nothing if self.history && brackets(0).ne(brackets(1)) => vec![Watch::Diverged],
            // A watch that begins late takes an older offset for "unset". Both differ from a new
            // offset, so it can miss a difference, which an earlier watch sees, but invents none.
            Watch::Nothing => {
                let written = tags.into_iter().flatten().flat_map(|tag| tag.registers()).unique();
                let begun = written.filter_map(|index| self.write(index, [false; 2], true, tags));
                begun.chain([Watch::Nothing]).collect()
            }
            Watch::Register { index, set, equal } => {
                self.write(index, set, equal, tags).into_iter().collect()
            }
            Watch::Diverged => vec![Watch::Diverged],
        }
    }

    /// The watch on a register after a step, unless a later watch can see all that it would.
    fn write(&self, index: usize, set: [bool; 2], equal: bool, tags: [&[Tag]; 2]) -> Option<Watch> {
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
        matters.then_some(Watch::Register { index, set, equal })
    }
}
