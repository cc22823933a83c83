//! Prints, for each case on standard input, the name that the catalogue of the first release gives
//! the engine's answer, or `?`. `measure.py` builds this as an example of that release.

use std::error::Error;

use rexamine_differential::{Engine, Launcher, known};
use rexamine_oracle::Case;

fn main() -> Result<(), Box<dyn Error>> {
    let engine = Engine::named(&std::env::args().nth(1).ok_or("usage: name_causes ENGINE")?)?;
    let mut session = Launcher::new("").start(&engine)?;
    let deviations = known::of(&engine, session.version());
    for line in std::io::stdin().lines() {
        let case: Case = serde_json::from_str(&line?)?;
        let outcome = session.ask(&(&case).into())?.outcome(0).ok_or("no outcome")?;
        let known = known::recognise(&deviations, engine.dialect(), &case, &outcome);
        println!("{}", known.map_or("?", |known| known.name));
    }
    Ok(())
}
