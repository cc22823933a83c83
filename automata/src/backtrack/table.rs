//! The memo table in its three encodings: van Litsenborgh 2022, Section 3.4.2.

use std::collections::BTreeMap;

use rexamine_syntax::{Refusal, limits};
use rustc_hash::FxHashSet;

const MAX_BYTES: usize = 256 << 20;

/// How the pairs of a state and an offset that are known to fail are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// One bit for each pair, up to the furthest offset that failed.
    #[default]
    BitSet,
    /// One entry for each pair that failed.
    HashSet,
    /// For each state, one entry for each run of adjacent offsets that failed.
    RunLengths,
}

impl Encoding {
    /// Every encoding.
    pub const EVERY: &[Encoding] = &[Encoding::BitSet, Encoding::HashSet, Encoding::RunLengths];
}

/// A set of cells. A row stands for a memoized state, and a column for an offset.
#[derive(Clone, Debug)]
pub(super) enum Table {
    /// One bit for each cell, stored column by column so that the table can grow as the search
    /// moves right.
    Bits {
        rows: usize,
        words: Vec<u64>,
    },
    Cells(FxHashSet<(usize, usize)>),
    /// Maps a row and the first column of a run to the column just past the run. No two runs touch.
    Runs(BTreeMap<(usize, usize), usize>),
}

impl Table {
    pub fn new(encoding: Encoding, rows: usize) -> Table {
        match encoding {
            Encoding::BitSet => Table::Bits { rows, words: Vec::new() },
            Encoding::HashSet => Table::Cells(FxHashSet::default()),
            Encoding::RunLengths => Table::Runs(BTreeMap::new()),
        }
    }

    #[inline]
    pub fn contains(&self, row: usize, column: usize) -> bool {
        match self {
            Table::Bits { rows, words } => {
                let bit = column * rows + row;
                words.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
            }
            Table::Cells(cells) => cells.contains(&(row, column)),
            Table::Runs(runs) => {
                runs.range((row, 0)..=(row, column)).next_back().is_some_and(|run| column < *run.1)
            }
        }
    }

    #[inline]
    pub fn insert(&mut self, row: usize, column: usize) -> Result<(), Refusal> {
        match self {
            Table::Bits { rows, words } => {
                let bit = column * *rows + row;
                if bit / 64 >= words.len() {
                    check_size(bit / 8)?;
                    words.resize(bit / 64 + 1, 0);
                }
                words[bit / 64] |= 1 << (bit % 64);
            }
            Table::Cells(cells) => {
                cells.insert((row, column));
            }
            Table::Runs(runs) => {
                let end = runs.remove(&(row, column + 1)).unwrap_or(column + 1);
                match runs.range_mut((row, 0)..=(row, column)).next_back() {
                    Some((_, before)) if *before >= column => *before = end.max(*before),
                    _ => {
                        runs.insert((row, column), end);
                    }
                }
            }
        }
        check_size(self.bytes())
    }

    /// The size of the entries, not counting the unused capacity of their container.
    #[inline]
    pub fn bytes(&self) -> usize {
        match self {
            Table::Bits { words, .. } => size_of_val(&words[..]),
            Table::Cells(cells) => cells.len() * size_of::<(usize, usize)>(),
            Table::Runs(runs) => runs.len() * size_of::<(usize, usize, usize)>(),
        }
    }
}

#[inline]
fn check_size(bytes: usize) -> Result<(), Refusal> {
    let limit = limits::size(MAX_BYTES);
    if bytes <= limit {
        return Ok(());
    }
    Err(Refusal::over_limit(format!("the memo table passes its limit of {} MiB", limit >> 20)))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use itertools::iproduct;

    use super::*;

    #[test]
    fn every_encoding_is_a_set() {
        let mut random = fastrand::Rng::with_seed(1);
        for (&encoding, _) in iproduct!(Encoding::EVERY, 0..20) {
            let (mut table, mut model) = (Table::new(encoding, 3), BTreeSet::new());
            for _ in 0..100 {
                let (row, column) = (random.usize(..3), random.usize(..30));
                table.insert(row, column).unwrap();
                model.insert((row, column));
                for (row, column) in iproduct!(0..3, 0..32) {
                    assert_eq!(table.contains(row, column), model.contains(&(row, column)));
                }
            }
        }
    }
}
