//! What Onigmo may look for in a subject before it tries to match, and which of them it prefers.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::tree::ANY;

const LONGEST_LITERAL: usize = 24;

type Rank = (bool, usize, Reverse<usize>);

/// Bounds on a number of bytes.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Gap {
    pub min: usize,
    pub max: usize,
}

/// Text that a match holds at `gap` from its start.
#[derive(Clone)]
pub(super) struct Literal {
    pub text: Vec<u8>,
    pub caseless: bool,
    pub gap: Gap,
    pub starts_line: bool,
    /// The node that it was found in ends with it.
    pub is_last: bool,
}

/// A match holds one of these bytes at `gap` from its start.
#[derive(Clone)]
pub(super) struct Bytes {
    pub set: BTreeSet<u8>,
    pub gap: Gap,
    pub starts_line: bool,
}

pub(super) enum Clue {
    Literal(Literal),
    Bytes(Bytes),
}

impl Gap {
    pub fn plus(self, other: Gap) -> Gap {
        Gap { min: self.min.saturating_add(other.min), max: self.max.saturating_add(other.max) }
    }

    pub fn or(self, other: Gap) -> Gap {
        Gap { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn times(self, min: usize, max: usize) -> Gap {
        Gap { min: self.min.saturating_mul(min), max: self.max.saturating_mul(max) }
    }

    /// The rank of a clue of this `worth` here: the fewer starts it leaves the better, then the nearer.
    fn rank(self, worth: usize) -> Rank {
        let precision = match self.max.saturating_sub(self.min).saturating_add(1) {
            _ if self.max == ANY => 0,
            starts @ ..=100 => (1000 + starts / 2) / starts,
            _ => 1,
        };
        (worth > 0, worth * precision, Reverse(self.min))
    }
}

/// How common a byte is thought to be.
fn frequency(byte: u8) -> usize {
    match byte {
        b' ' => 12,
        b'\t' | b'\n' | b'\r' => 10,
        b'"' | b'E' | b'e' => 7,
        b'\\' => 6,
        _ if byte.is_ascii_alphanumeric() => 6,
        b'!'..=b'(' | 0x80.. => 4,
        0 | b')'..=b'~' => 5,
        _ => 1,
    }
}

/// The characters of UTF-8 text, of which the last may have been cut.
fn characters(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.chunk_by(|_, next| (0x80..0xc0).contains(next))
}

impl Literal {
    pub fn new(text: &str, caseless: bool, gap: Gap) -> Literal {
        let mut literal =
            Literal { text: Vec::new(), caseless, gap, starts_line: false, is_last: false };
        literal.is_last = literal.take(text.as_bytes());
        literal
    }

    /// Whether all of `more` fits.
    fn take(&mut self, more: &[u8]) -> bool {
        characters(more).all(|c| {
            let fits = self.text.len() + c.len() <= LONGEST_LITERAL;
            self.text.extend(if fits { c } else { &[] });
            fits
        })
    }

    pub fn append(&mut self, more: &Literal) {
        if self.caseless == more.caseless {
            self.is_last = self.take(&more.text) && more.is_last;
        }
    }

    pub fn repeat(&mut self, count: usize) {
        let (once, mut copies) = (self.clone(), 1);
        while once.is_last
            && copies < count.min(LONGEST_LITERAL)
            && self.text.len() < LONGEST_LITERAL
        {
            self.append(&once);
            copies += 1;
        }
        // One missing copy goes unnoticed, but then there is no room for what follows.
        self.is_last &= copies + 1 >= count;
    }

    /// What the literals of two branches start with.
    pub fn common(one: Option<Literal>, other: Option<Literal>) -> Option<Literal> {
        let (one, other) = one.zip(other).filter(|(one, other)| one.gap == other.gap)?;
        let pairs = characters(&one.text).zip(characters(&other.text));
        let text = pairs.take_while(|(a, b)| a == b).flat_map(|(c, _)| c).copied().collect_vec();
        (!text.is_empty()).then_some(Literal {
            is_last: one.is_last && other.is_last && one.text == other.text,
            caseless: one.caseless || other.caseless,
            starts_line: one.starts_line && other.starts_line,
            gap: one.gap,
            text,
        })
    }

    pub fn better(first: Option<Literal>, second: Option<Literal>) -> Option<Literal> {
        let (Some(one), Some(other)) = (&first, &second) else { return first.or(second) };
        // Of two short ones, each is worth more the more common the other is.
        let rank = |own: &Literal, rival: &Literal| {
            let worth = match (own.text.len(), &rival.text[..]) {
                (length @ 1..=2, &[byte] | &[byte, _]) => frequency(byte) + 5 * (length - 1),
                (length, _) => length,
            };
            own.gap.rank(if own.caseless { worth } else { 2 * worth })
        };
        if rank(other, one) > rank(one, other) { second } else { first }
    }
}

impl Bytes {
    pub fn new(members: impl Iterator<Item = u8>, gap: Gap) -> Option<Bytes> {
        let set: BTreeSet<u8> = members.collect();
        (!set.is_empty()).then_some(Bytes { set, gap, starts_line: false })
    }

    /// `scale` divided by how common the bytes are.
    fn rank(&self, scale: usize) -> Rank {
        self.gap.rank(scale / self.set.iter().copied().map(frequency).sum::<usize>().max(1))
    }

    pub fn either(one: Option<Bytes>, other: Option<Bytes>) -> Option<Bytes> {
        let (one, other) = one.zip(other).filter(|(one, other)| one.gap.max >= other.gap.min)?;
        let starts_line = one.starts_line && other.starts_line;
        Some(Bytes { set: &one.set | &other.set, gap: one.gap.or(other.gap), starts_line })
    }

    pub fn better(first: Option<Bytes>, second: Option<Bytes>) -> Option<Bytes> {
        let (Some(one), Some(other)) = (&first, &second) else { return first.or(second) };
        if other.rank(1 << 15) > one.rank(1 << 15) { second } else { first }
    }
}

impl Clue {
    pub fn best(literal: Option<Literal>, bytes: Option<Bytes>) -> Option<Clue> {
        let beats = |bytes: &Bytes, literal: &Literal| {
            let worth = literal.text.len() * if literal.caseless { 20 } else { 40 };
            bytes.rank(200) > literal.gap.rank(worth)
        };
        match (literal, bytes) {
            (Some(literal), Some(bytes)) if beats(&bytes, &literal) => Some(Clue::Bytes(bytes)),
            (Some(literal), _) => Some(Clue::Literal(literal)),
            (None, bytes) => bytes.map(Clue::Bytes),
        }
    }

    /// Where it lies in a match, and whether it starts a line.
    pub fn place(&self) -> (Gap, bool) {
        match self {
            Clue::Literal(literal) => (literal.gap, literal.starts_line),
            Clue::Bytes(bytes) => (bytes.gap, bytes.starts_line),
        }
    }
}
