//! One engine process, working through a run's cases.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rexamine_oracle::{Batch, Oracle, Pattern, RefusalKind};

use super::examiner::{Examiner, Expected, Fault};
use super::{Job, Patterns};
use crate::comparison::{Comparison, compare, why_no_verdict};
use crate::digest::Digest;
use crate::protocol::{Incoming, Outcome, Reply};
use crate::{Error, FindingKind, interrupted};

/// Beyond this, a chosen subject would show only that backtracking can take exponential time.
const BACKTRACKING_STEPS: u64 = 300_000;
/// A catalogued deviation is only counted once this many of its cases have been shrunk.
const SHRINKS_OF_A_KNOWN: u32 = 6;
const SHRINKING_TIME: Duration = Duration::from_secs(3);

struct Worker<'j> {
    job: &'j Job<'j>,
    examiner: Examiner<'j>,
    began: Instant,
    time: Option<Duration>,
    /// The time spent on shrinking hangs and crashes.
    spent_on_stops: Duration,
    has_hung: bool,
    shrinks: HashMap<&'static str, u32>,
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
        let session = job.campaign.launcher.start_as(job.engine, Some(job.invocation.clone()?))?;
        job.tally().run.version = session.version().to_owned();
        Ok(Worker {
            job,
            examiner: Examiner::new(job.campaign, session)?,
            began: Instant::now(),
            time,
            spent_on_stops: Duration::ZERO,
            has_hung: false,
            shrinks: HashMap::new(),
        })
    }

    fn run(mut self) -> Result<(), Error> {
        let (campaign, cases) = (self.job.campaign, &self.job.cases);
        let mut batch = Batch::new("", cases.shared.as_deref().unwrap_or_default().to_vec());
        self.job.tally().tick();
        while !interrupted() && self.job.tally().run.error.is_none() && cases.advance(&mut batch) {
            let result = self.examine(&mut batch);
            let mut tally = self.job.tally();
            tally.taken += 1;
            tally.tick();
            result?;
            if self.time.is_some_and(|time| self.began.elapsed() >= time) {
                let endless = campaign.patterns == Patterns::Random && campaign.count.is_none();
                tally.run.stopped = (!endless).then(|| "the time ran out".to_owned());
                break;
            }
        }
        Ok(())
    }

    fn examine(&mut self, batch: &mut Batch) -> Result<(), Error> {
        let shared = self.job.cases.shared.as_ref();
        let mut probes = Vec::new();
        match Pattern::parse(&batch.pattern, batch.flags, self.job.engine.dialect()) {
            Err(refusal)
                if refusal.kind == RefusalKind::Invalid && self.job.campaign.strict_syntax => {}
            Err(refusal) => {
                self.job
                    .tally()
                    .skip(&why_no_verdict(&Outcome::Refused(refusal)), batch.subjects.len());
                return Ok(());
            }
            Ok(pattern) => {
                probes = self.job.engine.probing_subjects(&pattern);
                if shared.is_none() {
                    self.drop_explosive_subjects(pattern, batch);
                }
            }
        }
        let compared = self.put(batch, shared)?;
        if !probes.is_empty() {
            self.put(&batch.on("").on(probes), None)?;
        }
        self.job.tally().run.patterns += u64::from(compared > 0);
        Ok(())
    }

    /// Puts the batch to both sides, follows up each difference, and counts the pairs compared.
    fn put(&mut self, batch: &Batch, shared: Option<&Arc<[String]>>) -> Result<u64, Error> {
        // Once the engine is known to hang, waiting out each hang would leave no time for the rest.
        let impatient = self.examiner.is_known_to_hang() || (self.has_hung && self.time.is_some());
        let deadline = if impatient {
            self.examiner.short_deadline()
        } else {
            self.job.campaign.launcher.deadline
        };
        let pending = self.examiner.session.send(batch, shared)?;
        let expected = match shared {
            Some(_) => self.examiner.expected_of_shared(batch)?,
            None => Expected::Each(self.examiner.expected(batch)?),
        };
        let digest = shared.and_then(|_| expected.digest());
        let actual = match self.examiner.session.receive(pending, deadline)? {
            Ok(Incoming::Reply(reply)) => Ok(reply),
            Ok(Incoming::Digest(theirs)) if digest == Some(Digest(theirs)) => {
                self.job.tally().run.pairs += batch.subjects.len() as u64;
                return Ok(batch.subjects.len() as u64);
            }
            Ok(Incoming::Digest(_)) => self.examiner.session.ask_again_in_full(batch, deadline)?,
            Err(stop) => Err(stop),
        };
        let expected = expected.into_reply();
        let actual = match actual {
            Ok(reply) => reply,
            Err(stop) => self.one_by_one(batch, &expected, stop, impatient)?,
        };
        let (pairs, faults) = self.compare(batch, &expected, &actual);
        // Faults of one pattern that look alike are taken for one, and only the first is shrunk.
        let alike = faults.into_iter().into_group_map_by(|(fault, _)| (fault.kind, fault.known));
        for (_, faults) in alike.into_iter().sorted_by_key(|(key, _)| *key) {
            let (first, count) = (&faults[0].0, faults.iter().map(|(_, count)| count).sum());
            match self.examiner.with_history(first, batch)? {
                Some(fault) => self.record(&fault, count)?,
                None => self.follow_up(first, count)?,
            }
        }
        Ok(pairs)
    }

    fn drop_explosive_subjects(&self, pattern: Pattern, batch: &mut Batch) {
        let (mode, before) = (batch.mode, batch.subjects.len());
        for reading in
            self.examiner.older_reading(&pattern, batch.flags).into_iter().chain([pattern])
        {
            let mut oracle = Oracle::from(reading);
            batch.subjects.retain(|subject| {
                !oracle.plain_backtracking_exceeds(BACKTRACKING_STEPS, subject, mode)
            });
        }
        self.job.tally().skip("too slow for any plain backtracker", before - batch.subjects.len());
    }

    /// The outcomes up to and including the subject that stops the engine.
    fn one_by_one(
        &mut self,
        batch: &Batch,
        expected: &Reply,
        stop: Outcome,
        impatient: bool,
    ) -> Result<Reply, Error> {
        let (mut outcomes, mut has_groups, began) = (Vec::new(), true, Instant::now());
        let full = self.job.campaign.launcher.deadline;
        let deadline = if matches!(stop, Outcome::Hung(_)) && (impatient || self.time.is_some()) {
            self.examiner.short_deadline()
        } else {
            full
        };
        for case in batch.cases() {
            let (outcome, with_groups) = self.examiner.session.ask_one(&case, deadline)?;
            let stopped = matches!(outcome, Outcome::Hung(_) | Outcome::Crashed(_));
            outcomes.push(outcome);
            has_groups &= with_groups;
            if stopped {
                return Ok(Reply::Results { outcomes, has_groups });
            }
        }
        // No subject does it alone. Unless they were only slow together, it still happened.
        let (kind, why) = match stop {
            Outcome::Hung(why) if !impatient && began.elapsed() < full / 2 => {
                (FindingKind::Hang, why)
            }
            Outcome::Crashed(why) => (FindingKind::Crash, why),
            _ => return Ok(Reply::Results { outcomes, has_groups }),
        };
        if let Some((case, expected)) = batch.cases().next().zip(expected.outcome(0)) {
            let stop = Outcome::Crashed(format!("{why}; no single subject made it do so again"));
            let fault = self.examiner.fault(case, kind, [expected, stop], has_groups);
            self.job.tally().record(self.examiner.finding(&fault, 1));
        }
        Ok(Reply::Results { outcomes, has_groups })
    }

    /// The pairs compared, and each fault with the number of subjects that show it.
    fn compare(
        &self,
        batch: &Batch,
        expected: &Reply,
        actual: &Reply,
    ) -> (u64, Vec<(Fault, usize)>) {
        let has_groups = expected.has_groups() && actual.has_groups();
        let (mut faults, mut skipped, mut pairs) = (Vec::new(), Vec::new(), 0);
        // Of the thousands of subjects of an alphabet, those with the same right answer and the same
        // wrong one are taken for one fault. Putting each to the catalogue would take most of the time.
        let (mut places, joins) = (HashMap::new(), self.job.cases.shared.is_some());
        for (index, subject) in batch.subjects.iter().enumerate() {
            let Some(outcomes) = expected.borrow_outcome(index).zip(actual.borrow_outcome(index))
            else {
                skipped.push("after a hang or crash on the same pattern".to_owned());
                continue;
            };
            match compare(&outcomes.0, &outcomes.1, has_groups) {
                Comparison::Agree => pairs += 1,
                Comparison::Skipped(reason) => skipped.push(reason),
                Comparison::Differ(kind) => {
                    pairs += u64::from(kind == FindingKind::WrongAnswer);
                    let key = (outcomes, if joins { 0 } else { index });
                    let place = *places.entry(key).or_insert_with_key(|((expected, actual), _)| {
                        let outcomes = [expected, actual].map(|outcome| Outcome::clone(outcome));
                        faults.push((
                            self.examiner.fault(batch.on(subject), kind, outcomes, has_groups),
                            0,
                        ));
                        faults.len() - 1
                    });
                    faults[place].1 += 1;
                }
            }
        }
        let mut tally = self.job.tally();
        tally.run.pairs += pairs;
        skipped.iter().for_each(|reason| tally.skip(reason, 1));
        (pairs, faults)
    }

    fn follow_up(&mut self, fault: &Fault, count: usize) -> Result<(), Error> {
        let (began, costly) = (Instant::now(), fault.stops_the_engine());
        // A timed campaign spends at most a third of its time on shrinking hangs and crashes.
        let allowance = match self.time.filter(|_| costly) {
            Some(time) => (time / 3).saturating_sub(self.spent_on_stops).min(SHRINKING_TIME),
            None => SHRINKING_TIME,
        };
        if let Some(name) = fault.known {
            let shrinks = self.shrinks.entry(name).or_default();
            *shrinks += 1;
            if let Some(finding) = self.job.tally().known(name)
                && (costly
                    || self.examiner.is_as_small_as_catalogued(name, &finding.case)
                    || (*shrinks > SHRINKS_OF_A_KNOWN && fault.case.size() >= finding.case.size()))
            {
                finding.count += count as u64;
                return Ok(());
            }
        } else if allowance.is_zero() && self.job.tally().has_new(fault.kind) {
            self.job
                .tally()
                .skip(&format!("another {}, with no time to shrink it", fault.kind), count);
            return Ok(());
        }
        let mut smallest = self.examiner.shrunk(fault, allowance)?;
        // A hang was shrunk under a short deadline, so a new one has yet to outlast the full one.
        if fault.kind == FindingKind::Hang
            && fault.known.is_none()
            && !self.job.tally().has_like(&self.examiner.finding(&smallest, count))
        {
            let again = match self.examiner.again(&smallest)? {
                None if smallest.case != fault.case => self.examiner.again(fault)?,
                again => again,
            };
            let Some(again) = again else {
                self.job.tally().skip("slow, but within the deadline", count);
                return Ok(());
            };
            (smallest, self.has_hung) = (again, true);
        }
        if costly {
            self.spent_on_stops += began.elapsed();
        }
        self.record(&smallest, count)
    }

    fn record(&self, fault: &Fault, count: usize) -> Result<(), Error> {
        if self.examiner.confirms(fault)? {
            self.job.tally().record(self.examiner.finding(fault, count));
        } else {
            self.job.tally().skip("a difference that the definition gave up on confirming", count);
        }
        Ok(())
    }
}
