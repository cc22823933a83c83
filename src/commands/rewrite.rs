//! `rexamine rewrite`

use std::io::{self, Write};

use anyhow::Result;
use rexamine_automata::equivalence::Decision;
use rexamine_automata::rewrite::{Rewrite, Rewritten};
use rexamine_differential::quote;
use rexamine_oracle::{Dialect, Refusal, Span};
use serde_json::{Value, json};

use crate::arguments::{Reading, hint_at_pasted_flags};
use crate::output::{Status, cause, in_pattern, print, print_json, quoted};

/// Rewrite a pattern so that no match and no group changes
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine rewrite atomic-to-lookahead '(?>a|ab)c' --dialect java --to javascript
  rexamine rewrite make-atomic 'a*b*c'")]
pub struct Args {
    rewrite: Name,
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
enum Name {
    /// Replace atomic groups and possessive quantifiers by lookaheads
    AtomicToLookahead,
    /// Put an atomic group around each loop where that is proved harmless
    MakeAtomic,
}

pub fn run(Args { rewrite, pattern: source, reading, to }: Args, json: bool) -> Result<Status> {
    let rewrite = match rewrite {
        Name::AtomicToLookahead => Rewrite::AtomicToLookahead,
        Name::MakeAtomic => Rewrite::MakeAtomic,
    };
    let target = to.unwrap_or(reading.dialect());
    hint_at_pasted_flags(&source);
    let rewritten = rewrite
        .apply(&source, reading.flags, &reading.dialect(), &target)
        .map_err(in_pattern(&source))?;
    let mut notes = notes(&rewritten, &reading);
    let Rewritten { pattern, flags, loops, .. } = rewritten;
    if json {
        let mut value = json!({
            "pattern": pattern, "dialect": target.name(), "flags": flags.to_string(), "notes": notes,
        });
        if rewrite == Rewrite::MakeAtomic {
            value["loops"] = loops.iter().map(loop_to_json).collect();
        }
        print_json(&value)?;
    } else {
        print(&pattern)?;
        notes.extend(loops.iter().filter_map(|outcome| why_kept(outcome, &source)));
        notes.iter().try_for_each(|note| writeln!(io::stderr(), "note: {note}"))?;
    }
    Ok(Status::Yes)
}

/// Where the result departs from what was asked for.
fn notes(rewritten: &Rewritten, reading: &Reading) -> Vec<String> {
    let Rewritten { flags, read_as, unchecked_subjects, .. } = rewritten;
    let (asked, mut notes) = (reading.dialect(), Vec::new());
    if *read_as != asked {
        notes.push(format!("{asked} has no atomic groups, so the pattern is read as {read_as}"));
    }
    if *flags != reading.flags {
        notes.push(format!("the result is written for the flags {}", quoted(&flags.to_string())));
    }
    notes.extend(unchecked_subjects.iter().map(|what| format!("the two may differ on {what}")));
    notes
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
