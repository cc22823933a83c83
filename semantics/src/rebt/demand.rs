//! Which strings of a subexpression could still lead to the subject.
//!
//! The relation of Definition 2.2 is infinite. Only its strings that pass through the enclosing
//! transducers into a part of the subject can take part in a match, so only those are made. Under a
//! deleting transducer there may still be infinitely many, and there the bound cuts them off.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Transducer};

use super::scope::Scope;
use crate::budget::Budget;

/// The pruning for one subject, under one bound.
pub(super) struct Pruning<'e> {
    pub expression: &'e Expression,
    pub text: &'e [char],
    /// The non-deletion constant of each transducer, where it is known to have one.
    pub constants: &'e [Option<usize>],
    pub bound: usize,
    /// The bound has kept a string out.
    pub cut_off: Cell<bool>,
    pub budget: &'e Budget,
}

/// The place of a subexpression in a match, after all that has been matched so far.
#[derive(Clone)]
pub(super) struct Demand<'e> {
    pruning: &'e Pruning<'e>,
    /// The transducers around the subexpression, outermost first.
    enclosing: Rc<[&'e Transducer]>,
    /// How far they may have come: the letters of the subject written, and their states.
    progress: Rc<BTreeSet<Progress>>,
    /// How many more letters may be matched here.
    room: usize,
    /// No match needs more room, by Lemma 4.5.
    room_is_enough: bool,
}

type Progress = (usize, Vec<usize>);

impl Scope for Demand<'_> {
    fn after(&self, letters: impl IntoIterator<Item = char>) -> Result<Option<Self>, Refusal> {
        let (pruning, mut demand) = (self.pruning, self.clone());
        for letter in letters {
            let mut fed = Vec::new();
            for progress in demand.progress.iter() {
                pruning.feed(&demand.enclosing, Some(letter), progress.clone(), &mut fed)?;
            }
            if fed.is_empty() {
                return Ok(None);
            }
            if demand.room == 0 {
                pruning.cut_off.set(pruning.cut_off.get() || !demand.room_is_enough);
                return Ok(None);
            }
            demand.progress = pruning.closure(&demand.enclosing, fed)?;
            demand.room -= 1;
        }
        Ok(Some(demand))
    }

    fn under(&self, t: usize) -> Result<Self, Refusal> {
        let pruning = self.pruning;
        let (room, room_is_enough) = match pruning.constants[t] {
            // Lemma 4.5, one transducer at a time: |u| ≤ c|v| + c. (The closed form that the paper
            // gives for several is too small when c = 1.)
            Some(c) => (c.saturating_mul(self.room.saturating_add(1)), self.room_is_enough),
            None => (pruning.bound, false),
        };
        let transducer = &pruning.expression.transducers()[t].1;
        let enclosing: Rc<[_]> = self.enclosing.iter().copied().chain([transducer]).collect();
        let started = self.progress.iter().map(|(at, states)| (*at, [states, &[0][..]].concat()));
        let progress = pruning.closure(&enclosing, started.collect())?;
        Ok(Demand { pruning, enclosing, progress, room, room_is_enough })
    }
}

impl Pruning<'_> {
    /// The place of the whole expression.
    pub fn whole(&self) -> Demand<'_> {
        let (progress, room) = (Rc::new([(0, Vec::new())].into()), self.text.len());
        Demand { pruning: self, enclosing: [].into(), progress, room, room_is_enough: true }
    }

    /// Lets the last of `chain` read `input`, and hands what it writes to the one around it.
    fn feed(
        &self,
        chain: &[&Transducer],
        input: Option<char>,
        mut progress: Progress,
        results: &mut Vec<Progress>,
    ) -> Result<(), Refusal> {
        self.budget.spend(1)?;
        let Some((transducer, outer)) = chain.split_last() else {
            if self.text.get(progress.0).copied() == input {
                results.push((progress.0 + 1, progress.1));
            }
            return Ok(());
        };
        for step in transducer.reading(progress.1[outer.len()], input) {
            progress.1[outer.len()] = step.to;
            match step.output {
                Some(_) => self.feed(outer, step.output, progress.clone(), results)?,
                None => results.push(progress.clone()),
            }
        }
        Ok(())
    }

    /// Adds what any of the transducers can reach by reading ε.
    fn closure(
        &self,
        enclosing: &[&Transducer],
        mut pending: Vec<Progress>,
    ) -> Result<Rc<BTreeSet<Progress>>, Refusal> {
        let mut reached = BTreeSet::new();
        while let Some(progress) = pending.pop() {
            self.budget.spend(1)?;
            if reached.insert(progress.clone()) {
                for level in 1..=enclosing.len() {
                    self.feed(&enclosing[..level], None, progress.clone(), &mut pending)?;
                }
            }
        }
        Ok(Rc::new(reached))
    }
}
