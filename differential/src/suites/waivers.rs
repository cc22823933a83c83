//! The list of cases that are known to fail, each with its reason.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Judgement, Status, Suite};
use crate::{Error, text_file};

/// Failures that are expected. The file is TOML:
///
/// ```toml
/// [[waiver]]
/// file = "fowler/leftassoc.dat"
/// lines = [3, 4]
/// reason = "These are the answers that POSIX does not give."
/// ```
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Waivers {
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
        let waivers: Waivers =
            toml::from_str(&text_file::read(path)?).map_err(|error| Error::file(path, error))?;
        if let Some(bare) = waivers.waiver.iter().find(|waiver| waiver.reason.trim().is_empty()) {
            let cause = format!("a waiver for {} gives no reason", bare.file.display());
            return Err(Error::file(path, cause));
        }
        Ok(waivers)
    }

    /// Marks the listed failures of `suite` as waived. A listed line on which nothing fails becomes a
    /// failure, so that the list cannot outlive its reasons.
    pub fn apply(&self, suite: &Suite, judgements: &mut Vec<Judgement>) {
        let path = std::path::absolute(suite.path()).unwrap_or_else(|_| suite.path().to_owned());
        let mut stale = Vec::new();
        for waiver in self.waiver.iter().filter(|waiver| path.ends_with(&waiver.file)) {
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
