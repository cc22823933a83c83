//! Campaigns: many cases, put to engines and to the oracle.

mod cases;
mod cause;
mod examiner;
mod history;
mod merge;
mod tally;
mod worker;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rexamine_oracle::{Flags, Mode};
use rexamine_syntax::limits;

use crate::engines::Invocation;
use crate::{Engine, Error, Launcher, Origin, Report, interrupted};
use cases::Cases;
use tally::Tally;

/// What to try, and for how long. The same settings give the same cases in the same order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// How engines are run.
    pub launcher: Launcher,
    /// Where patterns come from.
    pub patterns: Patterns,
    /// The generator's features. Empty means all for random patterns, and the core for exhaustive.
    pub features: Vec<String>,
    /// The greatest size of a random pattern, if not the generator's.
    pub max_nodes: Option<usize>,
    /// The flags of listed and exhaustive patterns.
    pub flags: Flags,
    /// An alphabet and a length, to try every subject up to it. Otherwise subjects are chosen for
    /// each pattern.
    pub every_subject: Option<(String, usize)>,
    /// The only mode. Otherwise random cases mix the modes, except for a command, and the rest search.
    pub mode: Option<Mode>,
    /// The time for all engines together.
    pub time: Option<Duration>,
    /// The most patterns, before sharding.
    pub count: Option<u64>,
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
    /// An earlier report, whose findings are not new.
    pub baseline: Option<Report>,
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
}

impl Job<'_> {
    fn tally(&self) -> std::sync::MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Campaign {
    /// Ten seconds of random cases from seed 1, on all cores.
    pub fn new(launcher: Launcher) -> Campaign {
        Campaign {
            launcher,
            patterns: Patterns::Random,
            features: Vec::new(),
            max_nodes: None,
            flags: Flags::NONE,
            every_subject: None,
            mode: None,
            time: Some(Duration::from_secs(10)),
            count: None,
            seed: 1,
            shard: (1, 1),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            judge: None,
            strict_syntax: false,
            skip_missing: false,
            baseline: None,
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
        self.check()?;
        let mut report = Report::new(Vec::new());
        let mut jobs = Vec::new();
        for engine in engines {
            let cases = Cases::new(self, engine)?;
            match engine.invocation(&self.launcher) {
                Err(Error::NotInstalled { engine, hint }) if self.skip_missing => {
                    report.not_installed.insert(engine, hint);
                }
                invocation => {
                    let tally = Mutex::new(Tally::new(self, engine));
                    jobs.push(Job { campaign: self, engine, invocation, cases, tally });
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
            let mut run = job.tally().finish(self, interrupted());
            if run.error.is_none() && !interrupted() {
                let failure = history::mark_unrepeated(job, &mut run).err();
                run.error = failure.filter(|_| !interrupted()).map(|error| error.to_string());
            }
            report.runs.push(run);
        }
        Ok(report)
    }

    fn check(&self) -> Result<(), Error> {
        let (k, n) = self.shard;
        let complaint = if !(1..=n).contains(&k) {
            format!("there is no shard {k}/{n}: K counts from 1 to N")
        } else if self.jobs == 0 {
            "a campaign needs at least one job".to_owned()
        } else if let Some(judge) =
            self.judge.as_ref().filter(|judge| judge.origin() != Origin::Own)
        {
            format!("only our own engines can judge, and {} is not one", judge.name())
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
