//! Java's deviations.

mod imitation;
mod shapes;

use rexamine_oracle::{Case, Dialect, Pattern, Verdict};
use rexamine_syntax::Quirk;

use super::Recogniser::{Switch, Test};
use super::{Deviation, Disagreement, Example};
use crate::protocol::Outcome;
use imitation::Fault;

const FAULTS: [Fault; 6] = [
    Fault::Leak,
    Fault::Rewrite,
    Fault::EmptyIteration,
    Fault::LineBreak,
    Fault::LookbehindUnits,
    Fault::CaselessReference,
];

/// What Java does with all its faults.
pub(super) fn foreseen(dialect: &Dialect, case: &Case) -> Verdict {
    imitation::answer(&Pattern::parse(&case.pattern, case.flags, dialect)?, case, &FAULTS)
}

/// Whether the imitation gives Java's very answer, and `fault` has a part in that.
fn is_due_to(fault: Fault, found: &Disagreement) -> bool {
    let imitates = |faults: &[Fault]| match imitation::answer(found.pattern, found.case, faults) {
        Ok(answer) => found.answers(Some(answer)),
        Err(why) => {
            matches!(found.actual, Outcome::Crashed(thrown) if thrown.contains(&why.message))
        }
    };
    let others: Vec<Fault> = FAULTS.into_iter().filter(|&other| other != fault).collect();
    imitates(&FAULTS) && (imitates(&[fault]) || !imitates(&others))
}

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "java-choiceless-empty-iteration",
        engines: &["java"],
        introduced_in: None,
        fixed_in: None,
        summary: "A loop whose body has no choice drops an optional empty iteration, and does not \
            stop at a required one.",
        evidence: "`(|)*` sets the group, as every other loop of Java does.",
        example: Example::search("()*", "", "0..0 0..0", "0..0 -"),
        recogniser: Test(|found| is_due_to(Fault::EmptyIteration, found)),
    },
    Deviation {
        name: "java-leaked-group",
        engines: &["java"],
        introduced_in: None,
        fixed_in: None,
        summary: "A group inside a lookaround, an atomic group or a loop without choices stays set \
            after the attempt that set it has failed.",
        evidence: "The span can lie outside the match, and writing `(?:(a)|(?!))*$` unsets it.",
        example: Example::search("(?:(a))*$", "ab", "2..2 -", "2..2 0..1"),
        recogniser: Test(|found| is_due_to(Fault::Leak, found)),
    },
    Deviation {
        name: "java-stale-group",
        engines: &["java"],
        introduced_in: None,
        fixed_in: None,
        summary: "A repeated group without choices gets its span from an earlier round of an outer \
            loop.",
        evidence: "`Pattern` documents that a group holds what it matched most recently.",
        example: Example::search("((a)+){2,}", "aaa", "0..3 2..3 2..3", "0..3 2..3 1..2"),
        recogniser: Test(|found| is_due_to(Fault::Rewrite, found)),
    },
    Deviation {
        name: "java-repeated-line-break",
        engines: &["java"],
        introduced_in: None,
        fixed_in: None,
        summary: r"Under a quantifier, `\R` never gives back the `\n` of `\r\n`.",
        evidence: r"`Pattern` defines `\R` as an alternation, and `\R\R` does match.",
        example: Example::search(r"\R{2}", "\r\n", "0..2", "no match"),
        recogniser: Test(|found| is_due_to(Fault::LineBreak, found)),
    },
    Deviation {
        name: "java-lookbehind-in-units",
        engines: &["java"],
        introduced_in: None,
        fixed_in: None,
        summary: "A lookbehind steps back by UTF-16 units, unless an astral character is written in \
            or after it.",
        evidence: "Everywhere else `.` is one code point, and `(?<=a.)|😀{0}b` steps back right.",
        example: Example::search("(?<=a.)", "a😀", "2..2", "no match"),
        recogniser: Test(|found| is_due_to(Fault::LookbehindUnits, found)),
    },
    Deviation {
        name: "java-no-emoji",
        engines: &["java"],
        introduced_in: None,
        fixed_in: Some("21"),
        summary: r"`\p` has no properties of emoji.",
        evidence: "Java 21 added them.",
        example: Example::search(r"\p{IsEmoji}", "#", "0..1", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVA_NO_EMOJI)),
    },
    Deviation {
        name: "java-unicode-boundary",
        engines: &["java"],
        introduced_in: None,
        fixed_in: Some("19"),
        summary: r"`\b` counts all Unicode letters and digits, although `\w` does not.",
        evidence: r"JDK 19 made the two agree (JDK-8264160).",
        example: Example::search(r"\b", "é", "no match", "0..0"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVA_UNICODE_BOUNDARY)),
    },
    Deviation {
        name: "java-caseless-astral-reference",
        engines: &["java"],
        introduced_in: None,
        fixed_in: Some("19"),
        summary: "Under the flag `i`, a reference compares one character too many for each astral one \
            in its group, and may read past the subject's end.",
        evidence: "Without the flag it matches. Fixed as a bug in JDK-8281315.",
        example: Example {
            flags: "i", ..Example::search(r"(.)\1", "😀😀", "0..2 0..1", "crash")
        },
        recogniser: Test(|found| is_due_to(Fault::CaselessReference, found)),
    },
];
