//! The oracle beside PCRE2, on the work of a campaign.

use anyhow::{Result, ensure};
use rexamine_oracle::generate::{Generator, every_subject};
use rexamine_oracle::{Dialect, Flags, Mode, Oracle, Pattern, Span};

use crate::measure::{best_of, print_header, timed};

/// Random core patterns of 5 to 10 nodes.
pub fn core_patterns(count: usize) -> Result<Vec<String>> {
    let generator = Generator::with_features(&Dialect::PCRE2, &[])?.with_max_nodes(10);
    let is_large = |text: &String| {
        Pattern::parse(text, Flags::NONE, &Dialect::PCRE2)
            .is_ok_and(|p| p.expr().nodes().count() >= 5)
    };
    // Those that take a backtracker exponential time would be all that is measured.
    let is_tame = |text: &String| {
        Oracle::new(text, Flags::NONE, &Dialect::PCRE2).is_ok_and(|mut oracle| {
            every_subject("abc", 7)
                .step_by(13)
                .all(|s| !oracle.plain_backtracking_exceeds(2000, &s, Mode::Search))
        })
    };
    Ok((0..)
        .map(|index| generator.batch(1, index).pattern)
        .filter(is_large)
        .filter(is_tame)
        .take(count)
        .collect())
}

fn offsets(groups: impl Iterator<Item = Option<Span>>) -> usize {
    groups.flatten().map(|span| span.start + span.end).sum()
}

fn one_by_one(pattern: &str, subjects: &[String]) -> Result<usize> {
    let mut oracle = Oracle::new(pattern, Flags::NONE, &Dialect::PCRE2)?;
    let sum = |subject: &String| {
        let answer = oracle.answer(subject, Mode::Search)?;
        Ok(offsets(answer.matches().iter().flat_map(|found| found.groups()).copied()))
    };
    subjects.iter().map(sum).sum()
}

fn swept(pattern: &str, subjects: &[String]) -> Result<usize> {
    match Oracle::new(pattern, Flags::NONE, &Dialect::PCRE2)?.sweep("abc", 7, Mode::Search) {
        Some(sweep) => Ok(sweep.matches().flatten().map(offsets).sum()),
        None => one_by_one(pattern, subjects),
    }
}

pub fn pcre2(pattern: &str, subjects: &[String], jit: bool) -> Result<usize> {
    let regex = pcre2::bytes::RegexBuilder::new().jit(jit).build(pattern)?;
    let mut groups = regex.capture_locations();
    let sum = |subject: &String| {
        let count =
            regex.captures_read(&mut groups, subject.as_bytes())?.map_or(0, |_| groups.len());
        Ok(offsets((0..count).map(|number| groups.get(number).map(Span::from))))
    };
    subjects.iter().map(sum).sum()
}

pub fn run() -> Result<()> {
    type Contender = fn(&str, &[String]) -> Result<usize>;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut random = || (0..rng.usize(4..=10)).map(|_| rng.char('a'..='c')).collect::<String>();
    let works: [(&str, Vec<String>, Contender); 2] = [
        (
            "All 3,280 subjects over a, b, c up to length 7",
            every_subject("abc", 7).collect(),
            swept,
        ),
        (
            "1,000 random subjects of 4 to 10 letters",
            (0..1000).map(|_| random()).collect(),
            one_by_one,
        ),
    ];
    let patterns = core_patterns(2000)?;
    print_header(&["Million pairs a second", "Oracle", "PCRE2", "PCRE2's JIT"]);
    for (name, subjects, ours) in works {
        let contenders: [Contender; 3] =
            [ours, |p, s| pcre2(p, s, false), |p, s| pcre2(p, s, true)];
        let mut sums = [0; 3];
        let seconds = best_of(3, 3, |index| {
            let (seconds, sum) = timed(|| {
                patterns.iter().map(|p| contenders[index](p, &subjects)).sum::<Result<usize>>()
            });
            sums[index] = sum?;
            Ok(seconds)
        })?;
        ensure!(sums.iter().all(|&sum| sum == sums[0]), "the offsets add up differently: {sums:?}");
        let rates =
            seconds.iter().map(|seconds| (patterns.len() * subjects.len()) as f64 / seconds / 1e6);
        println!("| {name} |{}", rates.map(|rate| format!(" {rate:.1} |")).collect::<String>());
    }
    Ok(())
}
