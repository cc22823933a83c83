//! Sizes beyond the thresholds at which engines switch to other code.

use super::{Feature, LONG_LOOPS, LONG_SUBJECTS, Tier, USUAL};

const MANY_LETTERS: &str = "abcdefghijklmnopqrstuvwxyABCDEFGHIJKLMNOPQRSTUVWXY0123456789_";
/// What may stand between literals without keeping an engine from searching for them.
const BESIDE_LITERALS: &str = r"[@@] [@@@]{2} [@@]{1,2} [@@]? [@@]+ @? @{2} @+ @* @*? . .? .* \w \w+ \b (@) (?:@|@@) (?:@@)? (@|) (?i:@)";

const LARGE: Feature = Feature {
    tier: Tier::Large,
    basic: 0,
    flag_sets: "_ _ _ _ i",
    alphabets: &[
        "ab",
        "abc",
        "abcdef",
        "abcdefghijklmnopqrstuvwxy",
        "aAbBkKsS",
        MANY_LETTERS,
        MANY_LETTERS,
    ],
    ..USUAL
};

pub(super) const FEATURES: &[Feature] = &[
    Feature {
        name: "long-words",
        odds: 4,
        atoms: r"⟨word⟩ ⟨word⟩ ⟨word⟩ ⟨word⟩ ⟨word⟩ ⟨word⟩ (?:⟨word⟩|⟨word⟩) (?<=⟨word⟩) (?=⟨word⟩) (⟨word⟩)\1 .*⟨word⟩
            \Q⟨word⟩\E ⟦[@@]⟧ ⟦@.⟧ ⟦(?:@|@@)⟧ ⟦@@?⟧ ⟦@@@⟨part⟩⟧ ⟨word⟩⟨part⟩@ ⟨word⟩⟨part⟩@ ⟨word⟩⟨part⟩⟨word⟩
            @⟨part⟩⟨word⟩ ⟨part⟩⟨word⟩⟨part⟩",
        parts: BESIDE_LITERALS,
        most: 1100,
        ..LARGE
    },
    Feature {
        name: "word-lists",
        odds: 4,
        atoms: r"⟨words⟩ ⟨words⟩ ⟨words⟩ (?:⟨words⟩) (?:⟨words⟩) (⟨words⟩) \b(?:⟨words⟩)\b ^(?:⟨words⟩)$ \w+(?:⟨words⟩)
            (?<=⟨words⟩) ⟦@@[@@]|⟧@ ⟦@@*@|⟧@ ⟦@@⟨part⟩@|⟧@@ ⟨part⟩(?:⟨words⟩)⟨part⟩",
        parts: BESIDE_LITERALS,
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
        atoms: "(?<=@{⟨n⟩}) (?<=@.{0,⟨n⟩}) @.{⟨n⟩}@ @.{0,⟨n⟩}@ (?:@{⟨n⟩}){⟨n⟩} (?:(?:@@){⟨n⟩}|@)",
        quantifiers: "{⟨n⟩} {⟨n⟩} {⟨n⟩,} {0,⟨n⟩} {1,⟨n⟩} {⟨k⟩,⟨n⟩} {⟨k⟩,⟨n⟩}? {⟨n⟩,}? {0,⟨n⟩}? {1,⟨n⟩}+",
        alphabets: &["ab", "abc"],
        most: 65_535,
        ..LARGE
    },
    // Its patterns are small. The pieces are those that engines scan for.
    Feature {
        name: LONG_SUBJECTS,
        odds: 4,
        atoms: r"@@ @@@ @@@@@ @@@@@@@@@ @.*@ @.*?@ @[^@]*@ \w+@@ @@\w+ (?:@@@|@@@) (.+)@\1 ^@ @$ \b@@ @@⟨part⟩@@",
        parts: BESIDE_LITERALS,
        flags: "m",
        alphabets: &["ab", "abc", "abcdef", "aé", "a€😀"],
        most: 70_000,
        ..LARGE
    },
    Feature {
        name: LONG_LOOPS,
        odds: 2,
        atoms: "⟨part⟩* ⟨part⟩+@ ⟨part⟩*?@ @⟨part⟩+?@ (⟨part⟩*)@ ⟨part⟩{2,}$ ⟨part⟩*+@",
        parts: r"@ . . [^@] [@@] \w (.) (?:@@) (?:@|@@) (@|@.) (?:@@?) (?:(@)|.) (?:(?!@@).)",
        alphabets: &["ab", "abc", "abcdef", "aé"],
        most: 70_000,
        ..LARGE
    },
];
