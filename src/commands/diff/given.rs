//! The files of `--patterns`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use itertools::Itertools;
use rexamine_differential::suites::Suite;
use rexamine_differential::{Patterns, quote, text_file};
use rexamine_oracle::Batch;

pub fn read(paths: &[PathBuf]) -> Result<Patterns> {
    let (mut listed, mut cases) = (Vec::new(), Vec::new());
    for path in paths {
        match of_suite(path) {
            Some(batches) => {
                let name = quote::visible(&path.display().to_string());
                writeln!(std::io::stderr(), "{name} is a suite, with {} patterns", batches.len())?;
                cases.extend(batches);
            }
            None => listed.extend(of_lines(path)?),
        }
    }
    if cases.is_empty() {
        return Ok(Patterns::Listed(listed));
    }
    cases.extend(listed.into_iter().map(|pattern| Batch::new(pattern, Vec::new())));
    Ok(Patterns::Cases(cases))
}

fn of_suite(path: &Path) -> Option<Vec<Batch>> {
    // A pipe can be read only once, and is taken for lines.
    let suites = path.is_file().then(|| Suite::read_all(&[path]))?.ok()?;
    let batches = suites.iter().flat_map(Suite::batches);
    Some(batches.collect_vec()).filter(|batches| !batches.is_empty())
}

/// Empty lines are left out. Blanks are part of a pattern.
fn of_lines(path: &Path) -> Result<Vec<String>> {
    let text = text_file::read(path)?;
    let patterns: Vec<_> =
        text_file::lines(&text).filter(|line| !line.is_empty()).map(String::from).collect();
    if patterns.is_empty() {
        bail!("{} holds no pattern", path.display());
    }
    Ok(patterns)
}
