//! The deviations of Perl.
//!
//! Most are recognised by an imitation of Perl in which each fault can be switched off. As in
//! Perl, a pattern is compiled, studied, searched for and matched.

mod blame;
mod compile;
mod faults;
mod machine;
mod program;
mod search;
mod study;
#[cfg(test)]
mod tests;
mod text;

use rexamine_syntax::Quirk;

use super::{Deviation, Example, Recogniser};
pub(in crate::known) use blame::newer_answer;
use blame::{backtracks_too_long, blame};
use faults::Fault;

/// Each fault of the imitation with its entry, in the order of [`Fault`].
const ENTRIES: &[(Fault, &Deviation)] = &[
    (Fault::BacktrackingKeepsGroups, &BACKTRACKING_KEEPS_GROUPS),
    (Fault::NegativeLookKeepsGroups, &NEGATIVE_LOOK_KEEPS_GROUPS),
    (Fault::FixedLoops, &FIXED_LOOPS),
    (Fault::BranchUnsetsGroups, &BRANCH_UNSETS_GROUPS),
    (Fault::ResetOutlivesBacktracking, &RESET_OUTLIVES_BACKTRACKING),
    (Fault::DefineInLoop, &DEFINE_IN_LOOP),
    (Fault::CallIntoZeroCount, &CALL_INTO_ZERO_COUNT),
    (Fault::RepeatedOnce, &REPEATED_ONCE),
    (Fault::ZeroCount, &ZERO_COUNT),
    (Fault::SplitLineBreak, &SPLIT_LINE_BREAK),
    (Fault::EmptyCondition, &EMPTY_CONDITION),
    (Fault::LookbehindCondition, &LOOKBEHIND_CONDITION),
    (Fault::OverlongLookbehind, &OVERLONG_LOOKBEHIND),
    (Fault::LookaheadAsStart, &LOOKAHEAD_AS_START),
    (Fault::CountedLiteral, &COUNTED_LITERAL),
    (Fault::HalfFolded, &HALF_FOLDED),
    (Fault::RepeatedFailure, &REPEATED_FAILURE),
    (Fault::RepeatedEmptyClass, &REPEATED_EMPTY_CLASS),
    (Fault::SimilarCharacter, &SIMILAR_CHARACTER),
    (Fault::LeakingLaziness, &LEAKING_LAZINESS),
    (Fault::AtomicInLookbehind, &ATOMIC_IN_LOOKBEHIND),
];

pub(super) const SHORT_COUNTS: Deviation = Deviation {
    name: "perl-short-counts",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: Some("5.38"),
    summary: "A count above 65534 is rejected.",
    evidence: "Perl 5.38 raised the limit.",
    example: Example::search("a{0,65535}", "a", "0..1", "invalid"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::PERL_SHORT_COUNTS)),
};

pub(super) const BOUNDED_RESETS: Deviation = Deviation {
    name: "perl-bounded-resets",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: Some("5.38"),
    summary: r"`\K*`, `\K+` and large counts on `\K` are rejected.",
    evidence: "Perl/perl5 pull request 19934 dropped the check.",
    example: Example::search(r"\K+", "", "0..0", "invalid"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::PERL_BOUNDED_RESETS)),
};

pub(super) const LAX_REFERENCES: Deviation = Deviation {
    name: "perl-lax-references",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: Some("5.42"),
    summary: r"Whatever follows the number in `\g{...}` is ignored.",
    evidence: "perl5420delta, and Perl/perl5 issue 23050.",
    example: Example::search(r"(a)\g{1x}", "aa", "invalid", "0..2 0..1"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::PERL_LAX_REFERENCES)),
};

pub(super) const OLD_SCRIPT_EXTENSIONS: Deviation = Deviation {
    name: "perl-old-script-extensions",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: Some("5.42"),
    summary: "The middle dot and the common combining accents belong to no particular script.",
    evidence: "Unicode 16 listed the scripts that use them.",
    example: Example::search(r"\p{Greek}", "·", "0..1", "no match"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::PERL_OLD_SCRIPT_EXTENSIONS)),
};

