//! Finds the groups of the best match in Boost's order.
//!
//! The subject is read from right to left, so the first span that a group gets is its final one. If
//! two threads are in one state and have the same groups still to set, they will set them alike, so
//! only the better thread is kept. The time is linear in the subject, and at worst exponential in
//! the number of groups in one loop.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem;
use std::rc::Rc;

use rexamine_syntax::{Refusal, Span};

use super::automaton::{Automaton, EmptyDepth, State, StateId};
use super::scan::{Scanner, passes};

const UNSET: usize = usize::MAX;

#[derive(Clone)]
struct Thread {
    state: StateId,
    empty_depth: EmptyDepth,
    /// The groups that have their final span, with bit n for group n. A group whose number is too
    /// large for a bit is in no loop, and needs none.
    settled: u128,
    /// The start and the end of each group, in a form in which the smaller list is the better
    /// match.
    spans: Rc<[(usize, Reverse<usize>)]>,
}

impl Thread {
    fn at(self, state: StateId) -> Thread {
        Thread { state, ..self }
    }

    /// Whether the group has yet to get its final span.
    fn is_open(&self, group: usize) -> bool {
        self.spans[group].0 == UNSET
    }
}

impl Scanner<'_> {
    /// Sets the groups of the best way in which the automaton matches `whole`.
    pub(super) fn boost_groups(
        &mut self,
        automaton: &Automaton,
        whole: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Refusal> {
        if automaton.root.has_no_groups() {
            return Ok(());
        }
        let fragment = automaton.root.fragment;
        let spans = vec![(UNSET, Reverse(UNSET)); groups.len()].into();
        let mut pending = vec![Thread { state: fragment.entry, empty_depth: 0, settled: 0, spans }];
        let (mut best, mut moved) = (HashMap::new(), Vec::new());
        for at in (whole.start..=whole.end).rev() {
            best.clear();
            while let Some(thread) = pending.pop() {
                // A step hashes, and may copy the spans.
                let cost = 8 + groups.len();
                self.spend(cost, (best.len() + pending.len() + moved.len()) * cost)?;
                let to_come = automaton.groups_in_loop[thread.state] & !thread.settled;
                match best.entry((thread.state, thread.empty_depth, to_come)) {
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

    /// Takes one transition. The thread goes into `moved` if that reads a character, and into
    /// `pending` if not.
    fn advance(
        &self,
        mut thread: Thread,
        at: usize,
        pending: &mut Vec<Thread>,
        moved: &mut Vec<Thread>,
    ) -> Result<(), Refusal> {
        match self.states[thread.state] {
            State::Chars(ref set, next) if at > 0 && set.contains(self.text[at - 1]) => {
                moved.push(Thread { empty_depth: 0, ..thread.at(next) });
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
            State::EnterNonEmpty(empty_depth, next) => {
                pending.push(Thread { empty_depth, ..thread.at(next) })
            }
            State::LeaveNonEmpty(depth, next) if depth != thread.empty_depth => {
                pending.push(thread.at(next))
            }
            State::Chars(..) | State::Assert(..) | State::LeaveNonEmpty(..) => {}
        }
        Ok(())
    }
}
