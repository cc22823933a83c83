//! Finding out which dialect an unknown engine follows, and how it differs from that.
//!
//! The engine is put small patterns, called *probes*. The named dialect that fits them best is its
//! nearest. Each point on which real engines vary is then settled by probes of its own. A line is
//! written only if it makes the oracle give the engine's very answers, or if the engine rejects a
//! construct or reads it in a way that is known. Any other difference stays unexplained, since it
//! may be a plain fault.

mod advice;
mod fitting;
mod meanings;
mod nearest;
mod probe;
mod sets;
mod standards;
mod syntax;

use std::fmt;

use itertools::Itertools;
use rexamine_oracle::{Case, Dialect};
use rexamine_syntax::Rules;
use serde::Serialize;

use crate::{Error, Session, dialect_file, summary};
pub(crate) use advice::advice;
use fitting::Fitting;
use probe::Prober;
pub(crate) use standards::undefined_in;

/// What probing an engine showed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identity {
    /// The named dialect that explains most of its answers.
    pub nearest: Dialect,
    /// The rules that explain most, under that dialect's syntax.
    pub rules: Rules,
    /// The rules, by name, that no answer decided. They are those of `nearest`.
    pub undecided: Vec<&'static str>,
    /// How many patterns the engine answered or rejected as invalid.
    pub probes: usize,
    /// The patterns on which the engine's answers differ even from those of `dialect`.
    pub unexplained: Vec<String>,
    /// For each of those, a subject and both answers.
    pub mismatches: Vec<Observation>,
    /// How the engine differs from `nearest`.
    pub differences: Vec<Difference>,
    /// `nearest` with all the `differences`.
    pub dialect: Dialect,
}

/// One line of a dialect file, and the reason for it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The key, without quotes, such as `sets.\w`.
    pub key: String,
    /// Its value.
    pub value: String,
    /// The probe that shows it.
    pub probe: Observation,
    /// The standard or the dialect that demands another behaviour, if this may well be a fault.
    pub breaks: Option<&'static str>,
}

/// A case on which the engine does not do what a dialect does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Observation {
    /// The case.
    #[serde(flatten)]
    pub case: Case,
    /// What the dialect does, in words.
    pub expected: String,
    /// What the engine does, in words, with its own message if it gave one.
    pub actual: String,
}

/// Puts some hundreds of patterns to the engine, and sees which dialect explains its answers.
pub fn identify(session: &mut Session) -> Result<Identity, Error> {
    identified(session, None)
}

/// As [`identify`], for an engine that is meant to follow the syntax of `hint`. Another dialect is
/// chosen only if it fits far better.
pub fn identify_near(session: &mut Session, hint: &Dialect) -> Result<Identity, Error> {
    identified(session, Some(hint))
}

fn identified(session: &mut Session, hint: Option<&Dialect>) -> Result<Identity, Error> {
    let mut prober = Prober::new(session, None)?;
    let nearest = nearest::dialect(&mut prober, hint)?;
    let Fitting { dialect, differences, undecided, .. } = Fitting::of(&mut prober, &nearest)?;
    let mismatches = prober.asked().filter_map(|probe| probe.mismatch(&dialect));
    let mismatches =
        mismatches.unique_by(|it| (it.case.pattern.clone(), it.case.flags)).collect_vec();
    Ok(Identity {
        nearest,
        rules: *dialect.rules(),
        undecided,
        probes: prober.asked().filter(|probe| probe.is_informative()).count(),
        unexplained: mismatches.iter().map(|it| it.case.pattern.clone()).collect(),
        mismatches,
        differences,
        dialect,
    })
}

impl Identity {
    /// The dialect file, in which each line has its probe as a comment.
    pub fn file(&self) -> String {
        let header = format!(
            "format = {}\n{}\n",
            dialect_file::FORMAT,
            dialect_file::line("syntax", self.nearest.syntax())
        );
        let lines = self.differences.iter().map(|it| {
            let mark =
                it.breaks.map(|what| format!("# BREAKS {what}: keep it only if it is meant.\n"));
            format!("\n# {}\n{}{it}\n", it.probe, mark.unwrap_or_default())
        });
        std::iter::once(header).chain(lines).collect()
    }
}

/// Writes the line.
impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&dialect_file::line(&self.key, &self.value))
    }
}

/// Writes one line, with no character that a terminal would act on.
impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [expected, actual] = [&self.expected, &self.actual].map(|it| crate::quote::visible(it));
        write!(f, "{}: expected {expected}, got {actual}", summary::question(&self.case))
    }
}
