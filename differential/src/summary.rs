//! Findings and runs in words.

use itertools::Itertools;
use rexamine_oracle::{Case, Flags, Mode};

use crate::{Finding, FindingKind, Run, quote, runs};

/// Users' text in double quotes, with escapes for what would not show, and a count for a long repetition.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", runs::counted(text, |part| quote::escape(part).replace('"', "\\\"")))
}

fn shown(pattern: &str) -> String {
    runs::counted(pattern, quote::visible)
}

/// Two answers without the long stretches at their start and end in which they are alike.
fn where_they_differ(expected: &str, actual: &str) -> (String, String) {
    const KEPT: usize = 8;
    let words = [expected, actual].map(|text| text.split(' ').collect_vec());
    let alike = words[0].iter().zip(&words[1]).take_while(|(a, b)| a == b).count();
    let cut = |words: Vec<&str>| {
        let (start, end) = (alike.saturating_sub(KEPT), words.len().min(alike + KEPT));
        let gap = |count: usize| (count > 0).then(|| format!("⟦{count} more⟧"));
        let part = gap(start)
            .into_iter()
            .chain([words[start..end].join(" ")])
            .chain(gap(words.len() - end));
        if words.len() > 4 * KEPT { part.collect_vec().join(" ") } else { words.join(" ") }
    };
    words.map(|words| shown(&cut(words))).into()
}

/// A number with its thousands set apart.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",")
}

/// Its count, with the noun.
pub fn pairs(finding: &Finding) -> String {
    format!("{} {}", grouped(finding.count), if finding.count == 1 { "pair" } else { "pairs" })
}

/// The engine's name, cut short if it is a long command.
pub fn short_name(run: &Run) -> String {
    let name = quote::visible(&run.engine);
    if name.chars().count() > 30 { name.chars().take(29).chain(['…']).collect() } else { name }
}

/// How many of a finding's other forms are printed.
const OTHER_FORMS: usize = 3;

/// A case on one line.
pub fn question(case: &Case) -> String {
    let mut question = format!("{}  on {}", shown(&case.pattern), quoted(&case.subject));
    if case.flags != Flags::NONE {
        question += &format!(", flags {}", case.flags);
    }
    if case.mode != Mode::Search {
        question += &format!(", mode {}", case.mode);
    }
    let options = &case.options;
    question.extend(options.template.iter().map(|it| format!(", template {}", quote::visible(it))));
    question.extend(options.start.map(|at| format!(", start {at}")));
    question.extend(options.end.map(|at| format!(", end {at}")));
    question.extend(options.bytes.then_some(", bytes"));
    question
}

/// A finding, with all that its reader needs.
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
            where_they_differ(&finding.expected.to_string(), &finding.actual.to_string())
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
    let trigger = finding.forms.first().map(|form| shown(&form.trigger.to_string()));
    let mut lines = Vec::from_iter(trigger.map(|text| ("trigger", text)));
    lines.extend(finding.works.as_ref().map(|case| ("works", question(case))));
    let cures = finding.cures.iter().sorted_by_key(|cure| cure.pattern.len()).take(2);
    lines.extend(cures.map(|cure| ("cure", format!("{}  ({})", shown(&cure.pattern), cure.by))));
    lines.extend(finding.other_cases().take(OTHER_FORMS).map(|case| ("also", question(case))));
    let more = finding.other_cases().skip(OTHER_FORMS).count();
    lines.extend((more > 0).then(|| ("also", format!("{more} more, which --json lists"))));
    lines
}

/// What was skipped, waived broadly or mended, and the remarks on the run.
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
