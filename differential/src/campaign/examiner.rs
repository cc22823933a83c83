//! Putting cases to one engine and to the judge, and making a small finding of a disagreement.

use std::time::{Duration, Instant};

use rexamine_oracle::{
    Answer, Batch, Case, Flags, Oracle, Pattern, Sweep, shrink, shrink_in_batches,
};
use rexamine_semantics::Definition;

use super::Campaign;
use crate::comparison::{Comparison, compare};
use crate::digest::Digest;
use crate::known::{self, Deviation, ORACLE_BUDGET};
use crate::protocol::{Outcome, Reply};
use crate::{Engine, Error, Finding, FindingKind, Session, quote};

pub(super) struct Examiner<'c> {
    campaign: &'c Campaign,
    pub session: Session,
    judge: Engine,
    deviations: Vec<&'static Deviation>,
}

/// The right answers to a batch.
pub(super) enum Expected {
    Swept(Sweep),
    Each(Reply),
}

impl Expected {
    pub fn digest(&self) -> Option<Digest> {
        match self {
            Expected::Swept(sweep) => Some(Digest::of_sweep(sweep)),
            Expected::Each(reply) => Digest::of(reply),
        }
    }

    pub fn into_reply(self) -> Reply {
        match self {
            Expected::Swept(sweep) => Reply::Results {
                outcomes: sweep.answers().map(Outcome::Answered).collect(),
                has_groups: true,
            },
            Expected::Each(reply) => reply,
        }
    }
}

/// A case on which the engine and the judge disagree.
#[derive(Clone)]
pub(super) struct Fault {
    pub case: Case,
    pub kind: FindingKind,
    pub known: Option<&'static str>,
    /// The subjects that must be asked about first.
    pub after: Vec<String>,
    pub expected: Outcome,
    pub actual: Outcome,
    pub has_groups: bool,
}

impl Fault {
    fn is_like(&self, other: &Fault) -> bool {
        (self.kind, self.known) == (other.kind, other.known)
    }

    /// Whether every try at it costs a deadline or a restart.
    pub fn stops_the_engine(&self) -> bool {
        matches!(self.kind, FindingKind::Hang | FindingKind::Crash)
    }
}

impl<'c> Examiner<'c> {
    pub fn new(campaign: &'c Campaign, session: Session) -> Result<Self, Error> {
        let oracle = || Engine::named("oracle").map_err(|error| Error::Settings(error.to_string()));
        let judge = campaign.judge.clone().map_or_else(oracle, Ok)?;
        let judge = judge.with_dialect(session.engine().dialect().clone());
        let deviations = known::of(session.engine(), session.version());
        Ok(Examiner { campaign, session, judge, deviations })
    }

    /// The pattern as this version of the engine reads it, if that is another tree.
    pub fn older_reading(&self, pattern: &Pattern, flags: Flags) -> Option<Pattern> {
        let dialect = known::as_read_with(&self.deviations, self.judge.dialect());
        let older = (dialect != *self.judge.dialect())
            .then(|| Pattern::parse(pattern.source(), flags, &dialect))?;
        older.ok().filter(|older| older.expr() != pattern.expr())
    }

    pub fn is_known_to_hang(&self) -> bool {
        self.deviations.iter().any(|known| known.example.gives == "hang")
    }

    /// The deadline for trying what is already known to hang.
    pub fn short_deadline(&self) -> Duration {
        self.campaign.launcher.deadline / 16
    }

    pub fn expected(&self, batch: &Batch) -> Result<Reply, Error> {
        self.judge.reply_in_process(batch, Some(self.budget()))
    }

    /// The right answers to a batch of the campaign's shared subjects.
    pub fn expected_of_shared(&self, batch: &Batch) -> Result<Expected, Error> {
        let swept = || {
            let (alphabet, max_len) =
                self.campaign.every_subject.as_ref().filter(|_| self.campaign.judge.is_none())?;
            let oracle = Oracle::new(&batch.pattern, batch.flags, self.judge.dialect()).ok()?;
            oracle.with_budget(self.budget()).sweep(alphabet, *max_len, batch.mode)
        };
        swept()
            .map_or_else(|| self.expected(batch).map(Expected::Each), |it| Ok(Expected::Swept(it)))
    }

    /// Whether a case of this deviation is no larger than the catalogue's own smallest.
    pub fn is_as_small_as_catalogued(&self, name: &str, case: &Case) -> bool {
        let length = |case: &Case| case.pattern.chars().count();
        let known = self.deviations.iter().find(|known| known.name == name);
        known.is_some_and(|known| length(case) <= length(&known.example.case()))
    }

    fn budget(&self) -> u64 {
        self.campaign.launcher.budget.unwrap_or(ORACLE_BUDGET)
    }

    /// The fault in these outcomes of `case`, which differ as `kind`.
    pub fn fault(
        &self,
        case: Case,
        kind: FindingKind,
        outcomes: [Outcome; 2],
        has_groups: bool,
    ) -> Fault {
        let [expected, actual] = outcomes;
        let known = known::recognise(&self.deviations, self.judge.dialect(), &case, &actual);
        Fault {
            case,
            kind,
            known: known.map(|known| known.name),
            after: Vec::new(),
            expected,
            actual,
            has_groups,
        }
    }

