//! What glibc and TRE have in common: their anchors, and how the driver calls `regexec`.

use std::ops::BitOr;

use rexamine_oracle::{Answer, Case, Match, Mode, Pattern, Span};
use rexamine_syntax::{Assertion, Kind};

use super::trial::{Run, Stop};

/// The anchors that must hold at a point.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Anchors {
    pub start: bool,
    pub end: bool,
}

impl Anchors {
    pub const NONE: Anchors = Anchors { start: false, end: false };

    pub fn of(assertion: &Assertion) -> Anchors {
        let start = matches!(assertion, Assertion::TextStart | Assertion::LineStart(..));
        Anchors { start, end: !start }
    }
}

impl BitOr for Anchors {
    type Output = Anchors;

    fn bitor(self, other: Anchors) -> Anchors {
        Anchors { start: self.start || other.start, end: self.end || other.end }
    }
}

/// The start and end of a group, in bytes of the text that was searched.
pub(super) type Bounds = [isize; 2];
pub(super) const UNSET: Bounds = [-1, -1];

/// One call, which searches the subject from an offset on.
pub(super) struct Call<'s> {
    pub subject: &'s [u8],
    pub from: usize,
    /// Not `REG_NOTBOL`.
    pub starts_line: bool,
    /// `REG_NEWLINE`.
    pub has_lines: bool,
}

impl Call<'_> {
    pub fn text(&self) -> &[u8] {
        self.subject.get(self.from..).unwrap_or_default()
    }
}

pub(super) fn has_references(pattern: &Pattern) -> bool {
    pattern.expr().nodes().any(|node| matches!(node.kind, Kind::Backref(..)))
}

/// The character that `bytes` begin with, unless they begin inside one.
pub(super) fn first_char(bytes: &[u8]) -> Option<char> {
    match bytes {
        [byte, ..] if byte.is_ascii() => Some(char::from(*byte)),
        _ => bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next(),
    }
}

/// The answer that `drivers/posix.c` derives from the groups that `regexec` reports.
pub(super) fn answer(
    case: &Case,
    mut regexec: impl FnMut(&Call) -> Run<Option<Vec<Bounds>>>,
) -> Run<Answer> {
    let (subject, has_lines) = (case.subject.as_bytes(), case.flags.has('m'));
    let is_inside = |at: usize| subject.get(at).is_some_and(|byte| byte & 0xc0 == 0x80);
    let in_chars = |at: usize| {
        (!is_inside(at))
            .then(|| at - (0..at).filter(|&at| is_inside(at)).count())
            .ok_or(Stop::Unknown)
    };
    let (mut matches, mut from, mut previous_end) = (Vec::new(), 0, None);
    while from <= subject.len() {
        let starts_line = from == 0 || (has_lines && subject[from - 1] == b'\n');
        let Some(groups) = regexec(&Call { subject, from, starts_line, has_lines })? else { break };
        let offset = |at: isize| usize::try_from(at).ok().map(|at| from + at);
        let spans: Vec<_> =
            groups.iter().map(|&[start, end]| offset(start).zip(offset(end))).collect();
        let (start, end) = spans.first().copied().flatten().ok_or(Stop::Unknown)?;
        match case.mode {
            Mode::Prefix | Mode::Full if start > 0 => break,
            Mode::Full if end < subject.len() => break,
            _ if previous_end == Some(end) => {}
            _ => {
                let convert = |(start, end)| Ok(Span::new(in_chars(start)?, in_chars(end)?));
                let spans = spans.into_iter().map(|span| span.map(convert).transpose());
                matches.push(spans.collect::<Run<Match>>()?);
            }
        }
        if case.mode != Mode::All {
            break;
        }
        (from, previous_end) = (end, Some(end));
        if start >= end {
            from = (end + 1..).find(|&at| !is_inside(at)).unwrap_or(usize::MAX);
        }
    }
    Ok(if case.mode == Mode::All { Answer::All(matches) } else { matches.pop().into() })
}
