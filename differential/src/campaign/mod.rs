//! Campaigns: many cases, put to engines and to the oracle.

mod cases;
mod finding;
mod follow_up;
mod fuzzer;
mod history;
mod knowledge;
mod merge;
mod pacing;
mod replay;
mod scope;
mod stops;
mod tally;
mod worker;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rexamine_oracle::{Batch, Flags, Mode};
use rexamine_syntax::{Bounds, Split, Template, limits};

use crate::engines::Invocation;
use crate::known::Catalogue;
use crate::{Engine, Error, Finding, Launcher, Origin, Report, Run, identify, interrupted, quote};
use cases::Cases;
pub use fuzzer::Fuzzer;
use knowledge::Knowledge;
pub(crate) use replay::Replay;
use tally::Tally;

/// What to try, and for how long. The same settings give the same cases in the same order.
///
/// A campaign puts each case to an engine and to the oracle. It shrinks each case on which they
/// differ, and joins those of one fault into a [`Finding`]. A finding is *new*
/// unless a [catalogue](crate::known) or the [baseline](Self::baseline) has its fault.
///
/// This tests a driver that never finds a match, and then uses the report as a baseline:
///
/// ```
/// use rexamine_differential::{Campaign, Engine, Launcher, Patterns};
/// use rexamine_oracle::Dialect;
///
/// // It writes a `null` for each subject.
/// let driver = r#"while read -r request; do
///     more=$(printf %s "${request##*subjects}" | tr -cd , | sed 's/,/,null/g')
///     echo "{\"results\": [null$more]}"
/// done"#;
/// let engines = [Engine::command(driver, Dialect::PCRE2)];
/// // The path is that of the command `rexamine`, which only our own and the linked engines need.
/// let mut campaign = Campaign::new(Launcher::new("rexamine"));
/// campaign.patterns = Patterns::Listed(vec!["a".into(), "b*".into()]);
/// campaign.every_subject = Some(("a".into(), 1));
///
/// let report = campaign.run(&engines, |_progress| {})?;
/// let findings: Vec<_> = report.new_findings().collect();
/// assert_eq!((findings.len(), findings[0].case.pattern.as_str()), (1, ""));
///
/// campaign.baseline = Some(report);
/// assert_eq!(campaign.run(&engines, |_progress| {})?.new_findings().count(), 0);
/// # Ok::<(), rexamine_differential::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// How engines are run.
    pub launcher: Launcher,
    /// Where patterns come from.
    pub patterns: Patterns,
    /// After the patterns that are given, go on without end with random changes and splices of them.
    pub mutate: bool,
    /// The generator's features. Empty means all for random patterns, and the core for exhaustive.
    pub features: Vec<String>,
    /// The features and constructs that are left out.
    pub without: Vec<String>,
    /// The greatest size of a random pattern, if not the generator's.
    pub max_nodes: Option<usize>,
    /// The flags of listed and exhaustive patterns.
    pub flags: Flags,
    /// An alphabet and a length, to try every subject up to it. Otherwise subjects are chosen for
    /// each pattern.
    pub every_subject: Option<(String, usize)>,
    /// The only mode. Otherwise random cases mix the modes that the engine has, and the rest search.
    pub mode: Option<Mode>,
    /// Give each search a start, an end or both.
    pub bounds: bool,
    /// Ask about subjects that are bytes.
    pub bytes: bool,
    /// The time for all engines together.
    pub time: Option<Duration>,
    /// The most patterns, before sharding.
    pub count: Option<u64>,
    /// End an engine's run at its first new finding.
    pub fail_fast: bool,
    /// The seed of the random cases.
    pub seed: u64,
    /// `(k, n)`: only every nth pattern, from the kth on, counting from 1.
    pub shard: (u64, u64),
    /// How many engine processes work at once.
    pub jobs: usize,
    /// One of our engines that gives the expected answers in the oracle's place.
    pub judge: Option<Engine>,
    /// Also report an engine that accepts a pattern which its dialect rejects.
    pub strict_syntax: bool,
    /// Leave out an engine that is not installed, instead of failing its run.
    pub skip_missing: bool,
    /// An earlier report, whose findings are not new. Its runs go with the engines of the same
    /// name; if it has one run and there is one engine, their names do not matter.
    pub baseline: Option<Report>,
    /// Further known deviations. Each catalogue applies to the engines of its dialect.
    pub catalogues: Vec<Catalogue>,
    /// What the report calls the engine that is a command, or else the only engine.
    pub name: Option<String>,
}

/// Where a campaign's patterns come from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Patterns {
    /// The seeded generators, without end.
    Random,
    /// Every pattern of up to this many nodes.
    Exhaustive(usize),
    /// These.
    Listed(Vec<String>),
    /// These, each with its own flags, mode and subjects, to which the campaign adds more subjects.
    Cases(Vec<Batch>),
    /// Each named class, property and case pair of the dialect, on all code points.
    Sweep,
}

