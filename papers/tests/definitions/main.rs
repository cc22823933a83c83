//! The papers' worked examples, theorems and errata, run on the definitions. One module a paper.

mod agreement;
mod bdm;
mod bm17;
mod pages;
mod tr17;
mod vl22;

use rexamine_oracle::{Answer, Dialect, Mode, Oracle};

/// The oracle's answer, as it displays it.
fn oracle(source: &str, dialect: &Dialect, subject: &str, mode: Mode) -> String {
    let mut oracle = Oracle::from(rexamine_papers::parse(source, dialect));
    oracle.answer(subject, mode).unwrap().to_string()
}

/// Where the match of an answer ends.
fn end(answer: &Answer) -> Option<usize> {
    Some(answer.matches().first()?.group(0)?.end)
}
