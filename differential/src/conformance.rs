//! Campaigns against an engine that is a function of this program, for `cargo test` and cargo-fuzz.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rexamine_oracle::{Dialect, Flags, Mode, Refusal, Verdict};

use crate::campaign::Fuzzer;
use crate::engines::Function;
use crate::known::Catalogue;
use crate::{Campaign, Engine, Error, Launcher, Report, summary};

/// While this variable is set, a check writes its baseline anew.
const UPDATE: &str = "REXAMINE_UPDATE_BASELINE";

/// Holds an engine in this process to a dialect, as `rexamine diff` holds a command to one.
///
/// The engine is a function that compiles a pattern with its flags, and gives a function from a
/// subject and a mode to the answer. Either may say [`Refusal::unsupported`], and a mode that is
/// unsupported is not asked for again. A panic is a finding. A hang ends the check with an error
/// that names the pattern, since a thread cannot be killed.
///
/// ```
/// use rexamine_differential::Conformance;
/// use rexamine_oracle::{Dialect, Oracle};
///
/// // An "engine" that reads every pattern as JavaScript does, held to Go.
/// let check = Conformance::new(&Dialect::GO).with_features(&["core"]).with_patterns(300);
/// let report = check.run(|pattern, flags| {
///     let mut engine = Oracle::new(pattern, flags, &Dialect::JAVASCRIPT)?;
///     Ok(move |subject: &str, mode| engine.answer(subject, mode))
/// })?;
/// assert!(report.new_findings().count() > 1);
/// # Ok::<(), rexamine_differential::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conformance {
    dialect: Dialect,
    campaign: Campaign,
    has_large_cases: bool,
    has_groups: bool,
    baseline: Option<PathBuf>,
    catalogues: Vec<PathBuf>,
}

impl Conformance {
    /// A check of 2,000 patterns from seed 1, with every feature and flag that the dialect has.
    /// [`dialect_file`](crate::dialect_file) reads a dialect that declares the engine's differences.
    pub fn new(dialect: &Dialect) -> Conformance {
        let mut campaign = Campaign::new(Launcher::new(""));
        (campaign.time, campaign.count, campaign.jobs) = (None, Some(2000), 1);
        let (baseline, catalogues) = Default::default();
        Conformance {
            dialect: dialect.clone(),
            campaign,
            has_large_cases: false,
            has_groups: true,
            baseline,
            catalogues,
        }
    }

    /// The same check on this many patterns.
    pub fn with_patterns(mut self, patterns: u64) -> Self {
        self.campaign.count = Some(patterns);
        self
    }

