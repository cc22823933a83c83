//! Classes in Ruby, which nest and intersect.

use super::sets::{self, Property};
use super::{escape, literal, long_folds};
use crate::parse::{Parsed, Parser, alternation};
use crate::{CharSet, Expr, Kind, Quirk, named_sets};

/// What a class holds before case is ignored.
#[derive(Clone, Default)]
struct Members {
    all: CharSet,
    /// Those whose other cases count even on the other side of the end of ASCII. Thus `[k]` can
    /// match the Kelvin sign, and `[\w]` cannot.
    crossing: CharSet,
}

impl Members {
    fn written(set: CharSet) -> Members {
        Members { all: set.clone(), crossing: set }
    }

    fn of_property(set: CharSet, negated: bool) -> Members {
        let crosses = set != named_sets::ascii();
        let all = set.negated_if(negated);
        Members { crossing: if crosses { all.clone() } else { CharSet::empty() }, all }
    }

    fn join(&self, other: &Members, how: fn(&CharSet, &CharSet) -> CharSet) -> Members {
        Members { all: how(&self.all, &other.all), crossing: how(&self.crossing, &other.crossing) }
    }

    /// The node for these members, or for all other characters. Case is ignored before negation.
    fn node(&self, p: &Parser, start: usize, negated: bool) -> Kind {
        if !p.flags.has('i') {
            return Kind::Chars(self.all.clone().negated_if(negated));
        }
        let ascii = named_sets::ascii();
        let (inside, outside) = (self.all.intersection(&ascii), self.all.difference(&ascii));
        let crossing = self.crossing.intersection(&self.all);
        let mut added = (p.folded(inside).intersection(&ascii))
            .union(&p.folded(outside.clone()).difference(&ascii))
            .union(&p.folded(crossing.clone()));
        if p.has_quirk(Quirk::RUBY_LATIN1_CLASSES) {
            // `ß` still matches as the `ss` of a class with `ẞ`, where that may have another length.
            let is_behind = p.looks.iter().any(|(look, _)| look.behind);
            let spelled = CharSet::of(if negated || is_behind { "" } else { "ß" });
            added = added.difference(&CharSet::range('\u{80}', '\u{ff}').difference(&spelled));
        }
        let set = self.all.union(&added);
        if negated {
            return Kind::Chars(set.complement());
        }
        let spelled = outside.difference(long_folds::spelled_from_ascii()).union(&crossing);
        let mut branches = vec![Expr::new(Kind::Chars(set), p.span_from(start))];
        branches.extend(long_folds::spellings(p, start, &spelled));
        match alternation(branches) {
            choice @ Expr { kind: Kind::Alt(_), .. } => Kind::NonCapturing(Box::new(choice)),
            only => only.kind,
        }
    }
}

/// The node for a property that stands outside a class.
pub(super) fn property(p: &Parser, start: usize, property: Property) -> Kind {
    Members::of_property(property.set, false).node(p, start, property.negated)
}

/// Reads the class whose `[`, at `start`, has been read.
pub(super) fn class(p: &mut Parser, start: usize) -> Parsed<Kind> {
    let (members, negated) = contents(p, start)?;
    match members.all.only_member() {
        Some(code) if !negated => literal(p, start, code),
        _ => Ok(members.node(p, start, negated)),
    }
}

/// What the last thing read leaves open.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Nothing,
    /// A character, not yet added, that may start a range.
    Char(u32),
    /// A character and a hyphen.
    Range(u32),
    NamedSet,
}

