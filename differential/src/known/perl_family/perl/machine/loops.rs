//! Perl's three styles of loop. The two faster ones never go back into an iteration, set the body's
//! group themselves, and try the rest only where its first letter follows.

use rexamine_oracle::Span;
use rexamine_syntax::Assertion;

use super::super::faults::Fault;
use super::super::program::{Id, Loop, Op, Stop, Style, UNBOUNDED};
use super::super::text::Text;
use super::{Ending, Machine, Within};

/// The state of a general loop.
#[derive(Clone, Copy)]
pub(super) struct Iteration<'w> {
    of: &'w Loop,
    next: Id,
    /// How many iterations are over when this one is, and where it began.
    done: u32,
    began: Option<usize>,
    floor: usize,
    outer: Option<&'w Iteration<'w>>,
}

/// A faster loop that has been entered.
#[derive(Clone, Copy)]
struct Fast<'f> {
    of: &'f Loop,
    next: Id,
    follower: Option<&'f Text>,
    highest_closed: usize,
    within: Within<'f>,
}

impl Machine<'_> {
    pub(super) fn repeat(&mut self, id: Id, of: &Loop, at: usize, within: Within) -> Ending {
        let (next, highest_closed) = (self.program.nodes[id].next, self.groups.highest_closed);
        let was_marked = std::mem::take(&mut self.lazy_mark);
        let of = &Loop { lazy: of.lazy || was_marked, ..*of };
        if of.style == Style::General {
            let (floor, outer) = (of.floor.min(highest_closed), within.iteration);
            let before = Iteration { of, next, done: 0, began: None, floor, outer };
            return self.iterate(&before, at, within);
        }
        of.group.into_iter().for_each(|number| self.groups.enter(number));
        if let Some(call) = within.call.filter(|call| of.group == Some(call.number)) {
            self.lazy_mark = was_marked && of.style == Style::Simple;
            let is_barred = (of.style, of.max) == (Style::Fixed, 0)
                && self.faults.has(Fault::CallIntoZeroCount);
            let end = if is_barred { None } else { self.run(of.body, at, within)? };
            return end.map_or(Ok(None), |end| self.leave_call(call, end));
        }
        let follower = self.program.follower(id, within.called());
        let fast = Fast { of, next, follower, highest_closed, within };
        match of.style {
            Style::Fixed => self.fixed(fast, at),
            _ if self.cannot_occur(follower) => {
                self.lazy_mark = of.lazy && self.faults.has(Fault::LeakingLaziness);
                Ok(None)
            }
            _ if of.lazy => self.simple_lazy(fast, at),
            _ => self.simple_greedy(fast, at),
        }
    }

    /// Goes on with a general loop, after the iteration `last`.
    pub(super) fn iterate(&mut self, last: &Iteration, at: usize, within: Within) -> Ending {
        let of = last.of;
        let once_more = |machine: &mut Self| {
            if last.done >= of.max {
                return Ok(None);
            }
            let iteration = Iteration { done: last.done + 1, began: Some(at), ..*last };
            let within = Within { iteration: Some(&iteration), ..within };
            machine.run_or_restore(last.floor, of.body, at, within)
        };
        let leave = |machine: &mut Self| {
            let unset = of.unset_by_skipping.filter(|_| last.done == 0);
            let before = unset.map(|number| (number, machine.groups.spans[number].take()));
            let end = machine.run(last.next, at, Within { iteration: last.outer, ..within })?;
            if let Some((number, span)) = before.filter(|_| end.is_none()) {
                machine.groups.spans[number] = span;
            }
            Ok(end)
        };
        if last.done < of.min {
            return once_more(self);
        } else if last.began == Some(at) {
            return leave(self);
        }
        let row = of.cache_row.filter(|_| self.cache.visit());
        if row.is_some_and(|row| self.cache.has_failed(row, at)) {
            return Ok(None);
        }
        let end = match if of.lazy { leave(self)? } else { once_more(self)? } {
            None if of.lazy => once_more(self)?,
            None => leave(self)?,
            end => end,
        };
        if let Some(row) = row.filter(|_| end.is_none()) {
            self.cache.note_failure(row, at);
        }
        Ok(end)
    }

    fn cannot_occur(&self, text: Option<&Text>) -> bool {
        !self.is_utf8 && text.is_some_and(Text::needs_utf8)
    }

    fn may_follow(&self, fast: Fast, at: usize) -> bool {
        let starts = |text: &Text| self.subject.get(at).is_some_and(|&c| text.may_start_with(c));
        fast.follower.is_none_or(starts)
    }

    /// Tries the rest from `at`, where an iteration of `width` has ended, if there was one.
    fn rest(&mut self, fast: Fast, at: usize, width: Option<usize>) -> Ending {
        match (fast.of.group, width) {
            (Some(number), Some(width)) => {
                self.groups.set(number, Span::new(at.saturating_sub(width), at));
            }
            (Some(number), None) => {
                self.groups.spans[number] = None;
                if fast.of.style == Style::Simple {
                    self.groups.highest_closed = fast.highest_closed;
                }
            }
            (None, _) => {}
        }
        self.run(fast.next, at, fast.within)
    }

    /// A simple loop without a group repairs nothing.
    fn unwind(&mut self, fast: Fast) {
        if fast.of.style == Style::Fixed || fast.of.group.is_some() {
            self.groups.unwind(fast.highest_closed);
        }
    }

    fn fixed(&mut self, fast: Fast, mut at: usize) -> Ending {
        let of = fast.of;
        // All iterations are taken to be as wide as the first.
        let (mut count, mut width) = (0, 0);
        let mut wanted = if of.lazy { of.min } else { of.max };
        let mut earlier_starts = Vec::new();
        loop {
            while count < wanted {
                let start = self.start;
                let Some(end) = self.run(of.body, at, fast.within)? else { break };
                earlier_starts.push(start);
                if count == 0 {
                    width = end.saturating_sub(at);
                }
                (count, at) = (count + 1, end);
                if let Some(number) = of.group.filter(|_| self.faults.is_newer) {
                    self.groups.set(number, Span::new(at.saturating_sub(width), at));
                }
                // An empty first iteration counts for all.
                if width == 0 {
                    wanted = if of.lazy { of.min } else { of.max.min(of.min.saturating_add(2)) };
                    count = wanted;
                }
            }
            if count < if of.lazy { wanted } else { of.min } || self.cannot_occur(fast.follower) {
                return Ok(None);
            }
            if (at == self.subject.len() || self.may_follow(fast, at))
                && let Some(end) = self.rest(fast, at, (count > 0).then_some(width))?
            {
                return Ok(Some(end));
            }
            self.unwind(fast);
            if count == if of.lazy { of.max } else { of.min } {
                return Ok(None);
            } else if of.lazy {
                wanted = count + 1;
            } else {
                earlier_starts.pop().into_iter().for_each(|start| self.undo_reset(start));
                (count, at, wanted) = (count - 1, at.saturating_sub(width), 0);
            }
        }
    }

    /// How often, up to `most` times, the body of a simple loop matches from `at`, and up to where.
    fn count(&self, of: &Loop, mut at: usize, mut most: usize) -> Result<(usize, usize), Stop> {
        let op = self.program.op(of.body);
        match op {
            Op::Fail if self.faults.has(Fault::RepeatedEmptyClass) => {
                return Err(Stop::Dies("panic: regrepeat()"));
            }
            // The first letter is taken before the count is looked at.
            Op::Text(text) if most == 0 && self.is_utf8 && self.faults.has(Fault::ZeroCount) => {
                most = usize::from(text.has_telling_first_byte());
            }
            _ => {}
        }
        let mut count = 0;
        while count < most
            && let Some(end) = self.consume(op, at)
        {
            (count, at) = (count + 1, end);
        }
        Ok((count, at))
    }

    /// Where exactly `count` iterations of a simple loop end.
    fn exactly(&self, of: &Loop, at: usize, count: usize) -> Ending {
        let (found, end) = if count == 0 { (0, at) } else { self.count(of, at, count)? };
        Ok((found == count).then_some(end))
    }

    /// It gives back characters, not iterations.
    fn simple_greedy(&mut self, fast: Fast, at: usize) -> Ending {
        let (count, end) = self.count(fast.of, at, fast.of.max as usize)?;
        let Some(spare) = count.checked_sub(fast.of.min as usize) else { return Ok(None) };
        let after_line_feed = end > 0 && self.subject[end - 1] == u32::from('\n');
        let spare = match self.program.op(self.program.skip_idle(fast.next)) {
            Op::Assert(Assertion::TextEnd) => 0,
            Op::Assert(Assertion::LastLineEnd(_)) => spare.min(after_line_feed.into()),
            _ => spare,
        };
        for back in 0..=spare {
            if self.may_follow(fast, end - back)
                && let Some(end) = self.rest(fast, end - back, (back < count).then_some(1))?
            {
                return Ok(Some(end));
            }
            self.unwind(fast);
        }
        Ok(None)
    }

    fn simple_lazy(&mut self, fast: Fast, began: usize) -> Ending {
        let of = fast.of;
        let Some(mut at) = self.exactly(of, began, of.min as usize)? else { return Ok(None) };
        if let Some(follower) = fast.follower {
            return self.simple_lazy_before(follower, fast, began, at);
        }
        for count in of.min..=of.max {
            if let Some(end) = self.rest(fast, at, (count > 0).then_some(1))? {
                return Ok(Some(end));
            }
            self.unwind(fast);
            let Some(end) = self.exactly(of, at, 1)? else { break };
            at = end;
        }
        Ok(None)
    }

    /// Looks for `follower`, and then wants as many iterations as that is characters away.
    fn simple_lazy_before(
        &mut self,
        follower: &Text,
        fast: Fast,
        began: usize,
        at: usize,
    ) -> Ending {
        let (of, length) = (fast.of, self.subject.len());
        let may_reach_end = self.is_utf8 && of.max != UNBOUNDED;
        let limit = at.saturating_add((of.max - of.min) as usize + 1);
        let limit = limit.min(length + usize::from(may_reach_end));
        let (mut reached, mut at) = (at, at);
        loop {
            // Perl does not look if no more is left than it would look for.
            if self.bytes_from(at) > follower.certain_bytes(self.is_utf8) {
                at = (at..length).find(|&at| self.may_follow(fast, at)).unwrap_or(usize::MAX);
            }
            if at >= limit || self.exactly(of, reached, at - reached)?.is_none() {
                return Ok(None);
            }
            if let Some(end) = self.rest(fast, at, (at > began).then_some(1))? {
                return Ok(Some(end));
            }
            self.unwind(fast);
            (reached, at) = (at, at + 1);
        }
    }
}
