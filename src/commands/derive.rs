//! `rexamine derive`

use std::path::PathBuf;

use itertools::Itertools;
use rexamine_differential::{known, quote, text_file};
use serde_json::json;

use crate::arguments::EngineChoice;
use crate::output::{Status, print, print_json};

/// Give the examples of a catalogue their triggers, by asking the engine
#[derive(clap::Args)]
#[command(after_help = "Example:
  rexamine derive known.toml --command ./my-driver
  rexamine diff --command ./my-driver --catalogue known.toml

The exit status is 1 if an example gave no trigger.")]
pub struct Args {
    /// The catalogue's file. The new triggers are written into it
    catalogue: PathBuf,
    #[command(flatten)]
    engine: EngineChoice,
}

pub fn run(args: Args, json: bool) -> anyhow::Result<Status> {
    anyhow::ensure!(args.engine.is_given(), "say which engine, with --command or --engine");
    anyhow::ensure!(
        args.catalogue.as_os_str() != "-",
        "the catalogue must be a file, to be written to"
    );
    let (launcher, engine) = (args.engine.limits.launcher()?, args.engine.engine(None)?);
    let derived = known::derive(&args.catalogue, &launcher, &engine)?;
    if !derived.added.is_empty() {
        text_file::write(&args.catalogue, &derived.text)?;
    }
    if json {
        let added = derived.added.iter().map(|(name, it)| json!({"name": name, "trigger": it}));
        let unused = derived.unused.iter().map(|(name, why)| json!({"name": name, "why": why}));
        print_json(&json!({"added": added.collect_vec(), "unused": unused.collect_vec()}))?;
    } else {
        let added = derived.added.iter().map(|(name, trigger)| format!("{name}: {trigger}"));
        let unused =
            derived.unused.iter().map(|(name, why)| format!("{name}: no trigger, since {why}"));
        let total = format!("triggers added: {}", derived.added.len());
        print(added.chain(unused).chain([total]).map(|line| quote::visible(&line)).join("\n"))?;
    }
    Ok(derived.unused.is_empty().into())
}
