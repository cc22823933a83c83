//! A whole `rexamine diff` beside the engine alone, and how a long one uses cores and memory.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rexamine_oracle::generate::every_subject;

use crate::command::{self, Finished, on_cores};
use crate::measure::{best_of, print_header};
use crate::oracle::{core_patterns, pcre2};

const ENGINES: [&str; 4] = ["java", "node", "pcre2", "regex"];

struct Work {
    patterns: Vec<String>,
    subjects: Vec<String>,
    folder: tempfile::TempDir,
}

impl Work {
    fn new(count: usize) -> Result<Work> {
        let (patterns, subjects) = (core_patterns(count)?, every_subject("abc", 7).collect());
        let work = Work { patterns, subjects, folder: tempfile::tempdir()? };
        for (name, text) in [
            ("patterns", work.patterns.join("\n") + "\n"),
            ("subjects", work.subjects.join("\n") + "\n"),
            ("Alone.java", include_str!("../alone/Alone.java").to_owned()),
            ("alone.cjs", include_str!("../alone/alone.cjs").to_owned()),
        ] {
            std::fs::write(work.folder.path().join(name), text)?;
        }
        let javac = Command::new("javac").arg("Alone.java").current_dir(&work.folder).status()?;
        ensure!(javac.success(), "Alone.java does not compile");
        Ok(work)
    }

    fn pairs(&self) -> usize {
        self.patterns.len() * self.subjects.len()
    }

    /// The seconds that the engine takes in a plain loop on one core, its start not counted.
    fn alone(&self, engine: &str) -> Result<f64> {
        let began = Instant::now();
        let arguments = match engine {
            "java" => &["-XX:+UseSerialGC", "Alone"][..],
            "node" => &["alone.cjs"],
            _ => {
                let sums = self.patterns.iter().map(|pattern| match engine {
                    "pcre2" => pcre2(pattern, &self.subjects, false),
                    _ => regex_crate(pattern, &self.subjects),
                });
                std::hint::black_box(sums.sum::<Result<usize>>()?);
                return Ok(began.elapsed().as_secs_f64());
            }
        };
        let mut command = on_cores(1, engine);
        command.args(arguments).args(["patterns", "subjects"]).current_dir(&self.folder);
        let output = command::run(&mut command)?.output;
        Ok(output.split(' ').next().context("no seconds")?.parse()?)
    }

    fn diff(&self, rexamine: &Path, engine: &str, cores: usize) -> Result<Finished> {
        let mut command = on_cores(cores, rexamine);
        command.args(["diff", "--json", "--engine", engine, "--alphabet", "abc", "--max-len", "7"]);
        let finished =
            command::run(command.arg("--patterns").arg(self.folder.path().join("patterns")))?;
        let report: serde_json::Value = serde_json::from_str(&finished.output)?;
        let pairs = &report["runs"][0]["pairs"];
        ensure!(*pairs == self.pairs(), "{engine}: {pairs} pairs of {}", self.pairs());
        Ok(finished)
    }
}

fn regex_crate(pattern: &str, subjects: &[String]) -> Result<usize> {
    let regex = regex::Regex::new(pattern)?;
    let mut groups = regex.capture_locations();
    let sum = |subject: &String| {
        let count = regex.captures_read(&mut groups, subject).map_or(0, |_| groups.len());
        (0..count).filter_map(|number| groups.get(number)).map(|(a, b)| a + b).sum::<usize>()
    };
    Ok(subjects.iter().map(sum).sum())
}

pub fn run() -> Result<()> {
    let (rexamine, work) = (command::rexamine()?, Work::new(2000)?);
    println!("Million pairs a second, on 2,000 patterns.\n");
    print_header(&["Engine", "Alone", "`diff`, one core", "Ratio", "`diff`, two cores", "Ratio"]);
    for engine in ENGINES {
        let seconds = best_of(3, 3, |cores| match cores {
            0 => work.alone(engine),
            _ => Ok(work.diff(&rexamine, engine, cores)?.seconds),
        })?;
        let [alone, one, two] = [0, 1, 2].map(|it| work.pairs() as f64 / seconds[it] / 1e6);
        let (by_one, by_two) = (one / alone, two / alone);
        println!("| {engine} | {alone:.1} | {one:.1} | {by_one:.2} | {two:.1} | {by_two:.2} |");
    }
    Ok(())
}

pub fn scaling() -> Result<()> {
    let (rexamine, work) = (command::rexamine()?, Work::new(40_000)?);
    println!(
        "On 40,000 patterns. Memory is the peak of all processes, in each half of the run on two cores.\n"
    );
    print_header(&[
        "Engine",
        "Seconds, one core",
        "Two cores",
        "Speed-up",
        "MB, first half",
        "Second half",
    ]);
    for engine in ENGINES {
        let (one, two) = (work.diff(&rexamine, engine, 1)?, work.diff(&rexamine, engine, 2)?);
        let (early, late) = two.memory.split_at(two.memory.len() / 2);
        let [early, late] = [early, late].map(|half| half.iter().max().unwrap_or(&0) / 1_000_000);
        let (one, two) = (one.seconds, two.seconds);
        println!("| {engine} | {one:.1} | {two:.1} | {:.2} | {early} | {late} |", one / two);
    }
    Ok(())
}
