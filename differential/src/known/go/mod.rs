//! The deviations of Go and RE2.

mod factoring;
mod flattening;
mod simplifying;

use itertools::Itertools;
use rexamine_syntax::{CaseFold, CharSet, Expr, Kind, Quirk};

use super::Recogniser::{Switch, Test};
use super::{Deviation, Disagreement, Example};
use factoring::Fault;

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "go-p-names-only",
        engines: &["go"],
        introduced_in: None,
        fixed_in: Some("1.22"),
        summary: "`(?P<name>...)` is the only named group.",
        evidence: "Go 1.22 added `(?<name>...)`.",
        example: Example::search("(?<n>)", "", "0..0 0..0", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::GO_P_NAMES_ONLY)),
    },
    Deviation {
        name: "go-exact-properties",
        engines: &["go"],
        introduced_in: None,
        fixed_in: Some("1.25"),
        summary: r"`\p` takes only short category names and long script names, spelled exactly.",
        evidence: "Go 1.25 added the aliases, and stopped minding case, blanks and hyphens.",
        example: Example::search(r"\p{Letter}", "a", "0..1", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::GO_EXACT_PROPERTIES)),
    },
    Deviation {
        name: "re2-p-names-only",
        engines: &["re2"],
        introduced_in: None,
        fixed_in: Some("11"),
        summary: "`(?P<name>...)` is the only named group.",
        evidence: "RE2 added `(?<name>...)` in 2023.",
        example: Example::search("(?<n>)", "", "0..0 0..0", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::GO_P_NAMES_ONLY)),
    },
    Deviation {
        name: "go-factored-case",
        engines: &["go"],
        introduced_in: None,
        fixed_in: None,
        summary: "Neighbouring branches share a letter although only one of them ignores its case.",
        evidence: "Reported as golang/go issue 59007.",
        example: Example::search("A.|[aA]", "a", "0..1", "no match"),
        recogniser: Test(confuses_cases_across_branches),
    },
    Deviation {
        name: "re2-merged-case",
        engines: &["re2"],
        introduced_in: None,
        fixed_in: None,
        summary: "A letter that ignores case loses its other cases if an earlier branch has one of them.",
        evidence: "`[Aa]|a` matches, and so does Go on the pattern as written.",
        example: Example::search("a|[Aa]", "A", "0..1", "no match"),
        recogniser: Test(|found| is_due_to(Fault::StopsEarly, found)),
    },
    Deviation {
        name: "re2-gained-case",
        engines: &["re2"],
        introduced_in: None,
        fixed_in: None,
        summary: "Next to a branch of one character, `[sS]` also matches `ſ`, and `[kK]` the Kelvin sign.",
        evidence: "Alone it does not, and Go is right on the pattern as written.",
        example: Example::search("a|[sS]", "ſ", "no match", "0..1"),
        recogniser: Test(|found| is_due_to(Fault::LeavesAscii, found)),
    },
    Deviation {
        name: "re2-flattened-loops",
        engines: &["re2"],
        introduced_in: None,
        fixed_in: None,
        summary: "In loops that can match nothing, a choice may be passed twice at one offset.",
        evidence: "It depends on how RE2 happens to split its program into lists; Go and regex agree \
            with each other.",
        example: Example::search("(?:(.?)*?)*a", "baa", "0..3 1..2", "0..2 0..1"),
        recogniser: Test(|found| {
            found.has(|kind| matches!(kind, Kind::Repeat(_, body) if body.is_nullable()))
                && imitates(&FAULTS, found)
        }),
    },
];

const FAULTS: [Fault; 2] = [Fault::StopsEarly, Fault::LeavesAscii];

fn imitates(faults: &[Fault], found: &Disagreement) -> bool {
    found.answers(flattening::answer(found.pattern, found.case, faults))
}

/// Whether the imitation gives RE2's very answer, and would not without `fault`.
fn is_due_to(fault: Fault, found: &Disagreement) -> bool {
    let others: Vec<Fault> = FAULTS.into_iter().filter(|&other| other != fault).collect();
    imitates(&FAULTS, found) && !imitates(&others, found)
}

/// Whether the answer is right once a letter takes on the cases of one in an earlier branch.
fn confuses_cases_across_branches(found: &Disagreement) -> bool {
    fn sets(branch: &Expr) -> impl Iterator<Item = (&Expr, &CharSet)> {
        branch.nodes().filter_map(|node| match &node.kind {
            Kind::Chars(set) => Some((node, set)),
            _ => None,
        })
    }
    let cases_of_first =
        |set: &CharSet| CaseFold::Simple.close(&set.chars().take(1).map(u32::from).collect());
    let mut changes = Vec::new();
    for node in found.pattern.expr().nodes() {
        let Kind::Alt(branches) = &node.kind else { continue };
        for (index, branch) in branches.iter().enumerate() {
            for (letter, set) in sets(branch) {
                let cases = cases_of_first(set);
                let earlier = branches[..index]
                    .iter()
                    .flat_map(sets)
                    .map(|(_, earlier)| earlier.intersection(&cases));
                let others = earlier.filter(|other| {
                    !other.is_empty() && other != set && set.difference(&cases).is_empty()
                });
                changes.extend(others.unique().map(|other| (letter, Kind::Chars(other))));
            }
        }
    }
    found.answers_with_some(changes)
}
