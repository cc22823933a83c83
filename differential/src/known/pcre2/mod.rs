//! PCRE2's deviations.

mod code;
pub(super) mod faults;
mod machine;
mod memories;
pub(super) mod older;
mod possessing;
mod starts;

use rexamine_syntax::{CaseFold, CharSet, Kind};

use super::Recogniser::Test;
use super::{Deviation, Disagreement, Example};
use faults::{Fault, is_due_to};

const BOTH: &[&str] = &["pcre2", "pcre2-jit"];
const JIT: &[&str] = &["pcre2-jit"];

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "pcre2-lookahead-counted-twice",
        engines: BOTH,
        introduced_in: None,
        fixed_in: Some("10.45"),
        summary: "If a lookahead demands the first character of a match and that is also the last \
            literal, the match is missed unless the character occurs again.",
        evidence: "Fixed as a bug in PCRE2Project/pcre2 pull request 444.",
        example: Example::search("(?=b)a?b", "b", "0..1", "no match"),
        recogniser: Test(|found| is_due_to(Fault::LiteralAfterAsserted, found)),
    },
    Deviation {
        name: "pcre2-possessive-at-end-of-recursion",
        engines: BOTH,
        introduced_in: None,
        fixed_in: None,
        summary: "A loop at the end of the pattern gives nothing back, even to what follows `(?R)`.",
        evidence: "With `(*NO_AUTO_POSSESS)`, which is to change only the speed, the JIT matches.",
        example: Example::search("(?(R)a*|(?R)a)", "a", "0..1", "no match"),
        recogniser: Test(|found| is_due_to(Fault::PossessiveAtEnd, found)),
    },
    Deviation {
        name: "pcre2-atomic-whole-recursion",
        engines: &["pcre2"],
        introduced_in: None,
        fixed_in: Some("10.43"),
        summary: "The interpreter never backtracks into `(?R)`.",
        evidence: "`pcre2pattern` says that since 10.30 it does, and the JIT and `(?1)` do.",
        example: Example::search("a(?R){2}|a", "aaaa", "0..3", "0..1"),
        recogniser: Test(|found| is_due_to(Fault::AtomicWholeCall, found)),
    },
    Deviation {
        name: "pcre2-overeager-possessive",
        engines: BOTH,
        introduced_in: None,
        fixed_in: None,
        summary: r"A loop gives nothing back, as if `.` and `\S` had no character in common with `\R`, `\v` or `\h`.",
        evidence: "With `(*NO_AUTO_POSSESS)`, which is to change only the speed, it matches.",
        example: Example::search(r".*\R", "\r", "0..1", "no match"),
        recogniser: Test(|found| is_due_to(Fault::PossessiveBeforeSpace, found)),
    },
    Deviation {
        name: "pcre2-jit-caseless-namesakes",
        engines: JIT,
        introduced_in: None,
        fixed_in: Some("10.45"),
        summary: "A reference to a name of several groups ignores the case of ASCII letters.",
        evidence: "The interpreter minds it. Fixed as a bug in PCRE2Project/pcre2 pull request 556.",
        example: Example {
            flags: "J",
            ..Example::search(r"(?<n>a)\k<n>(?<n>)", "aA", "no match", "0..2 0..1 2..2")
        },
        recogniser: Test(ignores_case_in_shared_names),
    },
    Deviation {
        name: "pcre2-older-alphabetic",
        engines: BOTH,
        introduced_in: None,
        fixed_in: Some("10.45"),
        summary: "The combining Latin letters U+0363 to U+036F are not alphabetic.",
        evidence: "Unicode 16 made them so.",
        example: Example::search(r"\p{Alphabetic}", "\u{36f}", "0..1", "no match"),
        recogniser: Test(|found| {
            let added = CharSet::range('\u{363}', '\u{36f}');
            let properties = found.pattern.expr().nodes().filter_map(|node| match &node.kind {
                Kind::Chars(set) if found.text(node).to_lowercase().contains("p{alpha") => {
                    Some((node, Kind::Chars(set.difference(&added).union(&added.difference(set)))))
                }
                _ => None,
            });
            found.answers_with_some(properties.collect())
        }),
    },
    Deviation {
        name: "pcre2-group-left-by-call",
        engines: &["pcre2"],
        introduced_in: None,
        fixed_in: Some("10.43"),
        summary: "A group that only a subroutine call set shows again once a later group is set.",
        evidence: "`pcre2pattern` says that such groups revert after the call.",
        example: Example::search(
            "(a(?1)*(?(R)()|()))",
            "aa",
            "0..2 0..2 - 2..2",
            "0..2 0..2 2..2 2..2",
        ),
        recogniser: Test(|found| is_due_to(Fault::GroupLeftByCall, found)),
    },
    Deviation {
        name: "pcre2-own-reference-counted",
        engines: BOTH,
        introduced_in: None,
        fixed_in: None,
        summary: "A match near the subject's end is missed if the shortest branch of a group refers to \
            that group.",
        evidence: "With `(*NO_START_OPT)`, which is to change only the speed, it matches.",
        example: Example::search(r"(a|\1*)a", "a", "0..1 0..0", "no match"),
        recogniser: Test(|found| is_due_to(Fault::LeastLength, found)),
    },
    Deviation {
        name: "pcre2-possessive-before-atomic",
        engines: BOTH,
        introduced_in: None,
        fixed_in: None,
        summary: "A loop gives nothing back if an atomic group follows that can be empty by an early branch.",
        evidence: "With `(*NO_AUTO_POSSESS)`, which is to change only the speed, it matches.",
        example: Example::search("a*(?>|b)a", "a", "0..1", "no match"),
        recogniser: Test(|found| is_due_to(Fault::PossessiveBeforeAtomic, found)),
    },
    Deviation {
        name: "pcre2-anchored-by-possessive",
        engines: BOTH,
        introduced_in: None,
        fixed_in: None,
        summary: "A pattern that begins with `.*?` in a possessive group is tried only at the starts of lines.",
        evidence: "With `(*NO_DOTSTAR_ANCHOR)`, which is to change only the speed, it matches.",
        example: Example::search("(.*?)++a", "ba", "1..2 1..1", "no match"),
        recogniser: Test(|found| is_due_to(Fault::AnchoredByPossessive, found)),
    },
    Deviation {
        name: "pcre2-skipped-branch",
        engines: BOTH,
        introduced_in: None,
        fixed_in: None,
        summary: "After a leading group under `{0}`, a match is tried only where the group's second \
            branch could start, if that begins with an anchor, `.*` or a lookahead.",
        evidence: "The group matches nothing, and with its branches swapped the match is found.",
        example: Example::search("(?:b|^){0}a", "ba", "1..2", "no match"),
        recogniser: Test(|found| is_due_to(Fault::SkippedBranch, found)),
    },
    Deviation {
        name: "pcre2-jit-loop-after-choice",
        engines: JIT,
        introduced_in: None,
        fixed_in: Some("10.43"),
        summary: "After branches of different lengths, a loop is not tried before an offset where it failed.",
        evidence: "Fixed as a bug in PCRE2Project/pcre2 issue 336.",
        example: Example::search("(a|)a*a", "a", "0..1 0..0", "no match"),
        recogniser: Test(|found| is_due_to(Fault::MemoryAfterChoice, found)),
    },
    Deviation {
        name: "pcre2-jit-loop-in-atomic",
        engines: JIT,
        introduced_in: None,
        fixed_in: Some("10.43"),
        summary: "A loop in an atomic group is not tried again on what it has passed over, although the \
            group kept it from trying all its ends.",
        evidence: "Fixed as a bug in PCRE2Project/pcre2 issue 347.",
        example: Example::search("(?>a+?)b", "aab", "1..3", "no match"),
        recogniser: Test(|found| is_due_to(Fault::MemoryInAtomic, found)),
    },
    Deviation {
        name: "pcre2-jit-group-left-by-possessive",
        engines: JIT,
        introduced_in: None,
        fixed_in: Some("10.43"),
        summary: "A group under `*+` stays set after the attempt that set it has failed.",
        evidence: "The span can lie outside the match, and the interpreter unsets it.",
        example: Example::search("(a)*+b|", "a", "0..0 -", "0..0 0..1"),
        recogniser: Test(|found| is_due_to(Fault::GroupLeftByPossessive, found)),
    },
    Deviation {
        name: "pcre2-jit-overwritten-start",
        engines: JIT,
        introduced_in: None,
        fixed_in: None,
        summary: "Under `{2,}+`, backtracking into a group finds its start moved to where a later \
            iteration failed.",
        evidence: "The interpreter matches.",
        example: Example::search("(aa|a){2,}+", "aa", "0..2 1..2", "no match"),
        recogniser: Test(|found| is_due_to(Fault::StartOverwritten, found)),
    },
];

fn ignores_case_in_shared_names(found: &Disagreement) -> bool {
    // Such a reference is read as conditionals that all have its span.
    let shared = found.pattern.expr().nodes().filter(
        |node| matches!(&node.kind, Kind::Conditional(_, first, _) if first.span == node.span),
    );
    let references = shared.flat_map(|node| node.children()).filter_map(|node| match node.kind {
        Kind::Backref(group, _) => Some((node, Kind::Backref(group, Some(CaseFold::Ascii)))),
        _ => None,
    });
    found.answers_with_some(references.collect())
}
