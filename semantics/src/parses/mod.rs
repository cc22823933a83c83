//! Matching as parsing: all bracketed matches of a string, and the one of highest priority
//! (Berglund and van der Merwe 2017, Section 4).
//!
//! ```
//! use rexamine_semantics::parses::{EmptyIterations, Parses};
//! use rexamine_syntax::{Dialect, Flags, Pattern};
//!
//! let pattern = Pattern::parse("(a*)(a*)", Flags::NONE, &Dialect::JAVA)?;
//! let parses = Parses::new(&pattern, EmptyIterations::Last)?;
//! assert_eq!(parses.all("aa")?.len(), 3);
//! assert_eq!(parses.best("aa")?.unwrap().captures().to_string(), "[₁aa]₁[₂]₂");
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod decorated;
mod parse;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use itertools::iproduct;
use rexamine_syntax::{Kind, Pattern, Refusal, Span};

use crate::budget::Budget;
use crate::term::{Counts, Form, Notation, Reading, Term, foreign_operator};
pub use decorated::{Bracket, Decorated};
use parse::Inside;
pub use parse::Parse;

/// Which iterations of a star may match the empty string (Remark 3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EmptyIterations {
    /// A pattern in which one could is refused, as in Definition 7 itself.
    Refused,
    /// The last, as in Java.
    Last,
    /// Only a star's sole iteration, which is the paper's reading for its transducers.
    Sole,
}

/// A regular expression with greedy and lazy stars.
#[derive(Clone, Debug)]
pub struct Parses {
    reading: Reading,
    empty: EmptyIterations,
}

impl Parses {
    /// Reads a pattern, or names what Definition 7 lacks for it. Longer unions and concatenations
    /// nest to the left, `e+` is `ee*` and `e?` is `e|ε`.
    pub fn new(pattern: &Pattern, empty: EmptyIterations) -> Result<Self, Refusal> {
        let notation = Notation {
            name: "the definition of bracketed matches",
            lookahead: false,
            atomic: false,
            marks: false,
            counts: Counts::Ordered,
        };
        let reading = notation.read(pattern)?;
        let problematic = pattern.expr().nodes().find(|node| {
            matches!(&node.kind, Kind::Repeat(count, body) if count.max.is_none() && body.is_nullable())
        });
        match problematic {
            Some(star) if empty == EmptyIterations::Refused => {
                Err(Refusal::unsupported("a star whose body can match the empty string")
                    .at(star.span))
            }
            _ => Ok(Parses { reading, empty }),
        }
    }

    /// M_E(w): the matches of the whole subject, in no particular order (Definition 7).
    pub fn all(&self, subject: &str) -> Result<Vec<Parse>, Refusal> {
        let text = self.reading.subject(subject)?;
        let whole = Span::new(0, text.len());
        let sets = Sets { empty: self.empty, text, budget: Budget::new(), known: <_>::default() };
        Ok(sets.matches(&self.reading.term, 1, whole)?.to_vec())
    }

    /// m_E(w): the greatest member of M_E(w) by [`Parse::priority`] (Definition 9).
    pub fn best(&self, subject: &str) -> Result<Option<Parse>, Refusal> {
        Ok(self.all(subject)?.into_iter().max_by(Parse::priority))
    }

    /// The greatest member of M_E(w) by [`Parse::boost_priority`] (Theorem 1).
    pub fn best_for_boost(&self, subject: &str) -> Result<Option<Parse>, Refusal> {
        Ok(self.all(subject)?.into_iter().max_by(Parse::boost_priority))
    }
}

/// The sets M_F(v), for the subexpressions F and the substrings v of one subject.
struct Sets {
    empty: EmptyIterations,
    text: Vec<char>,
    budget: Budget,
    known: RefCell<HashMap<Question, Rc<[Parse]>>>,
}

/// F, t(F) and v. A group shares its label with its body, so the label alone would not do.
type Question = (*const Form, usize, Span);

