//! Perl's backtracker.

mod cache;
mod control;
mod garbage;
mod groups;
mod loops;

use rexamine_oracle::{Match, Span};
use rexamine_semantics::holds;

use super::faults::{Fault, Faults};
use super::program::{Id, Op, Program, Stop};
use super::text::{utf8_length, vertical_space};
use cache::Cache;
use garbage::{BehindEnd, Guesses};
use groups::Groups;
use loops::Iteration;

const MAX_DEPTH: u32 = 20_000;

/// Where the match, or the body that is matched on its own, ended.
type Ending = Result<Option<usize>, Stop>;

/// The state of one search.
pub(super) struct Machine<'m> {
    program: &'m Program<'m>,
    subject: &'m [u32],
    /// Whether the subject is stored as UTF-8.
    is_utf8: bool,
    faults: Faults,
    guesses: Guesses,
    /// Where `\G` holds, and where a match may end at the earliest.
    previous_end: usize,
    least_end: usize,
    cache: Cache,
    steps_left: u32,
    depth: u32,

    groups: Groups,
    /// Where the reported match starts.
    start: usize,
    behind_end: BehindEnd,
    /// The result of the last condition, lookaround or atomic group.
    switch: bool,
    awaits_condition: bool,
    /// A lazy loop has failed without taking back the mark that makes the next loop lazy.
    lazy_mark: bool,
}

/// The general loops and the calls that are under way.
#[derive(Clone, Copy, Default)]
struct Within<'w> {
    iteration: Option<&'w Iteration<'w>>,
    call: Option<&'w Call<'w>>,
}

struct Call<'w> {
    number: usize,
    at: usize,
    /// What the caller goes on with.
    groups: Groups,
    next: Id,
    outer: Within<'w>,
}

impl Within<'_> {
    fn called(self) -> Option<usize> {
        self.call.map(|call| call.number)
    }
}

impl<'m> Machine<'m> {
    pub fn new(program: &'m Program, subject: &'m [u32], faults: Faults, steps: u32) -> Self {
        Machine {
            program,
            subject,
            is_utf8: subject.iter().any(|&unit| unit > 0x7f),
            faults,
            guesses: Guesses::default(),
            previous_end: 0,
            least_end: 0,
            cache: Cache::new(0),
            steps_left: steps,
            depth: 0,
            groups: Groups::new(program.entries.len()),
            start: 0,
            behind_end: BehindEnd::Anywhere,
            switch: false,
            awaits_condition: false,
            lazy_mark: false,
        }
    }

    pub fn begin_search(&mut self, previous_end: usize, least_end: usize) {
        (self.previous_end, self.least_end) = (previous_end, least_end);
        self.cache = Cache::new((self.bytes_from(0) + 1) * self.program.general_loops.min(15));
    }

    /// The match that is found from `at`. If that depends on garbage, it is the `reported` one if
    /// it can be, or else none if it can be.
    pub fn attempt(&mut self, at: usize, reported: Option<&Match>) -> Result<Option<Match>, Stop> {
        let resets = || self.program.nodes.iter().any(|node| matches!(node.op, Op::Keep));
        let starts_here = |found: &&Match| found.group(0).is_some_and(|whole| whole.start == at);
        let reported = reported.filter(|found| starts_here(found) || resets());
        let (cache, mut may_fail) = (self.cache.clone(), false);
        self.guesses = Guesses::default();
        loop {
            let found = self.attempt_once(at)?;
            if found.as_ref() == reported {
                return Ok(found);
            }
            may_fail |= found.is_none();
            if !self.guesses.advance() {
                return Ok(found.filter(|_| !may_fail));
            }
            self.cache.clone_from(&cache);
        }
    }

    fn attempt_once(&mut self, at: usize) -> Result<Option<Match>, Stop> {
        self.groups = Groups::new(self.program.entries.len());
        (self.start, self.behind_end) = (at, BehindEnd::Anywhere);
        (self.switch, self.awaits_condition, self.lazy_mark) = (false, false, false);
        let end = self.run(self.program.entries[0], at, Within::default())?;
        Ok(end.map(|end| {
            let mut spans = self.groups.spans.clone();
            spans[0] = Some(Span::new(self.start, end));
            Match::new(spans)
        }))
    }

    pub fn bytes_from(&self, at: usize) -> usize {
        self.subject.iter().skip(at).map(|&unit| utf8_length(unit)).sum()
    }

