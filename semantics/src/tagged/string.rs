//! T-strings, their tag values, and the POSIX order on them.

use std::cmp::Ordering;
use std::fmt;

use itertools::{Itertools, izip};

use crate::Wording;

/// A symbol of a T-string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A letter of the subject.
    Letter(char),
    /// A tag, from 1.
    Tag(usize),
    /// A negative tag: the tag stands on a branch that was not taken.
    Negative(usize),
}

/// A string over letters, tags and negative tags.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TString {
    symbols: Vec<Symbol>,
}

impl FromIterator<Symbol> for TString {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> Self {
        TString { symbols: symbols.into_iter().collect() }
    }
}

impl TString {
    /// The symbols, from the left.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The S-string: the letters alone (Definition 14).
    pub fn untagged(&self) -> String {
        let letter = |symbol: &Symbol| match *symbol {
            Symbol::Letter(letter) => Some(letter),
            _ => None,
        };
        self.symbols.iter().filter_map(letter).collect()
    }

    /// H(t), the whole history of a tag (Definition 17): for each occurrence the number of letters
    /// before it, or `None` if it is negative.
    pub fn values(&self, tag: usize) -> Vec<Option<usize>> {
        self.tags().filter(|&(t, _)| t == tag).map(|(_, offset)| offset).collect()
    }

    /// The history of a tag, cut wherever a tag of an earlier subexpression interrupts it
    /// (Section 5, `history`).
    pub fn subhistories(&self, tag: usize) -> Vec<Vec<Option<usize>>> {
        let is_higher = |t: usize| t.div_ceil(2) < tag.div_ceil(2);
        let relevant = self.tags().filter(|&(t, _)| t == tag || is_higher(t));
        let chunks = relevant.chunk_by(|&(t, _)| t == tag);
        let own = chunks.into_iter().filter(|(is_own, _)| *is_own);
        own.map(|(_, chunk)| chunk.map(|(_, offset)| offset).collect()).collect()
    }

    /// The POSIX order, on two T-strings of one S-string whose every subexpression is tagged
    /// (Section 5, in the simplified form). [`Ordering::Less`] is the preferred one.
    pub fn posix_order(&self, other: &TString) -> Ordering {
        // A later end is better, and any end is better than none. If one subhistory is a prefix of
        // the other, the longer only adds empty iterations, and is worse.
        let subhistory = |a: &[Option<usize>], b: &[Option<usize>]| {
            let difference = a.iter().zip(b).find(|(a, b)| a != b);
            difference.map_or(a.len().cmp(&b.len()), |(a, b)| b.cmp(a))
        };
        // Subexpressions decide in the order of their numbers, and each by its end tag.
        let subexpressions = self.tags().map(|(tag, _)| tag / 2).max().unwrap_or(0);
        (1..=subexpressions)
            .flat_map(|t| self.subhistories(2 * t).into_iter().zip(other.subhistories(2 * t)))
            .map(|(a, b)| subhistory(&a, &b))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    /// The same order as Section 5 first defines it, with the start tags. As printed, a start of ∅
    /// is the smallest and so the best. Mended, it is the worst.
    pub fn unsimplified_posix_order(&self, other: &TString, wording: Wording) -> Ordering {
        let start =
            |offset: Option<usize>| (offset.is_none() && wording == Wording::Mended, offset);
        // The end of a subexpression that is still open is ∞.
        let end = |ends: Option<&Vec<Option<usize>>>, j: usize| {
            ends.and_then(|ends| ends.get(j)).copied().unwrap_or(Some(usize::MAX))
        };
        for t in 1..=self.tags().map(|(tag, _)| tag.div_ceil(2)).max().unwrap_or(0) {
            let (c, d) = (self.subhistories(2 * t), other.subhistories(2 * t));
            for (i, a, b) in izip!(0.., self.subhistories(2 * t - 1), other.subhistories(2 * t - 1))
            {
                // Iteration by iteration, the earlier start wins, and then the later end.
                let iterations = izip!(0.., &a, &b).map(|(j, &a, &b)| {
                    start(a).cmp(&start(b)).then(end(d.get(i), j).cmp(&end(c.get(i), j)))
                });
                if let Some(order) = iterations.chain([a.len().cmp(&b.len())]).find(|it| it.is_ne())
                {
                    return order;
                }
            }
        }
        Ordering::Equal
    }

    /// Each tag and negative tag, with its value.
    fn tags(&self) -> impl Iterator<Item = (usize, Option<usize>)> {
        let mut offset = 0;
        self.symbols.iter().filter_map(move |symbol| match *symbol {
            Symbol::Letter(_) => {
                offset += 1;
                None
            }
            Symbol::Tag(tag) => Some((tag, Some(offset))),
            Symbol::Negative(tag) => Some((tag, None)),
        })
    }
}

/// Writes the symbols with spaces between them, and a negative tag with a minus: `1 a 2 -3 -4`.
/// A letter that could be taken for something else is in quotes.
impl fmt::Display for TString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |symbol: &Symbol| match *symbol {
            Symbol::Letter(letter) if letter.is_alphabetic() => letter.to_string(),
            Symbol::Letter(letter) => format!("{letter:?}"),
            Symbol::Tag(tag) => tag.to_string(),
            Symbol::Negative(tag) => format!("-{tag}"),
        };
        f.write_str(&self.symbols.iter().map(show).join(" "))
    }
}
