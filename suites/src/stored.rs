//! The format number that each of Rexamine's own files begins with. It is checked before the rest is
//! read, since a later format may have keys that this version does not know.

/// Refuses a `what` whose format is later than `newest`.
pub fn check_format(what: &str, format: i64, newest: u32) -> Result<(), String> {
    if (1..=newest.into()).contains(&format) {
        return Ok(());
    }
    Err(format!("this {what} has format {format}, and this version reads up to {newest}"))
}

/// Reads a TOML file whose format stands under `key`.
pub fn from_toml<T: serde::de::DeserializeOwned>(
    text: &str,
    what: &str,
    key: &str,
    newest: u32,
) -> Result<T, String> {
    let table: toml::Table = toml::from_str(text).map_err(|error| error.to_string())?;
    let format = table.get(key).and_then(toml::Value::as_integer);
    check_format(
        what,
        format.ok_or(format!("a {what} must begin with `{key} = {newest}`"))?,
        newest,
    )?;
    toml::from_str(text).map_err(|error| error.to_string())
}
