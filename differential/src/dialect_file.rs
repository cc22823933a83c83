//! A dialect as a TOML file: the syntax of a named one, under rules of its own.

use std::path::Path;

use rexamine_oracle::Dialect;
use rexamine_syntax::{Rules, UnknownName};
use serde::Deserialize;

use crate::{Error, stored, text_file};

/// The format that this version writes, and the newest that it reads.
pub const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: u32,
    syntax: String,
    /// A rule that is left out is that of `syntax`, so a file stays whole when rules are added.
    #[serde(default)]
    rules: toml::Table,
}

/// The dialect with this name, or else the one in the file at this path.
pub fn named_or_read(name: &str) -> Result<Dialect, Error> {
    name.parse().or_else(|unknown: UnknownName| {
        let is_path = name.contains(['/', '.']) || Path::new(name).is_file();
        if is_path { read(Path::new(name)) } else { Err(Error::Settings(unknown.to_string())) }
    })
}

/// Reads a dialect. Its name is the path.
pub fn read(path: &Path) -> Result<Dialect, Error> {
    from_text(path, &text_file::read_plain(path)?)
}

pub(crate) fn from_text(path: &Path, text: &str) -> Result<Dialect, Error> {
    let dialect = parse(text).map_err(|cause| Error::file(path, cause.trim_end()))?;
    Ok(dialect.with_name(path.to_string_lossy()))
}

fn parse(text: &str) -> Result<Dialect, String> {
    let file: File = stored::from_toml(text, "dialect", "format", FORMAT)?;
    let dialect: Dialect = file.syntax.parse().map_err(|error| format!("syntax: {error}"))?;
    let rules = file
        .rules
        .into_iter()
        .try_fold(*dialect.rules(), |rules, (name, value)| with_rule(rules, &name, value))?;
    Ok(dialect.with_rules(rules))
}

/// `rules` with one of them, by its name in a file, set to `value`.
pub(crate) fn with_rule(rules: Rules, name: &str, value: toml::Value) -> Result<Rules, String> {
    let mut table = toml::Table::try_from(rules).map_err(|error| error.to_string())?;
    UnknownName::look_up("rule", name, table.keys().map(|known| (known.as_str(), ())))
        .map_err(|e| e.to_string())?;
    table.insert(name.to_owned(), value);
    table.try_into().map_err(|error: toml::de::Error| format!("{name}: {}", error.message()))
}

/// The text of a file with the syntax of `syntax`, and `rules`.
pub fn text(syntax: &Dialect, rules: &Rules) -> String {
    let rules = toml::to_string(rules).unwrap_or_default();
    format!(
        "format = {FORMAT}\nsyntax = {}\n\n[rules]\n{rules}",
        toml::Value::from(syntax.syntax())
    )
}
