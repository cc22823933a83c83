//! Deciding membership for regular expressions with backreferences and transducers, in the classes
//! for which Berglund, Drewes and van der Merwe give a procedure.
//!
//! ```
//! use rexamine_automata::rebt::Procedure;
//! use rexamine_syntax::rebt::{Expression, Transducer};
//!
//! // No bounded search can refute this: any number of letters may have been deleted.
//! let transducers = [("t".to_owned(), Transducer::one_state("a:,b:b")?)];
//! let expression = Expression::parse(r"(?T<t>(?<x>[ab]*)\k<x>)", &transducers)?;
//! let procedure = Procedure::choose(&expression)?;
//! assert!(procedure.decide(&expression, "bbbb")?);
//! assert!(!procedure.decide(&expression, "bbb")?);
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod intersection;
mod nfa;
mod normal_form;
mod table;

use std::collections::BTreeSet;
use std::fmt;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Node};

use crate::budget::Budget;
use nfa::Nfa;
pub use normal_form::normal_form;

/// A decision procedure of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Procedure {
    /// Algorithm 1, for expressions without transducers.
    Table,
    /// Algorithm 2, where no transducer is applied to a capture.
    TableWithAutomata,
    /// Theorem 6.6, for expressions that are top-level, or functional and loop-free.
    Preimage,
    /// Theorem 6.7, for top-level expressions whose transducer is non-deleting. It runs
    /// Algorithm 1 on each of the finitely many strings that are mapped to the subject.
    EachPreimage,
}

impl Procedure {
    /// Every procedure, the cheapest first.
    pub const EVERY: &[Procedure] = &[
        Procedure::Table,
        Procedure::TableWithAutomata,
        Procedure::Preimage,
        Procedure::EachPreimage,
    ];

    /// The cheapest procedure that applies to an expression.
    pub fn choose(expression: &Expression) -> Result<Procedure, Refusal> {
        for &procedure in Procedure::EVERY {
            if procedure.applies_to(expression)? {
                return Ok(procedure);
            }
        }
        Err(Refusal::unsupported(
            "no decision procedure applies: a transducer is applied to a capture, and the \
             expression is not both functional and loop-free",
        ))
    }

    /// Whether an expression is in the class that the procedure is for.
    pub fn applies_to(self, expression: &Expression) -> Result<bool, Refusal> {
        let classes = expression.classify()?;
        Ok(match self {
            Procedure::Table => classes.nesting_depth == 0,
            Procedure::TableWithAutomata => classes.no_capture_under_transducer,
            Procedure::Preimage => classes.top_level || (classes.functional && classes.loop_free),
            Procedure::EachPreimage => classes.top_level && classes.non_deleting,
        })
    }

    /// Whether the subject is in the language of the expression.
    pub fn decide(self, expression: &Expression, subject: &str) -> Result<bool, Refusal> {
        if !self.applies_to(expression)? {
            return Err(Refusal::unsupported(format!("{self} does not apply to this expression")));
        }
        let text: Vec<char> = subject.chars().collect();
        match self {
            Procedure::Table => table::decide(expression, &text, false),
            Procedure::TableWithAutomata => table::decide(expression, &text, true),
            Procedure::Preimage => by_preimage(expression, &text),
            Procedure::EachPreimage => by_each_preimage(expression, &text),
        }
    }
}

/// Writes the paper's name for the procedure.
impl fmt::Display for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Procedure::Table => "Algorithm 1",
            Procedure::TableWithAutomata => "Algorithm 2",
            Procedure::Preimage => "Theorem 6.6",
            Procedure::EachPreimage => "Theorem 6.7",
        })
    }
}

/// Theorem 6.6: w is in L(t(F)) if L(F) holds a string that t maps to w.
fn by_preimage(expression: &Expression, text: &[char]) -> Result<bool, Refusal> {
    match expression.nodes()[expression.root()] {
        Node::Apply(t, f) if expression.classify()?.top_level => {
            let budget = budget();
            let preimage = Nfa::preimage(&expression.transducers()[t].1, text, &budget)?;
            intersection::intersects(expression, f, &preimage, &budget)
        }
        _ => by_preimage(&normal_form(expression, &String::from_iter(text))?, text),
    }
}

/// Theorem 6.7. Where the proof guesses a string that t maps to w, this tries them all.
fn by_each_preimage(expression: &Expression, text: &[char]) -> Result<bool, Refusal> {
    let Some((&Node::Apply(t, _), operand)) = expression.nodes().split_last() else {
        return Err(Refusal::unsupported("an expression that is not top-level"));
    };
    let f = Expression::new(operand.to_vec(), expression.names().to_vec(), Vec::new())?;
    let (budget, letters) = (budget(), letters_in_use(expression, std::iter::empty()));
    // Each state of this automaton leads to the final one, so the search ends.
    let preimage = Nfa::preimage(&expression.transducers()[t].1, text, &budget)?;
    let mut pending = vec![(Vec::new(), preimage.closure(vec![0], &budget)?)];
    while let Some((v, states)) = pending.pop() {
        budget.spend(16 * operand.len() * (1 + v.len()))?;
        if states.contains(&Nfa::FINAL) && table::decide(&f, &v, false)? {
            return Ok(true);
        }
        for &letter in &letters {
            let next = preimage.step(states.iter().copied(), letter, &budget)?;
            pending.extend((!next.is_empty()).then(|| ([&v[..], &[letter]].concat(), next)));
        }
    }
    Ok(false)
}

/// The given letters, and those that the transducers read or write. Every letter that a
/// subexpression matches is either read by a transducer or part of the subject, so a class can be
/// restricted to these.
fn letters_in_use(expression: &Expression, given: impl Iterator<Item = char>) -> BTreeSet<char> {
    let steps = expression.transducers().iter().flat_map(|(_, t)| t.transitions());
    steps.flat_map(|step| [step.input, step.output]).flatten().chain(given).collect()
}

/// For each name, whether the expression has a reference to it.
fn names_read(expression: &Expression) -> Vec<bool> {
    let mut is_read = vec![false; expression.names().len()];
    for node in expression.nodes() {
        if let Node::Reference(name) = *node {
            is_read[name] = true;
        }
    }
    is_read
}

/// The budget of one construction. A step is about one machine word stored.
fn budget() -> Budget {
    Budget::new("the decision", 30_000_000)
}
