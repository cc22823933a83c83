//! Van Litsenborgh 2022, chapter 5 and Appendix E; Berglund and van der Merwe 2017, Section 6.

use rexamine_automata::equivalence::Relation::{Captures, History, Language, Submatch};
use rexamine_automata::equivalence::{Decision, Relation, decide};
use rexamine_automata::rewrite::{atomic_to_lookahead, make_atomic};
use rexamine_papers::java;
use rexamine_syntax::Dialect;

fn witness(first: &str, second: &str, by: Relation) -> Option<String> {
    match decide(&java(first), &java(second), by).unwrap() {
        Decision::Equivalent => None,
        Decision::Different(witness) => Some(witness),
    }
}

fn translated(source: &str) -> String {
    atomic_to_lookahead(&java(source)).unwrap().print(&Dialect::JAVA).unwrap()
}

fn made_atomic(source: &str) -> String {
    make_atomic(&java(source)).unwrap().pattern.print(&Dialect::JAVA).unwrap()
}

#[test]
fn vl22_section_4_1_an_end_anchor_hides_a_difference() {
    assert_eq!(witness(r"(?=ab)a\z", r"(?=ac)a\z", Submatch), None);
    assert_eq!(witness("(?=ab)a", "(?=ac)a", Submatch), Some("ab".into()));
}

#[test]
fn vl22_section_5_1_the_atomic_group_keeps_the_language_of_the_address() {
    let address = |local| format!(r"[\d\w]+{local}@(([-\w.]*[\d\w])*)+[a-z]{{2,}}");
    let (plain, atomic) = (address(r"([-\w.]*[\d\w])*"), address(r"(?>([-\w.]*[\d\w])*)"));
    assert_eq!(witness(&plain, &atomic, Language), None);
}

/// As printed, L(r2) = {a} and L(r3) = {ab}.
#[test]
fn vl22_example_5_1_mended() {
    assert_eq!(witness("(?>a|ab|abb)", "a", Language), None);
    assert_eq!(witness("(?>(?=ab+)(?:a|ab|abb))", "(?!)", Language), None);
    assert_eq!(witness(r"(?>(?=ab+\z)(?:a|ab|abb)\z)", "ab|abb", Language), None);
}

#[test]
fn vl22_example_5_2_b_one_language_and_two_submatches() {
    assert_eq!(witness("abb|a*(ab)*b", "a*(ab)*b", Language), None);
    assert_eq!(witness("abb|a*(ab)*b", "a*(ab)*b", Submatch), Some("abb".into()));
}

#[test]
fn vl22_example_5_3_b_alternation_does_not_commute() {
    assert_eq!(witness("(a|ab)(aba)*", "(ab|a)(aba)*", Submatch), Some("ab".into()));
}

#[test]
fn vl22_example_5_4_translations() {
    assert_eq!(translated("(?>a*(?:abb|b))"), "a*(?!aa*(?:abb|b))(?:abb|b)");
    for same in ["a*(?!a(?:abb|b))(?:abb|(?!abb)b)", "a*b"] {
        assert_eq!(witness(&translated("(?>a*(?:abb|b))"), same, Submatch), None);
    }
    assert_eq!(translated("a*(?>bc|b)c"), "a*(?:bc|(?!bc)b)c");
}

#[test]
fn vl22_theorem_5_1_on_its_example() {
    assert_eq!(witness(&translated("a*(?>bc|b)c"), "a*bcc", Language), None);
}

#[test]
fn vl22_definition_5_5_forgets_the_star_in_what_follows() {
    let (atomic, as_printed) = ("(?>(?:a|b)*a)", "(?:a|(?!aa)b)*(?!(?:a|b)a)a");
    assert_eq!(
        witness(&format!("{atomic}ba"), &format!("{as_printed}ba"), Language),
        Some("aba".into())
    );
    assert_eq!(witness(&format!("{atomic}ba"), &(translated(atomic) + "ba"), Language), None);
}

#[test]
fn vl22_definition_5_6_looks_only_one_iteration_ahead() {
    let (atomic, as_printed) = ("(?>a*(?:aa|b))b", "a*(?!a(?:aa|b))(?:aa|(?!aa)b)b");
    assert_eq!(witness(atomic, as_printed, Language), Some("aab".into()));
    assert_eq!(witness(atomic, &translated(atomic), Language), None);
}

#[test]
fn vl22_theorem_5_1_fails_on_a_nullable_loop_body() {
    let (atomic, as_printed) = ("(?>(?:a*)*)", "(?:a*(?!a))*(?!a*)");
    assert_eq!(witness(as_printed, "(?!)", Submatch), None);
    assert_eq!(witness(&translated(atomic), "a*", Submatch), None);
}

#[test]
fn vl22_appendix_e_loops_that_can_be_atomic() {
    assert_eq!(made_atomic("a*([bc]|d)"), "(?>a*)([bc]|d)");
    assert_eq!(made_atomic("a*b*c"), "(?>a*)(?>b*)c");
    assert_eq!(made_atomic("a*a*a"), "a*a*a");
    assert_eq!(witness("(?>a*)(?>a*)a", "(?!)", Language), None);
}

/// The first group takes what it can, and the second the rest of the language.
#[test]
fn bm17_example_5_priority_is_a_negative_lookahead_as_in_theorem_5() {
    let prioritized = "((?:ab)*)|((?:a|b)*)";
    let functional = r"(?!(?:ab)*\z)(?<second>(?:a|b)*)|(?<first>(?:ab)*)";
    assert_eq!(witness(prioritized, r"((?:ab)*)|(?!(?:ab)*\z)((?:a|b)*)", History), None);
    assert_eq!(witness(prioritized, functional, Language), None);
    assert_eq!(witness(prioritized, functional, Captures), Some("".into()));
}

/// Which group is set says whether the subject is in a language, here one with a large complement.
#[test]
fn bm17_remark_9_a_group_can_stand_for_a_complement() {
    let marked = |language| format!("({language})|([ab]*)");
    let fifth_last = marked("[ab]*a[ab]{4}");
    assert_eq!(witness(&fifth_last, &marked("(?:b*a)+?[ab][ab]{3}"), History), None);
    assert_eq!(witness(&fifth_last, &marked("b*a[ab]{4}"), Captures), Some("aaaaaa".into()));
}
