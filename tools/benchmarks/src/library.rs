//! Extracting groups line by line: the TDFA's table beside the regex crate and PCRE2's JIT.

use std::time::Instant;

use anyhow::{Result, ensure};
use itertools::Itertools;
use rexamine_automata::tagged::{Captures, Options, Tdfa};
use rexamine_syntax::{Dialect, Flags, Mode, Pattern};

use crate::command;
use crate::inputs::{Inputs, Item};
use crate::measure::{best_of, geometric_mean, print_header, timed};

const BYTES: usize = 4 << 20;

/// The classes are spelled out in ASCII, so that all three engines read them alike.
const TASKS: [(&str, Item, &str); 4] = [
    ("URIs", Inputs::uri, r"^(?:([^:/?#]+):)?(?://([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$"),
    ("HTTP headers", Inputs::header, r"^([A-Za-z0-9-]+):[ \t]*(.*)$"),
    (
        "Log lines",
        Inputs::log_line,
        r#"^([^ ]+) [^ ]+ ([^ ]+) \[([^\]]+)\] "([A-Z]+) ([^ ]+) ([^"]*)" ([0-9]{3}) ([0-9]+|-) "([^"]*)" "([^"]*)"$"#,
    ),
    ("Unanchored search", Inputs::prose, r"([a-z0-9._]+)@([a-z0-9.]+)\.([a-z]+)"),
];

/// The sum of the offsets of all set groups, on all the lines.
type Summer = Box<dyn FnMut(&[&str]) -> Result<usize>>;

fn summer(mut line: impl FnMut(&str) -> Result<usize> + 'static) -> Summer {
    Box::new(move |lines| lines.iter().map(|it| line(it)).sum())
}

fn ours(source: &str, lookahead: bool, groups: bool) -> Result<Summer> {
    let mut options = Options::default();
    (options.lookahead, options.groups) = (lookahead, groups);
    let pattern = Pattern::parse(source, Flags::NONE, &Dialect::RUST)?;
    let (tdfa, mut captures) = (Tdfa::new(&pattern, Mode::Search, &options)?, Captures::new());
    Ok(summer(move |line| {
        tdfa.find(line, &mut captures)?;
        Ok(captures.groups().flatten().map(|span| span.start + span.end).sum())
    }))
}

fn offsets(count: usize, group: impl Fn(usize) -> Option<(usize, usize)>) -> usize {
    (0..count).filter_map(group).map(|(start, end)| start + end).sum()
}

fn regex_crate(source: &str) -> Result<Summer> {
    let regex = regex::Regex::new(source)?;
    let mut groups = regex.capture_locations();
    Ok(summer(move |line| {
        let found = regex.captures_read(&mut groups, line);
        Ok(found.map_or(0, |_| offsets(groups.len(), |number| groups.get(number))))
    }))
}

fn pcre2_jit(source: &str) -> Result<Summer> {
    let regex = pcre2::bytes::RegexBuilder::new().jit(true).build(source)?;
    let mut groups = regex.capture_locations();
    Ok(summer(move |line| {
        let found = regex.captures_read(&mut groups, line.as_bytes())?;
        Ok(found.map_or(0, |_| offsets(groups.len(), |number| groups.get(number))))
    }))
}

pub fn run() -> Result<()> {
    let names = ["tdfa1", "tdfa0", "regex", "PCRE2 JIT", "DFA without tags"];
    println!("Megabytes a second.\n");
    print_header(&[&["Task"], &names[..]].concat());
    let mut all_seconds = Vec::new();
    for (task, item, source) in TASKS {
        let text = Inputs::text(item, BYTES);
        let lines = text.lines().collect_vec();
        let mut engines = [
            ours(source, true, true)?,
            ours(source, false, true)?,
            regex_crate(source)?,
            pcre2_jit(source)?,
            ours(source, true, false)?,
        ];
        let mut sums = [0; 5];
        let seconds = best_of(15, engines.len(), |index| {
            let (seconds, sum) = timed(|| engines[index](&lines));
            sums[index] = sum?;
            Ok(seconds)
        })?;
        ensure!(sums[0] > 0 && sums[..4].iter().all_equal(), "{task}: the sums are {sums:?}");
        print_rates(task, text.len(), &seconds);
        all_seconds.push(seconds);
    }
    print_speedups(&all_seconds);
    Ok(())
}

/// `match --lines --summary` as a whole process, beside peers that read the same file in this one.
pub fn through_the_command() -> Result<()> {
    let (rexamine, file) = (command::rexamine()?, tempfile::NamedTempFile::new()?);
    println!("Megabytes a second, reading the file included.\n");
    print_header(&["Task", "`match --engine tdfa1 --lines`", "regex", "PCRE2 JIT"]);
    let mut all_seconds = Vec::new();
    for (task, item, source) in TASKS {
        let text = Inputs::text(item, BYTES).repeat(16);
        std::fs::write(&file, &text)?;
        let mut sums = [0; 3];
        let seconds = best_of(3, 3, |index| {
            let began = Instant::now();
            sums[index] = if index == 0 {
                let mut ours = command::on_cores(1, &rexamine);
                ours.args(["match", "--json", "--engine", "tdfa1", "--dialect", "rust", source]);
                let output =
                    command::run(ours.args(["--summary", "--lines"]).arg(file.path()))?.output;
                serde_json::from_value(
                    serde_json::from_str::<serde_json::Value>(&output)?["span_sum"].take(),
                )?
            } else {
                let mut peer = if index == 1 { regex_crate(source) } else { pcre2_jit(source) }?;
                let text = std::fs::read_to_string(&file)?;
                text.lines().map(|line| peer(&[line])).sum::<Result<usize>>()?
            };
            Ok(began.elapsed().as_secs_f64())
        })?;
        ensure!(sums[0] > 0 && sums.iter().all_equal(), "{task}: the sums are {sums:?}");
        print_rates(task, text.len(), &seconds);
        all_seconds.push(seconds);
    }
    print_speedups(&all_seconds);
    Ok(())
}

fn print_rates(task: &str, bytes: usize, seconds: &[f64]) {
    let mut rates = seconds.iter().map(|it| format!("{:.0}", bytes as f64 / it / 1e6));
    println!("| {task} | {} |", rates.join(" | "));
}

/// Each row has the seconds of one task, ours first.
fn print_speedups(rows: &[Vec<f64>]) {
    let speedup = |peer: usize| geometric_mean(rows.iter().map(|row| row[peer] / row[0]));
    let mut speedups = (0..rows[0].len()).map(|peer| format!("{:.2}", speedup(peer)));
    println!("| Speed of tdfa1 against it, geometric mean | {} |", speedups.join(" | "));
}
