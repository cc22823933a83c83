//! The crate `resharp` as an engine, and what it is held to. The test and the fuzz target share this.

use std::path::Path;

use resharp::{Error, Regex, RegexOptions, UnicodeMode};
use rexamine_differential::{Conformance, dialect_file};
use rexamine_oracle::{Answer, Flags, Match, Mode, Refusal, Verdict};

/// `folder` holds the dialect file, with the differences that are meant, and the baseline, with the
/// faults that are known.
pub fn conformance(folder: &Path) -> Result<Conformance, rexamine_differential::Error> {
    let dialect = dialect_file::read(&folder.join("dialect.toml"))?;
    Ok(Conformance::new(&dialect).without_groups().with_baseline(folder.join("baseline.json")))
}

pub fn compile(
    pattern: &str,
    flags: Flags,
) -> Result<impl FnMut(&str, Mode) -> Verdict + use<>, Refusal> {
    if let Some(letter) = flags.letters().find(|&letter| !"imsx".contains(letter)) {
        return Err(Refusal::unsupported(format!("the flag {letter}")));
    }
    let options = RegexOptions::default()
        .unicode(UnicodeMode::Full)
        .case_insensitive(flags.has('i'))
        .multiline(flags.has('m'))
        .dot_matches_new_line(flags.has('s'))
        .ignore_whitespace(flags.has('x'));
    let regex = Regex::with_options(pattern, options).map_err(refusal)?;
    Ok(move |subject: &str, mode| {
        let found = regex.find_all(subject.as_bytes()).map_err(refusal)?;
        // It also finds empty matches inside a character, which a caller with text passes over.
        let found =
            found.iter().filter(|it| it.start < it.end || subject.is_char_boundary(it.start));
        let mut found = found.map(|it| Match::from_bytes(subject, [Some(it.start..it.end)]));
        match mode {
            Mode::Search => Ok(found.next().into()),
            Mode::All => Ok(Answer::All(found.collect())),
            _ => Err(Refusal::unsupported("the mode")),
        }
    })
}

/// The crate documents that it refuses many valid patterns, and says so.
fn refusal(error: Error) -> Refusal {
    let message = error.to_string();
    match error {
        Error::Parse(_) if !message.to_lowercase().contains("unsupported") => {
            Refusal::invalid(message)
        }
        Error::InternalError(_) => panic!("{message}"),
        _ => Refusal::unsupported(message),
    }
}
