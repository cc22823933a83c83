//! Depth-first search on a memoized pNFA: van Litsenborgh 2022, Section 2.5.2 and Appendix C.

use itertools::Either::{Left, Right};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{
    CaseFold, Lookbehind, Match, OpenGroup, Refusal, Rules, Span, UnsetReference, limits,
};

use super::Cost;
use super::table::Table;
use crate::assertion::Surroundings;
use crate::modes::{self, UNSET, Window};
use crate::ptr::{Automaton, Bracket, Extension, LookBody, State, StateId};

const MAX_FRAMES: usize = 1 << 25;

/// A group's registers: where it last opened, and the span it had when it last closed.
const OPENED: usize = 0;
const START: usize = 1;
const END: usize = 2;
const PER_GROUP: usize = 3;

/// What to do on the way back.
#[derive(Clone, Copy, Debug)]
enum Frame {
    /// Take an option of a choice. The fields are narrow since the stack grows with the subject.
    Retry {
        choice: u32,
        option: u32,
        empties: u32,
        at: usize,
    },
    Restore {
        register: usize,
        value: usize,
    },
    /// Everything that follows a memoized state has failed. Recording that now, and not on the way
    /// in, keeps the table true when the body of a lookahead or an atomic group succeeds.
    Failed {
        row: usize,
        at: usize,
    },
}

/// The memory of a search, kept for the next.
#[derive(Clone, Debug)]
pub(super) struct Scratch {
    stack: Vec<Frame>,
    max_frames: usize,
    /// Those of the groups, then for each gate the offset at which the path last passed it.
    registers: Vec<usize>,
    groups: usize,
}

impl Scratch {
    pub fn new(automaton: &Automaton, groups: usize) -> Scratch {
        let registers = vec![UNSET; PER_GROUP * groups + automaton.states.len()];
        Scratch { stack: Vec::new(), max_frames: limits::size(MAX_FRAMES), registers, groups }
    }
}

/// The tip of a path.
#[derive(Clone, Copy)]
struct Tip {
    state: StateId,
    at: usize,
    /// See [`State::Enter`].
    empties: usize,
}

/// One search.
pub(super) struct Machine<'a> {
    pub states: &'a [State],
    pub rules: &'a Rules,
    pub text: &'a [u32],
    pub window: &'a Window,
    pub table: Table,
    pub scratch: &'a mut Scratch,
    pub cost: &'a mut Cost,
    pub budget: Limit,
    pub max_steps: u64,
}

type Step = Result<Option<Tip>, Refusal>;

