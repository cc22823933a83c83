//! Hangs and deaths, which are called *stops* here.
//!
//! Each costs a deadline or a restart, so they get a bounded share of a campaign's time. Once the
//! engine has stopped on a trigger, the cases that hold it are skipped and counted.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rexamine_oracle::Batch;

use super::follow_up::Alike;
use super::knowledge::Knowledge;
use super::replay::{self, Precedent};
use super::worker::{TOO_SLOW, Worker};
use crate::Error;
use crate::protocol::{Outcome, Reply};
use crate::triage::{Detector, Failure, Fault, Occurrence, Outline, Owner, Symptom};

/// A timed campaign examines new stops while they have taken no more than this part of its time.
const SHARE: u32 = 4;
/// The least time for examining one, which is about what a small case needs.
const LEAST_TIME: Duration = Duration::from_secs(2);

pub(super) struct Stops {
    /// The triggers on which the engine has stopped in this run.
    met: Vec<Arc<Detector>>,
    outlines: Vec<Outline>,
    is_known_to_hang: bool,
    has_found_one: bool,
    spent: Duration,
}

impl Stops {
    pub fn new(knowledge: &Knowledge) -> Stops {
        let hangs = |it: &Fault| it.detector.trigger.symptoms.contains(&Symptom::Hang);
        let is_known_to_hang = knowledge.triage.faults().iter().any(hangs);
        Stops {
            met: Vec::new(),
            outlines: Vec::new(),
            is_known_to_hang,
            has_found_one: false,
            spent: Duration::ZERO,
        }
    }
}

