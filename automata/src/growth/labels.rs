//! Sets of characters as bit sets over a pattern's alphabet, since products intersect them often.

use rexamine_syntax::{CharSet, Pattern, Units};
use rustc_hash::FxHashMap;

use crate::alphabet::Alphabet;

pub(super) type Label = usize;

pub(crate) struct Labels {
    /// A member of each symbol that a subject can hold, the most readable first.
    pub letters: Vec<u32>,
    /// For each label, a bit for each of `letters`.
    bits: Vec<Vec<u64>>,
    known: FxHashMap<CharSet, Option<Label>>,
}

impl Labels {
    pub fn new(pattern: &Pattern) -> Labels {
        let possible = match pattern.rules().units {
            Units::Utf16 => CharSet::range(0u32, 0xffffu32),
            _ => CharSet::range(0xd800u32, 0xdfffu32).complement(),
        };
        let line_feed = CharSet::single('\n');
        let tiers = [('a', 'z'), ('0', '9'), ('A', 'Z'), ('!', '~'), (' ', ' '), ('\t', '\r')]
            .into_iter()
            .chain([('\u{a1}', '\u{d7ff}'), ('\0', char::MAX)])
            .map(|(first, last)| CharSet::range(first, last));
        let tiers: Vec<CharSet> = tiers.map(|tier| tier.intersection(&possible)).collect();
        let most_readable = |set: &CharSet| {
            tiers.iter().enumerate().find_map(|(rank, tier)| {
                let common = tier.ranges().iter().find_map(|&(first, last)| {
                    let &(start, _) = set.ranges().iter().find(|range| range.1 >= first)?;
                    (start <= last).then_some(start.max(first))
                });
                Some((rank, common?))
            })
        };
        // A line feed is always a symbol of its own, because `\Z` can see a final one.
        let alphabet = Alphabet::of([pattern.expr()]);
        let symbols = (0..alphabet.symbol_count()).map(|symbol| alphabet.members(symbol));
        let symbols = symbols.map(|set| set.difference(&line_feed)).chain([line_feed.clone()]);
        let mut ranked: Vec<_> = symbols.filter_map(|set| most_readable(&set)).collect();
        ranked.sort();
        let letters = ranked.into_iter().map(|(_, letter)| letter).collect();
        Labels { letters, bits: Vec::new(), known: FxHashMap::default() }
    }

    /// The label for `set`, which must be a union of symbols. `None` if no subject can hold any of
    /// its members.
    pub fn of(&mut self, set: CharSet) -> Option<Label> {
        *self.known.entry(set).or_insert_with_key(|set| {
            let word = |letters: &[u32]| {
                letters.iter().rfold(0, |word, &letter| word << 1 | u64::from(set.contains(letter)))
            };
            let bits: Vec<u64> = self.letters.chunks(64).map(word).collect();
            bits.iter().any(|&word| word != 0).then(|| {
                self.bits.push(bits);
                self.bits.len() - 1
            })
        })
    }

    /// The most readable character that all these labels have.
    #[inline]
    pub fn common<const N: usize>(&self, labels: [Label; N]) -> Option<u32> {
        (0..self.width()).find_map(|index| {
            let word = labels.iter().fold(u64::MAX, |word, &label| word & self.bits[label][index]);
            (word != 0).then(|| self.letters[64 * index + word.trailing_zeros() as usize])
        })
    }

    /// The steps that [`common`](Self::common) may take.
    #[inline]
    pub fn width(&self) -> usize {
        self.letters.len().div_ceil(64)
    }
}
