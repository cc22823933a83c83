//! The scan on which this evaluator is built: it finds the longest match of a fragment from each
//! offset.
//!
//! Threads run from right to left, each labelled with the offset at which it began, which is the
//! end of its match. When two meet in one state, the older has the longer match and is kept. So a
//! scan costs the length of the text times the size of the fragment.

use std::mem;

use rexamine_semantics::holds;
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Assertion, Refusal, Span, limits};

use super::automaton::{EmptyDepth, Fragment, State, StateId};

/// The most spans, or threads, that may be held at once.
const MAX_ENTRIES: usize = 1 << 25;

/// The longest match from each offset that has one, ordered from the last offset to the first.
#[derive(Debug, Default)]
pub(super) struct LongestMatches(Vec<Span>);

impl LongestMatches {
    /// The matches that start at `start` or later, from left to right.
    pub fn from(&self, start: usize) -> impl Iterator<Item = Span> {
        self.0[..self.0.partition_point(|span| span.start >= start)].iter().rev().copied()
    }

    pub fn at(&self, start: usize) -> Option<Span> {
        self.from(start).next().filter(|span| span.start == start)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

/// What must be able to follow a match of the fragment.
#[derive(Clone, Copy)]
pub(super) enum FollowedBy<'r> {
    Anything,
    /// Nothing may follow: the match must end where the scanned span does.
    End,
    /// One of these matches.
    Next(&'r LongestMatches),
    /// One of these matches, or the end.
    NextOrEnd(&'r LongestMatches),
    /// Another match of the fragment, or the end.
    AgainOrEnd,
}

/// Memory that is kept from one scan to the next.
#[derive(Debug)]
pub(super) struct Scratch {
    /// For each state, the last round in which a thread visited it, and the smallest depth that
    /// such a thread had.
    visits: Vec<(u64, EmptyDepth)>,
    round: u64,
    pending: Vec<(StateId, EmptyDepth)>,
    /// The threads that have read the character to the left, oldest first, with their labels.
    moved: Vec<(StateId, usize)>,
}

impl Scratch {
    pub fn new(states: usize) -> Self {
        Scratch { visits: vec![(0, 0); states], round: 0, pending: Vec::new(), moved: Vec::new() }
    }
}

/// One automaton on one subject.
pub(super) struct Scanner<'a> {
    pub states: &'a [State],
    pub text: &'a [u32],
    scratch: &'a mut Scratch,
    budget: Limit,
    max_steps: u64,
    steps: u64,
}

impl<'a> Scanner<'a> {
    pub fn new(
        states: &'a [State],
        text: &'a [u32],
        scratch: &'a mut Scratch,
        budget: Limit,
    ) -> Self {
        Scanner { states, text, scratch, budget, max_steps: budget.value(), steps: 0 }
    }

    /// From each offset of `within`, the longest match of `fragment` that `followed_by` can follow.
    pub fn longest_matches(
        &mut self,
        fragment: Fragment,
        within: Span,
        followed_by: FollowedBy,
    ) -> Result<LongestMatches, Refusal> {
        let mut next = match followed_by {
            FollowedBy::Next(longest) | FollowedBy::NextOrEnd(longest) => longest.0.as_slice(),
            _ => &[],
        };
        let (mut found, mut threads) = (Vec::new(), Vec::new());
        self.scratch.moved.clear();
        let mut at = within.end;
        loop {
            self.scratch.round += 1;
            mem::swap(&mut threads, &mut self.scratch.moved);
            let mut end = None;
            for (state, label) in threads.drain(..) {
                end = end.or(self.follow(state, label, at, fragment.exit)?);
            }
            let next_starts_here = next.split_first().filter(|(span, _)| span.start == at);
            next = next_starts_here.map_or(next, |(_, rest)| rest);
            let may_end_here = match followed_by {
                FollowedBy::Anything => true,
                FollowedBy::Next(_) => next_starts_here.is_some(),
                FollowedBy::End | FollowedBy::NextOrEnd(_) => {
                    next_starts_here.is_some() || at == within.end
                }
                FollowedBy::AgainOrEnd => end.is_some() || at == within.end,
            };
            if may_end_here {
                end = end.or(self.follow(fragment.entry, at, at, fragment.exit)?);
            }
            found.extend(end.map(|end| Span::new(at, end)));
            self.spend(1, 0)?;
            at = match next.first() {
                _ if at == within.start => break,
                _ if !self.scratch.moved.is_empty()
                    || matches!(followed_by, FollowedBy::Anything) =>
                {
                    at - 1
                }
                Some(span) => span.start,
                None => break,
            };
        }
        Ok(LongestMatches(found))
    }

    /// Takes a thread along all moves that read nothing, and then over the character to the left.
    /// Gives its label if it is the first to come to `exit`.
    fn follow(
        &mut self,
        state: StateId,
        label: usize,
        at: usize,
        exit: StateId,
    ) -> Result<Option<usize>, Refusal> {
        let Scratch { visits, round, pending, moved } = &mut *self.scratch;
        let mut arrived = false;
        pending.clear();
        pending.push((state, 0));
        while let Some((state, empty_depth)) = pending.pop() {
            self.steps += 1;
            if visits[state].0 == *round && visits[state].1 <= empty_depth {
                continue;
            }
            visits[state] = (*round, empty_depth);
            match &self.states[state] {
                _ if state == exit => arrived = true,
                State::Chars(set, next) if at > 0 && set.contains(self.text[at - 1]) => {
                    moved.push((*next, label));
                }
                State::Assert(assertion, next) if passes(assertion, self.text, at)? => {
                    pending.push((*next, empty_depth));
                }
                State::Fork(targets) => {
                    pending.extend(targets.iter().map(|&next| (next, empty_depth)))
                }
                State::GroupEnd(_, next) | State::GroupStart(_, next) => {
                    pending.push((*next, empty_depth))
                }
                State::EnterNonEmpty(depth, next) => pending.push((*next, *depth)),
                State::LeaveNonEmpty(depth, next) if *depth != empty_depth => {
                    pending.push((*next, empty_depth))
                }
                State::Chars(..) | State::Assert(..) | State::LeaveNonEmpty(..) => {}
            }
        }
        Ok(arrived.then_some(label))
    }

    /// Counts `steps` against the budget, and checks that `held` entries may be in memory at once.
    pub fn spend(&mut self, steps: usize, held: usize) -> Result<(), Refusal> {
        self.steps += steps as u64;
        if self.steps > self.max_steps {
            let message = format!("the oracle's budget of {} steps ran out", self.max_steps);
            return Err(self.budget.refusal(message));
        }
        if held > limits::size(MAX_ENTRIES) {
            let message = format!(
                "the oracle would have to remember over {} spans",
                limits::size(MAX_ENTRIES)
            );
            return Err(Refusal::over_limit(message));
        }
        Ok(())
    }
}

pub(super) fn passes(assertion: &Assertion, text: &[u32], at: usize) -> Result<bool, Refusal> {
    holds(assertion, text, at, 0).ok_or_else(|| Refusal::unsupported("this assertion"))
}
