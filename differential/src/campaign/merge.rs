//! Joining the reports of several shards, seeds or engines.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::{Error, Report, Run, triage};

impl Report {
    /// One report with a run for each engine, version, dialect and seed, in which findings of one
    /// cause are one. A shard that was stopped or failed gives way to a whole rerun of it, and
    /// shards that are missing are named in the run's `stopped`.
    pub fn merge(reports: impl IntoIterator<Item = Report>) -> Result<Report, Error> {
        let mut merged = Report::new(Vec::new());
        let mut alike: Vec<Vec<Run>> = Vec::new();
        for report in reports {
            merged.not_installed.extend(report.not_installed);
            for run in report.runs {
                match alike.iter_mut().find(|runs| is_of_one_campaign(&runs[0], &run)) {
                    Some(runs) => runs.push(run),
                    None => alike.push(vec![run]),
                }
            }
        }
        merged.runs = alike.into_iter().map(joined).collect::<Result<_, _>>()?;
        merged
            .not_installed
            .retain(|engine, _| merged.runs.iter().all(|run| run.engine != *engine));
        Ok(merged)
    }
}

/// A run that failed before its engine started does not know the version.
fn is_of_one_campaign(a: &Run, b: &Run) -> bool {
    (&a.engine, &a.dialect, &a.dialect_file, a.seed)
        == (&b.engine, &b.dialect, &b.dialect_file, b.seed)
        && (a.version == b.version || a.error.is_some() || b.error.is_some())
}

fn is_whole(run: &Run) -> bool {
    run.stopped.is_none() && run.error.is_none()
}

fn joined(mut runs: Vec<Run>) -> Result<Run, Error> {
    let whole: Vec<String> =
        runs.iter().filter(|run| is_whole(run)).filter_map(|run| run.shard.clone()).collect();
    if let Some(twice) = whole.iter().duplicates().next() {
        return Err(Error::Settings(format!("shard {twice} of {} is given twice", runs[0].engine)));
    }
    runs.retain(|run| {
        is_whole(run) || run.shard.as_ref().is_none_or(|shard| !whole.contains(shard))
    });
    let shards = runs.iter().filter_map(|run| run.shard.as_ref()?.split_once('/'));
    let (given, counts): (BTreeSet<u64>, BTreeSet<u64>) =
        shards.filter_map(|(k, n)| k.parse::<u64>().ok().zip(n.parse::<u64>().ok())).unzip();
    if counts.len() > 1 {
        return Err(Error::Settings(format!(
            "the shards of {} are of different splits",
            runs[0].engine
        )));
    }
    let missing = counts
        .iter()
        .flat_map(|&n| (1..=n).filter(|k| !given.contains(k)).map(move |k| format!("{k}/{n}")));
    let missing = missing.take(20).join(", ");

    let mut run = runs.remove(0);
    for other in runs {
        (run.patterns, run.pairs) =
            (run.patterns.saturating_add(other.patterns), run.pairs.saturating_add(other.pairs));
        run.seconds += other.seconds;
        for (reason, count) in other.skipped {
            let total = run.skipped.entry(reason).or_default();
            *total = total.saturating_add(count);
        }
        run.findings.extend(other.findings);
        run.gone = run.gone.into_iter().chain(other.gone).unique().collect();
        run.notes = run.notes.into_iter().chain(other.notes).unique().collect();
        match (&mut run.replay, other.replay) {
            (Some(ours), Some(theirs)) if ours.cases == theirs.cases => ours.absorb(theirs),
            (ours, theirs) => *ours = ours.take().or(theirs),
        }
        (run.stopped, run.error) = (run.stopped.or(other.stopped), run.error.or(other.error));
    }
    run.shard = None;
    run.stopped =
        (!missing.is_empty()).then(|| format!("missing shards: {missing}")).or(run.stopped);
    let dialect = run.read_dialect()?;
    run.findings = triage::grouped(run.findings, &dialect);
    Ok(run)
}
