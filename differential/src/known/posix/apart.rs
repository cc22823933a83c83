//! The deviations of the POSIX engines that lie outside their imitations.

use rexamine_oracle::Pattern;
use rexamine_syntax::Kind;

use crate::known::Recogniser::{AfterOthers, Test};
use crate::known::{Deviation, Disagreement, Example};

pub(in crate::known) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "glibc-remembers-earlier-subjects",
        engines: &["glibc"],
        introduced_in: None,
        fixed_in: None,
        summary: "With an anchor in the pattern, the answer can depend on what the same compiled \
            pattern has matched before.",
        evidence: "Asked alone, it gives another answer to the same subject.",
        example: Example {
            after: &["\na"],
            ..Example::search("(.^.){0,2}", "\naaa", "0..0 -", "0..4 2..4")
        },
        recogniser: AfterOthers(|pattern| {
            pattern.expr().nodes().any(|node| matches!(node.kind, Kind::Assert(_)))
        }),
    },
    Deviation {
        name: "tre-element-ends-range",
        engines: &["tre"],
        introduced_in: None,
        fixed_in: None,
        summary: "It takes the `[` of a collating element at the end of a range for that end.",
        evidence: "By the grammar in POSIX 9.5.3 a range may end in a collating symbol.",
        example: Example::search("[A-[.c.]]", "b", "0..1", "no match"),
        recogniser: Test(ends_range_at_bracket),
    },
];

fn ends_range_at_bracket(found: &Disagreement) -> bool {
    let as_read = found.case.pattern.replace("-[.", "-[.[.].");
    as_read != found.case.pattern
        && Pattern::parse(&as_read, found.case.flags, found.dialect)
            .is_ok_and(|pattern| found.answers_as(pattern))
}
