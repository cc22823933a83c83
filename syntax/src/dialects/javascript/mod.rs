//! JavaScript: ECMAScript 2025, with the legacy forms of its Annex B unless the flag `u` is set.

mod escape;

use crate::parse::{ClassRules, Grammar, Item, Member, Operand, Parsed, Parser, SetInRange};
use crate::{
    AfterEmptyMatch, AtTextEnd, CaseFold, CharSet, Dialect, EmptyIteration, Expr, Flags,
    GroupsInLoop, Kind, Lookbehind, Newline, Quantifier, Quirk, Refusal, Rules, Units,
    UnsetReference, unicode,
};

impl Dialect {
    /// JavaScript's `RegExp`. Without the flag `u` it matches UTF-16 code units.
    pub const JAVASCRIPT: Dialect = Dialect::new(
        "javascript",
        &JavaScript,
        Rules {
            empty_iteration: EmptyIteration::FailsIfOptional,
            groups_in_loop: GroupsInLoop::Cleared,
            unset_reference: UnsetReference::MatchesEmpty,
            lookbehind: Lookbehind::Backward,
            after_empty_match: AfterEmptyMatch::Step,
            units: Units::Utf16,
            ..Rules::PERL
        },
    );
}

impl Quirk {
    /// JavaScript before ECMAScript 2025: there is no `(?i:...)`.
    pub const JAVASCRIPT_NO_MODIFIERS: Quirk = Quirk("javascript-no-modifiers");
    /// JavaScript before ECMAScript 2025: groups may not share a name, even in different branches.
    pub const JAVASCRIPT_UNIQUE_NAMES: Quirk = Quirk("javascript-unique-names");
}

struct JavaScript;

fn newline() -> Newline {
    Newline { terminators: CharSet::of("\n\r\u{2028}\u{2029}"), crlf: false }
}

impl Grammar for JavaScript {
    fn flag_letters(&self) -> &'static str {
        "imsuv"
    }

    fn fold(&self, p: &Parser) -> Option<CaseFold> {
        let fold = if p.flags.has('u') { CaseFold::Simple } else { CaseFold::UpperOutsideAscii };
        p.flags.has('i').then_some(fold)
    }

    fn rules(&self, rules: Rules, flags: Flags) -> Rules {
        if flags.has('u') { Rules { units: Units::CodePoints, ..rules } } else { rules }
    }

    fn begin(&self, p: &mut Parser) -> Parsed<()> {
        if p.flags.has('v') { Err(Refusal::unsupported("the flag `v`")) } else { Ok(()) }
    }

    fn quantifier(&self, p: &mut Parser, operand: Operand) -> Parsed<Option<Quantifier>> {
        let start = p.at;
        let Some(counts) = p.operator_counts().or_else(|| p.braced_counts(false, "")) else {
            return Ok(None);
        };
        if operand != Operand::Atom {
            return Err(p.nothing_to_repeat(start));
        }
        let greed = p.greed("?");
        p.checked_quantifier(start, counts, greed, u32::MAX)
    }

    fn item(&self, p: &mut Parser, _: Operand) -> Parsed<Item> {
        let start = p.at;
        let strict = p.flags.has('u');
        let Some(special) = p.bump_if(|c| ".^$[(\\".contains(c) || (strict && "]{}".contains(c)))
        else {
            let unit = next_unit(p, start)?;
            return Ok(Item::Atom(p.literal(unit)));
        };
        Ok(match special {
            '.' => p.dot(&newline()),
            '^' => p.caret(newline(), AtTextEnd::Allowed),
            '$' => p.strict_dollar(newline()),
            '[' => {
                let rules = ClassRules {
                    may_be_empty: true,
                    set_in_range: if strict { SetInRange::Invalid } else { SetInRange::Literal },
                    skip: &|_| {},
                    member: &class_member,
                };
                Item::chars(p.flat_class(start, &rules)?)
            }
            '(' => group(p, start)?,
            '\\' => escape::escape(p, start)?,
            _ => return Err(p.invalid(start, "with the flag `u` this must be escaped")),
        })
    }

    fn finish(&self, p: &mut Parser, root: Expr) -> Parsed<Expr> {
        if !p.groups.names.is_empty() {
            names_that_can_match(p, &root)?;
        }
        Ok(root)
    }
}

/// The next character, or without the flag `u` its next UTF-16 unit.
fn next_unit(p: &mut Parser, start: usize) -> Parsed<u32> {
    let c = p.next_char(start)?;
    if p.flags.has('u') || c.len_utf16() == 1 {
        return Ok(c.into());
    }
    let unit = c.encode_utf16(&mut [0; 2])[usize::from(p.inside_pair)];
    p.inside_pair = !p.inside_pair;
    if p.inside_pair {
        p.at -= c.len_utf8();
    }
    Ok(unit.into())
}

fn class_member(p: &mut Parser) -> Parsed<Member> {
    let start = p.at;
    if p.eat('\\') { escape::in_class(p, start) } else { next_unit(p, start).map(Member::Char) }
}

fn group(p: &mut Parser, start: usize) -> Parsed<Item> {
    if !p.eat('?') {
        return Ok(Item::Atom(p.capture(start, None)?));
    }
    if let Some(look) = p.look_opener() {
        let repeatable = !look.behind && !p.flags.has('u');
        let item = if repeatable { Item::Atom } else { Item::Anchor };
        return Ok(item(p.look(start, look)?));
    }
    if p.eat('<') {
        let name = name(p, start)?;
        return Ok(Item::Atom(if p.has_quirk(Quirk::JAVASCRIPT_UNIQUE_NAMES) {
            p.capture_uniquely_named(start, name)?
        } else {
            p.capture(start, Some(name))?
        }));
    }
    if !p.has_quirk(Quirk::JAVASCRIPT_NO_MODIFIERS) {
        p.switch_flags("ims", true);
        if p.eat('-') {
            p.switch_flags("ims", false);
        }
    }
    let modifiers = &p.source[start + 2..p.at];
    let repeated = modifiers.chars().any(|c| modifiers.matches(c).count() > 1);
    if repeated || modifiers == "-" || !p.eat(':') {
        return Err(p.bad_group(start));
    }
    Ok(Item::Atom(Kind::NonCapturing(p.enclosed(start)?)))
}

/// Reads a name and its closing `>`.
fn name<'s>(p: &mut Parser<'s>, start: usize) -> Parsed<&'s str> {
    let name = p.take_until('>', start)?;
    if name.contains(r"\u") {
        return Err(p.unsupported(start, "escapes in a group's name"));
    }
    if !unicode::is_identifier(name, "_$") {
        return Err(p.invalid(start, "a name must be a JavaScript identifier"));
    }
    Ok(name)
}

/// The names in `expr`. Two groups may share one only if they stand in different branches.
fn names_that_can_match<'p>(p: &'p Parser, expr: &Expr) -> Parsed<Vec<&'p str>> {
    let own =
        |&&(_, number): &&(String, usize)| matches!(expr.kind, Kind::Group(n, _) if n == number);
    let mut names: Vec<&str> = p.groups.names.iter().filter(own).map(|(n, _)| n.as_str()).collect();
    for child in expr.children() {
        let below = names_that_can_match(p, child)?;
        if !matches!(expr.kind, Kind::Alt(_))
            && let Some(name) = below.iter().find(|name| names.contains(name))
        {
            let message = format!("another group in this branch is named `{name}`");
            return Err(Refusal::invalid(message).at(child.span));
        }
        names.extend(below);
    }
    Ok(names)
}
