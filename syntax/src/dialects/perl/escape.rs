//! What follows a backslash in Perl.

use super::{IN_ATOMIC_WORD, counts, group, literal, note_folding, sets};
use crate::parse::{Clusters, Item, Member, Parsed, Parser};
use crate::{Assertion, CharSet, Kind, Newline, Quirk, named_sets};

/// Reads an escape outside a class. Its backslash, at `start`, has been read.
pub(super) fn escape(p: &mut Parser, start: usize) -> Parsed<Item> {
    if let Some(number) = p.attempt(decimal_reference) {
        let group = p.existing_group(start, number)?;
        return Ok(Item::Atom(reference(p, start, &[group])));
    }
    let names_character = names_character(p);
    let Some(letter) = p.bump_if(|c| "AZzGbBKNRXCgk".contains(c) && !names_character) else {
        return Ok(Item::Atom(match member(p, start)? {
            Member::Char(code) => literal(p, start, code),
            Member::Set(set) => Kind::Chars(set),
        }));
    };
    Ok(match letter {
        'A' => Item::anchor(Assertion::TextStart),
        'Z' => Item::anchor(Assertion::LastLineEnd(Newline::line_feed())),
        'z' => Item::anchor(Assertion::TextEnd),
        'G' => Item::anchor(Assertion::SearchStart),
        'b' | 'B' if p.eat('{') => {
            return Err(match p.take_until('}', start)?.trim_matches([' ', '\t']) {
                "g" | "gcb" | "lb" | "sb" | "wb" => p.unsupported(start, "Unicode's boundaries"),
                _ => p.invalid(start, "there is no such kind of boundary"),
            });
        }
        'b' | 'B' => Item::word_boundary(letter, sets::posix(p, "word").unwrap_or_default()),
        'K' if p.looks.is_empty() && !p.flags.has(IN_ATOMIC_WORD) => Item::Anchor(Kind::ResetStart),
        'K' => {
            return Err(
                p.invalid(start, r"`\K` may not stand in a lookaround or in `(*atomic:...)`")
            );
        }
        'N' => {
            let end = p.at;
            p.grammar().skip_trivia(p)?;
            if p.sees("{") && counts(p).is_none() {
                return Err(p.bad_escape(start));
            }
            p.at = end;
            Item::chars(CharSet::single('\n').complement())
        }
        'R' => Item::Atom(Kind::Atomic(p.line_break(start))),
        'X' => Item::Atom(p.grapheme_cluster(start, Clusters::OfWholeText)),
        'g' => Item::Atom(g_reference(p, start)?),
        'k' if p.eat('<') => Item::Atom(group::named_reference(p, start, '>')?),
        'k' if p.eat('{') => Item::Atom(group::named_reference(p, start, '}')?),
        'k' if p.eat('\'') => Item::Atom(group::named_reference(p, start, '\'')?),
        _ => return Err(p.bad_escape(start)),
    })
}

/// Whether `N{` comes next, and the braces hold no counts.
fn names_character(p: &mut Parser) -> bool {
    let before = p.at;
    let names = p.sees("N{") && p.eat('N') && counts(p).is_none();
    p.at = before;
    names
}

/// Digits are a reference if they are below 10, start with 8 or 9, or name an earlier group.
fn decimal_reference(p: &mut Parser) -> Option<u32> {
    let first = p.peek().filter(|c| ('1'..='9').contains(c))?;
    p.number(10).filter(|&n| n < 10 || first >= '8' || n as usize <= p.groups.last)
}

/// A reference to the first of `groups` that is set.
pub(super) fn reference(p: &mut Parser, start: usize, groups: &[usize]) -> Kind {
    // The groups may hold any letter. These two stand for those that the flags `aa` and `d` affect.
    note_folding(p, &CharSet::of("ké"));
    p.backref_to_first_set(start, groups)
}