pub(super) const NEGATIVE_LOOK_KEEPS_GROUPS: Deviation = Deviation {
    name: "perl-negative-look-keeps-groups",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A group that was set inside a negative lookaround stays set after it.",
    evidence: "Perl/perl5 issue 14387.",
    example: Example::search("(?!(a)b)", "a", "0..0 -", "0..0 0..1"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const BACKTRACKING_KEEPS_GROUPS: Deviation = Deviation {
    name: "perl-backtracking-keeps-groups",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A group keeps the span from a path that failed. Most kinds of backtracking unset \
        only groups above the highest that was set before, and some unset none.",
    evidence: "Perl/perl5 issue 16616.",
    example: Example::search("(?(?=(a)b)|a)", "a", "0..1 -", "0..1 0..1"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const RESET_OUTLIVES_BACKTRACKING: Deviation = Deviation {
    name: "perl-reset-outlives-backtracking",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A `\\K` in an atomic group, or in a loop over a fixed width, is not undone when \
        the match backs out of it.",
    evidence: "The start of the match comes from a path that failed, and may lie after its end.",
    example: Example::search(r"(?>a\K)b|a", "a", "0..1", "1..1"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const FIXED_LOOPS: Deviation = Deviation {
    name: "perl-fixed-loops",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "The faster loop for a body of one width never goes back into an iteration, and sets \
        its group itself: before 5.38 only at the end. It is also chosen for some bodies with \
        inner groups, and not for some of one width.",
    evidence: "Perl/perl5 issues 7754 and 19615: an optimization changes what groups hold.",
    example: Example::search(r"((a|[^\s\S])*)*", "a", "0..1 1..1 -", "0..1 1..1 0..1"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const BRANCH_UNSETS_GROUPS: Deviation = Deviation {
    name: "perl-branch-unsets-groups",
    engines: &["perl"],
    introduced_in: Some("5.38"),
    fixed_in: None,
    summary: "Since 5.38, a branch that fails unsets its groups, even those that an earlier \
        iteration set.",
    evidence: "perl5380delta calls it a fix, but it depends on the optimizer: `(?:a(x)|b(y))+` keeps \
        group 1 on `axby`. Perl/perl5 issue 16616 disputes it.",
    example: Example::search("(?:(a)|b)+", "ab", "0..2 0..1", "0..2 -"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const ZERO_COUNT: Deviation = Deviation {
    name: "perl-zero-count",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: Some("5.38"),
    summary: "In a string stored as UTF-8, a literal with the count `{0}` can match once.",
    evidence: "Perl/perl5 issue 20690.",
    example: Example::search("a{0}", "aé", "0..0", "0..1"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const SPLIT_LINE_BREAK: Deviation = Deviation {
    name: "perl-split-line-break",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: r"A loop over `\R` gives back single characters, and so splits `\r\n`.",
    evidence: r"`(\R)*` does not.",
    example: Example::search(r"\R*\n", "\r\n", "1..2", "0..2"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const ATOMIC_IN_LOOKBEHIND: Deviation = Deviation {
    name: "perl-atomic-in-lookbehind",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "Once a lookbehind has passed an atomic group or a possessive quantifier, where it \
        must end is read from memory that was never written. Mostly it fails.",
    evidence: "The answer depends on earlier matches of other patterns. So each such test of the \
        end is allowed either result.",
    example: Example::search("(?<=(?>a))b", "ab", "1..2", "no match"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const EMPTY_CONDITION: Deviation = Deviation {
    name: "perl-empty-condition",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "An empty lookaround as a condition gives the result of the condition before it.",
    evidence: "`(?=(?:))`, which means the same, holds.",
    example: Example::search("(?(?=)a|b)", "a", "0..1", "no match"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const LOOKAHEAD_AS_START: Deviation = Deviation {
    name: "perl-lookahead-as-start",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A lookahead at the start that may be empty, or is a condition, still limits the \
        characters at which a match is tried.",
    evidence: "Perl/perl5 issue 24943.",
    example: Example::search("(?=a?).", "b", "0..1", "no match"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const COUNTED_LITERAL: Deviation = Deviation {
    name: "perl-counted-literal",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "After a loop, a count on text that holds another loop makes the search look for \
        text that need not occur.",
    evidence: "`use re 'debug'` shows that it wants `aab` at offset 2 or later here. Without \
        `{1}` it matches.",
    example: Example::search("a+(?:ab{1}){2}", "aabab", "0..5", "no match"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const HALF_FOLDED: Deviation = Deviation {
    name: "perl-half-folded",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where case is ignored, the last letter of a branch matches a character whose \
        folding only starts with it.",
    evidence: "Outside an alternation it does not.",
    example: Example { flags: "i", ..Example::search("ai|", "aİ", "0..0", "0..2") },
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const REPEATED_FAILURE: Deviation = Deviation {
    name: "perl-repeated-failure",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "In a pattern that is otherwise plain text, a repeated `(?!)` is overlooked.",
    evidence: "Without the quantifier it fails, as it must.",
    example: Example::search("(?!)+a", "a", "no match", "0..1"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const DEFINE_IN_LOOP: Deviation = Deviation {
    name: "perl-define-in-loop",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A repeated group of one width that ends with `(?(DEFINE)...)` dies with \"regexp \
        memory corruption\".",
    evidence: "With anything after the definition it matches.",
    example: Example::search("(a(?(DEFINE)))*", "a", "0..1 0..1", "crash"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const CALL_INTO_ZERO_COUNT: Deviation = Deviation {
    name: "perl-call-into-zero-count",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A call fails if its group has the count `{0}` and one width, above one.",
    evidence: "With `(a)` or `(ab?)` as the group it matches.",
    example: Example::search("(ab){0}(?1)", "ab", "0..2 -", "no match"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const REPEATED_ONCE: Deviation = Deviation {
    name: "perl-repeated-once",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A body that seems to consume nothing is repeated once at most, even if it holds a \
        call in a conditional, or a condition that the first iteration changes.",
    evidence: "`(a)(?1)*` takes all three letters.",
    example: Example::search("(a)(?(1)(?1))*", "aaa", "0..3 0..1", "0..2 0..1"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const LOOKBEHIND_CONDITION: Deviation = Deviation {
    name: "perl-lookbehind-condition",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A lookbehind that is a condition is tried from its furthest start only.",
    evidence: "`(?<=a|bb)c` matches.",
    example: Example::search("(?(?<=a|bb)c|d)", "xac", "2..3", "no match"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const OVERLONG_LOOKBEHIND: Deviation = Deviation {
    name: "perl-overlong-lookbehind",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A lookbehind is rejected as too long for an unbounded loop that is repeated zero times.",
    evidence: "It can match the empty string only.",
    example: Example::search("(?<=(?:a*){0})", "", "0..0", "invalid"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const REPEATED_EMPTY_CLASS: Deviation = Deviation {
    name: "perl-repeated-empty-class",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: Some("5.40"),
    summary: "A quantifier on a class that holds no character dies with a panic.",
    evidence: "Perl/perl5 issue 22094.",
    example: Example::search(r"[^\s\S]*", "a", "0..0", "crash"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const SIMILAR_CHARACTER: Deviation = Deviation {
    name: "perl-skips-similar-character",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "If a pattern starts with `x+`, no match is tried right after a character whose UTF-8 \
        starts with the same byte as that of `x`.",
    evidence: "With `{1,9}` for `+` it matches.",
    example: Example::search("é+a", "éèéa", "2..4", "no match"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const LEAKING_LAZINESS: Deviation = Deviation {
    name: "perl-leaking-laziness",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "If a lazy loop over one character stands before a character above U+00FF, and the \
        subject is not stored as UTF-8, the next loop that is entered is lazy too.",
    evidence: "With `é` for `€`, or on the subject `aé`, the second loop is greedy.",
    example: Example::search("a*?€|a*", "a", "0..1", "0..0"),
    recogniser: Recogniser::Blamed(blame),
};

pub(super) const PARTIAL_MEMO: Deviation = Deviation {
    name: "perl-partial-memo",
    engines: &["perl"],
    introduced_in: None,
    fixed_in: None,
    summary: "A match takes exponential time. Perl remembers failures only in loops without a \
        bound or a count around them, and forgets them at each reference, condition and call.",
    evidence: "With `*` for the count it answers at once.",
    example: Example::search(
        "^(?:a|aa?){0,60}$",
        "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab",
        "no match",
        "hang",
    ),
    recogniser: Recogniser::Test(backtracks_too_long),
};
