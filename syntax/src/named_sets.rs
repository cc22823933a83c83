//! The small, fixed character sets that several dialects share.

use crate::CharSet;

fn ranges(pairs: &[(char, char)]) -> CharSet {
    CharSet::from_ranges(pairs.iter().map(|&(first, last)| (first.into(), last.into())))
}

pub(crate) fn ascii() -> CharSet {
    CharSet::range('\0', '\x7f')
}

pub(crate) fn ascii_digit() -> CharSet {
    CharSet::range('0', '9')
}

pub(crate) fn ascii_word() -> CharSet {
    ranges(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')])
}

pub(crate) fn ascii_space() -> CharSet {
    ranges(&[('\t', '\r'), (' ', ' ')])
}

/// `\h` in PCRE2 and Java.
pub(crate) fn horizontal_space() -> CharSet {
    CharSet::of("\t \u{a0}\u{1680}\u{180e}\u{202f}\u{205f}\u{3000}")
        .union(&CharSet::range('\u{2000}', '\u{200a}'))
}

/// `\v` in Perl, PCRE2 and Java.
pub(crate) fn vertical_space() -> CharSet {
    CharSet::of("\n\x0b\x0c\r\u{85}\u{2028}\u{2029}")
}

/// The class `[:name:]` of the POSIX locale, with the common additions `ascii` and `word`.
pub(crate) fn posix(name: &str) -> Option<CharSet> {
    Some(match name {
        "alnum" => ranges(&[('0', '9'), ('A', 'Z'), ('a', 'z')]),
        "alpha" => ranges(&[('A', 'Z'), ('a', 'z')]),
        "ascii" => ascii(),
        "blank" => CharSet::of("\t "),
        "cntrl" => ranges(&[('\0', '\x1f'), ('\x7f', '\x7f')]),
        "digit" => ascii_digit(),
        "graph" => CharSet::range('!', '~'),
        "lower" => CharSet::range('a', 'z'),
        "print" => CharSet::range(' ', '~'),
        "punct" => ranges(&[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')]),
        "space" => ascii_space(),
        "upper" => CharSet::range('A', 'Z'),
        "word" => ascii_word(),
        "xdigit" => ranges(&[('0', '9'), ('A', 'F'), ('a', 'f')]),
        _ => return None,
    })
}

/// The character that `\a`, `\e`, `\f`, `\n`, `\r`, `\t` or `\v` stands for, if `letter` is among
/// the `allowed` ones.
pub(crate) fn control_escape(letter: char, allowed: &str) -> Option<u32> {
    let index = "aefnrtv".find(letter).filter(|_| allowed.contains(letter))?;
    Some([0x07, 0x1b, 0x0c, 0x0a, 0x0d, 0x09, 0x0b][index])
}