/// How far a campaign has come.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The patterns taken, over all engines.
    pub patterns: u64,
    /// How many there will be, if that is known.
    pub total_patterns: Option<u64>,
    /// The pairs compared.
    pub pairs: u64,
    /// The distinct findings.
    pub findings: usize,
}

/// One engine's share of a campaign, which several workers may serve.
struct Job<'c> {
    campaign: &'c Campaign,
    engine: &'c Engine,
    invocation: Result<Invocation, Error>,
    cases: Cases<'c>,
    tally: Mutex<Tally>,
    /// The baseline's runs of this engine.
    baseline: Vec<&'c Run>,
    /// The first worker gathers it, once the engine has told its version.
    knowledge: OnceLock<Result<Knowledge, Error>>,
}

impl Job<'_> {
    fn tally(&self) -> std::sync::MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The lines of a dialect file that would explain new findings of a foreign engine. If the engine
    /// cannot be probed, its findings stand without advice.
    fn advice(&self, run: &Run) -> Vec<String> {
        if !self.engine.origin().is_foreign() || !run.findings.iter().any(Finding::is_new) {
            return Vec::new();
        }
        let session = self.campaign.launcher.start_as(self.engine, self.invocation.clone().ok());
        session.and_then(|mut it| identify::advice(&mut it, run)).unwrap_or_default()
    }
}

impl Campaign {
    /// Ten seconds of random cases from seed 1, on all cores.
    pub fn new(launcher: Launcher) -> Campaign {
        Campaign {
            launcher,
            patterns: Patterns::Random,
            mutate: false,
            features: Vec::new(),
            without: Vec::new(),
            max_nodes: None,
            flags: Flags::NONE,
            every_subject: None,
            mode: None,
            bounds: false,
            bytes: false,
            time: Some(Duration::from_secs(10)),
            count: None,
            fail_fast: false,
            seed: 1,
            shard: (1, 1),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            judge: None,
            strict_syntax: false,
            skip_missing: false,
            baseline: None,
            catalogues: Vec::new(),
            name: None,
        }
    }

