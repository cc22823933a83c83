//! What a TDFA reads: the columns of its transition table, and the assertions that hold between them.
//!
//! The paper has no assertions. We close once for each kind of column that may come next, and the
//! column that does come picks the configurations of its kind.

use itertools::Itertools;
use rexamine_syntax::{Assertion, CharSet, Newline, Refusal};

use super::nfa::Nfa;
use crate::alphabet::Alphabet;
use crate::assertion::{Beyond, Surroundings};
use crate::budget::Budget;
use crate::numbering::classify;

pub(super) type Column = usize;

/// First the symbols of the alphabet, then once more those that can begin the line break at the very
/// end of a subject, and last the end of the subject.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub alphabet: Alphabet,
    /// What a line break is, if the pattern asks for the last one.
    pub newline: Option<Newline>,
    /// The symbols that have a second column.
    pub last_breaks: Vec<usize>,
}

impl Columns {
    pub fn new(nfa: &Nfa) -> Result<Columns, Refusal> {
        let newlines = nfa.assertions.iter().filter_map(|assertion| match assertion {
            Assertion::LastLineEnd(newline) => Some(newline.clone()),
            _ => None,
        });
        let Ok(newline) = newlines.at_most_one() else {
            return Err(Refusal::unsupported("two meanings of the last line break in one TDFA"));
        };
        let alphabet = Alphabet::new(nfa.sets.iter().chain(&asserted_sets(nfa)));
        let last_breaks = newline.as_ref().map_or_else(Vec::new, |newline| {
            let firsts = newline.terminators.union(&CharSet::of(&"\r"[..newline.crlf.into()]));
            alphabet.symbols_in(&firsts).collect()
        });
        Ok(Columns { alphabet, newline, last_breaks })
    }

    /// The column of the end of the subject. Looking back, it stands for the start.
    #[inline]
    pub fn end(&self) -> Column {
        self.alphabet.symbol_count() + self.last_breaks.len()
    }

    /// Stands in a table over bytes for a character outside ASCII, which has yet to be decoded.
    pub fn undecoded(&self) -> Column {
        self.end() + 1
    }

    pub fn of_byte(&self, byte: u8) -> Column {
        if byte.is_ascii() { self.alphabet.symbol(byte.into()) } else { self.undecoded() }
    }

    /// The columns that decoding can lead to.
    pub fn wide(&self) -> impl Iterator<Item = Column> {
        let ranges = |symbol| self.alphabet.members(symbol).ranges();
        (0..self.alphabet.symbol_count())
            .filter(move |&symbol| ranges(symbol).last().is_some_and(|last| last.1 >= 0x80))
    }

    pub fn is_last_break(&self, column: Column) -> bool {
        (self.alphabet.symbol_count()..self.end()).contains(&column)
    }

    /// The characters of a column, or `None` for the end.
    pub fn members(&self, column: Column) -> Option<&CharSet> {
        let symbol = match column.checked_sub(self.alphabet.symbol_count()) {
            Some(index) => *self.last_breaks.get(index)?,
            None => column,
        };
        Some(self.alphabet.members(symbol))
    }

    fn sample(&self, column: Column) -> Option<u32> {
        self.members(column).map(|members| members.ranges()[0].0)
    }

    /// The offset and column of the line break that ends `subject`, if the pattern cares.
    #[inline]
    pub fn last_break(&self, subject: &str) -> Option<(usize, Column)> {
        let newline = self.newline.as_ref()?;
        let (at, first) = match subject.char_indices().next_back()? {
            _ if newline.crlf && subject.ends_with("\r\n") => (subject.len() - 2, '\r'),
            (at, last) if newline.terminators.contains(last) => (at, last),
            _ => return None,
        };
        let index = self.last_breaks.binary_search(&self.alphabet.symbol(first.into())).ok()?;
        Some((at, self.alphabet.symbol_count() + index))
    }
}

fn asserted_sets(nfa: &Nfa) -> Vec<CharSet> {
    let nodes = nfa.assertions.iter().map(|it| rexamine_syntax::Kind::Assert(it.clone()).into());
    let alphabet = Alphabet::of(&nodes.collect_vec());
    (0..alphabet.symbol_count()).map(|symbol| alphabet.members(symbol).clone()).collect()
}

/// The columns sorted into the kinds that assertions can tell apart.
#[derive(Debug)]
pub(super) struct Kinds {
    /// By column: its kind when it comes before a position.
    pub behind: Vec<usize>,
    /// By column: its kind when it comes after.
    pub ahead: Vec<usize>,
    /// By kind behind, kind ahead and assertion. `\G` counts as false.
    pub holds: Vec<Vec<Vec<bool>>>,
    /// By column and set.
    pub is_in: Vec<Vec<bool>>,
    /// By kind ahead and set: some column of that kind is in the set.
    pub may_read: Vec<Vec<bool>>,
}

impl Kinds {
    pub fn new(nfa: &Nfa, columns: &Columns, budget: &Budget) -> Result<Kinds, Refusal> {
        budget.spend(columns.end() * nfa.sets.len())?;
        let all = || 0..=columns.end();
        // Assertions see so little that a few columns can stand for all.
        let sets = asserted_sets(nfa);
        let (coarse, samples) = classify(all().map(|column| {
            let set = columns.sample(column).map(|c| sets.iter().position(|set| set.contains(c)));
            (set, columns.is_last_break(column))
        }));
        let holds = |before: Column, after: Column| -> Vec<bool> {
            let at_last_break = columns.is_last_break(after) || after == columns.end();
            let (before, after) = (columns.sample(before), columns.sample(after));
            let place =
                Surroundings { before, after, beyond: Beyond::More, at_search_start: false };
            let holds = nfa.assertions.iter().map(|assertion| match assertion {
                Assertion::LastLineEnd(_) => at_last_break,
                _ => place.satisfy(assertion),
            });
            holds.collect()
        };
        let (behind, behind_samples) =
            classify(samples.iter().map(|&a| samples.iter().map(|&b| holds(a, b)).collect_vec()));
        let (ahead, ahead_samples) =
            classify(samples.iter().map(|&b| samples.iter().map(|&a| holds(a, b)).collect_vec()));
        let row =
            |&a: &usize| ahead_samples.iter().map(|&b| holds(samples[a], samples[b])).collect();
        let holds = behind_samples.iter().map(row).collect();
        let [behind, ahead] = [behind, ahead].map(|it| coarse.iter().map(|&c| it[c]).collect_vec());

        let is_in = all().map(|column| {
            let sample = columns.sample(column);
            nfa.sets.iter().map(|set| sample.is_some_and(|c| set.contains(c))).collect_vec()
        });
        let is_in = is_in.collect_vec();
        let mut may_read = vec![vec![false; nfa.sets.len()]; ahead_samples.len()];
        for (&kind, is_in) in ahead.iter().zip(&is_in) {
            may_read[kind].iter_mut().zip(is_in).for_each(|(any, is_in)| *any |= is_in);
        }
        Ok(Kinds { behind, ahead, holds, is_in, may_read })
    }
}
