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
mod graph;
mod relation;
mod scope;

use std::cell::Cell;
use std::sync::Arc;

use rexamine_syntax::limits::Limit;
use rexamine_syntax::rebt::Expression;
use rexamine_syntax::{Refusal, UnsetReference};

use crate::Wording;
use crate::budget::Budget;
use demand::Pruning;
use graph::Graph;
use relation::Relation;
use scope::Listed;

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

    /// A derivation in which no subexpression matches more than `letters` letters, if there is one.
    ///
    /// This makes every triple of that size, whether or not it can lead to the subject. It is very
    /// slow, and is what the pruning of [`membership`](Self::membership) is checked against.
    pub fn unpruned(&self, subject: &str, letters: usize) -> Result<Option<Derivation>, Refusal> {
        self.relation(subject).derivation(subject, &Listed::new(letters, &[]))
    }

    /// The check of Lemma 4.7, for non-deleting transducers: a derivation in which each string is
    /// a part of the subject or of `guess`, or has at most m = c^nd(E) letters.
    ///
    /// A subject is in the language if and only if some guess gives a derivation. The strings that
    /// the transducers of any derivation read, one after another, are such a guess.
    pub fn with_guess(&self, subject: &str, guess: &str) -> Result<Option<Derivation>, Refusal> {
        let c = self.non_deleting_constants()?.into_iter().fold(1, usize::max);
        let depth = self.expression.classify()?.nesting_depth;
        let m = c.saturating_pow(u32::try_from(depth).unwrap_or(u32::MAX));
        self.relation(subject).derivation(subject, &Listed::new(m, &[subject, guess]))
    }

    /// Membership for non-deleting transducers, by the search in a graph that proves Lemma 4.5 in
    /// the paper's appendix. As printed, the graph lacks two kinds of edge.
    pub fn by_graph(&self, subject: &str, wording: Wording) -> Result<bool, Refusal> {
        let (relation, constants) = (&self.relation(subject), &self.non_deleting_constants()?);
        Graph { relation, constants, wording }.has_path(subject)
    }

    fn non_deleting_constants(&self) -> Result<Vec<usize>, Refusal> {
        if !self.expression.classify()?.non_deleting {
            return Err(Refusal::unsupported("a deleting transducer, in a procedure for n-REbt"));
        }
        // One that has no constant is never applied.
        let transducers = self.expression.transducers().iter();
        transducers.map(|(_, t)| Ok(t.non_deletion_constant()?.unwrap_or(0))).collect()
    }

    fn relation(&self, subject: &str) -> Relation<'e> {
        let expression = self.expression;
        let steps = expression.transducers().iter().flat_map(|(_, t)| t.transitions());
        let value = (self.unset == UnsetReference::MatchesEmpty).then(|| Arc::from(""));
        Relation {
            expression,
            alphabet: steps.filter_map(|step| step.input).chain(subject.chars()).collect(),
            bottom: vec![value; expression.names().len()].into(),
            budget: Budget::new(),
        }
    }

    /// Doubles the bound up to its limit, so that short derivations are found cheaply.
    fn deepening(&self, subject: &str) -> Result<Membership, Refusal> {
        let (expression, relation) = (self.expression, self.relation(subject));
        let (text, budget) = (&Vec::from_iter(subject.chars()), &relation.budget);
        let transducers = expression.transducers().iter();
        let constants =
            &Vec::from_iter(transducers.map(|(_, t)| t.non_deletion_constant().ok().flatten()));
        let limit = self.bound.size();
        let mut bound = limit.min(1);
        loop {
            let pruning =
                Pruning { expression, text, constants, bound, cut_off: Cell::new(false), budget };
            if let Some(why) = relation.derivation(subject, &pruning.whole())? {
                return Ok(Membership::Yes(why));
            }
            if !pruning.cut_off.get() {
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
