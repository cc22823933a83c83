//! From a regular expression to a transducer: Section 4, by the text of the conference version
//! (2015, Section 3).

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rexamine_syntax::{Kind, Pattern, Refusal};

use super::{State, Transducer};
use crate::budget::Budget;
use crate::parses::Bracket::{self, Close, Open};
use crate::term::{Counts, Form, Notation, Term, foreign_operator};

/// What a transducer writes brackets around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bracketing {
    /// Every subexpression, numbered in preorder, as in Definition 7 and Theorem 2.
    Subexpressions,
    /// The capturing groups, under their own numbers, as in the examples and Corollary 2.
    Groups,
}

impl Transducer {
    /// The transducer of a pattern, for strings of the letters in `alphabet`.
    pub fn java_based(
        pattern: &Pattern,
        alphabet: &str,
        bracketing: Bracketing,
    ) -> Result<Transducer, Refusal> {
        let notation = Notation {
            name: "the construction of transducers",
            lookahead: false,
            atomic: false,
            marks: false,
            counts: Counts::Ordered,
        };
        let reading = notation.read(pattern)?;
        let letters = reading.subject(alphabet)?.into_iter().collect();
        let budget = Budget::new();
        let mut builder =
            Builder { letters, bracketing, states: Vec::new(), labels: 0, budget: &budget };
        builder.add(&reading.term)?;
        Transducer::new(builder.states)
    }
}

/// An alphabet with one letter for each kind of character that the patterns tell apart. What holds
/// of its strings holds of all strings.
pub fn alphabet_of(patterns: &[&Pattern]) -> String {
    let nodes = patterns.iter().flat_map(|pattern| pattern.expr().nodes());
    let sets = nodes.filter_map(|node| match &node.kind {
        Kind::Chars(set) => Some(set),
        _ => None,
    });
    let sets = sets.collect_vec();
    let edges =
        sets.iter().flat_map(|set| set.ranges()).flat_map(|&(first, last)| [first, last + 1]);
    // Letters come first, since they read well. U+E000 stands for an edge among the surrogates.
    let candidates = ('a'..='z').chain(edges.filter_map(char::from_u32)).chain(['\u{e000}']);
    let kind = |&letter: &char| sets.iter().map(|set| set.contains(letter)).collect_vec();
    candidates.filter(|letter| kind(letter).contains(&true)).unique_by(kind).collect()
}

struct Builder<'b> {
    letters: BTreeSet<char>,
    bracketing: Bracketing,
    states: Vec<State>,
    /// How many subexpressions have been numbered.
    labels: usize,
    budget: &'b Budget,
}

fn choosing(choices: &[(&[Bracket], usize)]) -> State {
    State::Choosing(choices.iter().map(|&(output, next)| (output.to_vec(), next)).collect())
}

impl Builder<'_> {
    /// Adds the states of a subexpression, the initial one first, and gives that and the final one.
    fn add(&mut self, e: &Term) -> Result<(usize, usize), Refusal> {
        let number = match (e.form(), self.bracketing) {
            (Form::Group(_, body), Bracketing::Subexpressions) => return self.add(body),
            (Form::Group(number, _), Bracketing::Groups) => Some(*number),
            (_, Bracketing::Groups) => None,
            (_, Bracketing::Subexpressions) => {
                self.labels += 1;
                Some(self.labels)
            }
        };
        let (open, close) = (number.map(Open), number.map(Close));
        let (open, close, nothing) = (open.as_slice(), close.as_slice(), &[][..]);
        // q₀ opens the bracket, the operator leads from q to f, and f closes the bracket.
        let [q0, f0, q, f] = [0, 1, 2, 3].map(|offset| self.states.len() + offset);
        self.states.extend([
            choosing(&[(open, q)]),
            State::Reading { on: BTreeMap::new(), is_final: true },
            choosing(&[(nothing, f)]),
            choosing(&[(close, f0)]),
        ]);
        let budget = self.budget;
        let mut add = |operand| budget.descend(|| self.add(operand));
        match e.form() {
            Form::Empty => {}
            Form::Chars(set) => {
                budget.spend(self.letters.len())?;
                let on = self.letters.iter().filter(|&&a| set.contains(a)).map(|&a| (a, f));
                self.states[q] = State::Reading { on: on.collect(), is_final: false };
            }
            Form::Alt(left, right) => {
                let ((q1, f1), (q2, f2)) = (add(left)?, add(right)?);
                self.states[q] = choosing(&[(nothing, q1), (nothing, q2)]);
                self.states[f1] = choosing(&[(nothing, f)]);
                self.states[f2] = choosing(&[(nothing, f)]);
            }
            Form::Concat(left, right) => {
                let ((q1, f1), (q2, f2)) = (add(left)?, add(right)?);
                self.states[q] = choosing(&[(nothing, q1)]);
                self.states[f1] = choosing(&[(nothing, q2)]);
                self.states[f2] = choosing(&[(nothing, f)]);
            }
            // The body's final state is where a star chooses, before and after each iteration.
            Form::Star(body) | Form::LazyStar(body) => {
                let (q1, f1) = add(body)?;
                let (again, stop) = ((nothing, q1), (close, f0));
                let is_lazy = matches!(e.form(), Form::LazyStar(_));
                self.states[q0] = choosing(&[(open, f1)]);
                self.states[f1] = choosing(&if is_lazy { [stop, again] } else { [again, stop] });
            }
            Form::Group(_, body) => {
                let (q1, f1) = add(body)?;
                self.states[q] = choosing(&[(nothing, q1)]);
                self.states[f1] = choosing(&[(nothing, f)]);
            }
            _ => return Err(foreign_operator()),
        }
        Ok((q0, f0))
    }
}
