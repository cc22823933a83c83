//! Running through a state's loop sixteen bytes at a time.

use std::cmp::Reverse;

use wide::{CmpGt, i8x16};

const LANES: usize = 16;
const RANGES: usize = 4;

/// Skips bytes on which a state loops without any operation. It knows at most four ranges of them,
/// so it may stop early. That is safe, because the table then takes one step and calls it again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Skipper {
    /// Each range is a bias and a bound. A byte is outside the range if adding the bias takes it
    /// above the bound.
    ranges: [(i8x16, i8x16); RANGES],
}

impl Skipper {
    /// A skipper for the bytes on which the state `stays`. There must be at least one. The bytes
    /// from 0x80 on must be all included or all excluded, so that skipping never stops inside a
    /// character.
    pub fn new(stays: impl Fn(u8) -> bool) -> Skipper {
        let starts = (0..=u8::MAX).filter(|&byte| stays(byte) && !stays(byte.wrapping_sub(1)));
        let members = |first: u8| (0..=u8::MAX).map(move |offset| first.wrapping_add(offset));
        let range = |first: u8| (first, members(first).take_while(|&byte| stays(byte)).count());
        let mut ranges: Vec<(u8, usize)> = starts.map(range).collect();
        if ranges.is_empty() {
            ranges.push((0, 256));
        }
        ranges.sort_by_key(|&(first, count)| {
            Reverse(members(first).take(count).map(commonness).sum::<usize>())
        });
        let ranges = std::array::from_fn(|index| {
            let (first, count) = ranges[index % ranges.len()];
            let bias = 0x80u8.wrapping_sub(first).cast_signed();
            (i8x16::splat(bias), i8x16::splat((count as i32 - 129) as i8))
        });
        Skipper { ranges }
    }

    /// An offset from `at` on, such that the state stays on all bytes in between.
    #[inline(always)]
    pub fn skip(&self, bytes: &[u8], mut at: usize) -> usize {
        while let Some(chunk) = bytes.get(at..at + LANES) {
            let stops = self.stops(chunk);
            if stops != 0 {
                return at + stops.trailing_zeros() as usize;
            }
            at += LANES;
        }
        // Fewer than sixteen bytes are left, so test the last sixteen and ignore those before `at`.
        let Some(last) = bytes.last_chunk::<LANES>() else { return at };
        let stops = (self.stops(last) | 1 << LANES) >> (at + LANES - bytes.len());
        at + stops.trailing_zeros() as usize
    }

    /// A bit for each byte that is in no range.
    #[inline(always)]
    fn stops(&self, chunk: &[u8]) -> u32 {
        let chunk = i8x16::new(std::array::from_fn(|lane| chunk[lane].cast_signed()));
        let [a, b, c, d] = self.ranges.map(|(bias, last)| (chunk + bias).cmp_gt(last));
        ((a & b) & (c & d)).move_mask().cast_unsigned()
    }
}

/// Guesses whether a loop on these bytes usually runs for some way once it is entered. A loop over
/// words or numbers does, and a loop over the gaps between them does not.
pub fn expects_runs(stays: &[bool; 256]) -> bool {
    b"e1".iter().any(|&byte| stays[usize::from(byte)])
}

/// A rough guess at how often a byte occurs in text, to choose among too many ranges.
fn commonness(byte: u8) -> usize {
    match byte {
        b' ' => 40,
        b'a'..=b'z' | b'0'..=b'9' | b'.' | b'/' | b'-' | b'_' => 8,
        b'!'..=b'~' => 1,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stops_at_the_first_other_byte_or_with_many_ranges_before() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..2000 {
            let stops: Vec<u8> = (0..round % 8).map(|_| rng.u8(..0x80)).collect();
            let skipper = Skipper::new(|byte| !stops.contains(&byte));
            let bytes: Vec<u8> = (0..rng.usize(LANES..70)).map(|_| rng.u8(..)).collect();
            let at = rng.usize(..=bytes.len());
            let end = at + bytes[at..].iter().take_while(|it| !stops.contains(it)).count();
            let least = if stops.len() <= RANGES { end } else { at };
            assert!((least..=end).contains(&skipper.skip(&bytes, at)), "round {round}");
        }
    }
}
