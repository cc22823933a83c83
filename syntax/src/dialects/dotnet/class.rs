//! Classes in .NET, which may end in a subtraction.

use super::{escape, next_unit};
use crate::parse::{Member, Parsed, Parser};
use crate::{CaseFold, CharSet, Quirk};

/// Reads the class whose `[`, at `start`, has been read.
pub(super) fn class(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    let negated = p.eat('^');
    let first = p.at;
    let (mut written, mut named, mut subtracted) = (Vec::new(), CharSet::empty(), CharSet::empty());
    // The first character of a range, once its hyphen has been read.
    let mut low = None;
    while p.at == first || !p.eat(']') {
        let member_start = p.at;
        let (escaped, bracket) = (p.eat('\\'), p.sees("["));
        let unit = match p.peek() {
            None => return Err(p.unclosed_class(start)),
            Some('-')
                if escaped
                    && (low.is_none() || p.has_quirk(Quirk::DOTNET_HYPHEN_ENDS_NO_RANGE)) =>
            {
                // An escaped hyphen starts no range.
                written.extend(p.bump().map(|hyphen| (hyphen.into(), hyphen.into())));
                continue;
            }
            Some(_) if !escaped => next_unit(p, start)?,
            Some(_) => match escape::member(p, member_start)? {
                Member::Char(unit) => unit,
                Member::Set(_) if low.is_some() => return Err(p.set_in_range(member_start)),
                Member::Set(set) => {
                    named = named.union(&set);
                    continue;
                }
            },
        };
        let bracket = bracket && !escaped;
        if bracket && low.is_none() && p.has_quirk(Quirk::DOTNET_SKIPPED_POSIX_NAMES) {
            p.attempt(|p| p.eat(':').then(|| escape::word(p)).filter(|_| p.eat_str(":]")));
        }
        let subtracts = match low.take() {
            Some(low) if bracket => {
                written.push((low, low));
                true
            }
            Some(low) => {
                let range = p.checked_range(member_start, low, unit)?;
                written.extend(range.difference(&unlowered(p)).ranges());
                written.extend(falsely_lowered(p, low, unit));
                false
            }
            None if p.peek_second().is_some_and(|next| next != ']') && p.eat('-') => {
                low = Some(unit);
                false
            }
            None if unit == '-'.into() && !escaped && member_start > first && p.eat('[') => true,
            None => {
                written.push((unit, unit));
                false
            }
        };
        if subtracts {
            subtracted = p.nested(|p| class(p, p.at - 1))?;
            if p.peek().is_some_and(|next| next != ']') {
                return Err(p.invalid(member_start, "a subtraction must end its class"));
            }
        }
    }
    let set = p.folded(CharSet::from_ranges(written)).union(&as_asked(p, named));
    Ok(set.negated_if(negated).difference(&subtracted))
}

/// The capitals that a range does not bring to their lowercase form, which is all that is asked.
fn unlowered(p: &Parser) -> CharSet {
    let lowers = p.flags.has('i') && p.has_quirk(Quirk::DOTNET_LOWERED_SUBJECT);
    CharSet::of(if lowers { "\u{3f4}\u{1e9e}\u{2126}\u{212a}\u{212b}" } else { "" })
}

/// What a range gains from a table that takes these characters for capitals, each with the
/// distance to its supposed lowercase form.
fn falsely_lowered(p: &Parser, low: u32, high: u32) -> impl Iterator<Item = (u32, u32)> {
    let table = [(0xd7, 0xd7, 32), (0x3a2, 0x3a2, 32), (0x10a0, 0x10c5, 48), (0x24d0, 0x24d0, 26)];
    let applies = low < high && p.flags.has('i') && p.has_quirk(Quirk::DOTNET_FALSE_CAPITALS);
    let gained = table.map(|(first, last, by)| (low.max(first) + by, high.min(last) + by));
    gained.into_iter().filter(move |(first, last)| applies && first <= last)
}

/// The characters that a named set answers for. Ignoring case leaves it as it is, but for a quirk.
pub(super) fn as_asked(p: &Parser, set: CharSet) -> CharSet {
    if !p.flags.has('i') || !p.has_quirk(Quirk::DOTNET_LOWERED_SUBJECT) {
        return set;
    }
    let mixed = p.folded(set.clone()).intersection(&p.folded(set.complement()));
    let lowered_into =
        mixed.chars().map(u32::from).filter(|&c| set.contains(CaseFold::Lower.canonical(c)));
    set.difference(&mixed).union(&lowered_into.collect())
}