    /// Matches the operation `id` and all that follows it.
    fn run(&mut self, id: Id, at: usize, within: Within) -> Ending {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::Endless)?;
        if self.depth > MAX_DEPTH {
            return Err(Stop::Unknown);
        }
        let groups =
            (!self.faults.has(Fault::BacktrackingKeepsGroups)).then(|| self.groups.clone());
        let start = self.start;
        self.depth += 1;
        let end = stacker::maybe_grow(256 << 10, 4 << 20, || self.operation(id, at, within))?;
        self.depth -= 1;
        if end.is_none() {
            groups.into_iter().for_each(|groups| self.groups = groups);
            self.undo_reset(start);
        }
        Ok(end)
    }

    /// As [`run`](Self::run), but a failure restores the groups above `floor`.
    fn run_or_restore(&mut self, floor: usize, id: Id, at: usize, within: Within) -> Ending {
        let saved = self.groups.clone();
        let end = self.run(id, at, within)?;
        if end.is_none() {
            self.groups.restore(&saved, floor);
        }
        Ok(end)
    }

    fn undo_reset(&mut self, start: usize) {
        if !self.faults.has(Fault::ResetOutlivesBacktracking) {
            self.start = start;
        }
    }

    fn operation(&mut self, id: Id, mut at: usize, within: Within) -> Ending {
        let program = self.program;
        let next = program.nodes[id].next;
        match program.op(id) {
            Op::End => {
                return match within.call {
                    Some(call) => self.leave_call(call, at),
                    None => Ok((at >= self.least_end).then_some(at)),
                };
            }
            Op::Done => return Ok(Some(at)),
            Op::BehindDone => return Ok(self.guesses.allow(self.behind_end, at).then_some(at)),
            Op::Again => return self.iterate(within.iteration.ok_or(Stop::Unknown)?, at, within),
            Op::Nothing | Op::Join | Op::Removed => {}
            // Perl never links a definition past a parenthesis that was removed.
            Op::Define(_) => {
                self.switch = false;
                self.cache.suspend();
                if matches!(program.op(next), Op::Removed) && self.faults.has(Fault::DefineInLoop) {
                    return Err(Stop::Dies("regexp memory corruption"));
                }
            }
            Op::Fail if self.awaits_condition => self.switch = false,
            Op::Fail => return Ok(None),
            op @ (Op::Text(_) | Op::Set(_) | Op::LineBreak) => match self.consume(op, at) {
                Some(end) => at = end,
                None => return Ok(None),
            },
            Op::Assert(assertion) => {
                if !holds(assertion, self.subject, at, self.previous_end).ok_or(Stop::Unknown)? {
                    return Ok(None);
                }
            }
            Op::Keep => {
                let before = std::mem::replace(&mut self.start, at);
                let end = self.run(next, at, within)?;
                if end.is_none() {
                    self.start = before;
                }
                return Ok(end);
            }
            Op::Open(number) => self.groups.open(*number, at),
            Op::Close(number) => {
                self.groups.close(*number, at);
                if let Some(call) = within.call.filter(|call| call.number == *number) {
                    return self.leave_call(call, at);
                }
            }
            Op::Reference(reference) => return self.reference(reference, next, at, within),
            Op::Call(number) => return self.call(*number, next, at, within),
            Op::Choice(branches) => return self.choice(branches, at, within),
            Op::Trie(words) => return self.trie(words, next, at, within),
            Op::Loop(of) => return self.repeat(id, of, at, within),
            Op::Atomic(body) => match self.atomic(*body, at, within)? {
                Some(end) => at = end,
                None => return Ok(None),
            },
            Op::Look(look) => {
                if !self.look(*look, at, within)? {
                    return Ok(None);
                }
            }
            Op::AsCondition => self.awaits_condition = true,
            Op::IsSet(numbers) => {
                self.switch = numbers.iter().any(|&n| self.groups.get(n).is_some())
            }
            Op::InCall(wanted) => {
                self.switch = within.called().is_some_and(|n| wanted.is_none_or(|w| w == n));
            }
            Op::If(yes, no) => {
                self.cache.suspend();
                return self.run(if self.switch { *yes } else { *no }, at, within);
            }
        }
        self.run(next, at, within)
    }

    fn consume(&self, op: &Op, at: usize) -> Option<usize> {
        let ahead = self.subject.get(at..)?;
        match op {
            Op::Text(text) => text.end(self.subject, at, false),
            Op::Set(set) => set.contains(*ahead.first()?).then_some(at + 1),
            Op::LineBreak if ahead.starts_with(&['\r'.into(), '\n'.into()]) => Some(at + 2),
            Op::LineBreak => vertical_space().contains(*ahead.first()?).then_some(at + 1),
            _ => None,
        }
    }
}
