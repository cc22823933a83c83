//! What follows a backslash in Ruby.

use super::{class, group, literal, sets};
use crate::parse::{Clusters, Item, Parsed, Parser};
use crate::{Assertion, Kind, Newline, named_sets};

/// Reads an escape outside a class. Its backslash, at `start`, has been read.
pub(super) fn escape(p: &mut Parser, start: usize) -> Parsed<Item> {
    if let Some(number) = p.attempt(decimal_reference) {
        let group = group::numbered(p, start, number)?;
        return Ok(Item::Atom(group::reference(p, start, &[group])));
    }
    if let Some(property) = sets::property(p, start)? {
        return Ok(Item::Atom(class::property(p, start, property)));
    }
    if let Some(set) = p.attempt(|p| p.bump().and_then(|letter| sets::shorthand(p, letter, false)))
    {
        return Ok(Item::chars(set));
    }
    let delimited = matches!(p.peek_second(), Some('<' | '\''));
    let Some(letter) = p.bump_if(|c| "AZzGbBKRX".contains(c) || (delimited && "gk".contains(c)))
    else {
        let code = character(p, start)?;
        return literal(p, start, code).map(Item::Atom);
    };
    Ok(match letter {
        'A' => Item::anchor(Assertion::TextStart),
        'Z' => Item::anchor(Assertion::LastLineEnd(Newline::line_feed())),
        'z' => Item::anchor(Assertion::TextEnd),
        'G' => Item::anchor(Assertion::SearchStart),
        'b' | 'B' if p.flags.has('a') => Item::word_boundary(letter, named_sets::ascii_word()),
        'b' | 'B' => Item::word_boundary(letter, sets::word(p)),
        'K' if p.looks.is_empty() => Item::Anchor(Kind::ResetStart),
        'K' => return Err(p.unsupported(start, r"`\K` in a lookaround")),
        'R' => Item::Atom(Kind::Atomic(p.line_break(start))),
        'X' => Item::Atom(p.grapheme_cluster(start, Clusters::FromHere)),
        'g' => Item::Atom(group::call(p, start)?),
        _ => {
            let groups = group::referred(p, start)?;
            Item::Atom(group::reference(p, start, &groups))
        }
    })
}

/// Digits are a reference if they are below 10 or name an earlier group, and are no octal byte.
fn decimal_reference(p: &mut Parser) -> Option<u32> {
    let start = p.at;
    let is_byte = p.sees("0") || p.digits(8, 3, 3).is_some_and(|byte| byte > 0x7f);
    p.at = start;
    p.number(10).filter(|&n| !is_byte && (n < 10 || n as usize <= p.groups.last))
}

/// Reads an escape that stands for one character.
pub(super) fn character(p: &mut Parser, start: usize) -> Parsed<u32> {
    if p.eat('u') {
        return code_point(p, start);
    }
    if !p.sees_one_of("01234567xcCM") {
        let letter = p.next_char(start)?;
        return Ok(named_sets::control_escape(letter, "aefnrtv").unwrap_or(letter.into()));
    }
    // Escaped bytes must add up to a character.
    let mut bytes = vec![byte(p, "").ok_or_else(|| p.bad_escape(start))?];
    loop {
        match str::from_utf8(&bytes) {
            Ok(text) => return Ok(text.chars().next().map_or(0, u32::from)),
            Err(error) if error.error_len().is_none() && p.eat('\\') => {
                bytes.push(byte(p, "").ok_or_else(|| p.bad_escape(start))?);
            }
            Err(_) => return Err(p.invalid(start, "these bytes are no character of UTF-8")),
        }
    }
}

/// The byte of an escape. `prefixes` holds the `C` and `M` that it stands behind: once each.
fn byte(p: &mut Parser, prefixes: &str) -> Option<u8> {
    if let Some(value) = p.digits(8, 1, 3) {
        return value.try_into().ok();
    }
    let prefix = match p.bump()? {
        'x' => return p.digits(16, 1, 2)?.try_into().ok(),
        '\\' => return Some(b'\\'),
        'c' => 'C',
        letter @ ('C' | 'M') => p.eat('-').then_some(letter)?,
        letter => return named_sets::control_escape(letter, "aefnrtv")?.try_into().ok(),
    };
    let inner_start = p.at;
    let inner = match p.bump_if(|c| c.is_ascii() && !prefixes.contains(prefix))? {
        '\\' => byte(p, &format!("{prefixes}{prefix}"))?,
        c => c as u8,
    };
    // The high bit survives a control prefix only if a meta prefix set it.
    let is_meta = p.source[inner_start..p.at].starts_with(r"\M");
    Some(match prefix {
        'C' if is_meta => inner & 0x9f,
        'C' => inner & 0x1f,
        _ => inner | 0x80,
    })
}

fn code_point(p: &mut Parser, start: usize) -> Parsed<u32> {
    let code = if p.eat('{') {
        let blanks = |p: &mut Parser| p.take_while(|c| " \t\n\x0b\x0c\r".contains(c)).len();
        blanks(p);
        let code = p.digits(16, 1, 6);
        if blanks(p) > 0 && p.peek().is_some_and(|c| c.is_ascii_hexdigit()) {
            return Err(p.unsupported(start, r"several characters in one `\u{...}`"));
        }
        code.filter(|_| p.eat('}'))
    } else {
        p.digits(16, 4, 4)
    };
    code.filter(|&code| char::from_u32(code).is_some()).ok_or_else(|| p.bad_escape(start))
}

/// Reads the escapes from `start` to the cursor as if they stood outside a comment.
pub(super) fn check_in_comment(p: &mut Parser, start: usize) -> Parsed<()> {
    let end = std::mem::replace(&mut p.at, start);
    let text_end = end - usize::from(p.sees("("));
    while p.at < text_end {
        let escape_start = p.at;
        if p.bump() == Some('\\') {
            character(p, escape_start)?;
        }
    }
    if p.at > text_end {
        return Err(p.invalid(start, "an escape takes the end of this comment"));
    }
    p.at = end;
    Ok(())
}
