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
    /// By tag.
    pub sources: Vec<Source>,
    /// By tag, for those that are tracked.
    pub slots: Vec<Option<Slot>>,
    /// By slot.
    pub tracked: Vec<Tag>,
    /// By slot: its registers hold histories, not single offsets.
    pub has_history: Vec<bool>,
    /// The groups whose history was asked for.
    pub recorded_groups: Vec<usize>,
}

/// The tag that another is fixed on, or `None` for the origin, and the bytes between the two.
type Fixity = (Option<Tag>, usize);

impl Tags {
    pub fn new(tagged: &Tagged, options: &Options) -> Result<Tags, Refusal> {
        if let Some(group) = options.history.iter().find(|&&group| group > tagged.group_count) {
            return Err(Refusal::invalid(format!(
                "there is no group {group} to keep a history of"
            )));
        }
        let count = 2 * tagged.group_count + 2;
        let alone = || (0..count).map(|tag| (Some(tag), 0)).collect::<Vec<Fixity>>();
        let mut fixer = Fixer { fixities: alone(), seen: vec![false; count], shared: false };
        if options.applies(Pass::FixedTags) {
            fixer.width(&tagged.tre, tagged.anchored);
        }
        let fixities = if fixer.shared { alone() } else { fixer.fixities };

        let tracked: Vec<Tag> = (0..count).filter(|&tag| fixities[tag].0 == Some(tag)).collect();
        let slots: Vec<_> = (0..count).map(|tag| tracked.binary_search(&tag).ok()).collect();
        let source = |&(base, bytes): &Fixity| match base.and_then(|base| slots[base]) {
            Some(slot) => Source::Before(slot, bytes),
            None => Source::AfterOrigin(bytes),
        };
        let sources: Vec<Source> = fixities.iter().map(source).collect();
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

struct Fixer {
    fixities: Vec<Fixity>,
    seen: Vec<bool>,
    /// Several groups share a number, so a tag has no one place to measure from.
    shared: bool,
}

impl Fixer {
    /// The bytes that every match of `tre` consumes, if that is one number. On the way it fixes each
    /// tag on the last of its class, which has had the longest to become deterministic.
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
                self.fixities[tag] = (Some(base), bytes);
                self.shared |= std::mem::replace(&mut self.seen[tag], true);
            }
        }
        let mut so_far = Some(0);
        for (part, &width) in parts.iter().zip(&widths) {
            so_far = add(so_far, width);
            if let (true, Some(bytes), &Tre::Label(Label::Tag(tag))) = (at_origin, so_far, part)
                && tag != MATCH_END
            {
                self.fixities[tag] = (None, bytes);
            }
        }
        so_far
    }
}
