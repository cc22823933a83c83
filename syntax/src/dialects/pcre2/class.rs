//! Classes in PCRE2.

use super::flags::SPACED_CLASSES;
use super::{escape, sets};
use crate::parse::{ClassRules, Item, Member, Parsed, Parser, SetInRange, SetSyntax};
use crate::{Assertion, CharSet, Kind, Quirk, WordEdge};

/// How many parentheses and brackets may enclose one another inside `(?[...])`.
const DEEPEST_CLASS: usize = 14;

/// Reads the class whose `[`, at `start`, has been read.
pub(super) fn class(p: &mut Parser, start: usize) -> Parsed<Item> {
    for (spelling, edge) in [("[:<:]]", WordEdge::Start), ("[:>:]]", WordEdge::End)] {
        if p.eat_str(spelling) {
            // It stands for `\b` and a lookaround, and a quantifier would take only the latter.
            if p.sees_one_of("*+?{") || p.flags.has('x') {
                return Err(p.unsupported(start, "a quantifier or free spacing after this"));
            }
            return Ok(Item::Atom(Kind::Assert(Assertion::Word(edge, sets::word(p)))));
        }
    }
    if posix_bracket(p).is_some() {
        return Err(p.invalid(start, "a POSIX class may only stand inside a class"));
    }
    members(p, start).map(Item::chars)
}

fn members(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    let is_older = p.has_quirk(Quirk::PCRE2_OLDER_CLASSES);
    let rules = ClassRules {
        may_be_empty: false,
        set_in_range: if is_older { SetInRange::InvalidIfAdjacent } else { SetInRange::Invalid },
        skip: &skip,
        member: &|p, _| member(p),
    };
    p.flat_class(start, &rules)
}

/// Reads the class whose `(?[`, at `start`, has been read.
pub(super) fn extended(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    let syntax = SetSyntax {
        skip: |p| {
            skip(p);
            if p.quoting { Err(p.invalid(p.at, "no quoted text may stand here")) } else { Ok(()) }
        },
        operand: |p| {
            let start = p.at;
            if opens_class(p) { members(p, start) } else { Ok(member(p)?.into_set(p)) }
        },
        is_too_deep: |p, depth| depth >= DEEPEST_CLASS && (p.eat('(') || opens_class(p)),
    };
    p.flags = p.flags.with(SPACED_CLASSES, true);
    p.extended_class(start, &syntax)
}

/// Reads a `[` that opens no POSIX class.
fn opens_class(p: &mut Parser) -> bool {
    p.attempt(|p| (p.eat('[') && posix_bracket(p).is_none()).then_some(())).is_some()
}

fn skip(p: &mut Parser) {
    let spaced = p.flags.has(SPACED_CLASSES);
    while p.skip_quote_mark()
        || (!p.quoting && (p.eat_str(r"\E") || (spaced && (p.eat(' ') || p.eat('\t')))))
    {}
}

fn member(p: &mut Parser) -> Parsed<Member> {
    let start = p.at;
    match p.next_char(start)? {
        '\\' if p.eat('b') => Ok(Member::Char(8)),
        '\\' if p.eat('g') => Ok(Member::Char('g'.into())),
        '\\' if !p.has_quirk(Quirk::PCRE2_OLDER_CLASSES) && p.eat('k') => {
            Ok(Member::Char('k'.into()))
        }
        '\\' => escape::member(p, start),
        '[' => match posix_bracket(p) {
            Some((':', name)) => posix_class(p, start, name).map(Member::Set),
            Some(_) => Err(p.invalid(start, "pcre2 has no collating elements")),
            None => Ok(Member::Char('['.into())),
        },
        c => Ok(Member::Char(c.into())),
    }
}

/// After a `[`, reads `:name:]`, `.name.]` or `=name=]`, and gives its mark and its name.
fn posix_bracket<'s>(p: &mut Parser<'s>) -> Option<(char, &'s str)> {
    p.attempt(|p| {
        let mark = p.bump_if(|c| ":.=".contains(c))?;
        let first = p.at;
        loop {
            let name = &p.source[first..p.at];
            match (p.bump()?, p.peek()?) {
                ('\\', ']' | '\\') => p.at += 1,
                (']', _) => return None,
                ('[', next) if next == mark => return None,
                (c, ']') if c == mark => return p.bump().map(|_| (mark, name)),
                _ => {}
            }
        }
    })
}

fn posix_class(p: &Parser, start: usize, written: &str) -> Parsed<CharSet> {
    let name = written.strip_prefix('^').unwrap_or(written);
    let set = sets::posix(p, name).ok_or_else(|| p.invalid(start, "no such POSIX class"))?;
    Ok(p.variations().posix_class(name, set).negated_if(written.starts_with('^')))
}
