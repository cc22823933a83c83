//! The ordered definition: all the ways in which a pattern matches, most preferred first.
//!
//! This is m(r, w) of van Litsenborgh 2022, Definition 5.2, with two changes. Each lookahead is
//! tested where it stands: the printed text deletes the lookaheads, orders the matches and filters
//! afterwards, which lets an atomic group commit to a match that a lookahead forbids. And a way to
//! match carries its groups as well as its end.
//!
//! `clauses.rs` and `repeat.rs` are the definition. `extensions.rs` and `verbs.rs` add the nodes of
//! single dialects. The other files only make it computable.

mod clauses;
mod evaluation;
mod extensions;
mod history;
mod record;
mod repeat;
mod verbs;
mod way;

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Match, Mode, Pattern, Refusal, Span, Verdict};

use crate::modes::{self, Scan, Search};
use evaluation::Evaluation;
pub(crate) use history::history;
pub use record::{Observer, Step};

pub(crate) fn answer(
    pattern: &Pattern,
    subject: &str,
    mode: Mode,
    part: Option<Span>,
    budget: Limit,
) -> Verdict {
    let mut text = Vec::new();
    pattern.read_subject(subject, &mut text)?;
    let evaluation = Evaluation::new(pattern, &text, budget);
    let scan = Scan::new(pattern, &text, part);
    modes::answer_in(pattern.rules(), &text, mode, scan, |search| {
        Ok(evaluation.leading(search, 1)?.pop())
    })
}

/// The first `limit` distinct matches that `search` admits in `text`, most preferred first.
/// `text` comes from [`Pattern::read_subject`].
pub fn ranking(
    pattern: &Pattern,
    text: &[u32],
    search: &Search,
    limit: usize,
    budget: u64,
) -> Result<Vec<Match>, Refusal> {
    ranking_within(pattern, text, search, limit, Limit::Explicit(budget))
}

/// As [`ranking`], with a budget that may be a default.
#[doc(hidden)]
pub fn ranking_within(
    pattern: &Pattern,
    text: &[u32],
    search: &Search,
    limit: usize,
    budget: Limit,
) -> Result<Vec<Match>, Refusal> {
    Evaluation::new(pattern, text, budget).leading(search, limit)
}

/// Shows `observer` how the search goes, up to the last way to match from the first start that
/// has any, or until the observer has seen enough.
pub fn observe(
    pattern: &Pattern,
    text: &[u32],
    search: &Search,
    budget: u64,
    observer: &mut dyn Observer,
) -> Result<(), Refusal> {
    observe_within(pattern, text, search, Limit::Explicit(budget), observer)
}

/// As [`observe`], with a budget that may be a default.
#[doc(hidden)]
pub fn observe_within(
    pattern: &Pattern,
    text: &[u32],
    search: &Search,
    budget: Limit,
    observer: &mut dyn Observer,
) -> Result<(), Refusal> {
    Evaluation::new(pattern, text, budget).observe(search, observer)
}
