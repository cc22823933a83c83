//! The operations that choose, look around or call.

use super::super::faults::Fault;
use super::super::program::{Branch, Id, Look, Reference, Stop};
use super::super::text::Text;
use super::garbage::BehindEnd;
use super::{Call, Ending, Machine, Within};

impl Machine<'_> {
    pub(super) fn reference(
        &mut self,
        reference: &Reference,
        next: Id,
        at: usize,
        within: Within,
    ) -> Ending {
        self.cache.suspend();
        let Some(span) = reference.groups.iter().find_map(|&number| self.groups.get(number)) else {
            return Ok(None);
        };
        let captured = self.subject.get(span.range()).ok_or(Stop::Unknown)?;
        let form = |&unit: &u32| reference.fold.map_or(unit, |fold| fold.canonical(unit));
        let ahead = self.subject.iter().skip(at).take(captured.len());
        match reference.floor {
            _ if !ahead.map(form).eq(captured.iter().map(form)) => Ok(None),
            Some(floor) => self.run_or_restore(floor, next, at + captured.len(), within),
            None => self.run(next, at + captured.len(), within),
        }
    }

    pub(super) fn choice(&mut self, branches: &[Branch], at: usize, within: Within) -> Ending {
        for branch in branches {
            let highest = self.groups.highest_closed;
            if let Some(end) = self.run(branch.start, at, within)? {
                return Ok(Some(end));
            }
            self.groups.unwind(highest);
            self.groups.unset(branch.unsets.clone());
        }
        Ok(None)
    }

    /// A trie of nothing but words repairs no groups.
    pub(super) fn trie(
        &mut self,
        words: &[(Text, Branch)],
        join: Id,
        at: usize,
        within: Within,
    ) -> Ending {
        let goes_on = |rest: &Branch| !self.program.leads_idly(rest.start, join);
        let repairs = words.iter().any(|(_, rest)| goes_on(rest));
        let mut unsets = Branch::unset_by_all(words.iter().map(|(_, rest)| rest));
        for (text, rest) in words {
            let may_split = self.faults.has(Fault::HalfFolded);
            let Some(at) = text.end(self.subject, at, may_split) else { continue };
            let highest = self.groups.highest_closed;
            if let Some(end) = self.run(rest.start, at, within)? {
                return Ok(Some(end));
            }
            if !self.program.leads_idly(rest.start, join) {
                unsets = rest.unsets.clone();
            }
            if repairs {
                self.groups.unwind(highest);
                self.groups.unset(unsets.clone());
            }
        }
        Ok(None)
    }

    pub(super) fn atomic(&mut self, body: Id, at: usize, within: Within) -> Ending {
        let is_condition = std::mem::take(&mut self.awaits_condition);
        let end = self.run(body, at, within)?;
        self.switch = end.is_some();
        if self.faults.has(Fault::AtomicInLookbehind) {
            self.behind_end = BehindEnd::Garbage;
        }
        Ok(end.or(is_condition.then_some(at)))
    }

    /// Whether the match goes on after `look`.
    pub(super) fn look(&mut self, look: Look, at: usize, within: Within) -> Result<bool, Stop> {
        let is_condition = std::mem::take(&mut self.awaits_condition);
        let before = self.groups.clone();
        let end = look.behind.map_or(BehindEnd::Anywhere, |_| BehindEnd::At(at));
        let outer = std::mem::replace(&mut self.behind_end, end);
        let (shortest, longest) = look.behind.unwrap_or_default();
        let mut matched = false;
        for length in (shortest..=longest.min(at)).rev() {
            matched = self.run(look.body, at - length, within)?.is_some();
            if matched || (is_condition && self.faults.has(Fault::LookbehindCondition)) {
                break;
            }
            self.awaits_condition = false;
        }
        self.behind_end = outer;
        if look.negated && !self.faults.has(Fault::NegativeLookKeepsGroups) {
            self.groups = before;
        }
        if is_condition || shortest <= at {
            self.switch = matched != look.negated;
        }
        Ok(is_condition || matched != look.negated)
    }

    pub(super) fn call(&mut self, number: usize, next: Id, at: usize, outer: Within) -> Ending {
        let mut running = std::iter::successors(outer.call, |call| call.outer.call);
        if running.find(|call| call.number == number).is_some_and(|call| call.at == at) {
            return Err(Stop::Unknown);
        }
        let entry = *self.program.entries.get(number).ok_or(Stop::Unknown)?;
        let call = Call { number, at, groups: self.groups.clone(), next, outer };
        self.cache.suspend();
        let end = self.run_or_restore(0, entry, at, Within { iteration: None, call: Some(&call) });
        self.cache.suspend();
        end
    }

    pub(super) fn leave_call(&mut self, call: &Call, at: usize) -> Ending {
        let inside = self.groups.clone();
        self.groups.restore(&call.groups, 0);
        let end = self.run(call.next, at, call.outer)?;
        self.cache.suspend();
        if end.is_none() {
            self.groups.restore(&inside, 0);
        }
        Ok(end)
    }
}
