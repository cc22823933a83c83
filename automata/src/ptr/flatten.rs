//! Flattening, after Berglund and van der Merwe 2017, Definition 10 and Theorem 3. It replaces each
//! chain of ε-transitions (δ2) by one move that leads straight to a state that reads or accepts
//! (Q1), and that carries the brackets of the whole chain.

use std::iter;
use std::ops::Range;

use itertools::Itertools;
use rexamine_syntax::Refusal;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Bracket, State, StateId};
use super::contexts::Contexts;
use crate::assertion::Surroundings;
use crate::budget::Budget;
use crate::dot::{Dot, Shape, set_label};

/// Flattening can square the size, whatever Remark 5 says: in `(?:a?){n}` each `a` leads to all
/// later ones.
const MAX_STEPS: u64 = 8_000_000;

/// The moves of the flattened transducer, computed once for each context.
#[derive(Clone, Debug)]
pub(super) struct Flat {
    /// For each context and state, the range of `moves` that leave that state. Only the states of
    /// r(Q2) have any; see [`sources`].
    rows: Vec<Vec<Range<usize>>>,
    moves: Vec<Move>,
    /// The outputs of all moves as a prefix tree: a bracket, and what comes before it.
    outputs: Vec<(Bracket, Output)>,
}

type Output = Option<usize>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub target: StateId,
    output: Output,
}

/// An ε-transition as a path takes it: the state, the index of the option, and the path's empty
/// depth. Because the depth is part of it, a dialect's loop never takes the same one twice.
type Transition = (StateId, usize, usize);

struct Flattening<'a> {
    states: &'a [State],
    flat: Flat,
    /// The number of the last search that took each transition.
    taken: FxHashMap<Transition, usize>,
    search: usize,
    budget: Budget,
}

/// r(Q2): the initial state, and those that a character leads to.
fn sources(automaton: &Automaton) -> impl Iterator<Item = StateId> + '_ {
    let after_characters = automaton.states.iter().filter_map(|state| match state {
        State::Read { next, .. } => Some(*next),
        _ => None,
    });
    iter::once(automaton.start).chain(after_characters).unique()
}

impl Flat {
    pub fn new(automaton: &Automaton, contexts: &Contexts) -> Result<Flat, Refusal> {
        let states = &automaton.states;
        let flat = Flat { rows: Vec::new(), moves: Vec::new(), outputs: Vec::new() };
        let budget = Budget::new("flattening", MAX_STEPS);
        let mut work = Flattening { states, flat, taken: FxHashMap::default(), search: 0, budget };
        for &context in &contexts.examples {
            work.budget.spend(states.len())?;
            let mut rows = vec![0..0; states.len()];
            for source in sources(automaton) {
                rows[source] = work.row(source, context)?;
            }
            work.flat.rows.push(rows);
        }
        Ok(work.flat)
    }

    /// The moves from `source`, most preferred first.
    #[inline]
    pub fn moves(&self, context: usize, source: StateId) -> &[Move] {
        &self.moves[self.rows[context][source].clone()]
    }

    /// Replaces the contents of `brackets` with the output of a move.
    #[inline]
    pub fn output(&self, of: Move, brackets: &mut Vec<Bracket>) {
        brackets.clear();
        let nodes = iter::successors(of.output, |&node| self.outputs[node].1);
        brackets.extend(nodes.map(|node| self.outputs[node].0));
        brackets.reverse();
    }

    /// Each move is labelled with its rank and output, and with its context if there are several.
    pub fn to_dot(&self, automaton: &Automaton) -> String {
        let mut dot = Dot::new("flat ptr");
        dot.start(format!("r{}", automaton.start), "");
        let mut brackets = Vec::new();
        for source in sources(automaton) {
            let name = format!("r{source}");
            dot.node(&name, &name, Shape::State);
            for context in 0..self.rows.len() {
                for (&step, rank) in self.moves(context, source).iter().zip(1..) {
                    self.output(step, &mut brackets);
                    let mut label = format!("#{rank} {}", brackets.iter().join(""));
                    if self.rows.len() > 1 {
                        label += &format!("\ncontext {context}");
                    }
                    dot.dashed_edge(&name, step.target, &label);
                }
            }
        }
        for target in self.moves.iter().map(|step| step.target).unique() {
            if let State::Read { set, next, .. } = &automaton.states[target] {
                dot.node(target, &format!("q{target}"), Shape::State);
                dot.edge(target, format!("r{next}"), &set_label(set));
            } else {
                dot.node(target, &format!("q{target}"), Shape::Accepting);
            }
        }
        dot.finish()
    }
}

impl Flattening<'_> {
    /// The best δ2-path from `source` to each state of Q1, best first.
    ///
    /// The proof searches once for each target. One depth-first search that takes no transition
    /// twice finds them all: its tree holds the best path to every transition.
    fn row(&mut self, source: StateId, context: Surroundings) -> Result<Range<usize>, Refusal> {
        self.search += 1;
        let first = self.flat.moves.len();
        let mut pending: Vec<(Transition, Output)> = Vec::new();
        self.arrive(source, 0, None, &mut pending);
        while let Some((transition, mut output)) = pending.pop() {
            self.budget.spend(1)?;
            if self.taken.insert(transition, self.search) == Some(self.search) {
                continue;
            }
            let (id, option, empty_depth) = transition;
            let state = &self.states[id];
            match state {
                State::Choice(options) => {
                    self.arrive(options[option], empty_depth, output, &mut pending);
                }
                State::Read { .. } | State::Accept => {
                    self.flat.moves.push(Move { target: id, output });
                }
                State::Test(test, _) if !context.satisfy(test) => continue,
                State::Emit(bracket, _) => {
                    self.flat.outputs.push((*bracket, output));
                    output = Some(self.flat.outputs.len() - 1);
                }
                _ => {}
            }
            if let Some((next, empty_depth)) = state.only_successor(empty_depth) {
                self.arrive(next, empty_depth, output, &mut pending);
            }
        }
        Ok(first..self.flat.moves.len())
    }

    /// Pushes the transitions of a state, with the most preferred on top. A state that reads or
    /// accepts is pushed with depth 0, so that it is listed once however it is reached (Remark 2).
    fn arrive(
        &self,
        id: StateId,
        empty_depth: usize,
        output: Output,
        pending: &mut Vec<(Transition, Output)>,
    ) {
        let (options, empty_depth) = match &self.states[id] {
            State::Choice(options) => (options.len(), empty_depth),
            State::Read { .. } | State::Accept => (1, 0),
            _ => (1, empty_depth),
        };
        pending.extend((0..options).rev().map(|option| ((id, option, empty_depth), output)));
    }
}
