//! The matched prefixes by priority, m(r, w), and the submatch languages (van Litsenborgh 2022,
//! Sections 5.2 and 5.3).
//!
//! ```
//! use rexamine_semantics::atomic::{Atomic, Version};
//! use rexamine_syntax::{Dialect, Flags, Pattern};
//!
//! let pattern = Pattern::parse("(?>(?!a)|a)", Flags::NONE, &Dialect::JAVA)?;
//! assert_eq!(Atomic::new(&pattern, Version::Mended)?.ends("a")?, [1]);
//! assert!(Atomic::new(&pattern, Version::Printed)?.ends("a")?.is_empty());
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

use std::cell::RefCell;
use std::collections::HashMap;

use itertools::{Itertools, chain};
use rexamine_syntax::{Pattern, Refusal, Span};

use crate::budget::Budget;
use crate::lookahead;
use crate::term::{Counts, Form, Notation, Reading, Term, foreign_operator};

/// The two versions of Definition 5.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Version {
    /// Delete the lookaheads, order the matches, and then drop those that are not in B(r″), where
    /// r″ is r without atomic operators. This is not what engines do.
    Printed,
    /// Test each lookahead where it stands.
    Mended,
}

/// The three submatch languages of Section 5.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Submatching {
    /// That of `((.*?)(▷r))*(.*)`. As any star, it ends with an iteration that consumes nothing.
    Repeated,
    /// That of `(.*?)(▷r)(.*)`.
    First,
    /// That of `(▷r)(.*)`.
    Prefix,
}

/// A regular expression with lookaheads and atomic groups (Definition 5.1).
#[derive(Clone, Debug)]
pub struct Atomic {
    reading: Reading,
    version: Version,
}

impl Atomic {
    /// Reads a pattern, or names what Definition 5.1 lacks for it.
    pub fn new(pattern: &Pattern, version: Version) -> Result<Self, Refusal> {
        let notation = Notation {
            name: "the definition of m(r, w)",
            lookahead: true,
            atomic: true,
            marks: false,
            counts: Counts::Ordered,
        };
        Ok(Atomic { reading: notation.read(pattern)?, version })
    }

    /// m(r, w), as the lengths of the matched prefixes, most preferred first.
    pub fn ends(&self, subject: &str) -> Result<Vec<usize>, Refusal> {
        self.on(subject)?.ends_from(0)
    }

    /// The evaluation on one subject, for asking about several of its suffixes.
    pub fn on(&self, subject: &str) -> Result<Suffixes<'_>, Refusal> {
        let text = self.reading.subject(subject)?;
        let budget = Budget::new();
        let filter = (self.version == Version::Printed)
            .then(|| lookahead::ends_by_suffix(&self.reading.term, subject, &budget))
            .transpose()?;
        Ok(Suffixes { of: self, text, filter, budget, known: RefCell::default() })
    }

    /// What `(▷r)` captures in the word of a submatch language that spells the subject. The other
    /// groups capture the gaps. `None` if the language has no such word.
    pub fn submatches(
        &self,
        subject: &str,
        language: Submatching,
    ) -> Result<Option<Vec<Span>>, Refusal> {
        let w = self.on(subject)?;
        // (.*?)(▷r) skips as little as it can, and keeps the first of m(r, w).
        let next = |starts: std::ops::RangeInclusive<usize>| {
            let at = |start| Ok(w.ends_from(start)?.first().map(|&end| Span::new(start, end)));
            starts.map(at).find_map(Result::transpose).transpose()
        };
        Ok(match language {
            Submatching::Prefix => next(0..=0)?.map(|span| vec![span]),
            Submatching::First => next(0..=w.text.len())?.map(|span| vec![span]),
            Submatching::Repeated => {
                let (mut spans, mut at) = (Vec::new(), 0);
                while let Some(span) = next(at..=w.text.len())? {
                    spans.push(span);
                    if span.end == at {
                        break;
                    }
                    at = span.end;
                }
                Some(spans)
            }
        })
    }
}

