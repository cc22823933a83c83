//! Setting an engine's outcome beside the expected one.

use rexamine_oracle::{Answer, RefusalKind};

use crate::FindingKind;
use crate::protocol::Outcome;

pub(crate) enum Comparison {
    Agree,
    Differ(FindingKind),
    /// With the reason.
    Skipped(String),
}

/// `has_groups` says whether both sides report groups.
pub(crate) fn compare(expected: &Outcome, actual: &Outcome, has_groups: bool) -> Comparison {
    let expected = match (expected, actual) {
        (Outcome::Answered(expected), _) => expected,
        (Outcome::Refused(ours), Outcome::Answered(_)) if ours.kind == RefusalKind::Invalid => {
            return Comparison::Differ(FindingKind::AcceptsInvalid);
        }
        _ => return Comparison::Skipped(why_no_verdict(expected)),
    };
    match actual {
        Outcome::Answered(actual) if same_answer(expected, actual, has_groups) => Comparison::Agree,
        Outcome::Answered(_) => Comparison::Differ(FindingKind::WrongAnswer),
        Outcome::Hung(_) => Comparison::Differ(FindingKind::Hang),
        Outcome::Crashed(_) => Comparison::Differ(FindingKind::Crash),
        Outcome::Refused(refusal) => match refusal.kind {
            RefusalKind::Invalid => Comparison::Differ(FindingKind::RejectsValid),
            RefusalKind::GaveUp => Comparison::Skipped("the engine gave up".into()),
            _ => Comparison::Skipped("unsupported by the engine".into()),
        },
    }
}

pub(crate) fn why_no_verdict(expected: &Outcome) -> String {
    match expected {
        Outcome::Refused(refusal) if refusal.kind == RefusalKind::Invalid => {
            "invalid in the dialect"
        }
        Outcome::Refused(refusal) if refusal.is_left_out() => "left out of the dialect",
        Outcome::Refused(refusal) if refusal.kind == RefusalKind::Unsupported => {
            "unsupported by the oracle"
        }
        _ => "the oracle gave up",
    }
    .to_owned()
}

pub(crate) fn same_answer(expected: &Answer, actual: &Answer, has_groups: bool) -> bool {
    expected.agrees_with(actual)
        || (!has_groups && expected.without_groups() == actual.without_groups())
}
