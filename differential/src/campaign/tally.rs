//! The counts and findings of one run, as its workers add to them.

use std::collections::BTreeMap;
use std::time::Instant;

use rexamine_oracle::Dialect;

use super::knowledge::Knowledge;
use super::replay::Replay;
use super::{Campaign, Progress};
use crate::triage::{self, Owner};
use crate::{Engine, Finding, Origin, Run, dialect_file};

pub(super) struct Tally {
    pub run: Run,
    /// Patterns taken, whether or not anything was compared.
    pub taken: u64,
    pub sightings: BTreeMap<Key, Sighting>,
    began: Option<Instant>,
    dialect: Dialect,
}

/// What a failure was put down to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    /// The switch of the catalogue's entry with this name.
    Switch(&'static str),
    /// The triage's fault with this number.
    Fault(usize),
    /// It looks like that known fault, but the baseline has another answer to the very same case.
    Changed(usize),
}

/// The failures of one key.
pub(super) struct Sighting {
    pub finding: Finding,
    /// How many of its failures have been shrunk.
    pub examined: u64,
    /// On how many of those patterns it showed in a way that the baseline does not have exactly.
    pub patterns: u64,
    /// A finding of the baseline that has no trigger waives it.
    pub has_old_cause: bool,
}

impl Tally {
    pub fn new(campaign: &Campaign, engine: &Engine, name: &str, cases: u64) -> Tally {
        let (k, n) = campaign.shard;
        let dialect = engine.dialect();
        let is_built_in = dialect.name().parse().is_ok_and(|named: Dialect| named == *dialect);
        let is_named_command = engine.origin() == Origin::Command && name != engine.name();
        let run = Run {
            engine: name.to_owned(),
            command: is_named_command.then(|| engine.name().to_owned()),
            version: "unknown".to_owned(),
            dialect: dialect.name().to_owned(),
            dialect_file: (!is_built_in).then(|| dialect_file::text(dialect, dialect.rules())),
            seed: campaign.seed,
            shard: (n > 1).then(|| format!("{k}/{n}")),
            replay: Some(Replay::new(cases, campaign.shard)),
            ..Run::default()
        };
        Tally { run, taken: 0, began: None, dialect: dialect.clone(), sightings: BTreeMap::new() }
    }

    /// Notes that the run is going on now.
    pub fn tick(&mut self) {
        let seconds = self.began.get_or_insert_with(Instant::now).elapsed().as_secs_f64();
        self.run.seconds = (seconds * 1000.0).round() / 1000.0;
    }

    pub fn skip(&mut self, reason: &str, pairs: usize) {
        if pairs > 0 {
            *self.run.skipped.entry(reason.to_owned()).or_default() += pairs as u64;
        }
    }

    pub fn add_to(&self, progress: &mut Progress) {
        progress.patterns += self.taken;
        progress.pairs += self.run.pairs;
        progress.findings += self.sightings.len();
    }

    pub fn has_new_finding(&self, knowledge: &Knowledge) -> bool {
        let unknown = self.sightings.iter().filter(|(key, _)| match key {
            Key::Fault(id) => knowledge.triage.fault(*id).owner == Owner::ThisRun,
            key => matches!(key, Key::Changed(_)),
        });
        unknown.into_iter().any(|(key, it)| self.judged(*key, it, knowledge).is_new())
    }

    /// `knowledge` is `None` if the engine never started.
    pub fn finish(&mut self, knowledge: Option<&Knowledge>, interrupted: bool) -> Run {
        let mut run = self.run.clone();
        if let Some(knowledge) = knowledge {
            let judged = self.sightings.iter().map(|(key, it)| self.judged(*key, it, knowledge));
            run.findings = triage::grouped(judged.collect(), &self.dialect);
            run.gone.clone_from(&knowledge.gone);
        }
        if interrupted {
            run.stopped = Some("interrupted".to_owned());
        } else if run.pairs == 0
            && run.findings.is_empty()
            && (self.taken > 0 || run.shard.is_none())
        {
            run.error.get_or_insert(format!("no pair was compared with {}", run.engine));
        }
        // Cases that were cut off lie among those that were done.
        run.replay.take_if(|_| interrupted || run.error.is_some());
        run
    }

    /// The sighting's finding, marked as known, in the baseline or new.
    fn judged(&self, key: Key, sighting: &Sighting, knowledge: &Knowledge) -> Finding {
        let mut finding = sighting.finding.clone();
        let (owner, is_broad) = match key {
            Key::Switch(name) => (Owner::Catalogue(name), false),
            Key::Changed(_) => (Owner::ThisRun, false),
            Key::Fault(id) => {
                let fault = knowledge.triage.fault(id);
                let is_rare = |&owner: &Owner| {
                    let most = knowledge.most_for_a_relative(owner, self.taken);
                    most.is_some_and(|most| sighting.patterns <= most)
                };
                let relative = || knowledge.triage.relative(&fault.detector).filter(is_rare);
                match fault.owner {
                    Owner::ThisRun if finding.changed => (Owner::ThisRun, false),
                    Owner::ThisRun if sighting.patterns == 0 => (Owner::Baseline, false),
                    Owner::ThisRun if sighting.has_old_cause => (Owner::Baseline, true),
                    Owner::ThisRun if knowledge.has_hang_like(&finding, &self.dialect) => {
                        (Owner::Baseline, true)
                    }
                    Owner::ThisRun => relative().map_or((Owner::ThisRun, false), |it| (it, true)),
                    owner => (owner, fault.detector.trigger.broad),
                }
            }
        };
        finding.broad = match owner {
            Owner::ThisRun => 0,
            _ if is_broad => finding.count,
            _ => finding.broad,
        };
        finding.in_baseline = owner == Owner::Baseline;
        if let Owner::Catalogue(name) = owner {
            finding.in_baseline = knowledge.names_in_baseline.iter().any(|it| it == name);
            finding.known = Some(name.to_owned());
        }
        finding
    }
}
