//! Extracting groups line by line: the TDFA's table beside the regex crate and PCRE2's JIT.

use anyhow::{Result, ensure};
use itertools::Itertools;
use rexamine_automata::tagged::{Captures, Options, Tdfa};
use rexamine_syntax::{Dialect, Flags, Mode, Pattern};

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
        let mut rates = seconds.iter().map(|it| format!("{:.0}", text.len() as f64 / it / 1e6));
        println!("| {task} | {} |", rates.join(" | "));
        all_seconds.push(seconds);
    }
    let speedup = |peer: usize| geometric_mean(all_seconds.iter().map(|it| it[peer] / it[0]));
    let mut speedups = (0..names.len()).map(|peer| format!("{:.2}", speedup(peer)));
    println!("| Speed of tdfa1 against it, geometric mean | {} |", speedups.join(" | "));
    Ok(())
}
