//! `rexamine check`

use std::io;
use std::path::PathBuf;

use itertools::Itertools;
use rexamine_differential::dialect_file::named_or_read;
use rexamine_differential::quote;
use rexamine_differential::suites::{self, Judgement, Suite, Waivers};
use rexamine_oracle::{Dialect, Flags, Mode, Span};
use serde_json::{Map, Value, json};

use crate::arguments::EngineChoice;
use crate::output::{Status, excerpt, grouped, print, print_json, table};

/// Run test suites against the oracle or any engine
///
/// Reads AT&T testregex, Kuklewicz's cases, the TOML of rust-lang/regex, pcre2test scripts and
/// transcripts, Perl's re_tests, RE2's search log and Rexamine's own cases, and tells which by itself.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rexamine check basic.dat repetition.dat --engine glibc\n\n\
    Exit status: 0 no case failed; 1 some did; 2 bad input, or no case could be run.")]
pub struct Args {
    /// The suites, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A list of the cases that are known to fail, each with its reason
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// List every case that has not passed, not only the failures
    #[arg(long, short)]
    verbose: bool,
    /// The dialect of the --command
    #[arg(long, short, requires = "command", value_parser = named_or_read)]
    dialect: Option<Dialect>,
    #[command(flatten)]
    engine: EngineChoice,
}

type Checked = (Suite, Vec<Judgement>);

pub fn run(args: Args, json: bool) -> anyhow::Result<Status> {
    let waivers = args.waivers.as_deref().map(Waivers::read).transpose()?.unwrap_or_default();
    let (engine, launcher) =
        (args.engine.engine(args.dialect.as_ref())?, args.engine.limits.launcher()?);
    let mut checked = Vec::new();
    for suite in Suite::read_all(&args.files)? {
        let mut judgements = suite.run(&engine, &launcher)?;
        waivers.apply(&suite, &mut judgements);
        checked.push((suite, judgements));
    }
    if json { print_json(&to_json(&checked)) } else { show(&checked, args.verbose) }?;
    let any = |status| count(&checked, status) > 0;
    Ok(match any(suites::Status::Failed) {
        true => Status::No,
        false if any(suites::Status::Passed) || any(suites::Status::Waived) => Status::Yes,
        false => Status::Trouble,
    })
}

fn all(checked: &[Checked]) -> impl Iterator<Item = (&Suite, &Judgement)> {
    checked.iter().flat_map(|(suite, judgements)| judgements.iter().map(move |one| (suite, one)))
}

fn count(checked: &[Checked], status: suites::Status) -> u64 {
    all(checked).filter(|(_, judgement)| judgement.status == status).count() as u64
}

fn to_json(checked: &[Checked]) -> Value {
    let counts = |checked: &[Checked]| -> Map<String, Value> {
        let entry =
            |&status: &suites::Status| (status.name().to_owned(), count(checked, status).into());
        suites::Status::EVERY.iter().map(entry).collect()
    };
    let file = |one: &Checked| {
        let mut entry =
            json!({"file": one.0.path().to_string_lossy(), "format": one.0.format().name()});
        counts(std::slice::from_ref(one)).into_iter().for_each(|(key, count)| entry[key] = count);
        entry
    };
    let case = |(suite, judgement): (&Suite, &Judgement)| {
        json!({
            "file": suite.path().to_string_lossy(),
            "line": judgement.line,
            "name": judgement.name,
            "status": judgement.status.name(),
            "reason": judgement.reason,
            "dialect": judgement.case.as_ref().map(|(dialect, _)| dialect.name()),
            "case": judgement.case.as_ref().map(|(_, case)| case),
        })
    };
    let not_passed =
        all(checked).filter(|(_, judgement)| judgement.status != suites::Status::Passed);
    let mut report = counts(checked);
    report.insert("files".into(), checked.iter().map(file).collect());
    report.insert("not_passed".into(), not_passed.map(case).collect());
    report.into()
}

fn show(checked: &[Checked], verbose: bool) -> io::Result<()> {
    let label = |status: suites::Status| status.name().replace('_', " ");
    let name = |suite: &Suite| quote::visible(&suite.path().to_string_lossy());
    let (listed, summed): (Vec<_>, Vec<_>) = all(checked)
        .filter(|(_, judgement)| judgement.status != suites::Status::Passed)
        .partition(|(_, judgement)| verbose || judgement.status == suites::Status::Failed);
    for (suite, judgement) in &listed {
        let Judgement { line, status, reason, .. } = judgement;
        let place = format!("{}:{line}", name(suite));
        print(format!(
            "{place}: {}{}\n  {}",
            label(*status),
            question(judgement),
            quote::visible(reason)
        ))?;
    }
    if !listed.is_empty() {
        print("")?;
    }

    let always = [suites::Status::Passed, suites::Status::Failed, suites::Status::Unsupported];
    let shown = |status: &suites::Status| always.contains(status) || count(checked, *status) > 0;
    let columns = suites::Status::EVERY.iter().copied().filter(shown).collect_vec();
    let row = |first: String, format: &str, checked: &[Checked]| {
        let counts = columns.iter().map(|&status| grouped(count(checked, status)));
        [first, format.to_owned()].into_iter().chain(counts).collect_vec()
    };
    let header =
        ["file", "format"].map(String::from).into_iter().chain(columns.iter().copied().map(label));
    let mut rows = vec![header.collect_vec()];
    rows.extend(checked.chunks(1).map(|one| row(name(&one[0].0), one[0].0.format().name(), one)));
    rows.extend((checked.len() > 1).then(|| row("total".into(), "", checked)));
    print(table(&rows, 2))?;

    let reasons =
        summed.iter().map(|(_, judgement)| (judgement.status, &judgement.reason)).counts();
    if !reasons.is_empty() {
        print("")?;
    }
    let by_weight = reasons
        .into_iter()
        .sorted_by_key(|&((status, why), count)| (status, usize::MAX - count, why));
    for ((status, reason), count) in by_weight {
        print(format!(
            "{:>6} {}: {}",
            grouped(count as u64),
            label(status),
            quote::visible(reason)
        ))?;
    }
    Ok(())
}

/// The name, the pattern and the subject, as far as the case has them.
fn question(judgement: &Judgement) -> String {
    let mut text =
        judgement.name.iter().map(|name| format!(" ({})", quote::visible(name))).join("");
    if let Some((dialect, case)) = &judgement.case {
        let subject = excerpt(&case.subject, Span::new(0, case.subject.chars().count()));
        text += &format!(": {dialect} `{}` on {subject}", quote::visible(&case.pattern));
        if case.flags != Flags::NONE {
            text += &format!(", flags {}", case.flags);
        }
        if case.mode != Mode::Search {
            text += &format!(", mode {}", case.mode);
        }
    }
    text
}
