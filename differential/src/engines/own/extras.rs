//! What some of our engines can do beyond answering.

use rexamine_oracle::{Mode, Pattern, Refusal};

use crate::engines::Totals;

/// Subjects that exercise the insides of the named engine on `pattern`, for campaigns to add.
pub fn probing_subjects(_engine: &str, _pattern: &Pattern) -> Vec<String> {
    Vec::new()
}

/// The totals over `lines`, if the named engine has a faster way to them than answering each.
pub fn totals(
    _engine: &str,
    _pattern: &Pattern,
    _mode: Mode,
    _lines: &mut dyn Iterator<Item = &str>,
) -> Option<Result<Totals, Refusal>> {
    None
}
