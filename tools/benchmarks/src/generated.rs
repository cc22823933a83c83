//! Tables 1 to 4 of Trofimovich 2017: generated parsers, ours beside re2c's.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use rexamine_automata::tagged::{Options, Pass, Policy, Tdfa};
use rexamine_syntax::{Dialect, Flags, Mode, Pattern};

use crate::grammars::{self, Grammar};
use crate::inputs::Inputs;
use crate::measure::{best_of, geometric_mean, print_header};
use crate::re2c;

const BYTES: usize = 16 << 20;

/// A name, whether it looks ahead, and whether it has tags.
const KINDS: [(&str, bool, bool); 3] =
    [("TDFA(0)", false, true), ("TDFA(1)", true, true), ("DFA", true, false)];

/// Ours, then re2c's with and without bitmaps, of which the faster counts.
const PROGRAMS: [&str; 3] = ["ours", "re2c", "re2c-b"];

fn output(directory: &Path, program: impl AsRef<Path>, arguments: &[&str]) -> Result<String> {
    let program = program.as_ref();
    let output = Command::new(program).args(arguments).current_dir(directory).output();
    let output = output.with_context(|| format!("cannot run {}", program.display()))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{} {arguments:?} failed: {errors}", program.display());
    Ok(String::from_utf8(output.stdout)?)
}

/// Our matcher with a `main`.
fn program(tdfa: &Tdfa, history: &[usize]) -> Result<String> {
    let (prepare, find) = match history {
        [] => ("", "find(rest)"),
        _ => ("let mut histories = Histories::default();", "find(rest, &mut histories)"),
    };
    let sums = (0..tdfa.statistics().tags.len() / 2).map(|group| match history.contains(&group) {
        true => format!("sum += histories.of({group}).flatten().map(offsets).sum::<usize>();"),
        false => format!("sum += groups[{group}].clone().map_or(0, offsets);"),
    });
    let main = include_str!("driver.rs.txt").replace("PREPARE", prepare).replace("FIND", find);
    Ok(tdfa.to_rust()? + &main.replace("SUMS", &sums.collect::<String>()))
}

/// Builds [`PROGRAMS`] for one of [`KINDS`], and returns their sizes as cells of the table.
fn build(directory: &Path, grammar: &Grammar, kind: usize) -> Result<String> {
    let (_, lookahead, has_tags) = KINDS[kind];
    let pattern = Pattern::parse(&grammar.source, Flags::NONE, &Dialect::GO)?;
    let repeated = if has_tags { grammar.repeated } else { 0 };
    let mut options = Options::default();
    (options.policy, options.lookahead, options.groups) =
        (Policy::LeftmostGreedy, lookahead, has_tags);
    options.state_limit = 100_000;
    options.history = (1..=pattern.group_count()).rev().take(repeated).collect();
    let tdfa = Tdfa::new(&pattern, Mode::Prefix, &options)?;
    fs::write(directory.join("ours.rs"), program(&tdfa, &options.history)?)?;
    output(directory, "rustc", &["--edition=2021", "-O", "ours.rs", "-o", &format!("ours{kind}")])?;

    fs::write(directory.join("theirs.re"), re2c::program(&pattern, &options.history, has_tags)?)?;
    let mut sizes = Vec::new();
    for (name, bitmaps) in [(PROGRAMS[1], None), (PROGRAMS[2], Some("-b"))] {
        let flags = ["theirs.re", "--tags"].into_iter().chain(bitmaps);
        let flags = flags.chain((!lookahead).then_some("--no-lookahead")).collect_vec();
        let code = output(directory, "re2c", &flags)?;
        sizes.push(re2c::size(&code));
        fs::write(directory.join("theirs.c"), code)?;
        output(directory, "cc", &["-O2", "theirs.c", "-o", &format!("{name}{kind}")])?;
    }
    options.passes = vec![Pass::FixedTags, Pass::SimpleTags, Pass::Fallback];
    let (ours, raw) =
        (tdfa.statistics(), Tdfa::new(&pattern, Mode::Prefix, &options)?.statistics());
    let degree = ours.tags.iter().map(|tag| tag.degree).max().unwrap_or(1);
    let (states, registers) = sizes[0];
    Ok(format!(
        "{} ({}) | {} ({}) | {degree} | {states} | {registers}",
        ours.states, raw.states, ours.registers, raw.registers
    ))
}

pub fn run() -> Result<()> {
    println!("In brackets: without register optimizations and minimization. MB/s by CPU time.\n");
    print_header(&[
        "Parser",
        "Automaton",
        "States",
        "Registers",
        "Degree",
        "re2c states",
        "re2c registers",
        "MB/s",
        "re2c MB/s",
    ]);
    let directory = tempfile::tempdir()?;
    let directory = directory.path();
    let (mut against_re2c, mut against_tdfa0) = (Vec::new(), Vec::new());
    for grammar in grammars::all() {
        let text = Inputs::text(grammar.item, BYTES);
        fs::write(directory.join("input"), &text)?;
        let sizes: Vec<_> =
            (0..KINDS.len()).map(|it| build(directory, &grammar, it)).try_collect()?;
        let programs = (0..KINDS.len()).cartesian_product(PROGRAMS).collect_vec();
        let mut sums = [Vec::new(), Vec::new()];
        let seconds = best_of(7, programs.len(), |index| {
            let (kind, name) = programs[index];
            let printed = output(directory, directory.join(format!("{name}{kind}")), &["input"])?;
            let (sum, nanoseconds) = printed.trim().split_once(' ').context("no figures")?;
            sums[usize::from(KINDS[kind].2)].push(sum.to_owned());
            Ok(nanoseconds.parse::<f64>()? / 1e9)
        })?;
        ensure!(sums.iter().all(|it| it.iter().all_equal()), "{}: sums {sums:?}", grammar.name);
        let seconds =
            seconds.chunks(PROGRAMS.len()).map(|it| [it[0], it[1].min(it[2])]).collect_vec();
        for (((kind, ..), sizes), seconds) in KINDS.iter().zip(sizes).zip(&seconds) {
            let [ours, theirs] = seconds.map(|seconds| text.len() as f64 / seconds / 1e6);
            println!("| {} | {kind} | {sizes} | {ours:.0} | {theirs:.0} |", grammar.name);
        }
        against_re2c.push(seconds[1][0] / seconds[1][1]);
        against_tdfa0.push(seconds[0][0] / seconds[1][0]);
    }
    let [re2c, tdfa0] = [against_re2c, against_tdfa0].map(|it| geometric_mean(it.into_iter()));
    println!("\nIn the geometric mean our TDFA(1) takes {re2c:.2} times as long as re2c's,");
    println!("and our TDFA(0) takes {tdfa0:.2} times as long as our TDFA(1).");
    Ok(())
}
