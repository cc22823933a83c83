//! Classes in PCRE2.

use super::{SPACED_CLASSES, UNICODE_SETS, escape};
use crate::parse::{ClassRules, Item, Member, Parsed, Parser, SetInRange};
use crate::{Assertion, CharSet, Kind, WordEdge, named_sets, unicode};

/// Reads the class whose `[`, at `start`, has been read.
pub(super) fn class(p: &mut Parser, start: usize) -> Parsed<Item> {
    for (spelling, edge) in [("[:<:]]", WordEdge::Start), ("[:>:]]", WordEdge::End)] {
        if p.eat_str(spelling) {
            // It stands for `\b` and a lookaround, and a quantifier would take only the latter.
            if p.sees_one_of("*+?{") || p.flags.has('x') {
                return Err(p.unsupported(start, "a quantifier or free spacing after this"));
            }
            return Ok(Item::Atom(Kind::Assert(Assertion::Word(edge, escape::word(p)))));
        }
    }
    if posix_bracket(p).is_some() {
        return Err(p.invalid(start, "a POSIX class may only stand inside a class"));
    }
    let rules = ClassRules {
        may_be_empty: false,
        set_in_range: SetInRange::Invalid,
        skip: &skip,
        member: &member,
    };
    Ok(Item::chars(p.flat_class(start, &rules)?))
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
    let name = match written.strip_prefix('^').unwrap_or(written) {
        "upper" | "lower" if p.flags.has('i') => "alpha",
        name => name,
    };
    let ascii = named_sets::posix(name).ok_or_else(|| p.invalid(start, "no such POSIX class"))?;
    let set = match name {
        _ if !p.flags.has(UNICODE_SETS) => ascii,
        "alnum" => unicode::categories("L N"),
        "cntrl" => unicode::categories("Cc"),
        "digit" => unicode::categories("Nd"),
        "blank" => named_sets::horizontal_space(),
        "space" => escape::unicode_space(),
        "word" => escape::word(p),
        "alpha" if written.ends_with("alpha") => unicode::categories("L"),
        _ => return Err(p.unsupported(start, "this POSIX class under (*UCP)")),
    };
    Ok(set.negated_if(written.starts_with('^')))
}
