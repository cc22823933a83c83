//! RE2's search log: stanzas of quoted strings and patterns, with a line of results for each pair.

use itertools::Itertools;
use rexamine_syntax::{Answer, Dialect, Match, Mode, Span};

use super::{escapes, malformed};
use crate::expected::{Expected, Extent};
use crate::file::{File, trim, utf8};
use crate::test::{Input, NotRun, OrNotRun, Question, Test, in_code_points};

/// The mode of each column, and whether it is of the longest match.
const COLUMNS: [(Mode, bool); 4] =
    [(Mode::Full, false), (Mode::Search, false), (Mode::Full, true), (Mode::Search, true)];

pub(super) fn read(file: &File) -> Result<Vec<Test>, String> {
    let (mut tests, mut strings, mut in_strings) = (Vec::new(), Vec::new(), false);
    let mut lines = file.lines().map(|(number, line)| (number, trim(line))).filter(|(_, line)| {
        // A capital opens the name of a test.
        !line.is_empty() && !line.starts_with(|c: char| c == '#' || c.is_ascii_uppercase())
    });
    while let Some((number, line)) = lines.next() {
        if line == "strings" || line == "regexps" {
            in_strings = line == "strings";
            strings.retain(|_| !in_strings);
            continue;
        }
        let quoted = unquote(line).ok_or_else(|| malformed(number, line, "a quoted string"))?;
        if in_strings {
            strings.push(quoted);
            continue;
        }
        for subject in &strings {
            let missing = || format!("the file ends before the results for line {number}");
            let (number, line) = lines.next().ok_or_else(missing)?;
            let results = line.split(';').map(result).collect::<Option<Vec<_>>>();
            let results = results
                .filter(|results| results.len() == COLUMNS.len())
                .ok_or_else(|| malformed(number, line, "four results between semicolons"))?;
            tests.extend(results.into_iter().zip(COLUMNS).map(|(found, column)| {
                Test::new(number, question(&quoted, subject, found, column))
            }));
        }
    }
    Ok(tests)
}

fn question(
    pattern: &str,
    subject: &str,
    found: Option<Match>,
    (mode, longest): (Mode, bool),
) -> OrNotRun<Question> {
    let (pattern, subject) = utf8(pattern).zip(utf8(subject)).ok_or_else(NotRun::raw_bytes)?;
    let answer = Answer::from(found.map(|found| in_code_points(&subject, &found)).transpose()?);
    // The longest-match mode promises nothing about groups.
    let extent = if longest { Extent::groups(1) } else { Extent::WHOLE };
    let input = Input::new(pattern, subject).with_mode(mode);
    let mut question = Question::new(Dialect::RE2, input, Expected::Spans(answer, extent));
    question.options.longest = longest && mode == Mode::Search;
    Ok(question)
}

/// `-`, or spans such as `0-2 - 1-2`.
fn result(text: &str) -> Option<Option<Match>> {
    let span = |text: &str| match text.split_once('-')? {
        ("", "") => Some(None),
        (start, end) => Some(Some(Span::new(start.parse().ok()?, end.parse().ok()?))),
    };
    let found: Match = text.split(' ').map(span).collect::<Option<_>>()?;
    Some(found.group(0).map(|_| found))
}

/// The bytes of a string in Go's quotes.
fn unquote(line: &str) -> Option<String> {
    let (inside, "") = escapes::split_at_delimiter(line.strip_prefix('"')?, '"')? else {
        return None;
    };
    escapes::expand(inside, |rest, bytes| {
        match escapes::c_style(rest, "abfnrtv") {
            Some(code) => bytes.push(u8::try_from(code).ok()?.into()),
            None => match escapes::next_char(rest)? {
                'u' => bytes.push_str(&escapes::encoded(escapes::digits(rest, 16, 4)?)?),
                'U' => bytes.push_str(&escapes::encoded(escapes::digits(rest, 16, 8)?)?),
                c => bytes.push(Some(c).filter(|c| ['"', '\'', '\\'].iter().contains(c))?),
            },
        }
        Some(())
    })
}
