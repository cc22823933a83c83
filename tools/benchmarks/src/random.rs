//! Random campaigns: how soon they find a fault, and where their time goes.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use serde_json::Value;

use crate::command::{self, Finished, on_cores};
use crate::measure::print_header;

/// Nothing was tuned on these.
const SEEDS: [&str; 3] = ["9101", "9102", "9103"];
/// A planted fault that is not found in this time is missed.
const SECONDS_FOR_A_FAULT: &str = "30";

/// A campaign that has run, and the runs of its report.
fn diff(rexamine: &Path, cores: usize, arguments: &[&str]) -> Result<(Finished, Vec<Value>)> {
    let finished =
        command::run(on_cores(cores, rexamine).args(["diff", "--json"]).args(arguments))?;
    let mut report: Value = serde_json::from_str(&finished.output)?;
    Ok((finished, serde_json::from_value(report["runs"].take())?))
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let sorted = values.into_iter().sorted_by(f64::total_cmp).collect_vec();
    (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0
}

/// The processor time, the driver's included, until each planted fault has been found and shrunk.
pub fn faults() -> Result<()> {
    let rexamine = command::rexamine()?;
    let planted = command::built(&["--example", "planted"], "examples/planted")?;
    let names = command::run(&mut Command::new(&planted))?.output;
    let show = |it: f64| if it.is_finite() { format!("{it:.2}") } else { "missed".to_owned() };
    println!("Processor seconds, on one core.\n");
    print_header(&[&["Fault", "Median"], &SEEDS[..]].concat());
    let mut medians = Vec::new();
    for fault in names.lines() {
        let driver = format!("exec '{}' {fault}", planted.display());
        let search = |seed| -> Result<f64> {
            let limits = ["--fail-fast", "--seconds", SECONDS_FOR_A_FAULT, "--seed", seed];
            let (finished, runs) =
                diff(&rexamine, 1, &[&["--command", &driver], &limits[..]].concat())?;
            let findings = runs[0]["findings"].as_array().context("no findings")?;
            ensure!(finished.is_success == findings.is_empty(), "{fault}: {}", finished.output);
            Ok(if findings.is_empty() { f64::INFINITY } else { finished.processor.iter().sum() })
        };
        let seconds: Vec<f64> = SEEDS.into_iter().map(search).try_collect()?;
        let middle = median(seconds.iter().copied());
        println!("| {fault} | {} | {} |", show(middle), seconds.into_iter().map(show).join(" | "));
        medians.push(middle);
    }
    println!("\nThe median of the {} medians is {} s.", medians.len(), show(median(medians)));
    Ok(())
}

/// Our part of the processor time in a default campaign on one core.
pub fn share() -> Result<()> {
    let (rexamine, mut shares) = (command::rexamine()?, Vec::new());
    print_header(&["Engine", "Our share", "Our µs a pattern", "The engine's"]);
    for engine in ["regex", "go", "node", "pcre2-jit"] {
        // The first campaign may have to build the driver.
        diff(&rexamine, 1, &["--engine", engine, "--seconds", "0.1"])?;
        let (mut seconds, mut patterns) = ([0.0; 2], 0.0);
        for seed in SEEDS {
            let (finished, runs) = diff(&rexamine, 1, &["--engine", engine, "--seed", seed])?;
            patterns += runs[0]["patterns"].as_f64().context("no count of patterns")?;
            seconds = [0, 1].map(|side| seconds[side] + finished.processor[side]);
        }
        let [ours, theirs] = seconds.map(|seconds| 1e6 * seconds / patterns);
        let share = 100.0 * ours / (ours + theirs);
        println!("| {engine} | {share:.0}% | {ours:.0} | {theirs:.0} |");
        shares.push(share);
    }
    println!("| Mean | {:.0}% | | |", shares.iter().sum::<f64>() / shares.len() as f64);
    Ok(())
}

/// What each installed engine gets of a bare `diff` on two cores.
pub fn bare() -> Result<()> {
    let rexamine = command::rexamine()?;
    let campaign = |seed| diff(&rexamine, 2, &["--seed", seed]).map(|(_, runs)| runs);
    let campaigns: Vec<_> = SEEDS.into_iter().map(campaign).try_collect()?;
    println!("Medians of three seeds.\n");
    print_header(&["Engine", "Seconds", "Patterns"]);
    for (index, run) in campaigns[0].iter().enumerate() {
        let of = |key: &str| median(campaigns.iter().filter_map(|runs| runs[index][key].as_f64()));
        let engine = run["engine"].as_str().context("no engine")?;
        println!("| {engine} | {:.1} | {} |", of("seconds"), of("patterns"));
    }
    Ok(())
}
