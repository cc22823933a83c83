//! The version of Unicode in which a character was added or changed.

use std::sync::LazyLock;

use crate::CharSet;

/// The major and the minor number.
pub type Version = (u8, u8);

/// The property `Age` of the Unicode Character Database from 14.0 on: pairs of a version and of
/// code points that it added.
pub fn added() -> &'static [(Version, CharSet)] {
    static ADDED: LazyLock<Vec<(Version, CharSet)>> = LazyLock::new(|| {
        let line = |line: &str| {
            let (number, ranges) = line.split_once(' ')?;
            Some((version(number)?, read_ranges(ranges)))
        };
        include_str!("ages.txt").lines().filter_map(line).collect()
    });
    &ADDED
}

/// Reads hexadecimal code points and ranges such as `0870..088E`, between blanks.
pub(crate) fn read_ranges(text: &str) -> CharSet {
    CharSet::from_ranges(text.split_whitespace().filter_map(|range| {
        let (first, last) = range.split_once("..").unwrap_or((range, range));
        u32::from_str_radix(first, 16).ok().zip(u32::from_str_radix(last, 16).ok())
    }))
}

/// Old characters whose properties a version changed: that version, those characters, and others
/// that still are what they were.
pub fn changed() -> [(Version, CharSet, CharSet); 2] {
    [
        // The combining Latin letters became alphabetic.
        ((16, 0), CharSet::range('\u{363}', '\u{36f}'), CharSet::range('\u{350}', '\u{362}')),
        // `ʕ` stopped being a lowercase letter.
        ((17, 0), CharSet::of("ʕ"), CharSet::of("ʖʗʘ")),
    ]
}

/// Reads `15.1`, or `15` for `15.0`.
pub(crate) fn version(text: &str) -> Option<Version> {
    let (major, minor) = text.split_once('.').unwrap_or((text, "0"));
    major.parse().ok().zip(minor.parse().ok())
}
