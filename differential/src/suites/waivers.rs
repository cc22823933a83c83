//! The list of cases that are known to fail, each with its reason.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Judgement, Status, Suite};
use crate::{Error, stored, text_file};

/// Failures that are expected. The file is TOML:
///
/// ```toml
/// format = 1
///
/// [[waiver]]
/// file = "fowler/leftassoc.dat"
/// lines = [3, 4]
/// reason = "These are the answers that POSIX does not give."
/// ```
#[derive(Clone, Debug, Default)]
pub struct Waivers(Vec<Waiver>);

const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    waiver: Vec<Waiver>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Waiver {
    /// The end of the suite's path.
    file: PathBuf,
    lines: Vec<usize>,
    reason: String,
}

impl Waivers {
    /// Reads the list.
    pub fn read(path: &Path) -> Result<Waivers, Error> {
        let file: File =
            stored::from_toml(&text_file::read_plain(path)?, "list of waivers", "format", FORMAT)
                .map_err(|why| Error::file(path, why))?;
        if let Some(bare) = file.waiver.iter().find(|waiver| waiver.reason.trim().is_empty()) {
            let cause = format!("a waiver for {} gives no reason", bare.file.display());
            return Err(Error::file(path, cause));
        }
        Ok(Waivers(file.waiver))
    }

    /// Marks the listed failures of `suite` as waived. A listed line on which nothing fails becomes a
    /// failure, so that the list cannot outlive its reasons.
    pub fn apply(&self, suite: &Suite, judgements: &mut Vec<Judgement>) {
        let path = std::path::absolute(suite.path()).unwrap_or_else(|_| suite.path().to_owned());
        let mut stale = Vec::new();
        for waiver in self.0.iter().filter(|waiver| path.ends_with(&waiver.file)) {
            for &line in &waiver.lines {
                let mut used = false;
                for failed in
                    judgements.iter_mut().filter(|j| j.line == line && j.status == Status::Failed)
                {
                    (failed.status, used) = (Status::Waived, true);
                    failed.reason.clone_from(&waiver.reason);
                }
                stale.extend((!used).then_some(line));
            }
        }
        judgements.extend(stale.into_iter().map(|line| Judgement {
            line,
            name: None,
            case: None,
            status: Status::Failed,
            reason: "this line is waived, but nothing on it fails; take it off the list".into(),
        }));
    }
}
