//! One reader for each format, and how to tell them apart.

mod escapes;
mod kuklewicz;
pub(super) mod own;
pub(super) mod pcre2test;
pub(super) mod perl;
mod re2_log;
mod rust_toml;
mod testregex;

use super::file::{File, trim};
use super::test::Test;
use crate::{Error, FindDialect};

/// The formats of test suites that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Rexamine's own format for regression cases.
    Rexamine,
    /// The TOML files of rust-lang/regex.
    RustToml,
    /// The log of RE2's search tests.
    Re2Log,
    /// Perl's `t/re/re_tests`.
    Perl,
    /// AT&T's `testregex`.
    Testregex,
    /// The cases of Kuklewicz's regex-tdfa.
    Kuklewicz,
    /// A transcript of `pcre2test`.
    Pcre2test,
}

impl Format {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Format::Rexamine => "rexamine",
            Format::RustToml => "rust-toml",
            Format::Re2Log => "re2-log",
            Format::Perl => "perl",
            Format::Testregex => "testregex",
            Format::Kuklewicz => "kuklewicz",
            Format::Pcre2test => "pcre2test",
        }
    }

    /// Detects the format by its header, or else by which format recognises the most lines.
    fn of(file: &File) -> Option<Format> {
        let count = |recognises: fn(&str) -> bool| {
            file.lines().filter(|(_, line)| recognises(line)).count()
        };
        let headed = [
            (Format::Rexamine, count(own::is_header)),
            (Format::RustToml, count(|line| opens_table(line, "test"))),
            (Format::Re2Log, count(|line| trim(line) == "regexps")),
        ];
        let by_lines = [
            (Format::Pcre2test, count(pcre2test::recognises)),
            (Format::Kuklewicz, count(kuklewicz::recognises)),
            (Format::Testregex, count(testregex::recognises)),
            // In the two formats above, a subject such as `ab` can look like one of Perl's verdicts.
            (
                Format::Perl,
                count(|l| {
                    perl::recognises(l) && !kuklewicz::recognises(l) && !testregex::recognises(l)
                }),
            ),
        ];
        let has_any = |&(_, count): &(Format, usize)| count > 0;
        let most = by_lines.into_iter().filter(has_any).max_by_key(|&(_, count)| count);
        headed.into_iter().find(has_any).or(most).map(|(format, _)| format)
    }
}

pub(super) fn read(file: &File, find_dialect: FindDialect) -> Result<(Format, Vec<Test>), String> {
    let format = Format::of(file).ok_or(
        "no line of this is a case of testregex, Kuklewicz, rust-lang/regex, pcre2test, \
         Perl's re_tests, RE2's search log or Rexamine",
    )?;
    let tests = match format {
        Format::Rexamine => own::read(file, find_dialect),
        Format::RustToml => rust_toml::read(file),
        Format::Re2Log => re2_log::read(file),
        Format::Perl => perl::read(file),
        Format::Testregex => testregex::read(file),
        Format::Kuklewicz => kuklewicz::read(file),
        Format::Pcre2test => pcre2test::read(file),
    };
    Ok((format, tests.map_err(|why| format!("read as {}: {why}", format.name()))?))
}

/// `files` with each pcre2test script replaced by its transcript, unless that is among them.
pub(super) fn transcripts_for_scripts(files: Vec<File>) -> Result<Vec<File>, Error> {
    let is_script =
        |file: &File| Format::of(file) == Some(Format::Pcre2test) && pcre2test::is_script(file);
    let covered = |script: &File| files.iter().any(|other| pcre2test::echoes(other, script));
    let needless: Vec<bool> = files.iter().map(|file| is_script(file) && covered(file)).collect();
    let kept = files.into_iter().zip(needless).filter(|(_, needless)| !needless);
    kept.map(
        |(file, _)| if is_script(&file) { pcre2test::transcript_beside(&file) } else { Ok(file) },
    )
    .collect()
}

/// Whether `line` is TOML's `[[name]]`.
fn opens_table(line: &str, name: &str) -> bool {
    let inside = trim(line).strip_prefix("[[").and_then(|rest| rest.split_once("]]"));
    inside.is_some_and(|(found, _)| trim(found) == name)
}

/// The number of the line in which each of the ascending `offsets` of `text` lies.
fn line_numbers(text: &str, offsets: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    offsets.scan((1, 0), move |(line, counted), offset| {
        *line += text.get(*counted..offset).unwrap_or_default().matches('\n').count();
        *counted = offset;
        Some(*line)
    })
}

/// The complaint about a line that breaks its format.
fn malformed(number: usize, line: &str, wanted: &str) -> String {
    let visible = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    let start: String = line.chars().take(60).map(visible).collect();
    format!("line {number} should be {wanted}, but is `{start}`")
}
