//! Putting a suite's cases to an engine.

use rexamine_oracle::{Case, Dialect, RefusalKind};
use rexamine_syntax::Order;

use super::expected::Expected;
use super::test::{Asked, Question, Test, Unasked, raw_bytes, unsupported};
use super::{Format, Suite};
use crate::engines::is_basic;
use crate::protocol::Outcome;
use crate::{Engine, Error, Launcher, Origin, Session, interrupted, known};

/// What became of one case.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// Where the case stands in its file, from 1.
    pub line: usize,
    /// Its name, in a format that has names.
    pub name: Option<String>,
    /// Its dialect, pattern and subject, unless it could not be put in those terms.
    pub case: Option<(Dialect, Case)>,
    /// The verdict.
    pub status: Status,
    /// Why it has not simply passed.
    pub reason: String,
}

/// The verdicts on a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The engine gave the suite's answer.
    Passed,
    /// It gave another, hung or crashed.
    Failed,
    /// The case asks what the reader or the engine does not implement.
    Unsupported,
    /// A budget ran out.
    GaveUp,
    /// The suite itself says that the case is not to be run.
    Skipped,
    /// It failed, and is listed among the [`Waivers`](super::Waivers), or the suite has the answer
    /// of another version of the dialect.
    Waived,
}

impl Status {
    /// Every status.
    pub const EVERY: &[Status] = &[
        Status::Passed,
        Status::Failed,
        Status::Unsupported,
        Status::GaveUp,
        Status::Skipped,
        Status::Waived,
    ];

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Status::Passed => "passed",
            Status::Failed => "failed",
            Status::Unsupported => "unsupported",
            Status::GaveUp => "gave_up",
            Status::Skipped => "skipped",
            Status::Waived => "waived",
        }
    }
}

pub(super) fn run(
    suite: &Suite,
    engine: &Engine,
    launcher: &Launcher,
) -> Result<Vec<Judgement>, Error> {
    let mut runner = Runner { session: launcher.start(engine)?, launcher, format: suite.format };
    let mut judgements: Vec<Judgement> = Vec::new();
    for Test { line, name, question, is_probe, needs } in &suite.tests {
        if interrupted() {
            return Err(Error::Interrupted);
        }
        let probed = needs.and_then(|index| judgements.get(index));
        let lacks = |line| unsupported(format!("the feature that line {line} probes for"));
        let verdict = match (question, probed) {
            (_, Some(probe)) if probe.status != Status::Passed => Err(lacks(probe.line)),
            (Ok(question), _) => runner.judge_in_any_version(question)?,
            (Err(unasked), _) => Err(unasked.clone()),
        };
        let Unasked(status, reason) = match verdict {
            Ok(None) => Unasked(Status::Passed, String::new()),
            Ok(Some(_)) if *is_probe => lacks(*line),
            Ok(Some(objection)) => Unasked(Status::Failed, objection),
            Err(unasked) => unasked,
        };
        let case = question.as_ref().ok().map(|q| (q.dialect.clone(), q.case.clone()));
        judgements.push(Judgement { line: *line, name: name.clone(), case, status, reason });
    }
    Ok(judgements)
}

struct Runner<'l> {
    session: Session,
    launcher: &'l Launcher,
    format: Format,
}

