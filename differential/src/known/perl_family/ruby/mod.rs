//! The deviations of Ruby.

mod clues;
mod code;
mod comments;
mod folding;
mod hints;
mod lengths;
mod machine;
mod preparation;
mod reading;
mod search;
mod tree;

use rexamine_oracle::Answer;
use rexamine_syntax::Quirk;

use super::blame::{Fault, Steps, Stop, blame, reproduces};
use super::{Deviation, Disagreement, Example, Recogniser};
use crate::protocol::Outcome;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ruby {
    ShortLookbehind,
    MergedLoops,
    CountedLoops,
    StaysClosed,
    UnsavedGroups,
    EverySettingCounts,
    RecursiveEmptyTest,
    UncheckedAtomicLoop,
    CalledLoop,
    CaselessFollower,
    SpelledLookbehind,
    SpellingsByEncoding,
    OpenLookbehind,
    LongNamesake,
    ShorterCase,
    EmptyReference,
    LongerCase,
    DotStarAnchor,
    LineStartCrash,
}

impl Fault for Ruby {
    const ALL: &[Ruby] = &[
        Ruby::ShortLookbehind,
        Ruby::MergedLoops,
        Ruby::CountedLoops,
        Ruby::StaysClosed,
        Ruby::UnsavedGroups,
        Ruby::EverySettingCounts,
        Ruby::RecursiveEmptyTest,
        Ruby::UncheckedAtomicLoop,
        Ruby::CalledLoop,
        Ruby::CaselessFollower,
        Ruby::SpelledLookbehind,
        Ruby::SpellingsByEncoding,
        Ruby::OpenLookbehind,
        Ruby::LongNamesake,
        Ruby::ShorterCase,
        Ruby::EmptyReference,
        Ruby::LongerCase,
        Ruby::DotStarAnchor,
        Ruby::LineStartCrash,
    ];

    fn entry(self) -> &'static str {
        match self {
            Ruby::UnsavedGroups => UNSAVED_GROUPS.name,
            Ruby::CountedLoops => COUNTED_LOOPS.name,
            Ruby::StaysClosed => STAYS_CLOSED.name,
            Ruby::EverySettingCounts => EVERY_SETTING_COUNTS.name,
            Ruby::UncheckedAtomicLoop => UNCHECKED_ATOMIC_LOOP.name,
            Ruby::DotStarAnchor => DOT_STAR_ANCHOR.name,
            Ruby::LongNamesake => LONG_NAMESAKE.name,
            Ruby::EmptyReference => EMPTY_REFERENCE.name,
            Ruby::CalledLoop => CALLED_LOOP.name,
            Ruby::LongerCase => LONGER_CASE.name,
            Ruby::LineStartCrash => LINE_START_CRASH.name,
            Ruby::MergedLoops => MERGED_LOOPS.name,
            Ruby::RecursiveEmptyTest => RECURSIVE_EMPTY_TEST.name,
            Ruby::CaselessFollower => CASELESS_FOLLOWER.name,
            Ruby::SpelledLookbehind => SPELLED_LOOKBEHIND.name,
            Ruby::SpellingsByEncoding => SPELLINGS_BY_ENCODING.name,
            Ruby::OpenLookbehind => OPEN_LOOKBEHIND.name,
            Ruby::ShortLookbehind => SHORT_LOOKBEHIND.name,
            Ruby::ShorterCase => SHORTER_CASE.name,
        }
    }

    fn imitate(d: &Disagreement, faults: &[Ruby], steps: Steps) -> Result<Answer, Stop> {
        search::answer(d, faults, steps)
    }
}

pub(super) const ESCAPES_IN_COMMENTS: Deviation = Deviation {
    name: "ruby-escapes-in-comments",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: Some("3.2"),
    summary: "A malformed escape in a comment is rejected.",
    evidence: "Ruby 3.2 passes over comments.",
    example: Example::search(r"a(?#\u)", "a", "0..1", "invalid"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::RUBY_ESCAPES_IN_COMMENTS)),
};

pub(super) const STRIPPED_COMMENTS: Deviation = Deviation {
    name: "ruby-stripped-comments",
    engines: &["ruby"],
    introduced_in: Some("3.2"),
    fixed_in: None,
    summary: "Comments are cut out before the pattern is read. So the text around one joins, and `(?x)` makes `#` start one even after its group has closed.",
    evidence: "In 3.1 and in Onigmo a comment only separates, and `(?x)` ends with its group.",
    example: Example::search("a*(?#)?", "a", "0..1", "0..0"),
    recogniser: Recogniser::Rewrite(comments::stripped),
};

