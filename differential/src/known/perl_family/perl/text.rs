//! Runs of literals, and the ways in which Perl compares them.

use std::sync::LazyLock;

use rexamine_syntax::{CaseFold, CharSet};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Exact,
    /// By Unicode's full folding.
    Folded,
    /// As classes such as `[kK]` are, which leave out the Kelvin sign.
    Ascii,
}

#[derive(Clone)]
pub(super) struct Text {
    /// Folded, unless the case is exact.
    pub letters: Vec<u32>,
    pub case: Case,
}

/// What the characters that fold to several fold to, longer spellings first.
static SPELLINGS: LazyLock<Vec<Vec<u32>>> = LazyLock::new(|| {
    let mut spellings: Vec<_> = (0xdf..0xfb18).map(fold).filter(|text| text.len() > 1).collect();
    spellings.sort_by_key(|text| std::cmp::Reverse(text.len()));
    spellings
});

fn fold(unit: u32) -> Vec<u32> {
    let lower = char::from_u32(unit).into_iter().flat_map(char::to_lowercase);
    let upper: Vec<u32> = lower.flat_map(char::to_uppercase).map(u32::from).collect();
    let letters = if upper.len() > 1 { upper } else { vec![unit] };
    letters.into_iter().map(|unit| CaseFold::Simple.canonical(unit)).collect()
}

fn cases(letter: u32) -> CharSet {
    CaseFold::Simple.close(&CharSet::single(letter))
}

pub(super) fn vertical_space() -> &'static CharSet {
    static SET: LazyLock<CharSet> =
        LazyLock::new(|| CharSet::of("\n\x0b\x0c\r\u{85}\u{2028}\u{2029}"));
    &SET
}

pub(super) fn utf8_length(unit: u32) -> usize {
    char::from_u32(unit).map_or(3, char::len_utf8)
}

pub(super) fn first_byte(unit: u32) -> u8 {
    char::from_u32(unit).map_or(0xed, |c| c.encode_utf8(&mut [0; 4]).as_bytes()[0])
}

impl Text {
    /// The text that Perl makes of `set`, if it is one letter in one or all of its cases.
    pub fn of(set: &CharSet, ignores_case: bool) -> Option<Text> {
        let &(first, _) = set.ranges().first().filter(|_| set.ranges().len() <= 4)?;
        if set.only_member().is_some() {
            return Some(Text { letters: vec![first], case: Case::Exact });
        }
        let letter = CaseFold::Simple.canonical(first);
        let ascii_cases = cases(first).intersection(&CharSet::range(0u32, 0x7fu32));
        let is_spelled = || SPELLINGS.iter().any(|text| text.contains(&letter));
        let case = match () {
            () if *set == cases(first) && (ignores_case || !is_spelled()) => Case::Folded,
            () if *set == ascii_cases => Case::Ascii,
            () => return None,
        };
        Some(Text { letters: vec![letter], case })
    }

    /// The class that Perl turns a lone ASCII letter into, if it has just two cases.
    pub fn as_class(&self) -> Option<CharSet> {
        let [letter] = self.letters[..] else { return None };
        let set = self.first_letters();
        let is_pair = self.case != Case::Exact && letter < 0x80 && set.chars().count() == 2;
        is_pair.then_some(set)
    }

    /// What Perl believes that it can start with.
    pub fn first_letters(&self) -> CharSet {
        let Some(&first) = self.letters.first() else { return CharSet::all() };
        match self.case {
            Case::Exact => CharSet::single(first),
            Case::Ascii => cases(first).intersection(&CharSet::range(0u32, 0x7fu32)),
            Case::Folded if spelling_at(&self.letters).is_some() => CharSet::all(),
            Case::Folded => cases(first),
        }
    }

    /// The fewest characters that it can match.
    pub fn shortest(&self) -> usize {
        let (mut rest, mut count) = (&self.letters[..], 0);
        while !rest.is_empty() {
            let spelled = (self.case == Case::Folded).then(|| spelling_at(rest)).flatten();
            (rest, count) = (&rest[spelled.unwrap_or(1)..], count + 1);
        }
        count
    }

    /// Whether only a subject that is stored as UTF-8 can hold it.
    pub fn needs_utf8(&self) -> bool {
        self.letters.iter().any(|&letter| letter > 0xff)
    }

    /// How many bytes of its first letter are the same in all cases.
    pub fn certain_bytes(&self, is_utf8: bool) -> usize {
        let length = self.letters.first().filter(|_| is_utf8).map_or(1, |&unit| utf8_length(unit));
        length - usize::from(self.case != Case::Exact)
    }

    /// Whether the cases of its first letter are equally long in UTF-8, and start nearly alike.
    pub fn has_telling_first_byte(&self) -> bool {
        let cases: Vec<u32> = self.first_letters().chars().take(4).map(u32::from).collect();
        let Some(&first) = cases.first() else { return false };
        let bits = cases.iter().fold(0, |bits, &unit| bits | first_byte(unit) ^ first_byte(first));
        bits.count_ones() <= 1 && cases.iter().all(|&unit| utf8_length(unit) == utf8_length(first))
    }

    pub fn may_start_with(&self, unit: u32) -> bool {
        self.form(unit).first() == self.letters.first()
    }

    /// Where it ends if it starts at `at`. With `may_split`, its last letters may be just a part of
    /// what a character folds to.
    pub fn end(&self, subject: &[u32], mut at: usize, may_split: bool) -> Option<usize> {
        if self.case == Case::Exact {
            return subject.get(at..)?.starts_with(&self.letters).then(|| at + self.letters.len());
        }
        let mut rest = &self.letters[..];
        while !rest.is_empty() {
            let form = self.form(*subject.get(at)?);
            at += 1;
            if may_split && form.starts_with(rest) {
                break;
            }
            rest = rest.strip_prefix(&form[..])?;
        }
        Some(at)
    }

    fn form(&self, unit: u32) -> Vec<u32> {
        match self.case {
            Case::Folded => fold(unit),
            Case::Ascii if unit < 0x80 => fold(unit),
            _ => vec![unit],
        }
    }
}

/// The length of the spelling with which `letters` start.
fn spelling_at(letters: &[u32]) -> Option<usize> {
    SPELLINGS.iter().find(|text| letters.starts_with(text)).map(Vec::len)
}
