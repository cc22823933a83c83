//! Membership for expressions with backreferences and transducers, by whichever means decides it.
//!
//! The definition's [`Search`] goes first, because it can say why a subject is a member. It is
//! bounded, so where it stops without an answer, a decision [`Procedure`] of the paper takes over.
//!
//! ```
//! use rexamine_differential::rebt::{Decider, Membership};
//! use rexamine_syntax::rebt::{Expression, Transducer};
//!
//! // The transducer deletes each `a`, so no bounded search can rule out a subject.
//! let transducers = [("t".to_owned(), Transducer::one_state("a:")?)];
//! let expression = Expression::parse("(?T<t>a*)", &transducers)?;
//! let decider = Decider::new(&expression).with_bound(4);
//! assert!(matches!(decider.decide("")?.membership, Membership::Derived(_)));
//! assert!(matches!(decider.decide("b")?.membership, Membership::Decided(_, false)));
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

use std::borrow::Cow;

use rexamine_automata::rebt::Procedure;
use rexamine_semantics::rebt::{self as definition, Derivation, Search};
use rexamine_syntax::rebt::{Classes, Expression, Node};
use rexamine_syntax::{Refusal, UnsetReference};

/// Decides which subjects are in the language of an expression.
#[derive(Clone, Copy, Debug)]
pub struct Decider<'e> {
    expression: &'e Expression,
    unset: UnsetReference,
    search: Search<'e>,
}

/// The result of [`Decider::decide`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// Whether the subject is in the language, and how that is known.
    pub membership: Membership,
    /// The classes of the paper that the expression is in, unless classifying gave up.
    pub classes: Result<Classes, Refusal>,
}

/// Whether a subject is in the language, and how that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Membership {
    /// It is: the search found a derivation, with these steps in the order in which they end.
    Derived(Vec<Step>),
    /// It is not: the search tried everything that could take part in a match.
    Refuted,
    /// The search stopped, and this procedure gave this answer.
    Decided(Procedure, bool),
    /// Nothing is known.
    #[non_exhaustive]
    Undecided {
        /// Why the search stopped.
        search: Refusal,
        /// Why no procedure gave an answer.
        procedure: Refusal,
    },
}

/// A capture, a reference or the use of a transducer in a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Which of the three it is.
    pub kind: StepKind,
    /// The name of the capture or of the transducer.
    pub name: String,
    /// What a transducer read. `None` for the other kinds.
    pub input: Option<String>,
    /// What the step matched, which for a transducer is what it wrote.
    pub text: String,
}

/// The kind of a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StepKind {
    /// A name was bound to a text.
    Capture,
    /// The text of a name was matched again.
    Reference,
    /// A transducer turned one text into another.
    Transducer,
}

impl<'e> Decider<'e> {
    /// A decider for which a reference to a name that is not set matches nothing.
    pub fn new(expression: &'e Expression) -> Self {
        Decider { expression, unset: UnsetReference::Fails, search: Search::new(expression) }
    }

    /// The same decider, with another meaning for such a reference.
    pub fn with_unset_reference(self, unset: UnsetReference) -> Self {
        Decider { unset, search: self.search.with_unset_reference(unset), ..self }
    }

    /// The same decider, with this [bound](Search::with_bound) on its search.
    pub fn with_bound(self, letters: usize) -> Self {
        Decider { search: self.search.with_bound(letters), ..self }
    }

    /// Decides whether `subject` is in the language. It refuses only if the expression passes a
    /// limit on size once its names are set to the empty string.
    pub fn decide(&self, subject: &str) -> Result<Decision, Refusal> {
        // The procedures know one meaning for a reference, so they get an expression that begins by
        // capturing the empty string under each name.
        let initialized = match self.unset {
            UnsetReference::MatchesEmpty => Cow::Owned(self.expression.with_empty_captures()?),
            _ => Cow::Borrowed(self.expression),
        };
        let membership = match self.search.membership(subject) {
            definition::Membership::Yes(derivation) => {
                let mut steps = Vec::new();
                collect_steps(self.expression, &derivation, &mut steps);
                Membership::Derived(steps)
            }
            definition::Membership::No => Membership::Refuted,
            definition::Membership::Undecided(search) => by_procedure(&initialized, subject)
                .unwrap_or_else(|procedure| Membership::Undecided { search, procedure }),
        };
        Ok(Decision { membership, classes: initialized.classify() })
    }
}

impl Membership {
    /// The answer, if there is one.
    pub fn decided(&self) -> Option<bool> {
        match self {
            Membership::Derived(_) => Some(true),
            Membership::Refuted => Some(false),
            Membership::Decided(_, is_member) => Some(*is_member),
            Membership::Undecided { .. } => None,
        }
    }
}

impl StepKind {
    /// `capture`, `reference` or `transducer`.
    pub fn name(self) -> &'static str {
        match self {
            StepKind::Capture => "capture",
            StepKind::Reference => "reference",
            StepKind::Transducer => "transducer",
        }
    }
}

fn by_procedure(expression: &Expression, subject: &str) -> Result<Membership, Refusal> {
    let procedure = Procedure::choose(expression)?;
    Ok(Membership::Decided(procedure, procedure.decide(expression, subject)?))
}

fn collect_steps(expression: &Expression, derivation: &Derivation, steps: &mut Vec<Step>) {
    for premise in derivation.premises() {
        collect_steps(expression, premise, steps);
    }
    let (kind, name, input) = match expression.nodes()[derivation.node()] {
        Node::Capture(name, _) => (StepKind::Capture, &expression.names()[name], None),
        Node::Reference(name) => (StepKind::Reference, &expression.names()[name], None),
        Node::Apply(transducer, _) => {
            let input = derivation.premises().first().map(|operand| operand.text().to_owned());
            (StepKind::Transducer, &expression.transducers()[transducer].0, input)
        }
        _ => return,
    };
    steps.push(Step { kind, name: name.clone(), input, text: derivation.text().to_owned() });
}
