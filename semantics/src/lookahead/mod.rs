//! Regular expressions with lookahead, as sets of pairs (van Litsenborgh 2022, Chapter 4).
//!
//! ```
//! use rexamine_semantics::lookahead::Lookahead;
//! use rexamine_syntax::{Dialect, Flags, Pattern};
//!
//! let pattern = Pattern::parse("[0-9]+(?!U)", Flags::NONE, &Dialect::JAVA)?;
//! assert_eq!(Lookahead::new(&pattern)?.ends("123U")?, [1, 2]);
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod language;

use rexamine_syntax::{Pattern, Refusal};

use crate::budget::Budget;
use crate::term::{Counts, Form, Notation, Reading, Term, foreign_operator};
pub use language::{Encoding, Language, Universe};

/// A regular expression with lookaheads (Definition 4.1).
#[derive(Clone, Debug)]
pub struct Lookahead {
    reading: Reading,
}

impl Lookahead {
    /// Reads a pattern, or names what Definition 4.1 lacks for it.
    pub fn new(pattern: &Pattern) -> Result<Self, Refusal> {
        let notation = Notation {
            name: "the definition of lookahead languages",
            lookahead: true,
            atomic: false,
            marks: false,
            counts: Counts::Unordered,
        };
        Ok(Lookahead { reading: notation.read(pattern)? })
    }

    /// B(r), within a universe.
    pub fn language<'w>(&self, universe: &Universe<'w>) -> Result<Language<'w>, Refusal> {
        universe.strings().try_for_each(|string| self.reading.subject(string).map(drop))?;
        language(&self.reading.term, universe, &Budget::new())
    }

    /// The length of x in each (x, y) of B(r) with xy the subject, ascending. The subject is in
    /// L(r) if the last is its whole length (Definition 4.4).
    pub fn ends(&self, subject: &str) -> Result<Vec<usize>, Refusal> {
        self.reading.subject(subject)?;
        Ok(ends_by_suffix(&self.reading.term, subject, &Budget::new())?.swap_remove(0))
    }
}

/// B(r, v) of Definition 5.2, as lengths, for each suffix v of w from the longest down.
pub(crate) fn ends_by_suffix(
    r: &Term,
    w: &str,
    budget: &Budget,
) -> Result<Vec<Vec<usize>>, Refusal> {
    budget.spend(w.len().saturating_mul(w.len()) / 16)?;
    let language = language(r, &Universe::new([w]), budget)?;
    let starts = (0..=w.len()).filter(|&start| w.is_char_boundary(start));
    let lengths = |v| language.cuts(v).map(|cut| v[..cut].chars().count()).collect();
    Ok(starts.map(|start| lengths(&w[start..])).collect())
}

/// B(r), Definition 4.2.
fn language<'w>(r: &Term, all: &Universe<'w>, budget: &Budget) -> Result<Language<'w>, Refusal> {
    let b = |r: &Term| budget.descend(|| language(r, all, budget));
    // The cost of continuing `count` words by those of `next`.
    let afford = |count: usize, next: &Language| {
        budget.spend(count.saturating_mul(1 + next.words().len() / all.strings().len()))
    };
    budget.spend(all.strings().len())?;
    Ok(match r.form() {
        // (ii) The unit.
        Form::Empty => all.unit(),
        // (i), (iii) A letter, with anything after it; ∅ is the class without a letter.
        Form::Chars(set) => all.letters(set),
        // (iv) The union.
        Form::Alt(r1, r2) => {
            let union = b(r1)?.union(&b(r2)?);
            budget.spend(union.words().len())?;
            union
        }
        // (v) The concatenation.
        Form::Concat(r1, r2) => {
            let (first, second) = (b(r1)?, b(r2)?);
            afford(first.words().len(), &second)?;
            first.concat(&second)
        }
        // (vi) The star. A set has no order, so a lazy star is a star.
        Form::Star(body) | Form::LazyStar(body) => {
            let body = b(body)?;
            afford(all.strings().map(|string| 1 + string.len()).sum(), &body)?;
            all.star(&body)
        }
        // (vii) The negative lookahead.
        Form::Not(body) => all.negative(&b(body)?),
        // Definition 5.2 asks for B(r″), where r″ is r without its atomic operators.
        Form::Group(_, body) | Form::Atomic(body) => b(body)?,
        Form::MemoizedLeft(_) | Form::MemoizedRight(_) => return Err(foreign_operator()),
    })
}
