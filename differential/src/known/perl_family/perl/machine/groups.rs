//! Perl has one set of groups, which backtracking repairs in part.

use std::ops::Range;

use rexamine_oracle::Span;

#[derive(Clone)]
pub(super) struct Groups {
    pub spans: Vec<Option<Span>>,
    /// Where each last opened.
    opened: Vec<usize>,
    /// The highest that has closed, and the highest that has opened.
    pub highest_closed: usize,
    highest_opened: usize,
}

impl Groups {
    /// `count` includes group 0, which is not kept here.
    pub fn new(count: usize) -> Groups {
        let (spans, opened) = (vec![None; count], vec![0; count]);
        Groups { spans, opened, highest_closed: 0, highest_opened: 0 }
    }

    /// What references and conditions see. The answer also shows groups above the highest closed.
    pub fn get(&self, number: usize) -> Option<Span> {
        self.spans.get(number).copied().flatten().filter(|_| number <= self.highest_closed)
    }

    pub fn enter(&mut self, number: usize) {
        self.highest_opened = self.highest_opened.max(number);
    }

    pub fn open(&mut self, number: usize, at: usize) {
        self.enter(number);
        self.opened[number] = at;
    }

    pub fn close(&mut self, number: usize, at: usize) {
        self.set(number, Span::new(self.opened[number], at));
    }

    pub fn set(&mut self, number: usize, span: Span) {
        self.spans[number] = Some(span);
        self.highest_closed = self.highest_closed.max(number);
    }

    pub fn unset(&mut self, numbers: Range<usize>) {
        numbers.for_each(|number| self.spans[number] = None);
    }

    /// Unsets the groups above `highest`. Those below keep whatever they have now.
    pub fn unwind(&mut self, highest: usize) {
        self.unset(highest + 1..self.highest_closed + 1);
        self.highest_closed = self.highest_closed.min(highest);
    }

    /// Goes back to `saved`, but for the groups up to `floor`.
    pub fn restore(&mut self, saved: &Groups, floor: usize) {
        for number in floor + 1..=saved.highest_opened {
            (self.spans[number], self.opened[number]) = (saved.spans[number], saved.opened[number]);
        }
        self.spans[saved.highest_closed + 1..].fill(None);
        (self.highest_closed, self.highest_opened) = (saved.highest_closed, saved.highest_opened);
    }
}
