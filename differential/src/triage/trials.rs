//! Putting changed cases to the engine, which is what the triage has in place of its source.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rexamine_oracle::{Batch, Case, Dialect, Oracle, Pattern};
use rexamine_syntax::{CharSet, Expr, Kind};

use super::shape::{Notation, Shape};
use super::{Detector, Failure, Occurrence, Symptom};
use crate::comparison::{Comparison, compare};
use crate::known::{Deviation, Switches, oracle_budget};
use crate::protocol::{Outcome, Reply};
use crate::{Engine, Error, Launcher, Session, large};

/// Beyond this, a subject would show only that backtracking can take exponential time.
pub(crate) fn backtracking_steps(subject: &str) -> u64 {
    300_000 + 20 * subject.len() as u64
}

/// An engine and the judge of its answers.
pub(crate) struct Trials {
    pub session: Session,
    pub judge: Engine,
    pub budget: u64,
    /// What this version of the engine is known to read otherwise. That is no fault in a trial.
    pub switches: Switches,
    /// The triggers of hangs and deaths. A trial about another symptom keeps clear of them.
    pub stops: Vec<Arc<Detector>>,
    /// After this long the engine counts as hung.
    pub full_deadline: Duration,
    /// After this moment no trial is made, and each shows nothing.
    until: Instant,
    /// What went wrong with the engine. After that no trial is made either.
    error: Option<Error>,
    pub(super) notation: Notation,
}

/// What came of a trial.
enum Trial {
    Replied([Reply; 2]),
    Stopped(Reply, Outcome),
}

