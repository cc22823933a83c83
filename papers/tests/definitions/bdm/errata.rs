//! Where the printed text fails. `ERRATA.md` explains each.

use rexamine_automata::rebt::normal_form;
use rexamine_semantics::Wording::{Mended, Printed};
use rexamine_semantics::rebt::Search;

use super::{expression, member, transducer};

#[test]
fn examples_2_3_and_5_4_read_one_state_differently() {
    let multiple = |b, c| expression(r"(?<x>a*)(?T<b>\k<x>)(?T<c>\k<x>)", &[("b", b), ("c", c)]);
    let copies = |f| expression(r"(?<x>(?T<f>a*))\k<x>", &[("f", f)]);
    // The paper wants ε in the second language and not in the first. With one state it is in both.
    assert!(member(&multiple("a:b", "a:c"), "") && member(&copies("a:a,a:b"), ""));
    // With at least one step, which takes two states, it is in neither.
    let stepping = multiple("0 1 a b;1 1 a b;1", "0 1 a c;1 1 a c;1");
    assert!(member(&stepping, "abc") && !member(&stepping, ""));
    assert!(!member(&copies("0 1 a a;0 1 a b;1 1 a a;1 1 a b;1"), ""));
}

#[test]
fn lemma_4_5_is_too_small_for_the_constant_one() {
    let drop_first = "0 1 a <eps>;1 1 a a;1";
    let e = expression("(?T<t>(?T<t>aa))", &[("t", drop_first)]);
    let c = transducer(drop_first).non_deletion_constant().unwrap().unwrap();
    let printed =
        |subject: &str| c.pow(e.classify().unwrap().nesting_depth as u32) * (subject.len() + c);
    assert!(member(&e, "") && printed("") < "aa".len());
}

#[test]
fn the_graph_of_the_appendix_lacks_two_kinds_of_edge() {
    let has_path =
        |source, w, wording| Search::new(&expression(source, &[])).by_graph(w, wording).unwrap();
    for (source, w) in [("a*", ""), ("ab", "ab")] {
        assert!(has_path(source, w, Mended) && !has_path(source, w, Printed));
    }
    assert!(has_path("(a|b)*", "ab", Printed));
}

#[test]
fn definition_5_5_loses_deletions_and_outer_insertions() {
    // The printed δΣ: the innermost transducer steps, and each one around it reads what the one
    // inside wrote. Outside them all, δε must copy a letter. Whether some step reads `input`:
    fn has_step(stack: &[&str], input: Option<char>) -> bool {
        let Some((innermost, outer)) = stack.split_last() else { return input.is_some() };
        transducer(innermost).reading(0, input).iter().any(|step| has_step(outer, step.output))
    }
    let cases = [("(?T<t>a)", "a:", ""), ("(?T<t>(?T<id>aa))", "a:a,:b", "aba")];
    assert!(!has_step(&[cases[0].1], Some('a')) && !has_step(&[cases[1].1, "a:a"], None));
    for (source, t, subject) in cases {
        let e = expression(source, &[("t", t), ("id", "a:a")]);
        assert!(member(&e, subject));
        assert_eq!(
            Search::new(&normal_form(&e, "").unwrap()).membership(subject).decided(),
            Some(true)
        );
    }
}

#[test]
fn theorem_6_6_takes_the_image_for_the_preimage() {
    assert!(member(&expression("(?T<t>a)", &[("t", "a:b")]), "b"));
    // The printed automaton is for the v with (b, v) in L(t), and there is none.
    assert!(transducer("a:b").reading(0, Some('b')).is_empty());
}