impl Sets {
    fn matches(&self, e: &Term, label: usize, w: Span) -> Result<Rc<[Parse]>, Refusal> {
        let key = (std::ptr::from_ref(e.form()), label, w);
        self.budget.spend(1)?;
        if let Some(known) = self.known.borrow().get(&key) {
            return Ok(known.clone());
        }
        let insides = self.budget.descend(|| self.insides(e, label, w))?;
        // Whoever gets a match is likely to write it out.
        self.budget.spend(insides.len().saturating_mul(1 + w.len()))?;
        let matches: Rc<[Parse]> = insides.into_iter().map(|i| Parse::new(label, i)).collect();
        self.known.borrow_mut().insert(key, matches.clone());
        Ok(matches)
    }

    /// Definition 7: what may stand between the brackets of `e` in a match of `w`.
    fn insides(&self, e: &Term, label: usize, w: Span) -> Result<Vec<Inside>, Refusal> {
        let (first, second) = (label + 1, |f1: &Term| label + 1 + f1.size());
        let mut insides = Vec::new();
        match e.form() {
            // ε matches the empty string.
            Form::Empty => insides.extend(w.is_empty().then_some(Inside::Nothing)),
            // A letter matches itself.
            Form::Chars(set) => match self.text[w.range()] {
                [letter] if set.contains(letter) => insides.push(Inside::Letter(letter)),
                _ => {}
            },
            // A match of w by either branch.
            Form::Alt(f1, f2) => {
                insides.extend(self.matches(f1, first, w)?.iter().cloned().map(Inside::Left));
                insides.extend(self.matches(f2, second(f1), w)?.iter().cloned().map(Inside::Right));
            }
            // A match of w₁ by F₁ and one of w₂ by F₂, wherever w = w₁w₂.
            Form::Concat(f1, f2) => {
                for cut in w.start..=w.end {
                    let m2 = self.matches(f2, second(f1), Span::new(cut, w.end))?;
                    if !m2.is_empty() {
                        let m1 = self.matches(f1, first, Span::new(w.start, cut))?;
                        self.budget.spend(m1.len().saturating_mul(m2.len()))?;
                        let pairs = iproduct!(m1.iter().cloned(), m2.iter().cloned());
                        insides.extend(pairs.map(|(m1, m2)| Inside::Both(m1, m2)));
                    }
                }
            }
            // A match by F of each wᵢ, wherever w = w₁...wₙ; for the empty string, n may be 0.
            Form::Star(f) => {
                insides.extend(self.iterations(f, first, w)?.into_iter().map(Inside::Greedy));
            }
            Form::LazyStar(f) => {
                insides.extend(self.iterations(f, first, w)?.into_iter().map(Inside::Lazy));
            }
            Form::Group(number, f) => {
                let captured = |m: &Parse| Inside::Captured(*number, m.clone());
                insides.extend(self.matches(f, label, w)?.iter().map(captured));
            }
            _ => return Err(foreign_operator()),
        }
        Ok(insides)
    }

    /// The lists m(w₁)...m(wₙ) with w = w₁...wₙ.
    fn iterations(&self, f: &Term, label: usize, w: Span) -> Result<Vec<Vec<Parse>>, Refusal> {
        let extended = |lists: &[Vec<Parse>], wi: Span| -> Result<Vec<Vec<Parse>>, Refusal> {
            let mut longer = Vec::new();
            if !lists.is_empty() {
                for (list, m) in iproduct!(lists, self.matches(f, label, wi)?.iter()) {
                    self.budget.spend(1 + list.len())?;
                    longer.push(list.iter().chain([m]).cloned().collect());
                }
            }
            Ok(longer)
        };
        // For each prefix of w, the lists without an empty iteration.
        let mut up_to = vec![vec![Vec::new()]];
        for end in w.start + 1..=w.end {
            self.budget.spend(up_to.len())?;
            let mut lists = Vec::new();
            for (cut, before) in (w.start..).zip(&up_to) {
                lists.extend(extended(before, Span::new(cut, end))?);
            }
            up_to.push(lists);
        }
        let mut lists = up_to.pop().unwrap_or_default();
        // Remark 3: wᵢ may be empty if i = n, or in the stricter reading if n = 1.
        if self.empty == EmptyIterations::Last || w.is_empty() {
            lists.extend(extended(&lists, Span::new(w.end, w.end))?);
        }
        Ok(lists)
    }
}
