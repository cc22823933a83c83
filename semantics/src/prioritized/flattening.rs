//! Flattened transducers, in which every choice leads straight to a state that reads (Definition 10
//! and Theorem 3).

use std::collections::BTreeSet;

use itertools::Itertools;
use rexamine_syntax::Refusal;

use super::{State, Transducer};
use crate::Wording;
use crate::budget::Budget;
use crate::parses::Bracket;

/// Outputs and next states, from the highest priority down.
pub(super) type Choices = Vec<(Vec<Bracket>, usize)>;

impl Transducer {
    /// Whether δ₂ leads only to members of Q₁ (Definition 10).
    pub fn is_flattened(&self) -> bool {
        let reads = |&(_, q): &(_, usize)| matches!(self.states[q], State::Reading { .. });
        (0..self.states.len()).all(|q| self.spread(q).iter().all(reads))
    }

    /// flat(T) of Theorem 3. As printed, the proof lists the paths from the lowest priority up.
    pub fn flattened(&self, wording: Wording) -> Result<Transducer, Refusal> {
        let budget = Budget::new();
        let after_letters = self.states.iter().flat_map(|state| match state {
            State::Reading { on, .. } => on.values().copied().collect(),
            State::Choosing(_) => Vec::new(),
        });
        let entered: BTreeSet<usize> = after_letters.chain([0]).collect();
        let flatten = |(q, state): (usize, &State)| {
            Ok(match (state, wording) {
                (State::Reading { .. }, _) => state.clone(),
                // No run comes here any longer.
                _ if !entered.contains(&q) => State::Choosing(Vec::new()),
                (_, Wording::Mended) => State::Choosing(self.ways_on(&[q], &[], &budget)?),
                (_, Wording::Printed) => {
                    State::Choosing(self.ways_on(&[q], &[], &budget)?.into_iter().rev().collect())
                }
            })
        };
        Transducer::new(self.states.iter().enumerate().map(flatten).try_collect::<_, _, Refusal>()?)
    }

    /// For each state that reads, the highest way there that continues `path` and repeats no
    /// transition. `output` is what `path` has written.
    fn ways_on(
        &self,
        path: &[usize],
        output: &[Bracket],
        budget: &Budget,
    ) -> Result<Choices, Refusal> {
        budget.spend(path.len() / 8)?;
        let last = path[path.len() - 1];
        let State::Choosing(choices) = &self.states[last] else {
            return Ok(vec![(output.to_vec(), last)]);
        };
        let mut ways = Vec::new();
        for (more, next) in choices {
            if !path.windows(2).any(|step| step == [last, *next]) {
                let (path, output) = ([path, &[*next]].concat(), [output, more].concat());
                ways.extend(budget.descend(|| self.ways_on(&path, &output, budget))?);
            }
        }
        Ok(ways.into_iter().unique_by(|&(_, end)| end).collect())
    }

    /// δ₂, made the identity on Q₁ (Remark 6).
    pub(super) fn spread(&self, q: usize) -> Choices {
        match &self.states[q] {
            State::Reading { .. } => vec![(Vec::new(), q)],
            State::Choosing(choices) => choices.clone(),
        }
    }

    pub(super) fn check_flattened(&self) -> Result<(), Refusal> {
        let refusal = || Refusal::invalid("the transducer is not flattened");
        self.is_flattened().then_some(()).ok_or_else(refusal)
    }
}
