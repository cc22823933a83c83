//! Sizes beyond the thresholds at which engines switch to other code.

use super::{Feature, LONG_SUBJECTS, Tier, USUAL};

const LARGE: Feature = Feature {
    tier: Tier::Large,
    basic: 0,
    flag_sets: "_ _ _ _ i",
    alphabets: &["ab", "abc", "abcdef", "abcdefghijklmnopqrstuvwxy", "abcXYZ019_", "aAbBkKsS"],
    ..USUAL
};

pub(super) const FEATURES: &[Feature] = &[
    Feature {
        name: "long-words",
        odds: 3,
        atoms: r"⟨word⟩ ⟨word⟩ ⟨word⟩ ⟨word⟩ ⟨word⟩ ⟨word⟩ (?:⟨word⟩|⟨word⟩) (?<=⟨word⟩) (?=⟨word⟩) (⟨word⟩)\1 .*⟨word⟩
            \Q⟨word⟩\E ⟦[@@]⟧ ⟦@.⟧ ⟦(?:@|@@)⟧ ⟦@@?⟧",
        most: 1100,
        ..LARGE
    },
    Feature {
        name: "word-lists",
        odds: 4,
        atoms: r"⟨words⟩ ⟨words⟩ ⟨words⟩ (?:⟨words⟩) (?:⟨words⟩) (⟨words⟩) \b(?:⟨words⟩)\b ^(?:⟨words⟩)$ \w+(?:⟨words⟩)
            (?<=⟨words⟩) ⟦@@[@@]|⟧@ ⟦@@*@|⟧@",
        most: 1100,
        ..LARGE
    },
    Feature {
        name: "many-groups",
        odds: 2,
        atoms: r"⟦(@)⟧ ⟦(@)⟧ ⟦(@)@?⟧ ⟦@(@)?⟧ ⟦(@@@)|⟧(@) (?:⟦(@@)|⟧@)+ ⟦(@)⟧\⟨n⟩ ⟦(@)⟧\⟨k⟩ ⟦(.)⟧\g{⟨k⟩} ⟦(@)⟧(?⟨k⟩)
            ⟦(?<n⟨i⟩>@)⟧\k<n⟨k⟩> ⟦(?P<n⟨i⟩>@)⟧ ⟦@(@)?⟧(?(⟨k⟩)@|@) ⟦(?=(@))@⟧ ⟦(?>@)⟧ ⟦(?!@@).⟧",
        wrappers: "⟦()⟧(%) (?:⟦(@)⟧|%)*",
        most: 300,
        ..LARGE
    },
    Feature {
        name: "deep-nests",
        wrappers: "⟦(⟧%⟦)⟧ ⟦(?:⟧%⟦)⟧ ⟦(@⟧%⟦@)⟧ ⟦(?:@⟧%⟦)?⟧ ⟦(@⟧%⟦)*⟧ ⟦(?:@@|⟧%⟦)⟧ ⟦(?=⟧%⟦)⟧ ⟦(?>@⟧%⟦)⟧ ⟦(?!⟧%⟦)⟧ ⟦(?i:⟧%⟦)@⟧",
        most: 220,
        ..LARGE
    },
    Feature {
        name: "large-counts",
        odds: 3,
        atoms: "(?<=@{⟨n⟩}) (?<=@.{0,⟨n⟩}) @.{⟨n⟩}@ @.{0,⟨n⟩}@",
        quantifiers: "{⟨n⟩} {⟨n⟩} {⟨n⟩,} {0,⟨n⟩} {1,⟨n⟩} {⟨k⟩,⟨n⟩} {⟨k⟩,⟨n⟩}? {⟨n⟩,}? {0,⟨n⟩}? {1,⟨n⟩}+",
        alphabets: &["ab", "abc"],
        most: 4200,
        ..LARGE
    },
    // Its patterns are small. The pieces are those that engines scan for.
    Feature {
        name: LONG_SUBJECTS,
        odds: 4,
        atoms: r"@@ @@@ @@@@@ @@@@@@@@@ @.*@ @.*?@ @[^@]*@ \w+@@ @@\w+ (?:@@@|@@@) (.+)@\1 ^@ @$ \b@@",
        flags: "m",
        alphabets: &["ab", "abc", "abcdef", "aé", "a€😀"],
        most: 70_000,
        ..LARGE
    },
];
