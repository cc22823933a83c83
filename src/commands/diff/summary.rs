//! A report, for people.

use std::io::Write;

use itertools::Itertools;
use rexamine_differential::summary::{describe, notes, pairs, short_name};
use rexamine_differential::{Report, Run, quote};

use crate::output::{Status, grouped, print, print_json, table};

/// Prints the report, and gives the exit status that it calls for.
pub fn show(report: &Report, json: bool) -> anyhow::Result<Status> {
    if json {
        print_json(&serde_json::to_value(report)?)?;
    } else {
        print(text(report))?;
    }
    let errors: Vec<&String> = report.runs.iter().filter_map(|run| run.error.as_ref()).collect();
    for error in &errors {
        writeln!(std::io::stderr(), "error: {}", error.lines().map(quote::visible).join("\n"))?;
    }
    anyhow::ensure!(!report.runs.is_empty(), "there is no engine to test");
    Ok(if rexamine_differential::interrupted() {
        Status::Interrupted
    } else if !errors.is_empty() {
        Status::Trouble
    } else {
        report.new_findings().next().is_none().into()
    })
}

/// Old findings come first and the table last, so that what matters most stays on the screen.
fn text(report: &Report) -> String {
    let findings = report.runs.iter().flat_map(|run| run.findings.iter().map(move |f| (run, f)));
    // With more than two engines the known findings are many, and get a line each.
    let (brief, full): (Vec<_>, Vec<_>) = findings
        .sorted_by_key(|(_, finding)| finding.is_new())
        .partition(|(_, finding)| finding.known.is_some() && report.runs.len() > 2);
    let brief = brief.iter().map(|(_, finding)| {
        let name = finding.known.as_deref().unwrap_or_default();
        quote::visible(&format!("  $ {}  # {name}, {}", finding.reproduce, pairs(finding)))
    });
    let heading = (brief.len() > 0)
        .then(|| "Known deviations (`rexamine rule NAME` describes one):".to_owned());
    let mut parts = vec![heading.into_iter().chain(brief).join("\n")];
    parts.extend(full.iter().map(|(run, finding)| describe(run, finding)));
    parts.push(report.runs.iter().filter_map(notes).chain(missing(report)).join("\n"));
    parts.push(table(&rows(report), 3));
    parts.iter().filter(|part| !part.is_empty()).join("\n\n")
}

/// The table of runs, with its header.
pub fn rows(report: &Report) -> Vec<Vec<String>> {
    let header =
        ["engine", "version", "dialect", "patterns", "pairs", "skipped", "waived", "known", "new"];
    [header.map(String::from).to_vec()].into_iter().chain(report.runs.iter().map(row)).collect()
}

fn missing(report: &Report) -> Option<String> {
    let names = report.not_installed.keys().join(", ");
    (!names.is_empty())
        .then(|| format!("not installed, so not tested: {names} (see `rexamine engines`)"))
}

fn row(run: &Run) -> Vec<String> {
    let (new, old): (Vec<_>, Vec<_>) = run.findings.iter().partition(|finding| finding.is_new());
    let waived = old.iter().map(|finding| finding.count).sum();
    let counts = [run.patterns, run.pairs, run.skipped.values().sum(), waived, old.len() as u64];
    let new = if run.error.is_some() { "ERROR".to_owned() } else { new.len().to_string() };
    let names = [short_name(run), quote::visible(&run.version), quote::visible(&run.dialect)];
    names.into_iter().chain(counts.map(grouped)).chain([new]).collect()
}
