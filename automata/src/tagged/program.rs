//! The TDFA as the optimizations see it (Trofimovich 2017, Definition 26).
//!
//! The paper's finalizer η is part of the transitions here: those that leave a final state write
//! the final registers. The final registers therefore also serve as the backup registers of section
//! 7.

use super::columns::{Column, Columns};
use crate::numbering::classify;

pub(super) type Register = usize;

/// The right-hand side of an operation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Value {
    /// The current offset for `true`, unset for `false`. In a transition of TDFA(1) that is the offset
    /// before the character, and in one of TDFA(0) the offset after it.
    Set(bool),
    Copy(Register),
    /// A register's history, with such values appended.
    Append(Register, Box<[bool]>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Operation {
    pub register: Register,
    pub value: Value,
}

/// Operations that happen in parallel: all of them read before any of them writes. They are sorted,
/// and no register is written twice.
pub(super) type Operations = Vec<Operation>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    State(usize),
    /// Stop. The final registers hold the match, unless the register for the match's end is unset.
    Report,
    /// Stop, with no match.
    Fail,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Transition {
    pub target: Target,
    pub operations: Operations,
    /// Whether a match ends just before this transition, in which case its operations write the
    /// final registers.
    pub accepts: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct DfaState {
    /// Hoisted operations, done on entering the state.
    pub operations: Operations,
    /// The distinct transitions, though a pass may leave some equal.
    pub transitions: Vec<Transition>,
    /// For each column, an index into `transitions`.
    pub by_column: Vec<usize>,
}

/// A TDFA. Every register is unset when a search begins.
#[derive(Clone, Debug)]
pub(super) struct Program {
    pub lookahead: bool,
    /// The initializers ι, one for each situation that a search can begin in.
    pub starts: Vec<Transition>,
    pub states: Vec<DfaState>,
    pub register_count: usize,
    /// The final register of each slot.
    pub finals: Vec<Register>,
}

impl Value {
    pub fn source(&self) -> Option<Register> {
        match *self {
            Value::Set(_) => None,
            Value::Copy(source) | Value::Append(source, _) => Some(source),
        }
    }

    pub fn rename(&mut self, name: impl FnOnce(Register) -> Register) {
        if let Value::Copy(source) | Value::Append(source, _) = self {
            *source = name(*source);
        }
    }
}

impl Target {
    pub fn state(self) -> Option<usize> {
        match self {
            Target::State(state) => Some(state),
            Target::Report | Target::Fail => None,
        }
    }
}

impl Transition {
    /// What it writes to `register`, if anything.
    pub fn value_of(&self, register: Register) -> Option<&Value> {
        let index = self.operations.binary_search_by_key(&register, |it| it.register).ok()?;
        Some(&self.operations[index].value)
    }
}

impl DfaState {
    pub fn on(&self, column: Column) -> &Transition {
        &self.transitions[self.by_column[column]]
    }

    /// Merges the transitions that have become equal.
    pub fn deduplicate(&mut self) {
        let by_column = self.by_column.iter().map(|&index| &self.transitions[index]);
        let (by_column, firsts) = classify(by_column);
        self.transitions = firsts.into_iter().map(|column| self.on(column).clone()).collect();
        self.by_column = by_column;
    }
}

impl Program {
    /// The initializers and all transitions.
    pub fn transitions(&self) -> impl Iterator<Item = &Transition> {
        self.starts.iter().chain(self.states.iter().flat_map(|state| &state.transitions))
    }

    pub fn transitions_mut(&mut self) -> impl Iterator<Item = &mut Transition> {
        let proper = self.states.iter_mut().flat_map(|state| &mut state.transitions);
        self.starts.iter_mut().chain(proper)
    }

    /// For each state, the transitions that enter it, each with the state that it leaves.
    pub fn incoming(&self) -> Vec<Vec<(usize, &Transition)>> {
        let mut incoming = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            for transition in &state.transitions {
                if let Target::State(to) = transition.target {
                    incoming[to].push((from, transition));
                }
            }
        }
        incoming
    }

    /// For each state, whether it has a transition that `is_goal` accepts, or can reach such a
    /// state by transitions that `is_passable` accepts.
    pub fn can_reach(
        &self,
        is_goal: impl Fn(&Transition) -> bool,
        is_passable: impl Fn(&Transition) -> bool,
    ) -> Vec<bool> {
        let incoming = self.incoming();
        let mut reaches = vec![false; self.states.len()];
        let has_goal = |&state: &usize| self.states[state].transitions.iter().any(&is_goal);
        let mut pending: Vec<usize> = (0..self.states.len()).filter(has_goal).collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut reaches[state], true) {
                let passable = incoming[state].iter().filter(|(_, it)| is_passable(it));
                pending.extend(passable.map(|&(from, _)| from));
            }
        }
        reaches
    }

    /// The bytes on which a state loops without any operation, if there are any. The bytes outside
    /// ASCII count only if the state loops so on every character outside ASCII.
    pub fn idle_bytes(&self, index: usize, columns: &Columns) -> Option<[bool; 256]> {
        let state = &self.states[index];
        let is_idle =
            |it: &Transition| it.target == Target::State(index) && it.operations.is_empty();
        if !state.operations.is_empty() || !state.transitions.iter().any(is_idle) {
            return None;
        }
        let mut idle = [columns.wide().all(|column| is_idle(state.on(column))); 256];
        for byte in 0..0x80 {
            idle[usize::from(byte)] = is_idle(state.on(columns.of_byte(byte)));
        }
        idle.contains(&true).then_some(idle)
    }

    /// Keeps the states `kept`, in that order, and redirects each transition into state `s` to
    /// `target(s)`.
    pub fn renumber(&mut self, kept: &[usize], target: impl Fn(usize) -> Target) {
        self.states = kept.iter().map(|&state| std::mem::take(&mut self.states[state])).collect();
        for transition in self.transitions_mut() {
            transition.target = transition.target.state().map_or(transition.target, &target);
        }
        self.states.iter_mut().for_each(DfaState::deduplicate);
    }

    /// Orders parallel operations so that they can run one after another. A cycle of copies goes
    /// through a spare register, whose number is `register_count`.
    pub fn in_sequence(&self, operations: &[Operation]) -> Vec<Operation> {
        let mut pending = operations.to_vec();
        let mut sequence = Vec::new();
        while !pending.is_empty() {
            let sources = pending.iter().filter(|it| it.value.source() != Some(it.register));
            let needed: rustc_hash::FxHashSet<_> =
                sources.filter_map(|it| it.value.source()).collect();
            let done = sequence.len();
            sequence.extend(pending.extract_if(.., |it| !needed.contains(&it.register)));
            if sequence.len() == done {
                let (saved, spare) = (pending[0].register, self.register_count);
                sequence.push(Operation { register: spare, value: Value::Copy(saved) });
                for operation in &mut pending {
                    operation.value.rename(|source| if source == saved { spare } else { source });
                }
            }
        }
        sequence
    }
}
