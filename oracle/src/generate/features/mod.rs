//! What patterns are made of, by feature. Each dialect uses the pieces that it can parse.
//!
//! Pieces are separated by white space, and `␣` stands for a space and `␤` for a line feed. In a
//! piece, `%` stands for a subpattern. The other placeholders are those of
//! [`filling`](super::filling).

mod large;
mod rare;
mod usual;

use super::letters::Letters;
use super::random::Random;

#[derive(Debug)]
pub(super) struct Feature {
    pub name: &'static str,
    pub tier: Tier,
    /// How often it is drawn, beside the others of its tier.
    pub odds: usize,
    /// Pieces that contain no subpattern.
    pub atoms: &'static str,
    /// Pieces that contain subpatterns, such as groups and lookarounds.
    pub wrappers: &'static str,
    pub quantifiers: &'static str,
    /// What may take the place of `⟨part⟩`, in its atoms or in another part.
    pub parts: &'static str,
    /// Pieces that can stand only at the start of a pattern.
    pub starts: &'static str,
    /// How many pieces of each list, from the first on, exhaustive enumeration uses.
    pub basic: usize,
    /// The flag letters that a case with this feature may get.
    pub flags: &'static str,
    /// Sets of flags, of which such a case gets one. Letters that the dialect lacks are left out.
    pub flag_sets: &'static str,
    /// Alphabets to draw the letters of patterns and subjects from.
    pub alphabets: &'static [&'static str],
    /// A way to draw an alphabet from the Unicode data.
    pub letters: Option<fn(&mut Random) -> Letters>,
    /// Further characters for subjects.
    pub others: &'static str,
    /// Pairs of names for groups, with a comma between the two.
    pub names: &'static str,
    /// The greatest size of one of its pieces.
    pub most: usize,
}

/// How a feature takes part in a campaign that does not name its features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tier {
    /// Any case may have it.
    Usual,
    /// One case in four is built around such a feature.
    Rare,
    /// One case in sixteen is built around such a feature, and costs as much as many small ones.
    Large,
    /// It is drawn only if it is asked for.
    OnRequest,
}

const USUAL: Feature = Feature {
    name: "",
    tier: Tier::Usual,
    odds: 1,
    atoms: "",
    wrappers: "",
    quantifiers: "",
    parts: "",
    starts: "",
    basic: 2,
    flags: "",
    flag_sets: "",
    alphabets: &[],
    letters: None,
    others: "",
    names: "",
    most: 8,
};

static ON_BYTES: Feature = Feature {
    name: BYTES,
    tier: Tier::OnRequest,
    atoms: r"\xff \xc3 \x80 [\x80-\xff] [^\xa9] \x{fffd} \C . (?-u:.) (?-u:\xc3) (?-u:[^@]) (?-u:\B) (?-u:\W)",
    basic: 0,
    alphabets: &["aé", "é€", "éÉ"],
    others: "é\u{ff}\u{a9}\u{85}\u{fffd}",
    ..USUAL
};

/// Every feature, from the core on.
pub(super) fn all() -> impl Iterator<Item = &'static Feature> {
    usual::FEATURES.iter().chain(rare::FEATURES).chain(large::FEATURES).chain([&ON_BYTES])
}

pub(super) const RESPELLINGS: &str = "respellings";
pub(super) const BYTES: &str = "bytes";
pub(super) const RAW: &str = "raw";
pub(super) const MIXED_CLASSES: &str = "mixed-classes";
pub(super) const PROPERTIES: &str = "properties";
pub(super) const LONG_SUBJECTS: &str = "long-subjects";
pub(super) const LONG_LOOPS: &str = "long-loops";

pub(super) const RAW_TOKENS: &str = r"@ @ @ @ ( ) ( ) [ ] [ ] [^ { } * + ? | . ^ $ \ \ - , 0 1 2 7 8 : = ! < > # & ' ␣
    (? (?: (?= (?<= (?<! (?> (?i) (?x) (?- (?P (?<§> (?# (?( (?| {1} {1,2} {2,} {,2} {2,1} [:alpha:] && --
    \b \B \d \w \s \1 \2 \0 \x \u \c \p \P \Q \E \k \g \N \R \K \A \z \Z \G \h \v \o \e \a \_ \- \] \␣ i x s m L R é {L} <§>";

pub(super) const POSIX_CLASSES: &str =
    "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit";
