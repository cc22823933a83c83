//! Puts recorded wrong answers of an engine to the triage, and sets the name that it gives each
//! beside the recorded one. See `tools/triage/README.md`.
//!
//! `yardstick REXAMINE ENGINE < records` prints one line of JSON for each record of that engine.

use std::error::Error;

use rexamine_differential::known::{Recogniser, Recognition};
use rexamine_differential::{Engine, Launcher};
use serde_json::{Value, json};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, host, engine] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: yardstick REXAMINE ENGINE < records".into());
    };
    let launcher = Launcher::new(host);
    let mut recogniser = Recogniser::new(launcher.start(&Engine::named(engine)?)?, &launcher)?;
    for line in std::io::stdin().lines() {
        let mut record: Value = serde_json::from_str(&line?)?;
        let (verdict, about) =
            match recogniser.recognise(&serde_json::from_value(record.clone())?)? {
                Recognition::NoFault => ("no fault", Value::Null),
                Recognition::Known(name) => ("known", json!(name)),
                Recognition::Broad(name, form) => {
                    record["form"] = json!(form);
                    ("broad", json!(name))
                }
                Recognition::New(form) => {
                    record["form"] = json!(form);
                    ("new", Value::Null)
                }
            };
        (record["verdict"], record["named"]) = (json!(verdict), about);
        println!("{record}");
    }
    Ok(())
}
