//! The cases of regex-tdfa: number, pattern, subject and spans, between blanks.

use itertools::Itertools;
use rexamine_syntax::{Answer, Dialect, Flags};

use super::{malformed, testregex};
use crate::expected::{Expected, Extent};
use crate::file::{File, trim, utf8};
use crate::test::{Input, Question, Test};

pub(super) fn recognises(line: &str) -> bool {
    fields(line).is_some()
}

fn fields(line: &str) -> Option<(&str, &str, &str, Answer)> {
    let (number, pattern, subject, outcome) = line.split_ascii_whitespace().collect_tuple()?;
    number.parse::<i64>().ok()?;
    Some((number, pattern, subject, testregex::answer(outcome)?))
}

pub(super) fn read(file: &File) -> Result<Vec<Test>, String> {
    let (mut tests, mut previous) = (Vec::new(), "");
    for (number, line) in file.lines() {
        if trim(line).is_empty() || trim(line).starts_with('#') {
            continue;
        }
        let (name, pattern, subject, answer) = fields(line)
            .ok_or_else(|| malformed(number, line, "number, pattern, subject and spans"))?;
        if pattern != "SAME" {
            previous = pattern;
        }
        let subject = if subject == "NULL" { "" } else { subject };
        let (pattern, subject) =
            utf8(previous).zip(utf8(subject)).ok_or_else(|| malformed(number, line, "UTF-8"))?;
        // The upstream runner ignores case throughout.
        let input = Input::new(pattern, subject).with_flags(Flags::NONE.with('i', true));
        let expected = match name.starts_with('-') {
            true => Expected::Not(answer),
            false => Expected::Spans(answer, Extent::WHOLE),
        };
        let test = Test::new(number, Ok(Question::new(Dialect::POSIX, input, expected)));
        tests.push(Test { name: Some(name.to_owned()), ..test });
    }
    Ok(tests)
}
