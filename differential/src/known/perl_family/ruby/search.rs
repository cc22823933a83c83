//! The offsets at which Onigmo tries to match, and what Ruby makes of the result.

use rexamine_oracle::{Answer, Match, Mode, Span};

use super::super::Disagreement;
use super::super::blame::{Steps, Stop};
use super::clues::Clue;
use super::folding::folds_to;
use super::hints::{Anchor, Hints, hints};
use super::machine::{Machine, before};
use super::tree::{ANY, Setting};
use super::{Ruby, code, preparation, reading};

/// The imitation follows chains of calls by recursion.
const LONGEST_PATTERN: usize = 2048;

/// An offset to try, and the character that is taken for the one before it.
type Start = (usize, Option<usize>);

pub(super) fn answer(d: &Disagreement, faults: &[Ruby], steps: Steps) -> Result<Answer, Stop> {
    if d.case.pattern.len() > LONGEST_PATTERN {
        return Err(Stop::Unknown);
    }
    let text = d.case.subject.as_str();
    let setting = Setting { faults, is_ascii: text.is_ascii() && reading::is_ascii(d) };
    let tree = preparation::prepared(&reading::read(d, setting).ok_or(Stop::Unknown)?, setting);
    let code = code::compiled(&tree, setting)?;
    let search = Search { text, hints: hints(&tree, setting), setting };
    let mut machine = Machine::new(&code, d.pattern.group_count(), text, setting, steps);
    let (mut matches, mut from) = (Vec::new(), 0);
    while from <= text.len() {
        machine.search_start = from;
        let mut found = search.starts(from).into_iter().map(|(at, c)| machine.attempt(at, c));
        let Some(groups) = found.find_map(Result::transpose).transpose()? else { break };
        let in_characters = Match::from_bytes(text, groups.iter().map(|g| g.map(Span::range)));
        if d.case.mode != Mode::All {
            return Ok(Answer::Match(in_characters));
        }
        // `scan` makes a string of each group.
        if groups.iter().flatten().any(|span| span.end < span.start) {
            return Err(Stop::Fails("negative string size"));
        }
        matches.push(in_characters);
        let whole = groups[0].unwrap_or_default();
        from = if whole.is_empty() { search.after(whole.end) } else { whole.end };
    }
    Ok(if d.case.mode == Mode::All { Answer::All(matches) } else { Answer::NoMatch })
}

struct Search<'s> {
    text: &'s str,
    hints: Hints,
    setting: Setting<'s>,
}

impl Search<'_> {
    fn has(&self, anchor: Anchor) -> bool {
        self.hints.anchors.contains(&anchor)
    }

    /// The first offset from `at` on that is not inside a character.
    fn rounded_up(&self, at: usize) -> usize {
        (at..self.text.len())
            .find(|&at| self.text.is_char_boundary(at))
            .unwrap_or(at.max(self.text.len()))
    }

    fn after(&self, at: usize) -> usize {
        self.rounded_up(at + 1)
    }

    /// The offsets of the characters from `first` up to and including `last`.
    fn offsets(&self, first: usize, last: usize) -> impl Iterator<Item = usize> {
        (first..=last.min(self.text.len())).filter(|&at| self.text.is_char_boundary(at))
    }

    fn starts(&self, from: usize) -> Vec<Start> {
        let start = |at| (at, before(self.text, at));
        let Some((first, limit)) = self.anchored(from) else { return Vec::new() };
        let Some(clue) = &self.hints.clue else {
            return self.offsets(first, limit).map(start).collect();
        };
        let gap = clue.place().0;
        if gap.max != ANY {
            return self.near(clue, first, limit);
        }
        if self.find(clue, first, self.text.len()).is_none() {
            return Vec::new();
        }
        let by_lines = self.has(Anchor::RestOfLine)
            && !self.has(Anchor::Behind)
            && !self.has(Anchor::NotAhead);
        let starts_line = |at: usize| at < limit && self.text[..at].ends_with('\n');
        let offsets = self.offsets(first, limit);
        offsets.filter(|&at| !by_lines || at == first || starts_line(at)).map(start).collect()
    }

    /// The first start that the anchors allow, and the last one that is tried.
    fn anchored(&self, from: usize) -> Option<(usize, usize)> {
        let (end, length) = (self.text.len(), self.hints.length);
        let here_only = Some((from, end.min(from + 1)));
        let earliest_end = match self.text.strip_suffix('\n') {
            _ if end == 0 || self.has(Anchor::SearchStart) => return here_only,
            _ if self.has(Anchor::TextStart) => return here_only.filter(|_| from == 0),
            _ if self.has(Anchor::TextEnd) => end,
            Some(line) if self.has(Anchor::LastLineEnd) => match line.len() {
                before_break if before_break >= from.max(1) => before_break,
                _ => return Some((from, end)),
            },
            None if self.has(Anchor::LastLineEnd) => end,
            _ if self.has(Anchor::RestOfText) => return here_only,
            _ => return Some((from, end)),
        };
        let first = self.rounded_up(from.max(earliest_end.saturating_sub(length.max)));
        let limit = end.min(end.checked_sub(length.min)? + 1);
        (first <= limit).then_some((first, limit))
    }

    /// The starts from which some occurrence of the clue lies at the right distance.
    fn near(&self, clue: &Clue, mut at: usize, limit: usize) -> Vec<Start> {
        let (gap, mut starts) = (clue.place().0, Vec::new());
        while let Some((found, refused)) = self.find(clue, at, limit.saturating_add(gap.max)) {
            let nearest = found.saturating_sub(gap.max);
            // It looks for the previous character no further back than the last refused clue.
            let is_lost = nearest > at
                && refused.is_some_and(|refused| nearest <= refused)
                && self.text.is_char_boundary(nearest)
                && self.setting.has(Ruby::LineStartCrash);
            for start in self.offsets(at.max(nearest), found - gap.min) {
                let previous = before(self.text, start).filter(|_| !is_lost || start > nearest);
                starts.push((start, previous));
            }
            at = self.after(found - gap.min).max(self.rounded_up(nearest));
            if at >= limit {
                break;
            }
        }
        starts
    }

    /// The first place below `limit` with the clue for a match from `at` on, and the last place
    /// before it that was refused because it starts no line.
    fn find(&self, clue: &Clue, at: usize, limit: usize) -> Option<(usize, Option<usize>)> {
        let ((gap, starts_line), mut refused) = (clue.place(), None);
        for at in self.offsets(at.checked_add(gap.min)?, limit.checked_sub(1)?) {
            let (passed, rest) = self.text.split_at(at);
            let is_here = match clue {
                Clue::Bytes(bytes) => rest.bytes().next().is_some_and(|b| bytes.set.contains(&b)),
                Clue::Literal(literal) if literal.caseless => {
                    rest.len() >= literal.text.len() && folds_to(rest, &literal.text).is_some()
                }
                Clue::Literal(literal) => rest.as_bytes().starts_with(&literal.text),
            };
            if is_here && (!starts_line || at == 0 || passed.ends_with('\n')) {
                return Some((at, refused));
            }
            refused = if is_here { Some(at) } else { refused };
        }
        None
    }
}
