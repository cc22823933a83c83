//! Wrong answers that an engine gives only after other questions, from what a compiled pattern or
//! the process keeps.

use rexamine_oracle::Batch;

use super::Job;
use crate::comparison::same_answer;
use crate::protocol::Outcome;
use crate::triage::Failure;
use crate::{Error, FindingKind, Origin, Run, Session};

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

/// The earlier subjects of `batch` that the engine needs to give this wrong answer, if it needs any.
pub(super) fn needed_first(
    session: &mut Session,
    failure: &Failure,
    batch: &Batch,
) -> Result<Vec<String>, Error> {
    let subject = &failure.case.subject;
    let earlier =
        &batch.subjects[..batch.subjects.iter().position(|it| it == subject).unwrap_or(0)];
    let mut shows_after = |after: &[String]| -> Result<bool, Error> {
        let reply =
            session.ask(&failure.case.on(after.iter().chain([subject]).cloned().collect()))?;
        Ok(reply.outcome(after.len()).as_ref() == Some(&failure.actual))
    };
    if failure.symptom.is_wrong_answer() && !earlier.is_empty() && !shows_after(&[])? {
        for after in earlier.rchunks(1).take(TRIED_SINGLY).chain([earlier]) {
            if shows_after(after)? {
                return Ok(after.to_vec());
            }
        }
    }
    Ok(Vec::new())
}
