//! The names that `\p` takes in Java.

use icu_properties::props;

use crate::parse::Parser;
use crate::unicode::{self, Spelling, categories, property};
use crate::{CharSet, named_sets};

pub(super) fn look_up(p: &Parser, name: &str) -> Option<CharSet> {
    let any_case = p.flags.has('i');
    if let Some((key, value)) = name.split_once('=') {
        return match key.to_ascii_lowercase().as_str() {
            "sc" | "script" => script(value),
            "gc" | "general_category" => basic(value, any_case),
            "blk" | "block" => block(value),
            _ => None,
        };
    }
    if let Some(name) = name.strip_prefix("In") {
        return block(name);
    }
    if let Some(name) = name.strip_prefix("Is") {
        return binary(name, any_case)
            .or_else(|| emoji(name))
            .or_else(|| unicode_posix(name, any_case))
            .or_else(|| basic(name, any_case))
            .or_else(|| script(name));
    }
    unicode_posix(name, any_case).filter(|_| p.flags.has('U')).or_else(|| basic(name, any_case))
}

/// Case does not count in a script's name, but underscores do.
fn script(name: &str) -> Option<CharSet> {
    let words = name.split('_').map(|word| {
        let (first, rest) = word.split_at_checked(1).unwrap_or_default();
        first.to_uppercase() + &rest.to_lowercase()
    });
    match words.collect::<Vec<_>>().join("_").as_str() {
        "Qaac" | "Qaai" => None,
        "Signwriting" => unicode::script("SignWriting", Spelling::Exact),
        name => unicode::script(name, Spelling::Exact),
    }
}

/// A block's name is Unicode's, with or without its blanks, or that of Java's constant. Three
/// constants keep a former name.
fn block(name: &str) -> Option<CharSet> {
    let name = name.to_ascii_uppercase();
    unicode::block(|known| {
        let former = match known {
            "Greek and Coptic" => "Greek",
            "Cyrillic Supplement" => "Cyrillic Supplementary",
            "Combining Diacritical Marks for Symbols" => "Combining Marks for Symbols",
            _ => known,
        };
        let is_written = |spelling: &str| {
            spelling.eq_ignore_ascii_case(&name)
                || spelling.replace(' ', "").eq_ignore_ascii_case(&name)
        };
        is_written(known) || is_written(former) || is_written(&former.replace([' ', '-'], "_"))
    })
}

pub(super) fn emoji(name: &str) -> Option<CharSet> {
    Some(match name.to_ascii_uppercase().as_str() {
        "EMOJI" => property::<props::Emoji>(),
        "EMOJI_COMPONENT" => property::<props::EmojiComponent>(),
        "EMOJI_MODIFIER" => property::<props::EmojiModifier>(),
        "EMOJI_MODIFIER_BASE" => property::<props::EmojiModifierBase>(),
        "EMOJI_PRESENTATION" => property::<props::EmojiPresentation>(),
        "EXTENDED_PICTOGRAPHIC" => property::<props::ExtendedPictographic>(),
        _ => return None,
    })
}

fn ignorable_in_identifiers() -> CharSet {
    categories("Cf").union(&CharSet::from_ranges([(0, 8), (0x0e, 0x1b), (0x7f, 0x9f)]))
}

/// `set`, or where case is ignored every letter that has a case.
fn cased(set: CharSet, any_case: bool) -> CharSet {
    if any_case { property::<props::Cased>() } else { set }
}

