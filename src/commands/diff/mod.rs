//! `rexamine diff`

mod given;
mod progress;
pub mod summary;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use itertools::Itertools;
use rexamine_differential::known::Catalogue;
use rexamine_differential::{Campaign, Engine, Patterns, Report, text_file};
use rexamine_oracle::Mode;

use crate::arguments::{Limits, Reading, held_to, is_someone_elses, seconds};
use crate::output::Status;

/// Test engines against the oracle, and report where they are wrong
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rexamine diff
  rexamine diff --engine java --seconds 60 --report java.json
  rexamine diff --command './my-driver' --dialect go --exhaustive 5 --alphabet ab --max-len 4")]
pub struct Args {
    /// An engine to test; may be repeated [default: all that are linked in or installed]
    #[arg(long = "engine", value_name = "ENGINE", value_parser = Engine::named)]
    engines: Vec<Engine>,
    /// A shell command that speaks the line protocol, to test as an engine of --dialect
    #[arg(long, value_name = "CMD")]
    command: Option<String>,
    #[command(flatten)]
    reading: Reading,
    /// The time for all engines together [default: 10 for random and mutated patterns, else as long as it takes]
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Stop after this many patterns for each engine
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Stop testing an engine at its first new finding
    #[arg(long)]
    fail_fast: bool,
    /// The seed of the random cases
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Take only the Kth of every N patterns, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(u64, u64)>,
    /// Try every pattern of up to this many nodes
    #[arg(long, value_name = "NODES", conflicts_with = "patterns")]
    exhaustive: Option<usize>,
    /// Try the patterns of a file: one a line, or a suite that `check` reads; may be repeated
    #[arg(long, value_name = "FILE")]
    patterns: Vec<PathBuf>,
    /// After those patterns, go on with random changes and splices of them
    #[arg(long, requires = "patterns")]
    mutate: bool,
    /// Try each named class, property and case pair on all code points
    #[arg(long, conflicts_with_all = ["patterns", "exhaustive", "features", "flags", "mode", "bounds"])]
    sweep: bool,
    /// Build patterns from the core and these features only, such as lookahead,atomic
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with = "patterns")]
    features: Vec<String>,
    /// Leave out these features or constructs, such as lookbehind,unicode,large
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    without: Vec<String>,
    /// The greatest size of a random pattern [default: 14]
    #[arg(long, value_name = "NODES", conflicts_with_all = ["patterns", "exhaustive"],
        value_parser = clap::value_parser!(u16).range(1..=200))]
    max_nodes: Option<u16>,
    /// Try every subject over these characters [default: ab]
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<String>,
    /// Try every subject of up to this length [default: 3]
    #[arg(long, value_name = "N")]
    max_len: Option<usize>,
    /// Ask in this mode only: search, prefix, full or all, which are otherwise mixed, or replace or split
    #[arg(long, short)]
    mode: Option<Mode>,
    /// Give each search a start, an end or both
    #[arg(long)]
    bounds: bool,
    /// Ask about subjects that are bytes
    #[arg(long)]
    bytes: bool,
    /// Take the expected answers from another of our engines, in place of the oracle
    #[arg(long, value_name = "ENGINE", value_parser = Engine::named)]
    judge: Option<Engine>,
    /// Also report an engine that accepts a pattern which its dialect rejects
    #[arg(long)]
    strict_syntax: bool,
    /// How many engine processes work at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<usize>,
    #[command(flatten)]
    destinations: Destinations,
    /// An earlier report, whose findings do not count as new
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// A file of known deviations, which do not count as new; may be repeated
    #[arg(long = "catalogue", value_name = "FILE")]
    catalogues: Vec<PathBuf>,
    /// What to call the engine in the report, and to look for in the baseline [default: the command]
    #[arg(long, value_name = "NAME")]
    name: Option<String>,
    #[command(flatten)]
    limits: Limits,
}

