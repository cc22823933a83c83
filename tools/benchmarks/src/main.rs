//! Benchmarks of the oracle, campaigns, the automata and the build. Each prints a Markdown table, and fails if its
//! engines disagree. With no argument all are run, but for the long `thesis NODES`.

mod builds;
mod campaign;
mod command;
mod generated;
mod grammars;
mod inputs;
mod library;
mod limits;
mod linear;
mod measure;
mod oracle;
mod random;
mod re2c;
mod thesis;

use anyhow::{Result, bail};

type Benchmark = fn() -> Result<()>;

const BENCHMARKS: [(&str, Benchmark); 12] = [
    ("faults", random::faults),
    ("share", random::share),
    ("bare", random::bare),
    ("oracle", oracle::run),
    ("campaign", campaign::run),
    ("scaling", campaign::scaling),
    ("limits", limits::run),
    ("linear", linear::run),
    ("library", library::run),
    ("lines", library::through_the_command),
    ("generated", generated::run),
    ("builds", builds::run),
];

fn main() -> Result<()> {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    if let [name, nodes] = &chosen[..]
        && name == "thesis"
    {
        return thesis::run(nodes.parse()?);
    }
    let names = BENCHMARKS.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("unknown benchmark `{unknown}`; choose from {}, or thesis NODES", names.join(", "));
    }
    for (name, run) in BENCHMARKS {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            println!("\n## {name}\n");
            run()?;
        }
    }
    Ok(())
}
