//! The set of choices that need not be tried again.

use std::collections::HashSet;

/// Above this many words a bit table would mostly hold zeros, and a hash set takes over.
const MAX_WORDS: usize = 1 << 24;

#[derive(Debug, Default)]
pub(super) struct Memo {
    slots: usize,
    words: Vec<u64>,
    /// The words outside `first..end` are zero, so clearing costs no more than the search did.
    first: usize,
    end: usize,
    overflow: HashSet<u64>,
}

impl Memo {
    pub fn clear(&mut self, slots: usize) {
        if self.first < self.end {
            self.words[self.first..self.end].fill(0);
        }
        (self.slots, self.first, self.end) = (slots, usize::MAX, 0);
        if !self.overflow.is_empty() {
            self.overflow = HashSet::new();
        }
    }

    fn bit(&self, slot: u32, at: u32) -> u64 {
        u64::from(at) * self.slots as u64 + u64::from(slot)
    }

    pub fn contains(&self, slot: u32, at: u32) -> bool {
        let bit = self.bit(slot, at);
        match self.words.get((bit / 64) as usize) {
            Some(word) => word >> (bit % 64) & 1 == 1,
            None => !self.overflow.is_empty() && self.overflow.contains(&bit),
        }
    }

    pub fn insert(&mut self, slot: u32, at: u32) {
        let bit = self.bit(slot, at);
        if bit / 64 >= MAX_WORDS as u64 {
            self.overflow.insert(bit);
            return;
        }
        let index = (bit / 64) as usize;
        if index >= self.words.len() {
            self.words.resize(index + 1, 0);
        }
        self.words[index] |= 1 << (bit % 64);
        (self.first, self.end) = (self.first.min(index), self.end.max(index + 1));
    }

    /// How many entries lie outside the bit table, where each takes far more room.
    pub fn overflow_len(&self) -> usize {
        self.overflow.len()
    }
}
