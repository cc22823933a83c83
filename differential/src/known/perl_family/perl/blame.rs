//! Holding Perl's outcome against the imitation's.

use rexamine_oracle::{Answer, Case, Match, Pattern, RefusalKind};

use super::super::Disagreement;
use super::compile::compile;
use super::faults::{Fault, Faults};
use super::machine::Machine;
use super::program::Stop;
use super::search::Search;
use super::study::study;
use crate::protocol::Outcome;

/// The imitated search takes quadratic time.
const LONGEST_SUBJECT: usize = 4096;

/// Whether Perl's outcome is that of the imitation with all faults, and `fault` brings it about.
pub(super) fn explains(d: &Disagreement, fault: Fault) -> bool {
    let reproduces = |faults| reproduces(d.pattern, d.case, faults, d.actual);
    let all = Faults::of(d.dialect);
    reproduces(all.up_to(fault)) && !reproduces(all.before(fault)) && reproduces(all)
}

pub(super) fn reproduces(pattern: &Pattern, case: &Case, faults: Faults, actual: &Outcome) -> bool {
    let reported = if let Outcome::Answered(answer) = actual { answer.matches() } else { &[] };
    match (imitate(pattern, case, faults, reported), actual) {
        (Ok(ours), Outcome::Answered(theirs)) => ours.agrees_with(theirs),
        (Err(Stop::Dies(ours)), Outcome::Crashed(theirs)) => theirs.starts_with(ours),
        (Err(Stop::Rejects(ours)), Outcome::Refused(theirs)) => {
            theirs.kind == RefusalKind::Invalid && theirs.message.starts_with(ours)
        }
        _ => false,
    }
}

/// What Perl does with these faults.
pub(super) fn imitate(
    pattern: &Pattern,
    case: &Case,
    faults: Faults,
    reported: &[Match],
) -> Result<Answer, Stop> {
    let mut program = compile(pattern, case, faults).ok_or(Stop::Unknown)?;
    let hints = &study(&mut program, faults)?;
    let subject = &case.subject.chars().map(u32::from).collect::<Vec<_>>();
    if subject.len() > LONGEST_SUBJECT {
        return Err(Stop::Unknown);
    }
    let machine = Machine::new(&program, subject, faults);
    Search { machine, hints, subject, faults, reported }.answer(case.mode)
}
