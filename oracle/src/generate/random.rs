//! The source of the generators' random decisions: a seed, or the bytes that a fuzzer supplies.

use std::ops::RangeInclusive;

use fastrand::Rng;

pub(super) enum Random<'b> {
    Seeded(Rng),
    /// Each decision takes a byte or two, so that a fuzzer's small change to the bytes is a small change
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
            // In 32 bits, so that a seed gives the same cases on every platform.
            Random::Seeded(rng) => rng.u32(..count as u32) as usize,
            Random::Bytes(bytes) => {
                let mut next = || bytes.split_off_first().map_or(0, |&byte| usize::from(byte));
                (if count > 256 { next() << 8 | next() } else { next() }) % count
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

    /// A size of up to `most`. Each order of magnitude is about as likely as any other, and half of
    /// the sizes lie at a power of two or of ten, where engines have their thresholds.
    pub fn size(&mut self, most: usize) -> usize {
        // Where a count overflows 8 or 16 bits, with a sign or without.
        let overflow = 1 << [7, 8, 15, 16][self.below(4)];
        if self.below(7) == 6 && overflow <= most + 1 {
            return (overflow + self.below(4) - 2).min(most);
        }
        let highest = most.max(2).ilog2() as usize;
        // Each further power doubles the cost, so those beyond 2^13 are drawn more seldom.
        let highest = if self.below(3) == 2 { highest } else { highest.min(13) };
        let power = 1 << self.within((highest / 2).min(3)..=highest);
        let size = match self.below(8) {
            0..=2 => power + self.below(4) - 1,
            3 => 10usize.pow(power.ilog10()) + self.below(3) - 1,
            _ => self.within(power..=most.clamp(power, 2 * power)),
        };
        size.clamp(1, most.max(1))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, last - self.below(last + 1)));
    }

    pub fn choice<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        items.get(self.below(items.len()))
    }
}
