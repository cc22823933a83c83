//! Chapter 6, on automata.

use std::cell::Cell;

use itertools::{Itertools, iproduct};
use proptest::collection::vec;
use proptest::prelude::any;
use rexamine_automata::ambiguity::{Analysis, Growth};
use rexamine_automata::backtrack::Marks;
use rexamine_oracle::Mode;
use rexamine_papers::Operator::{self, Around, Quantifier};
use rexamine_papers::{Re, for_all, java};
use rexamine_semantics::memoized::Runs::{Accepting, Prefix};
use rexamine_semantics::memoized::{Memoized, Mnfa};

fn thompson(source: impl ToString) -> Mnfa {
    Mnfa::thompson(&Memoized::new(&java(source)).unwrap(), "ab").unwrap()
}

#[test]
fn definition_6_1_as_text() {
    let text = "# A comment\nversion 1\n\nmemoized q\np q <eps>\r\nq q <space>\nq r #\nr";
    let mnfa = Mnfa::from_text(text).unwrap();
    assert_eq!(mnfa.names().join(" "), "p q r");
    assert_eq!(mnfa.runs(" #", Accepting).unwrap()[0].iter().join(""), "01' 1'#2");
    let faults = [
        ("", "no line"),
        ("p q", "line 1: expected"),
        ("p\np q ab", "line 2: \"ab\""),
        ("p\nmemoized q", "no state \"q\""),
        ("version 2", "is not known"),
    ];
    for (text, cause) in faults {
        assert!(Mnfa::from_text(text).unwrap_err().message.contains(cause), "{text}");
    }
}

#[test]
fn definition_6_2_a_run_repeats_a_state_but_no_transition() {
    let mnfa = Mnfa::from_text("p q <eps>\nq p <eps>\np r a\nr").unwrap();
    let runs =
        |w, which| mnfa.runs(w, which).unwrap().iter().map(|run| run.iter().join("")).join(" ");
    assert_eq!((runs("a", Accepting), runs("", Prefix)), ("0a2 010a2".into(), "0 01 010".into()));
    assert_eq!(runs("", Accepting) + &runs("b", Prefix), "");
}

#[test]
fn proposition_6_1_the_automaton_has_the_runs_of_the_expression() {
    for re in Re::all(5, &[Operator::STAR, Around("(↦"), Quantifier("↤")]) {
        let source = re.to_string().replace("↦)", "↦())").replace("↦|", "↦()|");
        let (e, automaton) = (Memoized::new(&java(&source)).unwrap(), thompson(&source));
        for w in ["", "a", "ab", "aa"] {
            assert_eq!(
                automaton.runs(w, Accepting).unwrap(),
                e.runs(w, Accepting).unwrap(),
                "{source} {w}"
            );
        }
    }
    // For prefix runs with an ε-loop, see the errata.
    for (re, w) in iproduct!(Re::all(5, &[Operator::STAR]), ["", "a", "ab"]) {
        let of_expression = Memoized::new(&java(&re)).unwrap().runs(w, Prefix).unwrap();
        assert!(
            re.is_problematic() || thompson(&re).runs(w, Prefix).unwrap() == of_expression,
            "{re} {w}"
        );
    }
}

const STATES: usize = 5;

/// The prefix ambiguity of aⁿ for each n, where ε-transitions lead only to higher states. One run
/// goes on from a memoized state.
fn counted(moves: &[(usize, usize, bool)], memoized: &[usize], length: usize) -> Vec<f64> {
    let mut entered = vec![0.0f64; STATES];
    entered[0] = 1.0;
    let mut at_next_offset = || {
        let mut runs = std::mem::replace(&mut entered, vec![0.0; STATES]);
        for q in 0..STATES {
            runs[q] = if memoized.contains(&q) { runs[q].min(1.0) } else { runs[q] };
            for &(_, to, reads) in moves.iter().filter(|it| it.0 == q) {
                *(if reads { &mut entered[to] } else { &mut runs[to] }) += runs[q];
            }
        }
        runs.iter().sum()
    };
    (0..=length).map(|_| at_next_offset()).collect()
}

