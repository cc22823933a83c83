//! Perl's `re_tests`: pattern, subject, verdict, expression and value, between single tabs.

mod template;

use rexamine_syntax::{Answer, Dialect, Flags};

use super::{escapes, malformed};
use crate::expected::Expected;
use crate::file::{File, trim};
use crate::test::{Input, OrNotRun, Question, Test, skipped, unsupported};
pub(crate) use template::Template;

pub(super) fn recognises(line: &str) -> bool {
    !is_comment(line) && line.split('\t').nth(2).is_some_and(is_verdict)
}

fn is_comment(line: &str) -> bool {
    trim(line).is_empty() || trim(line).starts_with('#')
}

fn is_verdict(field: &str) -> bool {
    (1..=5).contains(&field.len()) && field.chars().all(|c| "yncTMBbtsSae".contains(c))
}

pub(super) fn read(file: &File) -> Result<Vec<Test>, String> {
    let preamble =
        file.lines().position(|(_, line)| trim(line) == "__END__").map_or(0, |at| at + 1);
    let test = |(number, line): (usize, &str)| {
        // Perl's runner expands `\n` in the whole line, even after another backslash.
        let expanded = line.replace(r"\n", "\n");
        let fields: Vec<&str> = expanded.split('\t').collect();
        let field = |index: usize| fields.get(index).copied().unwrap_or_default();
        if !is_verdict(field(2)) {
            return Err(malformed(number, line, "pattern, subject and verdict, between tabs"));
        }
        Ok(Test::new(number, question([0, 1, 2, 3, 4].map(field))))
    };
    file.lines().skip(preamble).filter(|(_, line)| !is_comment(line)).map(test).collect()
}

fn question([pattern, subject, verdict, expression, value]: [&str; 5]) -> OrNotRun<Question> {
    for (letters, why) in
        [("BT", "a known bug of Perl"), ("e", "for EBCDIC only"), ("s", "for `(?[ ])` only")]
    {
        if verdict.contains(|c| letters.contains(c)) {
            return Err(skipped(why));
        }
    }
    if verdict.contains('c') && value.contains("is more clearly written") {
        return Err(skipped("only a warning, which the suite's runner makes fatal"));
    }
    let (pattern, flags) = operator(pattern)?;
    let (subject, expected) = if verdict.contains('c') {
        (String::new(), Expected::Invalid)
    } else if verdict.contains('n') {
        (template::constant(subject)?, Expected::Exactly(Answer::NoMatch))
    } else if expression == "-" {
        (template::constant(subject)?, Expected::AnyMatch)
    } else {
        let expected =
            Expected::Interpolated(template::constant(value)?, Template::read(expression)?);
        (template::constant(subject)?, expected)
    };
    Ok(Question::new(Dialect::PERL, Input::new(pattern, subject).with_flags(flags), expected))
}

/// The pattern and flags that the match operator hands to the regex compiler.
fn operator(field: &str) -> OrNotRun<(String, Flags)> {
    let mut field =
        if field.starts_with(['\'', '/', ':']) { field.into() } else { format!("'{field}'") };
    for (name, value) in template::VARIABLES {
        field = field.replace(name, value);
    }
    let delimiter = char::from(field.as_bytes()[0]);
    let (pattern, letters) = escapes::split_at_delimiter(&field[1..], delimiter)
        .map(|(pattern, letters)| (pattern, trim(letters)))
        .filter(|(_, letters)| letters.chars().all(|c| "imsxnadlupgo".contains(c)))
        .ok_or_else(|| unsupported("a test of Perl's own quotes"))?;
    if delimiter != '\'' && interpolates(pattern) {
        return Err(unsupported("a pattern that Perl interpolates"));
    }
    // Some flags go into the pattern: `Flags` cannot hold `xx`, and other engines lack `nadlu`.
    let is_inline = |c: char| "nadlu".contains(c) || (c == 'x' && letters.matches('x').count() > 1);
    let inline: String = letters.chars().filter(|&c| is_inline(c)).collect();
    let flags = letters.chars().filter(|&c| "imsx".contains(c) && !is_inline(c));
    let pattern = if inline.is_empty() { pattern.into() } else { format!("(?{inline}){pattern}") };
    Ok((pattern, flags.fold(Flags::NONE, |flags, letter| flags.with(letter, true))))
}

/// Whether Perl would put a variable into the pattern, or change its case or quote it.
fn interpolates(pattern: &str) -> bool {
    let mut rest = pattern;
    while let Some(c) = escapes::next_char(&mut rest) {
        let acts = match c {
            '\\' => escapes::next_char(&mut rest).is_some_and(|c| "QULFulE".contains(c)),
            '$' => rest.starts_with(|c| !"()| \r\n\t".contains(c)),
            '@' => rest.starts_with(|c: char| c.is_ascii_alphanumeric() || "_{$:".contains(c)),
            _ => false,
        };
        if acts {
            return true;
        }
    }
    false
}