/// Where a report is stored.
#[derive(clap::Args)]
pub struct Destinations {
    /// Write the report to this file, as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Write the report to this file, as a page that explains each finding
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the report to this file, as JUnit XML for a CI system
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

impl Destinations {
    pub fn write(&self, report: &Report) -> Result<()> {
        self.report.iter().try_for_each(|path| report.write(path))?;
        self.junit.iter().try_for_each(|path| crate::junit::write_report(path, report))?;
        self.html.iter().try_for_each(|path| crate::html::write_report(path, report))
    }
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
    numbers.ok_or("this must be two numbers, as in 2/8")
}

pub fn run(args: Args, json: bool) -> Result<Status> {
    let campaign = args.campaign()?;
    let engines = args.engines(&campaign);
    // A report that cannot be written must not come to light only after an hour's campaign.
    let Destinations { report, html, junit } = &args.destinations;
    for path in [report, html, junit].into_iter().flatten() {
        text_file::check_writable(path)?;
    }
    let mut bar = progress::Bar::new(campaign.time);
    let report = campaign.run(&engines, |progress| bar.show(progress))?;
    drop(bar);
    let written = args.destinations.write(&report);
    let status = summary::show(&report, json);
    written.and(status)
}

impl Args {
    fn engines(&self, campaign: &Campaign) -> Vec<Engine> {
        let dialect = self.reading.dialect.as_ref();
        if self.engines.is_empty() && self.command.is_none() {
            let wanted =
                |engine: &Engine| dialect.is_none_or(|dialect| engine.dialect() == dialect);
            let engines = Engine::all().filter(is_someone_elses).filter(wanted);
            return engines.filter(|engine| campaign.applies_to(engine)).collect();
        }
        let command =
            self.command.iter().map(|command| Engine::command(command, self.reading.dialect()));
        // Beside a command, the dialect is the command's, and others' engines keep their own.
        let named = self.engines.iter().cloned().map(|engine| {
            let keeps_its_own = self.command.is_some() && is_someone_elses(&engine);
            held_to(engine, dialect.filter(|_| !keeps_its_own))
        });
        named.chain(command).collect()
    }

    fn campaign(&self) -> Result<Campaign> {
        let mut campaign = Campaign::new(self.limits.launcher()?);
        campaign.patterns = match (self.exhaustive, &self.patterns[..]) {
            _ if self.sweep => Patterns::Sweep,
            (Some(nodes), _) => Patterns::Exhaustive(nodes),
            (None, [_, ..]) => given::read(&self.patterns)?,
            (None, []) if self.reading.flags.letters().next().is_some() => {
                bail!("--flags goes with --patterns or --exhaustive; random cases draw their own")
            }
            (None, []) => Patterns::Random,
        };
        (campaign.mutate, campaign.count) = (self.mutate, self.cases);
        campaign.time = self.seconds.or(campaign.time.filter(|_| campaign.is_endless()));
        if self.alphabet.is_some() || self.max_len.is_some() || self.exhaustive.is_some() {
            let alphabet = self.alphabet.clone().unwrap_or_else(|| "ab".to_owned());
            campaign.every_subject = Some((alphabet, self.max_len.unwrap_or(3)));
        }
        campaign.features.clone_from(&self.features);
        campaign.without.clone_from(&self.without);
        campaign.max_nodes = self.max_nodes.map(usize::from);
        campaign.flags = self.reading.flags;
        (campaign.mode, campaign.bounds, campaign.bytes) = (self.mode, self.bounds, self.bytes);
        (campaign.seed, campaign.fail_fast) = (self.seed, self.fail_fast);
        campaign.shard = self.shard.unwrap_or(campaign.shard);
        campaign.jobs = self.jobs.unwrap_or(campaign.jobs);
        campaign.judge.clone_from(&self.judge);
        campaign.strict_syntax = self.strict_syntax;
        campaign.skip_missing = self.engines.is_empty();
        campaign.baseline = self.baseline.as_deref().map(Report::read).transpose()?;
        campaign.catalogues =
            self.catalogues.iter().map(|path| Catalogue::read(path)).try_collect()?;
        campaign.name.clone_from(&self.name);
        Ok(campaign)
    }
}