impl Machine<'_> {
    /// What fails from one start fails from the next too, so one table serves them all.
    pub fn search(mut self, state: StateId) -> Result<Option<Match>, Refusal> {
        let mut found = Ok(None);
        for at in self.window.starts.clone() {
            found = self.run(Tip { state, at, empties: 0 }, self.window.min_end, UNSET);
            if !matches!(found, Ok(None)) {
                break;
            }
        }
        let groups = (0..self.scratch.groups).map(|group| self.group(group));
        let found = found.map(|end| end.map(|_| groups.collect()));
        self.abandon(0);
        self.cost.table_bytes = self.cost.table_bytes.max(self.table.bytes());
        found
    }

    /// The first path from `tip` that accepts between two offsets. Its frames stay on the stack.
    fn run(&mut self, mut tip: Tip, min_end: usize, max_end: usize) -> Step {
        let floor = self.scratch.stack.len();
        loop {
            self.spend(1)?;
            if matches!(self.states[tip.state], State::Accept)
                && (min_end..=max_end).contains(&tip.at)
            {
                return Ok(Some(tip));
            }
            tip = match self.advance(tip)? {
                Some(next) => next,
                None => match self.backtrack(floor)? {
                    Some(next) => next,
                    None => return Ok(None),
                },
            };
        }
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.cost.steps += steps as u64;
        // The margin is for the frames of this step: a stack that is full would double in size.
        if self.cost.steps > self.max_steps
            || self.scratch.stack.len() + 8 > self.scratch.max_frames
        {
            return Err(self.refusal());
        }
        Ok(())
    }

    #[cold]
    fn refusal(&self) -> Refusal {
        if self.cost.steps > self.max_steps {
            let message = format!("the backtracker's budget of {} steps ran out", self.max_steps);
            return self.budget.refusal(message);
        }
        let frames = self.scratch.max_frames;
        Refusal::over_limit(format!("the backtracker passes its limit of {frames} frames"))
    }

    /// Takes the best transition from `tip`, if there is any.
    #[inline]
    fn advance(&mut self, tip: Tip) -> Step {
        let Tip { at, empties, .. } = tip;
        let state = &self.states[tip.state];
        match *state {
            State::Read { ref set, backward, next, .. } => {
                let read = self.read(tip, 1, backward, next);
                return Ok(read.filter(|(units, _)| set.contains(units[0])).map(|(_, tip)| tip));
            }
            State::Choice(_) => return Ok(self.choose(tip, 0)),
            State::Extended(ref extension, _) => {
                return stacker::maybe_grow(64 << 10, 1 << 20, || self.extended(extension, tip));
            }
            State::Emit(Bracket::Open(group), _) => {
                self.set(PER_GROUP * group + OPENED, at);
                if self.rules.open_group == OpenGroup::Unset {
                    self.set(PER_GROUP * group + END, UNSET);
                }
            }
            State::Emit(Bracket::Close(group), _) => {
                let opened = self.scratch.registers[PER_GROUP * group + OPENED];
                self.set(PER_GROUP * group + START, opened.min(at));
                self.set(PER_GROUP * group + END, opened.max(at));
            }
            State::Emit(Bracket::Clear(group), _) => self.set(PER_GROUP * group + END, UNSET),
            State::Test(ref test, _) => {
                if !Surroundings::in_text(self.text, at, self.window.anchor).satisfy(test) {
                    return Ok(None);
                }
            }
            State::Gate(_) => {
                let register = PER_GROUP * self.scratch.groups + tip.state;
                if self.scratch.registers[register] == at {
                    return Ok(None);
                }
                self.set(register, at);
            }
            State::Memo { row, .. } => {
                let (row, at) = (row + empties, at - self.window.starts.start());
                if self.table.contains(row, at) {
                    return Ok(None);
                }
                self.scratch.stack.push(Frame::Failed { row, at });
            }
            State::Accept | State::Enter(_) | State::Leave { .. } => {}
        }
        Ok(state.sole_move(empties).map(|(state, empties)| Tip { state, at, empties }))
    }

    /// The next `count` units, and the tip past them.
    #[inline]
    fn read(&self, tip: Tip, count: usize, backward: bool, next: StateId) -> Option<(&[u32], Tip)> {
        let at = if backward { tip.at.checked_sub(count)? } else { tip.at + count };
        let units = self.text.get(at.min(tip.at)..at.max(tip.at))?;
        Some((units, Tip { state: next, at, empties: if count == 0 { tip.empties } else { 0 } }))
    }

    #[inline]
    fn choose(&mut self, tip: Tip, option: usize) -> Option<Tip> {
        let State::Choice(options) = &self.states[tip.state] else { return None };
        if option + 1 < options.len() {
            let [choice, option, empties] = [tip.state, option + 1, tip.empties].map(|n| n as u32);
            self.scratch.stack.push(Frame::Retry { choice, option, empties, at: tip.at });
        }
        Some(Tip { state: *options.get(option)?, ..tip })
    }

    #[inline]
    fn set(&mut self, register: usize, value: usize) {
        let value = std::mem::replace(&mut self.scratch.registers[register], value);
        self.scratch.stack.push(Frame::Restore { register, value });
    }

    fn group(&self, group: usize) -> Option<Span> {
        let registers = &self.scratch.registers[..PER_GROUP * self.scratch.groups];
        let registers = registers.chunks(PER_GROUP).nth(group)?;
        modes::span(registers[START], registers[END])
    }

    /// Goes back to the latest choice above `floor` that has an option left, and takes it.
    #[inline]
    fn backtrack(&mut self, floor: usize) -> Step {
        while self.scratch.stack.len() > floor
            && let Some(frame) = self.scratch.stack.pop()
        {
            match frame {
                Frame::Retry { choice, option, empties, at } => {
                    let tip = Tip { state: choice as usize, at, empties: empties as usize };
                    return Ok(self.choose(tip, option as usize));
                }
                Frame::Restore { register, value } => self.scratch.registers[register] = value,
                Frame::Failed { row, at } => self.table.insert(row, at)?,
            }
        }
        Ok(None)
    }

    /// Undoes the path above `floor`, which has not failed.
    fn abandon(&mut self, floor: usize) {
        for frame in self.scratch.stack.drain(floor..).rev() {
            if let Frame::Restore { register, value } = frame {
                self.scratch.registers[register] = value;
            }
        }
    }

    /// Keeps the path above `floor`, and forgets its alternatives.
    fn commit(&mut self, floor: usize) {
        let is_choice = |frame: &mut Frame| !matches!(frame, Frame::Restore { .. });
        self.scratch.stack.extract_if(floor.., is_choice).for_each(drop);
    }

    fn extended(&mut self, extension: &Extension, tip: Tip) -> Step {
        let floor = self.scratch.stack.len();
        let state = match *extension {
            Extension::Atomic { body, next } => {
                let end = self.run(Tip { state: body, ..tip }, 0, UNSET)?;
                self.commit(floor);
                return Ok(end.map(|end| Tip { state: next, ..end }));
            }
            Extension::Look { ref bodies, negated, found, missing } => {
                let matched = self.look(bodies, tip.at)?;
                if negated {
                    self.abandon(floor)
                } else {
                    self.commit(floor)
                }
                if matched { found } else { missing }
            }
            Extension::Reference { group, fold, backward, next } => match self.group(group) {
                Some(span) => {
                    self.spend(span.len() / 16)?;
                    let read = self.read(tip, span.len(), backward, next);
                    let is_copy = |units: &[u32]| same(units, &self.text[span.range()], fold);
                    return Ok(read.filter(|(units, _)| is_copy(units)).map(|(_, tip)| tip));
                }
                None if self.rules.unset_reference == UnsetReference::MatchesEmpty => next,
                None => return Ok(None),
            },
            Extension::IfSet { ref groups, yes, no } => {
                if groups.iter().any(|&group| self.group(group).is_some()) { yes } else { no }
            }
            Extension::ResetStart(next) => {
                self.set(OPENED, tip.at);
                next
            }
        };
        Ok(Some(Tip { state, ..tip }))
    }

    fn look(&mut self, bodies: &[LookBody], here: usize) -> Result<bool, Refusal> {
        for &LookBody { start, reach } in bodies {
            let (lengths, min_end, max_end) = match reach {
                Some(width) => (width.min..=width.max.unwrap_or(here).min(here), here, here),
                None => (0..=0, 0, UNSET),
            };
            let nearest_first = self.rules.lookbehind == Lookbehind::ShortestFirst;
            for length in if nearest_first { Left(lengths) } else { Right(lengths.rev()) } {
                let tip = Tip { state: start, at: here - length, empties: 0 };
                if self.run(tip, min_end, max_end)?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

fn same(left: &[u32], right: &[u32], fold: Option<CaseFold>) -> bool {
    match fold {
        Some(fold) => left.iter().zip(right).all(|(&a, &b)| fold.canonical(a) == fold.canonical(b)),
        None => left == right,
    }
}
