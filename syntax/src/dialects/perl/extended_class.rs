//! Perl's `(?[...])`, inside which the rules of `use re 'strict'` hold.

use super::{SPACED_CLASSES, class, note_folding};
use crate::parse::{Member, Parsed, Parser, SetSyntax};
use crate::{CharSet, named_sets};

/// Reads the class whose `(?[`, at `start`, has been read.
pub(super) fn read(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    p.flags = p.flags.with('x', true).with(SPACED_CLASSES, true).with('d', false);
    let syntax =
        SetSyntax { skip: |p| p.grammar().skip_trivia(p), operand, is_too_deep: |_, _| false };
    p.extended_class(start, &syntax).map_err(|refusal| {
        match p.sees(")") && p.rest().contains("])") {
            true => p.unsupported(start, "an unmatched `)` in `(?[...])`, which Perl may overlook"),
            false => refusal,
        }
    })
}

fn operand(p: &mut Parser) -> Parsed<CharSet> {
    let start = p.at;
    if p.eat('[') {
        // What is no POSIX class, however like one, is an ordinary class.
        return match p.attempt(|p| class::posix_class(p, start).ok()?) {
            Some(set) => Ok(set),
            None => Ok(class::members(p, start, member_of_class)?.0),
        };
    }
    let member = strict_member(p, start)?;
    if let Member::Char(code) = member {
        note_folding(p, &CharSet::single(code));
    }
    Ok(member.into_set(p))
}

fn member_of_class(p: &mut Parser, class_start: usize) -> Parsed<Member> {
    let start = p.at;
    let member = strict_member(p, class_start)?;
    if matches!(member, Member::Set(_)) {
        let before = p.source[class_start + 1..start].trim_end_matches([' ', '\t']);
        if class::range_hyphen(p) {
            return Err(p.set_in_range(start));
        } else if before.ends_with('-') {
            return Err(p.unsupported(start, "a named set after a hyphen in `(?[...])`"));
        }
    }
    Ok(member)
}

/// A member, unless it is written in one of the ways that Perl elsewhere only warns of.
fn strict_member(p: &mut Parser, class_start: usize) -> Parsed<Member> {
    let start = p.at;
    let member = class::member(p, class_start)?;
    let text = &p.source[start..p.at];
    let is_followed_by = |radix| p.peek().is_some_and(|c| c.is_digit(radix));
    let is_number = |digits: &str, radix| {
        let digits = digits.trim_matches(['{', '}', ' ', '\t']);
        digits.split('_').all(|part| !part.is_empty() && part.chars().all(|c| c.is_digit(radix)))
    };
    let is_strict = match text.strip_prefix('\\').and_then(|rest| rest.split_at_checked(1)) {
        None => !text.starts_with(|c| named_sets::vertical_space().contains(c)),
        Some(("x", digits)) if digits.starts_with('{') => is_number(digits, 16),
        Some(("x", digits)) => digits.len() == 2 && !is_followed_by(16),
        Some(("o", digits)) => is_number(digits, 8),
        Some((first, rest)) if is_number(first, 8) => rest.len() == 2 && !is_followed_by(8),
        Some((letter, _)) => {
            "abcdefhnprstvwDHNPSVW".contains(letter) || !letter.starts_with(char::is_alphanumeric)
        }
    };
    if is_strict {
        Ok(member)
    } else {
        Err(p.invalid(start, "`(?[...])` does not allow this spelling"))
    }
}
