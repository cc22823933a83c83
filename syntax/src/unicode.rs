//! Unicode properties by name, from the tables of ICU4X.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{LazyLock, Mutex, PoisonError};

use icu_properties::props::{
    self, BinaryProperty, EnumeratedProperty, GeneralCategory, GeneralCategoryGroup, Script,
};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesLong, PropertyParser};
use unicode_blocks::UnicodeBlock;

use crate::CharSet;

/// How closely a name must follow Unicode's spelling.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    Exact,
    /// Case, spaces, hyphens and underscores do not count.
    Loose,
}

/// A name in the form under which loose spellings are equal.
pub(crate) fn loosen(name: &str) -> String {
    loose_letters(name).collect()
}

fn loose_letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, ' ' | '\t' | '-' | '_')).map(|c| c.to_ascii_lowercase())
}

/// A general category or a group of them, by short or long name.
pub(crate) fn category(name: &str, spelling: Spelling) -> Option<CharSet> {
    let names = PropertyParser::<GeneralCategoryGroup>::new();
    let group = match spelling {
        Spelling::Exact => names.get_strict(name),
        Spelling::Loose => names.get_loose(name),
    };
    group.map(of_categories)
}

/// The union of the general categories with these short names, separated by spaces.
pub(crate) fn categories(short_names: &str) -> CharSet {
    let names = PropertyParser::<GeneralCategoryGroup>::new();
    let groups = short_names.split(' ').filter_map(|name| names.get_strict(name));
    groups.reduce(GeneralCategoryGroup::union).map_or_else(CharSet::empty, of_categories)
}

fn of_categories(group: GeneralCategoryGroup) -> CharSet {
    let map = CodePointMapData::<GeneralCategory>::new();
    cached(b"categories", group.into(), || set_of(map.iter_ranges_for_group(group)))
}

fn script_named(name: &str, spelling: Spelling) -> Option<Script> {
    let names = PropertyParser::<Script>::new();
    match spelling {
        Spelling::Exact => names.get_strict(name),
        Spelling::Loose => names.get_loose(name),
    }
}

/// The characters of a script, by short or long name. Scripts without characters do not count.
pub(crate) fn script(name: &str, spelling: Spelling) -> Option<CharSet> {
    script_named(name, spelling).map(with_value).filter(|set| !set.is_empty())
}

/// As [`script`], but by long name only.
pub(crate) fn script_by_long_name(name: &str, spelling: Spelling) -> Option<CharSet> {
    let long = PropertyNamesLong::<Script>::new().get(script_named(name, spelling)?)?;
    script(name, spelling).filter(|_| loosen(long) == loosen(name))
}

/// The characters that are used with a script.
pub(crate) fn script_extensions(name: &str, spelling: Spelling) -> Option<CharSet> {
    let script = script_named(name, spelling)?;
    let data = ScriptWithExtensions::new();
    let build = || set_of(data.get_script_extensions_ranges(script));
    Some(cached(b"scx", number(script), build)).filter(|set| !set.is_empty())
}

/// The characters with one value of a property that text segmentation uses, by loose names.
pub(crate) fn break_class(property: &str, value: &str) -> Option<CharSet> {
    macro_rules! look_in {
        ($property:ident) => {{
            let value = PropertyParser::<props::$property>::new().get_loose(value)?;
            with_value(value)
        }};
    }
    Some(match loosen(property).as_str() {
        "gcb" | "graphemeclusterbreak" => look_in!(GraphemeClusterBreak),
        "wb" | "wordbreak" => look_in!(WordBreak),
        "sb" | "sentencebreak" => look_in!(SentenceBreak),
        _ => return None,
    })
}

/// The characters with one value of an enumerated property.
pub(crate) fn with_value<P: EnumeratedProperty + PartialEq>(value: P) -> CharSet {
    let map = CodePointMapData::<P>::new();
    cached(P::NAME, number(value), || set_of(map.iter_ranges_for_value(value)))
}

/// The characters with any of these values of `Grapheme_Cluster_Break`.
pub(crate) fn cluster_classes(values: &[props::GraphemeClusterBreak]) -> CharSet {
    let bits = values.iter().fold(0, |bits, &value| bits | 1 << number(value));
    let union = || values.iter().fold(CharSet::empty(), |all, &it| all.union(&with_value(it)));
    cached(b"cluster classes", bits, union)
}

fn number(value: impl EnumeratedProperty) -> u32 {
    value.to_u32()
}

/// The characters of a bidirectional class, by its short name.
pub(crate) fn bidi_class(name: &str) -> Option<CharSet> {
    let class = PropertyParser::<props::BidiClass>::new().get_loose(name);
    class.filter(|_| name.len() <= 3).map(with_value)
}

/// The mirrored characters whose image is another character.
pub(crate) fn with_mirror_image() -> CharSet {
    let images = CodePointMapData::<props::BidiMirroringGlyph>::new();
    let mirrored = property::<props::BidiMirrored>();
    mirrored.chars().filter(|&c| images.get(c).mirroring_glyph.is_some()).map(u32::from).collect()
}

