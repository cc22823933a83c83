//! The source of the generators' random decisions: a seed, or the bytes that a fuzzer supplies.

use std::ops::RangeInclusive;

use fastrand::Rng;

pub(super) enum Random<'b> {
    Seeded(Rng),
    /// Each decision takes one byte, so that a fuzzer's small change to the bytes is a small change
    /// to the case. When the bytes run out, every decision is the first option.
    Bytes(&'b [u8]),
}

impl Random<'_> {
    pub fn seeded(seed: u64, index: u64) -> Random<'static> {
        Random::Seeded(Rng::with_seed(
            Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!index).u64(..),
        ))
    }

    /// A number below `count`, or 0 if `count` is 0.
    pub fn below(&mut self, count: usize) -> usize {
        match self {
            _ if count <= 1 => 0,
            // RandomPattern in 32 bits, so that a seed gives the same cases on every platform.
            Random::Seeded(rng) => rng.u32(..count as u32) as usize,
            Random::Bytes(bytes) => {
                bytes.split_off_first().map_or(0, |&byte| usize::from(byte) % count)
            }
        }
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        *range.start() + self.below(range.count())
    }

    /// Returns `true` with the probability `times / out_of`.
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        self.below(out_of) < times
    }

    pub fn choice<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        items.get(self.below(items.len()))
    }
}
