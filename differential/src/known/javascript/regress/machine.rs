//! A backtracking machine that, like regress, fails to undo two of its writes.
//!
//! This only ever recognises wrong answers.

use rexamine_oracle::{Answer, Match, Mode, Pattern, Refusal, Span};
use rexamine_semantics::holds;
use rexamine_semantics::modes::{self, Search};
use rexamine_syntax::{CaseFold, Expr, Greed, Kind, Quantifier};

use super::optimizing::optimized;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    /// Entering a loop sets its count to 0 for good, so an earlier round loses its own.
    LostCount,
    /// A group stays closed when the machine backtracks into it.
    StaysClosed,
}

/// Why there is no answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// The trail grew past all bounds, as it does in every run that never ends.
    Endless,
    OutOfSteps,
    Unsupported,
}

const LONGEST_TRAIL: usize = 200_000;
const UNSET: usize = usize::MAX;

/// A group has the slots `2 * number` and the next, for its start and end. A loop has two further
/// on, for its count and for the offset at which its latest iteration began.
enum Step<'e> {
    /// A character, an assertion or a reference, and whether it reads backward.
    Test(&'e Kind, bool),
    Open(usize),
    Close(usize),
    /// Goes on, and leaves this step for later.
    Fork(usize),
    Jump(usize),
    Enter(usize),
    /// Chooses between the `Iterate` that follows and `exit`.
    Decide {
        slot: usize,
        counts: Quantifier,
        exit: usize,
    },
    Iterate {
        slot: usize,
        groups: Vec<usize>,
    },
    Look {
        negated: bool,
        exit: usize,
    },
    Accept,
}

enum Undo {
    Resume { step: usize, at: usize },
    Restore { slot: usize, value: usize },
}

struct Program<'e> {
    steps: Vec<Step<'e>>,
    slots: usize,
}

struct Machine<'m> {
    steps: &'m [Step<'m>],
    text: &'m [u32],
    faults: &'m [Fault],
    slots: Vec<usize>,
    trail: Vec<Undo>,
    budget: u32,
    looks_open: usize,
}

/// One way to put a case to the machine.
pub(super) struct Run<'r> {
    pub faults: &'r [Fault],
    pub mode: Mode,
    pub budget: u32,
    /// regress passes over offsets at which no match can begin, judging by the first character and
    /// ignoring lookarounds. With this, an endless lookaround is taken to be at such an offset.
    pub skips_endless_looks: bool,
}

impl Run<'_> {
    pub fn answer(&self, pattern: &Pattern, subject: &str) -> Result<Answer, Stop> {
        let mut text = Vec::new();
        pattern.read_subject(subject, &mut text).map_err(|_| Stop::Unsupported)?;
        let (root, group_slots) = (optimized(pattern.expr()), 2 * pattern.group_count() + 2);
        let mut program = Program { steps: Vec::new(), slots: group_slots };
        program.add(&root, false);
        program.steps.push(Step::Accept);
        let mut machine = Machine {
            steps: &program.steps,
            text: &text,
            faults: self.faults,
            slots: vec![UNSET; program.slots],
            trail: Vec::new(),
            budget: self.budget,
            looks_open: 0,
        };
        let mut stop = Stop::Unsupported;
        let search = |search: &Search| {
            for start in search.starts.clone() {
                machine.slots.fill(UNSET);
                machine.trail.clear();
                machine.looks_open = 0;
                match machine.run(0, start, *search.ends.start()) {
                    Ok(Some(end)) => {
                        machine.slots[..2].copy_from_slice(&[start, end]);
                        let groups = (0..group_slots / 2).map(|number| machine.group(number));
                        return Ok(Some(groups.collect::<Match>()));
                    }
                    Ok(None) => {}
                    Err(Stop::Endless) if self.skips_endless_looks && machine.looks_open > 0 => {}
                    Err(why) => {
                        stop = why;
                        return Err(Refusal::gave_up("the imitation stopped"));
                    }
                }
            }
            Ok(None)
        };
        modes::answer(pattern.rules(), &text, self.mode, search).map_err(|_| stop)
    }
}

impl<'e> Program<'e> {
    /// Adds a step that is written once its target is known.
    fn reserve(&mut self) -> usize {
        self.steps.push(Step::Accept);
        self.steps.len() - 1
    }

    fn add(&mut self, expr: &'e Expr, backward: bool) {
        match &expr.kind {
            Kind::Empty => {}
            Kind::Concat(parts) if backward => parts.iter().rev().for_each(|p| self.add(p, true)),
            Kind::Concat(parts) => parts.iter().for_each(|part| self.add(part, false)),
            Kind::Alt(branches) => {
                let Some((last, others)) = branches.split_last() else { return };
                let mut jumps = Vec::new();
                for branch in others {
                    let fork = self.reserve();
                    self.add(branch, backward);
                    jumps.push(self.reserve());
                    self.steps[fork] = Step::Fork(self.steps.len());
                }
                self.add(last, backward);
                jumps.into_iter().for_each(|jump| self.steps[jump] = Step::Jump(self.steps.len()));
            }
            Kind::Group(number, body) => {
                let first = 2 * number + usize::from(backward);
                self.steps.push(Step::Open(first));
                self.add(body, backward);
                self.steps.push(Step::Close(first ^ 1));
            }
            Kind::Repeat(counts, body) => {
                let slot = self.slots;
                self.slots += 2;
                self.steps.push(Step::Enter(slot));
                let decide = self.reserve();
                self.steps.push(Step::Iterate { slot, groups: body.group_numbers().collect() });
                self.add(body, backward);
                self.steps.push(Step::Jump(decide));
                self.steps[decide] = Step::Decide { slot, counts: *counts, exit: self.steps.len() };
            }
            Kind::Look(look, body) => {
                let first = self.reserve();
                self.add(body, look.behind);
                self.steps.push(Step::Accept);
                self.steps[first] = Step::Look { negated: look.negated, exit: self.steps.len() };
            }
            test => self.steps.push(Step::Test(test, backward)),
        }
    }
}

