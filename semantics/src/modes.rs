//! The four modes, in terms of one question: which match does a pattern prefer in a search?

use std::ops::RangeInclusive;

use rexamine_syntax::{
    AfterEmptyMatch, Answer, Match, Mode, Refusal, Rules, SearchAnchor, Span, Units, Verdict,
};

/// One search: the preferred match, among those that end in `ends`, from the first offset in
/// `starts` that has any.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// Where a match may start.
    pub starts: RangeInclusive<usize>,
    /// Where a match may end.
    pub ends: RangeInclusive<usize>,
    /// Where the previous match ended, or 0: the offset of `\G`.
    pub previous_end: usize,
}

impl Search {
    /// The one search that `mode` makes in a text of `length` units. `None` if it makes several.
    pub fn only(mode: Mode, length: usize) -> Option<Search> {
        let (starts, ends) = match mode {
            Mode::Search => (0..=length, 0..=length),
            Mode::Prefix => (0..=0, 0..=length),
            Mode::Full => (0..=0, length..=length),
            _ => return None,
        };
        Some(Search { starts, ends, previous_end: 0 })
    }
}

/// The answer in `mode`, given a way to `search` in `text`. Searches count the units of `text`,
/// and the answer counts code points.
pub fn answer(
    rules: &Rules,
    text: &[u32],
    mode: Mode,
    mut search: impl FnMut(&Search) -> Result<Option<Match>, Refusal>,
) -> Verdict {
    let answer = match Search::only(mode, text.len()) {
        Some(only) => search(&only)?.into(),
        None if mode == Mode::All => Answer::All(successive(rules, text.len(), search)?),
        None => return Err(Refusal::unsupported(format!("the mode {mode}"))),
    };
    if rules.units == Units::Utf16 { in_code_points(answer, text) } else { Ok(answer) }
}

fn successive(
    rules: &Rules,
    n: usize,
    mut search: impl FnMut(&Search) -> Result<Option<Match>, Refusal>,
) -> Result<Vec<Match>, Refusal> {
    let rule = rules.after_empty_match;
    let mut matches: Vec<Match> = Vec::new();
    let mut next = Search { starts: 0..=n, ends: 0..=n, previous_end: 0 };
    let mut last_end = None;
    while let Some(found) = search(&next)? {
        let Some(whole) = found.group(0) else { break };
        let adjacent = whole.is_empty() && last_end == Some(whole.end);
        last_end = Some(whole.end);
        if !(adjacent && rule == AfterEmptyMatch::StepAndDropAdjacent) {
            matches.push(found);
        }
        let (start, end) = match rule {
            _ if !whole.is_empty() => (whole.end, whole.end),
            AfterEmptyMatch::Retry => (whole.end, whole.end + 1),
            _ => (whole.end + 1, whole.end + 1),
        };
        let steps = rules.search_anchor == SearchAnchor::Steps;
        let previous_end = if steps { start } else { whole.end };
        next = Search { starts: start..=n, ends: end..=n, previous_end };
    }
    Ok(matches)
}

/// An answer in UTF-16 offsets, in code points. One that cuts a character in two has no such form.
fn in_code_points(answer: Answer, text: &[u32]) -> Verdict {
    let is_second_half = |at: &usize| (0xdc00..0xe000).contains(&text[*at]);
    let second_halves: Vec<usize> = (0..text.len()).filter(is_second_half).collect();
    if second_halves.is_empty() {
        return Ok(answer);
    }
    let mut cuts = false;
    let mut convert = |at: usize| {
        at - second_halves.binary_search(&at).inspect(|_| cuts = true).unwrap_or_else(|below| below)
    };
    let answer = answer.map(|found| {
        let groups = found.groups().iter();
        groups.map(|group| group.map(|g| Span::new(convert(g.start), convert(g.end)))).collect()
    });
    if cuts {
        return Err(Refusal::unsupported("a match that cuts a surrogate pair; try the flag `u`"));
    }
    Ok(answer)
}