    /// The same check on another series of cases.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.campaign.seed = seed;
        self
    }

    /// The same check on the core and these features only.
    pub fn with_features(mut self, names: &[&str]) -> Self {
        self.campaign.features = names.iter().map(|&name| name.to_owned()).collect();
        self
    }

    /// The same check without these features or constructs.
    pub fn without_features(mut self, names: &[&str]) -> Self {
        self.campaign.without = names.iter().map(|&name| name.to_owned()).collect();
        self
    }

    /// Also tries large patterns and subjects, as `rexamine diff` does. An unoptimized build of an
    /// engine can take minutes on them.
    pub fn with_large_cases(self) -> Self {
        Conformance { has_large_cases: true, ..self }
    }

    /// The same check in this mode only.
    pub fn with_mode(mut self, mode: Mode) -> Self {
        self.campaign.mode = Some(mode);
        self
    }

    /// For an engine that reports group 0 alone.
    pub fn without_groups(self) -> Self {
        Self { has_groups: false, ..self }
    }

    /// The same check, in which the findings of the report at `path` are not new. While the
    /// variable `REXAMINE_UPDATE_BASELINE` is set, [`run`](Self::run) first writes that report.
    pub fn with_baseline(self, path: impl AsRef<Path>) -> Self {
        Self { baseline: Some(path.as_ref().to_owned()), ..self }
    }

    /// The same check, in which the faults of the catalogue at `path` are not new.
    pub fn with_catalogue(mut self, path: impl AsRef<Path>) -> Self {
        self.catalogues.push(path.as_ref().to_owned());
        self
    }

    /// Runs the campaign. It is an error if the engine hangs, or if no pair was compared.
    pub fn run<C, M>(&self, compile: C) -> Result<Report, Error>
    where
        C: Fn(&str, Flags) -> Result<M, Refusal> + Send + Sync + 'static,
        M: FnMut(&str, Mode) -> Verdict,
    {
        let engines = [self.engine(compile)];
        let run = |campaign: Campaign| {
            let report = campaign.run(&engines, |_| {})?;
            let error = report.runs.iter().find_map(|run| run.error.clone());
            error.map_or(Ok(report), |error| Err(Error::Settings(error)))
        };
        if let Some(path) = self.baseline.as_ref().filter(|_| std::env::var_os(UPDATE).is_some()) {
            run(Self { baseline: None, ..self.clone() }.campaign()?)?.write(path)?;
        }
        run(self.campaign()?)
    }

    /// As [`run`](Self::run), for a test.
    ///
    /// # Panics
    /// With every new finding, or with the error.
    #[track_caller]
    pub fn assert<C, M>(&self, compile: C) -> Report
    where
        C: Fn(&str, Flags) -> Result<M, Refusal> + Send + Sync + 'static,
        M: FnMut(&str, Mode) -> Verdict,
    {
        let report = match self.run(compile) {
            Ok(report) => report,
            Err(error) => panic!("{error}"),
        };
        for run in &report.runs {
            let new = run.findings.iter().filter(|finding| finding.is_new());
            let new = new.map(|finding| summary::describe(run, finding)).collect_vec();
            let notes = summary::notes(run).unwrap_or_default();
            assert!(new.is_empty(), "\n{}\n\n{notes}\n", new.join("\n\n"));
        }
        report
    }

    /// The same check for a fuzz target, which chooses the cases in place of the seed.
    pub fn fuzzer<C, M>(&self, compile: C) -> Result<Fuzzer, Error>
    where
        C: Fn(&str, Flags) -> Result<M, Refusal> + Send + Sync + 'static,
        M: FnMut(&str, Mode) -> Verdict,
    {
        Fuzzer::new(&self.campaign()?, &self.engine(compile))
    }

    /// Probes the engine as [`identify_near`](crate::identify_near) does, with the dialect as the hint.
    pub fn identify<C, M>(&self, compile: C) -> Result<crate::Identity, Error>
    where
        C: Fn(&str, Flags) -> Result<M, Refusal> + Send + Sync + 'static,
        M: FnMut(&str, Mode) -> Verdict,
    {
        crate::identify_near(
            &mut self.campaign.launcher.start(&self.engine(compile))?,
            &self.dialect,
        )
    }

    fn engine<C, M>(&self, compile: C) -> Engine
    where
        C: Fn(&str, Flags) -> Result<M, Refusal> + Send + Sync + 'static,
        M: FnMut(&str, Mode) -> Verdict,
    {
        Engine::function(Function::new(compile, self.has_groups), self.dialect.clone())
    }

    /// The campaign, with its files read.
    fn campaign(&self) -> Result<Campaign, Error> {
        let mut campaign = self.campaign.clone();
        if !self.has_large_cases && campaign.features.is_empty() {
            campaign.without.push("large".to_owned());
        }
        if let Some(path) = self.baseline.as_ref().filter(|path| !path.exists()) {
            return Err(Error::file(
                path,
                format!("there is no such baseline; set {UPDATE}=1 to write it"),
            ));
        }
        campaign.baseline = self.baseline.as_deref().map(Report::read).transpose()?;
        campaign.catalogues = self.catalogues.iter().map(|it| Catalogue::read(it)).try_collect()?;
        Ok(campaign)
    }
}
