//! The properties of transducers, and the classes of expressions.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::sample::select;
use rexamine_papers::for_all;
use rexamine_syntax::rebt::{Transducer, Transition};

use super::{expression, transducer};

/// Transducers with two states, over a and b.
pub fn random_transducer() -> impl Strategy<Value = Transducer> {
    let side = || select(&[Some('a'), Some('b'), None][..]);
    let step = (0..2usize, side(), side(), 0..2usize)
        .prop_map(|(from, input, output, to)| Transition { from, input, output, to });
    (vec(step, 1..6), any::<[bool; 2]>())
        .prop_map(|(steps, [p, q])| Transducer::new(steps, vec![p || !q, q]).unwrap())
}

/// The pairs of L(t) that have a computation of at most seven steps.
fn short_pairs(t: &Transducer) -> BTreeSet<(String, String)> {
    let mut reached = BTreeSet::from([(0, String::new(), String::new())]);
    for _ in 0..7 {
        for (state, u, v) in reached.clone() {
            let extended = |text: &str, letter: Option<char>| text.chars().chain(letter).collect();
            let steps = t.leaving(state).iter();
            reached.extend(steps.map(|s| (s.to, extended(&u, s.input), extended(&v, s.output))));
        }
    }
    reached.into_iter().filter(|(state, ..)| t.is_final(*state)).map(|(_, u, v)| (u, v)).collect()
}

#[test]
fn section_2_functional_and_non_deleting_agree_with_the_transduction() {
    for_all(300, random_transducer(), |t| {
        let pairs = short_pairs(&t);
        assert_eq!(t.is_functional().unwrap(), pairs.iter().map(|(u, _)| u).all_unique());
        // With two states no constant is above 2, and short pairs already pass that.
        let least = (0..=2).find(|c| pairs.iter().all(|(u, v)| u.len() <= c * v.len() + c));
        assert_eq!(t.non_deletion_constant().unwrap(), least);
    });
    let every_third = transducer("0 1 a <eps>;1 2 a <eps>;2 0 a a;0;1;2");
    assert_eq!(every_third.non_deletion_constant().unwrap(), Some(3));
}

#[test]
fn definitions_4_1_to_5_9_on_expressions_at_their_borders() {
    let transducers = [("t", "a:b,b:a"), ("any", "a:a,a:b"), ("del", "a:")];
    let cases = [
        (r"(?<x>a)\k<x>", 0, "uncaptured non-deleting functional loop-free"),
        (r"(?T<any>(?<x>a)\k<x>)", 1, "non-deleting functional loop-free top-level"),
        (r"(?T<t>(?T<del>a))(?T<t>a)", 2, "uncaptured functional loop-free"),
        (r"(?<x>(?T<any>a))", 1, "uncaptured non-deleting loop-free"),
        (r"(?<x>a)(?<x>(?T<t>\k<x>))*", 1, "uncaptured non-deleting functional"),
        (r"(?<x>a)(?:(?<y>(?T<t>\k<x>))|(?<x>\k<y>))*", 1, "uncaptured non-deleting functional"),
        // These look like loops, but no match applies a transducer to its own output.
        (r"(?<x>a)(?<x>(?T<t>\k<x>)){2}", 1, "uncaptured non-deleting functional loop-free"),
        (r"(?:(?<x>a)(?<x>(?T<t>\k<x>)))*", 1, "uncaptured non-deleting functional loop-free"),
        (r"(?<x>(?T<t>\k<x>))*", 1, "uncaptured non-deleting functional loop-free"),
    ];
    for (source, depth, expected) in cases {
        let classes = expression(source, &transducers).classify().unwrap();
        let names = [
            (classes.no_capture_under_transducer, "uncaptured"),
            (classes.non_deleting, "non-deleting"),
            (classes.functional, "functional"),
            (classes.loop_free, "loop-free"),
            (classes.top_level, "top-level"),
        ];
        let found = names.iter().filter(|(holds, _)| *holds).map(|(_, name)| name).join(" ");
        assert_eq!((classes.nesting_depth, &*found), (depth, expected), "{source}");
    }
}
