//! Where the printed text fails. `ERRATA.md` explains each.

use rexamine_oracle::{Dialect, Mode, Oracle, Span};
use rexamine_papers::{Operator, Re, java, words};
use rexamine_semantics::Wording::{Mended, Printed};
use rexamine_semantics::atomic::{Atomic, Submatching, Version};
use rexamine_semantics::memoized::Runs::{Accepting, Prefix};
use rexamine_semantics::memoized::{Memoized, Mnfa};

use super::translation::{counterexample, translated};
use super::{b, growth, language, m, runs};
use crate::{end, oracle};

#[test]
fn definition_5_2_filters_by_lookahead_too_late() {
    let printed = |source: &str, w: &str| {
        Atomic::new(&java(source), Version::Printed).unwrap().ends(w).unwrap()
    };
    assert_eq!((printed("(?>(?!a)|a)", "a"), m("(?>(?!a)|a)", "a")), (vec![], vec![1]));
    assert_eq!((printed("(?:(?!a)|a)*", "a"), m("(?:(?!a)|a)*", "a")), (vec![0, 1], vec![1, 0]));
    let subjects = words("ab", 2);
    let first_difference = |re: Re| {
        let mut oracle = Oracle::from(java(&re));
        let differs = |w: &&String| {
            printed(&re.to_string(), w).first().copied()
                != end(&oracle.answer(w, Mode::Prefix).unwrap())
        };
        subjects.iter().find(differs).map(|w| format!("{re} on {w}"))
    };
    let all = Re::all(5, &[Operator::STAR, Operator::NOT, Operator::ATOMIC]);
    assert_eq!(all.into_iter().find_map(first_difference).unwrap(), "(?:(?!a)|a)* on a");
}

#[test]
fn definition_5_2_ignores_atomic_groups_inside_lookaheads() {
    let source = "(?!(?>a*)a)";
    assert!(Atomic::new(&java(source), Version::Printed).unwrap().ends("a").unwrap().is_empty());
    assert_eq!(m(source, "a"), [0]);
}

#[test]
fn example_5_1_misstates_two_languages() {
    assert!(language("(?>(?=ab+)(a|ab|abb))").is_empty());
    assert_eq!(language("(?>(?=ab+$)(a|ab|abb)$)"), ["ab", "abb"]);
}

#[test]
fn example_5_2_shows_an_unset_group_as_empty() {
    assert_eq!(oracle("(a*)(ab)*(b)", &Dialect::PCRE2, "aab", Mode::Full), "0..3 0..2 - 2..3");
}

#[test]
fn section_5_3_the_submatch_language_is_not_repeated_submatching() {
    let atomic = Atomic::new(&java("a*"), Version::Mended).unwrap();
    assert_eq!(atomic.submatches("ba", Submatching::Repeated).unwrap().unwrap(), [Span::new(0, 0)]);
    assert_eq!(oracle("a*", &Dialect::JAVA, "ba", Mode::All), "0..0, 1..2, 2..2");
}

#[test]
fn example_5_3_stops_an_iteration_early() {
    assert_eq!(m("(aba|a*b)*", "ababa")[0], 4);
}

#[test]
fn definition_5_5_forgets_that_a_star_may_go_on() {
    let [a, bee] = ['a', 'b'].map(Re::Letter);
    let r = Operator::STAR.on(a.clone().or(bee)).then(a);
    assert_eq!(m(format!("(?>{r})"), "aba"), [3]);
    assert_eq!(b(translated(&r, Printed), "aba"), [1, 3]);
    let all = Re::all(6, &[Operator::STAR]).into_iter().filter(|r| !r.is_problematic());
    let mut wrong = all.filter_map(|r| Some(format!("{r} on {}", counterexample(&r, Printed)?)));
    assert_eq!(wrong.next().unwrap(), "(?:a|b)*a on aba");
}

#[test]
fn theorem_5_1_fails_on_a_nullable_loop_body() {
    let r = Operator::STAR.on(Re::Empty);
    assert_eq!(m(format!("(?>{r})"), ""), [0]);
    for wording in [Printed, Mended] {
        assert!(b(translated(&r, wording), "").is_empty());
    }
}

#[test]
fn example_6_2_misses_the_runs_that_begin_with_an_empty_iteration() {
    let all = ["012a34145", "012a345", "01412a34145", "01412a345"];
    assert_eq!(runs("(a*)*", "a", Accepting), all);
}

#[test]
fn proposition_6_1_counts_a_run_that_cannot_be_completed() {
    // The labelled expression is 0(1ε2)*3. The run 0121 of its automaton repeats no transition.
    assert_eq!(runs("()*", "", Prefix), ["0", "01", "012", "0123", "03"]);
    let e = Memoized::new(&java("()*")).unwrap();
    let automaton = Mnfa::thompson(&e, "").unwrap();
    let of_automaton = automaton.runs("", Prefix).unwrap();
    assert_eq!(of_automaton[3].iter().map(ToString::to_string).collect::<String>(), "0121");
    assert_eq!(
        (e.ambiguity("", Prefix).unwrap(), automaton.ambiguity("", Prefix).unwrap()),
        (5u8.into(), 6)
    );
}

#[test]
fn theorem_6_2_lets_a_chain_pass_a_memoized_state() {
    let e = Mnfa::thompson(&Memoized::new(&java("a*a*↦ba*a*")).unwrap(), "ab").unwrap();
    let criteria = e.criteria().unwrap();
    assert_eq!((criteria.printed_degree, criteria.degree), (Some(2), Some(1)));
    let at = |n: usize| e.ambiguity(&format!("{0}b{0}", "a".repeat(n)), Accepting).unwrap();
    assert_eq!([1, 2, 3].map(at), [2, 3, 4]);
    // A chain may even come back to its first link, and then there is IDA_d for every d.
    let cycle = Mnfa::from_text("p p a\np q a\nq q a\nq p a\nq\nmemoized p").unwrap();
    let criteria = cycle.criteria().unwrap();
    assert_eq!((criteria.printed_degree, criteria.degree), (None, Some(1)));
    assert_eq!(
        [1, 2, 3, 4].map(|n| cycle.ambiguity(&"a".repeat(n), Accepting).unwrap()),
        [1, 2, 3, 4]
    );
}

#[test]
fn section_6_3_the_star_of_an_unambiguous_expression_can_be_exponential() {
    assert_eq!(growth("a|aa", Accepting), [1, 1, 0, 0, 0]);
    assert_eq!(growth("(a|aa)*", Accepting), [1, 2, 3, 5, 8]);
}

#[test]
fn example_6_5_leaves_infinite_ambiguity() {
    // The last iteration begins at one of n offsets, in either branch; or it is empty.
    assert_eq!(growth("↦(a*|a*)*", Accepting), [3, 5, 7, 9, 11]);
}

#[test]
fn example_6_5_understates_prefix_ambiguity() {
    assert_eq!(runs("(a|a){1}", "a", Prefix), ["01a2", "01a25", "03a4", "03a45"]);
    let under_in = [1, 2, 4, 8, 16].map(|k| {
        let memoized = Memoized::new(&java(format!("((a|a)↤){{1,{k}}}"))).unwrap();
        let at_each_offset = (0..=k).map(|n| memoized.ambiguity(&"a".repeat(n), Prefix).unwrap());
        at_each_offset.max().unwrap().to_string()
    });
    assert_eq!(under_in, ["3", "10", "24", "52", "108"]);
}
