//! A flattened transducer with one transition function for δ₁ and δ₂ (Remark 6).

use std::collections::BTreeMap;

use itertools::Itertools;
use rexamine_syntax::Refusal;

use super::{State, Transducer};
use crate::budget::Budget;
use crate::parses::Decorated;

/// Outputs and next states, from the highest priority down. An output holds the letter read.
type Choices = Vec<(Decorated, usize)>;

/// A transducer that has no members of Q₂, save perhaps an initial one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merged {
    initial: Choices,
    /// δ = δ₂ ∘ δ₁, for each member of Q₁.
    delta: BTreeMap<usize, BTreeMap<char, Choices>>,
    finals: Vec<usize>,
}

impl Merged {
    /// Merges the two functions of a flattened transducer, as Figure 7(b) does.
    pub fn new(flat: &Transducer) -> Result<Merged, Refusal> {
        flat.check_flattened()?;
        let after = |letter: Option<char>, q: usize| -> Choices {
            let choices = flat.spread(q).into_iter();
            choices.map(|(brackets, next)| (Decorated::of(letter, &brackets), next)).collect()
        };
        let mut merged =
            Merged { initial: after(None, 0), delta: BTreeMap::new(), finals: Vec::new() };
        for (q, state) in flat.states.iter().enumerate() {
            if let State::Reading { on, is_final } = state {
                let row = on.iter().map(|(&letter, &next)| (letter, after(Some(letter), next)));
                merged.delta.insert(q, row.collect());
                merged.finals.extend(is_final.then_some(q));
            }
        }
        Ok(merged)
    }

    /// The same with an initial state that reads, as in Figure 7(c). It writes nothing for the
    /// empty string, and is right on all others.
    pub fn without_initial_choice(mut self) -> Merged {
        let q0 = self.delta.last_key_value().map_or(0, |(last, _)| last + 1);
        let mut row: BTreeMap<char, Choices> = BTreeMap::new();
        for (first, q) in &self.initial {
            for (&letter, choices) in &self.delta[q] {
                let composed = choices.iter().map(|(second, next)| (first.then(second), *next));
                row.entry(letter).or_default().extend(composed);
            }
        }
        if self.initial.iter().any(|(_, q)| self.finals.contains(q)) {
            self.finals.push(q0);
        }
        self.delta.insert(q0, row);
        Merged { initial: vec![(Decorated::default(), q0)], ..self }
    }

    /// How many states read.
    pub fn state_count(&self) -> usize {
        self.delta.len()
    }

    /// The output along the highest run that accepts.
    pub fn transduce(&self, subject: &str) -> Result<Option<Decorated>, Refusal> {
        let (mut runs, budget) = (self.initial.clone(), Budget::new());
        for (read, letter) in subject.chars().enumerate() {
            budget.spend(runs.len() * (1 + read / 8))?;
            let longer = runs.iter().flat_map(|(output, q)| {
                let choices = self.delta[q].get(&letter).into_iter().flatten();
                choices.map(|(more, next)| (output.then(more), *next))
            });
            // Of two runs in one state, the lower can never win (Remark 2).
            runs = longer.unique_by(|&(_, q)| q).collect();
        }
        Ok(runs.into_iter().find(|(_, q)| self.finals.contains(q)).map(|(output, _)| output))
    }
}
