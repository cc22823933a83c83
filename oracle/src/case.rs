//! The questions that are put to a matcher: one case, or a batch of cases that share a pattern.

use rexamine_syntax::{Flags, Mode};
use serde::{Deserialize, Serialize};

/// One pattern and one subject.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Case {
    /// The pattern, in some dialect's syntax.
    pub pattern: String,
    /// The flags given beside it.
    #[serde(default)]
    pub flags: Flags,
    /// Which matches are asked for.
    #[serde(default)]
    pub mode: Mode,
    /// The text to match in.
    pub subject: String,
}

/// One pattern and many subjects. It serializes as a request of the line protocol.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Batch {
    /// The pattern, in some dialect's syntax.
    pub pattern: String,
    /// The flags given beside it.
    #[serde(default)]
    pub flags: Flags,
    /// Which matches are asked for.
    #[serde(default)]
    pub mode: Mode,
    /// The texts to match in.
    pub subjects: Vec<String>,
}

impl Case {
    /// A search without flags.
    pub fn new(pattern: impl Into<String>, subject: impl Into<String>) -> Case {
        Case { pattern: pattern.into(), subject: subject.into(), ..Case::default() }
    }

    /// The same case with these flags.
    pub fn with_flags(self, flags: Flags) -> Case {
        Case { flags, ..self }
    }

    /// The same case in this mode.
    pub fn with_mode(self, mode: Mode) -> Case {
        Case { mode, ..self }
    }

    /// The same pattern, flags and mode on other subjects.
    pub fn on(&self, subjects: Vec<String>) -> Batch {
        Batch { pattern: self.pattern.clone(), flags: self.flags, mode: self.mode, subjects }
    }
}

impl Batch {
    /// A batch of searches without flags.
    pub fn new(pattern: impl Into<String>, subjects: Vec<String>) -> Batch {
        Batch { pattern: pattern.into(), subjects, ..Batch::default() }
    }

    /// The same pattern, flags and mode on one subject.
    pub fn on(&self, subject: &str) -> Case {
        Case::new(&self.pattern, subject).with_flags(self.flags).with_mode(self.mode)
    }

    /// The cases, one for each subject.
    pub fn cases(&self) -> impl Iterator<Item = Case> {
        self.subjects.iter().map(|subject| self.on(subject))
    }
}

impl From<&Case> for Batch {
    fn from(case: &Case) -> Batch {
        case.on(vec![case.subject.clone()])
    }
}
