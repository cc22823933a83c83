//! The deviations of Perl.

mod loops;
mod machine;
mod shortcuts;

use rexamine_syntax::Quirk;

use super::imitation::explains;
use super::{Deviation, Example, Recogniser};
use machine::Fault;
pub(super) use machine::Perl;

pub(super) const SHORT_COUNTS: Deviation = Deviation {
    name: "perl-short-counts",
    engines: &["perl"],
    fixed_in: Some("5.38"),
    summary: "A count above 65534 is rejected.",
    evidence: "Perl 5.38 raised the limit.",
    example: Example::search("a{0,65535}", "a", "0..1", "invalid"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::PERL_SHORT_COUNTS)),
};

pub(super) const OLD_SCRIPT_EXTENSIONS: Deviation = Deviation {
    name: "perl-old-script-extensions",
    engines: &["perl"],
    fixed_in: Some("5.42"),
    summary: "The middle dot and the common combining accents belong to no particular script.",
    evidence: "Unicode 16 listed the scripts that use them.",
    example: Example::search(r"\p{Greek}", "·", "0..1", "no match"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::PERL_OLD_SCRIPT_EXTENSIONS)),
};

pub(super) const NEGATIVE_LOOK_KEEPS_GROUPS: Deviation = Deviation {
    name: "perl-negative-look-keeps-groups",
    engines: &["perl"],
    fixed_in: None,
    summary: "A group that was set inside a negative lookaround stays set after it.",
    evidence: "Perl/perl5 issue 14387.",
    example: Example::search("(?!(a)b)", "a", "0..0 -", "0..0 0..1"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::NegativeLookKeepsGroups)),
};

pub(super) const BACKTRACKING_KEEPS_GROUPS: Deviation = Deviation {
    name: "perl-backtracking-keeps-groups",
    engines: &["perl"],
    fixed_in: None,
    summary: "A group keeps the span from a path that failed, if it or a later group was set \
        before that path.",
    evidence: "Perl/perl5 issue 16616.",
    example: Example::search("^(?:(a)b|a)*$", "aba", "0..3 0..1", "0..3 2..3"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::BacktrackingKeepsGroups)),
};

pub(super) const RESET_OUTLIVES_BACKTRACKING: Deviation = Deviation {
    name: "perl-reset-outlives-backtracking",
    engines: &["perl"],
    fixed_in: None,
    summary: "A `\\K` in an atomic group, or in a loop over a fixed width, is not undone when \
        the match backs out of it.",
    evidence: "The start of the match comes from a path that failed, and may lie after its end.",
    example: Example::search(r"(?>a\K)b|a", "a", "0..1", "1..1"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::ResetOutlivesBacktracking)),
};

pub(super) const FIXED_LOOPS: Deviation = Deviation {
    name: "perl-fixed-loops",
    engines: &["perl"],
    fixed_in: None,
    summary: "The faster loop for a body of one width sets its group only at the end and never \
        goes back into an iteration. It is also chosen for some bodies with inner groups, \
        and not for `ss` when case is ignored.",
    evidence: "Perl/perl5 issue 7754 and pull request 20677: an optimization changes what groups \
        hold.",
    example: Example::search("((?(1)a|b))+", "ba", "0..2 1..2", "0..1 0..1"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::FixedLoops)),
};

pub(super) const ZERO_COUNT: Deviation = Deviation {
    name: "perl-zero-count",
    engines: &["perl"],
    fixed_in: None,
    summary: "In a string stored as UTF-8, a literal with the count `{0}` can match once.",
    evidence: "The same pattern matches nothing in an ASCII string.",
    example: Example::search("a{0}", "aé", "0..0", "0..1"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::ZeroCount)),
};

pub(super) const SPLIT_LINE_BREAK: Deviation = Deviation {
    name: "perl-split-line-break",
    engines: &["perl"],
    fixed_in: None,
    summary: r"A loop over `\R` gives back single characters, and so splits `\r\n`.",
    evidence: r"`(\R)*` does not.",
    example: Example::search(r"\R*\n", "\r\n", "1..2", "0..2"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::SplitLineBreak)),
};

pub(super) const ATOMIC_IN_LOOKBEHIND: Deviation = Deviation {
    name: "perl-atomic-in-lookbehind",
    engines: &["perl"],
    fixed_in: None,
    summary: "A lookbehind fails once it has passed an atomic group or a possessive quantifier.",
    evidence: "It matches without the atomic group, which has nothing to give back.",
    example: Example::search("(?<=(?>a))b", "ab", "1..2", "no match"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::AtomicInLookbehind)),
};

pub(super) const EMPTY_CONDITION: Deviation = Deviation {
    name: "perl-empty-condition",
    engines: &["perl"],
    fixed_in: None,
    summary: "An empty lookaround as a condition gives the result of the condition before it.",
    evidence: "`(?=(?:))`, which means the same, holds.",
    example: Example::search("(?(?=)a|b)", "a", "0..1", "no match"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::EmptyCondition)),
};

pub(super) const LOOKAHEAD_AS_START: Deviation = Deviation {
    name: "perl-lookahead-as-start",
    engines: &["perl"],
    fixed_in: None,
    summary: "A lookahead at the start that may be empty, or is a condition, still limits the \
        characters at which a match is tried.",
    evidence: "Perl/perl5 issue 24943.",
    example: Example::search("(?=a?).", "b", "0..1", "no match"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::LookaheadAsStart)),
};

pub(super) const COUNTED_LITERAL: Deviation = Deviation {
    name: "perl-counted-literal",
    engines: &["perl"],
    fixed_in: None,
    summary: "After a loop, a count on text that holds another loop makes the search look for \
        text that need not occur.",
    evidence: "`use re 'debug'` shows that it wants `aab` at offset 2 or later here. Without \
        `{1}` it matches.",
    example: Example::search("a+(?:ab{1}){2}", "aabab", "0..5", "no match"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::CountedLiteral)),
};

pub(super) const HALF_FOLDED: Deviation = Deviation {
    name: "perl-half-folded",
    engines: &["perl"],
    fixed_in: None,
    summary: "Where case is ignored, the last letter of a branch matches a character whose \
        folding only starts with it.",
    evidence: "Outside an alternation it does not.",
    example: Example { flags: "i", ..Example::search("ai|", "aİ", "0..0", "0..2") },
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::HalfFolded)),
};

pub(super) const REPEATED_FAILURE: Deviation = Deviation {
    name: "perl-repeated-failure",
    engines: &["perl"],
    fixed_in: None,
    summary: "In a pattern that is otherwise plain text, a repeated `(?!)` is overlooked.",
    evidence: "Without the quantifier it fails, as it must.",
    example: Example::search("(?!)+a", "a", "no match", "0..1"),
    recogniser: Recogniser::Test(|d| explains::<Perl>(d, Fault::RepeatedFailure)),
};
