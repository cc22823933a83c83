//! Lookahead languages and their operations (van Litsenborgh 2022, Section 4.2).

use std::collections::BTreeSet;

use rexamine_syntax::CharSet;

/// A finite set of strings that holds every suffix of each.
///
/// A lookahead language is infinite, so it is given by its words (x, y) with xy in a universe. No
/// operation looks beyond the suffixes of xy, so within the universe each one is exact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Universe<'w> {
    strings: BTreeSet<&'w str>,
}

/// A set of lookahead words (x, y): x is matched, and y is all that follows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Language<'w> {
    /// The word (x, y) as the string xy and the bytes of x.
    words: BTreeSet<(&'w str, usize)>,
}

/// The ways to write a lookahead word as one string (Definition 4.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// x, then `#`, then y.
    Hash,
    /// x, then y with a combining tilde on each character.
    Tilde,
    /// xy.
    Null,
}

impl Encoding {
    /// The encoding of (x, y), or `None` if the marker is one of the word's own characters.
    pub fn encode(self, x: &str, y: &str) -> Option<String> {
        const TILDE: char = '\u{303}';
        let lacks = |marker: char| !x.contains(marker) && !y.contains(marker);
        match self {
            Encoding::Hash => lacks('#').then(|| format!("{x}#{y}")),
            Encoding::Tilde => {
                lacks(TILDE).then(|| x.chars().chain(y.chars().flat_map(|c| [c, TILDE])).collect())
            }
            Encoding::Null => Some(format!("{x}{y}")),
        }
    }
}

impl<'w> Universe<'w> {
    /// These strings, the empty string and all their suffixes.
    pub fn new(strings: impl IntoIterator<Item = &'w str>) -> Self {
        let suffixes = |string: &'w str| string.char_indices().map(move |(at, _)| &string[at..]);
        Universe { strings: strings.into_iter().flat_map(suffixes).chain([""]).collect() }
    }

    pub(super) fn strings(&self) -> impl ExactSizeIterator<Item = &'w str> {
        self.strings.iter().copied()
    }

    /// The language of the words (x, y) for which `holds(x, y)`.
    pub fn language(&self, mut holds: impl FnMut(&str, &str) -> bool) -> Language<'w> {
        let cuts = |xy: &'w str| (0..=xy.len()).filter(|&cut| xy.is_char_boundary(cut));
        let words = self.strings().flat_map(|xy| cuts(xy).map(move |cut| (xy, cut)));
        Language { words: words.filter(|&(xy, cut)| holds(&xy[..cut], &xy[cut..])).collect() }
    }

    /// The unit of concatenation: I = {ε} × Σ*.
    pub fn unit(&self) -> Language<'w> {
        Language { words: self.strings().map(|y| (y, 0)).collect() }
    }

    /// The union of {a} × Σ* over the members a of a set.
    pub(super) fn letters(&self, set: &CharSet) -> Language<'w> {
        let word = |ay: &'w str| {
            ay.chars().next().filter(|&a| set.contains(a)).map(|a| (ay, a.len_utf8()))
        };
        Language { words: self.strings().filter_map(word).collect() }
    }

    /// R* is the union of all powers of R, from R⁰ = I on.
    pub fn star(&self, r: &Language<'w>) -> Language<'w> {
        let mut star = self.unit();
        // Only the words that a power adds can make the next power add any.
        let mut added = star.clone();
        while !added.words.is_empty() {
            added = added.concat(r);
            added.words.retain(|&word| star.words.insert(word));
        }
        star
    }

    /// !R = {ε} × (Σ* ∖ {xy | (x, y) ∈ R}).
    pub fn negative(&self, r: &Language<'w>) -> Language<'w> {
        let unmatched = self.strings().filter(|xy| r.cuts(xy).next().is_none());
        Language { words: unmatched.map(|xy| (xy, 0)).collect() }
    }
}

impl<'w> Language<'w> {
    /// The words (x, y), ordered by xy and then by the length of x.
    pub fn words(&self) -> impl ExactSizeIterator<Item = (&'w str, &'w str)> {
        self.words.iter().map(|&(xy, cut)| xy.split_at(cut))
    }

    /// The bytes of x in each word (x, y) that spells `xy`, ascending.
    pub(super) fn cuts(&self, xy: &'w str) -> impl Iterator<Item = usize> {
        self.words.range((xy, 0)..=(xy, xy.len())).map(|&(_, cut)| cut)
    }

    /// R ∪ S.
    pub fn union(&self, s: &Language<'w>) -> Language<'w> {
        Language { words: &self.words | &s.words }
    }

    /// R · S = {(xy, z) | (x, yz) ∈ R, (y, z) ∈ S}.
    pub fn concat(&self, s: &Language<'w>) -> Language<'w> {
        let continued = |&(xyz, x): &(&'w str, usize)| s.cuts(&xyz[x..]).map(move |y| (xyz, x + y));
        Language { words: self.words.iter().flat_map(continued).collect() }
    }

    /// &R = {ε} × {xy | (x, y) ∈ R}.
    pub fn positive(&self) -> Language<'w> {
        Language { words: self.words.iter().map(|&(xy, _)| (xy, 0)).collect() }
    }
}
