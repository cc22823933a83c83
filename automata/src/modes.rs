//! Turns each mode into searches, for the engines that read a subject as decoded units.

use std::ops::RangeInclusive;

use rexamine_syntax::{Answer, Match, Mode, Refusal, Rules, Span, Units, Verdict};

use crate::find_all::{Origin, find_all};

/// Marks a register that holds no offset.
pub(crate) const UNSET: usize = usize::MAX;

/// One search. It asks for the preferred match from the first offset in `starts` that has any.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    pub starts: RangeInclusive<usize>,
    /// A path that ends before this offset is no match.
    pub min_end: usize,
    /// Where `\G` holds.
    pub anchor: usize,
}

impl Window {
    /// The one search of a mode, or the first of several, in a text of `length` units.
    pub fn first(mode: Mode, length: usize) -> Result<Window, Refusal> {
        let (last_start, min_end) = match mode {
            Mode::Search | Mode::All => (length, 0),
            Mode::Prefix => (0, 0),
            Mode::Full => (0, length),
            _ => return Err(Refusal::unsupported(format!("the mode {mode}"))),
        };
        Ok(Window { starts: 0..=last_start, min_end, anchor: 0 })
    }
}

/// The span between two registers, if the second is set.
pub(crate) fn span(start: usize, end: usize) -> Option<Span> {
    (end != UNSET).then(|| Span::new(start, end))
}

/// The answer in `mode`, from searches that count the units of `text`.
pub(crate) fn answer(
    rules: &Rules,
    text: &[u32],
    mode: Mode,
    mut search: impl FnMut(&Window) -> Result<Option<Match>, Refusal>,
) -> Verdict {
    let window = Window::first(mode, text.len())?;
    let offsets = Offsets::new(rules, text);
    let convert = |found: Match| -> Result<Match, Refusal> {
        let convert = |span: Span| Ok(Span::new(offsets.of(span.start)?, offsets.of(span.end)?));
        found.groups().iter().map(|group| group.map(convert).transpose()).collect()
    };
    if mode != Mode::All {
        return Ok(search(&window)?.map(convert).transpose()?.into());
    }
    let search_from = |origin: Origin| {
        let window = Window {
            starts: origin.at..=text.len(),
            min_end: origin.at + usize::from(!origin.may_end_at_once(rules)),
            anchor: origin.at - usize::from(!origin.is_search_anchor(rules)),
        };
        Ok(search(&window)?.and_then(|found| Some((found.group(0)?, found))))
    };
    let next_unit = |at: usize| (at < text.len()).then_some(at + 1);
    let all = find_all(rules, next_unit, search_from).map(|found| convert(found?));
    Ok(Answer::All(all.collect::<Result<_, _>>()?))
}

/// Turns offsets in a pattern's units into code points.
pub(crate) struct Offsets {
    /// The offsets that lie between the halves of a surrogate pair.
    cuts: Vec<usize>,
}

impl Offsets {
    pub fn new(rules: &Rules, text: &[u32]) -> Offsets {
        let text = if rules.units == Units::Utf16 { text } else { &[] };
        Offsets { cuts: (0..text.len()).filter(|&at| text[at] >> 10 == 0xdc00 >> 10).collect() }
    }

    pub fn of(&self, at: usize) -> Result<usize, Refusal> {
        match self.cuts.binary_search(&at) {
            Ok(_) => Err(Refusal::unsupported("a match that cuts a surrogate pair")),
            Err(pairs_before) => Ok(at - pairs_before),
        }
    }
}
