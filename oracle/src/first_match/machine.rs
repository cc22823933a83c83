//! Runs a program on a subject.

use rexamine_semantics::holds;
use rexamine_semantics::modes::Search;
use rexamine_semantics::ordered::{Observer, Step};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Assertion, CaseFold, Match, Refusal, Span, limits};
use rustc_hash::FxHashMap;

use super::memo::Memo;
use super::program::{Address, ENTRY, FAIL, Instruction, Program, Register, bounds};
use super::stack::{self, Frame, Role, Thread};

pub(super) const UNSET: u32 = u32::MAX;
/// The most bytes that the stack and the memo may hold together.
const MAX_BYTES: usize = 1 << 30;
/// Most searches end within this many steps, and the memo would only slow them down.
const MEMO_DELAY: u64 = 256;

/// What the machine does beyond plain backtracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortcuts {
    /// It skips hopeless starts and options, and uses the memo once a search has taken some steps.
    All,
    /// The same, with the memo from the first step on.
    Eager,
    /// It uses the memo, but counts the steps that this saves as taken.
    Counted,
    None,
}

/// Memory that is reused from subject to subject.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    stack: Vec<Frame>,
    registers: Vec<u32>,
    memo: Memo,
    key: Vec<u32>,
    /// Under [`Shortcuts::Counted`], the steps that each choice in the memo took to fail. For a choice
    /// that is still open, the steps that had been taken before it.
    costs: FxHashMap<(u32, u32), u64>,
}

pub(super) struct Machine<'m> {
    program: &'m Program,
    text: &'m [u32],
    scratch: &'m mut Scratch,
    budget: Limit,
    max_steps: u64,
    max_bytes: usize,
    steps: u64,
    shortcuts: Shortcuts,
    /// The memo is used from this step on.
    memo_from: u64,
    /// An observer that is shown each step and each match, and may ask for further matches.
    pub observer: Option<&'m mut dyn Observer>,
    has_shown_a_match: bool,
    /// The search has looked at no offset from this one on, neither for a character nor for the end
    /// of the subject.
    pub reach: u32,
}

impl<'m> Machine<'m> {
    #[inline]
    pub fn new(
        program: &'m Program,
        text: &'m [u32],
        scratch: &'m mut Scratch,
        budget: Limit,
        shortcuts: Shortcuts,
    ) -> Result<Self, Refusal> {
        if text.len() >= UNSET as usize {
            return Err(Refusal::gave_up("the subject has more than 2^32 characters"));
        }
        Ok(Machine {
            program,
            text,
            scratch,
            budget,
            max_steps: budget.value(),
            max_bytes: limits::size(MAX_BYTES),
            steps: 0,
            shortcuts,
            memo_from: match shortcuts {
                Shortcuts::All if !program.forbids_revisits => MEMO_DELAY.min(budget.value() / 16),
                Shortcuts::None => u64::MAX,
                _ => 0,
            },
            observer: None,
            has_shown_a_match: false,
            reach: 0,
        })
    }

    #[inline]
    pub fn search(&mut self, search: &Search) -> Result<Option<Match>, Refusal> {
        Ok(self.find(search)?.map(|end| self.match_ending_at(end)))
    }

    /// The start and end of each group of the match that was just found, which ends at `end`.
    pub fn offsets(&mut self, end: u32) -> &[u32] {
        self.scratch.registers[bounds(0).1 as usize] = end;
        &self.scratch.registers[..2 * (self.program.group_count + 1)]
    }

    /// Runs `search`, and gives the end of the match. Its groups are left in the registers.
    pub fn find(&mut self, search: &Search) -> Result<Option<u32>, Refusal> {
        // What failed from one start fails from the next, so the memo lasts for the whole search.
        self.scratch.memo.clear(self.program.memo_slots);
        self.scratch.stack.clear();
        if !self.scratch.costs.is_empty() {
            self.scratch.costs = FxHashMap::default();
        }
        self.scratch.registers.clear();
        self.scratch.registers.resize(self.program.register_count, UNSET);
        for start in *search.starts.start()..*search.starts.end() + 1 {
            if self.is_hopeless(ENTRY, start as u32) {
                continue;
            }
            if self.text.len().saturating_sub(start) < self.program.min_width
                && !self.counts_plain_steps()
            {
                self.reach = UNSET;
                break;
            }
            self.scratch.registers[bounds(0).0 as usize] = start as u32;
            let end = self.run(start as u32, search)?;
            if end.is_some() || self.has_shown_a_match {
                return Ok(end);
            }
        }
        Ok(None)
    }

