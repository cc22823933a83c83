//! The deviations of Mono.

mod machine;
mod shortcuts;

use rexamine_syntax::{Kind, Quirk};

use super::imitation::explains;
use super::shapes::is_nothing;
use super::{Deviation, Disagreement, Example, Recogniser};
use crate::protocol::Outcome;
use machine::Fault;
pub(super) use machine::Mono;

pub(super) const SKIPPED_POSIX_NAMES: Deviation = Deviation {
    name: "mono-skipped-posix-names",
    engines: &["mono"],
    fixed_in: None,
    summary: "In a class, `[:name:]` stands for `[`.",
    evidence: ".NET documents no such syntax, and its current parser reads the name as ordinary \
        members.",
    example: Example::search("[[:a:]]", "a]", "0..2", "no match"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::DOTNET_SKIPPED_POSIX_NAMES)),
};

pub(super) const HYPHEN_ENDS_NO_RANGE: Deviation = Deviation {
    name: "mono-hyphen-ends-no-range",
    engines: &["mono"],
    fixed_in: None,
    summary: "An escaped hyphen does not end a range, which goes on to the next character.",
    evidence: "The current parser of .NET ends the range there.",
    example: Example::search(r"[+-\-a]", "A", "no match", "0..1"),
    recogniser: Recogniser::Switch(|dialect| {
        dialect.with_quirk(Quirk::DOTNET_HYPHEN_ENDS_NO_RANGE)
    }),
};

pub(super) const LOWERED_SUBJECT: Deviation = Deviation {
    name: "mono-lowered-subject",
    engines: &["mono"],
    fixed_in: None,
    summary: "Where case is ignored, a named set is asked about the lowercase form of a \
        character.",
    evidence: ".NET 7 replaced this by tables of equivalent characters.",
    example: Example {
        flags: "i",
        ..Example::search(r"\p{IsBasicLatin}", "İ", "no match", "0..1")
    },
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::DOTNET_LOWERED_SUBJECT)),
};

pub(super) const STRAY_MARK: Deviation = Deviation {
    name: "mono-stray-mark",
    engines: &["mono"],
    fixed_in: None,
    summary: "An empty iteration of `*?` or `+?` leaves a mark on the stack, which the enclosing \
        group, loop or match takes for its own.",
    evidence: "dotnet/runtime issue 111051.",
    example: Example::search("a()+?", "a", "0..1 1..1", "1..1 1..1"),
    recogniser: Recogniser::Test(|d| explains::<Mono>(d, Fault::StrayMark)),
};

pub(super) const MERGED_LOOPS: Deviation = Deviation {
    name: "mono-merged-loops",
    engines: &["mono"],
    fixed_in: None,
    summary: "A loop directly on another of the same greed is merged with it, though the order \
        of matches changes.",
    evidence: "A capturing group between the two changes the whole match.",
    example: Example::search("(?:(?:a|ab)+){2}", "aaba", "0..4", "0..2"),
    recogniser: Recogniser::Test(|d| explains::<Mono>(d, Fault::MergedLoops)),
};

pub(super) const MISSING_BRANCH: Deviation = Deviation {
    name: "mono-missing-branch",
    engines: &["mono"],
    fixed_in: None,
    summary: "A conditional with one branch at the start limits the characters at which a match \
        is tried to those of that branch.",
    evidence: "It matches with an empty second branch, which means the same.",
    example: Example::search("(?(a)a)b", "b", "0..1", "no match"),
    recogniser: Recogniser::Test(|d| explains::<Mono>(d, Fault::MissingBranch)),
};

pub(super) const LOST_GROUP: Deviation = Deviation {
    name: "mono-lost-group",
    engines: &["mono"],
    fixed_in: None,
    summary: "The first plain group after a condition such as `(?=a)` captures nothing, and \
        later ones move up.",
    evidence: "dotnet/runtime issue 111632.",
    example: Example::search("(?(?=a)(a)|b)", "a", "0..1 0..1", "0..1 -"),
    recogniser: Recogniser::Test(|d| explains::<Mono>(d, Fault::LostGroup)),
};

pub(super) const COUNTED_NOTHING: Deviation = Deviation {
    name: "mono-counted-nothing",
    engines: &["mono"],
    fixed_in: None,
    summary: "A loop with a high count over nothing at all overruns the stack for backtracking.",
    evidence: "It throws `IndexOutOfRangeException`.",
    example: Example::search("(?:){17}", "", "0..0", "crash"),
    recogniser: Recogniser::Test(overruns_on_nothing),
};

fn overruns_on_nothing(d: &Disagreement) -> bool {
    matches!(d.actual, Outcome::Crashed(why) if why.contains("IndexOutOfRange"))
        && d.pattern.expr().nodes().any(|node| matches!(&node.kind, Kind::Repeat(counts, body) if counts.min > 1 && is_nothing(body)))
}