impl Runner<'_> {
    /// A failure is waived if one switch for an older version, or all, or a catalogued difference
    /// between releases give the suite's very answer.
    fn judge_in_any_version(
        &mut self,
        question: &Question,
    ) -> Result<Asked<Option<String>>, Error> {
        let verdict = self.judge(question)?;
        if !matches!(verdict, Ok(Some(_))) || self.session.engine().origin() != Origin::Own {
            return Ok(verdict);
        }
        for quirks in question.older.chunks(1).chain([question.older]) {
            let dialect =
                quirks.iter().copied().fold(question.dialect.clone(), Dialect::with_quirk);
            if let Ok(None) = self.judge(&Question { dialect, ..question.clone() })? {
                let reason = format!("the answer of an older version of {}", question.dialect);
                return Ok(Err(Unasked(Status::Waived, reason)));
            }
        }
        if self.format == Format::Rexamine || question.setting.name().is_some() {
            return Ok(verdict);
        }
        let excuse = known::answers_of_other_releases(&question.case, &question.dialect)
            .find(|(_, answer)| matches!(question.objection(answer, true), Ok(None)));
        Ok(excuse.map_or(verdict, |(known, _)| {
            Err(Unasked(Status::Waived, format!("the answer of another release [{}]", known.name)))
        }))
    }

    /// `None` for a pass, and else what is wrong.
    fn judge(&mut self, question: &Question) -> Result<Asked<Option<String>>, Error> {
        let case = match self.case_for_engine(question) {
            Ok(case) => case,
            Err(unasked) => return Ok(Err(unasked)),
        };
        let engine = self.session.engine();
        if engine.origin() == Origin::Own && *engine.dialect() != question.dialect {
            let engine = engine.clone().with_dialect(question.dialect.clone());
            self.session = self.launcher.start(&engine)?;
        }
        let (outcome, has_groups) = match question.setting.name() {
            Some(_) => (
                question.setting.answer(&case, &question.dialect, self.launcher.budget).into(),
                true,
            ),
            None => self.session.ask_one(&case, self.launcher.deadline)?,
        };
        Ok(objection(question, outcome, has_groups).map(|actual| {
            actual.map(|actual| format!("expected {}; got {actual}", question.expected.describe()))
        }))
    }

    /// An engine of another dialect is still asked where people do run it on such a suite, as Go's
    /// on RE2's. Our own format names the dialect of each case, and means it.
    fn case_for_engine(&self, question: &Question) -> Asked<Case> {
        let (engine, case) = (self.session.engine(), question.case.clone());
        if let Some(name) = question.setting.name()
            && !(engine.origin() == Origin::Own
                && ["oracle", "definition"].contains(&engine.name()))
        {
            return Err(unsupported(name));
        }
        let (ours, theirs) = (&question.dialect, engine.dialect());
        let is_ordered = |dialect: &Dialect| dialect.rules().order == Order::FirstMatch;
        let related = self.format != Format::Rexamine && is_ordered(ours) == is_ordered(theirs);
        match engine.origin() {
            Origin::Own => Ok(case),
            _ if question.on_bytes && !(case.pattern.is_ascii() && case.subject.is_ascii()) => {
                Err(raw_bytes())
            }
            _ if is_basic(ours) && engine.can_switch_to_basic() => {
                let flags = engine.driver_flags(case.flags, ours);
                Ok(case.with_flags(flags))
            }
            _ if ours.name() == theirs.name()
                || (related && is_basic(ours) == is_basic(theirs)) =>
            {
                Ok(case)
            }
            _ => Err(unsupported(format!("the dialect {ours}, in an engine of {theirs}"))),
        }
    }
}

fn objection(question: &Question, outcome: Outcome, has_groups: bool) -> Asked<Option<String>> {
    match outcome {
        Outcome::Answered(answer) => question.objection(&answer, has_groups),
        Outcome::Refused(refusal) => match refusal.kind {
            RefusalKind::Invalid if matches!(question.expected, Expected::Invalid) => Ok(None),
            RefusalKind::Invalid if question.on_bytes && refusal.message.contains("UTF-8") => {
                Err(raw_bytes())
            }
            RefusalKind::Invalid => Ok(Some(refusal.to_string())),
            RefusalKind::GaveUp => Err(Unasked(Status::GaveUp, refusal.message)),
            _ => Err(unsupported(refusal.message)),
        },
        Outcome::Hung(why) => Ok(Some(format!("a hang: {why}"))),
        Outcome::Crashed(why) => Ok(Some(format!("a crash: {why}"))),
    }
}
