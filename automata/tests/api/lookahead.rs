//! The lookahead automata against the direct definition.

use itertools::iproduct;
use rexamine_automata::lookahead::{
    AlternatingAutomaton, BooleanAutomaton, Encoding, LookaheadDfa, LookaheadLockstep, MinimalDfa,
};
use rexamine_oracle::generate::every_subject;
use rexamine_semantics::Definition;
use rexamine_syntax::{
    Assertion, CharSet, Dialect, Expr, Flags, Greed, Kind, Look, Mode, Pattern, Quantifier,
    RefusalKind,
};

use crate::lookahead_cases::{parse, random_patterns, small_patterns};

const MODES: [Mode; 3] = [Mode::Search, Mode::Prefix, Mode::Full];

/// Compares both engines with the definition, and says whether the DFA was within its limit.
fn check_engines(pattern: &Pattern, subjects: &[String]) -> bool {
    let mut lockstep = LookaheadLockstep::new(pattern).unwrap();
    let (mut dfa, mut within_limit) = (LookaheadDfa::new(pattern), true);
    for (subject, mode) in iproduct!(subjects, MODES) {
        let expected = Definition::new(pattern).answer(subject, mode).unwrap();
        let case = || format!("{} on {subject:?}, {mode}, {:?}", pattern.source(), pattern.rules());
        assert_eq!(lockstep.answer(subject, mode).unwrap(), expected, "{}", case());
        match dfa.as_mut().map_err(|why| why.clone()).and_then(|dfa| dfa.answer(subject, mode)) {
            Ok(answer) => assert_eq!(answer, expected.without_groups(), "{}", case()),
            Err(refusal) => {
                assert_eq!(refusal.kind, RefusalKind::GaveUp);
                within_limit = false;
            }
        }
    }
    within_limit
}

#[test]
fn the_engines_agree_with_the_definition_on_all_small_patterns() {
    let subjects: Vec<String> = every_subject("ab", 3).collect();
    assert!(small_patterns(3).all(|pattern| check_engines(&pattern, &subjects)));
}

#[test]
fn the_engines_agree_with_the_definition_under_every_rule() {
    let (mut all, mut over_the_limit) = (0, 0);
    for (pattern, mut subjects) in random_patterns(&["anchors", "boundaries", "classes"], 900) {
        subjects.retain(|subject| subject.len() <= 6);
        subjects.truncate(12);
        all += 1;
        over_the_limit += usize::from(!check_engines(&pattern, &subjects));
    }
    assert!(all >= 850 && over_the_limit * 200 <= all, "{over_the_limit} of {all} over the limit");
}

#[test]
fn every_anchor_and_a_lookbehind_of_one_character_hold_where_they_should() {
    let subjects: Vec<String> = every_subject("a\r\n", 3).collect();
    let rust = [r"\b{start}", r"\b{end}", r"\b{start-half}", r"\b{end-half}", "(?mR)^", "(?mR)$"];
    let others = ["^", "$", "(?m)^", "(?m)$", r"\b", r"\B", r"\G", r"\z", r"(?<!a|\r)", r"(?<=\n)"];
    let others = iproduct!([Dialect::JAVA, Dialect::PCRE2], others);
    for (dialect, anchor) in iproduct!([Dialect::RUST], rust).chain(others) {
        for (before, after) in iproduct!(["", r"[\s\S]", r"[\s\S]{2}"], ["", r"[\s\S]"]) {
            assert!(check_engines(
                &parse(&format!("{before}{anchor}{after}"), &dialect),
                &subjects
            ));
        }
    }
}

#[test]
fn perl_unsets_a_skipped_group_and_ruby_watches_groups() {
    let subjects: Vec<String> = every_subject("ab", 4).collect();
    for quantifier in ["?", "??", "*", "*+", "{0,2}", "{0}", "+"] {
        assert!(check_engines(&parse(&format!("(a(b){quantifier})+"), &Dialect::PERL), &subjects));
    }
    let refusal = LookaheadDfa::new(&parse("(a*)*", &Dialect::RUBY)).unwrap_err();
    assert_eq!(refusal.kind, RefusalKind::Unsupported);
}

#[test]
fn offsets_count_code_points_in_every_dialect() {
    let subjects = ["😀é😀x".to_owned(), "x😀".to_owned()];
    for dialect in [Dialect::JAVA, Dialect::JAVASCRIPT] {
        assert!(check_engines(&parse("(?=.*(x))(?:é|😀)+", &dialect), &subjects));
    }
    let mut half = LookaheadLockstep::new(&parse(".", &Dialect::JAVASCRIPT)).unwrap();
    assert_eq!(half.answer("😀", Mode::Search).unwrap_err().kind, RefusalKind::Unsupported);
}

/// Whether the definition lets `pattern` match the first `length` characters of `subject`.
fn can_end_at(pattern: &Pattern, subject: &str, length: usize) -> bool {
    let left = (subject.len() - length) as u32;
    let exactly = Quantifier { min: left, max: Some(left), greed: Greed::Greedy };
    let rest = Kind::Repeat(exactly, Box::new(Kind::Chars(CharSet::all()).into()));
    let rest = Kind::Concat(vec![rest.into(), Kind::Assert(Assertion::TextEnd).into()]);
    let test = Kind::Look(Look { behind: false, negated: false }, Box::new(rest.into()));
    let both = Expr::from(Kind::Concat(vec![pattern.expr().clone(), test.into()]));
    let both = Pattern::from_expr(both, *pattern.rules());
    Definition::new(&both).answer(subject, Mode::Prefix).unwrap().is_match()
}

