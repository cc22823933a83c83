//! The deviations of the POSIX engines, the narrowest first.

mod imitation;
mod symptoms;

use std::iter::zip;

use rexamine_oracle::{Answer, Match, Span};
use rexamine_syntax::EmptyIteration::{EndsIfOptional, FailsIfOptional};
use rexamine_syntax::GroupsInLoop::{Cleared, Kept};
use rexamine_syntax::{Assertion, Expr, Kind};

use super::{Deviation, Example, Recogniser};
use crate::protocol::Outcome;
use imitation::{
    Change, counted_without_classes, empty_branch_second, group_without_anchors, line_anchors,
    negated_list_with_newline, non_boundary_inside, reference_or_end, zero_count_as_empty_group,
};
use symptoms::{
    can_bypass_an_anchor, has, is_loop, misses_a_parse, nests_an_empty_iteration,
    refers_across_branches, rejects, stays_near_the_subject,
};

/// All that TRE does to a pattern before it matches.
const AS_TRE_READS: &[Change] =
    &[negated_list_with_newline, counted_without_classes, zero_count_as_empty_group];

const WORSE_PARSE: Deviation = Deviation {
    name: "glibc-worse-parse",
    engines: &["glibc"],
    fixed_in: None,
    summary: "The whole match is right, and the groups are those of another of its parses.",
    evidence: "POSIX 9.1 admits one parse only: each subpattern as long as can be, from left to right.",
    example: Example::search("(aa|a){0,2}", "aa", "0..2 0..2", "0..2 1..2"),
    recogniser: Recogniser::Test(|d| d.spans_are_right() && d.takes_some_parse(d.pattern, Cleared)),
};

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "boost-non-boundary-at-ends",
        engines: &["boost"],
        fixed_in: None,
        summary: r"`\B` never holds at either end of the subject.",
        evidence: r"`\b` does not hold there either, so the two are not each other's opposite.",
        example: Example::search(r"\B", "", "0..0", "no match"),
        recogniser: Recogniser::Test(|d| d.answers_as(d.changed(&[non_boundary_inside]))),
    },
    Deviation {
        name: "boost-skips-line-end-in-loop",
        engines: &["boost"],
        fixed_in: None,
        summary: "At the end of the subject it misses an iteration that only passes a line's `$`.",
        evidence: "The same loop around the `$` of the whole subject does iterate there.",
        example: Example { flags: "m", ..Example::search("($)*", "", "0..0 0..0", "0..0 -") },
        recogniser: Recogniser::Test(|d| {
            let is_line_end =
                |node: &Expr| matches!(node.kind, Kind::Assert(Assertion::LineEnd(_)));
            has(d, |node| is_loop(node) && node.nodes().any(is_line_end))
                && misses_a_parse(d, d.pattern, Kept)
        }),
    },
    Deviation {
        name: "glibc-range-beyond-ascii",
        engines: &["glibc"],
        fixed_in: None,
        summary: "In the locale C.UTF-8 it rejects a range with an end beyond ASCII.",
        evidence: "That locale orders all characters by code point, and each is a collating element.",
        example: Example::search("[a-é]", "b", "0..1", "invalid"),
        recogniser: Recogniser::Test(|d| {
            rejects(d, "Invalid collation character")
                && has(d, |node| matches!(node.kind, Kind::Chars(_)) && !d.text_of(node).is_ascii())
        }),
    },
    Deviation {
        name: "glibc-first-path",
        engines: &["glibc"],
        fixed_in: None,
        summary: "It finds the longest match, and then takes the groups of the first path to its \
                  end, as a backtracking engine orders paths, clearing none of them in a loop.",
        evidence: "POSIX 9.1 has each subpattern take the longest string, from left to right; \
                   Fowler's rightassoc.dat holds the example.",
        example: Example::search(
            "(a|ab)(c|bcd)(d*)",
            "abcd",
            "0..4 0..2 2..3 3..4",
            "0..4 0..1 1..4 4..4",
        ),
        recogniser: Recogniser::Test(|d| {
            let pattern = d.changed(&[empty_branch_second]);
            let first = |rule| d.takes_the_first_path(&pattern, rule);
            d.spans_are_right() && [FailsIfOptional, EndsIfOptional].into_iter().any(first)
        }),
    },
    Deviation {
        name: "tre-adjacent-quantifiers",
        engines: &["tre"],
        fixed_in: None,
        summary: "It rejects `*` or `+` right after another quantifier.",
        evidence: "POSIX leaves the form undefined, so TRE is within its rights; glibc nests the two.",
        example: Example::search("a**", "a", "0..1", "invalid"),
        recogniser: Recogniser::Test(|d| {
            rejects(d, "repetition operators")
                && has(d, |node| is_loop(node) && node.children().into_iter().any(is_loop))
        }),
    },
    Deviation {
        name: "tre-zero-count-sets-group",
        engines: &["tre"],
        fixed_in: None,
        summary: "A group that is repeated zero times is reported as empty.",
        evidence: "POSIX's regexec reports -1 for a subexpression that takes no part in the match.",
        example: Example::search("(a){0}", "a", "0..0 -", "0..0 0..0"),
        recogniser: Recogniser::Test(|d| d.answers_as(d.changed(&[zero_count_as_empty_group]))),
    },
    Deviation {
        name: "tre-negated-list-takes-newline",
        engines: &["tre"],
        fixed_in: None,
        summary: "Under REG_NEWLINE a negated list matches a newline.",
        evidence: "POSIX's regcomp says that under this flag no non-matching list does.",
        example: Example { flags: "m", ..Example::search("[^a]", "\n", "no match", "0..1") },
        recogniser: Recogniser::Test(|d| d.answers_as(d.changed(&[negated_list_with_newline]))),
    },
    Deviation {
        name: "tre-count-drops-class",
        engines: &["tre"],
        fixed_in: None,
        summary: "In a multibyte locale, a named class under a count above 1 tests nothing.",
        evidence: "`[[:lower:]][[:lower:]]` does not match there.",
        example: Example::search("[[:lower:]]{2}", "12", "no match", "0..2"),
        recogniser: Recogniser::Test(|d| d.answers_as(d.changed(&[counted_without_classes]))),
    },
    WORSE_PARSE,
    Deviation {
        name: "tre-worse-parse",
        engines: &["tre"],
        example: Example::search("(aa|a){1,2}", "aa", "0..2 0..2", "0..2 1..2"),
        ..WORSE_PARSE
    },
    Deviation {
        name: "glibc-stale-group",
        engines: &["glibc"],
        fixed_in: None,
        summary: "The whole match is right, and the groups are those of a path that is not the \
                  first, with spans left over from earlier iterations.",
        evidence: "POSIX's regexec reports a nested group only within the span of the one around it.",
        example: Example::search("((a)b?|b){0,2}", "ab", "0..2 0..2 0..1", "0..2 1..2 0..1"),
        recogniser: Recogniser::Test(|d| {
            d.spans_are_right() && d.takes_some_parse(d.pattern, Kept)
        }),
    },
    Deviation {
        name: "glibc-reference-across-branches",
        engines: &["glibc"],
        fixed_in: None,
        summary: "It rejects a reference to a group in an earlier branch.",
        evidence: "POSIX 9.3.6 asks only that the group precede the reference, which then fails.",
        example: Example::search(r"(a)|\1", "a", "0..1 0..1", "invalid"),
        recogniser: Recogniser::Test(|d| {
            rejects(d, "Invalid back reference") && has(d, refers_across_branches)
        }),
    },
    Deviation {
        name: "glibc-anchor-at-matched-newline",
        engines: &["glibc"],
        fixed_in: None,
        summary: "Without REG_NEWLINE, `^` and `$` still hold next to a newline that the match covers.",
        evidence: "POSIX's regcomp says that without this flag a newline is an ordinary character.",
        example: Example::search(".^", "\n", "no match", "0..1"),
        recogniser: Recogniser::Test(|d| {
            let is_covered = |at| {
                let mut matches = d.answer().into_iter().flat_map(Answer::matches);
                matches.any(|found| found.group(0).is_some_and(|whole| whole.range().contains(&at)))
            };
            d.case.subject.chars().enumerate().any(|(at, c)| c == '\n' && is_covered(at))
                && has(d, |node| line_anchors(node, d).is_some())
                && d.takes_some_parse(&d.changed(&[line_anchors]), Kept)
        }),
    },
    Deviation {
        name: "glibc-ignores-anchor-in-group",
        engines: &["glibc"],
        fixed_in: None,
        summary: "It takes a path through an anchor that does not hold, inside a group.",
        evidence: "Written out as `($a)?($a)?`, the example matches the empty string in glibc too.",
        example: Example::search("($a){0,2}", "a", "0..0 -", "0..1 0..1"),
        recogniser: Recogniser::Test(|d| {
            !d.takes_some_parse(d.pattern, Kept)
                && d.takes_some_parse(&d.changed(&[group_without_anchors]), Kept)
        }),
    },
    Deviation {
        name: "glibc-empty-iteration-garbles-groups",
        engines: &["glibc"],
        fixed_in: None,
        summary: "The whole match is right, but after an empty iteration of a group inside another \
                  loop the groups are a mixture of several iterations.",
        evidence: "No parse has these groups: in the example, group 1 cannot hold two letters.",
        example: Example::search("(a()*)*", "aa", "0..2 1..2 2..2", "0..2 0..2 1..1"),
        recogniser: Recogniser::Test(|d| d.spans_are_right() && has(d, nests_an_empty_iteration)),
    },
    Deviation {
        name: "glibc-hangs-on-nested-empty-loops",
        engines: &["glibc"],
        fixed_in: None,
        summary: "It does not return from some loops around a loop whose body can be empty.",
        evidence: "The example has a subject of one character.",
        example: Example::search("(a*|b)**", "b", "0..1 0..1", "hang"),
        recogniser: Recogniser::Test(|d| {
            matches!(d.actual, Outcome::Hung(_)) && has(d, nests_an_empty_iteration)
        }),
    },
    Deviation {
        name: "tre-several-faults",
        engines: &["tre"],
        fixed_in: None,
        summary: "It misreads the pattern as its other entries say, in several ways or with a worse parse.",
        evidence: "See those entries.",
        example: Example::search("(a){0}[[:lower:]]{2}", "12", "no match", "0..2 0..0"),
        recogniser: Recogniser::Test(|d| {
            let pattern = d.changed(AS_TRE_READS);
            d.has_the_spans_of(&pattern) && d.takes_some_parse(&pattern, Cleared)
        }),
    },
    Deviation {
        name: "tre-phantom-empty-group",
        engines: &["tre"],
        fixed_in: None,
        summary: "The whole match is right, but a group that takes no part is reported as empty.",
        evidence: "POSIX's regexec reports -1 for a subexpression that takes no part in the match.",
        example: Example::search("a|()", "a", "0..1 -", "0..1 1..1"),
        recogniser: Recogniser::Test(|d| {
            let alike = |parse: &Match, found: &Match| {
                zip(parse.groups(), found.groups()).all(|(ours, theirs)| {
                    ours == theirs || (ours.is_none() && theirs.is_some_and(Span::is_empty))
                })
            };
            let pattern = d.changed(&[negated_list_with_newline, counted_without_classes]);
            d.has_the_spans_of(&pattern) && d.takes_a_parse_like(&pattern, Cleared, alike)
        }),
    },
    Deviation {
        name: "tre-one-way-to-be-empty",
        engines: &["tre"],
        fixed_in: None,
        summary: "Of the ways in which a part can match nothing it tries one, and fails if an anchor \
                  on that way does not hold.",
        evidence: "The example matches at 0 once its branches are swapped.",
        example: Example::search("$|", "a", "0..0", "1..1"),
        recogniser: Recogniser::Test(|d| {
            has(d, can_bypass_an_anchor) && misses_a_parse(d, &d.changed(AS_TRE_READS), Cleared)
        }),
    },
    Deviation {
        name: "tre-not-leftmost",
        engines: &["tre"],
        fixed_in: None,
        summary: "It reports a true match that starts after the leftmost.",
        evidence: "POSIX 9.1 asks for the match that begins first.",
        example: Example::search("(aab*)b*", "aaab", "0..2 0..2", "1..4 1..4"),
        recogniser: Recogniser::Test(|d| {
            let start = |found: &Match| found.group(0).map(|whole| whole.start);
            let mut pairs = zip(d.expected.matches(), d.answer().map_or(&[][..], Answer::matches));
            pairs.any(|(ours, theirs)| start(ours) < start(theirs))
                && d.takes_some_parse(d.pattern, Cleared)
        }),
    },
    Deviation {
        name: "tre-reference-holds-at-end",
        engines: &["tre"],
        fixed_in: None,
        summary: "At the end of the subject a backreference may match without reading anything.",
        evidence: "The example needs two letters, and its subject has one.",
        example: Example::search(r"(a)\1", "a", "no match", "0..1 0..1"),
        recogniser: Recogniser::Test(|d| {
            !d.takes_some_parse(d.pattern, Cleared)
                && d.takes_some_parse(&d.changed(&[reference_or_end]), Cleared)
        }),
    },
    Deviation {
        name: "tre-reference-ends-search",
        engines: &["tre"],
        fixed_in: None,
        summary: "With a backreference it may give up before it has tried every start.",
        evidence: "TRE's own issue 126, mended after 0.9.0.",
        example: Example::search(r"(.+)\1", "abb", "1..3 1..2", "no match"),
        recogniser: Recogniser::Test(|d| {
            let missed =
                d.answer().and_then(|answer| d.expected.matches().get(answer.matches().len()));
            has(d, |node| matches!(node.kind, Kind::Backref(..)))
                && missed.and_then(|found| found.group(0)).is_some_and(|whole| whole.start > 0)
        }),
    },
    Deviation {
        name: "tre-empty-reference",
        engines: &["tre"],
        fixed_in: None,
        summary: "It goes astray on a reference to a group that can be empty.",
        evidence: "The span that it gives for the example ends before it starts.",
        example: Example::search(r"()\1", "", "0..0 0..0", "1..0 -"),
        recogniser: Recogniser::Test(|d| {
            let can_be_empty =
                |number| d.pattern.expr().group(number).is_some_and(Expr::is_nullable);
            stays_near_the_subject(d)
                && has(
                    d,
                    |node| matches!(node.kind, Kind::Backref(number, _) if can_be_empty(number)),
                )
        }),
    },
    Deviation {
        name: "tre-count-inside-loop",
        engines: &["tre"],
        fixed_in: None,
        summary: "It confuses the copies of a counted part that lies inside another loop.",
        evidence: "The example needs three letters for an iteration, and its subject has two.",
        example: Example::search("(a{2}{1}a)*", "aa", "0..0 -", "0..2 0..2"),
        recogniser: Recogniser::Test(|d| {
            let is_counted =
                |node: &Expr| matches!(node.kind, Kind::Repeat(q, _) if q.max.unwrap_or(q.min) > 1);
            stays_near_the_subject(d)
                && has(d, |node| is_loop(node) && node.nodes().skip(1).any(is_counted))
        }),
    },
];
