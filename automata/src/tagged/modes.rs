//! From single searches in bytes to the answer of a mode in code points.

use rexamine_syntax::{
    AfterEmptyMatch, Answer, Match, Mode, Pattern, Refusal, SearchAnchor, Span, Units, Verdict,
};

use super::Captures;

/// Where one search begins.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub at: usize,
    /// The previous match was empty.
    pub after_empty: bool,
}

/// A pattern and a mode: what an automaton is built to answer.
#[derive(Clone, Debug)]
pub(super) struct Question {
    pub pattern: Pattern,
    pub mode: Mode,
}

impl Question {
    /// Refuses a subject that an automaton over code points cannot answer for.
    #[inline]
    pub fn check(&self, subject: &str) -> Result<(), Refusal> {
        if self.pattern.rules().units == Units::Utf16 && subject.bytes().any(|byte| byte >= 0xf0) {
            return Err(Refusal::unsupported("a surrogate pair in a tagged automaton's subject"));
        }
        self.pattern.check_subject(subject)
    }

    /// Whether `\G` holds at an origin, and whether a match may end there.
    pub fn allows(&self, after_empty: bool) -> (bool, bool) {
        let rules = self.pattern.rules();
        let retries = rules.after_empty_match == AfterEmptyMatch::Retry;
        let anchor_follows = retries || rules.search_anchor == SearchAnchor::Steps;
        (!after_empty || anchor_follows, !(after_empty && retries))
    }

    pub fn answer(
        &self,
        subject: &str,
        mut search: impl FnMut(Origin, &mut Captures) -> Result<bool, Refusal>,
    ) -> Verdict {
        self.check(subject)?;
        let (mut captures, mut origin) = (Captures::new(), Origin::default());
        let mut counter = Counter { subject, bytes: 0, code_points: 0 };
        if self.mode != Mode::All {
            return Ok(search(origin, &mut captures)?.then(|| counter.convert(&captures)).into());
        }
        let rule = self.pattern.rules().after_empty_match;
        let (mut matches, mut previous_end) = (Vec::new(), None);
        while let Some(whole) = search(origin, &mut captures)?.then(|| captures.group(0)).flatten()
        {
            let is_adjacent = whole.is_empty() && previous_end == Some(whole.end);
            if !(is_adjacent && rule == AfterEmptyMatch::StepAndDropAdjacent) {
                matches.push(counter.convert(&captures));
            }
            previous_end = Some(whole.end);
            origin = Origin { at: whole.end, after_empty: whole.is_empty() };
            if whole.is_empty() && rule != AfterEmptyMatch::Retry {
                let Some(skipped) = subject[whole.end..].chars().next() else { break };
                origin.at += skipped.len_utf8();
            }
        }
        Ok(Answer::All(matches))
    }
}

/// Turns bytes into code points, counting from the offset that it was last asked about.
struct Counter<'s> {
    subject: &'s str,
    bytes: usize,
    code_points: usize,
}

impl Counter<'_> {
    fn convert(&mut self, captures: &Captures) -> Match {
        let mut span = |start, end| Span::new(self.move_to(start), self.move_to(end));
        captures.groups().map(|group| group.map(|bytes| span(bytes.start, bytes.end))).collect()
    }

    fn move_to(&mut self, bytes: usize) -> usize {
        if bytes >= self.bytes {
            self.code_points += self.subject[self.bytes..bytes].chars().count();
        } else {
            self.code_points -= self.subject[bytes..self.bytes].chars().count();
        }
        self.bytes = bytes;
        self.code_points
    }
}
