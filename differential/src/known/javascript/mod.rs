//! The deviations of Node and regress.

pub(super) mod regress;

use rexamine_syntax::{CaseFold, Kind, Quirk};

use super::Recogniser::{Switch, Test};
use super::{Deviation, Disagreement, Example};

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "node-no-modifiers",
        engines: &["node"],
        fixed_in: Some("23"),
        summary: "There is no `(?i:...)`.",
        evidence: "ECMAScript 2025 added it.",
        example: Example::search("(?i:a)", "A", "0..1", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_NO_MODIFIERS)),
    },
    Deviation {
        name: "node-unique-names",
        engines: &["node"],
        fixed_in: Some("23"),
        summary: "Groups in different branches may not share a name.",
        evidence: "ECMAScript 2025 allowed it.",
        example: Example::search("(?<n>)|(?<n>)", "", "0..0 0..0 -", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_UNIQUE_NAMES)),
    },
    Deviation {
        name: "node-factored-case",
        engines: &["node"],
        fixed_in: None,
        summary: "Under `i` without `u`, three branches share a first letter that only Unicode's folding joins.",
        evidence: "With any one of the other branches left out, it matches.",
        example: Example { flags: "i", ..Example::search("S|ſ|s", "ſ", "0..1", "no match") },
        recogniser: Test(factors_unequal_letters),
    },
];

/// A larger set is not a letter.
const MOST_CASES: usize = 4;

/// V8 sorts the branches first, so a letter may take on the cases of a later branch too.
fn factors_unequal_letters(found: &Disagreement) -> bool {
    let alternations = found
        .pattern
        .expr()
        .nodes()
        .filter(|node| matches!(&node.kind, Kind::Alt(all) if all.len() > 2));
    let mut changes = Vec::new();
    for alternation in alternations {
        let letters = alternation.nodes().filter(|node| !found.text(node).starts_with('['));
        let letters: Vec<_> = letters
            .filter_map(|node| match &node.kind {
                Kind::Chars(set) if set.chars().nth(MOST_CASES).is_none() => {
                    Some((node, set, CaseFold::Simple.close(set)))
                }
                _ => None,
            })
            .collect();
        for (node, set, cases) in &letters {
            let other =
                letters.iter().find(|(_, other, other_cases)| other != set && other_cases == cases);
            changes.extend(other.map(|(_, other, _)| (*node, Kind::Chars((*other).clone()))));
        }
    }
    found.answers_with_some(changes)
}
