//! The DFA that an engine runs: the minimal one, or one whose states are made when they are reached.

use rexamine_syntax::{Pattern, Refusal, limits};

use super::determinize::Determinizer;
use super::encoding::Letters;
use super::formula::MAX_STEPS;
use super::program::Goal;
use super::{AlternatingAutomaton, BooleanAutomaton, Encoding, MinimalDfa};

/// The most steps to spend on building the whole DFA in advance. Beyond that, states are made on
/// demand and nothing is refused, so the factor on all limits does not raise this one.
const STEPS_IN_ADVANCE: usize = 50_000;

/// The steps allowed for an input of this size. It grows with the input, so that a small one is
/// answered or refused quickly.
fn steps_for(size: usize) -> usize {
    limits::size(size.saturating_add(200_000).min(MAX_STEPS))
}

#[derive(Clone, Debug)]
pub(super) enum Table {
    /// The minimal DFA. `tail` is the state that accepts whatever is left of the subject, if there
    /// is one.
    Minimal { dfa: Box<MinimalDfa>, tail: Option<usize> },
    /// A DFA whose states are made as subjects reach them.
    OnDemand { automaton: Box<BooleanAutomaton>, reached: Box<Determinizer>, earlier_steps: usize },
}

impl Table {
    pub fn new(pattern: &Pattern, goal: Goal, encoding: Encoding) -> Result<Table, Refusal> {
        let automaton = AlternatingAutomaton::for_goal(pattern, goal, encoding)?;
        let limit = steps_for(automaton.state_count() * automaton.letters.count());
        let automaton = Box::new(BooleanAutomaton::within(&automaton, limit)?);
        let Ok(dfa) = MinimalDfa::within(&automaton, STEPS_IN_ADVANCE) else {
            let reached = Box::new(Determinizer::new(&automaton));
            return Ok(Table::OnDemand { automaton, reached, earlier_steps: 0 });
        };
        let tail = (0..dfa.state_count()).find(|&state| {
            let loops = |symbol| dfa.target(state, symbol) == state;
            dfa.accepting[state] && (0..dfa.letters.symbols.count()).all(loops)
        });
        Ok(Table::Minimal { dfa: Box::new(dfa), tail })
    }

    /// Sets the limit for a subject of this length, and forgets the states of earlier subjects if
    /// they are many.
    pub fn prepare_for(&mut self, length: usize) {
        if let Table::OnDemand { automaton, reached, earlier_steps } = self {
            *earlier_steps += std::mem::take(&mut reached.automaton.formulas.steps);
            if *earlier_steps > MAX_STEPS / 8 {
                (**reached, *earlier_steps) = (Determinizer::new(automaton), 0);
            }
            reached.automaton.formulas.max_steps = steps_for(length.saturating_mul(100));
        }
    }

    pub fn letters(&self) -> &Letters {
        match self {
            Table::Minimal { dfa, .. } => &dfa.letters,
            Table::OnDemand { automaton, .. } => &automaton.letters,
        }
    }

    pub fn start(&self, context: usize) -> usize {
        match self {
            Table::Minimal { dfa, .. } => dfa.starts[context],
            Table::OnDemand { reached, .. } => reached.starts[context],
        }
    }

    #[inline]
    pub fn target(&mut self, state: usize, letter: usize) -> Result<usize, Refusal> {
        match self {
            Table::Minimal { dfa, .. } => Ok(dfa.target(state, letter)),
            Table::OnDemand { reached, .. } => reached.target(state, letter),
        }
    }

    pub fn is_accepting(&self, state: usize) -> bool {
        match self {
            Table::Minimal { dfa, .. } => dfa.accepting[state],
            Table::OnDemand { reached, .. } => reached.is_accepting(state),
        }
    }

    /// Whether `state` is known to accept nothing.
    pub fn is_dead(&self, state: usize) -> bool {
        match self {
            Table::Minimal { dfa, .. } => dfa.dead == Some(state),
            Table::OnDemand { reached, .. } => reached.is_false(state),
        }
    }

    /// Whether `state` is known to accept whatever is left of the subject.
    pub fn is_tail(&self, state: usize) -> bool {
        matches!(self, Table::Minimal { tail, .. } if *tail == Some(state))
    }

    pub fn to_dot(&self) -> String {
        match self {
            Table::Minimal { dfa, .. } => dfa.to_dot(),
            Table::OnDemand { automaton, .. } => {
                MinimalDfa::new(automaton).map_or_else(|_| automaton.to_dot(), |dfa| dfa.to_dot())
            }
        }
    }
}
