//! A report, for people.

use std::io::Write;

use itertools::Itertools;
use rexamine_differential::{Finding, FindingKind, Report, Run, quote};
use rexamine_oracle::{Case, Flags, Mode};

use crate::output::{Status, grouped, print, print_json, quoted, table};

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

fn pairs(finding: &Finding) -> String {
    format!("{} {}", grouped(finding.count), if finding.count == 1 { "pair" } else { "pairs" })
}

fn short_name(run: &Run) -> String {
    let name = quote::visible(&run.engine);
    if name.chars().count() > 30 { name.chars().take(29).chain(['…']).collect() } else { name }
}

/// How many of a finding's other forms are printed.
const OTHER_FORMS: usize = 3;

fn question(case: &Case) -> String {
    let mut question = format!("{}  on {}", quote::visible(&case.pattern), quoted(&case.subject));
    if case.flags != Flags::NONE {
        question += &format!(", flags {}", case.flags);
    }
    if case.mode != Mode::Search {
        question += &format!(", mode {}", case.mode);
    }
    question
}

pub fn describe(run: &Run, finding: &Finding) -> String {
    let standing = match &finding.known {
        Some(name) => format!("known as {}", quote::visible(name)),
        None if finding.in_baseline => "in the baseline".to_owned(),
        None if finding.changed => "NEW, and answered otherwise in the baseline's run".to_owned(),
        None => "NEW".to_owned(),
    };
    let mut question = question(&finding.case);
    if !finding.after.is_empty() {
        question +=
            &format!(", only after {}", finding.after.iter().map(|it| quoted(it)).join(", "));
    }
    let detail = quote::visible(finding.detail.as_deref().unwrap_or_default());
    let (expected, actual) = match finding.kind {
        FindingKind::WrongAnswer if detail.is_empty() => {
            (finding.expected.to_string(), finding.actual.to_string())
        }
        FindingKind::WrongAnswer => {
            (finding.expected.to_string(), format!("{} ({detail})", finding.actual))
        }
        FindingKind::AcceptsInvalid => (format!("invalid: {detail}"), finding.actual.to_string()),
        _ => (finding.expected.to_string(), detail),
    };
    let mut lines = vec![("pattern", question), ("expected", expected), ("actual", actual)];
    if finding.is_new() {
        lines.extend(for_the_author(finding));
    }
    format!(
        "{}: {}, {standing} ({})\n{}\n  $ {}",
        short_name(run),
        finding.kind,
        pairs(finding),
        lines.iter().map(|(heading, text)| format!("  {heading:8}  {text}")).join("\n"),
        quote::visible(&finding.reproduce),
    )
}

/// What helps to find a fault in the engine's code, or to work around it.
fn for_the_author(finding: &Finding) -> Vec<(&'static str, String)> {
    let trigger = finding.forms.first().map(|form| quote::visible(&form.trigger.to_string()));
    let mut lines = Vec::from_iter(trigger.map(|text| ("trigger", text)));
    lines.extend(finding.works.as_ref().map(|case| ("works", question(case))));
    let cures = finding.cures.iter().sorted_by_key(|cure| cure.pattern.len()).take(2);
    lines.extend(
        cures.map(|cure| ("cure", format!("{}  ({})", quote::visible(&cure.pattern), cure.by))),
    );
    lines.extend(finding.other_cases().take(OTHER_FORMS).map(|case| ("also", question(case))));
    let more = finding.other_cases().skip(OTHER_FORMS).count();
    lines.extend((more > 0).then(|| ("also", format!("{more} more, which --json lists"))));
    lines
}

pub fn notes(run: &Run) -> Option<String> {
    let skipped = run.skipped.iter().map(|(reason, &count)| format!("{} {reason}", grouped(count)));
    let skipped = (!run.skipped.is_empty()).then(|| format!("skipped {}", skipped.format("; ")));
    let stopped = run.stopped.as_ref().map(|why| format!("stopped early: {why}"));
    let broad: u64 = run.findings.iter().map(|finding| finding.broad).sum();
    let broad = (broad > 0).then(|| format!("waived {} only broadly", grouped(broad)));
    let counts = stopped.into_iter().chain(skipped).chain(broad).join("; ");
    let counts = (!counts.is_empty()).then(|| format!("{} {counts}", short_name(run)));
    let gone = run.gone.iter().map(|case| format!("gone since the baseline: {}", question(case)));
    let others =
        run.notes.iter().cloned().chain(gone).map(|it| format!("{}: {it}", short_name(run)));
    let lines = counts.into_iter().chain(others).map(|line| quote::visible(&line)).join("\n");
    (!lines.is_empty()).then_some(lines)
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
