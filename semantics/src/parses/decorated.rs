//! Strings with brackets in them: matches, and the output of a prioritized transducer.

use std::collections::BTreeMap;
use std::fmt;

/// A symbol of the alphabet of numbered brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bracket {
    /// `[ᵢ`
    Open(usize),
    /// `]ᵢ`
    Close(usize),
}

/// A string in the shuffle of a subject and a string of brackets.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decorated {
    letters: Vec<char>,
    /// Each bracket, with the number of letters before it.
    brackets: Vec<(Bracket, usize)>,
}

impl Decorated {
    /// A letter or none, and then some brackets.
    pub(crate) fn of(letter: Option<char>, brackets: &[Bracket]) -> Decorated {
        let letters = Vec::from_iter(letter);
        Decorated { brackets: brackets.iter().map(|&it| (it, letters.len())).collect(), letters }
    }

    /// The concatenation.
    pub(crate) fn then(&self, more: &Decorated) -> Decorated {
        let shifted = more.brackets.iter().map(|&(bracket, at)| (bracket, self.letters.len() + at));
        Decorated {
            letters: [&self.letters[..], &more.letters].concat(),
            brackets: self.brackets.iter().copied().chain(shifted).collect(),
        }
    }

    pub(crate) fn push_letter(&mut self, letter: char) {
        self.letters.push(letter);
    }

    pub(crate) fn push_bracket(&mut self, bracket: Bracket) {
        self.brackets.push((bracket, self.letters.len()));
    }

    /// The brackets alone, from the left.
    pub fn brackets(&self) -> impl Iterator<Item = Bracket> {
        self.brackets.iter().map(|&(bracket, _)| bracket)
    }

    /// The slim parse (Definition 11): for each bracket, the number of letters before its last
    /// occurrence. A bracket that does not occur has no entry.
    pub fn slim_parse(&self) -> BTreeMap<Bracket, usize> {
        let mut last = BTreeMap::new();
        last.extend(self.brackets.iter().copied());
        last
    }
}

/// Writes the number as a subscript: `[₁`.
impl fmt::Display for Bracket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subscript = |digit: u8| char::from_u32(u32::from('₀') + u32::from(digit - b'0'));
        let (shape, number) = match self {
            Bracket::Open(number) => ('[', number),
            Bracket::Close(number) => (']', number),
        };
        write!(f, "{shape}{}", String::from_iter(number.to_string().bytes().filter_map(subscript)))
    }
}

/// Writes the brackets among the letters: `[₁a]₁`.
impl fmt::Display for Decorated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = 0;
        for &(bracket, at) in &self.brackets {
            write!(f, "{}{bracket}", String::from_iter(&self.letters[written..at]))?;
            written = at;
        }
        f.write_str(&String::from_iter(&self.letters[written..]))
    }
}
