//! The orders that prefer the longest match.

use rexamine_syntax::{Mode, Pattern, Refusal, Verdict};

pub(crate) fn answer(_: &Pattern, _: &str, _: Mode, _: u64) -> Verdict {
    Err(Refusal::unsupported("the POSIX order of matches"))
}
