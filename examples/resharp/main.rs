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

#[cfg(test)]
fn check(patterns: u64) {
    let conformance = engine::conformance(Path::new(FOLDER)).unwrap();
    let report = conformance.with_patterns(patterns).assert(engine::compile);
    assert!(report.runs[0].pairs > 25 * patterns, "{report:#?}");
}

#[test]
fn a_short_campaign_finds_no_fault_beyond_the_baseline() {
    check(150);
}

/// The baseline is the report of this campaign, so this is the test to update it with.
#[test]
#[ignore = "takes about a minute"]
fn a_long_campaign_finds_no_fault_beyond_the_baseline() {
    check(1200);
}
