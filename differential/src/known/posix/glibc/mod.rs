//! glibc, imitated from its graph of nodes to its three passes over the subject.

mod anchors;
mod cost;
mod forward;
mod graph;
mod nodes;
mod references;
mod search;
mod sifting;
mod text;
mod tree;
mod walk;

use std::cmp::Reverse;

use rexamine_oracle::Answer;
use rexamine_syntax::{Expr, Kind};

use super::list::{Member, upper};
use super::regexec::has_references;
use super::trial::{Account, FEW_STEPS, Fault, Stop, Trial, account, run};
use crate::known::{Deviation, Disagreement, Example};
pub(super) use search::imitate;

catalogue! { "glibc";
    RANGE_BEYOND_ASCII "glibc-range-beyond-ascii"
        Example::search("[a-é]", "b", "0..1", "invalid"),
        "In the locale C.UTF-8 it rejects a range with an end beyond ASCII, and such a collating \
         element."
        "That locale orders all characters by code point, and each is a collating element.";
    REFERENCE_ACROSS_BRANCHES "glibc-reference-across-branches"
        Example::search(r"(a)|\1", "a", "0..1 0..1", "invalid"),
        "It rejects a reference to a group in an earlier branch."
        "POSIX 9.3.6 asks only that the group precede the reference, which then fails.";
    QUANTIFIED_ANCHOR "glibc-quantified-anchor"
        Example::search("$*", "", "0..0", "invalid"),
        "It rejects a quantifier right after `$`."
        "The grammar in POSIX 9.5.3 allows it, and TRE reads it.";
    UPPERCASED_RANGE "glibc-caseless-range"
        Example::search("[0-a]", "_", "0..1", "no match").with_flags("i"),
        "Under REG_ICASE it turns the ends of a range to upper case, which changes or reverses \
         the range."
        "The example matches without the flag, which by POSIX 9.2 only adds matches.";
    MATCHED_NEWLINE "glibc-anchor-at-matched-newline"
        Example::search(".^", "\n", "no match", "0..1"),
        "Without REG_NEWLINE, `^` and `$` still hold next to a newline that the match covers. \
         Where a later pass disagrees, the true match is lost as well."
        "POSIX's regcomp says that without this flag a newline is an ordinary character.";
    ANCHOR_BEFORE_COPY "glibc-ignores-anchor-in-group"
        Example::search("($a){0,2}", "a", "0..0 -", "0..1 0..1"),
        "An anchor is ignored if what follows it is a copy made for a count or for `+`. Where a \
         later pass disagrees, the true match is lost as well."
        "Written out as `($a)?($a)?`, the example matches the empty string in glibc too.";
    END_BEFORE_WIDE "glibc-line-end-before-wide-character"
        Example::search("($)?.", "é", "0..1 -", "0..1 0..0"),
        "While it sets the groups, `$` holds before a character of several bytes that `.` or a \
         list takes."
        "With `e` for `é` the group stays unset.";
    FIRST_COPY_ONLY "glibc-reference-to-copy"
        Example::search(r"(a*)+\1", "a", "0..1 1..1", "0..0 0..0"),
        "Where several copies of a group can close at one offset, a reference knows only of the \
         first."
        "An empty second iteration lets the example match its letter, and POSIX 9.1 asks for the \
         longest match.";
    WALK_SKIPS_BOUND "glibc-bound-skipped"
        Example::search(r"(a*)*\1", "aaa", "0..3 3..3", "0..3 -"),
        "With a reference, when it backtracks out of an empty loop to the bound of a group, it \
         fails to record that bound."
        "A reference to an unset group fails, so no parse of the example leaves it unset.";
    WALK_CUT_SHORT "glibc-groups-cut-short"
        Example::search(r"(a*)*\1", "a", "0..1 1..1", "0..1 0..0"),
        "With a reference, it stops setting the groups when it comes round an empty loop, and \
         reports them as they stand."
        "No parse of the example covers the letter and leaves the group at `0..0`.";
    UNDONE_REQUIRED "glibc-undoes-required-iteration"
        Example::search("(a*){2,}*", "a", "0..1 1..1", "0..1 0..1"),
        "Under a count from 2 on that allows more, it takes the last required iteration for an \
         optional one, and undoes it if it is empty."
        "The second iteration is the last, and glibc reports it for `(a*){2}*`.";
    NEEDLESS_ITERATION "glibc-needless-iteration"
        Example::search("(a*){0,2}", "a", "0..1 0..1", "0..1 1..1"),
        "It reports a last, empty iteration in the copies that it makes for a count or for `+`."
        "POSIX 9.4.6 lets a loop match the empty string only where nothing else fits, and glibc \
         keeps to that for `(a*)*`.";
    COUNT_FILLS_COPIES "glibc-worse-parse"
        Example::search("(aa|a){0,2}", "aa", "0..2 0..2", "0..2 1..2"),
        "Under a count with an upper bound it prefers many iterations to long ones."
        "POSIX 9.1 admits one parse only: each subpattern as long as can be, from left to right.";
    GARBLED_GROUPS "glibc-empty-iteration-garbles-groups"
        Example::search("(a()*)*", "aa", "0..2 1..2 2..2", "0..2 0..2 1..1"),
        "To undo an empty iteration it sets all groups back to when one last closed on some text, \
         which mixes several iterations."
        "No parse has these groups: in the example, group 1 cannot hold two letters.";
    STALE_GROUP "glibc-stale-group"
        Example::search("((a)|b)*", "ab", "0..2 1..2 -", "0..2 1..2 0..1"),
        "A group keeps its span from an earlier iteration of the group around it."
        "POSIX's regexec reports a nested group only within the span of the one around it.";
    FIRST_PATH "glibc-first-path"
        Example::search("(a|ab)(c|bcd)(d*)", "abcd", "0..4 0..2 2..3 3..4", "0..4 0..1 1..4 4..4"),
        "It finds the longest match, and then takes the groups of the first path to its end, as a \
         backtracking engine orders paths, clearing none of them in a loop."
        "POSIX 9.1 has each subpattern take the longest string, from left to right; Fowler's \
         rightassoc.dat holds the example.";
    REFERENCE_MISSES "glibc-reference-misses-match"
        Example::search(r"(()a)*\2", "ba", "1..2 1..2 1..1", "no match"),
        "Its passes over the subject keep no groups, and the tests that stand in for them lose \
         some matches with a reference."
        "The example matches `a`.";
    ENDLESS_WALK "glibc-hangs-on-nested-empty-loops"
        Example::search("(a*|b)**", "b", "0..1 0..1", "hang"),
        "While it sets the groups it goes round a loop of empty iterations for ever."
        "The example has a subject of one character.";
    ENDLESS_REFERENCE "glibc-endless-reference"
        Example::search(r"()\1+*", "", "0..0 0..0", "hang"),
        "It goes round for ever, or until the stack is full, among references that are empty."
        "The example has an empty subject.";
    SLOW_COMPILATION "glibc-slow-compilation"
        Example::search("()?{40}*", "", "0..0 0..0", "hang"),
        "Compiling parts that can be empty takes it exponential time inside a loop, and \
         polynomial time of a high degree after anchors."
        "POSIX sets no bound, so glibc is within its rights. The example has an automaton of one \
         state.";
    SLOW_REFERENCES "glibc-slow-references"
        Example::search(r"(a*)*\1*b", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab", "0..33 0..32", "hang"),
        "It goes back over the match once for each combination of references, which can take \
         exponential time."
        "POSIX sets no bound, so glibc is within its rights. The first path that the example \
         offers is the right one.";
}

fn blame(d: &Disagreement) -> Option<Fault> {
    if let Some(message) = d.rejection() {
        return blame_rejection(d, message);
    }
    if d.is_stopped()
        && run(search::imitate_regcomp, d.case, d.pattern, &Trial::mending(&[], FEW_STEPS))
            == Err(Stop::Exhausted)
    {
        return Some(SLOW_COMPILATION);
    }
    match account(imitate, KNOWN, d) {
        Account::Slow if has_references(d.pattern) => Some(SLOW_REFERENCES),
        Account::Fault(fault) => Some(fault),
        Account::Design(_) if d.has_the_right_spans() => Some(FIRST_PATH),
        Account::Design(_) if has_references(d.pattern) && misses_a_match(d) => {
            Some(REFERENCE_MISSES)
        }
        Account::Design(undecided) => undecided,
        _ => None,
    }
}

/// Whether the first wrong match starts too late, ends too early or is not there.
fn misses_a_match(d: &Disagreement) -> bool {
    let rank = |answer: &Answer| -> Vec<_> {
        let spans = answer.matches().iter().filter_map(|found| found.group(0));
        spans.map(|span| (Reverse(span.start), span.end)).collect()
    };
    d.answer().is_some_and(|answer| rank(answer) < rank(d.expected))
}

fn blame_rejection(d: &Disagreement, message: &str) -> Option<Fault> {
    let is_wide = |member: &Member| match *member {
        Member::Range(first, last) => !first.is_ascii() || !last.is_ascii(),
        Member::Element(c) => !c.is_ascii(),
        _ => false,
    };
    let is_reversed = |member: &Member| match *member {
        Member::Range(first, last) => d.case.flags.has('i') && upper(first) > upper(last),
        _ => false,
    };
    let repeats_anchor = |kind: &Kind| match kind {
        Kind::Repeat(_, body) => matches!(body.kind, Kind::Assert(_)),
        _ => false,
    };
    let (is_cause, fault) = match message {
        "Invalid collation character" => (d.lists(is_wide), RANGE_BEYOND_ASCII),
        "Invalid range end" => (d.lists(is_reversed), UPPERCASED_RANGE),
        "Invalid preceding regular expression" => (d.has(repeats_anchor), QUANTIFIED_ANCHOR),
        "Invalid back reference" => {
            (d.pattern.expr().nodes().any(refers_across_branches), REFERENCE_ACROSS_BRANCHES)
        }
        _ => return None,
    };
    is_cause.then_some(fault)
}

fn refers_across_branches(node: &Expr) -> bool {
    let Kind::Alt(branches) = &node.kind else { return false };
    branches.iter().any(|branch| {
        let is_foreign = |group| node.group(group).is_some() && branch.group(group).is_none();
        branch.nodes().any(|part| matches!(part.kind, Kind::Backref(group, _) if is_foreign(group)))
    })
}
