//! The memo: the pairs of a choice and an offset that need not be tried again.
//!
//! A choice is named by its slot. The pairs are kept in a bit table, and in a hash set where they
//! do not fit into that.

use rustc_hash::{FxHashMap, FxHashSet};

/// Above this many words a bit table would mostly hold zeros, and a hash set takes over.
const MAX_WORDS: usize = 1 << 24;

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// How many slots the program has. Slots from this number on are those given to `keys`.
    slots: usize,
    words: Vec<u64>,
    /// The words outside `first..end` are zero, so clearing costs no more than the search did.
    first: usize,
    end: usize,
    overflow: FxHashSet<(u32, u32)>,
    keys: FxHashMap<Box<[u32]>, u32>,
    /// An estimate of the memory of `overflow` and `keys`, including the room that they need to
    /// grow.
    hashed_bytes: usize,
}

impl Memo {
    pub fn clear(&mut self, slots: usize) {
        if self.first < self.end {
            self.words[self.first..self.end].fill(0);
        }
        (self.slots, self.first, self.end) = (slots, usize::MAX, 0);
        if self.hashed_bytes > 0 {
            (self.overflow, self.keys, self.hashed_bytes) = Default::default();
        }
    }

    /// A slot of its own for each distinct key.
    pub fn slot_of(&mut self, key: &[u32]) -> u32 {
        if let Some(&slot) = self.keys.get(key) {
            return slot;
        }
        let slot = (self.slots + self.keys.len()) as u32;
        self.hashed_bytes += 112 + size_of_val(key);
        self.keys.insert(key.into(), slot);
        slot
    }

    /// The index of the word for this pair and its bit in that word, if it fits into the bit table.
    fn place(&self, slot: u32, at: u32) -> Option<(usize, u64)> {
        let bit = u64::from(at) * self.slots as u64 + u64::from(slot);
        let fits = (slot as usize) < self.slots && bit / 64 < MAX_WORDS as u64;
        fits.then_some(((bit / 64) as usize, 1 << (bit % 64)))
    }

    pub fn contains(&self, slot: u32, at: u32) -> bool {
        match self.place(slot, at) {
            Some((index, bit)) => self.words.get(index).is_some_and(|word| word & bit != 0),
            None => self.overflow.contains(&(slot, at)),
        }
    }

    pub fn insert(&mut self, slot: u32, at: u32) {
        let Some((index, bit)) = self.place(slot, at) else {
            self.hashed_bytes += 32 * usize::from(self.overflow.insert((slot, at)));
            return;
        };
        if index >= self.words.len() {
            self.words.resize(index + 1, 0);
        }
        self.words[index] |= bit;
        (self.first, self.end) = (self.first.min(index), self.end.max(index + 1));
    }

    /// The memory that it takes beyond the bit table, whose size is bounded.
    pub fn hashed_bytes(&self) -> usize {
        self.hashed_bytes
    }
}
