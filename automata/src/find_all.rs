//! The loop behind [`Mode::All`](rexamine_syntax::Mode::All), for every engine of this crate.
//!
//! It decides where each search begins and which matches are reported. It does not care whether
//! offsets count bytes or decoded units.

use rexamine_syntax::{AfterEmptyMatch, Refusal, Rules, SearchAnchor, Span};

/// Where one search begins. The default is the origin of a subject's first search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    /// The first offset at which a match may start.
    pub at: usize,
    /// Whether the previous match was empty.
    pub after_empty: bool,
}

impl Origin {
    /// Whether `\G` holds here. If not, the search has stepped past an empty match and left `\G`
    /// one character behind.
    pub fn is_search_anchor(self, rules: &Rules) -> bool {
        !self.after_empty
            || rules.after_empty_match == AfterEmptyMatch::Retry
            || rules.search_anchor == SearchAnchor::Steps
    }

    /// Whether a match may end here. It may not if it would repeat the previous, empty match.
    pub fn may_end_at_once(self, rules: &Rules) -> bool {
        !(self.after_empty && rules.after_empty_match == AfterEmptyMatch::Retry)
    }
}

/// The successive matches in a subject. A refusal is the last item.
///
/// `search` gives the span of the match from an origin, and whatever is to be reported for it.
/// `next_offset` gives the offset one character further, or `None` at the end of the subject.
pub(crate) fn find_all<T>(
    rules: &Rules,
    next_offset: impl Fn(usize) -> Option<usize>,
    mut search: impl FnMut(Origin) -> Result<Option<(Span, T)>, Refusal>,
) -> impl Iterator<Item = Result<T, Refusal>> {
    let rule = rules.after_empty_match;
    let mut origin = Some(Origin::default());
    let mut previous_end = None;
    std::iter::from_fn(move || {
        loop {
            let (whole, found) = match search(origin.take()?) {
                Ok(outcome) => outcome?,
                Err(refusal) => return Some(Err(refusal)),
            };
            let after_empty = whole.is_empty();
            let steps = after_empty && rule != AfterEmptyMatch::Retry;
            let next_start = if steps { next_offset(whole.end) } else { Some(whole.end) };
            origin = next_start.map(|at| Origin { at, after_empty });

            let is_adjacent = after_empty && previous_end == Some(whole.end);
            previous_end = Some(whole.end);
            if !(is_adjacent && rule == AfterEmptyMatch::StepAndDropAdjacent) {
                return Some(Ok(found));
            }
        }
    })
}