/// The members up to and including the `]`, and whether the class is negated.
fn contents(p: &mut Parser, start: usize) -> Parsed<(Members, bool)> {
    let negated = p.eat('^');
    let first = p.at;
    let (mut operands, mut members, mut open) = (Vec::new(), Members::default(), Open::Nothing);
    let ends_operand = |p: &Parser| p.sees("&&") || (p.sees("]") && p.at > first);
    loop {
        let member_start = p.at;
        let pending = match open {
            Open::Char(code) => CharSet::single(code),
            _ => CharSet::empty(),
        };
        let mut add = |more: Members| members = members.join(&more, CharSet::union);
        if ends_operand(p) {
            add(Members::written(pending));
            operands.push(std::mem::take(&mut members));
            open = Open::Nothing;
            if p.eat(']') {
                let both = |a: Members, b| a.join(&b, CharSet::intersection);
                return Ok((operands.into_iter().reduce(both).unwrap_or_default(), negated));
            }
            p.eat_str("&&");
        } else if let Some(named) = named_set(p)? {
            if let Open::Range(_) = open {
                return Err(p.set_in_range(member_start));
            }
            add(named.join(&Members::written(pending), CharSet::union));
            open = Open::NamedSet;
        } else if !is_plain_bracket(p) && p.eat('[') {
            // An inner class leaves a range open: `[a-[x]c]` holds `a-c`, and `[a-[x]]` only `x`.
            let (inner, negated) = p.nested(|p| contents(p, member_start))?;
            let [all, crossing] = [inner.all, inner.crossing].map(|set| set.negated_if(negated));
            add(Members { all, crossing });
        } else {
            let written = p.bump().ok_or_else(|| p.unclosed_class(start))?;
            let code = match written {
                '\\' if p.eat('b') => 8,
                '\\' => escape::character(p, member_start)?,
                c => c.into(),
            };
            let starts_range = written == '-' && !ends_operand(p);
            open = match open {
                Open::Char(low) if starts_range => Open::Range(low),
                Open::NamedSet if starts_range => return Err(p.set_in_range(member_start)),
                Open::Range(low) => {
                    add(Members::written(p.checked_range(member_start, low, code)?));
                    Open::Nothing
                }
                _ => {
                    add(Members::written(pending));
                    Open::Char(code)
                }
            };
        }
    }
}

/// Whether `[:` comes next, with a `:]` before any other `]`. Unless that is a POSIX class, the
/// bracket stands for itself.
fn is_plain_bracket(p: &Parser) -> bool {
    let Some(rest) = p.rest().strip_prefix("[:") else { return false };
    let mut chars = rest.chars();
    loop {
        match chars.next() {
            None | Some(']') => return false,
            Some(':') if chars.as_str().starts_with(']') => return true,
            Some('\\') => drop(chars.next()),
            Some(_) => {}
        }
    }
}

fn named_set(p: &mut Parser) -> Parsed<Option<Members>> {
    let start = p.at;
    if p.eat('\\') {
        if let Some(Property { set, negated }) = sets::property(p, start)? {
            return Ok(Some(Members::of_property(set, negated)));
        }
        if let Some(all) = p.bump().and_then(|letter| sets::shorthand(p, letter, true)) {
            return Ok(Some(Members { all, crossing: CharSet::empty() }));
        }
    } else if is_plain_bracket(p) && p.eat_str("[:") {
        let negated = p.eat('^');
        let name = p.take_while(|c| c != ':' && c != ']');
        if name.chars().count() <= 20 && p.eat_str(":]") {
            let set = if p.flags.has('a') { named_sets::posix(name) } else { sets::posix(p, name) };
            let set = set.ok_or_else(|| p.invalid(start, "no such POSIX class"))?;
            let all = p.variations().posix_class(name, set).negated_if(negated);
            let crosses = !p.flags.has('a') && !["ascii", "word"].contains(&name);
            let crossing = if crosses { named_sets::ascii() } else { CharSet::empty() };
            return Ok(Some(Members { crossing: crossing.intersection(&all), all }));
        }
        if (4..=6).filter_map(|length| name.get(..length)).any(|it| named_sets::posix(it).is_some())
        {
            return Err(p.invalid(start, "`:]` must follow the name of a POSIX class"));
        }
    }
    p.at = start;
    Ok(None)
}