    /// Whether the character at `at` shows that a thread at `address` would fail.
    #[inline]
    fn is_hopeless(&mut self, address: Address, at: u32) -> bool {
        let first_set = self.program.first_sets[address as usize];
        let is_hopeless = !self.counts_plain_steps() && !first_set.admits(self.text, at);
        self.reach = self.reach.max(if is_hopeless { at + 1 } else { 0 });
        is_hopeless
    }

    /// Whether the steps are to be those of a plain backtracker.
    fn counts_plain_steps(&self) -> bool {
        matches!(self.shortcuts, Shortcuts::Counted | Shortcuts::None)
    }

    #[inline]
    pub fn match_ending_at(&mut self, end: u32) -> Match {
        self.offsets(end).chunks_exact(2).map(|pair| span(pair[0], pair[1])).collect()
    }

    /// Shows the observer a match, and says whether it wants more. The choices that led to the
    /// match have not failed, so their frames are changed to keep them out of the memo.
    #[cold]
    fn show_match(&mut self, end: u32) -> bool {
        let mut way = Vec::new();
        self.steps += self.scratch.stack.len() as u64 / 4;
        self.scratch.stack.retain_mut(|frame| {
            match frame {
                Frame::Trace { node, begins, at } => {
                    way.push(Step::new(*node as usize, *begins, *at as usize))
                }
                Frame::Resume { role: role @ Role::Remembered, address, .. } => {
                    (*role, *address) = (Role::Retry, self.program.choice(*address).0);
                }
                _ => {}
            }
            !matches!(frame, Frame::Failed { .. })
        });
        let found = self.match_ending_at(end);
        self.has_shown_a_match = true;
        self.observer.as_mut().is_some_and(|observer| observer.matched(found, &way).is_continue())
    }

    /// The end of the first match from `start`. Without one, the registers are as they were.
    fn run(&mut self, start: u32, search: &Search) -> Result<Option<u32>, Refusal> {
        let mut thread = Thread { address: ENTRY, at: start, empty_depth: 0 };
        loop {
            self.steps += 1;
            let instruction = &self.program.code[thread.address as usize];
            thread.address += 1;
            let goes_on = match *instruction {
                Instruction::Accept if search.ends.contains(&(thread.at as usize)) => {
                    if self.observer.is_none() || !self.show_match(thread.at) {
                        return Ok(Some(thread.at));
                    }
                    false
                }
                Instruction::Accept => {
                    self.reach = self.reach.max(thread.at + 1);
                    false
                }
                Instruction::Fail => false,
                Instruction::Jump(target) => {
                    thread.address = target;
                    true
                }
                Instruction::Read { ref set, backward } => {
                    let index = thread.at.wrapping_sub(backward.into());
                    thread.at = if backward { index } else { index + 1 };
                    (thread.empty_depth, self.reach) = (0, self.reach.max(index.wrapping_add(1)));
                    self.text.get(index as usize).is_some_and(|&unit| set.contains(unit))
                }
                Instruction::Choose { first, second, slot } => {
                    self.check_limits()?;
                    let here = Thread { address: thread.address - 1, ..thread };
                    thread.address = first;
                    if slot.is_some() && self.steps >= self.memo_from {
                        self.choose(here, second, slot)
                    } else if self.is_hopeless(first, here.at) {
                        thread.address = second;
                        true
                    } else {
                        self.is_hopeless(second, here.at) || self.choose(here, second, None)
                    }
                }
                Instruction::Assert(ref assertion) => {
                    // Before a final `\r\n`, `$` looks two characters and the end ahead.
                    let ahead = if matches!(assertion, Assertion::LastLineEnd(_)) { 3 } else { 1 };
                    self.reach = self.reach.max(thread.at.saturating_add(ahead));
                    holds(assertion, self.text, thread.at as usize, search.previous_end)
                        .ok_or_else(|| Refusal::unsupported("this assertion"))?
                }
                _ => self.step(instruction, &mut thread),
            };
            if !goes_on {
                self.check_limits()?;
                match self.backtrack() {
                    Some(next) => thread = next,
                    None => return Ok(None),
                }
            }
        }
    }

