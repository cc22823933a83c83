//! Lookahead words as strings (van Litsenborgh 2022, Definition 4.7).

use rexamine_syntax::{Pattern, Refusal};

use super::symbols::Symbols;

/// How a pair (u, v) is written as one string, where u is what a pattern matches and v is the rest
/// of the subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// As `u#v`, where `#` is no character.
    Hash,
    /// As u, then v with a tilde on each character.
    Tilde,
    /// As `uv`.
    Null,
}

/// The alphabet of an encoding. Its first letters are the symbols; then comes `#`, or the symbols
/// with a tilde.
#[derive(Clone, Debug)]
pub(super) struct Letters {
    pub pattern: Pattern,
    pub symbols: Symbols,
    pub encoding: Encoding,
}

impl Letters {
    pub fn count(&self) -> usize {
        match self.encoding {
            Encoding::Hash => self.symbols.count() + 1,
            Encoding::Tilde => 2 * self.symbols.count(),
            Encoding::Null => self.symbols.count(),
        }
    }

    /// The letter `#`, in the encoding that has it.
    pub fn hash(&self) -> usize {
        self.symbols.count()
    }

    /// The letter for `symbol` in what is left of the subject.
    pub fn left_over(&self, symbol: usize) -> usize {
        if self.encoding == Encoding::Tilde { self.symbols.count() + symbol } else { symbol }
    }

    pub fn encode(&self, matched: &str, rest: &str) -> Result<Vec<usize>, Refusal> {
        let symbols = |text| -> Result<Vec<usize>, Refusal> {
            let mut units = Vec::new();
            self.pattern.read_subject(text, &mut units)?;
            Ok(units.into_iter().map(|unit| self.symbols.alphabet.symbol(unit)).collect())
        };
        let mut word = symbols(matched)?;
        word.extend((self.encoding == Encoding::Hash).then_some(self.hash()));
        word.extend(symbols(rest)?.into_iter().map(|symbol| self.left_over(symbol)));
        Ok(word)
    }
}
