//! The oracle on large inputs and on ten times those, under a cap of 2 GiB. It needs GNU time.

use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use itertools::Itertools;

use crate::command;
use crate::measure::{best_of, print_header};

/// A pattern and a subject of some size.
type Job = fn(usize) -> (String, String);

const JOBS: [(&str, usize, Job); 3] = [
    ("`(a\\|b)*`, characters", 1_000_000, |size| ("(a|b)*".into(), "ab".repeat(size / 2))),
    ("`(a*)*b`, letters", 2000, |size| ("(a*)*b".into(), "a".repeat(size))),
    ("Words in an alternation, and in a text that ends with the last", 5000, words),
];

fn words(count: usize) -> (String, String) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = |length| (0..length).map(|_| rng.lowercase()).collect::<String>();
    let words = (0..count).map(|index| word(5 + index % 6)).collect_vec();
    (words.join("|"), (0..count).map(|_| word(4)).chain(words.last().cloned()).join(" "))
}

pub fn run() -> Result<()> {
    let (rexamine, folder) = (command::rexamine()?, tempfile::tempdir()?);
    let dialects = ["pcre2", "javascript", "ruby", "go", "posix"];
    print_header(&[&["Job", "Size"], &dialects[..]].concat());
    for ((name, usual, job), times) in JOBS.into_iter().cartesian_product([1, 10]) {
        let (pattern, subject) = job(usual * times);
        std::fs::write(folder.path().join("pattern"), pattern)?;
        std::fs::write(folder.path().join("subject"), subject)?;
        let mut kilobytes = dialects.map(|_| 0);
        // GNU time counts in hundredths of a second, which is too coarse for the small jobs.
        let seconds = best_of(3, dialects.len(), |index| {
            let (dialect, mut capped) = (dialects[index], Command::new("sh"));
            capped.args(["-c", r#"ulimit -v 2097152; exec time -q -f %M "$@""#, "sh"]);
            capped.arg(&rexamine).args(["match", "--dialect", dialect]).current_dir(&folder);
            capped.args(["--pattern-file", "pattern", "--subject-file", "subject"]);
            let (began, ended) = (Instant::now(), capped.output()?);
            let (seconds, said) = (began.elapsed().as_secs_f64(), String::from_utf8(ended.stderr)?);
            ensure!(matches!(ended.status.code(), Some(0 | 1)), "{name} in {dialect}: {said}");
            kilobytes[index] = said.trim().parse::<u64>()?;
            Ok(seconds)
        })?;
        let cell = |(seconds, kilobytes): (f64, u64)| {
            format!("{:.0} ms, {} MB", seconds * 1e3, kilobytes / 1000)
        };
        let cells = seconds.into_iter().zip(kilobytes).map(cell).join(" | ");
        println!("| {name} | {} | {cells} |", usual * times);
    }
    Ok(())
}
