//! Three loops find successive matches: the definition's, the oracle's and the automata's. They
//! are written independently, and must agree under every combination of the rules that they read.

use itertools::iproduct;
use rexamine_automata::backtrack::Backtracker;
use rexamine_automata::ptr::Transducer;
use rexamine_automata::tagged::{Options, Tdfa, Tnfa};
use rexamine_oracle::Oracle;
use rexamine_oracle::generate::every_subject;
use rexamine_semantics::Definition;
use rexamine_syntax::AfterEmptyMatch::{self, Retry, Step, StepAndDropAdjacent};
use rexamine_syntax::SearchAnchor::{self, Stays, Steps};
use rexamine_syntax::{Dialect, Flags, Mode, Pattern, RefusalKind, Verdict};

fn under(source: &str, dialect: &Dialect, after: AfterEmptyMatch, anchor: SearchAnchor) -> Pattern {
    let pattern = Pattern::parse(source, Flags::NONE, dialect).unwrap();
    let mut rules = *pattern.rules();
    (rules.after_empty_match, rules.search_anchor) = (after, anchor);
    pattern.with_rules(rules)
}

fn by_definition(pattern: &Pattern, subject: &str) -> Verdict {
    Definition::new(pattern).answer(subject, Mode::All)
}

/// The expected spans follow from the wording of the two rules.
#[test]
fn the_definition_follows_each_rule_for_what_comes_after_an_empty_match() {
    let rows: [(_, _, _, &[(usize, usize)]); 7] = [
        ("|a", Retry, Stays, &[(0, 0), (0, 1), (1, 1), (2, 2)]),
        ("|a", Step, Stays, &[(0, 0), (1, 1), (2, 2)]),
        ("a*", Step, Stays, &[(0, 1), (1, 1), (2, 2)]),
        ("a*", StepAndDropAdjacent, Stays, &[(0, 1), (2, 2)]),
        // The match at 2 touches `\G`, but not the previous match.
        ("a*", StepAndDropAdjacent, Steps, &[(0, 1), (2, 2)]),
        (r"\G", Step, Stays, &[(0, 0)]),
        (r"\G", Step, Steps, &[(0, 0), (1, 1), (2, 2)]),
    ];
    for (source, after, anchor, expected) in rows {
        let answer = by_definition(&under(source, &Dialect::PCRE2, after, anchor), "ab").unwrap();
        let wholes = answer.matches().iter().map(|found| found.group(0).unwrap());
        let spans: Vec<_> = wholes.map(|whole| (whole.start, whole.end)).collect();
        assert_eq!(spans, expected, "{source} under {after:?} and {anchor:?}");
    }
}

/// Each of `sources` under each combination of the two rules.
fn under_all_rules(sources: &[&str], dialect: &Dialect) -> Vec<Pattern> {
    iproduct!(sources, [Retry, Step, StepAndDropAdjacent], [Stays, Steps])
        .map(|(source, after, anchor)| under(source, dialect, after, anchor))
        .collect()
}

#[test]
fn the_oracle_finds_the_matches_that_the_definition_does() {
    let patterns = [
        under_all_rules(
            &["", "|a", "(a*)", r"\G", r"\Ga*", r"a\K|", r"(?=(.))|\Ga"],
            &Dialect::PCRE2,
        ),
        under_all_rules(&["()", "(a*)", "a|ab|()", "^a*"], &Dialect::POSIX),
        under_all_rules(&["", "(a)|😀", ".", "(?=(.))a?", "[ab]*$"], &Dialect::JAVASCRIPT),
    ];
    let mut refused = 0;
    for pattern in patterns.concat() {
        let mut oracle = Oracle::from(pattern.clone());
        for subject in every_subject("ab😀", 4) {
            let expected = by_definition(&pattern, &subject);
            if let Err(refusal) = &expected {
                assert_eq!(refusal.kind, RefusalKind::Unsupported);
                assert!(refusal.message.contains("cuts a surrogate pair"), "{refusal}");
                refused += 1;
            }
            assert_eq!(oracle.answer(&subject, Mode::All), expected, "{pattern:?} {subject:?}");
        }
    }
    assert!(refused > 0, "no match cut a surrogate pair");
}

#[test]
fn the_automata_find_the_matches_that_the_definition_does() {
    let sources = ["", "|a", "(a*)", "é*", r"\G", r"\Ga*", r"\Gé|a?"];
    for pattern in under_all_rules(&sources, &Dialect::PCRE2) {
        let mut transducer = Transducer::new(&pattern).unwrap();
        let mut backtracker = Backtracker::new(&pattern).unwrap();
        let tnfa = Tnfa::new(&pattern, Mode::All, &Options::default()).unwrap();
        let tdfa = Tdfa::new(&pattern, Mode::All, &Options::default()).unwrap();
        for subject in every_subject("aéb", 4) {
            let expected = by_definition(&pattern, &subject).unwrap();
            for (engine, actual) in [
                ("ptr", transducer.answer(&subject, Mode::All)),
                ("backtrack", backtracker.answer(&subject, Mode::All)),
                ("tnfa", tnfa.answer(&subject)),
                ("tdfa", tdfa.answer(&subject)),
            ] {
                assert_eq!(actual.as_ref(), Ok(&expected), "{engine}: {pattern:?} {subject:?}");
            }
        }
    }
}
