//! The examples of Trofimovich 2017, sections 6 to 8.
//!
//! A standalone tag is written `()`, a group whose two tags stand at one point.

use rexamine_automata::tagged::{Options, Pass, Policy, Statistics, Tdfa, Tnfa};
use rexamine_syntax::{Dialect, Flags, GroupsInLoop, Mode, Pattern};

/// With negative tags, which the paper always has.
fn parse(source: &str, dialect: &Dialect) -> Pattern {
    let pattern = Pattern::parse(source, Flags::NONE, dialect).unwrap();
    let mut rules = *pattern.rules();
    rules.groups_in_loop = GroupsInLoop::Cleared;
    pattern.with_rules(rules)
}

/// TDFA(0) and TDFA(1), anchored at the start as a lexer is.
fn automata(source: &str, policy: Policy, passes: &[Pass]) -> [Tdfa; 2] {
    let dialect = if policy == Policy::Dialect { Dialect::POSIX } else { Dialect::GO };
    [false, true].map(|lookahead| {
        let mut options = Options::default();
        (options.policy, options.lookahead, options.passes) = (policy, lookahead, passes.to_vec());
        Tdfa::new(&parse(source, &dialect), Mode::Prefix, &options).unwrap()
    })
}

/// As in section 6: leftmost greedy, and not optimized.
fn example(source: &str) -> [Statistics; 2] {
    automata(source, Policy::LeftmostGreedy, &[]).map(|tdfa| tdfa.statistics())
}

/// The degrees of a tag in TDFA(0) and TDFA(1). Group `n` has tags `2n` and `2n + 1`.
fn degrees(figures: &[Statistics; 2], tag: usize) -> [usize; 2] {
    figures.each_ref().map(|it| it.tags[tag].degree)
}

#[test]
fn example_1_lookahead_makes_the_tag_deterministic() {
    assert_eq!(degrees(&example("a*()b*"), 2), [2, 1]);
}

#[test]
fn example_2_is_laurikaris() {
    assert_eq!(degrees(&example("a*()a*a"), 2), [3, 2]);
}

/// Our copy of the paper has lost this expression. This one fits all that the text says of it.
#[test]
fn example_3_has_fewer_states_without_lookahead() {
    let figures = example("(?:()a)*");
    assert_eq!(degrees(&figures, 2), [2, 1]);
    assert!(figures[0].states < figures[1].states);
}

#[test]
fn example_4_has_two_tags_in_a_loop() {
    let figures = example("(?:()a+()b+)+");
    assert_eq!([degrees(&figures, 2), degrees(&figures, 4)], [[2, 1], [2, 1]]);
}

#[test]
fn example_5_grows_linearly_with_the_count() {
    let figures = [3, 4, 5, 6].map(|count| example(&format!("a*()a{{{count}}}")));
    for (pair, kind) in figures.windows(2).flat_map(|pair| [(pair, 0), (pair, 1)]) {
        let (smaller, larger) = (&pair[0][kind], &pair[1][kind]);
        assert_eq!(larger.tags[2].degree, smaller.tags[2].degree + 1);
        assert_eq!(larger.states, smaller.states + 1);
    }
    let [without, with] = degrees(&figures[0], 2);
    assert_eq!(without, with + 1);
}

/// The paper's tags 1 and 2 are group 0, tag 3 opens group 1, and tag 4, which RE2C has moved out of
/// the loop, is group 2.
#[test]
fn example_6_oscillates_under_posix_rules() {
    let automata = automata("(a|aa)+()", Policy::Dialect, &[]);
    let figures = automata.each_ref().map(Tdfa::statistics);
    assert_eq!([0, 1, 2, 4].map(|tag| degrees(&figures, tag)), [[1, 1], [2, 1], [3, 2], [2, 1]]);
    for (tdfa, n) in automata.iter().flat_map(|tdfa| (1..9).map(move |n| (tdfa, n))) {
        let answer = tdfa.answer(&"a".repeat(n)).unwrap();
        assert_eq!(answer.to_string(), format!("0..{n} {}..{n} {n}..{n}", n + n % 2 - 2));
    }
}

/// Figures 8 to 11.
#[test]
fn falling_back_restores_the_tag() {
    for passes in [Pass::EVERY, &[Pass::Fallback, Pass::SimpleTags]] {
        for tdfa in automata("(?:a()bc)+", Policy::LeftmostGreedy, passes) {
            for subject in ["abca", "abcab"] {
                assert_eq!(tdfa.answer(subject).unwrap().to_string(), "0..3 1..1");
            }
        }
    }
}

/// Section 7: of the tags of `(a*)(b*)`, one between the groups and one at the end are left.
#[test]
fn adjacent_tags_are_fixed() {
    let [_, tdfa] = automata("(a*)(b*)", Policy::Dialect, Pass::EVERY);
    let figures = tdfa.statistics();
    assert_eq!((figures.tags.iter().filter(|it| !it.is_fixed).count(), figures.registers), (2, 2));
}

/// Section 2's case for negative tags, and the two that section 8 found Regex-TDFA to get wrong.
#[test]
fn hard_posix_cases() {
    for (source, subject, expected) in [
        ("(a(b)?)*", "aba", "0..3 2..3 -"),
        ("(((a*)|b)|b)+", "ab", "0..2 1..2 1..2 -"),
        ("((a?)(())*|a)+", "aa", "0..2 1..2 1..2 2..2 2..2"),
    ] {
        let tnfa = Tnfa::new(&parse(source, &Dialect::POSIX), Mode::Prefix, &Options::default());
        let tdfas = automata(source, Policy::Dialect, Pass::EVERY).map(|it| it.answer(subject));
        for answer in tdfas.into_iter().chain([tnfa.unwrap().answer(subject)]) {
            assert_eq!(answer.unwrap().to_string(), expected);
        }
    }
}
