//! What every reader turns its format into.

use rexamine_oracle::{Case, Dialect, Match, Span};
use rexamine_syntax::Quirk;

use super::Status;
use super::expected::Expected;
use super::setting::Setting;

#[derive(Debug)]
pub(super) struct Test {
    pub line: usize,
    pub name: Option<String>,
    pub question: Asked<Question>,
    /// It asks whether the engine has an optional feature, so a wrong answer is no failure.
    pub is_probe: bool,
    /// The index of an earlier probe that must have passed.
    pub needs: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Question {
    pub dialect: Dialect,
    pub case: Case,
    pub expected: Expected,
    pub setting: Setting,
    /// The suite matches bytes, where a pattern may be valid that is not for text.
    pub on_bytes: bool,
    /// What makes the dialect that of older versions, of which the suite may be a record.
    pub older: &'static [Quirk],
}

/// Why a case is not put to any engine.
#[derive(Clone, Debug)]
pub(super) struct Unasked(pub Status, pub String);

pub(super) type Asked<T> = Result<T, Unasked>;

impl Test {
    pub fn new(line: usize, question: Asked<Question>) -> Test {
        Test { line, name: None, question, is_probe: false, needs: None }
    }
}

impl Question {
    pub fn new(dialect: Dialect, case: Case, expected: Expected) -> Question {
        Question {
            dialect,
            case,
            expected,
            setting: Setting::default(),
            on_bytes: false,
            older: &[],
        }
    }
}

/// It asks something that we cannot.
pub(super) fn unsupported(what: impl Into<String>) -> Unasked {
    Unasked(Status::Unsupported, what.into())
}

/// The suite itself says not to run it.
pub(super) fn skipped(why: impl Into<String>) -> Unasked {
    Unasked(Status::Skipped, why.into())
}

pub(super) fn raw_bytes() -> Unasked {
    unsupported("raw bytes")
}

/// The offset in code points for one in bytes.
pub(super) fn code_points(subject: &str, bytes: usize) -> Asked<usize> {
    subject.get(..bytes).map(|before| before.chars().count()).ok_or_else(raw_bytes)
}

/// The match in code points for one in bytes.
pub(super) fn in_code_points(subject: &str, found: &Match) -> Asked<Match> {
    let convert = |Span { start, end }| {
        Ok(Span::new(code_points(subject, start)?, code_points(subject, end)?))
    };
    found.groups().iter().map(|group| group.map(convert).transpose()).collect()
}