#[test]
fn theorems_6_1_and_6_2_the_criteria_give_the_growth_that_counting_finds() {
    let seen = Cell::new([0; 4]);
    let moves = vec((0..STATES, 0..STATES, any::<bool>()), 6..13);
    for_all(3000, (moves, vec(0..STATES, 0..3)), |(moves, memoized)| {
        let moves =
            moves.into_iter().map(|(p, q, reads)| (p, q, reads || p >= q)).unique().collect_vec();
        let line = |&(p, q, reads): &(usize, usize, bool)| {
            format!("{p} {q} {}", if reads { "a" } else { "<eps>" })
        };
        let text = (0..STATES).map(|q| q.to_string()).chain(moves.iter().map(line)).join("\n");
        let mnfa = Mnfa::from_text(&text).unwrap().with_memoized(&memoized);
        let counts = counted(&moves, &memoized, 240);
        assert_eq!(mnfa.ambiguity("a", Prefix).unwrap() as f64, counts[1], "Definition 6.3");
        let most = |n: usize| counts[..=n].iter().copied().fold(0.0, f64::max);
        let degree =
            Some((most(240) / most(120)).log2().round() as usize).filter(|&d| d < STATES + 2);
        let criteria = mnfa.criteria().unwrap();
        assert_eq!(
            (criteria.degree, criteria.eda, criteria.ida),
            (degree, degree.is_none(), degree != Some(0))
        );
        let mut tally = seen.get();
        tally[degree.map_or(3, |d| d.min(2))] += 1;
        seen.set(tally);
    });
    assert!(seen.get().iter().all(|&count| count > 20), "{seen:?}");
}

/// The optimized analysis has its own automaton and its own search.
#[test]
fn lemma_6_7_without_memoization_the_criteria_give_the_growth_of_the_runs() {
    for re in Re::all(6, &[Operator::STAR]).iter().step_by(3) {
        let expected =
            match Analysis::new(&java(re), &Marks::default(), Mode::Full).unwrap().parses() {
                Growth::Finite => Some(0),
                Growth::Polynomial(degree) => Some(degree),
                Growth::Exponential => None,
            };
        assert_eq!(thompson(re).criteria().unwrap().degree, expected, "{re}");
    }
}

#[test]
fn example_6_4_by_the_criteria() {
    let degrees = ["(a|a)*", "↦(a|a)*", "(a|a)*↤", "(a*)*", "↦(a*)*", "(↦a*)*"]
        .map(|source| thompson(source).criteria().unwrap().degree);
    assert_eq!(degrees, [None, Some(0), None, None, Some(1), Some(0)]);
}

#[test]
fn lemma_6_10_the_smallest_memoization_is_a_smallest_feedback_vertex_set() {
    let sizes = Cell::new([0; 4]);
    for_all(150, vec((0..4usize, 0..4usize), 0..9), |edges| {
        // A graph of four vertices has a cycle if it has a walk of four edges.
        let breaks_all = |set: &[usize]| {
            let kept = |v: &usize| !set.contains(v);
            let step = |from: Vec<usize>| {
                edges.iter().filter(|e| from.contains(&e.0)).map(|e| e.1).filter(kept).collect()
            };
            (0..4).fold((0..4).filter(kept).collect_vec(), |from, _| step(from)).is_empty()
        };
        let least = (0..4).powerset().find(|set| breaks_all(set)).unwrap().len();
        let mnfa =
            Mnfa::from_graph(&edges.iter().map(|(v, w)| format!("{v} {w}")).join("\n")).unwrap();
        let names = mnfa.names().collect_vec();
        let found = mnfa
            .smallest_memoization()
            .unwrap()
            .iter()
            .map(|&q| names[q].parse().unwrap())
            .collect_vec();
        assert!(found.len() == least && breaks_all(&found), "{found:?}");
        let mut tally = sizes.get();
        tally[least.min(3)] += 1;
        sizes.set(tally);
    });
    assert!(sizes.get().iter().all(|&count| count > 0), "{sizes:?}");
}
