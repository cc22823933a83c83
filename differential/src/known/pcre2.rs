//! PCRE2's deviations.

use itertools::Itertools;
use rexamine_syntax::{CaseFold, CharSet, Greed, GroupsAfterCall, Kind, Look, Quantifier, Quirk};

use super::Recogniser::{Switch, Test};
use super::{Deviation, Disagreement, Example};

const BOTH: &[&str] = &["pcre2", "pcre2-jit"];

pub(super) static KNOWN: &[Deviation] = &[
    Deviation {
        name: "pcre2-fixed-lookbehind",
        engines: BOTH,
        fixed_in: Some("10.43"),
        summary: "Each branch of a lookbehind must have one length.",
        evidence: "10.43 added lookbehinds of up to 255 characters.",
        example: Example::search("(?<=a?)", "", "0..0", "invalid"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PCRE2_FIXED_LOOKBEHIND)),
    },
    Deviation {
        name: "pcre2-plain-braces",
        engines: BOTH,
        fixed_in: Some("10.43"),
        summary: "`{,n}`, and counts with blanks, are literal text.",
        evidence: "10.43 followed Perl 5.34 in reading them as quantifiers.",
        example: Example::search("a{,1}", "a", "0..1", "no match"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PCRE2_PLAIN_BRACES)),
    },
    Deviation {
        name: "pcre2-bare-hex",
        engines: BOTH,
        fixed_in: Some("10.45"),
        summary: r"`\x` without a digit is NUL.",
        evidence: "10.45 made it an error.",
        example: Example::search(r"\x", "a", "invalid", "no match"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PCRE2_BARE_HEX)),
    },
    Deviation {
        name: "pcre2-cased-properties",
        engines: BOTH,
        fixed_in: Some("10.45"),
        summary: r"`\p{Lu}`, `\p{Ll}` and `\p{Lt}` mind case under the flag `i`.",
        evidence: "10.45 followed Perl in making each match all three.",
        example: Example { flags: "i", ..Example::search(r"\p{Lu}", "a", "0..1", "no match") },
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PCRE2_CASED_PROPERTIES)),
    },
    Deviation {
        name: "pcre2-older-script-extensions",
        engines: BOTH,
        fixed_in: Some("10.45"),
        summary: "Shared punctuation and accents below U+0342 belong to no script.",
        evidence: "Unicode 16 added them to `Script_Extensions`.",
        example: Example::search(r"\p{Greek}", "·", "0..1", "no match"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PCRE2_OLDER_SCRIPTS)),
    },
    Deviation {
        name: "pcre2-lookahead-counted-twice",
        engines: BOTH,
        fixed_in: Some("10.45"),
        summary: "A match of the subject's last character is missed if a lookahead demands that \
            character and the pattern ends with it.",
        evidence: "Fixed as a bug in PCRE2Project/pcre2 pull request 444.",
        example: Example::search("(?=b)a?b", "b", "0..1", "no match"),
        recogniser: Test(misses_the_last_character),
    },
    Deviation {
        name: "pcre2-atomic-whole-recursion",
        engines: &["pcre2"],
        fixed_in: Some("10.43"),
        summary: "The interpreter never backtracks into `(?R)`.",
        evidence: "`pcre2pattern` says that since 10.30 it does, and the JIT and `(?1)` do.",
        example: Example::search("a(?R){2}|a", "aaaa", "0..3", "0..1"),
        recogniser: Test(|found| {
            let calls = found.pattern.expr().nodes().filter(|node| node.kind == Kind::Call(0));
            found.answers_with_some(
                calls.map(|call| (call, Kind::Atomic(Box::new(call.clone())))).collect(),
            )
        }),
    },
    Deviation {
        name: "pcre2-overeager-possessive",
        engines: BOTH,
        fixed_in: None,
        summary: r"A loop gives nothing back, as if `.` and `\S` had no character in common with `\R`, `\v` or `\h`.",
        evidence: "With `(*NO_AUTO_POSSESS)`, which is to change only the speed, it matches.",
        example: Example::search(r".*\R", "\r", "0..1", "no match"),
        recogniser: Test(gives_nothing_back_to_a_space),
    },
    Deviation {
        name: "pcre2-jit-caseless-namesakes",
        engines: &["pcre2-jit"],
        fixed_in: None,
        summary: "A reference to a name of several groups ignores the case of ASCII letters.",
        evidence: "The interpreter minds it, as it does in any other reference without the flag `i`.",
        example: Example {
            flags: "J",
            ..Example::search(r"(?<n>a)\k<n>(?<n>)", "aA", "no match", "0..2 0..1 2..2")
        },
        recogniser: Test(ignores_case_in_shared_names),
    },
    Deviation {
        name: "pcre2-older-alphabetic",
        engines: BOTH,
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
        fixed_in: None,
        summary: "A group that only a subroutine call set shows again once a later group is set.",
        evidence: "`pcre2pattern` says that such groups revert after the call.",
        example: Example::search(
            "(a(?1)*(?(R)()|()))",
            "aa",
            "0..2 0..2 - 2..2",
            "0..2 0..2 2..2 2..2",
        ),
        recogniser: Test(keeps_groups_of_a_call),
    },
    Deviation {
        name: "pcre2-own-reference-counted",
        engines: BOTH,
        fixed_in: None,
        summary: "A match that reaches the subject's end is missed if a group can be empty by skipping a \
            reference to itself.",
        evidence: "With `(*NO_START_OPT)`, which is to change only the speed, it matches.",
        example: Example::search(r"(a|\1*)a", "a", "0..1 0..0", "no match"),
        recogniser: Test(|found| {
            let skips_itself = |kind: &Kind| {
                let Kind::Group(number, body) = kind else { return false };
                body.nodes().any(|node| {
                    matches!(&node.kind, Kind::Repeat(Quantifier { min: 0, .. }, inner)
                        if matches!(inner.kind, Kind::Backref(n, _) if n == *number))
                })
            };
            found.has(skips_itself) && misses_a_final_match(found, usize::MAX)
        }),
    },
];

