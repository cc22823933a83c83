//! One engine process, working through a run's cases.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rexamine_oracle::generate::Draft;
use rexamine_oracle::{Answer, Batch, Case, Options, Oracle, Pattern, RefusalKind, Sweep};
use rexamine_syntax::repertoire;

use super::cases::Plan;
use super::knowledge::{self, Knowledge};
use super::pacing::Pacing;
use super::stops::Stops;
use super::{Job, Patterns};
use crate::comparison::{Comparison, compare, why_no_verdict};
use crate::digest::Digest;
use crate::known::Deviation;
use crate::protocol::{Incoming, Outcome, Reply};
use crate::triage::{Failure, Trials, backtracking_steps};
use crate::{Error, FindingKind, interrupted};

pub(super) const TOO_SLOW: &str = "too slow for any plain backtracker";
/// The most for the offsets of an answer times the bytes of its subject. A plain driver counts the
/// code points before each offset.
const MOST_OFFSET_WORK: usize = 4_000_000;

/// What came of asking the engine about a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asked {
    /// On so many pairs.
    Compared(u64),
    Refused,
}

pub(super) struct Worker<'j> {
    pub job: &'j Job<'j>,
    pub trials: Trials,
    pub deviations: Vec<&'static Deviation>,
    pub knowledge: &'j Knowledge,
    pub began: Instant,
    pub time: Option<Duration>,
    pub spent_on_triage: Duration,
    pub stops: Stops,
    /// The number of the case at hand, and the checksums of what has gone wrong on it.
    pub index: u64,
    pub checksums: Vec<u32>,
    /// The batch at hand is an extra one, which follows the case of that number.
    pub is_on_extra: bool,
    pub pacing: Pacing<'j>,
}

/// A failure, and the subjects of its pattern that have the same right and the same wrong outcome.
pub(super) struct Difference<'b> {
    pub failure: Failure,
    pub subjects: Vec<&'b str>,
}

/// Works on `job` until its cases or `time` run out.
pub(super) fn work(job: &Job, time: Option<Duration>) {
    let result = Worker::start(job, time).and_then(Worker::run);
    if let Err(error) = result
        && !interrupted()
    {
        job.tally().run.error.get_or_insert(error.to_string());
    }
}

impl<'j> Worker<'j> {
    fn start(job: &'j Job, time: Option<Duration>) -> Result<Self, Error> {
        let campaign = job.campaign;
        let mut session = campaign.launcher.start_as(job.engine, Some(job.invocation.clone()?))?;
        job.tally().run.version = session.version().to_owned();
        let began = Instant::now();
        let deviations = knowledge::deviations(campaign, &mut session)?;
        let mut trials =
            Trials::new(session, campaign.judge.clone(), &deviations, &campaign.launcher)?;
        let gather = || Knowledge::gather(&deviations, &job.baseline, &mut trials);
        let knowledge = job.knowledge.get_or_init(gather).as_ref().map_err(Error::clone)?;
        let stops = Stops::new(knowledge);
        Ok(Worker {
            job,
            trials,
            deviations,
            knowledge,
            began,
            time,
            spent_on_triage: Duration::ZERO,
            stops,
            index: 0,
            checksums: Vec::new(),
            is_on_extra: false,
            pacing: Pacing::default(),
        })
    }

    fn run(mut self) -> Result<(), Error> {
        let (campaign, cases) = (self.job.campaign, &self.job.cases);
        let mut shared = cases.shared.as_deref().map(<[String]>::to_vec);
        self.job.tally().tick();
        while !interrupted() && self.job.tally().run.error.is_none() {
            let Some((index, plan)) = cases.next() else { break };
            self.index = index;
            let result = self.take_turn(plan, &mut shared);
            let mut tally = self.job.tally();
            tally.taken += 1;
            tally.tick();
            let checksums = std::mem::take(&mut self.checksums);
            tally
                .run
                .replay
                .iter_mut()
                .zip([checksums])
                .for_each(|(it, sums)| it.record(index, sums));
            result?;
            if campaign.fail_fast && tally.has_new_finding(self.knowledge) {
                tally.run.stopped = Some("at the first new finding".to_owned());
                break;
            }
            if self.time.is_some_and(|time| self.began.elapsed() >= time) {
                tally.run.stopped = (!campaign.is_endless()).then(|| "the time ran out".to_owned());
                break;
            }
        }
        Ok(())
    }

    /// Deals with the case at hand. `shared` is this worker's copy of the shared subjects, which it
    /// lends to each batch.
    fn take_turn(&mut self, plan: Plan, shared: &mut Option<Vec<String>>) -> Result<(), Error> {
        if self.passes_over_for_size() {
            return Ok(());
        }
        let (began, cases) = (Instant::now(), &self.job.cases);
        let Draft { mut batch, parsed, pieces } = cases.draft(self.index, plan);
        shared.iter_mut().for_each(|subjects| std::mem::swap(subjects, &mut batch.subjects));
        if !self.passes_over_for_syntax(&pieces, &batch)
            && self.examine(&mut batch, parsed)? == Asked::Refused
        {
            self.learn_from_refusal(&pieces)?;
        }
        shared.iter_mut().for_each(|subjects| std::mem::swap(subjects, &mut batch.subjects));
        if cases.is_large(self.index) {
            self.pacing.spent_on_large += began.elapsed();
        }
        self.try_neighbours()
    }