    /// Runs the campaign, calling `watch` several times a second once the drivers are built.
    ///
    /// What goes wrong with one engine is that run's `error`. After [`interrupt`](crate::interrupt)
    /// the report holds what was done until then.
    pub fn run(
        &self,
        engines: &[Engine],
        mut watch: impl FnMut(Progress),
    ) -> Result<Report, Error> {
        self.check(engines)?;
        let mut report = Report::new(Vec::new());
        let mut jobs = Vec::new();
        let narrowed: Vec<Engine> = engines.iter().map(|it| self.narrowed(it)).try_collect()?;
        for (given, engine) in engines.iter().zip(&narrowed) {
            let prepared = engine.invocation(&self.launcher).and_then(|invocation| {
                self.modes(engine, &invocation).map(|modes| (invocation, modes))
            });
            let (modes, note) = prepared.as_ref().map(|it| it.1.clone()).unwrap_or_default();
            let cases = Cases::new(self, engine, &modes)?;
            match prepared.map(|(invocation, _)| invocation) {
                Err(Error::NotInstalled { engine, hint }) if self.skip_missing => {
                    report.not_installed.insert(engine, hint);
                }
                invocation => {
                    let mut tally =
                        Tally::new(self, given, self.name_of(engine, engines), cases.series);
                    tally.run.notes.extend(note);
                    let baseline = self.baseline_of(engine, engines);
                    if self.baseline.is_some() && baseline.is_empty() {
                        tally.run.notes.push("the baseline has no run of this engine".to_owned());
                    }
                    let (tally, knowledge) = (Mutex::new(tally), OnceLock::new());
                    jobs.push(Job {
                        campaign: self,
                        engine,
                        invocation,
                        cases,
                        tally,
                        baseline,
                        knowledge,
                    });
                }
            }
        }
        let workers_each = (self.jobs / jobs.len().max(1)).max(1);
        let shifts: Vec<&Job> = jobs.iter().flat_map(|job| [job].repeat(workers_each)).collect();
        let (next, began) = (AtomicUsize::new(0), Instant::now());
        let work = || {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = shifts.get(index) else { break };
                worker::work(job, self.slice(began, index, shifts.len()));
            }
        };
        std::thread::scope(|scope| {
            // Nothing is ever sent: the channel closes when the last thread ends.
            let (running, all_ended) = mpsc::channel::<()>();
            for running in vec![running; self.jobs.min(shifts.len())] {
                let thread = std::thread::Builder::new().stack_size(limits::stack_bytes());
                thread
                    .spawn_scoped(scope, move || {
                        work();
                        drop(running);
                    })
                    .map_err(|error| {
                        Error::Settings(format!("a thread for a job cannot start: {error}"))
                    })?;
            }
            while all_ended.recv_timeout(Duration::from_millis(30))
                == Err(RecvTimeoutError::Timeout)
            {
                watch(progress(&jobs));
            }
            Ok(())
        })?;
        for job in &jobs {
            let knowledge = job.knowledge.get().and_then(|it| it.as_ref().ok());
            let mut run = job.tally().finish(knowledge, interrupted());
            if run.error.is_none() && !interrupted() {
                let failure = history::mark_unrepeated(job, &mut run).err();
                run.error = failure.filter(|_| !interrupted()).map(|error| error.to_string());
                run.notes.extend(job.advice(&run));
            }
            report.runs.push(run);
        }
        Ok(report)
    }

    /// Whether the dialect of `engine` has the calls that the campaign asks about.
    pub fn applies_to(&self, engine: &Engine) -> bool {
        let rules = engine.dialect().rules();
        let has_mode = match self.mode {
            Some(Mode::Replace) => rules.template != Template::None,
            Some(Mode::Split) => rules.split != Split::None,
            _ => true,
        };
        has_mode
            && (!self.bounds || rules.bounds != Bounds::None)
            && (!self.bytes || engine.dialect().on_bytes().is_ok())
    }

    /// Whether only its time ends it.
    pub fn is_endless(&self) -> bool {
        (self.patterns == Patterns::Random || self.mutate) && self.count.is_none()
    }

    fn name_of<'n>(&'n self, engine: &'n Engine, all: &[Engine]) -> &'n str {
        let is_named = all.len() == 1 || engine.origin() == Origin::Command;
        self.name.as_deref().filter(|_| is_named).unwrap_or(engine.name())
    }

    fn baseline_of(&self, engine: &Engine, all: &[Engine]) -> Vec<&Run> {
        let runs = || self.baseline.iter().flat_map(|baseline| &baseline.runs);
        let is_one_on_each_side = all.len() == 1 && runs().map(|run| &run.engine).all_equal();
        let name = self.name_of(engine, all);
        let fits = |run: &&Run| run.engine == name || run.command.as_deref() == Some(engine.name());
        runs().filter(|run| is_one_on_each_side || fits(run)).collect()
    }

    fn check(&self, engines: &[Engine]) -> Result<(), Error> {
        let (k, n) = self.shard;
        let commands = engines.iter().filter(|it| it.origin() == Origin::Command).count();
        let is_unused = |catalogue: &&Catalogue| {
            engines.iter().all(|it| it.dialect().syntax() != catalogue.dialect().syntax())
        };
        let complaint = if !(1..=n).contains(&k) {
            format!("there is no shard {k}/{n}: K counts from 1 to N")
        } else if self.mutate && !matches!(self.patterns, Patterns::Listed(_) | Patterns::Cases(_))
        {
            "only patterns that are given can be mutated".to_owned()
        } else if self.patterns == Patterns::Sweep && (self.every_subject.is_some() || self.bytes) {
            "a sweep has subjects of its own".to_owned()
        } else if self.jobs == 0 {
            "a campaign needs at least one job".to_owned()
        } else if let Some(judge) =
            self.judge.as_ref().filter(|judge| judge.origin() != Origin::Own)
        {
            format!("only our own engines can judge, and {} is not one", judge.name())
        } else if self.name.is_some() && engines.len() > 1 && commands != 1 {
            "a name needs one command, or one engine, to go with".to_owned()
        } else if let Some(catalogue) = self.catalogues.iter().find(is_unused) {
            format!(
                "a catalogue is of the dialect {}, and no engine is held to that",
                catalogue.dialect()
            )
        } else if let Some(baseline) = &self.baseline
            && engines.iter().all(|engine| self.baseline_of(engine, engines).is_empty())
        {
            let names =
                baseline.runs.iter().map(|run| format!("`{}`", quote::visible(&run.engine)));
            format!(
                "the baseline fits no engine of this campaign: its runs are of [{}], and --name \
                 gives a command one of those names",
                names.unique().format(", ")
            )
        } else {
            return Ok(());
        };
        Err(Error::Settings(complaint))
    }

    /// The time for shift `index` of `count`: its share of what is left. One that finds the time
    /// used up by others still gets half of an even share.
    fn slice(&self, began: Instant, index: usize, count: usize) -> Option<Duration> {
        let time = self.time?;
        let rounds = |shifts: usize| shifts.div_ceil(self.jobs) as u32;
        let share = time.saturating_sub(began.elapsed()) / rounds(count - index);
        Some(share.max(time / rounds(count) / 2))
    }
}

fn progress(jobs: &[Job]) -> Progress {
    let mut progress = Progress {
        total_patterns: jobs.iter().map(|job| job.cases.total).sum(),
        ..Progress::default()
    };
    for job in jobs {
        job.tally().add_to(&mut progress);
    }
    progress
}