impl Trials {
    /// The judge is the oracle unless another is given.
    pub fn new(
        session: Session,
        judge: Option<Engine>,
        deviations: &[&'static Deviation],
        launcher: &Launcher,
    ) -> Result<Trials, Error> {
        let oracle = || Engine::named("oracle").map_err(|error| Error::Settings(error.to_string()));
        let dialect = session.engine().dialect().clone();
        let detectors = deviations.iter().flat_map(|known| &known.detectors);
        let hangs = detectors.filter(|it| it.trigger.symptoms.contains(&Symptom::Hang));
        Ok(Trials {
            session,
            budget: launcher.budget.unwrap_or_else(oracle_budget),
            switches: Switches::new(deviations, &dialect),
            stops: hangs.cloned().map(Arc::new).collect(),
            full_deadline: launcher.deadline,
            until: Instant::now(),
            error: None,
            notation: Notation::of(&dialect),
            judge: judge.map_or_else(oracle, Ok)?.with_dialect(dialect),
        })
    }

    pub fn dialect(&self) -> &Dialect {
        self.judge.dialect()
    }

    /// The deadline of a trial. Small cases take far less, and waiting out each hang in full would
    /// leave no time for anything else.
    pub fn short_deadline(&self) -> Duration {
        self.full_deadline / 32
    }

    /// The deadline of a trial of `batch`. A large one may take long to compile.
    pub fn deadline_for(&self, batch: &Batch) -> Duration {
        if batch.is_large() { self.full_deadline } else { self.short_deadline() }
    }

    /// Lets trials go on for this long from now.
    pub fn allow(&mut self, time: Duration) {
        self.until = Instant::now() + time;
    }

    pub fn is_over(&self) -> bool {
        self.error.is_some() || Instant::now() >= self.until
    }

    /// The error that has ended the trials, if one has. After an interrupt, what they found stands.
    pub fn check(&mut self) -> Result<(), Error> {
        self.error.take().filter(|error| !matches!(error, Error::Interrupted)).map_or(Ok(()), Err)
    }

    pub(super) fn shape(&self, case: &Case) -> Option<Shape> {
        Shape::of_case(case, self.dialect())
    }

    /// The right answers by the dialect itself.
    pub fn right_answers(&self, batch: &Batch) -> Result<Reply, Error> {
        self.judge.reply_in_process(batch, Some(self.budget))
    }

    /// The right answers to the pattern as this version of the engine reads it.
    pub(super) fn expected(&self, batch: &Batch) -> Result<Reply, Error> {
        let Some(switched) = &self.switches.switched else { return self.right_answers(batch) };
        let judge = self.judge.clone().with_dialect(switched.clone());
        match judge.reply_in_process(batch, Some(self.budget))? {
            Reply::Refused(_) => self.right_answers(batch),
            reply => Ok(reply),
        }
    }

    /// The first subject on which the engine fails as it does on `model`.
    pub(super) fn first_like(&mut self, model: &Failure, batch: &Batch) -> Option<Failure> {
        self.first_where(model, batch, |failure| failure.is_like(model))
    }

    /// The first failure on `batch` that is `wanted`. `model` says what kind of failure to expect.
    pub fn first_where(
        &mut self,
        model: &Failure,
        batch: &Batch,
        wanted: impl Fn(&Failure) -> bool,
    ) -> Option<Failure> {
        let mut failures = self.trial_like(model, batch)?.failures(batch);
        failures.find(|it| wanted(it) && self.is_fault(it))
    }

    /// All failures on `batch`.
    pub(super) fn failures(&mut self, model: &Failure, batch: &Batch) -> Vec<Failure> {
        let failures = self.trial_like(model, batch).into_iter().flat_map(|it| it.failures(batch));
        failures.filter(|it| self.is_fault(it)).collect()
    }

    /// A trial of `batch`, unless it could not show a failure like `model`.
    fn trial_like(&mut self, model: &Failure, batch: &Batch) -> Option<Trial> {
        if self.is_over() || batch.subjects.is_empty() {
            return None;
        }
        let expected = self.expected(batch);
        let expected = self.unless_error(expected)?;
        if matches!(expected, Reply::Refused(_)) != (model.symptom == Symptom::AcceptsInvalid)
            || (!model.stops_the_engine && self.may_stop(batch))
            || (model.symptom == Symptom::Hang && batch.cases().any(|it| self.is_explosive(&it)))
        {
            return None;
        }
        // A death takes what time it takes: writing a core dump is slow.
        let is_death = model.stops_the_engine && model.symptom == Symptom::Crash;
        let deadline = if is_death { self.full_deadline } else { self.deadline_for(batch) };
        self.trial(batch, expected, deadline)
    }

    /// Whether no switch explains the failure, and the dialect itself has a verdict on its case.
    fn is_fault(&self, failure: &Failure) -> bool {
        let is_read_alike =
            self.switches.switched.is_none() || failure.symptom == Symptom::AcceptsInvalid;
        !self.is_switched(failure) && (is_read_alike || self.shape(&failure.case).is_some())
    }

    /// Whether the engine answers `case` rightly, or rightly rejects its pattern.
    pub(super) fn is_right(&mut self, case: &Case) -> bool {
        self.agrees_with(self.expected(&case.into()), case)
    }

    /// As [`is_right`](Self::is_right), with no switch set.
    pub fn is_right_by_dialect(&mut self, case: &Case) -> bool {
        self.agrees_with(self.right_answers(&case.into()), case)
    }

    fn agrees_with(&mut self, expected: Result<Reply, Error>, case: &Case) -> bool {
        let batch = case.into();
        let expected = self.unless_error(expected).filter(|_| !self.is_over());
        let trial = expected.and_then(|it| self.trial(&batch, it, self.deadline_for(&batch)));
        let Some(Trial::Replied([expected, actual])) = trial else { return false };
        let has_groups = expected.has_groups() && actual.has_groups();
        expected.outcome(0).zip(actual.outcome(0)).is_some_and(|outcomes| match outcomes {
            (Outcome::Refused(ours), Outcome::Refused(theirs)) => ours.kind == theirs.kind,
            (ours, theirs) => matches!(compare(&ours, &theirs, has_groups), Comparison::Agree),
        })
    }

    /// How the engine departs from the dialect itself on `case`, under the full deadline.
    pub fn failure_of_dialect(&mut self, case: &Case) -> Option<Failure> {
        let batch = case.into();
        let expected = self.right_answers(&batch);
        let expected = self.unless_error(expected)?;
        self.trial(&batch, expected, self.full_deadline)?.failures(&batch).next()
    }

    /// As [`failure_of_dialect`](Self::failure_of_dialect), unless a switch explains it.
    pub fn failure_in_full(&mut self, case: &Case) -> Option<Failure> {
        let failure = self.failure_of_dialect(case).filter(|it| !self.is_switched(it))?;
        Some(self.switches.rejudged(failure))
    }

    /// Whether any backtracking matcher would be slow on `case`, so that a hang there is no fault.
    pub fn is_explosive(&self, case: &Case) -> bool {
        case.parse(self.dialect()).is_ok_and(|mut pattern| {
            // On a large case even quadratic time is long, and few engines promise less.
            if case.is_large() {
                if large::builds_slowly(&pattern)
                    || case.subject.len() > large::longest_quick_subject(&pattern, case.mode)
                {
                    return true;
                }
                let mut rules = *Dialect::PCRE2.rules();
                rules.units = pattern.rules().units;
                pattern = pattern.with_rules(rules);
            }
            // These run on the definition, whose steps are not a backtracker's. Any of them can make
            // the match fail, so all the ways through the rest of the pattern are counted.
            if pattern.expr().control().is_some() {
                let parts =
                    vec![without_control(pattern.expr()), Kind::Chars(CharSet::empty()).into()];
                pattern = Pattern::from_expr(Kind::Concat(parts).into(), *pattern.rules());
            }
            let Case { subject, mode, options, .. } = case;
            Oracle::from(pattern)
                .tame_answer(backtracking_steps(subject), subject, *mode, options)
                .is_none()
        })
    }

    fn is_switched(&self, failure: &Failure) -> bool {
        self.switches.explaining(&failure.case, &failure.actual).is_some()
    }

    fn may_stop(&self, batch: &Batch) -> bool {
        let fits = |stop: &&Arc<Detector>| {
            batch.subjects.iter().any(|it| stop.trigger.fits_subject(it, false))
        };
        let mut stops = self.stops.iter().filter(|it| !it.trigger.broad).filter(fits).peekable();
        stops.peek().is_some() && {
            let case = batch.on("");
            let occurrence = Occurrence::new(&case, self.dialect());
            stops.any(|stop| stop.is_in_pattern(&occurrence))
        }
    }

    fn trial(&mut self, batch: &Batch, expected: Reply, deadline: Duration) -> Option<Trial> {
        let actual = self.error.is_none().then(|| self.session.ask_within(batch, deadline))?;
        Some(match self.unless_error(actual)? {
            Ok(actual) => Trial::Replied([expected, actual]),
            Err(stop) => Trial::Stopped(expected, stop),
        })
    }

    fn unless_error<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| self.error = Some(error)).ok()
    }
}

impl Trial {
    fn failures(self, batch: &Batch) -> impl Iterator<Item = Failure> {
        (0..batch.subjects.len()).filter_map(move |index| match &self {
            Trial::Replied([expected, actual]) => Failure::at(batch, index, expected, actual),
            // An engine that stops does not say on which of several subjects.
            Trial::Stopped(..) if batch.subjects.len() > 1 => None,
            Trial::Stopped(expected, stop) => {
                Failure::stop(batch.on(&batch.subjects[0]), expected.outcome(0)?, stop.clone())
            }
        })
    }
}

fn without_control(expr: &Expr) -> Expr {
    match &expr.kind {
        Kind::Verb(_) => Kind::Empty.into(),
        Kind::Balance(_, body) | Kind::RightToLeft(body) | Kind::Absent(body) => {
            without_control(body)
        }
        _ => stacker::maybe_grow(64 << 10, 1 << 20, || expr.map_children(without_control)),
    }
}
