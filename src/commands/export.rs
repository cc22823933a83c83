//! `rexamine export`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use itertools::Itertools;
use rexamine_differential::suites::{Regression, write_cases};
use rexamine_differential::{Finding, FindingKind, Report, Run, export, known};
use serde_json::json;

use crate::output::{Status, print, print_json};

/// Print a report's findings as regression cases, as a catalogue, or as bug reports to paste
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rexamine export java.json --as cases > regressions.toml
  rexamine export mine.json --as catalogue > known.toml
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
    /// A file for `diff --catalogue`, with an entry for each finding
    Catalogue,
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
    let chosen = args.finding.map_or(&all[..], |number| &all[number - 1..number]);
    let text = match args.form {
        Form::Cases => write_cases(&chosen.iter().map(regression).collect::<Result<Vec<_>>>()?),
        Form::Catalogue => {
            let is_of_one_run = chosen.iter().map(|(run, _)| std::ptr::from_ref(*run)).all_equal();
            ensure!(
                is_of_one_run,
                "a catalogue is of one engine, and this report has several runs"
            );
            known::text_of_findings(chosen[0].0, chosen.iter().map(|(_, finding)| *finding))
        }
        Form::BugReport => {
            let report = |&(run, finding): &(&Run, _)| {
                Ok(export::bug_report(run, finding, &run.read_dialect()?))
            };
            chosen.iter().map(report).collect::<Result<Vec<_>>>()?.join("\n\n")
        }
    };
    if json { print_json(&json!({"text": text})) } else { print(text.trim_end()) }?;
    Ok(Status::Yes)
}

fn regression((run, finding): &(&Run, &Finding)) -> Result<Regression> {
    let expected = (finding.kind != FindingKind::AcceptsInvalid).then(|| finding.expected.clone());
    let mut case = Regression::new(run.read_dialect()?, finding.case.clone(), expected);
    case.name.clone_from(&finding.known);
    case.note = Some(format!("{} {}: {}", run.engine, run.version, finding.kind));
    Ok(case)
}
