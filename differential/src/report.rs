//! What a campaign found, and the file that it is stored in.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use rexamine_oracle::{Answer, Case, Dialect};
use serde::{Deserialize, Serialize};

use crate::campaign::Replay;
use crate::{Cure, Error, Trigger, dialect_file, stored, text_file};

/// The result of a campaign.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the file format.
    pub format: u32,
    /// One for each engine.
    pub runs: Vec<Run>,
    /// The engines that were looked for and not found, each with how to install it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub not_installed: BTreeMap<String, String>,
}

/// The part of a campaign that tested one engine.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The engine's name, or the command.
    pub engine: String,
    /// The command, if the engine is one and has been given a name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub command: Option<String>,
    /// The engine's version.
    pub version: String,
    /// The dialect that it was held to.
    pub dialect: String,
    /// If that is the path of a dialect file, what the file said, so that the report does without it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dialect_file: Option<String>,
    /// The seed of the random cases.
    pub seed: u64,
    /// The patterns with at least one compared pair.
    pub patterns: u64,
    /// The pairs of a pattern and a subject on which two answers were compared.
    pub pairs: u64,
    /// The pairs that were not compared, by reason.
    pub skipped: BTreeMap<String, u64>,
    /// How long it ran.
    pub seconds: f64,
    /// New findings first. Among them, each is the one that is least like all before it.
    pub findings: Vec<Finding>,
    /// The smallest cases of the baseline's findings that the engine now gets right.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gone: Vec<Case>,
    /// What else its reader should know.
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: Vec<String>,
    /// Which part of the cases it took, as `K/N`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<String>,
    /// Why it ended before it was through: an interrupt, or the time limit of a finite campaign.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped: Option<String>,
    /// What went wrong, if it could not be carried out. Such a run is no pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) replay: Option<Replay>,
}

/// One fault of an engine, by its smallest case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// What went wrong.
    pub kind: FindingKind,
    /// The smallest case.
    #[serde(flatten)]
    pub case: Case,
    /// The subjects that the same compiled pattern must be asked about first, for the fault to show.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<String>,
    /// The right answer. For [`FindingKind::AcceptsInvalid`] there is none, and this is no match.
    pub expected: Answer,
    /// The engine's answer, or no match if it gave none.
    pub actual: Answer,
    /// How many pairs of the campaign are put down to this fault.
    pub count: u64,
    /// How many of those were waived broadly: by a broad trigger, or only for resembling the fault.
    #[serde(default, skip_serializing_if = "is_default")]
    pub broad: u64,
    /// The catalogued deviation that it is.
    pub known: Option<String>,
    /// The baseline has a finding of this cause.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub in_baseline: bool,
    /// The baseline has another answer to a very case of this finding, so it is new for certain.
    #[serde(default, skip_serializing_if = "is_default")]
    pub changed: bool,
    /// What the engine said, or how it ended, where it gave no answer. Of a wrong answer, that
    /// a new process does not repeat it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// A shell command that shows the engine's behaviour.
    #[serde(default)]
    pub reproduce: String,
    /// A case near the smallest one that the engine gets right.
    #[serde(default, skip_serializing_if = "is_default")]
    pub works: Option<Case>,
    /// Other spellings of the smallest case's pattern that the engine gets right.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cures: Vec<Cure>,
    /// The forms in which the fault showed, the smallest first. There are none where a switch
    /// explains it, and a stored report may have none at all.
    #[serde(default, skip_serializing_if = "is_default")]
    pub forms: Vec<Form>,
}

/// One way in which a fault shows: a case that cannot be made smaller, and its trigger.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Form {
    /// The case.
    #[serde(flatten)]
    pub case: Case,
    /// What a case must hold to fail in this way.
    pub trigger: Trigger,
}

impl Form {
    pub(crate) fn new(case: Case, trigger: Trigger) -> Form {
        Form { case, trigger }
    }
}

/// The kinds of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FindingKind {
    /// Its answer is not the oracle's.
    WrongAnswer,
    /// It passed the deadline.
    Hang,
    /// It died, threw, or passed the memory cap.
    Crash,
    /// It calls a valid pattern invalid.
    RejectsValid,
    /// It takes a pattern that the dialect rejects. Only looked for on request.
    AcceptsInvalid,
}

impl Report {
    /// The format that this version writes, and the newest that it reads.
    pub const FORMAT: u32 = 1;

    pub(crate) fn new(runs: Vec<Run>) -> Report {
        Report { format: Report::FORMAT, runs, not_installed: BTreeMap::new() }
    }

    /// Reads a stored report.
    pub fn read(path: &Path) -> Result<Report, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: i64,
        }
        let text = text_file::read(path)?;
        let not_a_report = |error| Error::file(path, format!("this is not a report: {error}"));
        let Header { format } = serde_json::from_str(&text).map_err(not_a_report)?;
        stored::check_format("report", format, Report::FORMAT)
            .map_err(|why| Error::file(path, why))?;
        serde_json::from_str(&text).map_err(not_a_report)
    }

    /// Stores the report, whole or not at all.
    pub fn write(&self, path: &Path) -> Result<(), Error> {
        let json = serde_json::to_string_pretty(self).map_err(|error| Error::file(path, error))?;
        text_file::write(path, &(json + "\n"))
    }

    /// The findings that are neither catalogued nor in the baseline.
    pub fn new_findings(&self) -> impl Iterator<Item = &Finding> {
        self.runs.iter().flat_map(|run| &run.findings).filter(|finding| finding.is_new())
    }
}

impl Run {
    /// The dialect that the engine was held to.
    pub fn read_dialect(&self) -> Result<Dialect, Error> {
        match &self.dialect_file {
            Some(text) => dialect_file::from_text(Path::new(&self.dialect), text),
            None => dialect_file::named_or_read(&self.dialect),
        }
    }
}

impl Finding {
    /// Takes in a larger finding of the same fault.
    pub(crate) fn absorb(&mut self, other: Finding) {
        self.count = self.count.saturating_add(other.count);
        self.broad = self.broad.saturating_add(other.broad);
        self.changed |= other.changed;
        for form in other.forms {
            if self.forms.iter().all(|own| own.trigger != form.trigger) {
                self.forms.push(form);
            }
        }
    }

    /// Whether the engine did not do it again when it was given the case alone.
    pub(crate) fn is_unrepeated(&self) -> bool {
        (self.kind == FindingKind::WrongAnswer && self.detail.is_some())
            || self
                .forms
                .iter()
                .any(|form| form.trigger.subject == [crate::SubjectTrait::AfterOthers])
    }

    /// The smallest cases of its other forms.
    pub fn other_cases(&self) -> impl Iterator<Item = &Case> {
        self.forms.iter().map(|form| &form.case).filter(|case| **case != self.case)
    }

    /// Whether it is neither catalogued nor in the baseline.
    pub fn is_new(&self) -> bool {
        self.known.is_none() && !self.in_baseline
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            FindingKind::WrongAnswer => "wrong answer",
            FindingKind::Hang => "hang",
            FindingKind::Crash => "crash",
            FindingKind::RejectsValid => "rejects a valid pattern",
            FindingKind::AcceptsInvalid => "accepts an invalid pattern",
        })
    }
}

/// Whether a field can be left out of a file.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
