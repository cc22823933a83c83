//! Onigmo's matcher.

mod stack;

use itertools::Itertools;
use rexamine_oracle::Span;
use rexamine_syntax::{Assertion, WordEdge};

use super::super::blame::{Steps, Stop};
use super::Ruby;
use super::code::Op;
use super::folding::{folded, folds_to};
use super::tree::{Case, EmptyTest, Loop, Setting};
use stack::Entry;

const HIGHEST_STACK: usize = 1 << 20;

/// Offsets are in bytes.
#[derive(Clone, Copy)]
struct Thread {
    address: usize,
    at: usize,
    /// The character that anchors take for the one before `at`.
    previous: Option<usize>,
    /// Where the reported match starts.
    start: usize,
}

/// Where a group last opened, and where it closed since.
#[derive(Clone, Copy, Default)]
struct Slot(usize, Option<usize>);

pub(super) struct Machine<'t> {
    code: &'t [Op<'t>],
    text: &'t str,
    setting: Setting<'t>,
    pub steps: Steps,
    /// The offset of `\G`.
    pub search_start: usize,
    groups: Vec<Slot>,
    stack: Vec<Entry>,
}

impl Slot {
    fn span(self) -> Option<Span> {
        Some(Span::new(self.0, self.1?))
    }
}

impl<'t> Machine<'t> {
    pub fn new(
        code: &'t [Op<'t>],
        group_count: usize,
        text: &'t str,
        setting: Setting<'t>,
        steps: Steps,
    ) -> Self {
        let groups = vec![Slot::default(); group_count + 1];
        Machine { code, text, setting, steps, search_start: 0, groups, stack: Vec::new() }
    }

    /// The groups of the match that starts at `at`, after the character at `previous`.
    pub fn attempt(
        &mut self,
        at: usize,
        previous: Option<usize>,
    ) -> Result<Option<Vec<Option<Span>>>, Stop> {
        self.groups.fill(Slot::default());
        self.stack.clear();
        let mut thread = Thread { address: 0, at, previous, start: at };
        while let Some(&op) = self.code.get(thread.address) {
            self.steps.spend(1)?;
            if self.stack.len() > HIGHEST_STACK {
                return Err(Stop::Endless);
            }
            if !self.step(op, &mut thread)? {
                let Some(other) = self.backtrack(true) else { return Ok(None) };
                thread = other;
            }
        }
        self.groups[0] = Slot(thread.start, Some(thread.at));
        Ok(Some(self.groups.iter().map(|slot| slot.span()).collect()))
    }

    /// Whether the instruction succeeds.
    fn step(&mut self, op: Op<'t>, thread: &mut Thread) -> Result<bool, Stop> {
        let (here, at) = (*thread, thread.at);
        let to = |distance| here.address.wrapping_add_signed(distance);
        let rest = self.text.get(at..).unwrap_or_default();
        let allows = |follower: Option<u8>, rest: &str| {
            follower.is_none_or(|byte| rest.as_bytes().starts_with(&[byte]))
        };
        thread.address += 1;
        match op {
            Op::Text(text, Case::Exact) => {
                return Ok(self.consume(thread, rest.starts_with(text).then_some(text.len())));
            }
            Op::Text(text, _) => return Ok(self.consume(thread, folds_to(rest, text.as_bytes()))),
            Op::Class(set) => {
                let next = rest.chars().next().filter(|&c| set.contains(c));
                return Ok(self.consume(thread, next.map(char::len_utf8)));
            }
            Op::Run(set, follower) => {
                for (offset, c) in rest.char_indices() {
                    self.steps.spend(1)?;
                    if allows(follower, &rest[offset..]) {
                        self.stack.push(Entry::Choice(*thread));
                    }
                    if !self.consume(thread, set.contains(c).then_some(c.len_utf8())) {
                        return Ok(false);
                    }
                }
                if follower.is_some() && self.setting.has(Ruby::CalledLoop) {
                    thread.previous = Some(at);
                }
            }
            Op::Reference { groups, caseless } => {
                let length = self.referred(groups, caseless, rest);
                if length == Some(0) && self.setting.has(Ruby::EmptyReference) {
                    thread.previous = Some(at);
                }
                return Ok(self.consume(thread, length));
            }
            Op::Assert(assertion) => return self.holds(assertion, here),
            Op::Keep => thread.start = at,
            Op::Open(group) => {
                let before = std::mem::replace(&mut self.groups[group.number], Slot(at, None));
                let opened = Entry::Opened { group: group.number, at, before };
                self.stack.extend(group.is_saved.then_some(opened));
            }
            Op::Close(group) => self.close(group.number, group.is_recursive, at)?,
            Op::Jump(distance) => thread.address = to(distance),
            Op::Choice(distance, follower) if allows(follower, rest) => {
                self.stack.push(Entry::Choice(Thread { address: to(distance), ..here }));
            }
            Op::Choice(..) | Op::Entry(_) => {}
            Op::DropChoice => drop(self.stack.pop()),
            Op::IfSet(group, _) if self.groups[group].1.is_some() => {}
            Op::IfSet(_, distance) => thread.address = to(distance),
            Op::Count(counts, end) => self.decide(counts, 0, here.address, to(end), thread),
            Op::Recount(counts, start) => {
                let done = self.in_this_call(|_, entry| match entry {
                    Entry::Counted { address, done } if address == to(start) => Some(done),
                    _ => None,
                })?;
                self.decide(counts, done + 1, to(start), here.address, thread);
            }
            Op::BeginIteration => self.stack.push(Entry::Began { address: here.address, at }),
            Op::EndIteration(test, start) => return self.end_iteration(test, to(start), thread),
            Op::Barrier => self.stack.push(Entry::Barrier(here)),
            Op::Commit { rewinds } => {
                let barrier = self.commit()?;
                if rewinds {
                    (thread.at, thread.previous) = (barrier.at, barrier.previous);
                }
            }
            Op::Guard(distance) => {
                self.stack.push(Entry::Guard(Thread { address: to(distance), ..here }));
            }
            Op::Refute => return self.backtrack(false).map(|_| false).ok_or(Stop::Unknown),
            Op::StepBack(count) => {
                let back = (0..count).try_fold(at, |at, _| before(self.text, at));
                let Some(back) = back else { return Ok(false) };
                (thread.at, thread.previous) = (back, before(self.text, back));
            }
            Op::Call(group) => {
                self.stack.push(Entry::Called { from: here.address });
                // Each copy of a group runs its own code, and other calls run the last.
                let is_entry = |op: &Op| matches!(op, Op::Entry(other) if *other == group);
                let own = Some(to(2)).filter(|&own| self.code.get(own).is_some_and(is_entry));
                let entry = own.or_else(|| self.code.iter().rposition(is_entry));
                thread.address = entry.ok_or(Stop::Unknown)?;
            }
            Op::Return => {
                thread.address = self.in_this_call(|_, entry| match entry {
                    Entry::Called { from } => Some(from + 1),
                    _ => None,
                })?;
                self.stack.push(Entry::Returned);
            }
        }
        Ok(true)
    }

    fn consume(&self, thread: &mut Thread, bytes: Option<usize>) -> bool {
        if let Some(bytes @ 1..) = bytes {
            thread.at += bytes;
            thread.previous = before(self.text, thread.at);
        }
        bytes.is_some()
    }

    /// How many bytes of `rest` a reference takes.
    fn referred(&self, groups: &[usize], caseless: bool, rest: &str) -> Option<usize> {
        for span in groups.iter().filter_map(|&group| self.groups[group].span()) {
            let captured = self.text.get(span.range()).unwrap_or_default();
            let length = match caseless {
                true => folds_to(rest, folded(captured.chars()).as_bytes()),
                false => rest.starts_with(captured).then_some(captured.len()),
            };
            let is_long = captured.len() > rest.len();
            if is_long && groups.len() > 1 && self.setting.has(Ruby::LongNamesake) {
                return None;
            }
            if length.is_some() && !(is_long && self.setting.has(Ruby::ShorterCase)) {
                return length;
            }
        }
        None
    }

    fn holds(&self, assertion: &Assertion, thread: Thread) -> Result<bool, Stop> {
        let rest = self.text.get(thread.at..).unwrap_or_default();
        let previous = || match thread.previous {
            _ if thread.at == 0 => Ok(None),
            Some(previous) => Ok(self.text.get(previous..).and_then(|text| text.chars().next())),
            None => Err(Stop::Fails("signal")),
        };
        Ok(match assertion {
            Assertion::TextStart => thread.at == 0,
            Assertion::TextEnd => rest.is_empty(),
            Assertion::LastLineEnd(_) => rest.is_empty() || rest == "\n",
            Assertion::LineEnd(_) => rest.is_empty() || rest.starts_with('\n'),
            Assertion::LineStart(..) => {
                thread.at == 0 || (previous()? == Some('\n') && !rest.is_empty())
            }
            Assertion::SearchStart => thread.at == self.search_start,
            Assertion::Word(edge, word) => {
                let is_word = |c: Option<char>| c.is_some_and(|c| word.contains(c));
                let differ = is_word(previous()?) != is_word(rest.chars().next());
                differ == (*edge == WordEdge::Boundary)
            }
            _ => return Err(Stop::Unknown),
        })
    }

    fn close(&mut self, number: usize, is_recursive: bool, end: usize) -> Result<(), Stop> {
        let before = self.groups[number];
        let opening = |_, entry| match entry {
            Entry::Opened { group, at, .. } if group == number => Some(at),
            _ => None,
        };
        let start = if is_recursive { self.in_this_call(opening)? } else { before.0 };
        self.groups[number] = Slot(start, Some(end));
        if !self.setting.has(Ruby::StaysClosed) {
            self.stack.push(Entry::Closed { group: number, before });
        }
        Ok(())
    }

    /// Goes on after `done` iterations of the counted loop between the two addresses.
    fn decide(&mut self, counts: Loop, done: usize, start: usize, end: usize, thread: &mut Thread) {
        self.stack.push(Entry::Counted { address: start, done });
        let (again, on) = (start + 1, end + 1);
        let (first, second) = match counts.greedy {
            _ if done >= counts.max => (on, None),
            _ if done < counts.min => (again, None),
            true => (again, Some(on)),
            false => (on, Some(again)),
        };
        self.stack.extend(second.map(|address| Entry::Choice(Thread { address, ..*thread })));
        thread.address = first;
    }

    fn end_iteration(
        &mut self,
        test: EmptyTest,
        start: usize,
        thread: &mut Thread,
    ) -> Result<bool, Stop> {
        let (confuses_calls, mut passed) = (self.setting.has(Ruby::RecursiveEmptyTest), 0);
        let beginning = |height, entry| match entry {
            Entry::Passed { address } if address == start => {
                passed += 1;
                None
            }
            Entry::Began { address, .. } if address == start && passed > 0 => {
                passed -= 1;
                None
            }
            Entry::Began { address, at } if address == start => Some((height, at)),
            _ => None,
        };
        let (height, began) = self.last(beginning, !confuses_calls)?;
        let replaced = (began == thread.at).then(|| self.replaced(test, height, thread.at));
        let is_empty = |span: &Option<Span>| span.is_some_and(|span| span.start == span.end);
        if let Some(replaced) = replaced.filter(|replaced| replaced.iter().all(is_empty)) {
            thread.address += 1;
            return Ok(replaced.is_empty());
        }
        if confuses_calls && test == EmptyTest::GroupsAndDepth {
            self.stack.push(Entry::Passed { address: start });
        }
        Ok(true)
    }

    /// What the groups held that an empty iteration at `at` seems to have changed.
    fn replaced(&self, test: EmptyTest, height: usize, at: usize) -> Vec<Option<Span>> {
        let settings = self.stack[height..].iter().filter_map(|entry| match entry {
            Entry::Opened { group, before, .. } => Some((*group, before.span())),
            _ => None,
        });
        if self.setting.has(Ruby::EverySettingCounts) {
            let seen = settings.map(|(_, before)| before).filter(|_| test != EmptyTest::Nothing);
            return seen.filter(|before| *before != Some(Span::new(at, at))).collect();
        }
        let first = settings.filter(|(group, _)| *group > 0).unique_by(|(group, _)| *group);
        let changed = first.filter(|(group, before)| *before != self.groups[*group].span());
        changed.map(|(_, before)| before).collect()
    }
}

/// The offset of the character before `at`.
pub(super) fn before(text: &str, at: usize) -> Option<usize> {
    (0..at).rfind(|&start| text.is_char_boundary(start))
}
