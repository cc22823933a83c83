//! `rexamine match`

use std::path::PathBuf;

use anyhow::{Result, bail};
use rexamine_differential::protocol::{Outcome, Reply};
use rexamine_differential::{Session, text_file};
use rexamine_oracle::{Answer, Case, Match, Mode, Pattern, Refusal};
use serde_json::json;

use crate::arguments::{EngineChoice, Reading, Texts};
use crate::output::{Status, excerpt, in_pattern, print, print_json, table};

/// Say what a pattern matches in a subject
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine match '(a*)*' aa --dialect javascript
  rexamine match 'a$' 'a\n' --escaped --engine java
  rexamine match '(\d+)-(\d+)' --lines ranges.txt --summary")]
pub struct Args {
    #[command(flatten)]
    texts: Texts,
    #[command(flatten)]
    reading: Reading,
    /// search, prefix, full, or all (successive matches)
    #[arg(long, short, default_value_t)]
    mode: Mode,
    /// Take each line of a file, or of standard input for -, as a subject
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// With --lines, print only how many lines match and the sum of all offsets
    #[arg(long, requires = "lines")]
    summary: bool,
    #[command(flatten)]
    engine: EngineChoice,
}

/// Lines are matched this many at a time, so that their answers never fill the memory.
const LINES_AT_ONCE: usize = 20_000;

pub fn run(args: Args, json: bool) -> Result<Status> {
    let (pattern, subject) = args.texts.read()?;
    let engine = args.engine.engine(args.reading.dialect.as_ref())?;
    let mut session = args.engine.limits.launcher()?.start(&engine)?;
    let case = Case::new(pattern, "").with_flags(args.reading.flags).with_mode(args.mode);
    match (subject, args.lines) {
        (Some(subject), None) => one_subject(&mut session, &case, subject, json),
        (None, Some(path)) => {
            let text = text_file::read(&path)?;
            lines(&mut session, &case, text_file::lines(&text), args.summary, json)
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

fn one_subject(session: &mut Session, case: &Case, subject: String, json: bool) -> Result<Status> {
    let outcome = outcomes(session, case, vec![subject.clone()])?.remove(0);
    let answer = answer(outcome, session, &case.pattern)?;
    let parsed = Pattern::parse(&case.pattern, case.flags, session.engine().dialect()).ok();
    if json {
        print_json(&json!({"result": answer}))?;
    } else if answer.is_match() {
        let rows = answer.matches().iter().flat_map(|found| rows(found, parsed.as_ref(), &subject));
        print(table(&rows.collect::<Vec<_>>(), usize::MAX))?;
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

fn lines<'t>(
    session: &mut Session,
    case: &Case,
    mut lines: impl Iterator<Item = &'t str>,
    summary: bool,
    json: bool,
) -> Result<Status> {
    let (mut number, mut matched, mut span_sum) = (0u64, 0u64, 0u64);
    let mut results = Vec::new();
    loop {
        let subjects: Vec<String> = lines.by_ref().take(LINES_AT_ONCE).map(String::from).collect();
        let is_last = subjects.len() < LINES_AT_ONCE;
        for outcome in outcomes(session, case, subjects)? {
            number += 1;
            let answer = answer(outcome, session, &case.pattern)
                .map_err(|e| e.context(format!("line {number}")))?;
            let spans = answer.matches().iter().flat_map(Match::groups).flatten();
            span_sum += spans.map(|span| (span.start + span.end) as u64).sum::<u64>();
            matched += u64::from(answer.is_match());
            match (summary, json) {
                (false, true) => results.push(answer),
                (false, false) if answer.is_match() => print(format_args!("{number}: {answer}"))?,
                _ => {}
            }
        }
        if is_last {
            break;
        }
    }
    match (summary, json) {
        (true, true) => {
            print_json(&json!({"matched": matched, "span_sum": span_sum, "lines": number}))?
        }
        (false, true) => {
            print_json(&json!({"matched": matched, "span_sum": span_sum, "results": results}))?
        }
        (true, false) => print(format_args!(
            "{matched} of {number} lines match; their offsets sum to {span_sum}"
        ))?,
        (false, false) => {}
    }
    Ok((matched > 0).into())
}
