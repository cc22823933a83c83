//! Holding Perl's outcome against the imitation's.

use std::cell::RefCell;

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

/// Perl takes some tenths of a second over this many steps.
const STEPS_OF_A_HANG: u32 = 10_000_000;
const STEPS_OF_AN_ANSWER: u32 = 50_000_000;

/// Whether Perl hangs where the imitation, with the same cache and shortcuts, takes very long too.
pub(super) fn backtracks_too_long(d: &Disagreement) -> bool {
    matches!(d.actual, Outcome::Hung(_))
        && imitate(d.pattern, d.case, Faults::of(d.dialect), &[], STEPS_OF_A_HANG)
            == Err(Stop::Endless)
}

/// Whether Perl's outcome is that of the imitation with all faults, and `fault` brings it about.
pub(super) fn explains(d: &Disagreement, fault: Fault) -> bool {
    let reproduces = |faults| reproduces(d.pattern, d.case, faults, d.actual);
    let all = Faults::of(d.dialect);
    is_what_perl_does(d, all) && reproduces(all.up_to(fault)) && !reproduces(all.before(fault))
}

/// Each entry asks this in turn, and it can take seconds, so the last result is kept.
fn is_what_perl_does(d: &Disagreement, all: Faults) -> bool {
    type Question = (Case, Faults, Outcome);
    thread_local!(static LAST: RefCell<Option<(Question, bool)>> = const { RefCell::new(None) });
    let question = (d.case.clone(), all, d.actual.clone());
    LAST.with_borrow_mut(|last| match last {
        Some((asked, result)) if *asked == question => *result,
        _ => last.insert((question, reproduces(d.pattern, d.case, all, d.actual))).1,
    })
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
