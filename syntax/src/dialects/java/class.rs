//! Classes in Java, which nest and intersect.

use super::{doubting_gaps, escape, is_blank, skip};
use crate::parse::{Member, Parsed, Parser};
use crate::{CaseFold, CharSet};

/// Reads the class whose `[`, at `start`, has been read. A leading `^` negates the whole of it.
pub(super) fn class(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    if p.sees(r"\Q\E") {
        return Err(p.unsupported(start, "an empty quote at the start of a class"));
    }
    let negated = p.eat('^');
    let mut intersection: Option<CharSet> = None;
    let mut operand: Option<CharSet> = None;
    loop {
        skip(p);
        let at = p.at;
        if p.peek().is_none() {
            return Err(p.unclosed_class(start));
        }
        let has_members = operand.is_some() || intersection.is_some();
        let closes = !p.quoting && has_members && p.eat(']');
        if closes || (!p.quoting && p.eat_str("&&")) {
            let set = operand.take().ok_or_else(|| p.unsupported(at, "`&&` with an empty side"))?;
            let set = intersection.map_or(set.clone(), |left| left.intersection(&set));
            if closes {
                return Ok(set.negated_if(negated));
            }
            intersection = Some(set);
            continue;
        }
        let is_skipped = |c| p.flags.has('x') && (is_blank(c) || c == '#');
        let gap_follows = p.peek_second().is_some_and(is_skipped) || p.sees(r"&\Q");
        if !p.quoting && (intersection.is_some() || gap_follows) && p.eat('&') {
            return Err(
                p.unsupported(at, "a single `&` after `&&`, or before a blank that is skipped")
            );
        }
        let set = if !p.quoting && p.eat('[') { p.nested(|p| class(p, at))? } else { range(p)? };
        operand = Some(operand.unwrap_or_default().union(&set));
    }
}

fn range(p: &mut Parser) -> Parsed<CharSet> {
    let start = p.at;
    let first = match member(p, false)? {
        Member::Set(set) => return Ok(set),
        Member::Char(first) => first,
    };
    skip(p);
    if p.quoting || p.sees("-]") || p.sees("-[") || !p.eat('-') {
        return Ok(p.folded(CharSet::single(first)));
    }
    skip(p);
    if !p.quoting && p.sees_one_of("[]") {
        return Err(p.unsupported(start, "a blank or quote between a hyphen and a bracket"));
    }
    let Member::Char(last) = member(p, true)? else { return Err(p.set_in_range(start)) };
    let range = p.checked_range(start, first, last)?;
    let unicode_case = p.flags.has('i') && p.flags.has('u');
    Ok(if unicode_case { CaseFold::by_upper_or_its_lower(&range) } else { p.folded(range) })
}

fn member(p: &mut Parser, ends_range: bool) -> Parsed<Member> {
    let start = p.at;
    match p.next_char(start)? {
        '\\' if !p.quoting => {
            // Next to a hyphen, `\v` keeps its old meaning of one vertical tab.
            if (ends_range || p.sees("v-")) && p.eat('v') {
                return Ok(Member::Char(0x0b));
            }
            doubting_gaps(p, |p| escape::member(p, start))
        }
        c => Ok(Member::Char(c.into())),
    }
}
