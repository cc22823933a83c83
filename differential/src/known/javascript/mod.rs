//! The deviations of Node and regress.

mod loop_counts;

use rexamine_syntax::{CaseFold, CharSet, Kind, Quirk};

use super::Recogniser::{Switch, Test};
use super::{Deviation, Disagreement, Example};
use crate::protocol::Outcome;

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
        name: "regress-endless-loop",
        engines: &["regress"],
        fixed_in: None,
        summary: "Returning into a loop whose body may be empty, from inside another loop, can go on \
            for ever and take all memory.",
        evidence: "Node answers at once.",
        example: Example::search("((b*)?)+?b", "b", "0..1 0..0 -", "hang"),
        recogniser: Test(stops_in_nested_loops),
    },
    Deviation {
        name: "regress-inner-loop-count",
        engines: &["regress"],
        fixed_in: None,
        summary: "Backtracking into an earlier round of an inner loop finds its count reset, and misses matches.",
        evidence: "Node finds them.",
        example: Example::search("((a+)+)*a", "aa", "0..2 0..1 0..1", "0..1 - -"),
        recogniser: Test(|found| found.answers(loop_counts::answer(found.pattern, found.case))),
    },
    Deviation {
        name: "regress-folds-into-ascii",
        engines: &["regress"],
        fixed_in: None,
        summary: "Under `i` without `u`, `ſ` and `ı` count as cases of `s` and `i`.",
        evidence: "ECMAScript's Canonicalize keeps a character whose uppercase form is ASCII, and so does Node.",
        example: Example { flags: "i", ..Example::search("s", "ſ", "no match", "0..1") },
        recogniser: Test(folds_into_ascii),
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

/// There is no answer to reproduce, so this can only go by the pattern's shape.
fn stops_in_nested_loops(found: &Disagreement) -> bool {
    let stops = match found.actual {
        Outcome::Crashed(why) => why.contains("memory"),
        outcome => matches!(outcome, Outcome::Hung(_)),
    };
    let holds_nullable_loop = |kind: &Kind| match kind {
        Kind::Repeat(_, outer) => outer
            .nodes()
            .any(|node| matches!(&node.kind, Kind::Repeat(_, inner) if inner.is_nullable())),
        _ => false,
    };
    stops && found.has(holds_nullable_loop)
}

fn folds_into_ascii(found: &Disagreement) -> bool {
    let classes = ["sSſ", "iIı"].map(CharSet::of);
    let sets = found.pattern.expr().nodes().filter_map(|node| {
        let set = match &node.kind {
            Kind::Chars(set) => set,
            Kind::Backref(group, Some(_)) => {
                return Some((node, Kind::Backref(*group, Some(CaseFold::LowerOfUpper))));
            }
            _ => return None,
        };
        // A class that holds some of the three gains the others, and a negated one loses them.
        let split = classes.iter().filter(|class| {
            !class.intersection(set).is_empty() && !class.difference(set).is_empty()
        });
        let operation =
            if found.text(node).starts_with("[^") { CharSet::difference } else { CharSet::union };
        let changed = split.fold(set.clone(), |set, class| operation(&set, class));
        (changed != *set).then_some((node, Kind::Chars(changed)))
    });
    !found.case.flags.has('u') && found.answers_with_some(sets.collect())
}

/// V8 sorts the branches first, so a letter may take on the cases of a later branch too.
fn factors_unequal_letters(found: &Disagreement) -> bool {
    let alternations = found
        .pattern
        .expr()
        .nodes()
        .filter(|node| matches!(&node.kind, Kind::Alt(all) if all.len() > 2));
    let mut changes = Vec::new();
    for alternation in alternations {
        let letters = alternation.nodes().filter(|node| found.text(node).chars().count() == 1);
        let letters: Vec<_> = letters
            .filter_map(|node| match &node.kind {
                Kind::Chars(set) => Some((node, set, CaseFold::Simple.close(set))),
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
