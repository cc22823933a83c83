//! One-way finite-state transducers (Section 3).

use crate::Refusal;

/// One step of a transducer. `None` is ε.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Transition {
    /// The state before.
    pub from: usize,
    /// What is read.
    pub input: Option<char>,
    /// What is written.
    pub output: Option<char>,
    /// The state after.
    pub to: usize,
}

/// A finite-state transducer. States are numbered from 0, and 0 is the initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transducer {
    /// Sorted, so those that leave one state are neighbours.
    transitions: Vec<Transition>,
    is_final: Vec<bool>,
}

impl Transducer {
    /// The transducer that has a state for each entry of `is_final`.
    pub fn new(mut transitions: Vec<Transition>, is_final: Vec<bool>) -> Result<Self, Refusal> {
        let highest = transitions.iter().map(|step| step.from.max(step.to)).max().unwrap_or(0);
        if highest >= is_final.len() {
            return Err(Refusal::invalid(format!("the transducer has no state {highest}")));
        }
        transitions.sort();
        transitions.dedup();
        Ok(Transducer { transitions, is_final })
    }

    /// How many states there are.
    pub fn state_count(&self) -> usize {
        self.is_final.len()
    }

    /// Whether a computation may end in this state.
    pub fn is_final(&self, state: usize) -> bool {
        self.is_final.get(state) == Some(&true)
    }

    /// The transition relation.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The transitions that leave a state.
    pub fn leaving(&self, state: usize) -> &[Transition] {
        let rest = &self.transitions[self.transitions.partition_point(|step| step.from < state)..];
        &rest[..rest.partition_point(|step| step.from == state)]
    }

    /// The transitions that leave a state and read `input`.
    pub fn reading(&self, state: usize, input: Option<char>) -> &[Transition] {
        let leaving = self.leaving(state);
        let rest = &leaving[leaving.partition_point(|step| step.input < input)..];
        &rest[..rest.partition_point(|step| step.input == input)]
    }
}
