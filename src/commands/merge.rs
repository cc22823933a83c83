//! `rexamine merge`

use std::path::PathBuf;

use rexamine_differential::Report;

use super::diff::{Destinations, summary};
use crate::output::Status;

/// Join the reports of several shards, seeds or engines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rexamine merge shard-*.json --report all.json")]
pub struct Args {
    /// Reports written by `diff` or `merge`
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    #[command(flatten)]
    destinations: Destinations,
}

pub fn run(args: Args, json: bool) -> anyhow::Result<Status> {
    let reports = args.reports.iter().map(|path| Report::read(path));
    let report = Report::merge(reports.collect::<Result<Vec<_>, _>>()?)?;
    args.destinations.write(&report)?;
    let status = summary::show(&report, json)?;
    // A part that is missing may hold findings, so what is there is no pass.
    let incomplete = status == Status::Yes && report.runs.iter().any(|run| run.stopped.is_some());
    Ok(if incomplete { Status::Trouble } else { status })
}
