//! The deviations of regress.

mod machine;
mod optimizing;

use rexamine_syntax::Quirk;

use crate::known::Recogniser::{Switch, Test};
use crate::known::{Deviation, Disagreement, Example};
use crate::protocol::Outcome;
use machine::{Fault, Run, Stop};

pub(in crate::known) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "regress-endless-loop",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: "An inner loop that has lost its count no longer notices empty iterations, and can \
            go on for ever and take all memory.",
        evidence: "Node answers at once.",
        example: Example::search("((b*)?)+?b", "b", "0..1 0..0 -", "hang"),
        recogniser: Test(stops_for_a_lost_count),
    },
    Deviation {
        name: "regress-inner-loop-count",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: "Backtracking into an earlier round of an inner loop finds its count reset, and misses matches.",
        evidence: "Node finds them.",
        example: Example::search("((a+)+)*a", "aa", "0..2 0..1 0..1", "0..1 - -"),
        recogniser: Test(|found| is_due_to(Fault::LostCount, found)),
    },
    Deviation {
        name: "regress-stale-open-group",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: "After backtracking into a group, a reference inside it sees the abandoned capture.",
        evidence: "The group is unset until it closes, and Node takes it so.",
        example: Example::search(r"(a\1*?)b", "aab", "1..3 1..2", "0..3 0..2"),
        recogniser: Test(|found| is_due_to(Fault::StaysClosed, found)),
    },
    Deviation {
        name: "regress-folds-into-ascii",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: "Under `i` without `u`, `ſ` and `ı` count as cases of `s` and `i`.",
        evidence: "ECMAScript's Canonicalize keeps a character whose uppercase form is ASCII, and so does Node.",
        example: Example { flags: "i", ..Example::search("s", "ſ", "no match", "0..1") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_FOLDS_INTO_ASCII)),
    },
    Deviation {
        name: "regress-folds-non-word",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: r"Under `i`, `\W` in a class matches `s` and `k`, as cases of `ſ` and the Kelvin sign.",
        evidence: r"Outside a class it does not, and in Node it never does.",
        example: Example { flags: "iu", ..Example::search(r"[\W]", "s", "no match", "0..1") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_FOLDS_WHOLE_CLASSES)),
    },
    Deviation {
        name: "regress-unicode-cases-in-classes",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: r"Under `i` without `u`, classes and `\w` have the cases that they would have with `u`.",
        evidence: "A literal `k` does not match the Kelvin sign then, and in Node neither does.",
        example: Example { flags: "i", ..Example::search("[k]", "\u{212a}", "no match", "0..1") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_UNICODE_CLASS_CASES)),
    },
    Deviation {
        name: "regress-braced-escape",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: r"`\u{62}` is a code point even without the flag `u`.",
        evidence: "In ECMAScript's Annex B, and in Node, it is then the letter `u` with a count.",
        example: Example::search(r"\u{62}", "b", "no match", "0..1"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_UNICODE_ESCAPES)),
    },
    Deviation {
        name: "regress-reference-to-any-namesake",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: "A reference to a name of several groups may choose an unset one, and so match nothing.",
        evidence: "ECMAScript 2025 makes it refer to the one that is set.",
        example: Example::search(r"(?:(?<n>a)|(?<n>b))\k<n>", "a", "no match", "0..1 0..1 -"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_ANY_NAMESAKE)),
    },
    Deviation {
        name: "regress-namesakes-by-position",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: "Groups may share a name if their branches have different numbers, even in different \
            alternations.",
        evidence: "ECMAScript 2025 rejects a name of two groups that can both take part in a match.",
        example: Example::search("(?:(?<n>))(?:|(?<n>))", "", "invalid", "0..0 0..0 -"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_NAMES_BY_POSITION)),
    },
    Deviation {
        name: "regress-repeated-boundary",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: r"`\b` and `\B` take a quantifier.",
        evidence: "ECMAScript's grammar allows that on no assertion but a lookahead, and Node rejects it.",
        example: Example::search(r"\b*", "", "invalid", "0..0"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_REPEATED_BOUNDARY)),
    },
    Deviation {
        name: "regress-k-in-class",
        engines: &["regress"],
        introduced_in: None,
        fixed_in: None,
        summary: r"`\k` in a class is the letter, even in a pattern with named groups.",
        evidence: "ECMAScript's Annex B reserves it there, and Node rejects it.",
        example: Example::search(r"(?<n>)[\k]", "k", "invalid", "0..1 0..0"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVASCRIPT_K_IN_CLASS)),
    },
];

const FAULTS: [Fault; 2] = [Fault::LostCount, Fault::StaysClosed];
/// About what regress does within the default deadline.
const STEPS_TO_AN_ANSWER: u32 = 200_000_000;
/// Fewer than this cannot explain a hang.
const STEPS_OF_A_HANG: u32 = 20_000_000;

/// Whether the imitation gives regress's very answer, and `fault` has a part in that.
fn is_due_to(fault: Fault, found: &Disagreement) -> bool {
    let imitates = |faults: &[Fault]| {
        let (mode, budget) = (found.case.mode, STEPS_TO_AN_ANSWER);
        let run = Run { faults, mode, budget, skips_endless_looks: true };
        found.answers(run.answer(found.pattern, &found.case.subject).ok())
    };
    let others: Vec<Fault> = FAULTS.into_iter().filter(|&other| other != fault).collect();
    found.answer().is_some() && imitates(&FAULTS) && (imitates(&[fault]) || !imitates(&others))
}

/// Whether the imitation does not finish either, although it soon does if it keeps its counts.
fn stops_for_a_lost_count(found: &Disagreement) -> bool {
    let stops = match found.actual {
        Outcome::Crashed(why) => why.contains("memory"),
        outcome => matches!(outcome, Outcome::Hung(_)),
    };
    let stop = |faults: &[Fault], budget| {
        let run = Run { faults, mode: found.case.mode, budget, skips_endless_looks: false };
        run.answer(found.pattern, &found.case.subject).err()
    };
    let without_fault = || stop(&[Fault::StaysClosed], STEPS_OF_A_HANG / 4);
    stops
        && match stop(&FAULTS, STEPS_OF_A_HANG) {
            Some(Stop::Endless) => without_fault() != Some(Stop::Endless),
            Some(Stop::OutOfSteps) => matches!(without_fault(), None | Some(Stop::Unsupported)),
            _ => false,
        }
}
