//! The experiment of van Litsenborgh 2022, Section 5.2: expressions with lookaheads and atomic groups
//! over a, b and c, on every subject of up to nine letters, against Java. Here groups count too.

use std::process::Command;

use anyhow::Result;
use itertools::{Itertools, iproduct};

use crate::command;

/// How tightly the outermost operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Alternation,
    Sequence,
    Star,
    Atom,
}

struct Text(String, Binding);

impl Text {
    /// As an operand that must bind at least so tightly. The parentheses capture.
    fn operand(&self, least: Binding) -> String {
        if self.1 < least { format!("({})", self.0) } else { self.0.clone() }
    }
}

/// Every expression of up to `most` nodes, but for those that another tree spells alike.
fn expressions(most: usize) -> Vec<String> {
    let letters = ["a", "b", "c"].map(|letter| Text(letter.to_owned(), Binding::Atom));
    let empty = Text(String::new(), Binding::Sequence);
    let mut by_size = vec![Vec::new(), letters.into_iter().chain([empty]).collect_vec()];
    for size in 2..=most {
        let mut texts = Vec::new();
        for body in &by_size[size - 1] {
            texts.push(Text(body.operand(Binding::Atom) + "*", Binding::Star));
            texts.extend(
                ["(?!", "(?>"].map(|open| Text(format!("{open}{})", body.0), Binding::Atom)),
            );
        }
        let sizes = (1..size - 1).map(|left| (&by_size[left], &by_size[size - 1 - left]));
        for (left, right) in sizes.flat_map(|(left, right)| iproduct!(left, right)) {
            if left.1 != Binding::Alternation {
                texts.push(Text(format!("{}|{}", left.0, right.0), Binding::Alternation));
            }
            if left.1 != Binding::Sequence && !right.0.is_empty() {
                let both = left.operand(Binding::Star) + &right.operand(Binding::Sequence);
                texts.push(Text(both, Binding::Sequence));
            }
        }
        by_size.push(texts);
    }
    by_size.into_iter().flatten().map(|text| text.0).filter(|text| !text.is_empty()).collect()
}

/// The thesis asks two questions of each pair: the preferred prefix, and the full match.
pub fn run(nodes: usize) -> Result<()> {
    let (rexamine, file) = (command::rexamine()?, tempfile::NamedTempFile::new()?);
    std::fs::write(&file, expressions(nodes).join("\n"))?;
    for mode in ["prefix", "full"] {
        let mut diff = Command::new(&rexamine);
        diff.args([
            "diff",
            "--engine",
            "java",
            "--alphabet",
            "abc",
            "--max-len",
            "9",
            "--mode",
            mode,
        ]);
        let finished = command::run(diff.arg("--patterns").arg(file.path()))?;
        let megabytes = finished.memory.iter().max().unwrap_or(&0) / 1_000_000;
        println!(
            "Mode {mode}: {:.0} s, {megabytes} MB at most.\n\n{}",
            finished.seconds, finished.output
        );
    }
    Ok(())
}
