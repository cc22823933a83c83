//! Numbering and naming groups, and resolving references to them.

use super::{Parsed, Parser};
use crate::Kind;

/// The capturing groups of a pattern, or of its part before the cursor.
#[derive(Clone, Default)]
pub(crate) struct GroupTable {
    /// The highest number given out.
    pub(crate) count: usize,
    /// The number before the next one. Only a branch reset puts it below `count`.
    pub(crate) last: usize,
    /// In the order of the pattern.
    pub(crate) names: Vec<(String, usize)>,
    /// The groups around the cursor, outermost first.
    pub(crate) open: Vec<usize>,
    /// There is a branch reset. Only the dialects that care keep this.
    pub(crate) has_reset: bool,
}

impl GroupTable {
    /// The numbers of the groups with this name, in the order of the pattern.
    pub(crate) fn named(&self, name: &str) -> Vec<usize> {
        self.names.iter().filter(|(known, _)| known == name).map(|&(_, number)| number).collect()
    }
}

impl Parser<'_> {
    /// All groups of the pattern. On the first pass there is no answer, and any will do in its
    /// place: having asked brings about a second pass.
    pub(crate) fn survey(&mut self) -> Option<&GroupTable> {
        self.wants_survey = true;
        self.survey.as_ref()
    }

    /// Reads the body of the capturing group that opened at `start`, and gives it the next number.
    pub(crate) fn capture(&mut self, start: usize, name: Option<&str>) -> Parsed<Kind> {
        self.groups.last += 1;
        self.capture_as(start, self.groups.last, name)
    }

    /// Reads the body of a bare `(` that opened at `start`. Under the flag `n` it captures nothing.
    pub(crate) fn unnamed_group(&mut self, start: usize) -> Parsed<Kind> {
        if self.flags.has('n') {
            Ok(Kind::NonCapturing(self.enclosed(start)?))
        } else {
            self.capture(start, None)
        }
    }

    /// Reads the body of the capturing group that opened at `start`, and gives it `number`.
    pub(crate) fn capture_as(
        &mut self,
        start: usize,
        number: usize,
        name: Option<&str>,
    ) -> Parsed<Kind> {
        self.groups.count = self.groups.count.max(number);
        if let Some(name) = name.filter(|name| !self.groups.named(name).contains(&number)) {
            self.groups.names.push((name.to_owned(), number));
        }
        self.groups.open.push(number);
        let body = self.enclosed(start)?;
        self.groups.open.pop();
        Ok(Kind::Group(number, body))
    }

    /// As [`capture`](Self::capture), in a dialect that allows each name once.
    pub(crate) fn capture_uniquely_named(&mut self, start: usize, name: &str) -> Parsed<Kind> {
        if !self.groups.named(name).is_empty() {
            return Err(self.invalid(start, format!("another group is already named `{name}`")));
        }
        self.capture(start, Some(name))
    }

    /// Reads the body of `(?|...)`, whose branches number their groups alike.
    pub(crate) fn branch_reset(&mut self, start: usize) -> Parsed<Kind> {
        let first = self.groups.last;
        let mut highest = first;
        let branches = self.enclosed_branches(start, |p| {
            highest = highest.max(std::mem::replace(&mut p.groups.last, first));
        })?;
        self.groups.last = self.groups.last.max(highest);
        Ok(Kind::NonCapturing(Box::new(super::alternation(branches))))
    }

    /// `number`, if the pattern has such a group anywhere.
    pub(crate) fn existing_group(&mut self, start: usize, number: u32) -> Parsed<usize> {
        let number = number as usize;
        if number > self.groups.count && self.survey().is_some_and(|all| number > all.count) {
            return Err(self.invalid(start, format!("there is no group {number}")));
        }
        Ok(number)
    }

    /// The numbers of the groups with this name anywhere in the pattern: at least one.
    pub(crate) fn existing_name(&mut self, start: usize, name: &str) -> Parsed<Vec<usize>> {
        let numbers = self.survey().map_or(vec![1], |all| all.named(name));
        if numbers.is_empty() {
            return Err(self.no_such_name(start, name));
        }
        Ok(numbers)
    }

    /// The number of the group with this name that opened before the cursor.
    pub(crate) fn earlier_name(&self, start: usize, name: &str) -> Parsed<usize> {
        self.groups.named(name).first().copied().ok_or_else(|| self.no_such_name(start, name))
    }

    fn no_such_name(&self, start: usize, name: &str) -> crate::Refusal {
        self.invalid(start, format!("there is no group named `{name}` to refer to"))
    }
}