/// An [`Atomic`] on the suffixes of one subject, with one budget for them all.
#[derive(Debug)]
pub struct Suffixes<'r> {
    of: &'r Atomic,
    text: Vec<char>,
    /// For the printed version, B(r″, w) of each suffix w.
    filter: Option<Vec<Vec<usize>>>,
    budget: Budget,
    /// m′ is a function, so each of its values is computed once.
    known: RefCell<HashMap<(*const Form, usize), Vec<usize>>>,
}

impl Suffixes<'_> {
    /// m(r, w) for the suffix w that begins at `start`, as offsets in the subject.
    pub fn ends_from(&self, start: usize) -> Result<Vec<usize>, Refusal> {
        let Reading { term, anchored, .. } = &self.of.reading;
        if start > self.text.len() || (*anchored && start > 0) {
            return Ok(Vec::new());
        }
        let mut ends = self.m(term, start)?;
        if let Some(filter) = &self.filter {
            ends.retain(|end| filter[start].binary_search(&(end - start)).is_ok());
        }
        Ok(ends)
    }

    fn m(&self, r: &Term, at: usize) -> Result<Vec<usize>, Refusal> {
        let key = (std::ptr::from_ref(r.form()), at);
        if !self.known.borrow().contains_key(&key) {
            let ends = self.budget.descend(|| self.clauses(r, at))?;
            self.known.borrow_mut().insert(key, ends);
        }
        let ends = self.known.borrow()[&key].clone();
        self.budget.spend(1 + ends.len())?;
        Ok(ends)
    }

    /// m′(r, w) of Definition 5.2, for the suffix w that begins at `at`.
    fn clauses(&self, r: &Term, at: usize) -> Result<Vec<usize>, Refusal> {
        // v₁σ₁, ..., vₙσₙ of clause 4: an iteration that consumes nothing is not continued.
        let iterated = |s: &Term| -> Result<Vec<usize>, Refusal> {
            let sigma = |v| if v == at { Ok(vec![at]) } else { self.m(r, v) };
            self.m(s, at)?.into_iter().map(sigma).flatten_ok().collect()
        };
        Ok(match r.form() {
            // (1) The empty prefix.
            Form::Empty => vec![at],
            // (2) The first letter, if it is this one.
            Form::Chars(set) => match self.text.get(at) {
                Some(&letter) if set.contains(letter) => vec![at + 1],
                _ => vec![],
            },
            // (3) All that the left branch offers precedes anything that the right one does.
            Form::Alt(s, t) => dedup(chain(self.m(s, at)?, self.m(t, at)?)),
            // (4) One more iteration precedes stopping.
            Form::Star(s) => dedup(chain(iterated(s)?, [at])),
            // Section 5.3: a lazy star stops first.
            Form::LazyStar(s) => dedup(chain([at], iterated(s)?)),
            // (5) Each match of s in its turn, continued by each match of t.
            Form::Concat(s, t) => {
                let continued = self.m(s, at)?.into_iter().map(|v| self.m(t, v)).flatten_ok();
                dedup(continued.collect::<Result<Vec<_>, _>>()?)
            }
            // (6) An atomic group keeps its first match only.
            Form::Atomic(s) => self.m(s, at)?.into_iter().take(1).collect(),
            Form::Not(s) => match self.of.version {
                // r′ is r with its lookaheads deleted.
                Version::Printed => vec![at],
                // The clause that the thesis lacks: the empty prefix, if s has no match here.
                Version::Mended if self.m(s, at)?.is_empty() => vec![at],
                Version::Mended => vec![],
            },
            Form::Group(_, s) => self.m(s, at)?,
            Form::MemoizedLeft(_) | Form::MemoizedRight(_) => return Err(foreign_operator()),
        })
    }
}

fn dedup(ends: impl IntoIterator<Item = usize>) -> Vec<usize> {
    ends.into_iter().unique().collect()
}