    /// Runs one of the instructions that cannot end the search, and says whether the thread goes
    /// on.
    #[inline]
    fn step(&mut self, instruction: &Instruction, thread: &mut Thread) -> bool {
        match *instruction {
            Instruction::Trace { node, begins } => {
                self.scratch.stack.push(Frame::Trace { node, begins, at: thread.at });
                if let Some(observer) = &mut self.observer {
                    observer.step(Step::new(node as usize, begins, thread.at as usize));
                }
            }
            Instruction::Mark(register) => self.set(register, thread.at),
            Instruction::AtMark(register) => return self.get(register) == thread.at,
            Instruction::Close { group, mark } => {
                let (opened, (start, end)) = (self.get(mark), bounds(group));
                self.set(start, opened.min(thread.at));
                self.set(end, opened.max(thread.at));
            }
            Instruction::Unset { group } => self.set(bounds(group).0, UNSET),
            Instruction::Reference { group, fold, backward, unset_matches } => {
                return match self.group(group) {
                    Some(span) => self.read_again(span, fold, backward, thread).is_some(),
                    None => unset_matches,
                };
            }
            Instruction::IfSet { ref groups, otherwise } => {
                if groups.iter().all(|&group| self.group(group).is_none()) {
                    thread.address = otherwise;
                }
            }
            Instruction::BeginIteration => thread.empty_depth += 1,
            Instruction::EndIteration { if_empty } => {
                if thread.empty_depth > 0 {
                    (thread.address, thread.empty_depth) = (if_empty, thread.empty_depth - 1);
                }
            }
            Instruction::CopyGroups { ref groups, to } => {
                for (copy, &group) in (to..).step_by(2).zip(groups.iter()) {
                    let (start, end) = bounds(group);
                    self.set(copy, self.get(start));
                    self.set(copy + 1, self.get(end));
                }
                self.steps += groups.len() as u64;
            }
            Instruction::EndComparingIteration { if_unchanged, ref groups, copies } => {
                if thread.empty_depth > 0 {
                    thread.empty_depth -= 1;
                    let pair = |(&group, copy): (&usize, Register)| {
                        (self.span(copy, copy + 1), self.group(group))
                    };
                    let pairs = groups.iter().zip((copies..).step_by(2)).map(pair);
                    let mut replaced = pairs.filter(|(old, new)| old != new).peekable();
                    if replaced.peek().is_some() {
                        return !replaced.all(|(old, _)| old.is_some_and(Span::is_empty));
                    }
                    thread.address = if_unchanged;
                }
            }
            Instruction::Switch { ahead, ref targets } => {
                let index = thread.at.saturating_add(ahead);
                self.reach = self.reach.max(index.saturating_add(1));
                let Some(&unit) = self.text.get(index as usize) else { return false };
                match targets.get(targets.partition_point(|&((_, last), _)| last < unit)) {
                    Some(&((first, _), target)) if first <= unit => thread.address = target,
                    _ => return false,
                }
            }
            Instruction::Enter { otherwise } => {
                let barrier = Thread { address: otherwise, ..*thread };
                self.scratch.stack.push(barrier.into_frame(Role::Barrier));
            }
            Instruction::Commit { rewind } => {
                if let Some(entered) = stack::commit(&mut self.scratch.stack).filter(|_| rewind) {
                    (thread.at, thread.empty_depth) = (entered.at, entered.empty_depth);
                }
            }
            Instruction::StepBack { min, max, shortest_first } => {
                let below = self.scratch.stack.len();
                for length in min..=max.min(thread.at as usize) {
                    let earlier = Thread { at: thread.at - length as u32, ..*thread };
                    self.scratch.stack.push(earlier.into_frame(Role::Retry));
                    self.steps += 1;
                }
                if shortest_first {
                    self.scratch.stack[below..].reverse();
                }
                return false;
            }
            _ => thread.address = FAIL,
        }
        true
    }

    #[inline]
    fn check_limits(&self) -> Result<(), Refusal> {
        let bytes = size_of_val(&self.scratch.stack[..]) + self.scratch.memo.hashed_bytes();
        if self.steps > self.max_steps || bytes > self.max_bytes {
            Err(self.over_limit())
        } else {
            Ok(())
        }
    }

    #[cold]
    fn over_limit(&self) -> Refusal {
        if self.steps > self.max_steps {
            let message = format!("the oracle's budget of {} steps ran out", self.max_steps);
            return self.budget.refusal(message);
        }
        let mebibytes = self.max_bytes >> 20;
        Refusal::over_limit(format!("the oracle would have to remember over {mebibytes} MiB"))
    }

    /// The memo's slot for `thread` at a choice whose slots begin at `first`.
    #[inline]
    fn slot(&mut self, first: u32, thread: Thread) -> u32 {
        let slot = first + u32::from(thread.empty_depth);
        if self.program.tracked.is_empty() { slot } else { self.slot_for_groups(slot, thread.at) }
    }

