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

/// The most bytes of a subject on which no automaton needs seconds. On each character one can pass
/// through the whole pattern, with its counts written out, and each of many searches can read to the
/// end.
pub fn longest_quick_subject(pattern: &Pattern, mode: Mode) -> usize {
    let for_one_search = (3_000_000 / unrolled_size(pattern.expr())) as usize;
    if mode.is_one_search() { for_one_search } else { for_one_search.min(8_192) }
}

/// Whether just building an automaton for the pattern may need seconds.
pub(crate) fn builds_slowly(pattern: &Pattern) -> bool {
    unrolled_size(pattern.expr()) > 1_000
}