    /// Holds the engine to the judge on `batch`, whose pattern may have been `parsed` already.
    pub fn examine(&mut self, batch: &mut Batch, parsed: Option<Pattern>) -> Result<Asked, Error> {
        let shared = self.job.cases.shared.as_ref();
        let (mut probes, mut expected) = (Vec::new(), None);
        match parsed.map_or_else(|| batch.parse(self.job.engine.dialect()), Ok) {
            Err(refusal)
                if refusal.kind == RefusalKind::Invalid && self.job.campaign.strict_syntax => {}
            Err(refusal) => {
                self.job
                    .tally()
                    .skip(&why_no_verdict(&Outcome::Refused(refusal)), batch.subjects.len());
                return Ok(Asked::Compared(0));
            }
            Ok(pattern) => {
                if !batch.is_large() {
                    probes = self.job.engine.probing_subjects(&pattern);
                }
                if shared.is_none() {
                    let answers = self.drop_slow_subjects(pattern, batch);
                    expected = self.job.campaign.judge.is_none().then_some(answers);
                }
            }
        }
        let asked = match self.without_known_stops(batch) {
            Some(rest) if rest.subjects.is_empty() => return Ok(Asked::Compared(0)),
            Some(rest) => self.put(&rest, None, None)?,
            None => self.put(batch, shared, expected)?,
        };
        if !probes.is_empty() {
            self.put(&batch.on("").on(probes), None, None)?;
        }
        self.job.tally().run.patterns += u64::from(matches!(asked, Asked::Compared(1..)));
        Ok(asked)
    }

    /// Puts the batch to the engine, and to the judge unless its answers are `known`. Follows up each
    /// difference.
    fn put(
        &mut self,
        batch: &Batch,
        shared: Option<&Arc<[String]>>,
        known: Option<Reply>,
    ) -> Result<Asked, Error> {
        if let Some(lacking) = self.trials.session.lacking_option(batch)? {
            return Err(Error::Settings(lacking.to_string()));
        }
        let patience = self.patience(batch);
        let (deadline, sent) = (patience.unwrap_or_else(|| self.deadline(batch)), Instant::now());
        let pending = self.trials.session.send(batch, shared)?;
        let sweep = shared.and_then(|_| self.sweep(batch));
        let expected = match known {
            None if sweep.is_none() => Some(self.trials.right_answers(batch)?),
            known => known,
        };
        let digest =
            || sweep.as_ref().map(Digest::of_sweep).or_else(|| Digest::of(expected.as_ref()?));
        let digest = shared.and_then(|_| digest());
        let actual = match self.trials.session.receive(pending, deadline)? {
            Ok(Incoming::Reply(reply)) => Ok(reply),
            Ok(Incoming::Digest(theirs)) if digest == Some(Digest(theirs)) => {
                self.job.tally().run.pairs += batch.subjects.len() as u64;
                return Ok(Asked::Compared(batch.subjects.len() as u64));
            }
            Ok(Incoming::Digest(_)) => self.trials.session.ask_again_in_full(batch, deadline)?,
            Err(stop) => Err(stop),
        };
        let expected = expected.unwrap_or_else(|| Reply::Results {
            outcomes: sweep.iter().flat_map(Sweep::answers).map(Outcome::Answered).collect(),
            has_groups: true,
        });
        let actual = match actual {
            Ok(reply) => reply,
            Err(Outcome::Hung(_)) if patience.is_some() => {
                self.abandon(batch);
                return Ok(Asked::Compared(0));
            }
            Err(stop) => self.after_stop(batch, &expected, stop, sent)?,
        };
        let (pairs, differences) = self.compare(batch, &expected, &actual);
        self.follow_up(batch, differences)?;
        Ok(if matches!(actual, Reply::Refused(_)) {
            Asked::Refused
        } else {
            Asked::Compared(pairs)
        })
    }

    /// The right answers to the campaign's shared subjects, where the oracle has a fast way to them.
    fn sweep(&self, batch: &Batch) -> Option<Sweep> {
        let campaign = self.job.campaign;
        let (alphabet, max_len) = campaign
            .every_subject
            .as_ref()
            .filter(|_| campaign.judge.is_none() && batch.options == Options::NONE)?;
        let oracle = Oracle::new(&batch.pattern, batch.flags, self.trials.dialect()).ok()?;
        oracle.with_budget(self.trials.budget).sweep(alphabet, *max_len, batch.mode)
    }

