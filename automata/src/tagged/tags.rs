//! Which tags an automaton tracks, and how: fixed and simple tags (Trofimovich 2017, section 7).

use rexamine_syntax::Refusal;

use super::expression::{Label, Tag, Tagged, Tre};
use super::{Options, Pass};

/// The index of a tag among those that are tracked.
pub(super) type Slot = usize;

/// The tag at the end of the match. It is always tracked, and unset until there is a match.
pub(super) const MATCH_END: Tag = 1;

/// Where the value of a tag comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// This many bytes before a tracked tag, which may be the tag itself.
    Before(Slot, usize),
    /// This many bytes after the offset at which the search began.
    AfterOrigin(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Tags {
    /// Where the value of each tag comes from.
    pub sources: Vec<Source>,
    /// The slot of each tag, if it is tracked.
    pub slots: Vec<Option<Slot>>,
    /// The tag in each slot.
    pub tracked: Vec<Tag>,
    /// For each slot, whether its registers hold histories instead of single offsets.
    pub has_history: Vec<bool>,
    /// The groups whose history was asked for.
    pub recorded_groups: Vec<usize>,
}

/// What a tag is fixed on, and the bytes between the two. It is another tag, the tag itself if it
/// is not fixed, or `None` for the offset at which the search began.
type FixedOn = (Option<Tag>, usize);

impl Tags {
    pub fn new(tagged: &Tagged, options: &Options) -> Result<Tags, Refusal> {
        if let Some(group) = options.history.iter().find(|&&group| group > tagged.group_count) {
            return Err(Refusal::invalid(format!(
                "there is no group {group} to keep a history of"
            )));
        }
        let count = 2 * tagged.group_count + 2;
        let alone = || (0..count).map(|tag| (Some(tag), 0)).collect::<Vec<FixedOn>>();
        let mut finder =
            FixedTagFinder { fixed_on: alone(), seen: vec![false; count], shared: false };
        if options.applies(Pass::FixedTags) {
            finder.width(&tagged.tre, tagged.anchored);
        }
        let fixed_on = if finder.shared { alone() } else { finder.fixed_on };

        let tracked: Vec<Tag> = (0..count).filter(|&tag| fixed_on[tag].0 == Some(tag)).collect();
        let slots: Vec<_> = (0..count).map(|tag| tracked.binary_search(&tag).ok()).collect();
        let source = |&(base, bytes): &FixedOn| match base.and_then(|base| slots[base]) {
            Some(slot) => Source::Before(slot, bytes),
            None => Source::AfterOrigin(bytes),
        };
        let sources: Vec<Source> = fixed_on.iter().map(source).collect();
        let mut has_history = vec![!options.applies(Pass::SimpleTags); tracked.len()];
        for tag in options.history.iter().flat_map(|group| [2 * group, 2 * group + 1]) {
            if let Source::Before(slot, _) = sources[tag] {
                has_history[slot] = true;
            }
        }
        Ok(Tags { sources, slots, tracked, has_history, recorded_groups: options.history.clone() })
    }

    /// The slot of [`MATCH_END`].
    pub fn end_slot(&self) -> Slot {
        self.slots[MATCH_END].expect("nothing comes after the end for it to be fixed on")
    }
}

struct FixedTagFinder {
    fixed_on: Vec<FixedOn>,
    seen: Vec<bool>,
    /// Whether several groups share a number. A tag then occurs in several places, and none is
    /// fixed.
    shared: bool,
}

impl FixedTagFinder {
    /// The number of bytes that every match of `tre` consumes, if that is always the same. On the
    /// way it finds the tags that lie at fixed distances from each other, and fixes them on the
    /// last of them, whose value is the most likely to be deterministic.
    fn width(&mut self, tre: &Tre, at_origin: bool) -> Option<usize> {
        stacker::maybe_grow(64 << 10, 1 << 20, || match tre {
            Tre::Chars(set) => {
                let (first, last) = (set.ranges().first()?.0, set.ranges().last()?.1);
                let bytes = |c| [0, 0x80, 0x800, 0x10000].partition_point(|&least| least <= c);
                (bytes(first) == bytes(last)).then(|| bytes(first))
            }
            Tre::Assert(_) | Tre::Label(_) => Some(0),
            Tre::Concat(parts) => self.width_of_sequence(parts, at_origin),
            Tre::Alt(branches) => {
                let widths: Vec<_> = branches.iter().map(|it| self.width(it, false)).collect();
                widths.into_iter().reduce(|a, b| a.filter(|_| a == b))?
            }
            Tre::Repeat(repeat) => {
                let (width, count) = (self.width(&repeat.body, false)?, repeat.quantifier.min);
                let is_fixed = width == 0 || repeat.quantifier.max == Some(count);
                width.checked_mul(count as usize).filter(|_| is_fixed)
            }
        })
    }

    fn width_of_sequence(&mut self, parts: &[Tre], at_origin: bool) -> Option<usize> {
        let widths: Vec<_> = parts.iter().map(|part| self.width(part, false)).collect();
        let add = |sum: Option<usize>, width: Option<usize>| sum?.checked_add(width?);
        let mut next: Option<(Tag, usize)> = None;
        for (part, &width) in parts.iter().zip(&widths).rev() {
            next = next.and_then(|(base, bytes)| Some((base, add(Some(bytes), width)?)));
            if let &Tre::Label(Label::Tag(tag)) = part {
                let (base, bytes) = *next.get_or_insert((tag, 0));
                self.fixed_on[tag] = (Some(base), bytes);
                self.shared |= std::mem::replace(&mut self.seen[tag], true);
            }
        }
        let mut so_far = Some(0);
        for (part, &width) in parts.iter().zip(&widths) {
            so_far = add(so_far, width);
            if let (true, Some(bytes), &Tre::Label(Label::Tag(tag))) = (at_origin, so_far, part)
                && tag != MATCH_END
            {
                self.fixed_on[tag] = (None, bytes);
            }
        }
        so_far
    }
}
