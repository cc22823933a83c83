//! Benchmarks of the oracle and the automata. Each prints a Markdown table, and fails if its engines disagree.
//!
//! `cargo run --release --manifest-path benchmarks/Cargo.toml [oracle] [linear] [library] [generated]`

mod generated;
mod grammars;
mod inputs;
mod library;
mod linear;
mod measure;
mod oracle;
mod re2c;

use anyhow::{Result, bail};

type Benchmark = fn() -> Result<()>;

const BENCHMARKS: [(&str, Benchmark); 4] = [
    ("oracle", oracle::run),
    ("linear", linear::run),
    ("library", library::run),
    ("generated", generated::run),
];

fn main() -> Result<()> {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    let names = BENCHMARKS.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("unknown benchmark `{unknown}`; choose from {}", names.join(", "));
    }
    for (name, run) in BENCHMARKS {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            println!("\n## {name}\n");
            run()?;
        }
    }
    Ok(())
}
