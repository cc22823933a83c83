//! The matcher for patterns with references, which tries every path in turn.
//!
//! It reads one character ahead, and keeps the offset that it reports apart from the one that it
//! reads at. A reference moves both as if that character were one byte long.

use super::automaton::{Automaton, Step};
use super::parallel::Found;
use super::{
    EMPTY_AT_END, EMPTY_ONCE, ENDLESS_REFERENCE, ENDS_SEARCH, HOLDS_AT_END, LINE_AFTER_REFERENCE,
    REFERENCE_CASE, STALE_WIDTH, UNSET_REFERENCE, WIDE_REFERENCE,
};
use crate::known::posix::regexec::{Call, UNSET, first_char};
use crate::known::posix::trial::{Run, Stop, Trial};

/// What it costs to copy a path.
const STEP: usize = 12;
const MARGIN: isize = 256;
/// An offset this far below 0 is on its way down for ever.
const RUNAWAY: isize = -10_000;

#[derive(Clone, Copy, PartialEq)]
struct Cursor {
    /// The offset that tags record.
    at: isize,
    behind: char,
    /// NUL at the end.
    ahead: char,
    /// The offset past `ahead`.
    past: isize,
    /// How many bytes were last read.
    width: isize,
}

#[derive(Clone, PartialEq)]
struct Path {
    state: usize,
    cursor: Cursor,
    offsets: Vec<isize>,
    /// The references that it has passed since it last consumed anything.
    idle: Vec<usize>,
}

enum Progress {
    Went(Path),
    Failed,
    /// It read from inside a character, which ends the whole call without a match.
    Misread,
}

pub(super) struct Backtracker<'b> {
    automaton: &'b Automaton,
    call: &'b Call<'b>,
    trial: &'b Trial,
    ignores_case: bool,
    postponed: Vec<Path>,
    /// For each state, whether the reference before it was last found empty, on whichever path.
    was_empty: Vec<bool>,
    /// The width of the latest character read, on whichever path.
    width: isize,
    /// The character ahead of the latest path.
    ahead: char,
}

pub(super) fn search(
    automaton: &Automaton,
    call: &Call,
    ignores_case: bool,
    trial: &Trial,
) -> Run<Option<Found>> {
    let (postponed, was_empty) = Default::default();
    let mut matcher = Backtracker {
        automaton,
        call,
        trial,
        ignores_case,
        postponed,
        was_empty,
        width: 1,
        ahead: '\0',
    };
    let mut start = Cursor { at: -1, behind: '\0', ahead: '\0', past: 0, width: 1 };
    loop {
        let Some(next) = matcher.read(matcher.resumed(start))? else { return Ok(None) };
        start = next;
        let Some(found) = matcher.attempt(start)? else { return Ok(None) };
        if found.is_some() || trial.choose(ENDS_SEARCH, matcher.ahead == '\0', start.ahead == '\0')
        {
            return Ok(found);
        }
    }
}

