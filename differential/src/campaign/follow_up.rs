//! What a worker does with the differences on one pattern: it finds their faults, and records them.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rexamine_oracle::Batch;

use super::replay::{self, Precedent};
use super::tally::{Key, Sighting};
use super::worker::{Difference, Worker};
use super::{finding, history};
use crate::triage::{self, Failure, Fault, Owner};
use crate::{Error, Finding, FindingKind, Form};

/// The most time for the triage of one failure.
const TIME_EACH: Duration = Duration::from_secs(5);
/// How long the triage of a last failure may go on once the campaign's time is up.
const OVERTIME: Duration = Duration::from_millis(1500);

/// The triage's part of a timed campaign.
const SHARE: u32 = 4;
/// A form of a fault is common once the triage has examined this many of its failures.
const COMMON: u64 = 5;

/// Failures of one pattern that look alike. They are taken for one fault, and only the first is shrunk.
pub(super) struct Alike {
    pub first: Failure,
    pub pairs: usize,
    pub precedent: Precedent,
}

impl Worker<'_> {
    pub fn follow_up(&mut self, batch: &Batch, differences: Vec<Difference>) -> Result<(), Error> {
        let mut sets: BTreeMap<_, Alike> = BTreeMap::new();
        let mut readings = self.trials.switches.on_one_pattern();
        for Difference { failure, subjects } in differences {
            let switch = readings.explaining(&failure.case, &failure.actual);
            let mut precedent = Precedent::Same;
            let mut first = failure.clone();
            for subject in subjects.iter().filter(|_| switch.is_none()) {
                let checksum = replay::of_failure(&failure, subject);
                self.checksums.push(checksum);
                // No baseline covers the last number, and an extra case has none.
                let index = if self.is_on_extra { u64::MAX } else { self.index };
                let said = self.knowledge.precedent(self.job.cases.series, index, batch, checksum);
                if said > precedent {
                    (precedent, first.case.subject) = (said, (*subject).to_owned());
                }
            }
            let key =
                (switch.map(|it| it.name), switch.is_none().then_some(failure.symptom), precedent);
            sets.entry(key).or_insert(Alike { first, pairs: 0, precedent }).pairs += subjects.len();
        }
        for ((switch, ..), alike) in sets {
            let most = if alike.first.case.is_large() { TIME_EACH / 2 } else { TIME_EACH };
            self.trials.allow(self.time_for_triage().min(most));
            match switch {
                Some(name) => self.record(Key::Switch(name), None, alike.first.clone(), &alike)?,
                None => self.examine_failures(batch, alike)?,
            }
            self.trials.check()?;
        }
        Ok(())
    }

    fn examine_failures(&mut self, batch: &Batch, mut alike: Alike) -> Result<(), Error> {
        let mut failure = self.trials.switches.rejudged(alike.first.clone());
        if self.is_behind() && alike.precedent != Precedent::Changed {
            let held = self.knowledge.triage.held_by(&failure, self.trials.dialect());
            let mut tally = self.job.tally();
            let likeliest = held.first().and_then(|it| tally.sightings.get_mut(&Key::Fault(it.id)));
            if let Some(sighting) = likeliest.filter(|it| it.examined >= COMMON) {
                sighting.finding.count += alike.pairs as u64;
                sighting.finding.broad += alike.pairs as u64;
                return Ok(());
            }
        }
        let began = Instant::now();
        failure.after = history::needed_first(&mut self.trials.session, &failure, batch)?;
        alike.first.after.clone_from(&failure.after);
        let (fault, smallest) = self.knowledge.triage.attribute(&mut self.trials, failure);
        self.record_fault(&fault, smallest, &alike)?;
        self.spent_on_triage += began.elapsed();
        Ok(())
    }

    /// Whether the triage has had more than its share of a timed campaign. A failure that holds the
    /// trigger of a common fault is then put down to it unexamined, and counted as broad. That leaves
    /// the time for the failures that look like no other.
    fn is_behind(&self) -> bool {
        self.time.is_some() && self.spent_on_triage > self.began.elapsed() / SHARE
    }

    pub fn time_for_triage(&self) -> Duration {
        let left = self.time.map(|time| (time + OVERTIME).saturating_sub(self.began.elapsed()));
        left.map_or(TIME_EACH, |left| left.min(TIME_EACH))
    }

    pub fn record_fault(
        &mut self,
        fault: &Fault,
        smallest: Failure,
        alike: &Alike,
    ) -> Result<(), Error> {
        // Shrinking has led from the change back to a known fault, so only the case itself shows it.
        if alike.precedent == Precedent::Changed && fault.owner != Owner::ThisRun {
            return self.record(Key::Changed(fault.id), Some(fault), alike.first.clone(), alike);
        }
        self.record(Key::Fault(fault.id), Some(fault), smallest, alike)
    }

    /// Counts the failures under `key`, which keeps the smallest case that it has been shown.
    fn record(
        &mut self,
        key: Key,
        fault: Option<&Fault>,
        smallest: Failure,
        alike: &Alike,
    ) -> Result<(), Error> {
        let shown = self.job.tally().sightings.get(&key).map(|it| triage::size(&it.finding.case));
        // A hang on a smaller case has not been tried under the full deadline.
        let is_smaller = |shown| !smallest.stops_the_engine && triage::size(&smallest.case) < shown;
        let is_first = shown.is_none();
        let mut update = None;
        if shown.is_none_or(is_smaller) {
            update = self.described(key, fault, smallest, &alike.first)?;
            if update.is_none() && is_first {
                self.job
                    .tally()
                    .skip("a difference that the definition gave up on confirming", alike.pairs);
                return Ok(());
            }
        }
        let is_new = fault.is_some_and(|it| it.owner == Owner::ThisRun);
        let has_old_cause =
            is_first && is_new && self.knowledge.has_cause_of(&alike.first, &mut self.trials);
        let is_unlike_any = |it: &Fault| self.knowledge.triage.relative(&it.detector).is_none();
        if is_first
            && is_new
            && alike.precedent != Precedent::Same
            && fault.is_some_and(is_unlike_any)
        {
            let wrong = update.iter().filter(|it| it.kind == FindingKind::WrongAnswer);
            self.pacing.found.extend(wrong.map(|finding| finding.case.clone()));
        }
        let mut tally = self.job.tally();
        if let Some(finding) = update {
            let first =
                || Sighting { finding: finding.clone(), examined: 0, patterns: 0, has_old_cause };
            let kept = &mut tally.sightings.entry(key).or_insert_with(first).finding;
            *kept =
                Finding { count: kept.count, broad: kept.broad, changed: kept.changed, ..finding };
        }
        if let Some(sighting) = tally.sightings.get_mut(&key) {
            sighting.finding.count += alike.pairs as u64;
            sighting.finding.changed |= alike.precedent == Precedent::Changed;
            sighting.examined += 1;
            // Neighbours are chosen to fail, and would make a rare form look common.
            let counts = !self.is_on_extra || sighting.patterns == 0;
            sighting.patterns += u64::from(counts && alike.precedent != Precedent::Same);
        }
        Ok(())
    }

    /// The finding that shows `smallest`, unless the direct definition cannot confirm it.
    fn described(
        &mut self,
        key: Key,
        fault: Option<&Fault>,
        smallest: Failure,
        original: &Failure,
    ) -> Result<Option<Finding>, Error> {
        let name = match (key, fault.map(|it| it.owner)) {
            (Key::Switch(name), _) | (Key::Fault(_), Some(Owner::Catalogue(name))) => Some(name),
            _ => None,
        };
        let form = fault.map(|it| Form::new(smallest.case.clone(), it.detector.trigger.clone()));
        // The triage judged by this version's reading, but a finding shows the dialect's own answer.
        let right = self.trials.right_answers(&(&smallest.case).into())?.outcome(0);
        let smallest =
            right.and_then(|it| smallest.against(it)).unwrap_or_else(|| original.clone());
        let failure =
            name.and_then(|name| self.smaller_example(name, &smallest)).unwrap_or(smallest);
        let is_by_oracle = self.job.campaign.judge.is_none();
        if is_by_oracle && !finding::is_confirmed(&failure, self.trials.dialect())? {
            return Ok(None);
        }
        let mut finding = finding::of(&failure, self.job.engine);
        if name.is_none() && failure.after.is_empty() {
            finding.works = self.trials.near_miss(&failure);
            let kinds = form.iter().flat_map(|form| &form.trigger.cures);
            finding.cures = kinds.filter_map(|&by| self.trials.cure(&failure, by)).collect();
        }
        finding.forms.extend(form);
        Ok(Some(finding))
    }

    /// The catalogue's own example, if it is smaller and the engine fails on it in the same way.
    fn smaller_example(&mut self, name: &str, failure: &Failure) -> Option<Failure> {
        let example = &self.deviations.iter().find(|it| it.name == name)?.example;
        let case = example.case();
        let is_cheap =
            example.after.is_empty() && !failure.stops_the_engine && example.gives != "hang";
        let is_smaller = triage::size(&case) < triage::size(&failure.case);
        let other = (is_cheap && is_smaller).then(|| self.trials.failure_of_dialect(&case))??;
        (other.kind() == failure.kind()).then_some(other)
    }
}
