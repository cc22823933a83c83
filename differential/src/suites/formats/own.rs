//! Our own format for regression cases: TOML with a version, in which an unknown key is an error.

use rexamine_oracle::{Answer, Case, Dialect, Flags, Match, Mode, Span};
use serde::Deserialize;
use toml::Spanned;

use super::{line_numbers, opens_table};
use crate::suites::expected::Expected;
use crate::suites::file::{File, trim};
use crate::suites::test::{Question, Test};

const VERSION: u32 = 1;
const VERSION_KEY: &str = "rexamine-cases";

/// A case with its right answer, to be kept in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Regression {
    /// A short name, which reports show.
    pub name: Option<String>,
    /// Anything for the reader, such as where the answer comes from.
    pub note: Option<String>,
    /// The dialect, which is written by its name or its file's path.
    pub dialect: Dialect,
    /// The question.
    pub case: Case,
    /// The right answer, or `None` if the dialect rejects the pattern.
    pub expected: Option<Answer>,
}

impl Regression {
    /// A regression case without a name or a note.
    pub fn new(dialect: Dialect, case: Case, expected: Option<Answer>) -> Regression {
        Regression { name: None, note: None, dialect, case, expected }
    }
}

/// The text of a file that holds these cases.
///
/// ```
/// use rexamine_differential::suites::{Regression, write_cases};
/// use rexamine_oracle::{Answer, Case, Dialect};
///
/// let case = Regression::new(Dialect::GO, Case::new("a$", "a\n"), Some(Answer::NoMatch));
/// assert!(write_cases(&[case]).ends_with("subject = \"a\\n\"\nexpect = \"no match\"\n"));
/// ```
pub fn write_cases(cases: &[Regression]) -> String {
    let mut text = format!("{VERSION_KEY} = {VERSION}\n");
    for Regression { name, note, dialect, case, expected } in cases {
        let fields = [
            ("name", name.clone()),
            ("note", note.clone()),
            ("dialect", Some(dialect.to_string())),
            ("pattern", Some(case.pattern.clone())),
            ("flags", (case.flags != Flags::NONE).then(|| case.flags.to_string())),
            ("mode", (case.mode != Mode::Search).then(|| case.mode.to_string())),
            ("subject", Some(case.subject.clone())),
            ("expect", Some(expected.as_ref().map_or("invalid".into(), Answer::to_string))),
        ];
        text += "\n[[case]]\n";
        text.extend(fields.iter().filter_map(|(key, value)| {
            value.as_ref().map(|value| format!("{key} = {}\n", quoted(value)))
        }));
    }
    text
}

/// A TOML string on one line, in which every character can be seen.
fn quoted(text: &str) -> String {
    let is_plain = |c: char| c == ' ' || c.is_ascii_graphic() || c.is_alphanumeric();
    if text.contains(['\\', '"']) && !text.contains('\'') && text.chars().all(is_plain) {
        return format!("'{text}'");
    }
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' | '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if is_plain(c) => c.into(),
        '\0'..='\u{ffff}' => format!("\\u{:04X}", u32::from(c)),
        _ => format!("\\U{:08X}", u32::from(c)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "rexamine-cases")]
    _version: i64,
    #[serde(default)]
    case: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: Option<String>,
    #[serde(rename = "note")]
    _note: Option<String>,
    dialect: String,
    pattern: String,
    #[serde(default)]
    flags: Flags,
    #[serde(default)]
    mode: Mode,
    subject: String,
    expect: String,
}

pub(super) fn is_header(line: &str) -> bool {
    trim(line).starts_with(VERSION_KEY) || opens_table(line, "case")
}

pub(super) fn read(file: &File) -> Result<Vec<Test>, String> {
    let text = file.text()?;
    let Document { case: entries, .. } =
        crate::stored::from_toml(&text, "file of cases", VERSION_KEY, VERSION)?;
    let lines = line_numbers(&text, entries.iter().map(|entry| entry.span().start));
    let test = |(line, entry): (usize, &Entry)| {
        let question = entry.question().map_err(|why| format!("the case at line {line}: {why}"))?;
        Ok(Test { name: entry.name.clone(), ..Test::new(line, Ok(question)) })
    };
    lines.zip(entries.iter().map(Spanned::get_ref)).map(test).collect()
}

impl Entry {
    fn question(&self) -> Result<Question, String> {
        let dialect =
            crate::dialect_file::named_or_read(&self.dialect).map_err(|error| error.to_string())?;
        let case =
            Case::new(&self.pattern, &self.subject).with_flags(self.flags).with_mode(self.mode);
        let expected = self.expected().ok_or_else(|| {
            format!(
                "`expect` must be \"no match\", \"invalid\" or spans such as \"0..2 - 1..2\" \
                 (in mode all, several between commas), not {:?}",
                self.expect
            )
        })?;
        Ok(Question::new(dialect, case, expected))
    }

    fn expected(&self) -> Option<Expected> {
        let span = |text: &str| match text.split_once("..") {
            Some((start, end)) => Some(Some(Span::new(start.parse().ok()?, end.parse().ok()?))),
            None => (text == "-").then_some(None),
        };
        let one_match = |text: &str| {
            let found: Match = text.split_whitespace().map(span).collect::<Option<_>>()?;
            found.group(0).map(|_| found)
        };
        let mut matches: Vec<Match> = match self.expect.as_str() {
            "invalid" => return Some(Expected::Invalid),
            "no match" => Vec::new(),
            spans => spans.split(',').map(one_match).collect::<Option<_>>()?,
        };
        Some(Expected::Exactly(match self.mode {
            Mode::All => Answer::All(matches),
            _ if matches.len() > 1 => return None,
            _ => matches.pop().into(),
        }))
    }
}
