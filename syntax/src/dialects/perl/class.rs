//! Classes in Perl.

use super::{SPACED_CLASSES, escape, long_folds, note_folding, sets};
use crate::parse::{Member, Parsed, Parser};
use crate::{CharSet, Kind};

/// Reads the class whose `[`, at `start`, has been read.
pub(super) fn class(p: &mut Parser, start: usize) -> Parsed<Kind> {
    let (set, alone) = members(p, start, member)?;
    Ok(long_folds::with_spellings(p, start, set, &alone))
}

/// The characters of that class, and those of them that also match their spellings.
pub(super) fn members(
    p: &mut Parser,
    start: usize,
    member: fn(&mut Parser, usize) -> Parsed<Member>,
) -> Parsed<(CharSet, CharSet)> {
    skip(p);
    let negated = p.eat('^');
    // Only characters that stand alone match their spellings, and named sets are never folded.
    let (mut alone, mut ranges, mut named) = (Vec::new(), Vec::new(), CharSet::empty());
    let mut may_close = false;
    loop {
        skip(p);
        if std::mem::replace(&mut may_close, true) && p.eat(']') {
            break;
        }
        let first_start = p.at;
        let set = match member(p, start)? {
            Member::Set(set) => set,
            Member::Char(first) => match range_hyphen(p).then(|| member(p, start)).transpose()? {
                Some(Member::Set(set)) => {
                    alone.extend([first, '-'.into()]);
                    set
                }
                Some(Member::Char(last)) if first != last => {
                    ranges.extend(p.checked_range(first_start, first, last)?.ranges());
                    continue;
                }
                _ => {
                    alone.push(first);
                    continue;
                }
            },
        };
        // Beside a named set, a hyphen stands for itself.
        named = named.union(&set);
        alone.extend(range_hyphen(p).then_some(u32::from('-')));
    }
    let alone = CharSet::from_iter(alone);
    let written = alone.union(&CharSet::from_ranges(ranges));
    note_folding(p, &written);
    let set = p.folded(written).union(&named);
    Ok(if negated { (set.complement(), CharSet::empty()) } else { (set, alone) })
}

fn skip(p: &mut Parser) {
    if p.flags.has(SPACED_CLASSES) {
        escape::skip_blanks(p);
    }
}

/// Reads a hyphen, unless it is the last member.
pub(super) fn range_hyphen(p: &mut Parser) -> bool {
    skip(p);
    p.attempt(|p| p.eat('-').then(|| skip(p)).filter(|()| !p.sees("]"))).is_some()
}

pub(super) fn member(p: &mut Parser, class_start: usize) -> Parsed<Member> {
    let start = p.at;
    match p.bump().ok_or_else(|| p.unclosed_class(class_start))? {
        '\\' if p.eat('b') => Ok(Member::Char(8)),
        '\\' if p.sees("N{") => {
            let member = escape::member(p, start)?;
            // After this one escape Perl skips what it would outside a class.
            p.grammar().skip_trivia(p)?;
            Ok(member)
        }
        '\\' => escape::member(p, start),
        '[' => Ok(posix_class(p, start)?.map_or(Member::Char('['.into()), Member::Set)),
        c => Ok(Member::Char(c.into())),
    }
}

/// After a `[`, rejects `.name.]` and `=name=]`.
fn reject_reserved(p: &mut Parser, start: usize) -> Parsed<()> {
    let reserved = p.attempt(|p| {
        let mark = p.bump_if(|c| ".=".contains(c)).filter(|_| p.rest().len() > 2)?;
        if p.peek_second() == Some(mark) {
            p.bump();
        } else {
            p.take_while(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        }
        (p.eat(mark) && p.eat(']')).then_some(())
    });
    reserved.map_or(Ok(()), |()| Err(p.invalid(start, "perl has no collating elements")))
}

/// After a `[`, reads `:name:]`. What only resembles that is ordinary members.
pub(super) fn posix_class(p: &mut Parser, start: usize) -> Parsed<Option<CharSet>> {
    reject_reserved(p, start)?;
    let written = p.attempt(|p| {
        let negated = p.eat(':').then(|| p.eat('^'))?;
        let (name, _) = p.rest().split_once(":]")?;
        let resembles = |c: char| c.is_ascii_uppercase() || " \t".contains(c);
        let marks = name.chars().filter(char::is_ascii_punctuation).count();
        let plausible = (3..15).contains(&name.chars().count()) && marks <= 2;
        (plausible && !name.contains(resembles)).then(|| {
            p.at += name.len() + 2;
            (name, negated)
        })
    });
    let Some((name, negated)) = written else { return Ok(None) };
    match sets::posix(p, name) {
        Some(set) => Ok(Some(p.variations().posix_class(name, set).negated_if(negated))),
        None if name.contains(|c: char| c.is_ascii_punctuation()) => {
            Err(p.unsupported(start, "what Perl may or may not take for a misspelt POSIX class"))
        }
        None => Err(p.invalid(start, "no such POSIX class")),
    }
}
