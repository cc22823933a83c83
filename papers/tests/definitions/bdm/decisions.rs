//! The decision procedures, held to the relation and to each other.

use std::cell::Cell;

use itertools::{Itertools, iproduct};
use rexamine_automata::rebt::{Procedure, normal_form};
use rexamine_oracle::RefusalKind;
use rexamine_papers::Operator::{self, Around};
use rexamine_papers::{Re, for_all, words};
use rexamine_semantics::rebt::Search;
use rexamine_syntax::rebt::Expression;

use super::classes::random_transducer;
use super::{expression, member, with_references};

const OPERATORS: &[Operator] =
    &[Operator::STAR, Around("(?<x>"), Around("(?T<t>"), Around("(?T<u>")];

/// Holds each procedure that applies, and the normal form, to the relation, and counts the
/// comparisons in which the subject is a member and those in which it is none.
fn compare(e: &Expression, subjects: &[String], counts: &Cell<[usize; 2]>) {
    let procedures = Procedure::EVERY.iter().filter(|p| p.applies_to(e).unwrap()).collect_vec();
    let classes = e.classify().unwrap();
    let normal = normal_form(e, "ab")
        .inspect_err(|refusal| assert_eq!(refusal.kind, RefusalKind::Unsupported, "{refusal}"))
        .ok();
    assert_eq!(normal.is_some(), classes.functional && classes.loop_free);
    assert!(normal.iter().all(|normal| normal.classify().unwrap().top_level));
    for w in subjects {
        let related = Search::new(e).with_bound(2).membership(w).decided();
        let decided = procedures.iter().map(|procedure| procedure.decide(e, w).unwrap());
        let answers = related.into_iter().chain(decided).collect_vec();
        assert!(answers.iter().all_equal(), "{answers:?} on {w:?} for {e:?}");
        if let [answer, _, ..] = answers[..] {
            let mut tally = counts.get();
            tally[usize::from(answer)] += 1;
            counts.set(tally);
        }
    }
}

#[test]
fn algorithms_1_and_2_and_theorem_6_6_agree_with_the_relation() {
    let (subjects, counts) = (words("ab", 2), Cell::new([0, 0]));
    for re in Re::all(4, OPERATORS) {
        let source = format!("(?<x>a|bb)(?:{})", with_references(&re));
        let e = expression(&source, &[("t", "a:b,b:"), ("u", "a:a,b:a,:b")]);
        compare(&e, &["a", "ab", "bb", "aab", "bbab"].map(String::from), &counts);
    }
    let random = (Re::random(OPERATORS), random_transducer(), random_transducer());
    for_all(300, random, |(re, t, u)| {
        let source = format!("(?<x>[ab]?)(?:{})", with_references(&re));
        let e = Expression::parse(&source, &[("t".to_owned(), t), ("u".to_owned(), u)]).unwrap();
        compare(&e, &subjects, &counts);
    });
    assert!(counts.get().iter().all(|&count| count > 1_000), "{counts:?}");
}

#[test]
fn corollary_5_8_the_normal_form_has_the_same_language() {
    let transducers = [("t", "a:b,b:a"), ("s", "a:a,b:b,:a")];
    let e = expression(r"(?<x>(?T<t>(?<y>ab?)))(?T<s>\k<x>(?T<t>\k<y>))", &transducers);
    let normal = normal_form(&e, "ab").unwrap();
    let members = words("ab", 5).into_iter().filter(|w| member(&e, w)).collect_vec();
    assert!(members.contains(&"bbab".to_owned()));
    assert_eq!(super::language(&normal, "ab", 5), members);
}

#[test]
fn theorem_6_7_tries_each_preimage() {
    let transducers = [("t", "0 1 a <eps>;0 1 b <eps>;1 0 a a;1 0 b b;0")];
    // Every second letter of a square.
    let e = expression(r"(?T<t>(?<x>[ab]*)\k<x>)", &transducers);
    for w in words("ab", 4) {
        let expected = w.len() % 2 == 1 || w[..w.len() / 2] == w[w.len() / 2..];
        assert_eq!(Procedure::EachPreimage.decide(&e, &w), Ok(expected), "{w}");
    }
    assert!(!Procedure::EachPreimage.applies_to(&expression("(?T<t>a)", &[("t", "a:")])).unwrap());
}

/// The shortest string in the intersection has 2 · 3 · 5 · 7 letters, if there is one.
#[test]
fn lemma_3_4_and_corollary_6_1_intersect_automata() {
    // The identity on the strings whose length is −1 modulo n.
    let cycle = |n: usize| {
        (0..n).map(|q| format!("{q} {} a;", (q + 1) % n)).join("") + &(n - 1).to_string()
    };
    let [two, three, five, seven] = [2, 3, 5, 7].map(cycle);
    let even = "0 1 a;1 0 a;0";
    let sources = [
        "(?T<d>(?T<p>(?T<q>(?T<r>(?T<s>(?T<z>a*))))))",
        r"(?T<d>(?<x>a*)(?T<p>\k<x>)(?T<q>\k<x>)(?T<r>\k<x>)(?T<s>\k<x>)(?T<z>\k<x>))",
    ];
    for (source, (last, expected)) in iproduct!(sources, [("a:a", true), (even, false)]) {
        let transducers =
            [("d", "a:"), ("p", &two), ("q", &three), ("r", &five), ("s", &seven), ("z", last)];
        let e = expression(source, &transducers);
        assert_eq!(Search::new(&e).with_bound(64).membership("").decided(), None);
        assert_eq!(Procedure::choose(&e).unwrap().decide(&e, ""), Ok(expected), "{source}");
    }
}

/// The matches of the operand have more than 2³⁰ letters.
#[test]
fn theorem_6_5_never_writes_out_a_capture() {
    let source = |doublings: usize| format!(r"(?T<t>(?<x>a)(?<x>\k<x>\k<x>){{{doublings}}})");
    // 1 + 2 + ... + 2ⁿ is a multiple of 3 if n is odd.
    let multiples_of_three = [("t", "0 1 a <eps>;1 2 a <eps>;2 0 a <eps>;0")];
    for n in [30, 31] {
        let e = expression(&source(n), &multiples_of_three);
        assert_eq!(Procedure::Preimage.decide(&e, ""), Ok(n % 2 == 1));
    }
}

#[test]
fn a_procedure_refuses_what_is_outside_its_class_or_too_large() {
    let looping = expression(r"(?T<t>(?<x>a)(?<x>(?T<t>\k<x>))*)", &[("t", "a:a")]);
    assert_eq!(Procedure::choose(&looping).unwrap_err().kind, RefusalKind::Unsupported);
    assert_eq!(
        Procedure::Preimage.decide(&looping, "a").unwrap_err().kind,
        RefusalKind::Unsupported
    );
    let many = expression(r"(?:(?<x>.*)(?<y>.*)(?<z>.*))*\k<x>\k<y>\k<z>!", &[]);
    let subject: String = ('a'..='z').chain('A'..='Z').collect();
    assert_eq!(Procedure::Table.decide(&many, &subject).unwrap_err().kind, RefusalKind::GaveUp);
}
