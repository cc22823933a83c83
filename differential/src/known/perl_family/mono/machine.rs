//! The interpreter of .NET Framework and Mono.
//!
//! Groups, loops and lookarounds keep their marks on one stack, and the ways back lie on another,
//! all as bare numbers. One mark too many shifts what every later instruction reads.

use std::collections::BTreeMap;

use super::super::blame::{Steps, Stop};
use super::Mono;
use super::code::{Cell, Code, Op};
use super::memory::{Cursor, OUT_OF_RANGE, Stack, is_backward};
use super::tree::Node;

/// The mark of a loop that has made no iteration.
const NO_MARK: i64 = -1;
const NO_SUCH_INSTRUCTION: Stop = Stop::Fails("NotImplemented");

pub(super) struct Machine<'t> {
    code: &'t [Cell<'t>],
    address: i64,
    pub cursor: Cursor<'t>,
    pub steps: Steps,
    marks: Stack,
    /// Each way back ends in the address of its instruction, negated for the second of its two.
    trail: Stack,
    /// The room that both stacks are given on each step backward in the code.
    room: usize,
    /// The start and length of each capture, by group.
    pub captures: BTreeMap<i64, Vec<(i64, i64)>>,
    /// The groups in the order in which they captured.
    log: Vec<i64>,
    leaves_stray_marks: bool,
}

/// How an instruction ends.
enum Then {
    /// Past it and this many operands.
    Next(i64),
    /// To the address in its first operand.
    Branch,
    Fail,
}

fn next_if(holds: bool, operands: i64) -> Then {
    if holds { Then::Next(operands) } else { Then::Fail }
}

impl<'t> Machine<'t> {
    pub fn new(code: &'t Code<'t>, text: &'t [u32], faults: &[Mono], steps: Steps) -> Self {
        let (room, grows) = (4 * code.tracked(), !faults.contains(&Mono::CountedNothing));
        Machine {
            code: &code.cells,
            address: 0,
            cursor: Cursor { text, at: 0, search_start: 0 },
            steps,
            marks: Stack::new(16.max(2 * room), grows),
            trail: Stack::new(32.max(2 * room), grows),
            room,
            captures: BTreeMap::new(),
            log: Vec::new(),
            leaves_stray_marks: faults.contains(&Mono::StrayMark),
        }
    }

    /// Whether there is a match from the cursor, which it leaves wherever the code does.
    pub fn attempt(&mut self) -> Result<bool, Stop> {
        (self.marks.height, self.trail.height) = (0, 0);
        self.log.clear();
        self.go_to(0)?;
        loop {
            let mut then = match self.cell(self.address)? {
                Cell::Op(Op::Stop, _) => return Ok(self.captured(0).is_some()),
                Cell::Op(op, node) => self.forward(op, node)?,
                Cell::Operand(_) => return Err(Stop::Unknown),
            };
            while let Then::Fail = then {
                then = self.backtrack()?;
            }
            match then {
                Then::Next(operands) => self.address += 1 + operands,
                _ => self.go_to(self.operand(0)?)?,
            }
        }
    }

