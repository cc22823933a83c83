//! The deviations of Mono, whose engine is that of .NET Framework.

mod code;
mod machine;
mod memory;
mod search;
mod source;
mod starts;
mod tree;

use rexamine_oracle::Answer;
use rexamine_syntax::Quirk;

use super::blame::{Fault, Steps, Stop, blame};
use super::{Deviation, Disagreement, Example, Recogniser};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mono {
    LostGroup,
    MergedLoops,
    MissingBranch,
    LoweredStart,
    CountedNothing,
    StrayMark,
}

impl Fault for Mono {
    const ALL: &[Mono] = &[
        Mono::LostGroup,
        Mono::MergedLoops,
        Mono::MissingBranch,
        Mono::LoweredStart,
        Mono::CountedNothing,
        Mono::StrayMark,
    ];

    fn entry(self) -> &'static str {
        match self {
            Mono::StrayMark => STRAY_MARK.name,
            Mono::MergedLoops => MERGED_LOOPS.name,
            Mono::MissingBranch => MISSING_BRANCH.name,
            Mono::LostGroup => LOST_GROUP.name,
            Mono::CountedNothing => COUNTED_NOTHING.name,
            Mono::LoweredStart => LOWERED_START.name,
        }
    }

    fn imitate(d: &Disagreement, faults: &[Mono], steps: Steps) -> Result<Answer, Stop> {
        search::answer(d, faults, steps)
    }
}

pub(super) const SKIPPED_POSIX_NAMES: Deviation = Deviation {
    name: "mono-skipped-posix-names",
    engines: &["mono"],
    introduced_in: None,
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
    introduced_in: None,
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
    introduced_in: None,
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

pub(super) const FALSE_CAPITALS: Deviation = Deviation {
    name: "mono-false-capitals",
    engines: &["mono"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where case is ignored, a range gains lowercase forms for a few characters that have \
        none, or another.",
    evidence: "`×` on its own does not match `÷`.",
    example: Example::search("(?i)[À-Þ]", "÷", "no match", "0..1"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::DOTNET_FALSE_CAPITALS)),
};

pub(super) const STRAY_MARK: Deviation = Deviation {
    name: "mono-stray-mark",
    engines: &["mono"],
    introduced_in: None,
    fixed_in: None,
    summary: "An empty iteration of `*?` or `+?` leaves a mark on the stack, which the enclosing \
        group, loop or match takes for its own.",
    evidence: "dotnet/runtime issue 111051.",
    example: Example::search("a()+?", "a", "0..1 1..1", "1..1 1..1"),
    recogniser: Recogniser::Blamed(blame::<Mono>),
};

pub(super) const MERGED_LOOPS: Deviation = Deviation {
    name: "mono-merged-loops",
    engines: &["mono"],
    introduced_in: None,
    fixed_in: None,
    summary: "A loop directly on another of the same greed is merged with it, though the order \
        of matches changes.",
    evidence: "A capturing group between the two changes the whole match.",
    example: Example::search("(?:(?:a|ab)+){2}", "aaba", "0..4", "0..2"),
    recogniser: Recogniser::Blamed(blame::<Mono>),
};

pub(super) const MISSING_BRANCH: Deviation = Deviation {
    name: "mono-missing-branch",
    engines: &["mono"],
    introduced_in: None,
    fixed_in: None,
    summary: "A conditional with one branch at the start limits the characters at which a match \
        is tried to those of that branch.",
    evidence: "It matches with an empty second branch, which means the same.",
    example: Example::search("(?(a)a)b", "b", "0..1", "no match"),
    recogniser: Recogniser::Blamed(blame::<Mono>),
};

pub(super) const LOST_GROUP: Deviation = Deviation {
    name: "mono-lost-group",
    engines: &["mono"],
    introduced_in: None,
    fixed_in: None,
    summary: "The first plain group after a condition such as `(?=a)` captures nothing, and \
        later ones move up.",
    evidence: "dotnet/runtime issue 111632.",
    example: Example::search("(?(?=a)(a)|b)", "a", "0..1 0..1", "0..1 -"),
    recogniser: Recogniser::Blamed(blame::<Mono>),
};

pub(super) const COUNTED_NOTHING: Deviation = Deviation {
    name: "mono-counted-nothing",
    engines: &["mono"],
    introduced_in: None,
    fixed_in: None,
    summary: "A loop with a high count over nothing at all overruns the stack for backtracking.",
    evidence: "dotnet/runtime issue 62094.",
    example: Example::search("(?:){17}", "", "0..0", "crash"),
    recogniser: Recogniser::Blamed(blame::<Mono>),
};

pub(super) const LOWERED_START: Deviation = Deviation {
    name: "mono-lowered-start",
    engines: &["mono"],
    introduced_in: None,
    fixed_in: None,
    summary: "If a match can start with something that ignores case, a category that it can also \
        start with is asked about the lowercase form.",
    evidence: "The second branch matches on its own.",
    example: Example::search(r"(?i:a)|\p{Lu}", "B", "0..1", "no match"),
    recogniser: Recogniser::Blamed(blame::<Mono>),
};
