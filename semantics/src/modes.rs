//! The four modes, in terms of one question: which match does a pattern prefer in a search?

use std::ops::RangeInclusive;

use rexamine_syntax::{
    AfterEmptyMatch, Answer, Match, Mode, Pattern, Refusal, Rules, SearchAnchor, Span, Units,
    Verdict,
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
    #[inline]
    pub fn only(mode: Mode, length: usize) -> Option<Search> {
        Search::only_in(mode, Span::new(0, length))
    }

    /// As [`only`](Self::only), in a part of a text.
    #[inline]
    pub fn only_in(mode: Mode, part: Span) -> Option<Search> {
        let Span { start, end } = part;
        let (starts, ends) = match mode {
            Mode::Search => (start..=end, start..=end),
            Mode::Prefix => (start..=start, start..=end),
            Mode::Full => (start..=start, end..=end),
            _ => return None,
        };
        Some(Search { starts, ends, previous_end: start })
    }

    /// The same search with its offsets counted from the other end of a text of `length` units.
    #[doc(hidden)]
    pub fn mirrored(&self, length: usize) -> Search {
        let mirror = |range: &RangeInclusive<usize>| length - range.end()..=length - range.start();
        Search {
            starts: mirror(&self.starts),
            ends: mirror(&self.ends),
            previous_end: length - self.previous_end,
        }
    }
}

/// Where in a text, and in which direction, matches are looked for.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Scan {
    /// In the units of the text.
    pub part: Span,
    pub is_right_to_left: bool,
}

impl Scan {
    /// The scan that `pattern` makes of a `part` of `text`, which is given in code points.
    pub fn new(pattern: &Pattern, text: &[u32], part: Option<Span>) -> Scan {
        let unit = |code_point: usize| match pattern.rules().units {
            Units::Utf16 => (0..text.len())
                .filter(|&at| !is_second_half(text[at]))
                .nth(code_point)
                .unwrap_or(text.len()),
            _ => code_point,
        };
        Scan {
            part: part
                .map_or(Span::new(0, text.len()), |it| Span::new(unit(it.start), unit(it.end))),
            is_right_to_left: pattern.expr().is_right_to_left(),
        }
    }
}

/// The answer in `mode`, given a way to `search` in `text`. Searches count the units of `text`,
/// and the answer counts code points.
pub fn answer(
    rules: &Rules,
    text: &[u32],
    mode: Mode,
    search: impl FnMut(&Search) -> Result<Option<Match>, Refusal>,
) -> Verdict {
    let scan = Scan { part: Span::new(0, text.len()), is_right_to_left: false };
    answer_in(rules, text, mode, scan, search)
}

/// As [`answer`], for any scan. One from the right is one from the left, seen in a mirror.
#[doc(hidden)]
pub fn answer_in(
    rules: &Rules,
    text: &[u32],
    mode: Mode,
    scan: Scan,
    mut search: impl FnMut(&Search) -> Result<Option<Match>, Refusal>,
) -> Verdict {
    let mirror = |span: Span| Span::new(text.len() - span.end, text.len() - span.start);
    let mirrored = |found: &Match| found.groups().iter().map(|group| group.map(mirror)).collect();
    let answer = match (scan.is_right_to_left, mode) {
        (false, _) => in_units(rules, mode, scan.part, search)?,
        (true, Mode::Prefix) => return Err(Refusal::unsupported("a prefix from right to left")),
        (true, _) => in_units(rules, mode, mirror(scan.part), |seen| {
            Ok(search(&seen.mirrored(text.len()))?.as_ref().map(mirrored))
        })?
        .map(mirrored),
    };
    if rules.units == Units::Utf16 { in_code_points(answer, text) } else { Ok(answer) }
}

fn in_units(
    rules: &Rules,
    mode: Mode,
    part: Span,
    mut search: impl FnMut(&Search) -> Result<Option<Match>, Refusal>,
) -> Verdict {
    match Search::only_in(mode, part) {
        Some(only) => search(&only).map(Answer::from),
        None if mode == Mode::All => successive(rules, part, search).map(Answer::All),
        None => Err(Refusal::unsupported(format!("the mode {mode}"))),
    }
}

fn successive(
    rules: &Rules,
    Span { start: first, end: n }: Span,
    mut search: impl FnMut(&Search) -> Result<Option<Match>, Refusal>,
) -> Result<Vec<Match>, Refusal> {
    let rule = rules.after_empty_match;
    let mut matches: Vec<Match> = Vec::new();
    let mut next = Search { starts: first..=n, ends: first..=n, previous_end: first };
    let mut last_end = None;
    while !next.ends.is_empty()
        && let Some(found) = search(&next)?
    {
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

fn is_second_half(unit: u32) -> bool {
    (0xdc00..0xe000).contains(&unit)
}

/// An answer in UTF-16 offsets, in code points. One that cuts a character in two has no such form.
fn in_code_points(answer: Answer, text: &[u32]) -> Verdict {
    let second_halves: Vec<usize> =
        (0..text.len()).filter(|&at| is_second_half(text[at])).collect();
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
