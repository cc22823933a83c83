//! The values of tags, while matching and afterwards.

use std::ops::Range;

use super::tags::{Source, Tags};

/// The value of a tag that is unset, and the history that is empty.
pub(super) const UNSET: usize = usize::MAX;

/// All the histories of one search as a prefix tree, so that a history is one number, and copying it
/// is cheap (Trofimovich 2017, section 7).
#[derive(Clone, Debug, Default)]
pub(super) struct Histories {
    /// A shorter history and the offset that follows it.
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
/// It is also the memory that a search works in. Reuse one, and a [`Tdfa`](super::Tdfa) allocates
/// nothing.
#[derive(Clone, Debug, Default)]
pub struct Captures {
    pub(super) registers: Vec<usize>,
    pub(super) histories: Histories,
    /// By tag. Empty if there was no match.
    offsets: Vec<usize>,
    /// For each group whose history is kept: its number, and each of its tags as a history and the
    /// bytes to take from the offsets in that.
    recorded: Vec<(usize, [(usize, usize); 2])>,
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
            self.histories.latest_first(history).map(move |offset| before(offset, bytes))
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

    /// Reads the match of a search from `origin` out of the registers `finals`, which are by slot.
    #[inline]
    pub(super) fn read(&mut self, tags: &Tags, finals: &[usize], origin: usize) {
        let Captures { registers, histories, offsets, recorded } = self;
        offsets.extend(tags.sources.iter().map(|source| match *source {
            Source::AfterOrigin(bytes) => origin + bytes,
            Source::Before(slot, bytes) if tags.has_history[slot] => {
                let latest = histories.latest_first(registers[finals[slot]]).next();
                before(latest.unwrap_or(UNSET), bytes)
            }
            Source::Before(slot, bytes) => before(registers[finals[slot]], bytes),
        }));
        for &group in &tags.recorded_groups {
            let history = |tag: usize| match tags.sources[tag] {
                Source::AfterOrigin(bytes) => (histories.append(UNSET, origin + bytes), 0),
                Source::Before(slot, bytes) => (registers[finals[slot]], bytes),
            };
            recorded.push((group, [2 * group, 2 * group + 1].map(history)));
        }
    }
}

#[inline]
fn before(offset: usize, bytes: usize) -> usize {
    if offset == UNSET { UNSET } else { offset - bytes }
}

#[inline]
fn span(start: usize, end: usize) -> Option<Range<usize>> {
    (end != UNSET).then_some(start..end)
}