impl Worker<'_> {
    /// The deadline for a batch. It is short once the engine is known to hang; a hang that is not
    /// recognised must still outlast the full one.
    pub fn deadline(&self, batch: &Batch) -> Duration {
        if self.stops.is_known_to_hang && !batch.is_large() {
            2 * self.trials.short_deadline()
        } else {
            self.trials.full_deadline
        }
    }

    /// What is left of the stops' share of a timed campaign.
    fn time_for_stops(&self) -> Option<Duration> {
        self.time.map(|time| (time / SHARE).saturating_sub(self.stops.spent))
    }

    /// Until a run has reported a stop it examines each, so that none goes unreported.
    fn has_no_time_for_stops(&self) -> bool {
        self.stops.has_found_one && self.time_for_stops().is_some_and(|left| left.is_zero())
    }

    /// `batch` without the cases that hold the trigger of a stop, if it has any. Once the stops have
    /// used up their share, those that fit the outline of one are left out too.
    pub fn without_known_stops(&mut self, batch: &Batch) -> Option<Batch> {
        let case = self.stops.met.first().map(|_| batch.on(""))?;
        let occurrence = Occurrence::new(&case, self.trials.dialect());
        let held = Vec::from_iter(self.stops.met.iter().filter(|it| it.is_in_pattern(&occurrence)));
        let outlines = self.stops.outlines.iter().filter(|_| self.has_no_time_for_stops());
        let outlines = Vec::from_iter(outlines.filter(|it| it.fits_pattern(&occurrence)));
        if held.is_empty() && outlines.is_empty() {
            return None;
        }
        let (mut rest, mut tally) = (case.on(Vec::new()), self.job.tally());
        for subject in &batch.subjects {
            if held.iter().any(|it| it.trigger.fits_subject(subject, false)) {
                tally.skip("with the trigger of a hang or crash", 1);
            } else if outlines.iter().any(|it| it.fits_subject(subject)) {
                tally.skip("like a hang or crash, with no time for more of those", 1);
            } else {
                rest.subjects.push(subject.clone());
            }
        }
        drop(tally);
        let is_cut = rest.subjects.len() < batch.subjects.len();
        self.checksums.extend(is_cut.then(|| replay::of_unfinished(batch)));
        is_cut.then_some(rest)
    }

    /// Finds the subject on which the engine stopped, follows that up, and gives the outcomes of the
    /// subjects before it. The batch was `sent` at that moment.
    pub fn after_stop(
        &mut self,
        batch: &Batch,
        expected: &Reply,
        stop: Outcome,
        sent: Instant,
    ) -> Result<Reply, Error> {
        self.checksums.push(replay::of_unfinished(batch));
        let is_hang = matches!(stop, Outcome::Hung(_));
        let (mut outcomes, mut has_groups, began) = (Vec::new(), true, Instant::now());
        let deadline =
            if is_hang { self.trials.deadline_for(batch) } else { self.trials.full_deadline };
        let mut stopped = None;
        for case in batch.cases() {
            match self.trials.session.ask_within(&(&case).into(), deadline)? {
                Ok(reply) => {
                    outcomes.extend(reply.outcome(0));
                    has_groups &= reply.has_groups();
                }
                Err(stop) => {
                    stopped = Some(
                        expected
                            .outcome(outcomes.len())
                            .and_then(|it| Failure::stop(case, it, stop)),
                    );
                    break;
                }
            }
        }
        let unanswered = batch.subjects.len() - outcomes.len();
        match stopped {
            Some(failure) => {
                let rest = unanswered - usize::from(failure.is_some());
                self.job.tally().skip("after a hang or crash on the same pattern", rest);
                failure.into_iter().try_for_each(|failure| self.examine_stop(failure))?;
            }
            // The subjects were only slow together, or the deadline was a short one.
            None if is_hang
                && (self.stops.is_known_to_hang
                    || batch.is_large()
                    || began.elapsed() > self.trials.full_deadline / 2) => {}
            None => self.record_unrepeated(batch, expected, stop)?,
        }
        self.stops.spent += sent.elapsed();
        self.trials.check()?;
        Ok(Reply::Results { outcomes, has_groups })
    }

    /// No subject stops the engine alone, but it still happened.
    fn record_unrepeated(
        &mut self,
        batch: &Batch,
        expected: &Reply,
        mut stop: Outcome,
    ) -> Result<(), Error> {
        if let Outcome::Hung(why) | Outcome::Crashed(why) = &mut stop {
            *why += "; no single subject made it do so again";
        }
        let first = batch.cases().next().zip(expected.outcome(0));
        let Some(failure) = first.and_then(|(case, right)| Failure::stop(case, right, stop)) else {
            return Ok(());
        };
        self.trials.allow(Duration::ZERO);
        let fault = self.knowledge.triage.add_by_symptom(&failure, self.trials.dialect());
        self.record_fault(&fault, failure.clone(), &once(failure))
    }

    fn examine_stop(&mut self, failure: Failure) -> Result<(), Error> {
        // For all other cases, the slow subjects were left out before the engine was asked.
        let has_control = || {
            failure.case.parse(self.trials.dialect()).is_ok_and(|it| it.expr().control().is_some())
        };
        if failure.symptom == Symptom::Hang
            && (failure.case.is_large() || has_control())
            && self.trials.is_explosive(&failure.case)
        {
            self.job.tally().skip(TOO_SLOW, 1);
            return Ok(());
        }
        let triage = &self.knowledge.triage;
        if self.has_no_time_for_stops()
            && triage.held_by(&failure, self.trials.dialect()).is_empty()
        {
            self.job
                .tally()
                .skip(&format!("another {}, with no time to examine it", failure.kind()), 1);
            let occurrence = Occurrence::new(&failure.case, self.trials.dialect());
            self.stops.outlines.extend(Outline::of_failure(&failure, &occurrence));
            return Ok(());
        }
        let share = self.time_for_stops().map_or(Duration::MAX, |left| left.max(LEAST_TIME));
        let time = self.time_for_triage().min(share);
        self.trials.allow(time * 2 / 3);
        let (fault, smallest) = match triage.known_or_shrunk(&mut self.trials, failure.clone()) {
            Ok(known) => known,
            Err(shrunk) => {
                let Some(confirmed) = self.outlasting_the_deadline(&shrunk, &failure) else {
                    self.job.tally().skip("slow, but within the deadline", 1);
                    return Ok(());
                };
                self.trials.allow(self.time_for_triage().min(time / 3));
                // If only the campaign's own case hangs, the shrunk one is just slow, and tells nothing.
                let cause = if confirmed.case == failure.case { &confirmed } else { &*shrunk };
                (triage.add_new(&mut self.trials, cause), confirmed)
            }
        };
        self.stops.is_known_to_hang |= smallest.symptom == Symptom::Hang;
        self.stops.has_found_one |= fault.owner == Owner::ThisRun;
        // A broad trigger covers too many cases that the engine gets through.
        if !fault.detector.trigger.broad
            && !self.stops.met.iter().any(|it| Arc::ptr_eq(it, &fault.detector))
        {
            self.stops.outlines.extend(Outline::of_trigger(&fault.detector));
            self.stops.met.push(fault.detector.clone());
            self.trials.stops.push(fault.detector.clone());
        }
        self.record_fault(&fault, smallest, &once(failure))
    }

    /// A hang was shrunk under the short deadline. This is the smallest case at hand that also
    /// outlasts the full one.
    fn outlasting_the_deadline(&mut self, shrunk: &Failure, original: &Failure) -> Option<Failure> {
        if !matches!(shrunk.actual, Outcome::Hung(_)) {
            return Some(shrunk.clone());
        }
        let heavier = self.trials.heavier(&shrunk.case);
        let mut outlasts =
            |case| self.trials.failure_in_full(case).filter(|it| it.stops_the_engine);
        outlasts(&shrunk.case).or_else(|| {
            // A heavier case is of our own making, so it may only stand for one that hangs too.
            let original = (original.case != shrunk.case).then(|| outlasts(&original.case))??;
            heavier.iter().find_map(outlasts).or(Some(original))
        })
    }
}

/// Whether an engine stops depends on the machine, so a baseline is not exact about it.
fn once(first: Failure) -> Alike {
    Alike { first, pairs: 1, precedent: Precedent::Unknown }
}
