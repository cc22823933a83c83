//! The values of tags, while matching and afterwards.

use std::ops::Range;

use itertools::Itertools;

use super::expression::Tag;
use super::tags::{MATCH_END, Source, Tags};

/// The value of a tag that is unset, and the history that is empty.
pub(super) const UNSET: usize = usize::MAX;

/// The histories of one search, where a history is the list of all values that a tag has had. They
/// form a prefix tree, so a history is one number and is cheap to copy (Trofimovich 2017, section
/// 7).
#[derive(Clone, Debug, Default)]
pub(super) struct Histories {
    /// Each node is a shorter history, and the offset that is appended to it.
    nodes: Vec<(usize, usize)>,
}

impl Histories {
    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    pub fn append(&mut self, history: usize, offset: usize) -> usize {
        self.nodes.push((history, offset));
        self.nodes.len() - 1
    }

    fn latest_first(&self, history: usize) -> impl Iterator<Item = usize> {
        let nodes = std::iter::successors(self.nodes.get(history), |node| self.nodes.get(node.0));
        nodes.map(|node| node.1)
    }
}

/// The groups of a match, as ranges of **bytes** that index the subject.
///
/// It is also the memory that a search works in. If you reuse one for many searches, a
/// [`Tdfa`](super::Tdfa) allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Captures {
    pub(super) registers: Vec<usize>,
    pub(super) histories: Histories,
    /// The offset of each tag. It is empty if there was no match.
    offsets: Vec<usize>,
    /// For each group whose history is kept: its number, and for both of its tags a history and the
    /// bytes to add to each offset in it.
    recorded: Vec<(usize, [(usize, isize); 2])>,
}

impl Captures {
    /// No match yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bytes of one group, if it exists and is set.
    #[inline]
    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        self.groups().nth(number).flatten()
    }

    /// Every group from 0 on, or nothing if there was no match.
    #[inline]
    pub fn groups(&self) -> impl Iterator<Item = Option<Range<usize>>> {
        self.offsets.chunks_exact(2).map(|pair| span(pair[0], pair[1]))
    }

    /// Every span that a group took on the way to the match, if the group is among
    /// [`Options::history`](super::Options::history). In a dialect that clears groups, there is a
    /// `None` for each time that the group was passed by.
    pub fn history(&self, number: usize) -> Option<Vec<Option<Range<usize>>>> {
        let (_, tags) = self.recorded.iter().find(|(group, _)| *group == number)?;
        let [starts, ends] = tags.map(|(history, bytes)| {
            self.histories
                .latest_first(history)
                .map(move |offset| offset.wrapping_add_signed(bytes))
        });
        let mut spans: Vec<_> = starts.zip(ends).map(|(start, end)| span(start, end)).collect();
        spans.reverse();
        Some(spans)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.offsets.clear();
        self.recorded.clear();
        self.histories.clear();
    }
}

/// Says how to read the groups of a match out of the registers.
#[derive(Clone, Debug)]
pub(super) struct Readout {
    /// For each tag, a register and the bytes to add to its value.
    sources: Vec<(usize, isize)>,
    /// The tags whose register holds a history.
    histories: Vec<Tag>,
    recorded_groups: Vec<usize>,
}

impl Readout {
    /// `finals` holds the final register of each slot. The register `origin` holds the offset at
    /// which the search began.
    pub fn new(tags: &Tags, finals: &[usize], origin: usize) -> Readout {
        let sources = tags.sources.iter().map(|source| match *source {
            Source::Before(slot, bytes) => (finals[slot], -bytes.cast_signed()),
            Source::AfterOrigin(bytes) => (origin, bytes.cast_signed()),
        });
        let has_history =
            |it: &Source| matches!(*it, Source::Before(slot, _) if tags.has_history[slot]);
        let histories = tags.sources.iter().positions(has_history).collect();
        Readout {
            sources: sources.collect(),
            histories,
            recorded_groups: tags.recorded_groups.clone(),
        }
    }

    /// Whether a search that has stopped had found a match.
    #[inline]
    pub fn has_match(&self, captures: &Captures) -> bool {
        captures.registers[self.sources[MATCH_END].0] != UNSET
    }

    #[inline]
    pub fn read(&self, captures: &mut Captures) {
        let registers = &captures.registers[..];
        let offset =
            |&(register, bytes): &(usize, isize)| registers[register].wrapping_add_signed(bytes);
        captures.offsets.extend(self.sources.iter().map(offset));
        if !self.histories.is_empty() || !self.recorded_groups.is_empty() {
            self.read_histories(captures);
        }
    }

    fn read_histories(&self, captures: &mut Captures) {
        let Captures { registers, histories, offsets, recorded } = captures;
        for &tag in &self.histories {
            let (register, bytes) = self.sources[tag];
            let latest = histories.latest_first(registers[register]).next();
            offsets[tag] = latest.unwrap_or(UNSET).wrapping_add_signed(bytes);
        }
        for &group in &self.recorded_groups {
            let history = |tag: Tag| match self.sources[tag] {
                (register, bytes) if self.histories.contains(&tag) => (registers[register], bytes),
                _ => (histories.append(UNSET, offsets[tag]), 0),
            };
            recorded.push((group, [2 * group, 2 * group + 1].map(history)));
        }
    }
}

/// The span between two tags, unless they are unset. No subject is longer than `isize::MAX` bytes,
/// so an unset tag stays above that even after a fixed distance is subtracted from it.
#[inline]
fn span(start: usize, end: usize) -> Option<Range<usize>> {
    (end.cast_signed() >= 0).then_some(start..end)
}
