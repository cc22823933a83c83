//! PCRE2's named sets of characters.

use super::flags::is_unicode;
use crate::parse::{Parsed, Parser};
use crate::unicode::{self, Spelling};
use crate::{CharSet, Quirk, named_sets};

pub(super) fn digit(p: &Parser) -> CharSet {
    if is_unicode(p, 'D') { unicode::categories("Nd") } else { named_sets::ascii_digit() }
}

pub(super) fn space(p: &Parser) -> CharSet {
    if is_unicode(p, 'S') { unicode_space() } else { named_sets::ascii_space() }
}

pub(super) fn word(p: &Parser) -> CharSet {
    if is_unicode(p, 'W') { unicode_word(p) } else { named_sets::ascii_word() }
}

fn unicode_space() -> CharSet {
    named_sets::horizontal_space().union(&named_sets::vertical_space())
}

fn unicode_word(p: &Parser) -> CharSet {
    match p.has_quirk(Quirk::PCRE2_NARROW_UCP) {
        true => unicode::alphanumeric_word(),
        false => unicode::categories("L N Mn Pc"),
    }
}

/// The class `[:name:]` under the flags in force.
pub(super) fn posix(p: &Parser, name: &str) -> Option<CharSet> {
    if !is_unicode(p, 'P') || (name.ends_with("digit") && !is_unicode(p, 'T')) {
        let cased = p.flags.has('i') && ["upper", "lower"].contains(&name);
        return named_sets::posix(if cased { "alpha" } else { name });
    }
    let marking = |categories| {
        let invisible = CharSet::of("\u{61c}\u{2066}\u{2067}\u{2068}\u{2069}");
        unicode::categories(categories).difference(&invisible)
    };
    Some(match name {
        "alnum" => unicode::categories("L N"),
        "alpha" => unicode::categories("L"),
        "blank" => named_sets::horizontal_space(),
        "cntrl" => unicode::categories("Cc"),
        "digit" => unicode::categories("Nd"),
        "graph" => marking("L M N P S Cf").difference(&CharSet::single('\u{180e}')),
        "lower" => unicode::categories("Ll"),
        "print" => marking("L M N P S Cf Zs"),
        "punct" => unicode::categories("P").union(&named_sets::posix(name)?),
        "space" => unicode_space(),
        "upper" => unicode::categories("Lu"),
        "word" => unicode_word(p),
        "xdigit" if !p.has_quirk(Quirk::PCRE2_NARROW_UCP) => {
            unicode::binary("Hex", Spelling::Exact)?
        }
        _ => named_sets::posix(name)?,
    })
}

/// Reads what follows `\p` or `\P`.
pub(super) fn property(p: &mut Parser, start: usize) -> Parsed<CharSet> {
    let braced = p.sees("{");
    let written = p.property_name(start)?;
    let loose = unicode::loosen(&written);
    let negated =
        if p.has_quirk(Quirk::PCRE2_CARET_FIRST) { &written } else { &loose }.starts_with('^');
    let name = &loose[usize::from(negated)..];
    if name.starts_with('^') {
        return Err(p.bad_escape(start));
    }
    let any_case = p.flags.has('i') && !p.has_quirk(Quirk::PCRE2_CASED_PROPERTIES);
    let set = match name.split_once([':', '=']) {
        Some(("sc" | "script", script)) => unicode::script(script, Spelling::Loose),
        Some(("scx" | "scriptextensions", script)) => script_or_extensions(p, script),
        Some(("bc" | "bidiclass", class)) => unicode::bidi_class(class),
        Some(_) => None,
        None => match name {
            "l&" => Some(unicode::categories("LC")),
            "lu" | "ll" | "lt" if any_case => Some(unicode::categories("LC")),
            "xan" => Some(unicode::categories("L N")),
            "xsp" | "xps" => Some(unicode_space()),
            "xwd" => Some(unicode_word(p)),
            "xuc" => Some(CharSet::range(0xa0u32, CharSet::MAX).union(&CharSet::of("$@`"))),
            "bidim" | "bidimirrored" => Some(unicode::with_mirror_image()),
            "assigned" => None,
            _ => unicode::category(name, Spelling::Loose)
                .filter(|_| name.len() <= 2)
                .or_else(|| script_or_extensions(p, name))
                .or_else(|| unicode::binary(name, Spelling::Loose)),
        },
    };
    match set {
        Some(set) => Ok(set.negated_if(negated)),
        None if braced => Err(p.unknown_property(start, &written)),
        None => Err(p.bad_escape(start)),
    }
}

fn script_or_extensions(p: &Parser, name: &str) -> Option<CharSet> {
    let first_shared = if p.has_quirk(Quirk::PCRE2_OLDER_SCRIPTS) { 0x342u32 } else { 0 };
    let shared = unicode::script_extensions(name, Spelling::Loose)?;
    let shared = shared.intersection(&CharSet::range(first_shared, CharSet::MAX));
    Some(unicode::script(name, Spelling::Loose)?.union(&shared))
}