/// The categories, the ASCII POSIX classes, and the tests of `java.lang.Character`.
fn basic(name: &str, any_case: bool) -> Option<CharSet> {
    Some(match name {
        "Lu" | "Ll" | "Lt" if any_case => categories("LC"),
        "Lower" | "Upper" if any_case => named_sets::posix("alpha")?,
        "ASCII" | "Alnum" | "Alpha" | "Blank" | "Cntrl" | "Digit" | "Graph" | "Lower" | "Print"
        | "Punct" | "Space" | "Upper" | "XDigit" => named_sets::posix(&name.to_lowercase())?,
        "LD" | "javaLetterOrDigit" => categories("L Nd"),
        "L1" => CharSet::range('\0', 'ÿ'),
        "all" => CharSet::all(),
        "javaLowerCase" => binary("Lowercase", any_case)?,
        "javaUpperCase" => binary("Uppercase", any_case)?,
        "javaTitleCase" => binary("Titlecase", any_case)?,
        "javaAlphabetic" => binary("Alphabetic", any_case)?,
        "javaIdeographic" => property::<props::Ideographic>(),
        "javaDefined" => categories("Cn").complement(),
        "javaMirrored" => property::<props::BidiMirrored>(),
        "javaIdentifierIgnorable" => ignorable_in_identifiers(),
        "javaJavaIdentifierStart" => categories("L Nl Sc Pc"),
        "javaJavaIdentifierPart" => {
            categories("L Nl Sc Pc Nd Mc Mn").union(&ignorable_in_identifiers())
        }
        "javaUnicodeIdentifierStart" => property::<props::IdStart>().union(&categories("L")),
        "javaUnicodeIdentifierPart" => property::<props::IdContinue>()
            .union(&categories("L"))
            .union(&ignorable_in_identifiers()),
        "javaLetter" => categories("L"),
        "javaDigit" => categories("Nd"),
        "javaSpaceChar" => categories("Z"),
        "javaISOControl" => categories("Cc"),
        "javaWhitespace" => categories("Z")
            .difference(&CharSet::of("\u{a0}\u{2007}\u{202f}"))
            .union(&CharSet::of("\t\n\x0b\x0c\r\x1c\x1d\x1e\x1f")),
        _ if name.len() <= 2 => unicode::category(name, Spelling::Exact)?,
        _ => return None,
    })
}

fn binary(name: &str, any_case: bool) -> Option<CharSet> {
    Some(match name.to_ascii_uppercase().as_str() {
        "ALPHABETIC" => property::<props::Alphabetic>(),
        "ASSIGNED" => categories("Cn").complement(),
        "CONTROL" => categories("Cc"),
        "HEXDIGIT" | "HEX_DIGIT" => categories("Nd").union(&property::<props::HexDigit>()),
        "IDEOGRAPHIC" => property::<props::Ideographic>(),
        "JOINCONTROL" | "JOIN_CONTROL" => property::<props::JoinControl>(),
        "LETTER" => categories("L"),
        "NONCHARACTERCODEPOINT" | "NONCHARACTER_CODE_POINT" => {
            property::<props::NoncharacterCodePoint>()
        }
        "LOWERCASE" => cased(property::<props::Lowercase>(), any_case),
        "UPPERCASE" => cased(property::<props::Uppercase>(), any_case),
        "TITLECASE" => cased(categories("Lt"), any_case),
        "PUNCTUATION" => categories("P"),
        "WHITESPACE" | "WHITE_SPACE" => unicode::white_space(),
        "WORD" => unicode::word(),
        _ => return None,
    })
}

/// The POSIX classes under UNICODE_CHARACTER_CLASS.
fn unicode_posix(name: &str, any_case: bool) -> Option<CharSet> {
    let graph = || categories("Z Cc Cs Cn").complement();
    match name.to_ascii_uppercase().as_str() {
        "ALPHA" => binary("Alphabetic", any_case),
        "LOWER" => binary("Lowercase", any_case),
        "UPPER" => binary("Uppercase", any_case),
        "SPACE" => binary("White_Space", any_case),
        "PUNCT" => binary("Punctuation", any_case),
        "XDIGIT" => binary("Hex_Digit", any_case),
        "CNTRL" => binary("Control", any_case),
        "ALNUM" => Some(property::<props::Alphabetic>().union(&categories("Nd"))),
        "DIGIT" => Some(categories("Nd")),
        "BLANK" => Some(categories("Zs").union(&CharSet::single('\t'))),
        "GRAPH" => Some(graph()),
        "PRINT" => Some(graph().union(&categories("Zs"))),
        _ => None,
    }
}
