//! `rexamine engines`

use rexamine_differential::{Engine, Error, Origin};
use serde_json::{Value, json};

use crate::arguments::default_launcher;
use crate::output::{Status, print, print_json, table};

/// List the engines: each one's version, or how to install it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rexamine engines --json")]
pub struct Args {}

pub fn run(_: Args, json: bool) -> anyhow::Result<Status> {
    let launcher = default_launcher()?;
    let mut entries = Vec::new();
    let mut rows = vec![["engine", "dialect", "version"].map(String::from).to_vec()];
    for engine in Engine::all() {
        let dialect = (engine.origin() != Origin::Own).then(|| engine.dialect().name());
        let (key, text) = match launcher.start(&engine) {
            Ok(session) => ("version", session.version().to_owned()),
            Err(Error::NotInstalled { hint, .. }) => ("install", hint),
            Err(error) => ("error", error.to_string()),
        };
        let mut entry = json!({"name": engine.name(), "dialect": dialect, "version": null});
        entry[key] = Value::from(text.as_str());
        entries.push(entry);
        let text = if key == "install" { format!("not found: {text}") } else { text };
        rows.push(vec![engine.name().to_owned(), dialect.unwrap_or("any").to_owned(), text]);
    }
    let doors = Vec::from_iter(Engine::doors().map(|door| door.name().to_owned()));
    let text = format!("{}\n\nOther doors to them: {}", table(&rows, usize::MAX), doors.join(", "));
    if json { print_json(&json!({"engines": entries, "doors": doors})) } else { print(text) }?;
    Ok(Status::Yes)
}
