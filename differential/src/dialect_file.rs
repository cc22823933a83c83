//! A dialect as a TOML file: a named one, and the settings in which an engine differs from it.
//!
//! ```
//! use rexamine_differential::dialect_file;
//! use rexamine_oracle::{Flags, Mode, Oracle};
//!
//! let dialect = dialect_file::parse(r#"
//!     format = 2
//!     syntax = "pcre2"
//!     sets.'\w' = '[\p{L}0-9_]'
//!     constructs.lookbehind = "lacks"
//! "#)?;
//! assert!(Oracle::new(r"\w", Flags::NONE, &dialect)?.answer("é", Mode::Search)?.is_match());
//! assert!(Oracle::new("(?<=a)", Flags::NONE, &dialect).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::Path;

use itertools::Itertools;
use rexamine_oracle::Dialect;
use rexamine_syntax::{Rules, UnknownName};
use serde::Deserialize;

use crate::{Error, stored, text_file};

/// The newest format that this version reads and writes. Format 1 has `syntax` and `rules` alone.
pub const FORMAT: u32 = 2;

#[derive(Deserialize)]
struct File {
    format: u32,
    syntax: String,
    /// What is left out is as in `syntax`, so a file stays whole when rules or settings are added.
    #[serde(flatten)]
    settings: toml::Table,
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

/// Reads the text of a dialect file. The dialect has the name of its `syntax`.
pub fn parse(text: &str) -> Result<Dialect, Error> {
    parsed(text).map_err(|cause| Error::Settings(cause.trim_end().to_owned()))
}

pub(crate) fn from_text(path: &Path, text: &str) -> Result<Dialect, Error> {
    let dialect = parsed(text).map_err(|cause| Error::file(path, cause.trim_end()))?;
    Ok(dialect.with_name(path.to_string_lossy()))
}

fn parsed(text: &str) -> Result<Dialect, String> {
    let file: File = stored::from_toml(text, "dialect", "format", FORMAT)?;
    let mut dialect: Dialect = file.syntax.parse().map_err(|error| format!("syntax: {error}"))?;
    let settings = file.settings.into_iter().flat_map(|(key, value)| match value {
        toml::Value::Table(table) => {
            table.into_iter().map(|(name, value)| (format!("{key}.{name}"), value)).collect()
        }
        value => vec![(key, value)],
    });
    // A switch may change what a set is, and so what the set's own setting replaces.
    for (key, value) in settings.sorted_by_key(|(key, _)| !key.starts_with("switches.")) {
        let value = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        dialect = with_setting(dialect, &key, &value)?;
        if file.format < 2 && !key.starts_with("rules.") {
            return Err(format!("{key}: this needs `format = 2`"));
        }
    }
    Ok(dialect)
}

/// `dialect` with one more line of a file. The key has no quotes, as in `sets.\w`.
pub(crate) fn with_setting(dialect: Dialect, key: &str, value: &str) -> Result<Dialect, String> {
    match key.strip_prefix("rules.") {
        Some(name) => {
            with_rule(*dialect.rules(), name, value.into()).map(|it| dialect.with_rules(it))
        }
        None => dialect.with_setting(key, value).map_err(|cause| format!("{key}: {cause}")),
    }
}

/// `rules` with one of them, by its name in a file, set to `value`.
pub(crate) fn with_rule(rules: Rules, name: &str, value: toml::Value) -> Result<Rules, String> {
    let mut table = toml::Table::try_from(rules).map_err(|error| error.to_string())?;
    UnknownName::look_up("rule", name, table.keys().map(|known| (known.as_str(), ())))
        .map_err(|e| e.to_string())?;
    table.insert(name.to_owned(), value);
    table.try_into().map_err(|error: toml::de::Error| format!("{name}: {}", error.message()))
}

/// A setting as a line of a file. Its key is dotted, so the line may stand anywhere before a table.
pub(crate) fn line(key: &str, value: &str) -> String {
    let parts = key.splitn(2, '.').map(|part| toml_edit::Key::new(part).to_string());
    let value = value.parse().map_or_else(|_| toml::Value::from(value), toml::Value::Boolean);
    format!("{} = {value}", parts.format("."))
}

/// The text of a file with the syntax and the settings of `syntax`, and `rules`. It has format 1
/// if that will do.
pub fn text(syntax: &Dialect, rules: &Rules) -> String {
    let rules = toml::to_string(rules).unwrap_or_default();
    let settings: String = syntax.settings().map(|(key, value)| line(key, value) + "\n").collect();
    format!(
        "format = {}\nsyntax = {}\n{settings}\n[rules]\n{rules}",
        if settings.is_empty() { 1 } else { FORMAT },
        toml::Value::from(syntax.syntax())
    )
}
