//! `rexamine match`

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use itertools::Itertools;
use rexamine_differential::history::history;
use rexamine_differential::protocol::{Outcome, Reply};
use rexamine_differential::{Session, Totals, text_file};
use rexamine_oracle::{Answer, Case, Match, Mode, Options, Pattern, Refusal};
use serde_json::json;

use crate::arguments::{Asking, EngineChoice, Reading, Texts, read_subjects};
use crate::output::{Status, excerpt, in_pattern, print, print_json, table, with_help};

/// Say what a pattern matches in a subject
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine match '(a*)*' aa --dialect javascript
  rexamine match 'a$' 'a\n' --escaped --engine java
  rexamine match 'x*' abc --replace - --dialect go
  rexamine match '(\d+)-(\d+)' --lines ranges.txt --summary")]
pub struct Args {
    #[command(flatten)]
    texts: Texts,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    asking: Asking,
    /// Take each line of a file, or of standard input for -, as a subject
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// With --lines, print only how many lines match and the sum of all offsets
    #[arg(long, requires = "lines")]
    summary: bool,
    /// Also list every span that each group took on the way to the match
    #[arg(long, conflicts_with_all = ["lines", "engine", "command", "start", "end", "replace", "bytes"])]
    history: bool,
    #[command(flatten)]
    engine: EngineChoice,
}

/// Lines are matched this many at a time, so that their answers never fill the memory.
const LINES_AT_ONCE: usize = 20_000;

pub fn run(args: Args, json: bool) -> Result<Status> {
    let (pattern, subject) = args.texts.read_as(args.asking.bytes)?;
    let engine = args.engine.engine(args.reading.dialect.as_ref())?;
    let mut session = args.engine.limits.launcher()?.start(&engine)?;
    let case = args.asking.case(pattern, args.reading.flags)?;
    match (subject, args.lines) {
        (Some(subject), None) => {
            one_subject(&mut session, &case, subject.clone(), args.history, json)
                .map_err(with_help(&case.about(&case.pattern, subject), engine.dialect()))
        }
        (None, Some(path)) if args.summary => summary(&mut session, &case, &path, json),
        (None, Some(path)) => {
            each_line(&mut session, &case, &read_subjects(&path, args.asking.bytes)?, json)
        }
        _ => bail!("give either a SUBJECT or --lines FILE"),
    }
}

fn answer(outcome: Outcome, session: &Session, pattern: &str) -> Result<Answer> {
    let engine = session.engine().name();
    let refusal = match outcome {
        Outcome::Answered(answer) => return Ok(answer),
        Outcome::Refused(refusal) => refusal,
        Outcome::Hung(why) => {
            Refusal::gave_up(format!("{engine} hangs: {why}; --timeout allows more"))
        }
        Outcome::Crashed(why) => Refusal::gave_up(format!("{engine} crashes: {why}")),
        other => bail!("{engine} gave {other:?}"),
    };
    Err(in_pattern(pattern)(refusal).into())
}

fn outcomes(session: &mut Session, case: &Case, subjects: Vec<String>) -> Result<Vec<Outcome>> {
    Ok(match session.ask(&case.on(subjects))? {
        Reply::Results { outcomes, .. } => outcomes,
        Reply::Refused(refusal) => return Err(in_pattern(&case.pattern)(refusal).into()),
        other => bail!("{} gave {other:?}", session.engine().name()),
    })
}

fn one_subject(
    session: &mut Session,
    case: &Case,
    subject: String,
    with_history: bool,
    json: bool,
) -> Result<Status> {
    let outcome = outcomes(session, case, vec![subject.clone()])?.remove(0);
    let answer = answer(outcome, session, &case.pattern)?;
    let parsed = case.parse(session.engine().dialect()).ok();
    let history = match parsed.as_ref().filter(|_| with_history) {
        Some(pattern) => {
            history(pattern, &subject, case.mode).map_err(in_pattern(&case.pattern))?
        }
        None => None,
    };
    if json && with_history {
        print_json(&json!({"result": answer, "history": history}))?;
    } else if json {
        print_json(&json!({"result": answer}))?;
    } else if answer.is_match() && answer.matches().is_empty() {
        print(&answer)?;
    } else if answer.is_match() {
        let rows = answer.matches().iter().flat_map(|found| rows(found, parsed.as_ref(), &subject));
        let mut rows: Vec<_> = rows.collect();
        for (row, spans) in rows.iter_mut().zip(history.iter().flatten()).skip(1) {
            let taken =
                spans.iter().map(|&span| format!("{span} {}", excerpt(&subject, span))).join(", ");
            row.resize(3, String::new());
            row.extend((!spans.is_empty()).then(|| format!("took {taken}")));
        }
        print(table(&rows, usize::MAX))?;
    } else {
        print("no match")?;
        crate::output::hint_at_delimiters(&case.pattern);
    }
    Ok(answer.is_match().into())
}

