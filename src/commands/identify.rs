//! `rexamine identify`

use std::path::PathBuf;

use itertools::Itertools;
use rexamine_differential::dialect_file::named_or_read;
use rexamine_differential::{Identity, identify, identify_near, text_file};
use rexamine_oracle::Dialect;
use serde_json::json;

use crate::arguments::EngineChoice;
use crate::output::{Status, print, print_json, wrapped};

/// How many unexplained probes are printed.
const MISMATCHES_SHOWN: usize = 20;

/// Probe an engine, and write how it differs from its nearest dialect
#[derive(clap::Args)]
#[command(after_help = "Example:
  rexamine identify --command ./my-driver --output mine.toml
  rexamine diff --command ./my-driver --dialect mine.toml")]
pub struct Args {
    /// The dialect that the engine is meant to follow; another is chosen only if it fits far better
    #[arg(long, short, value_parser = named_or_read)]
    dialect: Option<Dialect>,
    /// Write the result to this file, as a dialect that --dialect reads
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineChoice,
}

pub fn run(args: Args, json: bool) -> anyhow::Result<Status> {
    anyhow::ensure!(args.engine.is_given(), "say which engine, with --command or --engine");
    args.output.iter().try_for_each(|path| text_file::check_writable(path))?;
    let hint = args.dialect.as_ref();
    let session = &mut args.engine.limits.launcher()?.start(&args.engine.engine(hint)?)?;
    let identity = match hint {
        Some(hint) => identify_near(session, hint)?,
        None => identify(session)?,
    };
    let file = identity.file();
    args.output.iter().try_for_each(|path| text_file::write(path, &file))?;
    if json {
        let rules = identity.differences.iter().filter_map(|it| it.key.strip_prefix("rules."));
        print_json(&json!({
            "dialect": identity.nearest.name(), "rules": identity.rules, "differs_in": rules.collect_vec(),
            "undecided": identity.undecided, "probes": identity.probes, "unexplained": identity.unexplained,
            "differences": identity.differences, "mismatches": identity.mismatches, "toml": file,
        }))?;
    } else {
        // As comments, so that the whole output is a dialect file.
        let notes = notes(&identity, hint).join("\n").replace('\n', "\n# ");
        print(format_args!("# {notes}\n{}", file.trim_end()))?;
    }
    Ok(Status::Yes)
}

fn notes(identity: &Identity, hint: Option<&Dialect>) -> Vec<String> {
    let Identity { nearest, probes, mismatches, undecided, .. } = identity;
    let explained = probes.saturating_sub(mismatches.len());
    let mut notes = vec![format!(
        "nearest dialect: {nearest}; this file explains {explained} of {probes} probes"
    )];
    let overruled = hint.filter(|hint| hint.syntax() != nearest.syntax());
    notes.extend(overruled.map(|hint| format!("{hint}, which was given, fits far worse")));
    if !undecided.is_empty() {
        notes.push(wrapped(&format!("not decided by any probe: {}", undecided.join(", "))));
    }
    if !mismatches.is_empty() {
        notes.push("not explained, and perhaps faults:".to_owned());
    }
    notes.extend(mismatches.iter().take(MISMATCHES_SHOWN).map(|it| format!("  {it}")));
    let more = mismatches.len().saturating_sub(MISMATCHES_SHOWN);
    notes.extend((more > 0).then(|| format!("  {more} more, which --json lists")));
    notes
}
