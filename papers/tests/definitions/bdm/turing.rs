//! A Turing machine as an expression.

use itertools::Itertools;
use rexamine_papers::words;
use rexamine_semantics::rebt::Search;

use super::expression;

/// The machine for aⁿbⁿ with n ≥ 1, which crosses out one a and one b in each round: a state and a
/// symbol, what is written, the direction and the next state. `_` is blank, and `F` accepts.
const RULES: [&str; 10] =
    ["Pax>Q", "Qaa>Q", "Qyy>Q", "Qby<R", "Raa<R", "Ryy<R", "Rxx>P", "Pyy>S", "Syy>S", "S__>F"];
const TAPE: &str = "abxy_";

/// A configuration is the tape with the state before the symbol under the head, and then `.`.
fn transducers() -> [(&'static str, String); 4] {
    let copy = |state: usize, letters: &str| {
        letters.chars().map(|c| format!("{state} {state} {c};")).join("")
    };
    let init = format!("0 1 <eps> P;{}1 2 <eps> _;2 3 <eps> .;3", copy(1, "ab"));
    // A step rewrites a short piece around the head, and copies the rest.
    let mut step = copy(0, TAPE) + &copy(1, TAPE) + "1 2 .;2;";
    let mut fresh = 3..;
    for rule in RULES {
        let (state, read, written, direction, next) = rule.chars().collect_tuple().unwrap();
        let pieces = match direction {
            '>' => vec![vec![(state, written), (read, next)]],
            _ => TAPE
                .chars()
                .map(|left| vec![(left, next), (state, left), (read, written)])
                .collect(),
        };
        for piece in pieces {
            let states = [0].into_iter().chain(fresh.by_ref().take(piece.len() - 1)).chain([1]);
            for ((from, to), (input, output)) in states.tuple_windows().zip(piece) {
                step += &format!("{from} {to} {input} {output};");
            }
        }
    }
    let accept = format!("{}0 1 F;{}1 2 .;2", copy(0, &format!("{TAPE}PQRS.")), copy(1, TAPE));
    let delete = format!("{TAPE}PQRSF.").chars().map(|c| format!("{c}:")).join(",");
    [("init", init), ("step", step), ("accept", accept), ("delete", delete)]
}

#[test]
fn theorem_3_1_the_expression_runs_the_machine() {
    let source = r"(?<c>[ab]*)(?T<delete>(?<c>(?T<init>\k<c>))(?T<accept>(?<c>(?T<step>\k<c>))*))";
    let transducers = transducers();
    let e = expression(source, &transducers.each_ref().map(|(name, text)| (*name, &**text)));
    // The machine halts on every input, so the search runs out of triples.
    for w in words("ab", 4) {
        assert_eq!(Search::new(&e).membership(&w).decided(), Some(w == "ab" || w == "aabb"), "{w}");
    }
    // Corollary 3.2: it is deterministic, so the expression is functional.
    let classes = e.classify().unwrap();
    assert!(classes.functional && !classes.loop_free && !classes.non_deleting);
}

#[test]
fn lemma_4_4_non_deleting_transducers_erase_a_bounded_computation() {
    // Of a configuration with fewer than k symbols, this leaves nothing.
    let divide = |k: usize| {
        let steps = (0..k).cartesian_product(format!("{TAPE}PQRSF.").chars().collect_vec());
        let output = |q: usize| if q + 1 == k { "a" } else { "<eps>" };
        steps.map(|(q, c)| format!("{q} {} {c} {};{q};", (q + 1) % k, output(q))).join("")
    };
    let accepts = |w: &str, k: usize| {
        let source = format!(
            r"(?T<d>(?<c>(?T<init>{w})))(?T<d>(?<c>(?T<step>\k<c>)))*(?T<d>(?T<accept>\k<c>))"
        );
        let transducers = transducers().into_iter().take(3).chain([("d", divide(k))]).collect_vec();
        let e = expression(
            &source,
            &transducers.iter().map(|(name, text)| (*name, &**text)).collect_vec(),
        );
        let classes = e.classify().unwrap();
        assert!(classes.non_deleting && classes.nesting_depth == 2);
        // Lemma 4.5 leaves the search nothing to bound.
        Search::new(&e).with_bound(0).membership("").decided().unwrap()
    };
    assert_eq!([accepts("aabb", 8), accepts("aabb", 7), accepts("aab", 8)], [true, false, false]);
}
