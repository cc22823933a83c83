//! The best final captures in Boost's order.
//!
//! Read from right to left, the first span that a group gets is its final one. Two threads in one
//! state that have the same groups still to set will set them alike, so the better stays the better.
//! The time is linear in the subject. At worst it is exponential in the groups of one loop.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem;
use std::rc::Rc;

use rexamine_syntax::{Refusal, Span};

use super::automaton::{Automaton, Debt, State, StateId};
use super::sweep::{Sweeper, passes};

const UNSET: usize = usize::MAX;

#[derive(Clone)]
struct Thread {
    state: StateId,
    debt: Debt,
    /// The groups that have their final span, as bits. Those without a bit are in no loop.
    settled: u128,
    /// The start and the end of each group, so that smaller is better.
    spans: Rc<[(usize, Reverse<usize>)]>,
}

impl Thread {
    fn at(self, state: StateId) -> Thread {
        Thread { state, ..self }
    }

    fn is_open(&self, group: usize) -> bool {
        self.spans[group].0 == UNSET
    }
}

impl Sweeper<'_> {
    /// Sets the groups of the best way in which the automaton matches `whole`.
    pub(super) fn best_captures(
        &mut self,
        automaton: &Automaton,
        whole: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Refusal> {
        if automaton.root.is_opaque() {
            return Ok(());
        }
        let fragment = automaton.root.fragment;
        let spans = vec![(UNSET, Reverse(UNSET)); groups.len()].into();
        let mut pending = vec![Thread { state: fragment.entry, debt: 0, settled: 0, spans }];
        let (mut best, mut moved) = (HashMap::new(), Vec::new());
        for at in (whole.start..=whole.end).rev() {
            best.clear();
            while let Some(thread) = pending.pop() {
                // A step hashes, and may copy the spans.
                let cost = 8 + groups.len();
                self.spend(cost, (best.len() + pending.len() + moved.len()) * cost)?;
                let to_come = automaton.groups_in_loop[thread.state] & !thread.settled;
                match best.entry((thread.state, thread.debt, to_come)) {
                    Entry::Occupied(known) if *known.get() <= thread.spans => continue,
                    entry => entry.insert_entry(thread.spans.clone()),
                };
                self.advance(thread, at, &mut pending, &mut moved)?;
            }
            mem::swap(&mut pending, &mut moved);
        }
        let spans = best.remove(&(fragment.exit, 0, 0)).unwrap_or_default();
        for (group, &(start, Reverse(end))) in groups.iter_mut().zip(&*spans).skip(1) {
            *group = (start != UNSET).then_some(Span::new(start, end));
        }
        Ok(())
    }

    /// Makes one move: to `pending` if it reads nothing, and else to `moved`.
    fn advance(
        &self,
        mut thread: Thread,
        at: usize,
        pending: &mut Vec<Thread>,
        moved: &mut Vec<Thread>,
    ) -> Result<(), Refusal> {
        match self.states[thread.state] {
            State::Chars(ref set, next) if at > 0 && set.contains(self.text[at - 1]) => {
                moved.push(Thread { debt: 0, ..thread.at(next) });
            }
            State::Assert(ref assertion, next) if passes(assertion, self.text, at)? => {
                pending.push(thread.at(next));
            }
            State::Fork(ref targets) => {
                pending.extend(targets.iter().map(|&next| thread.clone().at(next)));
            }
            State::GroupEnd(group, next) => {
                if thread.is_open(group) {
                    Rc::make_mut(&mut thread.spans)[group].1 = Reverse(at);
                }
                pending.push(thread.at(next));
            }
            State::GroupStart(group, next) => {
                if thread.is_open(group) {
                    Rc::make_mut(&mut thread.spans)[group].0 = at;
                    thread.settled |= 1u128.checked_shl(group as u32).unwrap_or(0);
                }
                pending.push(thread.at(next));
            }
            State::Owe(debt, next) => pending.push(Thread { debt, ..thread.at(next) }),
            State::Settle(depth, next) if depth != thread.debt => pending.push(thread.at(next)),
            State::Chars(..) | State::Assert(..) | State::Settle(..) => {}
        }
        Ok(())
    }
}
