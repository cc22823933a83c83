//! What a TDFA reads: the columns of its transition table, and the assertions that hold between them.
//!
//! The paper has no assertions. Here the columns are sorted into the kinds that assertions can tell
//! apart, and a state holds one closure for each kind of column that may come next. The column that
//! does come selects the configurations of its kind.

use itertools::Itertools;
use rexamine_syntax::{Assertion, CharSet, Newline, Refusal};

use super::nfa::Nfa;
use crate::alphabet::Alphabet;
use crate::assertion::{Beyond, Surroundings};
use crate::budget::Budget;
use crate::numbering::classify;

pub(super) type Column = usize;

/// The columns come in this order: one for each symbol of the alphabet, a second one for each
/// symbol that can begin a line break at the very end of a subject, and one for the end of the
/// subject.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub alphabet: Alphabet,
    /// What counts as a line break, if the pattern has an assertion about the final one, such as
    /// `\Z`.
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

    /// The column for the end of the subject. As the column before a position, it stands for the
    /// start.
    #[inline]
    pub fn end(&self) -> Column {
        self.alphabet.symbol_count() + self.last_breaks.len()
    }

    /// The column that a table over bytes uses for a byte outside ASCII, whose character has yet to
    /// be decoded.
    pub fn undecoded(&self) -> Column {
        self.end() + 1
    }

    pub fn of_byte(&self, byte: u8) -> Column {
        if byte.is_ascii() { self.alphabet.symbol(byte.into()) } else { self.undecoded() }
    }

    /// The columns that hold a character outside ASCII.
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
    /// For each column, its kind when it comes before a position.
    pub behind: Vec<usize>,
    /// For each column, its kind when it comes after a position.
    pub ahead: Vec<usize>,
    /// Whether an assertion holds, indexed by the kind behind, the kind ahead and the assertion.
    /// `\G` counts as false.
    pub holds: Vec<Vec<Vec<bool>>>,
    /// Whether a column is in a character set, indexed by the column and the set.
    pub is_in: Vec<Vec<bool>>,
    /// Whether some column of a kind is in a character set, indexed by the kind ahead and the set.
    pub may_read: Vec<Vec<bool>>,
}

impl Kinds {
    pub fn new(nfa: &Nfa, columns: &Columns, budget: &Budget) -> Result<Kinds, Refusal> {
        budget.spend(columns.end() * nfa.sets.len())?;
        let all = || 0..=columns.end();
        // Assertions tell few characters apart, so one sample of each such class of columns is
        // enough.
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