fn g_reference(p: &mut Parser, start: usize) -> Parsed<Kind> {
    let braced = p.eat('{');
    if braced {
        skip_blanks(p);
    }
    let written = p.attempt(|p| Some((p.eat('-'), p.sees("0"), p.number(10)?)));
    let last = p.groups.last as u32;
    let number = match written {
        None if braced => return group::named_reference(p, start, '}'),
        Some((false, false, number)) => number,
        Some((true, false, distance)) if distance <= last => last + 1 - distance,
        _ => return Err(p.invalid(start, "this refers to no group")),
    };
    if braced && p.has_quirk(Quirk::PERL_LAX_REFERENCES) {
        p.take_until('}', start)?;
    } else if braced {
        skip_blanks(p);
        p.expect('}', start)?;
    }
    let group = p.existing_group(start, number)?;
    Ok(reference(p, start, &[group]))
}

pub(super) fn skip_blanks(p: &mut Parser) {
    p.take_while(|c| c == ' ' || c == '\t');
}

/// Reads an escape that means the same inside and outside a class.
pub(super) fn member(p: &mut Parser, start: usize) -> Parsed<Member> {
    if let Some(code) = p.digits(8, 1, 3) {
        return Ok(Member::Char(code));
    }
    let letter = p.next_char(start)?;
    let set = match letter {
        'd' | 'D' => sets::posix(p, "digit"),
        's' | 'S' => sets::posix(p, "space"),
        'w' | 'W' => sets::posix(p, "word"),
        'h' | 'H' => sets::unicode_posix("blank"),
        'v' | 'V' => Some(named_sets::vertical_space()),
        'p' | 'P' => Some(sets::property(p, start)?),
        _ => None,
    };
    if let Some(set) = set {
        return p.named_set(letter)(set);
    }
    let code = match letter {
        'c' => p
            .bump_if(|c| (' '..='~').contains(&c) && c != '{')
            .map(|c| c.to_ascii_uppercase() as u32 ^ 0x40),
        'o' if p.eat('{') => {
            Some(braced(p, start)?).filter(|text| !text.is_empty()).map(|text| number(text, 8).0)
        }
        'x' if p.eat('{') => Some(number(braced(p, start)?, 16).0),
        'x' => p.digits(16, 0, 2),
        'N' if names_after_letter(p) => Some(named_character(p, start)?),
        'o' | 'N' => None,
        _ => named_sets::control_escape(letter, "aefnrt").or(Some(letter.into())),
    };
    match code {
        None => Err(p.bad_escape(start)),
        Some(code) if code > CharSet::MAX => Err(p.unsupported(start, "numbers beyond Unicode")),
        Some(code) => Ok(Member::Char(code)),
    }
}

fn names_after_letter(p: &mut Parser) -> bool {
    counts(p).is_none() && p.eat('{')
}

/// The text up to the closing brace, without the blanks around it.
fn braced<'s>(p: &mut Parser<'s>, start: usize) -> Parsed<&'s str> {
    Ok(p.take_until('}', start)?.trim_matches([' ', '\t']))
}

/// The value of the leading digits, each of which may follow an underscore, and the text after.
fn number(mut text: &str, radix: u32) -> (u32, &str) {
    let mut value = 0u32;
    loop {
        let mut rest = text.strip_prefix('_').unwrap_or(text).chars();
        let Some(digit) = rest.next().and_then(|c| c.to_digit(radix)) else { return (value, text) };
        (value, text) = (value.saturating_mul(radix).saturating_add(digit), rest.as_str());
    }
}

fn named_character(p: &mut Parser, start: usize) -> Parsed<u32> {
    let name = braced(p, start)?;
    let Some(digits) = name.strip_prefix("U+") else {
        return Err(match name {
            "" => p.bad_escape(start),
            _ => p.unsupported(start, "characters by name"),
        });
    };
    match number(digits, 16) {
        _ if !digits.starts_with(|c: char| c.is_ascii_hexdigit()) => Err(p.bad_escape(start)),
        (code, "") => Ok(code),
        (_, rest) if rest.starts_with('.') => Err(p.unsupported(start, "named sequences")),
        _ => Err(p.bad_escape(start)),
    }
}