    /// The memo's slot for a choice together with the current state of the tracked groups.
    fn slot_for_groups(&mut self, slot: u32, at: u32) -> u32 {
        let is_plain = self.counts_plain_steps();
        let Scratch { registers, memo, key, .. } = &mut *self.scratch;
        key.clear();
        key.push(slot);
        self.program.tracked.iter().for_each(|tracked| tracked.describe(registers, at, key));
        if !is_plain {
            self.steps += 16 + key.len() as u64;
        }
        memo.slot_of(key)
    }

    /// Enters the choice `here`, and pushes its option `second` to be tried later. Returns `false`
    /// if the memo says that the choice need not be tried.
    #[inline(always)]
    fn choose(&mut self, here: Thread, second: Address, slots: Option<u32>) -> bool {
        let mut frame = Thread { address: second, ..here }.into_frame(Role::Retry);
        if let Some(slot) = slots.map(|first| self.slot(first, here)) {
            let has_failed = self.scratch.memo.contains(slot, here.at);
            if self.shortcuts == Shortcuts::Counted {
                let cost = self.scratch.costs.entry((slot, here.at)).or_default();
                if has_failed {
                    self.steps = self.steps.saturating_add(*cost)
                } else {
                    *cost = self.steps
                }
            }
            if has_failed {
                return false;
            } else if self.program.forbids_revisits {
                self.scratch.memo.insert(slot, here.at);
            } else {
                frame = here.into_frame(Role::Remembered);
            }
        }
        self.scratch.stack.push(frame);
        true
    }

    /// Undoes the path up to the latest option that is left, and gives the thread that takes it.
    fn backtrack(&mut self) -> Option<Thread> {
        loop {
            match self.scratch.stack.pop()? {
                Frame::Restore { register, value } => {
                    self.scratch.registers[register as usize] = value
                }
                Frame::Trace { .. } => {}
                Frame::Failed { slot, at } => {
                    if self.shortcuts == Shortcuts::Counted && !self.scratch.memo.contains(slot, at)
                    {
                        self.scratch
                            .costs
                            .entry((slot, at))
                            .and_modify(|it| *it = self.steps - *it);
                    }
                    self.scratch.memo.insert(slot, at);
                }
                Frame::Resume { role: Role::Remembered, address, at, empty_depth } => {
                    let (second, slots) = self.program.choice(address);
                    let thread = Thread { address: second, at, empty_depth };
                    let failed =
                        slots.map(|first| Frame::Failed { slot: self.slot(first, thread), at });
                    self.scratch.stack.extend(failed);
                    return Some(thread);
                }
                Frame::Resume { address, at, empty_depth, .. } => {
                    return Some(Thread { address, at, empty_depth });
                }
            }
        }
    }

    /// Matches a backreference to `span`, and moves the thread past it.
    fn read_again(
        &mut self,
        span: Span,
        fold: Option<CaseFold>,
        backward: bool,
        thread: &mut Thread,
    ) -> Option<()> {
        let at = thread.at as usize;
        let start = if backward { at.checked_sub(span.len())? } else { at };
        self.reach = self.reach.max(u32::try_from(start + span.len()).unwrap_or(UNSET));
        let (captured, next) =
            (&self.text[span.range()], self.text.get(start..start + span.len())?);
        let same = |&(&a, &b): &(&u32, &u32)| {
            a == b || fold.is_some_and(|f| f.canonical(a) == f.canonical(b))
        };
        let agreeing = captured.iter().zip(next).take_while(same).count();
        self.steps += agreeing as u64;
        if !span.is_empty() {
            thread.at = if backward { start } else { start + span.len() } as u32;
            thread.empty_depth = 0;
        }
        (agreeing == span.len()).then_some(())
    }

    fn get(&self, register: Register) -> u32 {
        self.scratch.registers[register as usize]
    }

    fn set(&mut self, register: Register, value: u32) {
        let value = std::mem::replace(&mut self.scratch.registers[register as usize], value);
        self.scratch.stack.push(Frame::Restore { register, value });
    }

    fn group(&self, group: usize) -> Option<Span> {
        let (start, end) = bounds(group);
        (group <= self.program.group_count).then(|| self.span(start, end))?
    }

    fn span(&self, start: Register, end: Register) -> Option<Span> {
        span(self.get(start), self.get(end))
    }
}

fn span(start: u32, end: u32) -> Option<Span> {
    (start != UNSET).then(|| Span::new(start as usize, end as usize))
}
