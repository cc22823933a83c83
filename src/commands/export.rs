//! `rexamine export`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use rexamine_differential::suites::{Regression, write_cases};
use rexamine_differential::{FindingKind, Report, export};
use serde_json::json;

use crate::output::{Status, print, print_json};

/// Print a report's findings as regression cases, or as bug reports to paste
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rexamine export java.json --as cases > regressions.toml
  rexamine export java.json --as bug-report --finding 1")]
pub struct Args {
    /// A report written by `diff` or `merge`
    report: PathBuf,
    /// What to make of the findings
    #[arg(long = "as", value_name = "FORM")]
    form: Form,
    /// Only this finding, counting from 1 in the order of the file [default: all]
    #[arg(long, value_name = "N")]
    finding: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// A file for `rexamine check`
    Cases,
    /// Markdown with versions, both answers, the reason and a stand-alone program
    BugReport,
}

pub fn run(args: Args, json: bool) -> Result<Status> {
    let report = Report::read(&args.report)?;
    let all: Vec<_> =
        report.runs.iter().flat_map(|run| run.findings.iter().map(move |f| (run, f))).collect();
    ensure!(!all.is_empty(), "{} holds no finding", args.report.display());
    ensure!(
        args.finding.is_none_or(|n| (1..=all.len()).contains(&n)),
        "the report's findings are 1 to {}",
        all.len()
    );
    let (mut cases, mut bug_reports) = (Vec::new(), Vec::new());
    for (_, (run, finding)) in
        (1..).zip(all).filter(|(number, _)| args.finding.is_none_or(|n| n == *number))
    {
        let dialect = run.read_dialect()?;
        if let Form::BugReport = args.form {
            bug_reports.push(export::bug_report(run, finding, &dialect));
            continue;
        }
        let expected =
            (finding.kind != FindingKind::AcceptsInvalid).then(|| finding.expected.clone());
        let mut case = Regression::new(dialect, finding.case.clone(), expected);
        case.name.clone_from(&finding.known);
        case.note = Some(format!("{} {}: {}", run.engine, run.version, finding.kind));
        cases.push(case);
    }
    let text = if cases.is_empty() { bug_reports.join("\n\n") } else { write_cases(&cases) };
    if json { print_json(&json!({"text": text})) } else { print(text.trim_end()) }?;
    Ok(Status::Yes)
}
