//! Which strings of a subexpression could still lead to the subject.
//!
//! The relation of Definition 2.2 is infinite. Only its strings that pass through the enclosing
//! transducers into a part of the subject can take part in a match, so only those are made. Under a
//! deleting transducer there may still be infinitely many, and there the bound cuts them off.

use std::collections::BTreeSet;
use std::rc::Rc;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::Transducer;

use super::relation::Relation;

/// The place of a subexpression in a match, after all that has been matched so far.
#[derive(Clone, Debug)]
pub(super) struct Demand<'e> {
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

impl<'e> Relation<'e> {
    /// The place of the whole expression.
    pub(super) fn whole(&self) -> Demand<'e> {
        let progress = Rc::new([(0, Vec::new())].into());
        Demand { enclosing: [].into(), progress, room: self.text.len(), room_is_enough: true }
    }

    /// The place of the operand of a transducer that stands at `outer`.
    pub(super) fn under(&self, outer: &Demand<'e>, t: usize) -> Result<Demand<'e>, Refusal> {
        let (room, room_is_enough) = match self.constants[t] {
            // Lemma 4.5, one transducer at a time: |u| ≤ c|v| + c. (The closed form that the paper
            // gives for several is too small when c = 1.)
            Some(c) => (c.saturating_mul(outer.room.saturating_add(1)), outer.room_is_enough),
            None => (self.bound, false),
        };
        let transducer = &self.expression.transducers()[t].1;
        let enclosing: Rc<[_]> = outer.enclosing.iter().copied().chain([transducer]).collect();
        let started = outer.progress.iter().map(|(at, states)| (*at, [states, &[0][..]].concat()));
        let progress = self.closure(&enclosing, started.collect())?;
        Ok(Demand { enclosing, progress, room, room_is_enough })
    }

    /// The place after more letters, or `None` if they are of no use.
    pub(super) fn after(
        &self,
        demand: &Demand<'e>,
        letters: impl IntoIterator<Item = char>,
    ) -> Result<Option<Demand<'e>>, Refusal> {
        let mut demand = demand.clone();
        for letter in letters {
            let mut fed = Vec::new();
            for progress in demand.progress.iter() {
                self.feed(&demand.enclosing, Some(letter), progress.clone(), &mut fed)?;
            }
            if fed.is_empty() {
                return Ok(None);
            }
            if demand.room == 0 {
                self.cut_off.set(self.cut_off.get() || !demand.room_is_enough);
                return Ok(None);
            }
            demand.progress = self.closure(&demand.enclosing, fed)?;
            demand.room -= 1;
        }
        Ok(Some(demand))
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
