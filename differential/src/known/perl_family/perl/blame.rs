//! Holding Perl's outcome against the imitation's.

use rexamine_oracle::{Answer, Case, Dialect, Match, Pattern, RefusalKind};

use super::super::Disagreement;
use super::super::blame::last_needed;
use super::compile::compile;
use super::faults::{Fault, Faults};
use super::machine::Machine;
use super::program::Stop;
use super::search::Search;
use super::study::study;
use super::{BRANCH_UNSETS_GROUPS, Deviation, ENTRIES};
use crate::protocol::Outcome;

/// The imitated search takes quadratic time.
const LONGEST_SUBJECT: usize = 4096;

/// Perl takes some tenths of a second over this many steps.
const STEPS_OF_A_HANG: u32 = 10_000_000;
const STEPS_OF_AN_ANSWER: u32 = 50_000_000;

/// Whether Perl hangs where the imitation, with the same cache and shortcuts, takes very long too.
pub(super) fn backtracks_too_long(d: &Disagreement) -> bool {
    matches!(d.actual, Outcome::Hung(_))
        && imitate(d.pattern, d.case, Faults::of(d.dialect), &[], STEPS_OF_A_HANG)
            == Err(Stop::Endless)
}

/// If Perl's outcome is that of the imitation with all faults, the last one that it needs.
pub(super) fn blame(d: &Disagreement) -> Option<&'static str> {
    let all = Faults::of(d.dialect);
    let first = |count| ENTRIES.get(count).map_or(all, |&(next, _): &(Fault, _)| all.before(next));
    let last =
        last_needed(ENTRIES.len(), |count| reproduces(d.pattern, d.case, first(count), d.actual))?;
    Some(ENTRIES[last].1.name)
}

/// The answer where a branch that fails unsets its groups, which Perl's suite expects since 5.38.
pub(in crate::known) fn newer_answer(case: &Case) -> Option<(&'static Deviation, Answer)> {
    let pattern = Pattern::parse(&case.pattern, case.flags, &Dialect::PERL).ok()?;
    let faults = Faults::only(Fault::BranchUnsetsGroups);
    Some((&BRANCH_UNSETS_GROUPS, imitate(&pattern, case, faults, &[], STEPS_OF_A_HANG).ok()?))
}

pub(super) fn reproduces(pattern: &Pattern, case: &Case, faults: Faults, actual: &Outcome) -> bool {
    let reported = match actual {
        Outcome::Answered(answer) => answer.matches(),
        Outcome::Hung(_) => return false,
        _ => &[],
    };
    match (imitate(pattern, case, faults, reported, STEPS_OF_AN_ANSWER), actual) {
        (Ok(ours), Outcome::Answered(theirs)) => ours.agrees_with(theirs),
        (Err(Stop::Dies(ours)), Outcome::Crashed(theirs)) => theirs.starts_with(ours),
        (Err(Stop::Rejects(ours)), Outcome::Refused(theirs)) => {
            theirs.kind == RefusalKind::Invalid && theirs.message.starts_with(ours)
        }
        _ => false,
    }
}

/// What Perl does with these faults.
fn imitate(
    pattern: &Pattern,
    case: &Case,
    faults: Faults,
    reported: &[Match],
    steps: u32,
) -> Result<Answer, Stop> {
    let mut program = compile(pattern, case, faults).ok_or(Stop::Unknown)?;
    let hints = &study(&mut program, faults)?;
    let subject = &case.subject.chars().map(u32::from).collect::<Vec<_>>();
    if subject.len() > LONGEST_SUBJECT {
        return Err(Stop::Unknown);
    }
    let machine = Machine::new(&program, subject, faults, steps);
    Search { machine, hints, subject, faults, reported }.answer(case.mode)
}