    pub fn recognise_after_others(&self, fault: &Fault, alone: &Outcome) -> Option<&'static str> {
        known::recognise_after_others(&self.deviations, self.judge.dialect(), &fault.case, alone)
            .map(|known| known.name)
    }

    /// The first subject of `batch` that shows a fault like `model`, and that fault.
    fn first_like(
        &mut self,
        model: &Fault,
        batch: &Batch,
        deadline: Duration,
    ) -> Result<Option<(usize, Fault)>, Error> {
        let expected = self.expected(batch)?;
        if matches!(expected, Reply::Refused(_)) != (model.kind == FindingKind::AcceptsInvalid) {
            return Ok(None);
        }
        let actual = match self.session.ask_within(batch, deadline)? {
            Ok(reply) => reply,
            Err(stop) if batch.subjects.len() == 1 => {
                Reply::Results { outcomes: vec![stop], has_groups: true }
            }
            Err(_) => return Ok(None),
        };
        let has_groups = expected.has_groups() && actual.has_groups();
        Ok(batch.subjects.iter().enumerate().find_map(|(index, subject)| {
            let outcomes = [expected.outcome(index)?, actual.outcome(index)?];
            let Comparison::Differ(kind) = compare(&outcomes[0], &outcomes[1], has_groups) else {
                return None;
            };
            let fault = (kind == model.kind)
                .then(|| self.fault(batch.on(subject), kind, outcomes, has_groups))?;
            fault.is_like(model).then_some((index, fault))
        }))
    }

    /// The smallest fault like `fault` that can be found in `time`.
    pub fn shrunk(&mut self, fault: &Fault, time: Duration) -> Result<Fault, Error> {
        let (dialect, began) = (self.judge.dialect().clone(), Instant::now());
        let deadline = match fault.kind {
            FindingKind::Crash => self.campaign.launcher.deadline,
            _ => self.short_deadline(),
        };
        let (mut smallest, mut error) = (fault.clone(), None);
        // The shrinker goes on from each failure that it is told of, so the last is the smallest.
        let mut first_failure = |batch: &Batch| {
            if error.is_some() || began.elapsed() > time {
                return None;
            }
            let found =
                self.first_like(fault, batch, deadline).map_err(|e| error = Some(e)).ok()??;
            smallest = found.1;
            Some(found.0)
        };
        if fault.stops_the_engine() {
            shrink(fault.case.clone(), &dialect, |case| first_failure(&case.into()).is_some());
        } else {
            shrink_in_batches(fault.case.clone(), &dialect, first_failure);
        }
        match error {
            None | Some(Error::Interrupted) => Ok(smallest),
            Some(error) => Err(error),
        }
    }

    /// The fault as it shows under the full deadline, if it does.
    pub fn again(&mut self, fault: &Fault) -> Result<Option<Fault>, Error> {
        let (outcome, has_groups) =
            self.session.ask_one(&fault.case, self.campaign.launcher.deadline)?;
        let Comparison::Differ(kind) = compare(&fault.expected, &outcome, has_groups) else {
            return Ok(None);
        };
        Ok(Some(self.fault(
            fault.case.clone(),
            kind,
            [fault.expected.clone(), outcome],
            has_groups,
        )))
    }

    /// Whether the direct definition bears out the oracle. It may give up.
    pub fn confirms(&self, fault: &Fault) -> Result<bool, Error> {
        let Case { pattern, flags, mode, subject, .. } = &fault.case;
        let (None, Outcome::Answered(expected)) = (&self.campaign.judge, &fault.expected) else {
            return Ok(true);
        };
        let verdict = Pattern::parse(pattern, *flags, self.judge.dialect())
            .and_then(|pattern| Definition::new(&pattern).answer(subject, *mode));
        match verdict {
            Ok(answer) if answer != *expected => Err(Error::Inconsistent(format!(
                "--dialect {} {}",
                self.judge.dialect(),
                quote::case_arguments(&fault.case)
            ))),
            verdict => Ok(verdict.is_ok()),
        }
    }

    pub fn finding(&self, fault: &Fault, count: usize) -> Finding {
        let answer = |outcome: &Outcome| match outcome {
            Outcome::Answered(answer) if fault.has_groups => answer.clone(),
            Outcome::Answered(answer) => answer.without_groups(),
            _ => Answer::NoMatch,
        };
        let detail =
            [&fault.actual, &fault.expected].into_iter().find_map(|outcome| match outcome {
                Outcome::Answered(_) => None,
                Outcome::Refused(refusal) => Some(refusal.message.clone()),
                Outcome::Hung(why) | Outcome::Crashed(why) => Some(why.clone()),
            });
        Finding {
            kind: fault.kind,
            case: fault.case.clone(),
            expected: answer(&fault.expected),
            actual: answer(&fault.actual),
            count: count as u64,
            known: fault.known.map(str::to_owned),
            in_baseline: false,
            detail,
            reproduce: quote::asking(&self.session.engine().arguments(), &fault.after, &fault.case),
            after: fault.after.clone(),
        }
    }
}