#[test]
fn each_stage_accepts_the_lookahead_language_in_each_encoding() {
    let mut given_up = 0;
    for (pattern, _) in random_patterns(&["anchors"], 150) {
        for encoding in [Encoding::Hash, Encoding::Tilde, Encoding::Null] {
            let alternating = AlternatingAutomaton::new(&pattern, encoding).unwrap();
            let boolean = BooleanAutomaton::new(&alternating).unwrap();
            let dfa = match MinimalDfa::new(&boolean) {
                Err(refusal) if refusal.kind == RefusalKind::GaveUp => {
                    given_up += 1;
                    continue;
                }
                dfa => dfa.unwrap(),
            };
            for subject in every_subject("ab", 3) {
                let ends: Vec<bool> =
                    (0..=subject.len()).map(|end| can_end_at(&pattern, &subject, end)).collect();
                for (end, &can_end) in ends.iter().enumerate() {
                    let (u, v) = subject.split_at(end);
                    let expected = can_end || (encoding == Encoding::Null && ends.contains(&true));
                    assert_eq!(
                        [alternating.accepts(u, v), boolean.accepts(u, v), dfa.accepts(u, v)],
                        [Ok(expected), Ok(expected), Ok(expected)],
                        "{} on ({u}, {v}), {encoding:?}",
                        pattern.source()
                    );
                }
            }
        }
    }
    println!("{given_up} of 450 minimal DFAs passed the size limit");
    assert!(given_up <= 3, "{given_up}");
}

#[test]
fn the_dfa_is_minimal() {
    let states = |source| {
        let alternating = AlternatingAutomaton::new(&parse(source, &Dialect::JAVA), Encoding::Null);
        MinimalDfa::new(&BooleanAutomaton::new(&alternating.unwrap()).unwrap())
            .unwrap()
            .state_count()
    };
    // The last five letters, and a state for having read another character.
    assert_eq!(states(r"[ab]*a[ab]{4}\z"), 33);
    // Counting to six, and that state.
    assert_eq!(states(r"(?=(?:aa)*\z)(?:aaa)*\z"), 7);
    assert_eq!(states(r"(?!a*b)a*b"), 1);
}

#[test]
fn a_long_subject_with_a_lookahead_to_its_end_under_a_star_is_matched() {
    let pattern = parse("(?:(?=(a*)b)(a|a))*", &Dialect::JAVA);
    let subject = "a".repeat(100_000) + "b";
    let answer = LookaheadLockstep::new(&pattern).unwrap().answer(&subject, Mode::Search).unwrap();
    assert_eq!(answer.to_string(), "0..100000 99999..100000 99999..100000");
    let whole = LookaheadDfa::new(&pattern).unwrap().answer(&subject, Mode::Search).unwrap();
    assert_eq!(whole, answer.without_groups());
}

#[test]
fn a_long_chain_of_epsilon_moves_does_not_overflow_the_stack() {
    let pattern = parse("(?:(?!b)){20000}a", &Dialect::PCRE2);
    assert!(check_engines(&pattern, &["ba".to_owned()]));
}

#[test]
fn a_dfa_that_is_too_large_to_build_makes_its_states_on_demand() {
    let subjects = ["ab".repeat(20), "a".repeat(31) + "-", "b".repeat(40), "ba".repeat(10)];
    for source in ["[ab]*a[ab]{30}", "(?:(?:.a){3,}){3,}"] {
        assert!(check_engines(&parse(source, &Dialect::JAVA), &subjects));
    }
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..2000).map(|_| if rng.bool() { 'a' } else { 'b' }).collect();
    let mut dfa = LookaheadDfa::new(&parse("[ab]*a[ab]{300}", &Dialect::JAVA)).unwrap();
    assert_eq!(dfa.answer(&noise, Mode::Full).unwrap_err().kind, RefusalKind::GaveUp);
    assert!(dfa.answer(&"a".repeat(301), Mode::Full).unwrap().is_match());
    let large =
        AlternatingAutomaton::new(&parse(r"[ab]*a[ab]{30}\z", &Dialect::JAVA), Encoding::Null);
    let refusal = MinimalDfa::new(&BooleanAutomaton::new(&large.unwrap()).unwrap()).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "gave up: the automaton takes more than 4000000 steps to build"
    );
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    for (source, kind, cause) in [
        (r"(a)\1", RefusalKind::Unsupported, "backreference"),
        ("(?<=ab)c", RefusalKind::Unsupported, "lookbehind"),
        ("(?:(?:a{1000}){1000}){1000}", RefusalKind::GaveUp, "200000 nodes"),
    ] {
        let refusal = LookaheadDfa::new(&parse(source, &Dialect::JAVA)).unwrap_err();
        assert!(refusal.kind == kind && refusal.message.contains(cause), "{source}: {refusal}");
    }
    let posix = Pattern::parse("a|ab", Flags::NONE, &Dialect::POSIX).unwrap();
    assert_eq!(LookaheadDfa::new(&posix).unwrap_err().kind, RefusalKind::Unsupported);
    assert_eq!(LookaheadLockstep::new(&posix).unwrap_err().kind, RefusalKind::Unsupported);
}

#[test]
fn drawings_show_the_marker_and_the_universal_states() {
    let pattern = parse("(#)(?!b)(?=c|d)", &Dialect::JAVA);
    let dfa = LookaheadDfa::new(&pattern).unwrap().to_dot();
    assert!(dfa.contains(r##"[label="[#]"]"##) && dfa.contains(r##"[label="#"]"##), "{dfa}");
    assert!(LookaheadLockstep::new(&pattern).unwrap().to_dot().contains(r#"label="(1""#));
    let alternating = AlternatingAutomaton::new(&pattern, Encoding::Tilde).unwrap();
    assert!(alternating.to_dot().contains('∀') && alternating.to_dot().contains("c, ~c"));
    assert!(BooleanAutomaton::new(&alternating).unwrap().to_dot().contains("x ∧ y"));
}
