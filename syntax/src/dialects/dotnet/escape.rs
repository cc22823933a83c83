//! What follows a backslash in .NET.

use std::sync::LazyLock;

use super::{blocks, class, next_unit, numbering};
use crate::parse::{Item, Member, Parsed, Parser};
use crate::unicode::{self, Spelling};
use crate::{Assertion, CharSet, Kind, Newline, Quirk, named_sets};

static WORD: LazyLock<CharSet> = LazyLock::new(|| unicode::categories("L Mn Nd Pc"));
/// The word characters of boundaries and names include the two joiners.
static JOINED_WORD: LazyLock<CharSet> =
    LazyLock::new(|| WORD.union(&CharSet::of("\u{200c}\u{200d}")));

/// Reads an escape outside a class. Its backslash, at `start`, has been read.
pub(super) fn escape(p: &mut Parser, start: usize) -> Parsed<Item> {
    if let Some(group) = referred(p, start)? {
        // Group 0 is set only when the match is over.
        return Ok(Item::Atom(if group == 0 {
            Kind::Chars(CharSet::empty())
        } else {
            p.backref(group)
        }));
    }
    Ok(match p.bump_if(|c| "AZzGbB".contains(c)) {
        Some('A') => Item::anchor(Assertion::TextStart),
        Some('Z') => Item::anchor(Assertion::LastLineEnd(Newline::line_feed())),
        Some('z') => Item::anchor(Assertion::TextEnd),
        Some('G') => Item::anchor(Assertion::SearchStart),
        Some(letter) => Item::word_boundary(letter, JOINED_WORD.clone()),
        None => match member(p, start)? {
            Member::Char(unit) => Item::Atom(p.literal(unit)),
            Member::Set(set) => Item::chars(class::as_asked(p, set)),
        },
    })
}

/// Reads a reference, if one stands here: `\1`, `\k<name>`, or the old `\<name>`.
fn referred(p: &mut Parser, start: usize) -> Parsed<Option<usize>> {
    let before = p.at;
    let (name, is_certain) = if p.sees_one_of("123456789") {
        let number = name(p, start)?;
        (number, number.len() == 1)
    } else {
        p.eat('k');
        match closing_delimiter(p) {
            Some(close) => (Some(name(p, start)?).filter(|_| p.eat(close)).unwrap_or(""), true),
            None => ("", true),
        }
    };
    let group = if name.is_empty() { None } else { numbering::look_up(p, name) };
    if group.is_none() {
        if is_certain && !name.is_empty() {
            return Err(p.invalid(start, format!("there is no group {name}")));
        }
        p.at = before;
    }
    Ok(group)
}

pub(super) fn closing_delimiter(p: &mut Parser) -> Option<char> {
    p.bump_if(|c| "<'".contains(c)).map(|open| if open == '<' { '>' } else { open })
}

/// Reads a numeral or a name, which may be empty.
pub(super) fn name<'s>(p: &mut Parser<'s>, start: usize) -> Parsed<&'s str> {
    let first = p.at;
    match p.number(10) {
        Some(number) if number > i32::MAX as u32 => {
            Err(p.invalid(start, "this number is too large"))
        }
        Some(_) => Ok(&p.source[first..p.at]),
        None => Ok(word(p)),
    }
}

pub(super) fn word<'s>(p: &mut Parser<'s>) -> &'s str {
    p.take_while(|c| c.len_utf16() == 1 && JOINED_WORD.contains(c))
}

/// Reads an escape that means the same inside and outside a class.
pub(super) fn member(p: &mut Parser, start: usize) -> Parsed<Member> {
    if let Some(code) = p.digits(8, 1, 3) {
        return Ok(Member::Char(code & 0xff));
    }
    let unit = next_unit(p, start)?;
    let Some(letter) = char::from_u32(unit) else { return Ok(Member::Char(unit)) };
    let named = p.named_set(letter);
    let code = match letter {
        'd' | 'D' => return named(unicode::categories("Nd")),
        's' | 'S' => return named(unicode::white_space()),
        'w' | 'W' => return named(WORD.clone()),
        'p' | 'P' => {
            // A block is a list of ranges, and like any range gains the other cases of its members.
            let is_folded = p.sees("{Is") && !p.has_quirk(Quirk::DOTNET_LOWERED_SUBJECT);
            let set = property(p, start)?.negated_if(letter == 'P');
            return Ok(Member::Set(if is_folded { p.folded(set) } else { set }));
        }
        'b' => Some(8),
        'x' => p.digits(16, 2, 2),
        'u' => p.digits(16, 4, 4),
        'c' => p
            .bump_if(|c| ('@'..='_').contains(&c.to_ascii_uppercase()))
            .map(|c| c.to_ascii_uppercase() as u32 - 0x40),
        _ if JOINED_WORD.contains(letter) => named_sets::control_escape(letter, "aefnrtv"),
        _ => Some(unit),
    };
    code.map(Member::Char).ok_or_else(|| p.bad_escape(start))
}

fn property(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    p.expect('{', start)?;
    let name = p.take_until('}', start)?;
    let set = match name {
        "Lu" | "Ll" | "Lt" if p.flags.has('i') => Some(unicode::categories("LC")),
        "LC" => None,
        _ if name.len() <= 2 => unicode::category(name, Spelling::Exact),
        _ => name.strip_prefix("Is").and_then(blocks::exactly_named),
    };
    set.ok_or_else(|| p.invalid(start, "dotnet has no such property"))
}