fn rows(found: &Match, pattern: Option<&Pattern>, subject: &str) -> Vec<Vec<String>> {
    let row = |number| {
        let label = match pattern.and_then(|pattern| pattern.group_name(number)) {
            _ if number == 0 => "match".to_owned(),
            Some(name) => format!("group {number} ({name})"),
            None => format!("group {number}"),
        };
        match found.group(number) {
            Some(span) => vec![label, span.to_string(), excerpt(subject, span)],
            None => vec![label, "unset".to_owned()],
        }
    };
    (0..found.groups().len()).map(row).collect()
}

/// Hands `each` the number and the answer of every line, and gives their totals. With them comes
/// the sum of the offsets, unless the engine has reported a match without any.
fn answer_lines(
    session: &mut Session,
    case: &Case,
    text: &str,
    mut each: impl FnMut(u64, Answer) -> io::Result<()>,
) -> Result<(Totals, Option<u64>)> {
    let (mut lines, mut totals) = (text_file::lines(text), Totals::default());
    let mut lacks_offsets = false;
    loop {
        let subjects: Vec<String> = lines.by_ref().take(LINES_AT_ONCE).map(String::from).collect();
        let is_last = subjects.len() < LINES_AT_ONCE;
        for outcome in outcomes(session, case, subjects)? {
            let answer = answer(outcome, session, &case.pattern)
                .with_context(|| format!("line {}", totals.subjects + 1))?;
            totals.add(&answer);
            lacks_offsets |= answer.is_match() && answer.matches().is_empty();
            each(totals.subjects, answer)?;
        }
        if is_last {
            return Ok((totals, (!lacks_offsets).then_some(totals.span_sum)));
        }
    }
}

fn each_line(session: &mut Session, case: &Case, text: &str, json: bool) -> Result<Status> {
    let mut results = Vec::new();
    let (Totals { matched, .. }, span_sum) =
        answer_lines(session, case, text, |number, answer| {
            if json {
                results.push(answer);
            } else if answer.is_match() {
                print(format_args!("{number}: {answer}"))?;
            }
            Ok(())
        })?;
    if json {
        print_json(&json!({"matched": matched, "span_sum": span_sum, "results": results}))?;
    }
    Ok((matched > 0).into())
}

fn summary(session: &mut Session, case: &Case, path: &Path, json: bool) -> Result<Status> {
    let engine = session.engine();
    let counter = case
        .parse(engine.dialect())
        .ok()
        .filter(|_| case.options == Options::NONE && Mode::EVERY.contains(&case.mode))
        .and_then(|pattern| engine.line_counter(&pattern, case.mode));
    let (Totals { subjects, matched, .. }, span_sum) = match counter {
        Some(counter) => {
            let mut counter = counter.map_err(in_pattern(&case.pattern))?;
            text_file::read_in_parts(path, |part| {
                anyhow::Ok(counter.add(part).map_err(in_pattern(&case.pattern))?)
            })?;
            (counter.totals, Some(counter.totals.span_sum))
        }
        None => {
            let text = read_subjects(path, case.options.bytes)?;
            answer_lines(session, case, &text, |_, _| Ok(()))?
        }
    };
    if json {
        print_json(&json!({"matched": matched, "span_sum": span_sum, "lines": subjects}))?;
    } else {
        let sum = span_sum.map(|sum| format!("; their offsets sum to {sum}")).unwrap_or_default();
        print(format_args!("{matched} of {subjects} lines match{sum}"))?;
    }
    Ok((matched > 0).into())
}
