//! Python's deviations.

mod marks;

use rexamine_syntax::{CaseFold, Kind, Possessive, Quirk};

use super::Recogniser::{Switch, Test};
use super::{Deviation, Disagreement, Example};
use crate::protocol::Outcome;

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "python-no-atomic",
        engines: &["python"],
        introduced_in: None,
        fixed_in: Some("3.11"),
        summary: "There are no atomic groups or possessive quantifiers.",
        evidence: "3.11 added them.",
        example: Example::search("(?>a)", "a", "0..1", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PYTHON_NO_ATOMIC)),
    },
    Deviation {
        name: "python-lax-numbers",
        engines: &["python"],
        introduced_in: None,
        fixed_in: Some("3.12"),
        summary: "The number in a conditional may have a sign, blanks, underscores and any script's digits.",
        evidence: "3.12 allows only ASCII digits.",
        example: Example::search("()(?(+1))", "", "invalid", "0..0 0..0"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PYTHON_LAX_NUMBERS)),
    },
    Deviation {
        name: "python-no-lower-z",
        engines: &["python"],
        introduced_in: None,
        fixed_in: Some("3.14"),
        summary: r"There is no `\z`.",
        evidence: r"3.14 added it, as another name for `\Z`.",
        example: Example::search(r"\z", "", "0..0", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PYTHON_NO_LOWER_Z)),
    },
    Deviation {
        name: "python-empty-subject",
        engines: &["python"],
        introduced_in: None,
        fixed_in: Some("3.14"),
        summary: r"`\B` fails in an empty subject.",
        evidence: "Fixed as a bug in python/cpython issue 124130.",
        example: Example::search(r"\B", "", "0..0", "no match"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PYTHON_EMPTY_SUBJECT)),
    },
    Deviation {
        name: "python-possessive-iterations",
        engines: &["python"],
        introduced_in: None,
        fixed_in: None,
        summary: "No iteration of a possessive loop gives way so that a required one can match.",
        evidence: "The documentation of `re` defines `x{m,n}+` as `(?>x{m,n})`, which matches.",
        example: Example::search("(?:a+){2}+", "aa", "0..2", "no match"),
        recogniser: Switch(|dialect| {
            let mut rules = *dialect.rules();
            rules.possessive = Possessive::EachIteration;
            dialect.with_rules(rules)
        }),
    },
    Deviation {
        name: "python-astral-capital-in-class",
        engines: &["python"],
        introduced_in: None,
        fixed_in: Some("3.13.1"),
        summary: "Under the flag `i`, a capital letter above U+FFFF in a class matches neither case.",
        evidence: "Alone it matches both. Fixed as a bug in python/cpython issue 126505.",
        example: Example { flags: "i", ..Example::search("[𐐀a]", "𐐀", "0..1", "no match") },
        recogniser: Test(loses_astral_capitals),
    },
    Deviation {
        name: "python-possessive-groups",
        engines: &["python"],
        introduced_in: None,
        fixed_in: Some("3.13.1"),
        summary: "Inside a possessive loop, a failed branch leaves its offsets in a group. \
            If the start then lies past the end, `SystemError` is raised.",
        evidence: "Fixed as a bug in python/cpython issue 101955; `(?>(?:(a)|b)*)` is right.",
        example: Example::search("(?:(a)|b)*+", "ab", "0..2 0..1", "0..2 1..1"),
        recogniser: Test(overwrites_groups_in_a_possessive_loop),
    },
];

fn loses_astral_capitals(found: &Disagreement) -> bool {
    // Branches of one character each become a class too.
    let has_branches = found.has(|kind| matches!(kind, Kind::Alt(_)));
    let classes = found.pattern.expr().nodes().filter_map(|node| {
        let members =
            found.text(node).strip_prefix('[').or(has_branches.then(|| found.text(node)))?;
        let Kind::Chars(set) = &node.kind else { return None };
        let capitals = members.chars().filter(|c| c.len_utf16() > 1 && c.is_uppercase());
        let lost = CaseFold::Simple.close(&capitals.map(u32::from).collect());
        let changed =
            if members.starts_with('^') { set.union(&lost) } else { set.difference(&lost) };
        (changed != *set).then_some((node, Kind::Chars(changed)))
    });
    found.answers_with_some(classes.collect())
}

/// Whether the imitation gives Python's very answer or error, and would not without the fault.
fn overwrites_groups_in_a_possessive_loop(found: &Disagreement) -> bool {
    let imitates = |faulty| match marks::answer(found.pattern, found.case, faulty) {
        Ok(answer) => found.answers(Some(answer)),
        Err(why) => {
            matches!(found.actual, Outcome::Crashed(raised) if raised.contains(&why.message))
        }
    };
    imitates(true) && !imitates(false)
}
