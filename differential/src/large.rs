//! What a right engine may do on a large case: reject it, or take seconds.

use rexamine_oracle::generate::unrolled_size;
use rexamine_oracle::{Case, Mode, Pattern};

/// Whether the message that rejects a large pattern says that it passes a limit. Each engine has
/// limits of its own, which no dialect states.
pub fn names_a_limit(case: &Case, message: &str) -> bool {
    const WORDS: &str = "limit|exceed|too large|too big|too long|too many|too deep|too complex|too complicated|overflow|memory|space|nest";
    let message = message.to_lowercase();
    (case.is_large() || case.pattern.matches('(').count() > 16)
        && WORDS.split('|').any(|word| message.contains(word))
}

/// Whether an automaton may need seconds for this subject. On each character it can pass through the
/// whole pattern, with its counts written out, and each of many searches can read to the end.
pub fn takes_long(pattern: &Pattern, subject: &str, mode: Mode) -> bool {
    let is_one_search = matches!(mode, Mode::Search | Mode::Prefix | Mode::Full);
    unrolled_size(pattern.expr()).saturating_mul(subject.len() as u64) > 3_000_000
        || (!is_one_search && subject.len() > 8_192)
}

/// Whether just building an automaton for the pattern may need seconds.
pub(crate) fn builds_slowly(pattern: &Pattern) -> bool {
    unrolled_size(pattern.expr()) > 1_000
}
