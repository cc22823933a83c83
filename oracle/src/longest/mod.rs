//! The orders that prefer the longest match, evaluated quickly.

use rexamine_syntax::{Mode, Pattern, Refusal, Rules, Verdict};

#[derive(Debug)]
pub(crate) struct Matcher;

impl Matcher {
    /// `None` if the pattern must be left to the definition.
    pub(crate) fn new(_: &Pattern) -> Option<Matcher> {
        None
    }

    pub(crate) fn answer(&mut self, _: &Rules, _: &[u32], _: Mode, _: u64) -> Verdict {
        Err(Refusal::unsupported("the POSIX order of matches"))
    }
}
