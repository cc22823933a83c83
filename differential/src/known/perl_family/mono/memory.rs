//! What the interpreter reads and writes. Any number may come up as an index, and one that is out
//! of range throws.

use rexamine_syntax::{Assertion, CaseFold, WordEdge};

use super::super::blame::Stop;
use super::tree::{Node, Unit};

pub(super) const OUT_OF_RANGE: Stop = Stop::Fails("IndexOutOfRange");
const HIGHEST_STACK: usize = 1 << 21;

fn get<T: Copy>(values: &[T], index: i64) -> Result<T, Stop> {
    usize::try_from(index).ok().and_then(|index| values.get(index).copied()).ok_or(OUT_OF_RANGE)
}

/// A stack in an array, where what was popped stays until it is overwritten.
pub(super) struct Stack {
    cells: Vec<i64>,
    pub height: i64,
    /// Unless it grows on demand, it does so only in [`keep_room`](Self::keep_room).
    grows: bool,
}

impl Stack {
    pub fn new(size: usize, grows: bool) -> Stack {
        Stack { cells: vec![0; size], height: 0, grows }
    }

    /// Doubles it, once, if there is less room.
    pub fn keep_room(&mut self, room: usize) -> Result<(), Stop> {
        if self.height + room as i64 > self.cells.len() as i64 {
            self.cells.resize(2 * self.cells.len(), 0);
        }
        if self.cells.len() > HIGHEST_STACK { Err(Stop::Endless) } else { Ok(()) }
    }

    pub fn push(&mut self, values: &[i64]) -> Result<(), Stop> {
        if self.grows {
            self.keep_room(values.len())?;
        }
        for &value in values {
            get(&self.cells, self.height)?;
            self.cells[self.height as usize] = value;
            self.height += 1;
        }
        Ok(())
    }

    pub fn above_top(&self) -> Result<i64, Stop> {
        get(&self.cells, self.height).or_else(|stop| if self.grows { Ok(0) } else { Err(stop) })
    }

    /// The values in the order in which they were pushed.
    pub fn pop<const N: usize>(&mut self) -> Result<[i64; N], Stop> {
        self.height -= N as i64;
        let mut values = [0; N];
        for (value, index) in values.iter_mut().zip(self.height..) {
            *value = get(&self.cells, index)?;
        }
        Ok(values)
    }
}

/// The subject, and the offset that the interpreter is at.
pub(super) struct Cursor<'t> {
    pub text: &'t [u32],
    pub at: i64,
    /// The offset of `\G`.
    pub search_start: i64,
}

impl Cursor<'_> {
    pub fn end(&self) -> i64 {
        self.text.len() as i64
    }

    pub fn unit(&self, at: i64) -> Result<u32, Stop> {
        get(self.text, at)
    }

    /// How many units are left.
    pub fn room(&self, backward: bool) -> i64 {
        if backward { self.at } else { self.end() - self.at }
    }

    /// Passes one unit, and tells whether it is one of `units`.
    pub fn next_is(&mut self, units: &[Unit]) -> Result<bool, Stop> {
        let backward = is_backward(units);
        let unit = self.unit(self.at - i64::from(backward))?;
        self.at += if backward { -1 } else { 1 };
        Ok(units.iter().any(|wanted| wanted.set.contains(unit)))
    }

    /// Passes `length` units if each is `wanted`, given its index. They are read last first.
    fn passes(
        &mut self,
        length: i64,
        backward: bool,
        wanted: impl Fn(&Self, i64, u32) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        if self.room(backward) < length {
            return Ok(false);
        }
        let first = if backward { self.at - length } else { self.at };
        for index in (0..length).rev() {
            if !wanted(self, index, self.unit(first + index)?)? {
                return Ok(false);
            }
        }
        self.at = if backward { first } else { first + length };
        Ok(true)
    }

    /// Matches a reference to the text of this start and length.
    pub fn passes_again(
        &mut self,
        (start, length): (i64, i64),
        fold: Option<CaseFold>,
        backward: bool,
    ) -> Result<bool, Stop> {
        // A start below zero is read as a link to another capture.
        if start < 0 {
            return Err(if start < -2 { Stop::Unknown } else { OUT_OF_RANGE });
        }
        let form = |unit| fold.map_or(unit, |fold| fold.canonical(unit));
        self.passes(length, backward, |c, index, unit| {
            Ok(form(c.unit(start + index)?) == form(unit))
        })
    }

    /// Matches a text, a set, an anchor, or the required iterations of a run.
    pub fn matches(&mut self, node: &Node) -> Result<bool, Stop> {
        match node {
            Node::Text(units) => {
                let (last, backward) = (units.len() - 1, is_backward(units));
                self.passes(units.len() as i64, backward, |_, index, unit| {
                    let index = if backward { last - index as usize } else { index as usize };
                    Ok(units[index].set.contains(unit))
                })
            }
            Node::Set(units) => Ok(self.room(is_backward(units)) > 0 && self.next_is(units)?),
            Node::Run(counts, unit) => {
                let units = unit.units();
                let mut matches = self.room(is_backward(units)) >= counts.min;
                for _ in 0..if matches { counts.min } else { 0 } {
                    matches = matches && self.next_is(units)?;
                }
                Ok(matches)
            }
            Node::Assert(assertion) => self.holds(assertion),
            _ => Ok(false),
        }
    }

    fn holds(&self, assertion: &Assertion) -> Result<bool, Stop> {
        let (at, left) = (self.at, self.room(false));
        let is_break = |at| self.unit(at).map(|unit| unit == u32::from('\n'));
        Ok(match assertion {
            Assertion::TextStart => at <= 0,
            Assertion::TextEnd => left <= 0,
            Assertion::LineStart(..) => at <= 0 || is_break(at - 1)?,
            Assertion::LineEnd(_) => left <= 0 || is_break(at)?,
            Assertion::LastLineEnd(_) => left <= 0 || (left == 1 && is_break(at)?),
            Assertion::SearchStart => at == self.search_start,
            Assertion::Word(edge, word) => {
                let before = at > 0 && word.contains(self.unit(at - 1)?);
                let after = left > 0 && word.contains(self.unit(at)?);
                (before != after) == (*edge == WordEdge::Boundary)
            }
            _ => return Err(Stop::Unknown),
        })
    }
}

pub(super) fn is_backward(units: &[Unit]) -> bool {
    units.first().is_some_and(|unit| unit.backward)
}
