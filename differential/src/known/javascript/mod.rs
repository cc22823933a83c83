//! The deviations of Node and regress.

mod modifiers;
pub(super) mod regress;

use rexamine_syntax::{CaseFold, CharSet, Expr, Kind, Quirk};

use super::Recogniser::{Switch, Test};
use super::{Deviation, Disagreement, Example};

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "node-no-modifiers",
        engines: &["node"],
        introduced_in: None,
        fixed_in: Some("23"),
        summary: "There is no `(?i:...)`.",
        evidence: "ECMAScript 2025 added it.",
        example: Example::search("(?i:a)", "A", "0..1", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_NO_MODIFIERS)),
    },
    Deviation {
        name: "node-unique-names",
        engines: &["node"],
        introduced_in: None,
        fixed_in: Some("23"),
        summary: "Groups in different branches may not share a name.",
        evidence: "ECMAScript 2025 allowed it.",
        example: Example::search("(?<n>)|(?<n>)", "", "0..0 0..0 -", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_UNIQUE_NAMES)),
    },
    Deviation {
        name: "node-cased-strings",
        engines: &["node"],
        introduced_in: Some("21"),
        fixed_in: None,
        summary: r"Under `iv`, a string of one character in `\q{...}` matches only its folded form.",
        evidence: "Longer strings, and the character outside the braces, match in any case.",
        example: Example { flags: "iv", ..Example::search(r"[\q{a}]", "A", "0..1", "no match") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_CASED_STRINGS)),
    },
    Deviation {
        name: "node-cased-operands",
        engines: &["node"],
        introduced_in: Some("20"),
        fixed_in: Some("22"),
        summary: "Under `iv`, a character beside `&&` or `--` minds case.",
        evidence: "In brackets of its own it does not.",
        example: Example { flags: "iv", ..Example::search(r"[\w--a]", "A", "no match", "0..1") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_CASED_OPERANDS)),
    },
    Deviation {
        name: "node-uncounted-everything",
        engines: &["node"],
        introduced_in: Some("20"),
        fixed_in: Some("22"),
        summary: "Under `v`, a quantifier on `[^]` repeats it at most once, and only if it must.",
        evidence: "Under `u`, and on any other class, it repeats.",
        example: Example { flags: "v", ..Example::search("[^]*", "a", "0..1", "0..0") },
        recogniser: Test(takes_everything_for_empty),
    },
    Deviation {
        name: "node-leaking-modifiers",
        engines: &["node"],
        introduced_in: Some("23"),
        fixed_in: None,
        summary: "Where a group changes the flag `i`, parts inside or after it may be matched with the other setting. More are, once the process has compiled many patterns.",
        evidence: "Without the group it matches. nodejs/node issue 60030 is another such case.",
        example: Example { flags: "iu", ..Example::search("(?-i:)[b]", "B", "0..1", "no match") },
        recogniser: Test(modifiers::leak),
    },
    Deviation {
        name: "node-factored-case",
        engines: &["node"],
        introduced_in: None,
        fixed_in: None,
        summary: "Under `i` without `u`, three branches share a first letter that only Unicode's folding joins.",
        evidence: "With any one of the other branches left out, it matches.",
        example: Example { flags: "i", ..Example::search("S|ſ|s", "ſ", "0..1", "no match") },
        recogniser: Test(factors_unequal_letters),
    },
];

/// V8 takes `[^]` to consume nothing, and drops the quantifier of such a thing.
fn takes_everything_for_empty(found: &Disagreement) -> bool {
    let is_everything =
        |body: &Expr| body.kind == Kind::Chars(CharSet::all()) && found.text(body).starts_with('[');
    let changes = found.pattern.expr().nodes().filter_map(|node| match &node.kind {
        Kind::Repeat(count, body) if is_everything(body) => {
            Some((node, if count.min == 0 { Kind::Empty } else { body.kind.clone() }))
        }
        _ => None,
    });
    found.case.flags.has('v') && found.answers_with_some(changes.collect())
}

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