impl Backtracker<'_> {
    /// The best match from `start`, if any; `None` after a misreading.
    fn attempt(&mut self, start: Cursor) -> Run<Option<Option<Found>>> {
        let Automaton { tags, entries, steps, last } = self.automaton;
        self.was_empty = vec![false; steps.len()];
        self.trial.spend(entries.len() + steps.len() / 16)?;
        let origin = Path { state: 0, cursor: start, offsets: tags.blank(), idle: Vec::new() };
        let mut progress = self.branch(&origin, entries.iter());
        let mut best = (origin.offsets, -1);
        // A path is compared with what it was after each power of two of its steps.
        let (mut landmark, mut count) = (None::<(Path, Vec<bool>, usize)>, 0_usize);
        loop {
            let path = match progress {
                Progress::Went(path) => path,
                Progress::Misread => return Ok(None),
                Progress::Failed => match self.take_postponed() {
                    Some(path) => {
                        landmark = landmark.filter(|mark| mark.2 <= self.postponed.len());
                        path
                    }
                    None => return Ok(Some(Some(best).filter(|best| best.1 >= 0))),
                },
            };
            self.ahead = path.cursor.ahead;
            let is_back =
                landmark.as_ref().is_some_and(|mark| mark.0 == path && mark.1 == self.was_empty);
            if is_back || path.cursor.at < RUNAWAY {
                return Err(Stop::Endless(ENDLESS_REFERENCE));
            }
            count += 1;
            if count.is_power_of_two() || landmark.is_none() {
                landmark = Some((path.clone(), self.was_empty.clone(), self.postponed.len()));
            }
            self.trial.spend(STEP * (1 + steps[path.state].len()))?;
            progress = if path.state == *last {
                let end = path.cursor.at;
                if end > best.1 || (end == best.1 && tags.prefers(&path.offsets, &best.0)) {
                    best = (path.offsets, end);
                }
                Progress::Failed
            } else {
                self.advance(path)?
            };
        }
    }

    fn take_postponed(&mut self) -> Option<Path> {
        let mut path = self.postponed.pop()?;
        if let Some((reads, step)) = self.automaton.steps[path.state].first() {
            let anchors = step.passes.anchors;
            if anchors.start || anchors.end || reads.class.is_some() || reads.reference.is_some() {
                self.was_empty[path.state] = false;
            }
        }
        path.cursor = self.resumed(path.cursor);
        Some(path)
    }

    fn resumed(&self, cursor: Cursor) -> Cursor {
        let width = if cursor.ahead == '\0' && cursor.at >= 0 {
            self.trial.choose(EMPTY_AT_END, self.width, cursor.width)
        } else {
            self.trial.choose(STALE_WIDTH, self.width, cursor.width)
        };
        Cursor { width, ..cursor }
    }

    fn advance(&mut self, mut path: Path) -> Run<Progress> {
        let steps = &self.automaton.steps[path.state];
        let cursor = match steps.first().and_then(|(reads, step)| Some((reads.reference?, step.to)))
        {
            Some((group, next)) => match self.refer(&mut path, group, next)? {
                Some(cursor) => self.read(cursor)?.map(|read| self.after_reference(read)),
                None => return Ok(Progress::Failed),
            },
            None if path.cursor.ahead == '\0' => return Ok(Progress::Failed),
            None => {
                path.idle.clear();
                self.read(path.cursor)?
            }
        };
        let Some(cursor) = cursor else { return Ok(Progress::Misread) };
        path.cursor = cursor;
        let open = steps.iter().filter(|(reads, _)| reads.admits(cursor.behind.into()));
        Ok(self.branch(&path, open.map(|(_, step)| step)))
    }

    /// Takes the first step whose anchors hold, and postpones the others.
    fn branch<'s>(&mut self, path: &Path, steps: impl Iterator<Item = &'s Step>) -> Progress {
        let Cursor { at, behind, ahead, .. } = path.cursor;
        let is_break = |c| self.call.has_lines && c == '\n';
        let starts = (at <= 0 && self.call.starts_line) || is_break(behind);
        let ends = ahead == '\0' || is_break(ahead);
        let mut paths = steps
            .filter(|step| {
                (starts || !step.passes.anchors.start) && (ends || !step.passes.anchors.end)
            })
            .map(|step| Path {
                state: step.to,
                cursor: path.cursor,
                offsets: step.passes.marked(&path.offsets, at),
                idle: path.idle.clone(),
            });
        let first = paths.next();
        self.postponed.extend(paths);
        first.map_or(Progress::Failed, Progress::Went)
    }

    /// The cursor from which to read on after a reference, if it holds.
    fn refer(&mut self, path: &mut Path, group: usize, next: usize) -> Run<Option<Cursor>> {
        let cursor = path.cursor;
        let bounds = self.automaton.tags.referred(group, &path.offsets, cursor.at, self.trial);
        if bounds == UNSET && !self.trial.strikes(UNSET_REFERENCE) {
            return Ok(None);
        }
        let length = bounds[1] - bounds[0];
        let (fault, true_width) = match cursor.ahead {
            '\0' => (if length == 0 { EMPTY_AT_END } else { HOLDS_AT_END }, 0),
            ahead => (WIDE_REFERENCE, ahead.len_utf8() as isize),
        };
        let back = self.trial.choose(fault, 1, true_width);
        // A negative length is taken for a huge one.
        for nth in (0..).take(length as usize) {
            let (wanted, found) =
                (self.byte(bounds[0] + nth)?, self.byte(cursor.past - back + nth)?);
            let is_other_case = self.ignores_case && wanted.eq_ignore_ascii_case(&found);
            if wanted != found && (!is_other_case || self.trial.strikes(REFERENCE_CASE)) {
                return Ok(None);
            } else if wanted == 0 {
                break;
            }
        }
        if length == 0 {
            let is_blocked = self.was_empty[next];
            if self.trial.choose(EMPTY_ONCE, is_blocked, path.idle.contains(&path.state)) {
                return Ok(None);
            }
            if !path.idle.contains(&path.state) {
                path.idle.push(path.state);
            }
        } else {
            path.idle.clear();
        }
        self.was_empty[next] = length == 0;
        Ok(Some(Cursor {
            at: cursor.at + length - back,
            past: cursor.past + length - back,
            ..cursor
        }))
    }

    /// What counts as behind is the character that was ahead of the reference.
    fn after_reference(&self, cursor: Cursor) -> Cursor {
        let is_break = self.byte(cursor.past - cursor.width - 1) == Ok(b'\n');
        if !self.call.has_lines
            || is_break == (cursor.behind == '\n')
            || self.trial.strikes(LINE_AFTER_REFERENCE)
        {
            return cursor;
        }
        Cursor { behind: if is_break { '\n' } else { ' ' }, ..cursor }
    }

    /// `None` inside a character.
    fn read(&mut self, cursor: Cursor) -> Run<Option<Cursor>> {
        let ahead = match self.byte(cursor.past)? {
            byte if byte.is_ascii() => Some(char::from(byte)),
            _ => {
                first_char(&self.call.subject[self.call.from.saturating_add_signed(cursor.past)..])
            }
        };
        Ok(ahead.map(|ahead| {
            let width = if ahead == '\0' { 0 } else { ahead.len_utf8() as isize };
            (self.width, self.ahead) = (width, ahead);
            let (at, past) = (cursor.at + cursor.width, cursor.past + width);
            Cursor { at, behind: cursor.ahead, ahead, past, width }
        }))
    }

    /// Around the subject lie the driver's margins of NUL. Only a loop steps back beyond them.
    fn byte(&self, at: isize) -> Run<u8> {
        let (subject, at) = (self.call.subject, self.call.from as isize + at);
        match at {
            _ if at < -MARGIN => Err(Stop::Endless(ENDLESS_REFERENCE)),
            _ if at >= subject.len() as isize + MARGIN => Err(Stop::Unknown),
            _ => Ok(subject.get(at as usize).copied().unwrap_or(0)),
        }
    }
}
