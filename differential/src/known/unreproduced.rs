//! Wrong answers that nothing here reproduces yet.
//!
//! Each is recognised on its example alone. Any broader test could hide another fault, so their other
//! cases stay new findings.

use super::Recogniser::Test;
use super::{Deviation, Disagreement, Example};
use crate::protocol::Outcome;

const PCRE2_IS_RIGHT: &str = "PCRE2 gives the right answer. Only this very case is recognised.";

macro_rules! only_the_example {
    ($($name:literal $engine:literal $example:tt $summary:literal $evidence:expr;)*) => {&[$(
        Deviation {
            name: $name,
            engines: &[$engine],
            fixed_in: None,
            summary: $summary,
            evidence: $evidence,
            example: Example::search $example,
            recogniser: Test(|found| is_this_case(found, &Example::search $example)),
        }
    ),*]};
}

pub(super) static KNOWN: &[Deviation] = only_the_example! {
    "ruby-loop-before-caseless-letter" "ruby" ("[^a]*(?i)a", "A", "0..1", "no match")
        "A loop gives nothing back to a letter that it shares only in the other case."
        PCRE2_IS_RIGHT;
    "mono-counted-zero-count" "mono" ("(?:a{0}){17}", "", "0..0", "crash")
        "A large count on a part that is repeated zero times throws `IndexOutOfRangeException`."
        PCRE2_IS_RIGHT;
};

fn is_this_case(found: &Disagreement, example: &Example) -> bool {
    let gives_that = match found.actual {
        Outcome::Answered(answer) => answer.to_string() == example.gives,
        outcome => matches!(outcome, Outcome::Crashed(_)) && example.gives == "crash",
    };
    gives_that && *found.case == example.case()
}