    fn cell(&mut self, address: i64) -> Result<Cell<'t>, Stop> {
        self.steps.spend(1)?;
        usize::try_from(address).ok().and_then(|a| self.code.get(a).copied()).ok_or(OUT_OF_RANGE)
    }

    fn operand(&self, index: i64) -> Result<i64, Stop> {
        match self.code.get((self.address + 1 + index) as usize) {
            Some(Cell::Operand(operand)) => Ok(*operand),
            Some(Cell::Op(op, None)) => Ok(*op as i64),
            Some(Cell::Op(..)) => Err(Stop::Unknown),
            None => Err(OUT_OF_RANGE),
        }
    }

    fn go_to(&mut self, address: i64) -> Result<(), Stop> {
        if address < self.address {
            self.marks.keep_room(self.room)?;
            self.trail.keep_room(self.room)?;
        }
        self.address = address;
        Ok(())
    }

    /// Notes the first way back to this instruction.
    fn note(&mut self, values: &[i64]) -> Result<(), Stop> {
        self.trail.push(values)?;
        self.trail.push(&[self.address])
    }

    fn note_second(&mut self, values: &[i64]) -> Result<(), Stop> {
        self.trail.push(values)?;
        self.trail.push(&[-self.address])
    }

    fn captured(&self, group: i64) -> Option<(i64, i64)> {
        self.captures.get(&group)?.last().copied()
    }

    fn undo_captures_down_to(&mut self, count: i64) -> Result<(), Stop> {
        while self.log.len() as i64 != count {
            let group = self.log.pop().ok_or(OUT_OF_RANGE)?;
            self.captures.entry(group).or_default().pop();
        }
        Ok(())
    }

    fn forward(&mut self, op: Op, node: Option<&Node>) -> Result<Then, Stop> {
        let at = self.cursor.at;
        Ok(match op {
            Op::Test => match node.ok_or(Stop::Unknown)? {
                Node::Reference { group, fold, backward } => match self.captured(*group as i64) {
                    Some(text) => next_if(self.cursor.passes_again(text, *fold, *backward)?, 1),
                    None => Then::Fail,
                },
                node @ (Node::Text(_) | Node::Set(_)) => next_if(self.cursor.matches(node)?, 1),
                node @ Node::Run(..) => next_if(self.cursor.matches(node)?, 2),
                node => next_if(self.cursor.matches(node)?, 0),
            },
            Op::GreedyRun | Op::LazyRun => {
                let units = node.map_or(&[][..], Node::units);
                let step = if is_backward(units) { -1 } else { 1 };
                let most = self.operand(1)?.min(self.cursor.room(is_backward(units)));
                let mut count = 0;
                while op == Op::GreedyRun && count < most && self.cursor.next_is(units)? {
                    count += 1;
                }
                self.cursor.at = at + count * step;
                if count > 0 {
                    self.note(&[count - 1, self.cursor.at - step])?;
                } else if op == Op::LazyRun && most > 0 {
                    self.note(&[most - 1, at])?;
                }
                Then::Next(2)
            }
            Op::Choice => {
                self.note(&[at])?;
                Then::Next(1)
            }
            Op::Mark | Op::NoMark => {
                self.marks.push(&[if op == Op::Mark { at } else { NO_MARK }])?;
                self.note(&[])?;
                Then::Next(0)
            }
            Op::MarkAndCount | Op::NoMarkAndCount => {
                let mark = if op == Op::MarkAndCount { at } else { NO_MARK };
                self.marks.push(&[mark, self.operand(0)?])?;
                self.note(&[])?;
                Then::Next(1)
            }
            Op::GreedyLoop | Op::LazyLoop => self.end_iteration(op)?,
            Op::GreedyCount | Op::LazyCount => self.end_counted_iteration(op)?,
            Op::Capture => {
                let ([mark], group) = (self.marks.pop()?, self.operand(0)?);
                self.log.push(group);
                self.captures.entry(group).or_default().push((mark.min(at), (at - mark).abs()));
                self.note(&[mark])?;
                Then::Next(2)
            }
            Op::Rewind => {
                [self.cursor.at] = self.marks.pop()?;
                self.note(&[self.cursor.at])?;
                Then::Next(0)
            }
            Op::Barrier => {
                self.marks.push(&[self.trail.height, self.log.len() as i64])?;
                self.note(&[])?;
                Then::Next(0)
            }
            Op::Commit | Op::Refute => {
                let [height, captures] = self.marks.pop()?;
                self.trail.height = height;
                match op {
                    Op::Commit => self.note(&[captures])?,
                    _ => self.undo_captures_down_to(captures)?,
                }
                next_if(op == Op::Commit, 0)
            }
            Op::IfSet => next_if(self.captured(self.operand(0)?).is_some(), 1),
            Op::Jump => Then::Branch,
            Op::Stop => return Err(Stop::Unknown),
        })
    }

    fn end_iteration(&mut self, op: Op) -> Result<Then, Stop> {
        let ([mark], at) = (self.marks.pop()?, self.cursor.at);
        match (op, mark == at) {
            (Op::GreedyLoop, false) => {
                self.note(&[mark, at])?;
                self.marks.push(&[at])?;
                return Ok(Then::Branch);
            }
            (Op::GreedyLoop, true) => self.note_second(&[mark])?,
            (_, false) => self.note(&[if mark == NO_MARK { at } else { mark }, at])?,
            (_, true) if self.leaves_stray_marks => {
                self.marks.push(&[mark])?;
                // Going back puts this in the place of the mark.
                self.note_second(&[self.marks.above_top()?])?;
            }
            (_, true) => self.note(&[mark, NO_MARK])?,
        }
        Ok(Then::Next(1))
    }

    fn end_counted_iteration(&mut self, op: Op) -> Result<Then, Stop> {
        let ([mark, count], at) = (self.marks.pop()?, self.cursor.at);
        let is_greedy = op == Op::GreedyCount;
        let is_over = count >= self.operand(1)? || (mark == at && count >= 0);
        match (is_greedy, if is_greedy { is_over } else { count >= 0 }) {
            (true, true) => self.note_second(&[mark, count])?,
            (false, true) => self.note(&[mark, count, at])?,
            (_, false) => {
                if is_greedy { self.note(&[mark]) } else { self.note_second(&[mark]) }?;
                self.marks.push(&[at, count + 1])?;
                return Ok(Then::Branch);
            }
        }
        Ok(Then::Next(2))
    }

    /// Takes the last way back.
    fn backtrack(&mut self) -> Result<Then, Stop> {
        let [address] = self.trail.pop()?;
        let (op, node) = match self.cell(address.abs())? {
            Cell::Op(op, node) => (op, node),
            Cell::Operand(operand) => (Op::mistaken(operand).ok_or(NO_SUCH_INSTRUCTION)?, None),
        };
        self.go_to(address.abs())?;
        if address < 0 { self.undo_second(op).map(|()| Then::Fail) } else { self.retry(op, node) }
    }

    fn retry(&mut self, op: Op, node: Option<&Node>) -> Result<Then, Stop> {
        match op {
            Op::GreedyRun | Op::LazyRun => {
                let [more, at] = self.trail.pop()?;
                let units = node.ok_or(Stop::Unknown)?.units();
                self.cursor.at = at;
                if op == Op::LazyRun && !self.cursor.next_is(units)? {
                    return Ok(Then::Fail);
                }
                if more > 0 {
                    let grows = is_backward(units) == (op == Op::GreedyRun);
                    self.note(&[more - 1, if grows { at + 1 } else { at - 1 }])?;
                }
                return Ok(Then::Next(2));
            }
            Op::Choice => {
                [self.cursor.at] = self.trail.pop()?;
                return Ok(Then::Branch);
            }
            Op::Mark | Op::NoMark => self.marks.height -= 1,
            Op::MarkAndCount | Op::NoMarkAndCount | Op::Barrier => self.marks.height -= 2,
            Op::Rewind | Op::Capture => {
                self.marks.push(&self.trail.pop::<1>()?)?;
                if op == Op::Capture {
                    self.undo_captures_down_to(self.log.len() as i64 - 1)?;
                }
            }
            Op::Commit => {
                let [captures] = self.trail.pop()?;
                self.undo_captures_down_to(captures)?;
            }
            Op::GreedyLoop => {
                let [mark, at] = self.trail.pop()?;
                (self.cursor.at, self.marks.height) = (at, self.marks.height - 1);
                self.note_second(&[mark])?;
                return Ok(Then::Next(1));
            }
            Op::LazyLoop => match self.trail.pop()? {
                [mark, NO_MARK] if !self.leaves_stray_marks => self.marks.push(&[mark])?,
                [mark, at] => {
                    self.cursor.at = at;
                    self.note_second(&[mark])?;
                    self.marks.push(&[at])?;
                    return Ok(Then::Branch);
                }
            },
            Op::GreedyCount => {
                let ([mark], [at, count]) = (self.trail.pop()?, self.marks.pop()?);
                if count > 0 {
                    self.cursor.at = at;
                    self.note_second(&[mark, count - 1])?;
                    return Ok(Then::Next(2));
                }
                self.marks.push(&[mark, count - 1])?;
            }
            Op::LazyCount => {
                let [mark, count, at] = self.trail.pop()?;
                if count < self.operand(1)? && at != mark {
                    self.cursor.at = at;
                    self.marks.push(&[at, count + 1])?;
                    self.note_second(&[mark])?;
                    return Ok(Then::Branch);
                }
                self.marks.push(&[mark, count])?;
            }
            Op::Test | Op::Refute | Op::IfSet | Op::Jump | Op::Stop => {
                return Err(NO_SUCH_INSTRUCTION);
            }
        }
        Ok(Then::Fail)
    }

    /// Gives a loop its marks back once both ways on from it have failed.
    fn undo_second(&mut self, op: Op) -> Result<(), Stop> {
        match op {
            Op::GreedyLoop | Op::LazyLoop => {
                self.marks.height -= i64::from(op == Op::LazyLoop);
                self.marks.push(&self.trail.pop::<1>()?)
            }
            Op::GreedyCount => self.marks.push(&self.trail.pop::<2>()?),
            Op::LazyCount => {
                let ([mark], [_, count]) = (self.trail.pop()?, self.marks.pop()?);
                self.marks.push(&[mark, count - 1])
            }
            _ => Err(NO_SUCH_INSTRUCTION),
        }
    }
}
