//! What follows a backslash in JavaScript.

use icu_properties::props::ChangesWhenNfkcCasefolded;

use super::{name, newline, next_unit};
use crate::parse::{Item, Member, Parsed, Parser};
use crate::unicode::{self, Spelling};
use crate::{CaseFold, CharSet, Expr, Kind, Quirk, named_sets};

/// Reads an escape outside a class. Its backslash, at `start`, has been read.
pub(super) fn escape(p: &mut Parser, start: usize) -> Parsed<Item> {
    if let Some(letter) = p.bump_if(|c| "bB".contains(c)) {
        return Ok(match Item::word_boundary(letter, word(p, p.flags.has('u'))) {
            Item::Anchor(kind) if p.has_quirk(Quirk::JAVASCRIPT_REPEATED_BOUNDARY) => {
                Item::Atom(kind)
            }
            boundary => boundary,
        });
    }
    if let Some(number) = p.attempt(decimal_reference) {
        let group = p.existing_group(start, number)?;
        return Ok(Item::Atom(p.backref(group)));
    }
    if p.sees("k") && has_named_references(p) {
        p.bump();
        p.expect('<', start)?;
        let name = name(p, start)?;
        // At most one group of a name is set, and references to the others match nothing.
        let groups = p.existing_name(start, &name)?;
        let reference = |&group: &usize| Expr::new(p.backref(group), p.span_from(start));
        return Ok(Item::Atom(match groups[..] {
            [group] => p.backref(group),
            _ if p.has_quirk(Quirk::JAVASCRIPT_ANY_NAMESAKE) => {
                Kind::Alt(groups.iter().map(reference).collect())
            }
            _ => Kind::Concat(groups.iter().map(reference).collect()),
        }));
    }
    Ok(Item::chars(shared(p, start)?.into_set(p)))
}

/// Reads an escape inside a class.
pub(super) fn in_class(p: &mut Parser, start: usize) -> Parsed<Member> {
    let legacy_control = |p: &mut Parser| {
        (!p.flags.has('u') && p.eat('c')).then(|| p.bump_if(|c| c.is_ascii_digit() || c == '_'))?
    };
    if p.eat('b') {
        Ok(Member::Char(8))
    } else if p.eat('-') {
        Ok(Member::Char('-'.into()))
    } else if let Some(c) = p.attempt(legacy_control) {
        Ok(Member::Char(u32::from(c) % 32))
    } else if p.sees("k") && !p.has_quirk(Quirk::JAVASCRIPT_K_IN_CLASS) && has_named_references(p) {
        Err(p.bad_escape(start))
    } else {
        shared(p, start)
    }
}

/// Without the flag `u`, a number above the count of groups is an octal or a literal digit.
fn decimal_reference(p: &mut Parser) -> Option<u32> {
    let number = (!p.sees("0")).then(|| p.number(10))??;
    (p.flags.has('u') || p.survey().is_none_or(|all| number as usize <= all.count))
        .then_some(number)
}

fn has_named_references(p: &mut Parser) -> bool {
    p.flags.has('u') || p.survey().is_some_and(|all| !all.names.is_empty())
}

/// Only Unicode's folding takes a word character out of ASCII.
fn word(p: &Parser, unicode_cases: bool) -> CharSet {
    let ascii = named_sets::ascii_word();
    if unicode_cases && p.flags.has('i') { CaseFold::Simple.close(&ascii) } else { ascii }
}

fn shared(p: &mut Parser, start: usize) -> Parsed<Member> {
    let strict = p.flags.has('u');
    if let Some(letter) = p.bump_if(|c| "dDsSwW".contains(c) || (strict && "pP".contains(c))) {
        let set = match letter.to_ascii_lowercase() {
            'd' => named_sets::ascii_digit(),
            's' => unicode::categories("Zs")
                .union(&CharSet::of("\t\x0b\x0c\u{feff}"))
                .union(&newline().terminators),
            'w' => word(p, strict || p.has_quirk(Quirk::JAVASCRIPT_UNICODE_CLASS_CASES)),
            _ => property(p, start)?,
        };
        let set = p.variations().shorthand(letter, set);
        // With `v` a property gains its other cases before it is negated, and with `u` after.
        let set = if p.flags.has('v') { p.folded(set) } else { set };
        let set = set.negated_if(letter.is_ascii_uppercase());
        return Ok(Member::Set(if strict { p.folded(set) } else { set }));
    }
    if let Some(code) = p.attempt(character_code) {
        return Ok(Member::Char(code));
    }
    // Annex B: a `\c` that starts no control escape is a backslash, and then a `c`.
    if !strict && p.sees("c") {
        return Ok(Member::Char('\\'.into()));
    }
    let allowed = !strict || p.sees_one_of(r"^$\.*+?()[]{}|/");
    let unit = next_unit(p, start)?;
    if allowed { Ok(Member::Char(unit)) } else { Err(p.bad_escape(start)) }
}

fn character_code(p: &mut Parser) -> Option<u32> {
    let strict = p.flags.has('u');
    if !strict && let Some(code) = p.digits(8, 1, if p.sees_one_of("0123") { 3 } else { 2 }) {
        return Some(code);
    }
    match p.bump()? {
        '0' => (!p.sees_one_of("0123456789")).then_some(0),
        'c' => p.bump_if(|c| c.is_ascii_alphabetic()).map(|c| u32::from(c) % 32),
        'x' => p.digits(16, 2, 2),
        'u' if strict || p.has_quirk(Quirk::JAVASCRIPT_UNICODE_ESCAPES) => {
            p.braced_code_point(16).or_else(|| p.utf16_escapes())
        }
        'u' => p.digits(16, 4, 4),
        letter => named_sets::control_escape(letter, "fnrtv"),
    }
}

fn property(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    p.expect('{', start)?;
    let name = p.take_until('}', start)?;
    if ["Changes_When_NFKC_Casefolded", "CWKCF"].contains(&name) {
        return Ok(unicode::property::<ChangesWhenNfkcCasefolded>());
    }
    let is_of_strings =
        name.starts_with("RGI_") || ["Basic_Emoji", "Emoji_Keycap_Sequence"].contains(&name);
    if is_of_strings && p.flags.has('v') {
        return Err(p.unsupported(start, "properties of strings"));
    }
    match name.split_once('=') {
        Some(("General_Category" | "gc", value)) => unicode::category(value, Spelling::Exact),
        Some(("Script" | "sc", value)) => unicode::script(value, Spelling::Exact),
        Some(("Script_Extensions" | "scx", value)) => {
            unicode::script_extensions(value, Spelling::Exact)
        }
        Some(_) => None,
        None => unicode::category(name, Spelling::Exact)
            .or_else(|| unicode::binary(name, Spelling::Exact)),
    }
    .ok_or_else(|| p.invalid(start, "no such property"))
}