fn misses_the_last_character(found: &Disagreement) -> bool {
    let lookahead = Look { behind: false, negated: false };
    let has_lookahead = found.has(|kind| matches!(kind, Kind::Look(look, _) if *look == lookahead));
    has_lookahead && misses_a_final_match(found, 1)
}

/// Whether all that is wrong is a missing match of at most `longest` characters at the very end.
fn misses_a_final_match(found: &Disagreement, longest: usize) -> bool {
    let length = found.case.subject.chars().count();
    let Some((last, earlier)) = found.expected.matches().split_last() else { return false };
    last.group(0).is_some_and(|whole| whole.end == length && whole.len() <= longest)
        && found.answer().is_some_and(|actual| actual.matches() == earlier)
}

fn gives_nothing_back_to_a_space(found: &Disagreement) -> bool {
    let spaces = [r"\R", r"\v", r"\h"];
    let loops = found.pattern.expr().nodes().filter_map(|node| match &node.kind {
        Kind::Repeat(quantifier, body)
            if [".", r"\N", r"\S"].iter().chain(&spaces).contains(&found.text(body)) =>
        {
            Some((
                node,
                Kind::Repeat(Quantifier { greed: Greed::Possessive, ..*quantifier }, body.clone()),
            ))
        }
        _ => None,
    });
    spaces.iter().any(|space| found.case.pattern.contains(space))
        && found.answers_with_some(loops.collect())
}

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

fn keeps_groups_of_a_call(found: &Disagreement) -> bool {
    let mut rules = *found.pattern.rules();
    rules.groups_after_call = GroupsAfterCall::Kept;
    let kept = found
        .has(|kind| matches!(kind, Kind::Call(_)))
        .then(|| found.answer_of(found.pattern.with_rules(rules)));
    kept.flatten().is_some_and(|kept| {
        found.differs_only_in_groups(|number, right, _| {
            right.is_none() && kept.matches().iter().any(|kept| kept.group(number).is_some())
        })
    })
}
