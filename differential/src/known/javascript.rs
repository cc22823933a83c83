//! The deviations of Node and regress.

use rexamine_syntax::{Kind, Quirk};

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
