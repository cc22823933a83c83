//! Looking things up by the name that a user typed.

use std::fmt;

/// A name that is not among the known ones. Its message offers the nearest, or lists them all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName {
    message: String,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for UnknownName {}

impl UnknownName {
    /// The value called `name` among `known`. `what` says what is looked for, such as "dialect".
    #[doc(hidden)]
    pub fn look_up<'k, T>(
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = (&'k str, T)>,
    ) -> Result<T, UnknownName> {
        let mut names = Vec::new();
        for (candidate, value) in known {
            if candidate == name {
                return Ok(value);
            }
            names.push(candidate);
        }
        let lowercase = name.to_lowercase();
        let hint = names
            .iter()
            .map(|candidate| (strsim::jaro_winkler(candidate, &lowercase), candidate))
            .filter(|&(likeness, _)| likeness > 0.8)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, nearest)| format!("did you mean `{nearest}`?"))
            .unwrap_or_else(|| format!("choose from {}", names.join(", ")));
        Err(UnknownName { message: format!("unknown {what} `{name}`; {hint}") })
    }
}
