//! The counts and findings of one run, as its workers add to them.

use std::collections::BTreeMap;
use std::time::Instant;

use rexamine_oracle::Dialect;

use super::cause::Cause;
use super::{Campaign, Progress};
use crate::{Engine, Finding, FindingKind, Run, dialect_file};

pub(super) struct Tally {
    pub run: Run,
    /// Patterns taken, whether or not anything was compared.
    pub taken: u64,
    began: Option<Instant>,
    dialect: Dialect,
    findings: BTreeMap<Cause, Finding>,
}

impl Tally {
    pub fn new(campaign: &Campaign, engine: &Engine) -> Tally {
        let (k, n) = campaign.shard;
        let dialect = engine.dialect();
        let is_built_in = dialect.name().parse().is_ok_and(|named: Dialect| named == *dialect);
        let run = Run {
            engine: engine.name().to_owned(),
            version: "unknown".to_owned(),
            dialect: dialect.name().to_owned(),
            dialect_file: (!is_built_in).then(|| dialect_file::text(dialect, dialect.rules())),
            seed: campaign.seed,
            shard: (n > 1).then(|| format!("{k}/{n}")),
            ..Run::default()
        };
        Tally { run, taken: 0, began: None, dialect: dialect.clone(), findings: BTreeMap::new() }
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

    /// The finding so far for a catalogued deviation.
    pub fn known(&mut self, name: &str) -> Option<&mut Finding> {
        self.findings.get_mut(&Cause::Known(name.to_owned()))
    }

    /// Whether a finding of the same cause has been recorded.
    pub fn has_like(&self, finding: &Finding) -> bool {
        self.findings.contains_key(&Cause::of(finding, &self.dialect))
    }

    /// Whether an uncatalogued finding of this kind has been recorded.
    pub fn has_new(&self, kind: FindingKind) -> bool {
        self.findings.values().any(|finding| finding.kind == kind && finding.known.is_none())
    }

    /// Adds the finding to those of its cause, which keep the smallest case.
    pub fn record(&mut self, finding: Finding) {
        let cause = Cause::of(&finding, &self.dialect);
        let joined = self.findings.remove(&cause).into_iter().fold(finding, Finding::joined);
        self.findings.insert(cause, joined);
    }

    pub fn add_to(&self, progress: &mut Progress) {
        progress.patterns += self.taken;
        progress.pairs += self.run.pairs;
        progress.findings += self.findings.len();
    }

    pub fn finish(&mut self, campaign: &Campaign, interrupted: bool) -> Run {
        let earlier_runs = campaign.baseline.iter().flat_map(|baseline| &baseline.runs);
        let baseline: Vec<Cause> = earlier_runs
            .filter(|earlier| earlier.engine == self.run.engine)
            .flat_map(|earlier| &earlier.findings)
            .map(|finding| Cause::of(finding, &self.dialect))
            .collect();
        let mut run = self.run.clone();
        for (cause, finding) in &self.findings {
            run.findings.push(Finding { in_baseline: baseline.contains(cause), ..finding.clone() });
        }
        run.sort_findings();
        if interrupted {
            run.stopped = Some("interrupted".to_owned());
        } else if run.pairs == 0
            && run.findings.is_empty()
            && (self.taken > 0 || run.shard.is_none())
        {
            run.error.get_or_insert(format!("no pair was compared with {}", run.engine));
        }
        run
    }
}
