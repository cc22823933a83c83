//! TRE, imitated from its tags to its two matchers.

mod automaton;
mod backtracking;
mod counts;
mod parallel;
mod search;
mod tags;
mod tree;

use rexamine_syntax::{Expr, Kind};

use super::regexec::has_references;
use super::trial::{Account, Fault, account};
use crate::known::{Deviation, Disagreement, Example};
pub(super) use search::imitate;

catalogue! { "tre";
    ADJACENT_QUANTIFIERS "tre-adjacent-quantifiers"
        Example::search("a**", "a", "0..1", "invalid"),
        "It rejects `*` or `+` right after another quantifier."
        "POSIX leaves the form undefined, so TRE is within its rights; glibc nests the two.";
    COUNT_LIMIT "tre-count-limit"
        Example::search("a{256}", "", "no match", "invalid"),
        "It rejects an upper count above 255."
        "POSIX promises no more, so TRE is within its rights; glibc reads counts up to 32767.";
    COLLATING_ELEMENT "tre-collating-element"
        Example::search("[[.a.]]", "a", "0..1", "invalid"),
        "It rejects `[.a.]` and `[=a=]` in a list."
        "POSIX 9.3.5 defines both, and each character is a collating element.";
    NEGATED_NEWLINE "tre-negated-list-takes-newline"
        Example::search("[^a]", "\n", "no match", "0..1").with_flags("m"),
        "Under REG_NEWLINE a negated list matches a newline."
        "POSIX's regcomp says that under this flag no non-matching list does.";
    NEGATED_OVERLAP "tre-negated-list-overlaps"
        Example::search("[^aa-b]", "b", "no match", "0..1"),
        "A negated list matches the rest of a range that begins inside an earlier member."
        "`[^a-b]` does not match there.";
    DROPPED_CLASS "tre-count-drops-class"
        Example::search("[[:lower:]]{2}", "12", "no match", "0..2"),
        "In a multibyte locale, a named class under a count above 1 tests nothing."
        "`[[:lower:]][[:lower:]]` does not match there.";
    SHARED_POSITION "tre-count-inside-loop"
        Example::search("(a{2}{1}a)*", "aa", "0..0 -", "0..2 0..2"),
        "After a count inside another loop, different characters of the pattern become one state, \
         so a path can jump from one to the other."
        "The example needs three letters for an iteration, and its subject has two.";
    ONE_EMPTY_WAY "tre-one-way-to-be-empty"
        Example::search("$|", "a", "0..0", "1..1"),
        "Of the ways in which a part can match nothing it tries one, and fails if an anchor on \
         that way does not hold."
        "The example matches at 0 once its branches are swapped.";
    NOT_LEFTMOST "tre-not-leftmost"
        Example::search("(aab*)b*", "aaab", "0..2 0..2", "1..4 1..4"),
        "A match that starts after the leftmost replaces it, if two of its paths end together."
        "POSIX 9.1 asks for the match that begins first.";
    REFERENCE_BOUND "tre-reference-misreads-group"
        Example::search(r"((a)\2)b", "aab", "0..3 0..2 0..1", "1..3 1..2 1..2"),
        "A reference reads its group from tags that are not yet, or no longer, the group's. \
         Inside an open group it may so find it unset."
        "Group 2 of the example has closed before the reference, and one letter cannot serve \
         both.";
    UNSET_REFERENCE "tre-unset-reference"
        Example::search(r"(a)*\1", "b", "no match", "0..0 -"),
        "A reference to an unset group matches the empty string."
        "POSIX 9.3.6 has it fail.";
    REFERENCE_CASE "tre-reference-heeds-case"
        Example::search(r"(a)\1", "aAb", "0..2 0..1", "no match").with_flags("i"),
        "Under REG_ICASE a reference still tells the cases apart."
        "POSIX 9.2 has each character of the subject match in either case, and glibc takes it so.";
    HOLDS_AT_END "tre-reference-holds-at-end"
        Example::search(r"(a)\1", "a", "no match", "0..1 0..1"),
        "At the end of the subject a reference is compared with the last byte, which was consumed \
         already."
        "The example needs two letters, and its subject has one.";
    EMPTY_AT_END "tre-empty-reference"
        Example::search(r"()\1", "", "0..0 0..0", "no match"),
        "An empty reference at the end of the subject steps back by a byte, even out of the \
         subject."
        "The example matches `a` at 0. On the empty subject it reads the byte before the string.";
    WIDE_REFERENCE "tre-reference-before-wide-character"
        Example::search(r"(é)\1", "éé", "0..2 0..1", "no match"),
        "Before a character of several bytes, a reference is compared from the last of them on."
        "The example matches with `e` for `é`.";
    STALE_WIDTH "tre-stale-character-width"
        Example::search(r"(a)\1", "éaa", "1..3 1..2", "1..2 1..2"),
        "With a reference, after backtracking it takes a character to be as wide as the one that \
         it read last, and so miscounts offsets."
        "With `e` for `é` the example is right.";
    EMPTY_ONCE "tre-empty-reference-once"
        Example::search(r"a*()\1", "a", "0..1 1..1", "0..0 0..0"),
        "A reference that was empty on one path fails if it is empty on another."
        "The reference is as empty at offset 1 as at 0, and POSIX 9.1 asks for the longer match.";
    LINE_AFTER_REFERENCE "tre-line-start-after-reference"
        Example::search("()\\1^\n", "a\n", "no match", "1..2 1..1").with_flags("m"),
        "After a reference, `^` looks at the character where the reference began, not at the one \
         before it."
        "No line starts at offset 1 of the example.";
    ENDS_SEARCH "tre-reference-ends-search"
        Example::search(r"(a*)b\1", "ab", "1..2 1..1", "no match"),
        "With a reference it tries no further start once an attempt has failed at the end of the \
         subject."
        "POSIX 9.1 has the search go on until a match is found, and the example has one at 1.";
    NO_EMPTY_ITERATION "tre-no-empty-iteration-for-reference"
        Example::search(r"(a*)*\1", "aab", "0..2 2..2", "0..2 0..1"),
        "It never ends a loop with an empty iteration after another one, even if a reference \
         needs that."
        "POSIX 9.1 makes the loop as long as can be, and only an empty last iteration lets it \
         take both letters.";
    ZERO_COUNT "tre-zero-count-sets-group"
        Example::search("(a){0}", "a", "0..0 -", "0..0 0..0"),
        "A group that is repeated zero times is reported as empty."
        "POSIX's regexec reports -1 for a subexpression that takes no part in the match.";
    PHANTOM_GROUP "tre-phantom-empty-group"
        Example::search("a|()", "a", "0..1 -", "0..1 1..1"),
        "A group that takes no part is reported as empty."
        "POSIX's regexec reports -1 for a subexpression that takes no part in the match.";
    OTHER_BRANCH "tre-group-of-other-branch"
        Example::search("(a|(b*)){0,2}", "a", "0..1 0..1 -", "0..1 0..1 0..1"),
        "A group in a branch that was not taken gets the span of the branch that was."
        "`b*` cannot match `a`.";
    WORSE_PARSE "tre-worse-parse"
        Example::search("(aa|a){1,2}", "aa", "0..2 0..2", "0..2 1..2"),
        "The whole match is right, and the groups are those of another of its parses: it ranks \
         paths by the latest offsets of their tags alone."
        "POSIX 9.1 admits one parse only: each subpattern as long as can be, from left to right.";
    ENDLESS_REFERENCE "tre-endless-reference"
        Example::search(r"(a)\1*", "a", "0..1 0..1", "hang"),
        "At the end of the subject a loop goes round for ever, or until it crashes, on a \
         reference that holds there without moving on."
        "The example has a subject of one character.";
    SLOW_REFERENCES "tre-slow-references"
        Example::search(r"(a|a)*\1b", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", "no match", "hang"),
        "With a reference it tries every path, which can take exponential time."
        "POSIX sets no bound, so TRE is within its rights. The example has only 33 ways to place \
         its group.";
}

fn blame(d: &Disagreement) -> Option<Fault> {
    if let Some(message) = d.rejection() {
        return blame_rejection(d, message);
    }
    match account(imitate, KNOWN, d) {
        Account::Fault(fault) => Some(fault),
        Account::Slow => has_references(d.pattern).then_some(SLOW_REFERENCES),
        Account::Design(Some(undecided)) => Some(undecided),
        Account::Design(None) => d.has_the_right_spans().then_some(WORSE_PARSE),
        Account::None => None,
    }
}

fn blame_rejection(d: &Disagreement, message: &str) -> Option<Fault> {
    let is_doubled = |node: &Expr| {
        matches!(&node.kind, Kind::Repeat(_, body) if matches!(body.kind, Kind::Repeat(..)))
            && d.text(node).ends_with(['*', '+'])
    };
    let lists = |opener: &str| {
        let mut sets = d.pattern.expr().nodes().filter(|node| matches!(node.kind, Kind::Chars(_)));
        sets.any(|set| d.text(set).contains(opener)).then_some(COLLATING_ELEMENT)
    };
    match message {
        "Invalid use of repetition operators" => {
            d.pattern.expr().nodes().any(is_doubled).then_some(ADJACENT_QUANTIFIERS)
        }
        "Invalid contents of {}" => d
            .has(|kind| matches!(kind, Kind::Repeat(counts, _) if counts.max > Some(255)))
            .then_some(COUNT_LIMIT),
        "Unknown collating element" => lists("[.").or(lists("[=")),
        // At the end of a range, `[` is taken for the last character.
        "Invalid character range" => lists("-[."),
        _ => None,
    }
}
