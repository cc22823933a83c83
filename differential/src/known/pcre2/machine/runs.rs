//! Loops over one character, `\R` or reference, and the JIT's memories of them.

use rexamine_oracle::Span;
use rexamine_syntax::Greed;

use super::{Machine, Rest};
use crate::known::pcre2::code::{Memory, Run, Unit, referred};
use crate::known::pcre2::faults::Fault;

fn bytes(text: &[u32]) -> usize {
    text.iter().copied().filter_map(char::from_u32).map(char::len_utf8).sum()
}

impl<'m> Machine<'m> {
    pub(super) fn run(&mut self, run: &Run, at: usize, rest: Rest<'_, 'm>) -> bool {
        let memory = run.memory.filter(|_| self.state.calls.is_empty());
        let (min, max) =
            (run.counts.min as usize, run.counts.max.map_or(usize::MAX, |m| m as usize));
        let mut ends = vec![at];
        while let Some(end) =
            ends.last().filter(|_| ends.len() <= max).and_then(|&at| self.unit(run.unit, at))
        {
            if end == at {
                return rest(self, at);
            }
            ends.push(end);
        }
        self.has_consumed |= ends.len() > 1;
        let Some(ends @ &[first, ..]) = ends.get(min..) else { return false };
        let is_ruled_out =
            memory.is_some_and(|(memory, slot)| match (memory, self.memories[slot]) {
                (Memory::UpTo, Some(failed)) => at <= failed.end,
                (Memory::Between, Some(failed)) => (failed.start..=failed.end).contains(&first),
                _ => false,
            });
        let reach = |machine: &mut Self, end: usize| match memory {
            Some((Memory::Skip, _)) => machine.tried = end,
            Some((_, slot)) => machine.memories[slot] = Some(Span::new(first, end)),
            None => {}
        };
        if is_ruled_out {
            return false;
        }
        if run.counts.greed == Greed::Lazy {
            return ends.iter().any(|&end| {
                reach(self, end);
                rest(self, end)
            });
        }
        reach(self, ends[ends.len() - 1]);
        let tries = if run.counts.greed == Greed::Possessive { 1 } else { ends.len() };
        ends.iter().rev().take(tries).any(|&end| rest(self, end))
    }

    /// The end of one `unit` at `at`.
    fn unit(&self, unit: Unit, at: usize) -> Option<usize> {
        let ahead = self.text.get(at..)?;
        match unit {
            Unit::LineBreak(_) if ahead.starts_with(&['\r'.into(), '\n'.into()]) => Some(at + 2),
            Unit::Chars(set) | Unit::LineBreak(set) => {
                set.contains(*ahead.first()?).then_some(at + 1)
            }
            Unit::Reference(reference) => {
                let (span, fold) = referred(reference)
                    .find_map(|(number, fold)| Some((self.group(number)?, fold)))?;
                let captured = self.text.get(span.range())?;
                let form = |&c: &u32| fold.map_or(c, |fold| fold.canonical(c));
                let next = ahead.get(..captured.len())?;
                let fits = !self.has(Fault::ReferenceByBytes) || bytes(captured) == bytes(next);
                (fits && captured.iter().map(form).eq(next.iter().map(form)))
                    .then_some(at + next.len())
            }
        }
    }
}
