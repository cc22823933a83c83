//! The pieces that one dialect can use.

use itertools::Itertools;
use rexamine_syntax::{Dialect, Flags, Kind, Pattern};

use super::features::{Feature, Tier};
use super::filling;
use super::notation::Notation;

#[derive(Clone, Debug, Default)]
pub(super) struct Pieces<P = String> {
    pub atoms: Vec<P>,
    pub wrappers: Vec<P>,
    pub quantifiers: Vec<P>,
}

/// A feature, reduced to the pieces and flags that one dialect accepts.
#[derive(Clone, Debug)]
pub(super) struct UsableFeature {
    pub feature: &'static Feature,
    pub pieces: Pieces,
    pub parts: Vec<String>,
    pub starts: Vec<String>,
    pub flags: Vec<char>,
    pub flag_sets: Vec<Flags>,
}

#[derive(Clone, Debug)]
pub(super) struct Vocabulary {
    pub notation: Notation,
    /// All flag letters of the dialect.
    pub flags: Vec<char>,
    /// The core comes first.
    pub features: Vec<UsableFeature>,
}

/// What exhaustive enumeration is built from.
#[derive(Clone, Debug)]
pub(super) struct Basics {
    pub notation: Notation,
    pub pieces: Pieces,
}

/// The smallest valid patterns that have `piece`: alone or after groups for it to refer to, and
/// under each flag that changes the syntax.
pub(super) fn instances<'i>(
    piece: &str,
    parts: &[String],
    notation: Notation,
    dialect: &'i Dialect,
) -> impl Iterator<Item = (Pattern, Flags)> + use<'i> {
    let text = filling::plainest(piece, parts, notation);
    let letters = "uvx".chars().filter(|&letter| dialect.flag_letters().contains(letter));
    let flags = [Flags::NONE].into_iter().chain(letters.map(|it| Flags::NONE.with(it, true)));
    // Of `[[a]&&[b]]`, a dialect without such operators makes a class and then text.
    let is_class =
        piece.starts_with('[') && (piece.contains("⟨members⟩") || piece.contains("⟨part⟩"));
    let contexts =
        ["", "(a)(a)", "(?<n>a)", "(?P<n>a)"].into_iter().take(if is_class { 1 } else { 4 });
    contexts.cartesian_product(flags).filter_map(move |(before, flags)| {
        let pattern = Pattern::parse(&(notation.spell(before) + &text), flags, dialect).ok()?;
        let is_split = is_class && matches!(pattern.expr().kind, Kind::Concat(_));
        (!is_split).then_some((pattern, flags))
    })
}

impl Vocabulary {
    pub fn new(dialect: &Dialect, features: &[&'static Feature]) -> Vocabulary {
        let notation = Notation::of(dialect);
        let listed = |list: &'static str| {
            let pieces = list.split_ascii_whitespace();
            let pieces = pieces.filter(|piece| notation.has_non_capturing || !piece.contains("(?"));
            pieces.map(|piece| notation.spell(&piece.replace('␣', " ").replace('␤', "\n")))
        };
        // A piece is tried in the place of the `•` of `frame`.
        let usable = |list, frame: &str, parts: &[String]| -> Vec<String> {
            let reads = |piece: &String| {
                instances(&frame.replace('•', piece), parts, notation, dialect).next().is_some()
            };
            listed(list).filter(reads).collect()
        };
        let read = |flags: Flags| {
            Pattern::parse("[a b]", flags, dialect).ok().map(|it| it.expr().kind.clone())
        };
        // A doubled letter is drawn only where it means more than a single one.
        let takes = |flags: &Flags| match flags.to_string() == "xx" {
            true => read(*flags) != read(Flags::NONE.with('x', true)) && read(*flags).is_some(),
            false => Pattern::parse("a", *flags, dialect).is_ok(),
        };
        let has_letter = |&letter: &char| {
            dialect.flag_letters().contains(letter) && takes(&Flags::NONE.with(letter, true))
        };
        let flag_set =
            |letters: &str| String::from_iter(letters.chars().filter(has_letter)).parse();
        let features = features.iter().map(|&feature| {
            // Parts are tried in the first atom that has one, and around the first part.
            let frame = listed(feature.atoms).find(|it| it.contains("⟨part⟩")).unwrap_or_default();
            let first = Vec::from_iter(listed(feature.parts).take(1));
            let parts = usable(feature.parts, &frame.replacen("⟨part⟩", "•", 1), &first);
            let mut atoms = usable(feature.atoms, "•", &first);
            atoms.retain(|atom| parts.first() == first.first() || !atom.contains("⟨part⟩"));
            let flag_sets = feature.flag_sets.split_whitespace().flat_map(flag_set);
            UsableFeature {
                feature,
                pieces: Pieces {
                    atoms,
                    wrappers: usable(feature.wrappers, "•", &[]),
                    quantifiers: usable(feature.quantifiers, "a•", &[]),
                },
                parts,
                starts: usable(feature.starts, "•", &[]),
                flags: feature.flags.chars().filter(has_letter).collect(),
                flag_sets: flag_sets.filter(takes).collect(),
            }
        });
        let flags = dialect.flag_letters().chars().filter(has_letter).collect();
        Vocabulary {
            notation,
            flags,
            features: features.filter(UsableFeature::is_of_use).collect(),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.features.iter().any(|usable| usable.feature.name == name)
    }

    /// The features of one tier but for the core, each as often as its odds say.
    pub fn of_tier(&self, tier: Tier) -> impl Iterator<Item = &UsableFeature> {
        let features = self.features.iter().skip(1).filter(move |it| it.feature.tier == tier);
        features.flat_map(|usable| std::iter::repeat_n(usable, usable.feature.odds))
    }

    pub fn basics(&self) -> Basics {
        let atoms = ["a", "b", ""].map(String::from).into();
        let mut all = Pieces { atoms, ..Pieces::default() };
        for UsableFeature { feature, pieces, .. } in &self.features {
            let basic = |list: &[String]| -> Vec<String> {
                let simple =
                    list.iter().take(feature.basic).filter(|p| p.matches('%').count() <= 1);
                simple.map(|piece| piece.replacen('@', "a", 1).replace('@', "b")).collect()
            };
            all.atoms.extend(basic(&pieces.atoms));
            all.wrappers.extend(basic(&pieces.wrappers));
            all.quantifiers.extend(basic(&pieces.quantifiers));
        }
        Basics { notation: self.notation, pieces: all }
    }
}

impl UsableFeature {
    pub fn has_pieces(&self) -> bool {
        let Pieces { atoms, wrappers, quantifiers } = &self.pieces;
        [atoms, wrappers, quantifiers].iter().any(|list| !list.is_empty())
    }

    /// No case is built around a feature of which the dialect has nothing.
    fn is_of_use(&self) -> bool {
        let is_a_flag = self.feature.atoms.is_empty() && self.feature.wrappers.is_empty();
        self.feature.tier == Tier::Usual
            || self.has_pieces()
            || (is_a_flag && self.flag_sets.iter().any(|&flags| flags != Flags::NONE))
    }
}