    /// Leaves out the subjects on which an engine may rightly be slow, and gives the oracle's answers
    /// to the others.
    fn drop_slow_subjects(&self, pattern: Pattern, batch: &mut Batch) -> Reply {
        // This version of the engine may read the pattern as another tree.
        let switched =
            self.trials.switches.switched.as_ref().filter(|_| pattern.rules().backtracks());
        let older = switched.and_then(|it| batch.parse(it).ok());
        let mut older = older.filter(|older| older.expr() != pattern.expr()).map(Oracle::from);
        let mut oracle = Oracle::from(pattern).with_budget(self.trials.budget);
        let (mut outcomes, mut skipped) = (Vec::with_capacity(batch.subjects.len()), Vec::new());
        // Our automata write counts out. Waiting for them would use up the time for large cases.
        let engine = &self.job.engine;
        let is_automaton = engine.origin() == crate::Origin::Own && engine.name() != "definition";
        let longest =
            is_automaton.then(|| crate::large::longest_quick_subject(oracle.pattern(), batch.mode));
        let Batch { subjects, mode, options, .. } = batch;
        subjects.retain(|subject| {
            if longest.is_some_and(|longest| subject.len() > longest) {
                skipped.push("too much work for an automaton");
                return false;
            }
            let tame = |oracle: &mut Oracle| {
                oracle.tame_answer(backtracking_steps(subject), subject, *mode, options)
            };
            let verdict =
                older.as_mut().is_none_or(|it| tame(it).is_some()).then(|| tame(&mut oracle));
            let kept = match verdict.flatten() {
                None => Err(TOO_SLOW),
                Some(Ok(answer)) if offsets_in(&answer) * subject.len() > MOST_OFFSET_WORK => {
                    Err("with too many matches in a long subject")
                }
                Some(Err(refusal)) if refusal.kind == RefusalKind::GaveUp => {
                    Err("the oracle gave up")
                }
                Some(verdict) => Ok(verdict.into()),
            };
            kept.map(|outcome| outcomes.push(outcome)).map_err(|why| skipped.push(why)).is_ok()
        });
        skipped.into_iter().for_each(|reason| self.job.tally().skip(reason, 1));
        Reply::of(outcomes, true)
    }

    /// The number of pairs compared, and the differences among them. `actual` lacks the outcomes of
    /// the subjects from a hang or a death on, which have been counted already.
    fn compare<'b>(
        &self,
        batch: &'b Batch,
        expected: &Reply,
        actual: &Reply,
    ) -> (u64, Vec<Difference<'b>>) {
        let has_groups = expected.has_groups() && actual.has_groups();
        let (mut differences, mut skipped, mut pairs) = (Vec::new(), Vec::new(), 0);
        // Of the thousands of subjects of an alphabet, those with the same right answer and the same
        // wrong one are taken for one. Putting each to the switches would take most of the time.
        let (mut places, joins) = (HashMap::new(), self.job.cases.shared.is_some());
        for (index, subject) in batch.subjects.iter().enumerate() {
            let Some(outcomes) = expected.borrow_outcome(index).zip(actual.borrow_outcome(index))
            else {
                break;
            };
            match compare(&outcomes.0, &outcomes.1, has_groups) {
                Comparison::Agree => pairs += 1,
                Comparison::Skipped(reason) => skipped.push(reason),
                Comparison::Differ(kind) => {
                    pairs += u64::from(kind == FindingKind::WrongAnswer);
                    // Whether a pattern is rejected does not depend on the subject.
                    let key = match kind {
                        FindingKind::RejectsValid => None,
                        _ => Some((outcomes, if joins { 0 } else { index })),
                    };
                    let place = *places.entry(key).or_insert(differences.len());
                    if place == differences.len() {
                        let failure = Failure::at(batch, index, expected, actual);
                        differences.extend(
                            failure.map(|failure| Difference { failure, subjects: Vec::new() }),
                        );
                    }
                    differences[place].subjects.push(subject);
                }
            }
        }
        let mut tally = self.job.tally();
        skipped.iter().for_each(|reason| tally.skip(reason, 1));
        differences.retain(|Difference { failure, subjects }| {
            let excuse = self.excuse(failure);
            if let Some(reason) = excuse {
                tally.skip(reason, subjects.len());
                pairs -= if failure.symptom.is_wrong_answer() { subjects.len() as u64 } else { 0 };
            }
            excuse.is_none()
        });
        tally.run.pairs += pairs;
        (pairs, differences)
    }

    /// Why a difference is no fault of the engine's, if it is none.
    fn excuse(&self, failure: &Failure) -> Option<&'static str> {
        let Case { pattern, subject, .. } = &failure.case;
        let is_unsettled = |c| !repertoire::settled().contains(c);
        if failure.is_beyond_a_limit() {
            return Some("beyond one of the engine's limits");
        }
        let is_of_version = self.job.campaign.patterns == Patterns::Sweep
            && failure.symptom.is_wrong_answer()
            && (subject.starts_with(is_unsettled) || pattern.contains(is_unsettled));
        is_of_version
            .then_some("answered otherwise on characters that depend on the version of Unicode")
    }
}

fn offsets_in(answer: &Answer) -> usize {
    answer.matches().iter().map(|found| 2 * found.groups().len()).sum()
}
