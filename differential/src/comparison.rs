//! Setting an engine's outcome beside the expected one.

use rexamine_oracle::{Answer, Match, RefusalKind, Span};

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
        Outcome::Refused(refusal) if refusal.kind == RefusalKind::Unsupported => {
            "unsupported by the oracle"
        }
        _ => "the oracle gave up",
    }
    .to_owned()
}

/// Unset groups at the end may be left out: some engines drop a group that can never match.
pub(crate) fn same_answer(expected: &Answer, actual: &Answer, has_groups: bool) -> bool {
    fn judged(found: &Match, has_groups: bool) -> &[Option<Span>] {
        let groups = found.groups();
        let count = groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        &groups[..if has_groups { count } else { count.min(1) }]
    }
    let [expected, actual] = [expected, actual]
        .map(|answer| answer.matches().iter().map(move |m| judged(m, has_groups)));
    expected.eq(actual)
}
