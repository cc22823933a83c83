//! The blocks of Unicode that .NET has names for: those of version 4.0 below U+10000.

use crate::{CharSet, unicode};

/// On each line the first and last code point, and the name without its spaces.
const BLOCKS: &str = include_str!("blocks.txt");

fn find(is_wanted: impl Fn(&str) -> bool) -> Option<CharSet> {
    let line = BLOCKS.lines().find(|line| is_wanted(&line[10..]))?;
    let [first, last] = [&line[..4], &line[5..9]].map(|digits| u32::from_str_radix(digits, 16));
    Some(CharSet::range(first.ok()?, last.ok()?))
}

pub(super) fn exactly_named(name: &str) -> Option<CharSet> {
    find(|known| known == name)
}

/// The block with a name that has been through [`unicode::loosen`]: one of these, which include
/// the former names, or a later one.
pub(crate) fn loosely_named(name: &str) -> Option<CharSet> {
    let is_wanted = |known: &str| unicode::loosen(known) == name;
    find(is_wanted).or_else(|| unicode::block(is_wanted))
}
