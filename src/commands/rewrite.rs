//! `rexamine rewrite`

use std::io::{self, Write};

use anyhow::Result;
use itertools::Itertools;
use rexamine_automata::equivalence::Decision;
use rexamine_automata::rewrite::{atomic_to_lookahead, check_carries_over, make_atomic};
use rexamine_differential::quote;
use rexamine_oracle::{Dialect, Flags, Pattern, Refusal, Span};
use serde_json::{Value, json};

use crate::arguments::Reading;
use crate::output::{Status, cause, in_pattern, print, print_json, quoted};

/// Rewrite a pattern so that no match and no group changes
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine rewrite atomic-to-lookahead '(?>a|ab)c' --dialect java --to javascript
  rexamine rewrite make-atomic 'a*b*c'")]
pub struct Args {
    rewrite: Rewrite,
    /// The regular expression, without delimiters
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    #[command(flatten)]
    reading: Reading,
    /// The dialect to write the result in [default: that of --dialect]
    #[arg(long, value_name = "DIALECT")]
    to: Option<Dialect>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Rewrite {
    /// Replace atomic groups and possessive quantifiers by lookaheads
    AtomicToLookahead,
    /// Put an atomic group around each loop where that is proved harmless
    MakeAtomic,
}

pub fn run(Args { rewrite, pattern: source, mut reading, to }: Args, json: bool) -> Result<Status> {
    let (target, mut notes) = (to.unwrap_or(reading.dialect()), Vec::new());
    // A dialect without atomic groups can only be meant as the one to write in.
    let lacks_them = Pattern::parse("(?>a)", Flags::NONE, &reading.dialect()).is_err();
    if rewrite == Rewrite::AtomicToLookahead && lacks_them && reading.parse(&source).is_err() {
        let (asked, usual) = (reading.dialect(), Dialect::default());
        notes.push(format!("{asked} has no atomic groups, so the pattern is read as {usual}"));
        reading.dialect = Some(usual);
    }
    let original = reading.parse(&source)?;
    let (rewritten, loops) = match rewrite {
        Rewrite::AtomicToLookahead => atomic_to_lookahead(&original).map(|pattern| (pattern, None)),
        Rewrite::MakeAtomic => make_atomic(&original).map(|made| (made.pattern, Some(made.loops))),
    }
    .map_err(in_pattern(&source))?;
    let (text, flags) = written(&rewritten, &target, reading.flags).map_err(in_pattern(&source))?;
    if flags != reading.flags {
        notes.push(format!("the result is written for the flags {}", quoted(&flags.to_string())));
    }
    if target != reading.dialect() {
        let every_character: String = ('\0'..=char::MAX).collect();
        let patterns = [original, Pattern::parse(&text, flags, &target)?];
        let unjudged = patterns.iter().filter_map(|p| p.check_subject(&every_character).err());
        notes.extend(unjudged.map(|why| format!("the two may differ on {}", why.message)));
    }
    if json {
        let mut value = json!({
            "pattern": text, "dialect": target.name(), "flags": flags.to_string(), "notes": notes,
        });
        if let Some(loops) = loops {
            value["loops"] = loops.iter().map(loop_to_json).collect();
        }
        print_json(&value)?;
    } else {
        print(&text)?;
        notes.extend(loops.iter().flatten().filter_map(|outcome| why_kept(outcome, &source)));
        notes.iter().try_for_each(|note| writeln!(io::stderr(), "note: {note}"))?;
    }
    Ok(Status::Yes)
}

/// The text of `pattern` in `target`, and the flags under which it keeps its meaning there: those
/// that were given if they will do, and `u` as well if JavaScript must read code points.
fn written(pattern: &Pattern, target: &Dialect, given: Flags) -> Result<(String, Flags), Refusal> {
    let attempt = |flags| {
        check_carries_over(pattern, Pattern::parse("a", flags, target)?.rules())?;
        Ok((pattern.print_for(target, flags)?, flags))
    };
    let reads_utf16 = target.rules().units == rexamine_syntax::Units::Utf16;
    let with_u = |flags: Flags| format!("{flags}u").parse().ok().filter(|_| reads_utf16);
    let choices = [Some(given), with_u(given), Some(Flags::NONE), with_u(Flags::NONE)];
    let usable = |&flags: &Flags| Pattern::parse("a", flags, target).is_ok();
    let attempts = choices.into_iter().flatten().unique().filter(usable).map(attempt);
    attempts.find_or_last(Result::is_ok).unwrap_or_else(|| attempt(Flags::NONE))
}

fn loop_to_json((span, outcome): &(Span, Result<Decision, Refusal>)) -> Value {
    match outcome {
        Ok(Decision::Equivalent) => json!({"bytes": span, "atomic": true}),
        Ok(Decision::Different(witness)) => {
            json!({"bytes": span, "atomic": false, "witness": witness})
        }
        Err(refusal) => json!({"bytes": span, "atomic": false, "undecided": refusal.message}),
    }
}

fn why_kept((span, outcome): &(Span, Result<Decision, Refusal>), source: &str) -> Option<String> {
    let why = match outcome {
        Ok(Decision::Equivalent) => return None,
        Ok(Decision::Different(witness)) => format!("a match in {} would change", quoted(witness)),
        Err(refusal) => format!("{}: {}", refusal.kind, cause(refusal)),
    };
    let text = quote::visible(source.get(span.range()).unwrap_or_default());
    Some(format!("`{text}` at byte {} is left as it is: {why}", span.start))
}