/// The first block for whose name, as Unicode spells it, `is_wanted` holds.
pub(crate) fn block(is_wanted: impl Fn(&str) -> bool) -> Option<CharSet> {
    static BLOCKS: LazyLock<Vec<UnicodeBlock>> = LazyLock::new(|| {
        // A block starts at a multiple of 16.
        let starts = (0..=CharSet::MAX).step_by(16).filter_map(char::from_u32);
        let mut blocks: Vec<_> = starts.filter_map(unicode_blocks::find_unicode_block).collect();
        blocks.dedup();
        blocks
    });
    let block = BLOCKS.iter().find(|block| is_wanted(block.name()))?;
    Some(CharSet::range(block.start(), block.end()))
}

/// A binary property.
pub(crate) struct Binary {
    /// The long name and the short one.
    names: [&'static [u8]; 2],
    set: fn() -> CharSet,
}

impl Binary {
    pub fn name(&self) -> &'static str {
        str::from_utf8(self.names[0]).unwrap_or_default()
    }
}

macro_rules! binaries {
    ($($it:ident)*) => {
        &[$(Binary { names: [props::$it::NAME, props::$it::SHORT_NAME], set: property::<props::$it> }),*]
    };
}

/// The binary properties that dialects read.
pub(crate) static BINARY_PROPERTIES: &[Binary] = binaries! {
    AsciiHexDigit Alphabetic BidiControl BidiMirrored CaseIgnorable Cased
    ChangesWhenCasefolded ChangesWhenCasemapped ChangesWhenLowercased ChangesWhenTitlecased
    ChangesWhenUppercased Dash DefaultIgnorableCodePoint Deprecated Diacritic Emoji
    EmojiComponent EmojiModifier EmojiModifierBase EmojiPresentation ExtendedPictographic
    Extender GraphemeBase GraphemeExtend HexDigit IdsBinaryOperator IdsTrinaryOperator
    IdContinue IdStart Ideographic JoinControl LogicalOrderException Lowercase Math
    NoncharacterCodePoint PatternSyntax PatternWhiteSpace QuotationMark Radical
    RegionalIndicator SentenceTerminal SoftDotted TerminalPunctuation UnifiedIdeograph
    Uppercase VariationSelector WhiteSpace XidContinue XidStart
};

/// The characters with a binary property, or one of `Any`, `ASCII` and `Assigned`.
pub(crate) fn binary(name: &str, spelling: Spelling) -> Option<CharSet> {
    let is = |known: &str| match spelling {
        Spelling::Exact => known == name,
        Spelling::Loose => loose_letters(known).eq(loose_letters(name)),
    };
    let is_named = |it: &&Binary| it.names.into_iter().flat_map(str::from_utf8).any(is);
    if let Some(found) = BINARY_PROPERTIES.iter().find(is_named) {
        return Some((found.set)());
    }
    match name {
        _ if is("space") => Some(white_space()),
        _ if is("Any") => Some(CharSet::all()),
        _ if is("ASCII") => Some(crate::named_sets::ascii()),
        _ if is("Assigned") => Some(categories("Cn").complement()),
        _ => None,
    }
}

/// The characters with the binary property `P`.
pub(crate) fn property<P: BinaryProperty>() -> CharSet {
    cached(P::NAME, 1, || set_of(CodePointSetData::new::<P>().iter_ranges()))
}

pub(crate) fn white_space() -> CharSet {
    property::<props::WhiteSpace>()
}

/// The word characters of Unicode Technical Standard 18, Annex C.
pub(crate) fn word() -> CharSet {
    static WORD: LazyLock<CharSet> = LazyLock::new(|| {
        let letters = property::<props::Alphabetic>();
        letters.union(&categories("M Nd Pc")).union(&property::<props::JoinControl>())
    });
    WORD.clone()
}

/// Letters, numbers and the underscore.
pub(crate) fn alphanumeric_word() -> CharSet {
    static WORD: LazyLock<CharSet> =
        LazyLock::new(|| categories("L N").union(&CharSet::single('_')));
    WORD.clone()
}

/// Whether `name` is an identifier of Unicode Standard Annex 31, or would be but for a leading `_`.
pub(crate) fn is_identifier(name: &str) -> bool {
    let (first, later) = (property::<props::XidStart>(), property::<props::XidContinue>());
    name.starts_with(|c| first.contains(c) || c == '_') && name.chars().all(|c| later.contains(c))
}

fn set_of(ranges: impl Iterator<Item = RangeInclusive<u32>>) -> CharSet {
    CharSet::from_ranges(ranges.map(RangeInclusive::into_inner))
}

/// The set for one value of a property, built once. Walking a table takes about a millisecond, and
/// a campaign parses thousands of patterns a second.
fn cached(property: &'static [u8], value: u32, build: impl FnOnce() -> CharSet) -> CharSet {
    static SETS: Mutex<BTreeMap<(u32, &[u8]), CharSet>> = Mutex::new(BTreeMap::new());
    let sets = || SETS.lock().unwrap_or_else(PoisonError::into_inner);
    // The lock is not held while building, since one set may be built from others.
    let known = sets().get(&(value, property)).cloned();
    known.unwrap_or_else(|| {
        let set = build();
        sets().insert((value, property), set.clone());
        set
    })
}
