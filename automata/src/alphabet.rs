//! The few classes of characters that a pattern can tell apart.

use std::collections::BTreeSet;

use rexamine_syntax::{Assertion, CharSet, Expr, Kind};

use crate::partition::classes_by_membership;

/// A partition of all code points into symbols, numbered `0..symbol_count()`. An automaton then
/// needs one transition for each symbol instead of one for each character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alphabet {
    members: Vec<CharSet>,
    /// The runs of adjacent code points that have the same symbol, in ascending order. Each is
    /// given by its first code point and its symbol.
    runs: Vec<(u32, usize)>,
    ascii: Vec<usize>,
}

impl Alphabet {
    /// The coarsest partition in which each of `sets` is a union of symbols.
    pub fn new<'s>(sets: impl IntoIterator<Item = &'s CharSet>) -> Alphabet {
        let sets: BTreeSet<&CharSet> = sets.into_iter().collect();
        let ranges = sets.iter().flat_map(|set| set.ranges());
        let edges = ranges.flat_map(|&(first, last)| [first, last + 1]).chain([0]);
        let firsts = Vec::from_iter(BTreeSet::from_iter(edges.filter(|&it| it <= CharSet::MAX)));
        let runs_before = |unit: u32| firsts.partition_point(|&first| first < unit);
        let runs_of = |set: &CharSet| -> Vec<usize> {
            let ranges = set.ranges().iter();
            ranges.flat_map(|&(first, last)| runs_before(first)..runs_before(last + 1)).collect()
        };
        // A set and its complement split the alphabet alike, so a negated class is replaced by its
        // complement, which is usually much smaller.
        let cuts = sets.iter().map(|set| match set.contains(CharSet::MAX) {
            true => runs_of(&set.complement()),
            false => runs_of(set),
        });
        let symbols = classes_by_membership(firsts.len(), cuts);
        let mut ranges = vec![Vec::new(); symbols.iter().max().map_or(0, |last| last + 1)];
        let runs: Vec<(u32, usize)> = firsts.into_iter().zip(symbols).collect();
        for (index, &(first, symbol)) in runs.iter().enumerate() {
            let last = runs.get(index + 1).map_or(CharSet::MAX, |&(next, _)| next - 1);
            ranges[symbol].push((first, last));
        }
        let members = ranges.into_iter().map(CharSet::from_ranges).collect();
        let mut alphabet = Alphabet { members, runs, ascii: Vec::new() };
        alphabet.ascii = (0..128).map(|unit| alphabet.symbol(unit)).collect();
        alphabet
    }

    /// The coarsest partition that tells apart whatever a class or an assertion in these trees
    /// does.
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

    #[test]
    fn many_negated_classes_take_no_quadratic_memory() {
        let sets: Vec<_> = (0x10000..0x20000u32).map(|c| CharSet::single(c).complement()).collect();
        assert_eq!(Alphabet::new(&sets).symbol_count(), sets.len() + 1);
    }
}
