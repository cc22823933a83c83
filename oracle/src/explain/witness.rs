//! Looking for a subject on which dialects differ.

use itertools::Itertools;
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{CharSet, Dialect, Flags, Kind, Mode, Pattern};

use crate::generate::Generator;
use crate::shrink::smallest_subject;
use crate::{Batch, Oracle};

/// The outcome of a search for a subject.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sought {
    /// A short subject on which two of the dialects answer differently. Finding none is no proof.
    pub witness: Option<String>,
    /// How many subjects were answered by at least two dialects.
    pub compared: usize,
}

/// Line breaks, and characters on which `\w`, `\d`, `\s` and ignoring case differ.
const DISPUTED_EVERYWHERE: [&str; 10] =
    ["\n", "\r", "\r\n", "\u{85}", "\u{2028}", "é", "٣", "\u{a0}", "\x0b", "😀"];

/// Looks for a subject on which two of `dialects` answer differently. It tries likely matches of
/// `pattern` first, and then the same with one character inserted or replaced by one that dialects
/// treat differently. Dialects that reject the pattern are left out.
pub fn subject_that_tells_apart(
    pattern: &str,
    flags: Flags,
    mode: Mode,
    dialects: &[Dialect],
) -> Sought {
    let parsed = |dialect| Some((dialect, Pattern::parse(pattern, flags, dialect).ok()?));
    let readers: Vec<(&Dialect, Pattern)> = dialects.iter().filter_map(parsed).collect();
    let mut likely = Batch::new(pattern, Vec::new());
    for (dialect, _) in readers.iter().unique_by(|(_, pattern)| pattern.expr()) {
        let generator = Generator::new(dialect);
        likely
            .subjects
            .extend((0..3).flat_map(|round| generator.subjects_for(pattern, flags, 1, round)));
    }
    let insertions: Vec<String> = DISPUTED_EVERYWHERE
        .map(String::from)
        .into_iter()
        .chain(disputed(&readers))
        .unique()
        .collect();
    let mut oracles: Vec<Oracle> = readers
        .into_iter()
        .map(|(_, p)| Oracle::from(p).with_limit(Limit::Default(200_000)))
        .collect();
    let mut matches = |subject: &&String| {
        oracles.iter_mut().any(|o| o.answer(subject, mode).is_ok_and(|a| a.is_match()))
    };
    let likely: Vec<String> =
        likely.subjects.into_iter().unique().sorted_by_key(String::len).collect();
    let matching: Vec<&String> = likely.iter().filter(|subject| matches(subject)).collect();
    let spread = matching.iter().step_by(matching.len() / 12 + 1);
    let changed = spread.flat_map(|subject| with_each_of(&insertions, subject));

    let mut compared = 0;
    let mut differ = |subject: &str| {
        let answers: Vec<_> =
            oracles.iter_mut().filter_map(|oracle| oracle.answer(subject, mode).ok()).collect();
        compared += usize::from(answers.len() > 1);
        !answers.iter().all_equal()
    };
    let found = likely.iter().cloned().chain(changed).find(|subject| differ(subject));
    let witness = found.map(|subject| smallest_subject(subject, &mut differ));
    Sought { witness, compared }
}

/// For each class that the dialects read differently, characters that only some include.
fn disputed(readers: &[(&Dialect, Pattern)]) -> Vec<String> {
    let sets =
        readers.iter().flat_map(|(_, pattern)| pattern.expr().nodes()).filter_map(
            |node| match &node.kind {
                Kind::Chars(set) => Some((node.span, set)),
                _ => None,
            },
        );
    let readings = sets.unique().into_group_map().into_iter().sorted().map(|(_, sets)| sets);
    let only_some = readings.flat_map(|sets: Vec<&CharSet>| {
        let pairs = sets.iter().cartesian_product(&sets);
        pairs.filter_map(|(a, b)| a.difference(b).chars().next()).collect::<Vec<_>>()
    });
    only_some.unique().take(40).map(String::from).collect()
}

/// `subject` with each of `pieces` added at its ends, then inserted or substituted anywhere.
fn with_each_of(pieces: &[String], subject: &str) -> Vec<String> {
    let inner =
        subject.char_indices().take(60).flat_map(|(at, c)| [(at, at), (at, at + c.len_utf8())]);
    let places = [(subject.len(), subject.len())].into_iter().chain(inner);
    places
        .cartesian_product(pieces)
        .map(|((start, end), piece)| [&subject[..start], piece, &subject[end..]].concat())
        .collect()
}
