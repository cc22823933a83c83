//! The search prunes, and every "no" rests on that. Here it is held to the ways of deciding that
//! do not: all short triples, the graph of Lemma 4.5, and the guesses of Lemma 4.7.

use std::cell::Cell;

use rexamine_papers::Operator::{self, Around};
use rexamine_papers::{Re, for_all, words};
use rexamine_semantics::Wording::Mended;
use rexamine_semantics::rebt::{Derivation, Membership, Search};
use rexamine_syntax::rebt::{Expression, Node};

use super::classes::random_transducer;
use super::{expression, with_references};

const OPERATORS: &[Operator] =
    &[Operator::STAR, Around("(?<x>"), Around("(?T<t>"), Around("(?T<u>")];

/// Runs `check` on small and on random expressions and on short subjects. It says whether the
/// subject is a member, if it compared anything. Both answers must come often.
fn on_many(check: impl Fn(&Expression, &str) -> Option<bool>) {
    let counts = Cell::new([0, 0]);
    let compare = |e: &Expression| {
        for answer in words("ab", 2).iter().filter_map(|w| check(e, w)) {
            let mut tally = counts.get();
            tally[usize::from(answer)] += 1;
            counts.set(tally);
        }
    };
    let source = |re: &Re| format!("(?<x>[ab]?)(?:{})", with_references(re));
    for re in Re::all(3, OPERATORS) {
        compare(&expression(
            &source(&re),
            &[("t", "a:b,b:"), ("u", "0 1 b <eps>;1 1 a a;1 1 b a;1")],
        ));
    }
    for_all(
        150,
        (Re::random(OPERATORS), random_transducer(), random_transducer()),
        |(re, t, u)| {
            compare(
                &Expression::parse(&source(&re), &[("t".to_owned(), t), ("u".to_owned(), u)])
                    .unwrap(),
            );
        },
    );
    assert!(counts.get().iter().all(|&count| count > 200), "{counts:?}");
}

fn steps(why: &Derivation) -> Vec<&Derivation> {
    why.premises().iter().flat_map(steps).chain([why]).collect()
}

#[test]
fn definition_2_2_pruning_loses_no_derivation_and_adds_none() {
    on_many(|e, w| {
        let search = Search::new(e).with_bound(3);
        let is_derived = search.unpruned(w, 3).ok()?.is_some();
        match search.membership(w) {
            Membership::Yes(why) if steps(&why).iter().any(|it| it.text().len() > 3) => {
                return None;
            }
            pruned => assert_eq!(pruned.decided() == Some(true), is_derived, "{w:?} {e:?}"),
        }
        Some(is_derived)
    });
}

#[test]
fn lemma_4_5_the_graph_has_a_path_for_the_members() {
    on_many(|e, w| {
        // The graph has a vertex for each string that a transducer may read.
        e.classify().ok().filter(|it| it.non_deleting && it.nesting_depth < 2)?;
        let has_path = Search::new(e).by_graph(w, Mended).unwrap();
        assert_eq!(Search::new(e).membership(w).decided(), Some(has_path), "{w:?} {e:?}");
        Some(has_path)
    });
    let nested = expression("(?T<t>(?T<t>aaa))", &[("t", "0 1 a <eps>;1 1 a a;1")]);
    assert_eq!(
        ["", "a", "aa"].map(|w| Search::new(&nested).by_graph(w, Mended).unwrap()),
        [false, true, false]
    );
}

#[test]
fn lemma_4_7_the_members_have_a_guess_and_no_other_string_has() {
    on_many(|e, w| {
        e.classify().ok().filter(|it| it.non_deleting && it.nesting_depth < 2)?;
        let (guess, is_member) = match Search::new(e).membership(w) {
            Membership::Yes(why) => {
                let applications = steps(&why)
                    .into_iter()
                    .filter(|it| matches!(e.nodes()[it.node()], Node::Apply(..)));
                (applications.map(|it| it.premises()[0].text()).collect(), true)
            }
            Membership::No => ("aaababbbaa".to_owned(), false),
            Membership::Undecided(_) => return None,
        };
        assert_eq!(
            Search::new(e).with_guess(w, &guess).unwrap().is_some(),
            is_member,
            "{w:?} {e:?}"
        );
        Some(is_member)
    });
    let e = expression("(?T<t>a*)", &[("t", "a:b")]);
    let verifies = |guess| Search::new(&e).with_guess("bbb", guess).unwrap().is_some();
    assert!(verifies("baaab") && !verifies("aabaa"));
    let deleting = expression("(?T<t>a*)", &[("t", "a:")]);
    assert!(Search::new(&deleting).with_guess("", "").unwrap_err().message.contains("deleting"));
}
