//! Each named class, property and case pair, on all code points.
//!
//! A set is asked about as `X+`. Each subject has only members or only others, so one search tells
//! about all its characters. Settled characters and those that depend on the version of Unicode
//! never share a subject either.

use itertools::Itertools;
use rexamine_syntax::repertoire::{self, PropertyKind};
use rexamine_syntax::{CharSet, Dialect, Flags, Kind, Pattern};

use super::features::POSIX_CLASSES;
use super::notation::Notation;
use crate::Batch;

/// The characters of one subject. An engine that recurses for each gets through this many.
const RUN: usize = 256;
const PLANE: u32 = 0x10000;

#[derive(Clone)]
struct NamedSet {
    pattern: String,
    flags: Flags,
    members: CharSet,
}

/// The sets on the first plane, then the cases, and then the sets on each further plane.
pub(super) fn batches(
    dialect: &Dialect,
    notation: Notation,
) -> impl Iterator<Item = Batch> + Send + use<> {
    let sets = named_sets(dialect, notation);
    let on_plane = move |plane: u32| {
        let among = CharSet::range(plane * PLANE, (plane + 1) * PLANE - 1);
        sets.clone().into_iter().map(move |set| set.on(&among))
    };
    let cased = repertoire::case_orbits().iter().flatten().copied();
    let among = CharSet::from_iter(cased.clone().map(u32::from));
    let dialect = dialect.clone();
    let cases = cased.flat_map(move |c| {
        let read = |text: String| {
            ["iu", "i"].iter().find_map(|it| read("", &text, it, &dialect, notation))
        };
        [c.to_string(), format!("[{c}]")].into_iter().filter_map(read).collect_vec()
    });
    on_plane(0).chain(cases.map(move |set| set.on(&among))).chain((1..=16).flat_map(on_plane))
}

fn named_sets(dialect: &Dialect, notation: Notation) -> Vec<NamedSet> {
    let posix = POSIX_CLASSES.split(' ').map(|name| format!("[[:{name}:]]"));
    let classes = r". \w \W \d \D \s \S \h \v".split(' ').map(String::from).chain(posix);
    // What switches a dialect's classes between ASCII and Unicode.
    let settings = [("", ""), ("", "u"), ("", "iu"), ("", "U"), ("", "a"), ("(*UCP)", "")];
    let mut sets = Vec::new();
    for class in classes {
        let readings = settings.iter().filter_map(|it| read(it.0, &class, it.1, dialect, notation));
        sets.extend(readings.unique_by(|set| set.members.clone()));
    }
    for name in PropertyKind::ALL.into_iter().flat_map(PropertyKind::names) {
        let spellings = ["", "Is", "Script="].map(|lead| format!(r"\p{{{lead}{name}}}"));
        let mut tries = spellings.iter().cartesian_product(["", "u"]);
        sets.extend(tries.find_map(|(text, flags)| read("", text, flags, dialect, notation)));
    }
    sets
}

/// The set that `text` stands for, if the dialect reads it as one.
fn read(
    start: &str,
    text: &str,
    flags: &str,
    dialect: &Dialect,
    notation: Notation,
) -> Option<NamedSet> {
    let flags: Flags = flags.parse().ok()?;
    let is_taken = flags.letters().all(|letter| dialect.flag_letters().contains(letter));
    let pattern = format!("{start}{text}{}", notation.once_or_more());
    let parsed = Pattern::parse(&pattern, flags, dialect).ok().filter(|_| is_taken)?;
    let Kind::Repeat(_, body) = &parsed.expr().kind else { return None };
    let Kind::Chars(members) = &body.kind else { return None };
    let is_letter = text.starts_with('\\') && members.only_member().is_some_and(|it| it < 0x80);
    (!is_letter).then(|| NamedSet { pattern, flags, members: members.clone() })
}

impl NamedSet {
    fn on(self, among: &CharSet) -> Batch {
        let settled = repertoire::settled();
        let mut subjects = Vec::new();
        for side in [among.intersection(&self.members), among.difference(&self.members)] {
            // Some engines end a subject at NUL, which must not hide the characters after it.
            let (nul, side) = (side.contains('\0'), side.difference(&CharSet::single('\0')));
            subjects.extend(nul.then(|| "\0".to_owned()));
            for part in [side.intersection(settled), side.difference(settled)] {
                subjects.extend(part.chars().chunks(RUN).into_iter().map(String::from_iter));
            }
        }
        Batch { flags: self.flags, ..Batch::new(self.pattern, subjects) }
    }
}
