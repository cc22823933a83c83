//! How the author of a Rust engine tests it, shown with the crate `resharp`.
//!
//! `cargo run --example resharp` probes the crate and prints a first dialect file.
//! `cargo test --example resharp` holds it to `dialect.toml` and `baseline.json`.

mod engine;

use std::path::Path;

const FOLDER: &str = "examples/resharp";

fn main() -> Result<(), rexamine_differential::Error> {
    let identity = engine::conformance(Path::new(FOLDER))?.identify(engine::compile)?;
    identity.mismatches.iter().for_each(|mismatch| println!("# not explained: {mismatch}"));
    print!("{}", identity.file());
    Ok(())
}

#[test]
fn it_has_no_fault_beyond_its_baseline() {
    let report = engine::conformance(Path::new(FOLDER)).unwrap().assert(engine::compile);
    assert!(report.runs[0].pairs > 30_000, "{report:#?}");
}