pub(super) const WORDS_WITHOUT_JOINERS: Deviation = Deviation {
    name: "ruby-words-without-joiners",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: Some("4.0"),
    summary: "The two joiners are no word characters.",
    evidence: "Unicode Technical Standard 18, Annex C, counts them.",
    example: Example::search("[[:word:]]", "\u{200d}", "0..1", "no match"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::RUBY_WORDS_WITHOUT_JOINERS)),
};

pub(super) const LATIN1_WORDS: Deviation = Deviation {
    name: "ruby-latin1-words",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Outside classes, six numbers of Latin-1 are word characters.",
    evidence: "`[[:word:]]` does not match them.",
    example: Example::search(r"\b", "²", "no match", "0..0"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::RUBY_LATIN1_WORDS)),
};

pub(super) const LATIN1_CLASSES: Deviation = Deviation {
    name: "ruby-latin1-classes",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where case is ignored, a class gains no other case from U+0080 to U+00FF.",
    evidence: "`[é]` does match `É`, and other letters gain their cases.",
    example: Example { flags: "i", ..Example::search("[éa]", "É", "0..1", "no match") },
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::RUBY_LATIN1_CLASSES)),
};

pub(super) const UNGROUPED_BRANCHES: Deviation = Deviation {
    name: "ruby-ungrouped-branches",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "The branches of a group that is all of a conditional's only branch are taken for \
        the conditional's own.",
    evidence: "The group keeps its meaning once the conditional has a second branch.",
    example: Example::search("(a)(?(1)(?:b|c))", "ac", "0..2 0..1", "no match"),
    recogniser: Recogniser::Switch(|dialect| dialect.with_quirk(Quirk::RUBY_UNGROUPED_BRANCHES)),
};

