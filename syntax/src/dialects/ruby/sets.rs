//! Ruby's named sets of characters.

use crate::dialects::perl::sets::unicode_posix;
use crate::parse::{Parsed, Parser};
use crate::unicode::{self, Spelling};
use crate::{CharSet, Quirk, named_sets};

/// The class `[:name:]` over all of Unicode.
pub(super) fn posix(p: &Parser, name: &str) -> Option<CharSet> {
    Some(match name {
        "punct" => unicode_posix(name)?.union(&named_sets::posix(name)?),
        "word" if p.has_quirk(Quirk::RUBY_WORDS_WITHOUT_JOINERS) => {
            unicode::word().difference(&CharSet::of("\u{200c}\u{200d}"))
        }
        _ => unicode_posix(name)?,
    })
}

/// The word characters over all of Unicode, outside a class.
pub(super) fn word(p: &Parser) -> CharSet {
    let more = if p.has_quirk(Quirk::RUBY_LATIN1_WORDS) { "²³¹¼½¾" } else { "" };
    posix(p, "word").unwrap_or_default().union(&CharSet::of(more))
}

/// `\d`, `\h`, `\s`, `\w` or a negation of one, by its letter.
pub(super) fn shorthand(p: &Parser, letter: char, in_class: bool) -> Option<CharSet> {
    let name = match letter.to_ascii_lowercase() {
        'd' => "digit",
        'h' => "xdigit",
        's' => "space",
        'w' => "word",
        _ => return None,
    };
    let set = match name {
        _ if !p.flags.has('u') => named_sets::posix(name)?,
        "word" if !in_class => word(p),
        _ => posix(p, name)?,
    };
    Some(p.variations().shorthand(letter, set).negated_if(letter.is_ascii_uppercase()))
}

/// A property, as `\p{..}` or `\P{..}` names it.
pub(super) struct Property {
    pub set: CharSet,
    pub negated: bool,
}

/// Reads what follows a backslash, if it is a property.
pub(super) fn property(p: &mut Parser, start: usize) -> Parsed<Option<Property>> {
    let capital = p.eat_str("P{");
    if !capital && !p.eat_str("p{") {
        return Ok(None);
    }
    let negated = capital != p.eat('^');
    let written = p.take_until('}', start)?;
    let name = unicode::loosen(written);
    let set = match name.as_str() {
        "punct" => unicode_posix("punct"),
        "xposixpunct" => posix(p, "punct"),
        "bidim" | "bidimirrored" => return Err(p.invalid(start, "ruby has no such property")),
        name if name.starts_with("is") => None,
        name => posix(p, name)
            .or_else(|| unicode::category(name, Spelling::Loose))
            .or_else(|| unicode::binary(name, Spelling::Loose))
            .or_else(|| unicode::script(name, Spelling::Loose))
            .or_else(|| {
                unicode::block(|block| name.strip_prefix("in") == Some(&unicode::loosen(block)))
            }),
    };
    let may_exist = match name.split_once('=') {
        Some((key, _)) => ["age", "graphemeclusterbreak"].contains(&key),
        None => name.len() > 1 && name.chars().all(|c| c.is_ascii_alphanumeric()),
    };
    match set {
        Some(set) => Ok(Some(Property { set, negated })),
        None if may_exist => Err(p.unknown_property(start, written)),
        None => Err(p.invalid(start, "ruby has no such property")),
    }
}
