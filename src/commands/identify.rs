//! `rexamine identify`

use std::path::PathBuf;

use itertools::Itertools;
use rexamine_differential::{dialect_file, identify, quote, text_file};
use serde_json::json;

use crate::arguments::EngineChoice;
use crate::output::{Status, print, print_json, wrapped};

/// Probe an engine, and name its nearest dialect and the rules that it follows
#[derive(clap::Args)]
#[command(after_help = "Example:
  rexamine identify --command ./my-driver --output mine.toml
  rexamine diff --command ./my-driver --dialect mine.toml")]
pub struct Args {
    /// Write the result to this file, as a dialect that --dialect reads
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineChoice,
}

pub fn run(args: Args, json: bool) -> anyhow::Result<Status> {
    anyhow::ensure!(args.engine.is_given(), "say which engine, with --command or --engine");
    let identity =
        identify(&mut args.engine.limits.launcher()?.start(&args.engine.engine(None)?)?)?;
    let file = dialect_file::text(&identity.nearest, &identity.rules);
    args.output.iter().try_for_each(|path| text_file::write(path, &file))?;
    let (rules, usual) = (json!(identity.rules), json!(identity.nearest.rules()));
    let own: Vec<&String> = rules
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(k, v)| usual[k] != **v)
        .map(|(k, _)| k)
        .collect();
    if json {
        print_json(&json!({
            "dialect": identity.nearest.name(), "rules": rules, "differs_in": own, "undecided": identity.undecided,
            "probes": identity.probes, "unexplained": identity.unexplained, "toml": file,
        }))?;
        return Ok(Status::Yes);
    }
    let explained = identity.probes - identity.unexplained.len();
    let notes = [
        (
            "nearest dialect",
            format!(
                "{}; these rules explain {explained} of {} probes",
                identity.nearest, identity.probes
            ),
        ),
        ("rules of its own", own.iter().join(", ")),
        ("not decided by any probe", identity.undecided.join(", ")),
        (
            "not explained",
            identity.unexplained.iter().map(|pattern| quote::visible(pattern)).join("  "),
        ),
    ];
    // As comments, so that the whole output is a dialect file.
    let notes = notes
        .iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(what, text)| wrapped(&format!("{what}: {text}")));
    print(format_args!(
        "# {}\n{}",
        notes.format("\n").to_string().replace('\n', "\n# "),
        file.trim_end()
    ))?;
    Ok(Status::Yes)
}