pub(super) const UNSAVED_GROUPS: Deviation = Deviation {
    name: "ruby-unsaved-groups",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where a group is called, or is in a loop with a fixed count, backtracking does not \
        restore where it started.",
    evidence: "The group can end before it starts.",
    example: Example::search("(a|^|a){2}", "a", "0..1 0..1", "0..0 1..0"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const COUNTED_LOOPS: Deviation = Deviation {
    name: "ruby-counted-loops",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A loop is counted, not copied, once its code is above 50 bytes. Then any empty \
        iteration can end it, even a required one.",
    evidence: "The answer depends on the size of the compiled body, not on what it matches.",
    example: Example::search("(?:a*a|^){2}", "a", "0..1", "0..0"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const STAYS_CLOSED: Deviation = Deviation {
    name: "ruby-stays-closed",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A group into which the match backtracks stays set, for references and conditionals \
        inside it.",
    evidence: "On the way forward an open group is unset.",
    example: Example::search(r"^(a\1*?)$", "aa", "no match", "0..2 0..2"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const EVERY_SETTING_COUNTS: Deviation = Deviation {
    name: "ruby-every-setting-counts",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "The test for an empty iteration takes a group that is set again to the same text \
        for progress, and overlooks groups if all are in lookarounds.",
    evidence: "`((?=(a)))*` goes on until memory runs out.",
    example: Example::search(r"(?:\1|(?=(a)))*", "a", "0..1 0..1", "0..0 0..1"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const UNCHECKED_ATOMIC_LOOP: Deviation = Deviation {
    name: "ruby-unchecked-atomic-loop",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A possessive loop over nothing at all never ends.",
    evidence: "The shortcut for such loops lacks the test for an empty iteration.",
    example: Example::search("(?:)*+", "", "0..0", "hang"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const DOT_STAR_ANCHOR: Deviation = Deviation {
    name: "ruby-dot-star-anchor",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A pattern that starts with a test and then `.*` or `.+` is tried only at the \
        starts of lines.",
    evidence: "The test can fail at the start of a line and hold later in it.",
    example: Example::search(r"\b.*a", "-a", "1..2", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const LONG_NAMESAKE: Deviation = Deviation {
    name: "ruby-long-namesake",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A reference to a name of several groups fails at the first whose text is longer \
        than the rest of the subject.",
    evidence: "It matches once any character is added to the subject.",
    example: Example::search(r"(?<n>b)(?<n>aa)\k<n>", "baab", "0..4 0..1 1..3", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const EMPTY_REFERENCE: Deviation = Deviation {
    name: "ruby-empty-reference",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "After a reference to an empty group, the next character is taken for the previous \
        one.",
    evidence: "Matching nothing cannot move a boundary.",
    example: Example::search(r"()\1\b", "-a", "1..1 1..1", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const CALLED_LOOP: Deviation = Deviation {
    name: "ruby-called-loop",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A loop that is all of a group is optimized for what follows the group where it is \
        written, even when the group is called.",
    evidence: "The same pattern with the group written out matches.",
    example: Example::search(r"(a*)b\g<1>a", "ba", "0..2 1..1", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const LONGER_CASE: Deviation = Deviation {
    name: "ruby-longer-case",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where case is ignored, the search can pass over a match with `ſ`, `İ` or the \
        Kelvin sign, whose cases differ in length.",
    evidence: r"`s\e`, which means the same, matches.",
    example: Example::search(r"(?i)s\x1b", "ſ\x1b", "0..2", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const LINE_START_CRASH: Deviation = Deviation {
    name: "ruby-line-start-crash",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "The search for a literal after an optional part and `^` can crash the interpreter.",
    evidence: "The process ends with a signal.",
    example: Example::search("a{,2}(^a)", "ba\na", "3..4 3..4", "crash"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const MERGED_LOOPS: Deviation = Deviation {
    name: "ruby-merged-loops",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A loop directly on another is merged with it, so a required iteration that is empty \
        can fail as an optional one does.",
    evidence: "The group moves on if the inner loop stands in `(?i:...)`, which keeps the two apart.",
    example: Example::search("(?:(?:()+)?a)*", "aa", "0..2 1..1", "0..2 0..0"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const RECURSIVE_EMPTY_TEST: Deviation = Deviation {
    name: "ruby-recursive-empty-test",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "The test for an empty iteration can compare with where an iteration of the same loop \
        began in a deeper call.",
    evidence: "The loop ends after an iteration that consumed something.",
    example: Example::search(r"(a\g<0>|)*", "a", "0..1 1..1", "0..1 0..1"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const CASELESS_FOLLOWER: Deviation = Deviation {
    name: "ruby-loop-before-caseless-letter",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Of a loop and what follows it, one is a class and the other a letter that ignores \
        case. If the class lacks the lowercase form, the loop gives nothing back.",
    evidence: "`[^a]*[aA]`, which means the same, matches.",
    example: Example::search("[^a]*(?i)a", "A", "0..1", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const SPELLED_LOOKBEHIND: Deviation = Deviation {
    name: "ruby-spelled-lookbehind",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where case is ignored, `ss` or `st` in a lookbehind also stands for one character, and \
        is rejected for its varying length. An ASCII pattern is rejected only on a subject that \
        is not ASCII.",
    evidence: "k-takata/Onigmo issue 92.",
    example: Example::search("(?i)(?<!ſſ.)", "", "0..0", "invalid"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const SPELLINGS_BY_ENCODING: Deviation = Deviation {
    name: "ruby-spellings-by-encoding",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where case is ignored, any class with `ß` matches `ss`, but only if the pattern or \
        the subject goes beyond ASCII.",
    evidence: "A character outside the match changes the answer.",
    example: Example::search(r"(?i)[\W]", "ssé", "2..3", "0..2"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const OPEN_LOOKBEHIND: Deviation = Deviation {
    name: "ruby-open-lookbehind",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "The match can backtrack into a lookbehind, to set other groups.",
    evidence: "It cannot backtrack into a lookahead: `(?=(a)|(a))\\2` does not match.",
    example: Example::search(r"(?<=(a)|(a))\2", "aa", "no match", "1..2 - 0..1"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const SHORT_LOOKBEHIND: Deviation = Deviation {
    name: "ruby-short-lookbehind",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "Where case is ignored, a lookbehind steps back over as many characters as a member \
        of its class folds to, and may then match that member alone and end too early.",
    evidence: "The lookbehind stands after `a`, which is not in the class, and on `ßxa` it holds.",
    example: Example::search("(?i)a(?<![bß])", "ßa", "1..2", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const SHORTER_CASE: Deviation = Deviation {
    name: "ruby-shorter-case",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: None,
    summary: "A reference that ignores case fails if the rest of the subject has fewer bytes than \
        the group's text.",
    evidence: "It matches once two characters are added to the subject.",
    example: Example::search(r"(?i)(.)\1", "\u{212a}k", "0..2 0..1", "no match"),
    recogniser: Recogniser::Blamed(blame::<Ruby>),
};

pub(super) const NO_MEMO: Deviation = Deviation {
    name: "ruby-no-memo",
    engines: &["ruby"],
    introduced_in: None,
    fixed_in: Some("3.2"),
    summary: "A match takes exponential time, as it does in any backtracker that remembers \
        nothing.",
    evidence: "Ruby 3.2 remembers where it has failed.",
    example: Example::search(
        "^(?:a|a)*$",
        "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab",
        "no match",
        "hang",
    ),
    recogniser: Recogniser::Test(|d| {
        matches!(d.actual, Outcome::Hung(_))
            && reproduces::<Ruby>(d, &[])
            && reproduces(d, Ruby::ALL)
    }),
};
