//! Van Litsenborgh 2022, chapter 4: the examples, and the bounds on states as properties.

use num_bigint::BigUint;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rexamine_automata::lookahead::{AlternatingAutomaton, BooleanAutomaton, Encoding, MinimalDfa};
use rexamine_papers::java;

/// The Dedekind numbers D(0) to D(7) (OEIS A000372).
const DEDEKIND: [u64; 8] = [2, 3, 6, 20, 168, 7581, 7_828_354, 2_414_682_040_998];

/// Each encoding, with what Theorem 4.3 adds to ‖r‖ for it.
const ENCODINGS: [(Encoding, usize); 3] =
    [(Encoding::Null, 0), (Encoding::Tilde, 1), (Encoding::Hash, 2)];

fn automata(source: &str, encoding: Encoding) -> (BooleanAutomaton, MinimalDfa) {
    let alternating = AlternatingAutomaton::new(&java(source), encoding).unwrap();
    let boolean = BooleanAutomaton::new(&alternating).unwrap();
    let dfa = MinimalDfa::new(&boolean).unwrap();
    (boolean, dfa)
}

fn universal_bound(source: &str) -> usize {
    AlternatingAutomaton::new(&java(source), Encoding::Hash).unwrap().universal_bound().unwrap()
}

fn has(source: &str, matched: &str, rest: &str) -> bool {
    automata(source, Encoding::Hash).1.accepts(matched, rest).unwrap()
}

/// ‖r‖ of Definition 4.1.
fn length(source: &str) -> usize {
    source.matches(['a', 'b']).count()
}

/// The expressions of Definition 4.1 and Remark 1, with these lookaheads.
fn expressions(lookaheads: &'static [&'static str]) -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["a", "b", "a", "b", ""][..]).prop_map(String::from);
    leaf.prop_recursive(5, 12, 2, move |inner| {
        let opener = prop::sample::select([lookaheads, &["(?:"]].concat());
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(r, s)| format!("(?:{r}|{s})")),
            (inner.clone(), inner.clone()).prop_map(|(r, s)| r + &s),
            inner.clone().prop_map(|r| format!("(?:{r})*")),
            (opener, inner).prop_map(|(opener, r)| format!("{opener}{r})")),
        ]
    })
}

fn binomial(n: usize, k: usize) -> usize {
    (0..k).fold(1, |product, i| product * n.saturating_sub(i) / (i + 1))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// The theorem allows one state more, for a sink that is the formula "true" here.
    #[test]
    fn theorem_4_2_bounds_the_boolean_automaton(source in expressions(&["(?=", "(?!"])) {
        for (encoding, extra) in ENCODINGS {
            prop_assert!(automata(&source, encoding).0.state_count() <= length(&source) + extra);
        }
    }

    #[test]
    fn theorem_4_3_bounds_the_minimal_dfa(
        source in expressions(&["(?=", "(?!"]).prop_filter("D(n) is listed", |r| length(r) <= 5),
    ) {
        for (encoding, extra) in ENCODINGS {
            let states = automata(&source, encoding).1.state_count() as u64;
            prop_assert!(states <= DEDEKIND[length(&source) + extra]);
        }
    }

    /// With k positive lookaheads and none under a star, r is (k + 1)-universally bounded
    /// (Example 4.3).
    #[test]
    fn theorem_4_4_bounds_the_dfa_of_a_universally_bounded_expression(
        parts in prop::collection::vec((expressions(&[]), expressions(&[])), 1..4),
    ) {
        let source: String = parts.iter().map(|(test, main)| format!("(?={test}){main}")).collect();
        let k = parts.len();
        let m = universal_bound(&source);
        prop_assert!(m <= k + 1);
        let exponent: usize = (1..=m).map(|i| binomial(length(&source) + k + 2, i)).sum();
        let states = automata(&source, Encoding::Hash).1.state_count();
        prop_assert!(BigUint::from(states) <= BigUint::from(1u8) << exponent);
    }
}

/// Without a lookahead, m is 1 and the bound is 2^(‖r‖ + 2).
#[test]
fn theorem_4_4_is_within_a_factor_of_eight_for_one_state_at_a_time() {
    for n in 1..8 {
        let source = format!("[ab]*a[ab]{{{n}}}");
        let (bound, states) = (1 << (n + 2 + 2), automata(&source, Encoding::Hash).1.state_count());
        assert!(universal_bound(&source) == 1 && bound / 8 < states && states <= bound, "{states}");
    }
}

#[test]
fn definition_4_8_counts_the_states_of_the_best_run() {
    // Example 4.3.
    assert_eq!(universal_bound(r"(?=.*[a-zA-Z])(?=.*\d)(?=.*[!@#$(),:;]).{8,}\z"), 4);
    assert_eq!(["a", "(?=a)a", "(?=a)a|a", "(?=a)b"].map(universal_bound), [1, 2, 1, 0]);
    // Under a star, a lookahead is under way once for each of its letters.
    assert_eq!(["(?:(?=aa)a)*", "(?:(?=aaaa)a)*"].map(universal_bound), [4, 6]);
}

#[test]
fn the_largest_dfas_for_a_and_its_two_lookaheads_have_3_3_and_4_states() {
    let most = ENCODINGS.map(|(encoding, _)| {
        ["a", "(?=a)", "(?!a)"].map(|r| automata(r, encoding).1.state_count()).into_iter().max()
    });
    assert_eq!(most, [Some(3), Some(3), Some(4)]);
}

#[test]
fn section_4_1_digits_before_a_unit() {
    assert!(has("[0-9]+(?=U)", "123", "U") && has("[0-9]+(?=U)", "123", "U12"));
    assert!(!has("[0-9]+(?=U)", "123", ""));
}

#[test]
fn example_4_1_passwords() {
    let rule = r"(?=.*[a-zA-Z])(?=.*\d)(?=.*[!@#$(),:;]).{8,}$";
    assert!(has(rule, "pass;w0rd", ""));
    for weak in ["pass;word", "passw0rd", "1234;5678", "p;w0rd"] {
        assert!(!has(rule, weak, ""), "{weak}");
    }
}

#[test]
fn example_4_2_only_the_null_encoding_forgets_where_the_match_ends() {
    for (encoding, _) in ENCODINGS {
        let dfa = automata(r"aab(?=bacb\z)", encoding).1;
        assert!(dfa.accepts("aab", "bacb").unwrap());
        assert_eq!(dfa.accepts("aa", "bbacb").unwrap(), encoding == Encoding::Null);
    }
}

#[test]
fn remark_2_the_end_anchor_is_a_negative_lookahead() {
    let drawing = |source| automata(source, Encoding::Hash).1.to_dot();
    assert_eq!(drawing(r"a*\z"), drawing(r"a*(?![\s\S])"));
    assert!(has(r"\z", "", "") && !has(r"\z", "", "a"));
}

#[test]
fn section_4_3_6_negation_holds_for_a_nullable_star_too() {
    assert!(has("(?!(?:a*)*b)", "", "aa") && !has("(?!(?:a*)*b)", "", "aab"));
}
