//! Builds the DFA of a Boolean automaton, one move at a time (van Litsenborgh 2022, end of Section
//! 4.2).
//!
//! A state of the DFA is a Boolean function of the automaton's states. Reading a letter replaces
//! each variable by the formula that its state moves to on that letter.

use rexamine_syntax::Refusal;

use super::boolean::BooleanAutomaton;
use super::formula::{Formula, Substituted};
use crate::numbering::Numbering;

const UNKNOWN: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(super) struct Determinizer {
    pub automaton: BooleanAutomaton,
    /// The initial state for each context.
    pub starts: Vec<usize>,
    /// A row of targets for each state so far.
    pub table: Vec<usize>,
    states: Numbering<Formula>,
    substituted: Vec<Substituted>,
}

impl Determinizer {
    pub fn new(automaton: &BooleanAutomaton) -> Self {
        let mut states = Numbering::new();
        let starts = automaton.starts.iter().map(|&start| states.number(start)).collect();
        let width = automaton.letters.count();
        let table = vec![UNKNOWN; states.values().len() * width];
        let substituted = vec![Substituted::default(); width];
        Self { automaton: automaton.clone(), starts, table, states, substituted }
    }

    pub fn state_count(&self) -> usize {
        self.states.values().len()
    }

    pub fn is_false(&self, state: usize) -> bool {
        self.states[state] == Formula::FALSE
    }

    pub fn is_accepting(&self, state: usize) -> bool {
        self.automaton.formulas.evaluate(self.states[state], |q| self.automaton.accepting[q])
    }

    pub fn target(&mut self, state: usize, letter: usize) -> Result<usize, Refusal> {
        let width = self.substituted.len();
        if self.table[state * width + letter] == UNKNOWN {
            let BooleanAutomaton { formulas, moves, .. } = &mut self.automaton;
            let mut image = |_: &mut _, variable: usize| Ok(moves[variable][letter]);
            let done = &mut self.substituted[letter];
            let target = formulas.substitute(self.states[state], &mut image, done)?;
            let target = self.states.number(target);
            self.table[state * width + letter] = target;
            if target * width == self.table.len() {
                self.table.resize(self.table.len() + width, UNKNOWN);
                formulas.spend(width)?;
            }
        }
        Ok(self.table[state * width + letter])
    }
}
