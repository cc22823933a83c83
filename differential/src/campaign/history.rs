//! Wrong answers that an engine gives only after other questions, from what a compiled pattern or
//! the process keeps.

use rexamine_oracle::Batch;

use super::Job;
use super::examiner::{Examiner, Fault};
use crate::comparison::same_answer;
use crate::protocol::Outcome;
use crate::{Error, FindingKind, Origin, Run};

/// So many of the earlier subjects are each tried as the only one.
const TRIED_SINGLY: usize = 200;

const NEEDS_OTHER_PATTERNS: &str =
    "a newly started engine gives another answer, so this one depends on the patterns before it";

/// Puts the new wrong answers of `run` to a new process, and notes those that it does not repeat.
pub(super) fn mark_unrepeated(job: &Job, run: &mut Run) -> Result<(), Error> {
    let mut findings = run
        .findings
        .iter_mut()
        .filter(|it| {
            it.kind == FindingKind::WrongAnswer && it.known.is_none() && it.after.is_empty()
        })
        .peekable();
    if job.engine.origin() == Origin::Own || findings.peek().is_none() {
        return Ok(());
    }
    let launcher = &job.campaign.launcher;
    let mut session = launcher.start_as(job.engine, Some(job.invocation.clone()?))?;
    for finding in findings {
        if let (Outcome::Answered(again), has_groups) =
            session.ask_one(&finding.case, launcher.deadline)?
            && !same_answer(&finding.actual, &again, has_groups)
        {
            finding.detail = Some(NEEDS_OTHER_PATTERNS.to_owned());
        }
    }
    Ok(())
}

impl Examiner<'_> {
    /// If the wrong answer to a subject of `batch` needs earlier subjects: the fault with those.
    /// Shrinking would lose them, so it is reported as it is.
    pub fn with_history(&mut self, fault: &Fault, batch: &Batch) -> Result<Option<Fault>, Error> {
        let place = batch.subjects.iter().position(|subject| *subject == fault.case.subject);
        let earlier = &batch.subjects[..place.unwrap_or(0)];
        if fault.kind != FindingKind::WrongAnswer || fault.known.is_some() || earlier.is_empty() {
            return Ok(None);
        }
        let alone = self.outcome_after(&[], fault)?;
        let Some(alone) = alone.filter(|alone| *alone != fault.actual) else { return Ok(None) };
        for after in earlier.rchunks(1).take(TRIED_SINGLY).chain([earlier]) {
            if self.outcome_after(after, fault)?.as_ref() == Some(&fault.actual) {
                let known = self.recognise_after_others(fault, &alone);
                return Ok(Some(Fault { after: after.to_vec(), known, ..fault.clone() }));
            }
        }
        Ok(None)
    }

    fn outcome_after(&mut self, after: &[String], fault: &Fault) -> Result<Option<Outcome>, Error> {
        let subjects = after.iter().chain([&fault.case.subject]).cloned().collect();
        let reply = self.session.ask(&fault.case.on(subjects))?;
        Ok(reply.outcome(after.len()))
    }
}
