//! The pieces of a quantifier.

use super::{Parsed, Parser};
use crate::{Greed, Quantifier};

/// The fewest and the most iterations.
pub(crate) type Counts = (u32, Option<u32>);

impl Parser<'_> {
    /// `*`, `+` or `?`.
    pub(crate) fn operator_counts(&mut self) -> Option<Counts> {
        Some(match self.bump_if(|c| "*+?".contains(c))? {
            '*' => (0, None),
            '+' => (1, None),
            _ => (0, Some(1)),
        })
    }

    /// `{n}`, `{n,}` or `{n,m}`, and with `open_minimum` also `{,m}`. Any of `blanks` may stand
    /// around the numbers. Reads nothing if the text has another form.
    pub(crate) fn braced_counts(&mut self, open_minimum: bool, blanks: &str) -> Option<Counts> {
        let number = |p: &mut Self| {
            p.take_while(|c| blanks.contains(c));
            let number = p.number(10);
            p.take_while(|c| blanks.contains(c));
            number
        };
        self.attempt(|p| {
            let min = p.eat('{').then(|| number(p))?;
            let max = if p.eat(',') { number(p) } else { min };
            let has_number = min.is_some() || (open_minimum && max.is_some());
            (has_number && p.eat('}')).then_some((min.unwrap_or(0), max))
        })
    }

    /// The `?` or `+` after a quantifier, where `suffixes` allows it.
    pub(crate) fn greed(&mut self, suffixes: &str) -> Greed {
        match self.bump_if(|c| suffixes.contains(c)) {
            Some('?') => Greed::Lazy,
            Some(_) => Greed::Possessive,
            None => Greed::Greedy,
        }
    }

    /// As [`greed`](Self::greed), in a dialect whose flag `U` swaps greedy and lazy.
    pub(crate) fn swappable_greed(&mut self, suffixes: &str) -> Greed {
        match (self.greed(suffixes), self.flags.has('U')) {
            (Greed::Greedy, true) => Greed::Lazy,
            (Greed::Lazy, true) => Greed::Greedy,
            (greed, _) => greed,
        }
    }

    /// The quantifier that began at `start`, if its counts are in order and at most `limit`.
    pub(crate) fn checked_quantifier(
        &self,
        start: usize,
        (min, max): Counts,
        greed: Greed,
        limit: u32,
    ) -> Parsed<Option<Quantifier>> {
        if max.unwrap_or(min).max(min) > limit {
            return Err(self.invalid(start, format!("a count may be at most {limit}")));
        }
        if max.is_some_and(|max| max < min) {
            return Err(self.invalid(start, "the minimum is above the maximum"));
        }
        Ok(Some(Quantifier { min, max, greed }))
    }
}
