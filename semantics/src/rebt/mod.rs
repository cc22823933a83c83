//! Membership for regular expressions with backreferences and transducers (Berglund, Drewes and
//! van der Merwe, Definition 2.2). It is undecidable in general, so there are three answers.
//!
//! ```
//! use rexamine_semantics::rebt::{Membership, Search};
//! use rexamine_syntax::rebt::{Expression, Transducer};
//!
//! let transducers = [("t".to_owned(), Transducer::one_state("a:b")?)];
//! let expression = Expression::parse(r"(?<x>a*)(?T<t>\k<x>)", &transducers)?;
//! assert!(matches!(Search::new(&expression).membership("aabb"), Membership::Yes(_)));
//! assert_eq!(Search::new(&expression).membership("aab"), Membership::No);
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod demand;
mod relation;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rexamine_syntax::limits::Limit;
use rexamine_syntax::rebt::Expression;
use rexamine_syntax::{Refusal, UnsetReference};

use crate::budget::Budget;
use relation::{Environment, Relation};

/// Whether a string is in the language of an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Membership {
    /// It is, for this reason.
    Yes(Derivation),
    /// It is not: every triple that could take part in a match has been tried.
    No,
    /// The search stopped at the limit that this names, without a match.
    Undecided(Refusal),
}

impl Membership {
    /// The answer, if there is one.
    pub fn decided(&self) -> Option<bool> {
        match self {
            Membership::Yes(_) => Some(true),
            Membership::No => Some(false),
            Membership::Undecided(_) => None,
        }
    }
}

/// Why a subexpression matches a string: one use of a clause of Definition 2.2.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    node: usize,
    text: Arc<str>,
    premises: Arc<[Derivation]>,
}

impl Derivation {
    /// The subexpression, as an index of [`Expression::nodes`].
    pub fn node(&self) -> usize {
        self.node
    }

    /// What it matches. Under a transducer this need not be a part of the subject.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The matches of its operands, in order; for a star, one for each iteration.
    pub fn premises(&self) -> &[Derivation] {
        &self.premises
    }
}

/// The search for a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Search<'e> {
    expression: &'e Expression,
    unset: UnsetReference,
    bound: Limit,
}

impl<'e> Search<'e> {
    /// The bound unless [`with_bound`](Self::with_bound) says otherwise.
    pub const DEFAULT_BOUND: usize = 256;

    /// The search in which a reference to a name that is not set matches nothing.
    pub fn new(expression: &'e Expression) -> Self {
        let bound = Limit::Default(Self::DEFAULT_BOUND as u64);
        Search { expression, unset: UnsetReference::Fails, bound }
    }

    /// The same search with another meaning for such a reference (end of Section 2).
    pub fn with_unset_reference(self, unset: UnsetReference) -> Self {
        Search { unset, ..self }
    }

    /// The same search, giving a deleting transducer no string of more than `letters` letters.
    pub fn with_bound(self, letters: usize) -> Self {
        Search { bound: Limit::Explicit(letters as u64), ..self }
    }

    /// Whether (⊥, w, f) ∈ M(E) for the subject w and some f.
    pub fn membership(&self, subject: &str) -> Membership {
        self.deepening(subject).unwrap_or_else(Membership::Undecided)
    }

    /// Doubles the bound up to its limit, so that short derivations are found cheaply.
    fn deepening(&self, subject: &str) -> Result<Membership, Refusal> {
        let Search { expression, .. } = *self;
        let transducers = expression.transducers().iter().map(|(_, transducer)| transducer);
        let steps = transducers.clone().flat_map(|transducer| transducer.transitions());
        let text: Vec<char> = subject.chars().collect();
        let alphabet: &BTreeSet<char> =
            &steps.filter_map(|step| step.input).chain(subject.chars()).collect();
        let constants: &Vec<_> =
            &transducers.map(|t| t.non_deletion_constant().ok().flatten()).collect();
        let value = (self.unset == UnsetReference::MatchesEmpty).then(|| Arc::from(""));
        let first: Environment = vec![value; expression.names().len()].into();
        let limit = self.bound.size();
        let (budget, mut bound) = (&Budget::new(), limit.min(1));
        loop {
            let (text, cut_off) = (&text, Cell::new(false));
            let relation =
                Relation { expression, text, alphabet, constants, bound, cut_off, budget };
            let triples = relation.triples(expression.root(), &first, &relation.whole())?;
            if let Some((why, _)) = triples.into_values().find(|(why, _)| why.text() == subject) {
                return Ok(Membership::Yes(why));
            }
            if !relation.cut_off.get() {
                return Ok(Membership::No);
            }
            if bound == limit {
                return Err(self.bound.refusal(format!(
                    "no match in which a deleting transducer reads at most {bound} letters"
                )));
            }
            bound = bound.saturating_mul(2).min(limit);
        }
    }
}
