//! Turns single searches, which count bytes, into the answer of a mode, which counts code points.

use rexamine_syntax::{Answer, Match, Mode, Pattern, Refusal, Span, Units, Verdict};

use super::Captures;
use crate::find_all::{Origin, find_all};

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

    /// Whether `\G` holds where a search begins, and whether a match may end there, given whether
    /// the previous match was empty.
    pub fn allows(&self, after_empty: bool) -> (bool, bool) {
        let (origin, rules) = (Origin { at: 0, after_empty }, self.pattern.rules());
        (origin.is_search_anchor(rules), origin.may_end_at_once(rules))
    }

    pub fn answer(
        &self,
        subject: &str,
        mut search: impl FnMut(Origin, &mut Captures) -> Result<bool, Refusal>,
    ) -> Verdict {
        self.check(subject)?;
        let mut captures = Captures::new();
        let mut counter = Counter { subject, bytes: 0, code_points: 0 };
        if self.mode != Mode::All {
            let is_match = search(Origin::default(), &mut captures)?;
            return Ok(is_match.then(|| counter.convert(&captures)).into());
        }
        let search_from = |origin| {
            let whole = search(origin, &mut captures)?.then(|| captures.group(0)).flatten();
            Ok(whole.map(|bytes| (Span::new(bytes.start, bytes.end), counter.convert(&captures))))
        };
        let next_character = |at: usize| Some(at + subject[at..].chars().next()?.len_utf8());
        let all = find_all(self.pattern.rules(), next_character, search_from);
        Ok(Answer::All(all.collect::<Result<_, _>>()?))
    }
}

/// Converts offsets from bytes to code points. It counts on from the previous offset, so nearby
/// offsets are cheap.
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
