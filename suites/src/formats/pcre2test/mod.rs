//! Transcripts of `pcre2test`: its script, echoed, with the results after each subject.
//!
//! Nothing marks a line as echoed, so a subject is known by the result that follows it.

mod modifiers;
mod printing;
mod subject;

use itertools::Itertools;

use super::escapes;
use crate::Error;
use crate::expected::Expected;
use crate::file::{File, trim};
use crate::test::{OrNotRun, Question, Test, unsupported};
use modifiers::Modifiers;
pub(crate) use printing::Printing;

const DELIMITERS: &str = "/!\"'`-=_:;,%&@~";
const RULE_LENGTH: usize = 66;

pub(super) fn recognises(line: &str) -> bool {
    line.starts_with('/') || line.starts_with(" 0:") || line == "No match"
}

/// Whether this line opens, or continues, what pcre2test prints for a subject.
fn is_result(line: &str) -> bool {
    const OPENINGS: &str = "No match|Partial match|Failed: |Matched|Error |MK: |** |Minimum |\
        Start of matched string|malloc |free | 0C | 0G | 0L ";
    (OPENINGS.split('|').any(|opening| line.starts_with(opening)) && line != "** Failers")
        || printing::group_line(line).is_some()
}

/// Whether the file has no output in it.
pub(super) fn is_script(file: &File) -> bool {
    let openings =
        [" 0:", "No match", "Failed: ", "Partial match", "Capture group count", "PCRE2 version"];
    !file.lines().any(|(_, line)| openings.iter().any(|opening| line.starts_with(opening)))
}

/// Whether `transcript` is output that holds all of `script`, in order.
pub(super) fn echoes(transcript: &File, script: &File) -> bool {
    let mut printed = transcript.lines().map(|(_, line)| trim(line));
    let mut written = script.lines().map(|(_, line)| trim(line)).filter(|line| !line.is_empty());
    !is_script(transcript) && written.all(|line| printed.any(|echo| echo == line))
}

/// The transcript that lies beside a script, under a name with `output` for `input` or `out` for `in`.
pub(super) fn transcript_beside(script: &File) -> Result<File, Error> {
    let name = script.path.file_name().unwrap_or_default().to_string_lossy();
    let output = name.replace("input", "output");
    let names = [format!("{output}-8"), name.replace(".in", ".out"), output];
    let paths = names.iter().rev().map(|name| script.path.with_file_name(name));
    let Some(path) = paths.into_iter().find(|path| *path != script.path && path.is_file()) else {
        let cause = "a pcre2test script holds no answers; \
                     make its transcript with `pcre2test SCRIPT TRANSCRIPT`, and check that";
        return Err(Error::file(&script.path, cause));
    };
    let transcript = File::read(&path)?;
    if !echoes(&transcript, script) {
        let cause =
            format!("{} is not the transcript of this script; make it anew", path.display());
        return Err(Error::file(&script.path, cause));
    }
    Ok(transcript)
}

pub(super) fn read(file: &File) -> Result<Vec<Test>, String> {
    let (mut tests, mut defaults) = (Vec::new(), Modifiers::default());
    // A listing of compiled code stands between two rules, and may hold what looks like a blank line.
    let mut in_listing = false;
    let outside_listings = |(_, line): &(usize, &str)| {
        let is_rule = line.len() == RULE_LENGTH && line.bytes().all(|byte| byte == b'-');
        in_listing ^= is_rule;
        !in_listing && !is_rule
    };
    let mut lines = file.lines().filter(outside_listings).peekable();
    let in_block = |(_, line): &(usize, &str)| !trim(line).is_empty();
    while let Some((number, line)) = lines.next() {
        let Some(delimiter) = line.chars().next().filter(|&c| DELIMITERS.contains(c)) else {
            if let Some(command) = line.strip_prefix('#').filter(|_| !line.starts_with("#pop")) {
                defaults.obey(command);
            } else if in_block(&(number, line)) && !line.starts_with("PCRE2 version") {
                let block = [(number, line)].into_iter().chain(lines.peeking_take_while(in_block));
                let lost = |(line, _, _)| {
                    Test::new(line, Err(unsupported("a subject without its pattern")))
                };
                tests.extend(subjects(&block.collect_vec()).map(lost));
            }
            continue;
        };
        let mut written = line[1..].to_owned();
        while escapes::split_at_delimiter(&written, delimiter).is_none() {
            let (_, more) =
                lines.next().ok_or(format!("the pattern at line {number} never ends"))?;
            written.extend(["\n", more]);
        }
        let (pattern, list) = escapes::split_at_delimiter(&written, delimiter).unwrap_or_default();
        let (pattern, list) = match list.strip_prefix('\\') {
            Some(list) => (format!("{pattern}\\"), list),
            None => (pattern.to_owned(), list),
        };
        let block = lines.peeking_take_while(in_block).collect_vec();
        tests.extend(block_tests(number, &pattern, &defaults.with(list), &block));
    }
    Ok(tests)
}

type Lines<'l> = [(usize, &'l str)];

/// Each subject of a pattern's block: its line, its text and its results.
fn subjects<'b>(block: &'b Lines<'b>) -> impl Iterator<Item = (usize, &'b str, &'b Lines<'b>)> {
    block.chunk_by(|_, (_, next)| is_result(next)).filter_map(move |chunk| {
        let ((number, written), results) = chunk.split_first()?;
        // Some modifiers underline a group, with nothing but these characters.
        let (_, first) = results.first()?;
        let is_later_group = printing::group_line(first).is_some_and(|(number, ..)| number > 0);
        let underlines = is_later_group && written.chars().all(|c| " <>^".contains(c));
        (!is_result(written) && !underlines).then_some((*number, *written, results))
    })
}

fn block_tests(number: usize, pattern: &str, modifiers: &Modifiers, block: &Lines) -> Vec<Test> {
    let compiles =
        |expected| vec![Test::new(number, modifiers.question(pattern, String::new(), expected))];
    match block.first() {
        Some((_, line)) if line.starts_with("Failed: error") => return compiles(Expected::Invalid),
        Some((_, line)) if is_result(line) => {
            return vec![Test::new(number, Err(unsupported("a test of pcre2test itself")))];
        }
        _ => {}
    }
    // Callouts print between a subject and its result.
    let calls_out =
        block.iter().any(|(_, line)| line.starts_with("--->") || line.starts_with("Callout"));
    let tests = subjects(block).map(|(line, written, results)| {
        let question = if calls_out {
            Err(unsupported("callouts"))
        } else {
            question(pattern, modifiers, written, results)
        };
        Test::new(line, question)
    });
    Some(tests.collect_vec())
        .filter(|tests| !tests.is_empty())
        .unwrap_or_else(|| compiles(Expected::Valid))
}

fn question(
    pattern: &str,
    modifiers: &Modifiers,
    written: &str,
    results: &Lines,
) -> OrNotRun<Question> {
    let (subject, list) = subject::read(trim(written), modifiers, modifiers.is_utf(pattern))?;
    let modifiers = modifiers.with(list);
    let printing = Printing { utf: modifiers.is_utf(pattern), rest: modifiers.has("aftertext") };
    let mut question = modifiers.question(pattern, subject, Expected::Valid)?;
    question.expected =
        Expected::Printed(printing.read(results.iter().map(|(_, line)| *line))?, printing);
    Ok(question)
}
