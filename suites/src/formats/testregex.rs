//! AT&T's `testregex`: flags, pattern, subject and outcome, between runs of tabs.

use itertools::Itertools;
use rexamine_syntax::{Answer, Dialect, Flags, Match, Mode, Span};

use super::{escapes, malformed};
use crate::expected::{Expected, Extent};
use crate::file::{File, trim};
use crate::test::{Input, OrNotRun, Question, Test, skipped, unsupported};

/// Basic, extended, literal, and AT&T's own syntaxes.
const SYNTAXES: &str = "BELASKP";

pub(super) fn recognises(line: &str) -> bool {
    let (_, fields) = fields(line).unwrap_or_default();
    let [flags, _, _, outcome, ..] = fields[..] else { return false };
    let is_error = outcome.chars().all(|c| c.is_ascii_uppercase());
    flags.starts_with(|c| SYNTAXES.contains(c)) && (is_error || outcome.starts_with('('))
}

/// The mark that opens a line, if any, and its fields. `None` for a comment.
fn fields(line: &str) -> Option<(Option<char>, Vec<&str>)> {
    let line = trim(line);
    let line = match line.strip_prefix(':') {
        Some(label) => label.split_once(':').filter(|(label, _)| !label.contains([' ', '\t']))?.1,
        None => line,
    };
    if line.is_empty() || line.starts_with(['#', 'N', 'T']) {
        return None;
    }
    let mark = line.chars().next().filter(|&c| "?|&;{}".contains(c));
    let fields = line[mark.map_or(0, char::len_utf8)..].split('\t').filter(|f| !f.is_empty());
    Some((mark, fields.collect()))
}

pub(super) fn read(file: &File) -> Result<Vec<Test>, String> {
    let mut tests: Vec<Test> = Vec::new();
    let (mut previous, mut groups, mut locale) = ("", 20, "C");
    let mut probes: Vec<usize> = Vec::new();
    // The tests of the questionnaire's current question.
    let mut first_answer = 0;
    for (number, line) in file.lines() {
        let Some((mark, fields)) = fields(line) else { continue };
        let bad = |wanted| malformed(number, line, wanted);
        let (flags, pattern, subject, outcome, note) = match (mark, &fields[..]) {
            (Some('}'), _) => {
                probes.pop();
                continue;
            }
            (Some(';'), _) => continue,
            (_, ["C", name, ..]) => {
                locale = name;
                continue;
            }
            (None, [count]) if count.chars().all(|c| c.is_ascii_digit()) => {
                groups = count.parse().map_err(|_| bad("a number of groups"))?;
                continue;
            }
            (_, &[flags, pattern, subject, outcome, ref note @ ..])
                if flags.contains(|c| SYNTAXES.contains(c)) =>
            {
                (flags, pattern, subject, trim(outcome), note.first().copied())
            }
            _ => return Err(bad("flags, pattern, subject and outcome, between tabs")),
        };
        if pattern != "SAME" {
            previous = pattern;
        }
        let count = flags.matches(|c: char| c.is_ascii_digit()).join("").parse().unwrap_or(groups);
        let expected = expectation(outcome, count).ok_or_else(|| bad("a case with an outcome"))?;
        // `categorize.dat` lists several answers to a question. The first is the right one, unless
        // another is marked `EXPECTED`.
        let another_answer = || Err(skipped("another answer to a question of the questionnaire"));
        let says_right = mark == Some('|') && note.map(trim) == Some("EXPECTED");
        let needs = probes.last().copied();
        match mark {
            Some('?') => first_answer = tests.len(),
            Some('{') => probes.push(tests.len()),
            _ if says_right => {
                tests[first_answer..].iter_mut().for_each(|t| t.question = another_answer())
            }
            _ => {}
        }
        for syntax in flags.chars().filter(|&c| SYNTAXES.contains(c)) {
            let question = match locale {
                _ if mark == Some('|') && !says_right => another_answer(),
                "C" | "POSIX" => question(syntax, flags, [previous, subject], expected.clone()),
                _ => Err(unsupported(format!("the locale {locale}"))),
            };
            tests.push(Test { is_probe: mark == Some('{'), needs, ..Test::new(number, question) });
        }
    }
    Ok(tests)
}

fn expectation(outcome: &str, groups: usize) -> Option<OrNotRun<Expected>> {
    Some(Ok(match outcome {
        "OK" | "NULL" => Expected::AnyMatch,
        "BADRPT" | "ENULL" | "BADESC" => {
            return Some(Err(unsupported("an error for a form that POSIX leaves undefined")));
        }
        _ if outcome.contains(['{', 'X']) || outcome.contains("RE_DUP_MAX") => {
            return Some(Err(unsupported("an outcome that depends on the library")));
        }
        _ if outcome.starts_with('E') || outcome.starts_with("BAD") => Expected::Invalid,
        _ => Expected::Spans(answer(outcome)?, Extent::groups(groups.max(1))),
    }))
}

/// `NOMATCH`, or spans such as `(0,2)(?,?)`.
pub(super) fn answer(outcome: &str) -> Option<Answer> {
    if outcome == "NOMATCH" {
        return Some(Answer::NoMatch);
    }
    let span = |text: &str| match text.split_once(',')? {
        ("?", "?") | ("-1", "-1") => Some(None),
        (start, end) => Some(Some(Span::new(start.parse().ok()?, end.parse().ok()?))),
    };
    let spans = outcome.strip_prefix('(')?.strip_suffix(')')?.split(")(");
    spans.map(span).collect::<Option<Match>>().map(Answer::Match)
}

fn question(
    syntax: char,
    letters: &str,
    texts: [&str; 2],
    expected: OrNotRun<Expected>,
) -> OrNotRun<Question> {
    let (mut flags, mut mode) = (Flags::NONE, Mode::Search);
    for letter in letters.chars().filter(|&c| !SYNTAXES.contains(c) && !c.is_ascii_digit()) {
        match letter {
            'i' => flags = flags.with('i', true),
            'n' => flags = flags.with('m', true),
            'a' => mode = Mode::Full,
            'l' | 'y' if !letters.contains('a') => mode = Mode::Prefix,
            '$' | 'w' | 'z' | ' ' => {}
            'u' => return Err(skipped("the standard does not say")),
            _ => return Err(unsupported(format!("testregex's flag `{letter}`"))),
        }
    }
    let [pattern, subject] = texts.map(|text| match text {
        "NULL" => Ok(String::new()),
        "NIL" => Err(unsupported("a null pointer")),
        _ if text.contains("RE_DUP_MAX") => Err(unsupported("the library's own RE_DUP_MAX")),
        _ if letters.contains('$') => escapes::expand_known(text, "abefnrtv")
            .ok_or_else(|| unsupported("an escape for more than a byte")),
        _ => Ok(text.to_owned()),
    });
    let (dialect, pattern) = match syntax {
        'B' => (Dialect::POSIX_BASIC, pattern?),
        'E' => (Dialect::POSIX, pattern?),
        'L' => (Dialect::POSIX, pattern?.chars().map(literally).collect()),
        _ => return Err(unsupported(format!("AT&T's syntax `{syntax}`"))),
    };
    let input = Input::new(pattern, subject?).with_flags(flags).with_mode(mode);
    Ok(Question::new(dialect, input, expected?))
}

fn literally(c: char) -> String {
    if r"^.[$()|*+?{\".contains(c) { format!("\\{c}") } else { c.into() }
}