impl Machine<'_> {
    fn group(&self, number: usize) -> Option<Span> {
        let &[start, end] = self.slots.get(2 * number..2 * number + 2)? else { return None };
        (start != UNSET && end != UNSET).then(|| Span::new(start, end))
    }

    fn set(&mut self, slot: usize, value: usize) {
        self.trail.push(Undo::Restore { slot, value: self.slots[slot] });
        self.slots[slot] = value;
    }

    /// As [`set`](Self::set), but with `fault` the write is never undone.
    fn set_with(&mut self, fault: Fault, slot: usize, value: usize) {
        if self.faults.contains(&fault) { self.slots[slot] = value } else { self.set(slot, value) }
    }

    /// The first end, from `earliest_end` on, of a way from `step` at `at` to an `Accept`.
    fn run(&mut self, step: usize, at: usize, earliest_end: usize) -> Result<Option<usize>, Stop> {
        let (floor, mut next) = (self.trail.len(), Some((step, at)));
        while let Some((step, at)) = next {
            self.budget = self.budget.checked_sub(1).ok_or(Stop::OutOfSteps)?;
            if self.trail.len() > LONGEST_TRAIL {
                return Err(Stop::Endless);
            }
            if matches!(self.steps[step], Step::Accept) && at >= earliest_end {
                return Ok(Some(at));
            }
            next = self.take(step, at)?.or_else(|| self.backtrack(floor));
        }
        Ok(None)
    }

    fn backtrack(&mut self, floor: usize) -> Option<(usize, usize)> {
        while self.trail.len() > floor {
            match self.trail.pop()? {
                Undo::Resume { step, at } => return Some((step, at)),
                Undo::Restore { slot, value } => self.slots[slot] = value,
            }
        }
        None
    }

    /// The step and the offset that come next, unless this step fails.
    fn take(&mut self, step: usize, at: usize) -> Result<Option<(usize, usize)>, Stop> {
        match self.steps[step] {
            Step::Test(test, backward) => {
                return Ok(self.passes(test, at, backward).map(|at| (step + 1, at)));
            }
            Step::Open(slot) => {
                self.set(slot, at);
                self.set(slot ^ 1, UNSET);
            }
            Step::Close(slot) => self.set_with(Fault::StaysClosed, slot, at),
            Step::Fork(other) => self.trail.push(Undo::Resume { step: other, at }),
            Step::Jump(target) => return Ok(Some((target, at))),
            Step::Enter(slot) => self.set_with(Fault::LostCount, slot, 0),
            Step::Decide { slot, counts, exit } => {
                return Ok(self.decide(slot, counts, [step + 1, exit], at).map(|step| (step, at)));
            }
            Step::Iterate { slot, ref groups } => {
                self.set(slot, self.slots[slot] + 1);
                self.set(slot + 1, at);
                groups.iter().flat_map(|n| [2 * n, 2 * n + 1]).for_each(|s| self.set(s, UNSET));
            }
            Step::Look { negated, exit } => {
                let floor = self.trail.len();
                self.looks_open += 1;
                let matched = self.run(step + 1, at, 0)?.is_some();
                self.looks_open -= 1;
                let mut inside = self.trail.split_off(floor);
                inside.retain(|undo| matches!(undo, Undo::Restore { .. }));
                self.trail.append(&mut inside);
                return Ok((matched != negated).then_some((exit, at)));
            }
            Step::Accept => return Ok(None),
        }
        Ok(Some((step + 1, at)))
    }

    fn decide(
        &mut self,
        slot: usize,
        counts: Quantifier,
        [iterate, exit]: [usize; 2],
        at: usize,
    ) -> Option<usize> {
        let (count, min) = (self.slots[slot], counts.min as usize);
        if count > min && self.slots[slot + 1] == at {
            None
        } else if count < min {
            Some(iterate)
        } else if counts.max.is_some_and(|max| count >= max as usize) {
            Some(exit)
        } else if counts.greed == Greed::Lazy {
            // A lazy loop's choice remembers the count.
            self.trail.push(Undo::Resume { step: iterate, at });
            self.set(slot, count);
            Some(exit)
        } else {
            self.trail.push(Undo::Resume { step: exit, at });
            Some(iterate)
        }
    }

    /// The offset after `test`, if it passes.
    fn passes(&self, test: &Kind, at: usize, backward: bool) -> Option<usize> {
        let read = |length: usize| {
            let end = if backward { at.checked_sub(length)? } else { at + length };
            Some((self.text.get(at.min(end)..at.max(end))?, end))
        };
        match test {
            Kind::Chars(set) => read(1).filter(|(next, _)| set.contains(next[0])).map(|r| r.1),
            Kind::Assert(assertion) => holds(assertion, self.text, at, 0)?.then_some(at),
            Kind::Backref(number, fold) => {
                let captured = self.text.get(self.group(*number).unwrap_or_default().range())?;
                let (next, end) = read(captured.len())?;
                let form = |&unit: &u32| fold.map_or(unit, |fold: CaseFold| fold.canonical(unit));
                captured.iter().map(form).eq(next.iter().map(form)).then_some(end)
            }
            _ => None,
        }
    }
}
