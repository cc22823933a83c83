//! Where Perl tries to match, given what its optimizer believes.

use rexamine_oracle::{Answer, Match, Mode, Span};

use super::faults::{Fault, Faults};
use super::machine::Machine;
use super::program::Stop;
use super::study::{Anchor, Hints, Needle};
use super::text::first_byte;

const LINE_FEED: u32 = '\n' as u32;

pub(super) struct Search<'s> {
    pub machine: Machine<'s>,
    pub hints: &'s Hints,
    pub subject: &'s [u32],
    pub faults: Faults,
    /// Perl's matches, which settle what it found in memory that it never wrote.
    pub reported: &'s [Match],
}

impl Search<'_> {
    /// What the driver answers. The anchors of `mode` are part of the program.
    pub fn answer(&mut self, mode: Mode) -> Result<Answer, Stop> {
        if mode != Mode::All {
            return Ok(self.first_match(0, 0, 0)?.into());
        }
        let (mut matches, mut from, mut least_end) = (Vec::new(), 0, 0);
        while let Some(found) = self.first_match(matches.len(), from, least_end)? {
            let whole = found.group(0).ok_or(Stop::Unknown)?;
            (from, least_end) = (whole.end, whole.end + usize::from(whole.start == whole.end));
            matches.push(found);
            if matches.len() > 2 * self.subject.len() + 2 {
                return Err(Stop::Dies("the matches never end"));
            }
        }
        Ok(Answer::All(matches))
    }

    /// The match with this `index` in the answer.
    fn first_match(
        &mut self,
        index: usize,
        from: usize,
        least_end: usize,
    ) -> Result<Option<Match>, Stop> {
        let Some(first) = self.first_guess(from) else { return Ok(None) };
        if self.hints.is_plain_text {
            let end = self.subject.len().min(first.saturating_add(self.hints.shortest));
            return Ok(Some(Match::new(vec![Some(Span::new(first, end))])));
        }
        self.machine.begin_search(from, least_end);
        for start in self.starts(first) {
            if let Some(found) = self.machine.attempt(start, self.reported.get(index))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The first offset from `from` on that the needles allow.
    fn first_guess(&self, from: usize) -> Option<usize> {
        let Hints { fixed, floating, anchor, .. } = self.hints;
        let is_open = |start: &usize| {
            let furthest = match (fixed, floating) {
                (None, Some(floating)) if *anchor != Some(Anchor::Line) => {
                    self.find(floating, *start).map_or(*start, |at| at - floating.min)
                }
                _ => *start,
            };
            [fixed, floating]
                .into_iter()
                .flatten()
                // The end of the part that Perl searches passes for the end of a line.
                .all(|needle| needle.text.is_empty() || self.find(needle, *start).is_some())
                && (*anchor != Some(Anchor::Line) || self.starts_line(*start))
                && (*start..=furthest).any(|at| self.is_in_class(at))
        };
        let first = match anchor {
            // Perl makes no guess from nothing but the end of a line at a fixed offset.
            _ if floating.is_none() && fixed.iter().all(|it| it.text.is_empty()) => Some(from),
            Some(Anchor::Text | Anchor::Search) => Some(from).filter(is_open),
            _ => (from..=self.subject.len()).find(is_open),
        };
        first.filter(|&first| self.machine.bytes_from(first) >= self.hints.shortest)
    }

    /// The offsets that are tried. Perl uses only the best of its hints for this.
    fn starts(&self, first: usize) -> Vec<usize> {
        let (hints, all) = (self.hints, first..=self.subject.len());
        let is_near = |needle: &&Needle| needle.max < self.machine.bytes_from(first);
        match (hints.anchor, &hints.fixed) {
            (Some(Anchor::Text | Anchor::Search), _) => vec![first],
            (Some(Anchor::Line), _) => {
                let is_open =
                    |&at: &usize| self.starts_line(at) && self.first_guess(at) == Some(at);
                all.filter(|at| *at == first || is_open(at)).collect()
            }
            (None, Some(fixed)) if hints.skips_runs => self.starts_of_runs(fixed, first),
            (None, fixed) => match fixed.as_ref().or(hints.floating.as_ref().filter(is_near)) {
                Some(needle) => all.filter(|&at| self.find(needle, at).is_some()).collect(),
                None if hints.first.is_some() => all.filter(|&at| self.is_in_class(at)).collect(),
                None => {
                    let has_needle =
                        |at| hints.floating.iter().all(|it| self.find(it, at).is_some());
                    let has_room = |at| self.machine.bytes_from(at) + 1 >= hints.shortest;
                    all.filter(|&at| at == first || (has_needle(at) && has_room(at))).collect()
                }
            },
        }
    }

    /// Where each run of the needle's first letter starts.
    fn starts_of_runs(&self, needle: &Needle, first: usize) -> Vec<usize> {
        let letter = needle.text.first().copied().unwrap_or(LINE_FEED);
        let is_alike = |at: usize| match self.faults.has(Fault::SimilarCharacter) {
            true => first_byte(self.subject[at]) == first_byte(letter),
            false => self.subject[at] == letter,
        };
        let alike = (first..self.subject.len()).filter(|&at| is_alike(at));
        alike.filter(|&at| at == first || !is_alike(at - 1)).collect()
    }

    /// The first offset at which `needle` stands, of those that suit a match from `start`.
    fn find(&self, needle: &Needle, start: usize) -> Option<usize> {
        let last = start.saturating_add(needle.max).min(self.subject.len());
        (start.saturating_add(needle.min)..=last).find(|&at| {
            let after = self.subject[at..].strip_prefix(&needle.text[..]);
            let ends_line = |after: &[u32]| after.first().is_none_or(|&unit| unit == LINE_FEED);
            after.is_some_and(|after| !needle.ends_line || ends_line(after))
                && self.subject.len() - at >= self.hints.shortest.saturating_sub(needle.min)
        })
    }

    fn starts_line(&self, at: usize) -> bool {
        at == 0 || self.subject[at - 1] == LINE_FEED
    }

    fn is_in_class(&self, at: usize) -> bool {
        let unit = self.subject.get(at);
        self.hints.first.as_ref().is_none_or(|set| unit.is_some_and(|&unit| set.contains(unit)))
    }
}
