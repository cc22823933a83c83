//! The few classes of characters that a pattern can tell apart.

use std::collections::{BTreeMap, BTreeSet};

use rexamine_syntax::{Assertion, CharSet, Expr, Kind};

/// A partition of all code points into symbols `0..symbol_count()`, so that an automaton needs one
/// transition for a symbol and not one for each character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    members: Vec<CharSet>,
    /// The first code point of each run of one symbol, ascending, with that symbol.
    runs: Vec<(u32, usize)>,
    ascii: Vec<usize>,
}

impl Alphabet {
    /// The coarsest partition in which each of `sets` is a union of symbols.
    pub fn new<'s>(sets: impl IntoIterator<Item = &'s CharSet>) -> Alphabet {
        let sets: BTreeSet<&CharSet> = sets.into_iter().collect();
        let mut toggles: BTreeMap<u32, Vec<usize>> = BTreeMap::from([(0, Vec::new())]);
        for (index, set) in sets.iter().enumerate() {
            for edge in set.ranges().iter().flat_map(|&(first, last)| [first, last + 1]) {
                toggles.entry(edge).or_default().push(index);
            }
        }
        let mut inside = BTreeSet::new();
        let mut symbols = BTreeMap::new();
        let mut runs = Vec::new();
        for (&first, toggled) in toggles.range(..=CharSet::MAX) {
            for &index in toggled {
                if !inside.remove(&index) {
                    inside.insert(index);
                }
            }
            let next = symbols.len();
            runs.push((first, *symbols.entry(inside.clone()).or_insert(next)));
        }
        let mut ranges = vec![Vec::new(); symbols.len()];
        for (index, &(first, symbol)) in runs.iter().enumerate() {
            let last = runs.get(index + 1).map_or(CharSet::MAX, |&(next, _)| next - 1);
            ranges[symbol].push((first, last));
        }
        let members = ranges.into_iter().map(CharSet::from_ranges).collect();
        let mut alphabet = Alphabet { members, runs, ascii: Vec::new() };
        alphabet.ascii = (0..128).map(|unit| alphabet.symbol(unit)).collect();
        alphabet
    }

    /// The partition that serves every class and assertion in these trees.
    pub fn of<'e>(trees: impl IntoIterator<Item = &'e Expr>) -> Alphabet {
        let halves_of_crlf = [CharSet::single('\r'), CharSet::single('\n')];
        let mut sets = Vec::new();
        for node in trees.into_iter().flat_map(Expr::nodes) {
            match &node.kind {
                Kind::Chars(set) | Kind::Assert(Assertion::Word(_, set)) => sets.push(set),
                Kind::Assert(
                    Assertion::LastLineEnd(newline)
                    | Assertion::LineStart(newline, _)
                    | Assertion::LineEnd(newline),
                ) => {
                    sets.push(&newline.terminators);
                    sets.extend(halves_of_crlf.iter().filter(|_| newline.crlf));
                }
                _ => {}
            }
        }
        Alphabet::new(sets)
    }

    /// How many symbols there are.
    pub fn symbol_count(&self) -> usize {
        self.members.len()
    }

    /// The symbol of a code point.
    #[inline]
    pub fn symbol(&self, unit: u32) -> usize {
        match self.ascii.get(unit as usize) {
            Some(&symbol) => symbol,
            None => self.runs[self.runs.partition_point(|&(first, _)| first <= unit) - 1].1,
        }
    }

    /// The code points of a symbol.
    pub fn members(&self, symbol: usize) -> &CharSet {
        &self.members[symbol]
    }

    /// The symbols that make up `set`, which must be one of those the alphabet was built for.
    pub fn symbols_in<'a>(&'a self, set: &'a CharSet) -> impl Iterator<Item = usize> + 'a {
        (0..self.symbol_count()).filter(|&symbol| set.contains(self.members[symbol].ranges()[0].0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_sets_give_the_four_regions_of_their_diagram() {
        let (left, right) = (CharSet::range('a', 'm'), CharSet::range('k', 'é'));
        let alphabet = Alphabet::new([&left, &right]);
        let region = |c: char| alphabet.members(alphabet.symbol(c.into())).clone();
        assert_eq!(alphabet.symbol_count(), 4);
        assert_eq!(region('a'), CharSet::range('a', 'j'));
        assert_eq!(region('l'), CharSet::range('k', 'm'));
        assert_eq!(region('é'), CharSet::range('n', 'é'));
        assert_eq!(region('😀'), CharSet::range('a', 'é').complement());
        assert_eq!(alphabet.symbols_in(&left).count(), 2);
    }
}
