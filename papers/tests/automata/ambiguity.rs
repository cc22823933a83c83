//! Van Litsenborgh 2022, Chapter 6 and Appendices C and D, on the analysis and the backtracker.

use num_bigint::BigUint;
use rexamine_automata::ambiguity::Growth::{self, Exponential, Finite, Polynomial};
use rexamine_automata::ambiguity::{Analysis, count_parses, smallest_marks};
use rexamine_automata::backtrack::{Backtracker, Marks, Options, Scheme};
use rexamine_papers::java;
use rexamine_semantics::memoized::{Memoized, Runs};
use rexamine_syntax::{Dialect, Flags, Mode};

fn analyse(text: &str) -> Analysis {
    let (pattern, marks) = Marks::read(text, Flags::NONE, &Dialect::JAVA).unwrap();
    Analysis::new(&pattern, &marks, Mode::Full).unwrap()
}

/// Ambiguity and prefix ambiguity.
fn growths(text: &str) -> (Growth, Growth) {
    let analysis = analyse(text);
    (analysis.parses(), analysis.backtracking())
}

fn parses(source: &str, subject: &str) -> BigUint {
    count_parses(&java(source), subject).unwrap()
}

fn marked(scheme: Scheme, source: &str) -> String {
    scheme.marks(&java(source)).unwrap().show(&java(source))
}

fn steps(scheme: Scheme, source: &str, subject: &str) -> u64 {
    let options = Options::default().with_scheme(scheme);
    let mut backtracker = Backtracker::with_options(&java(source), options).unwrap();
    backtracker.answer(subject, Mode::Full).unwrap();
    backtracker.cost().steps
}

const IAR: Scheme = Scheme::InfiniteAmbiguityRemoval;

#[test]
fn figure_2_3_two_cycles_side_by_side_are_finitely_ambiguous() {
    assert_eq!(growths("(a{3})*|(a{5})*"), (Finite, Finite));
    let counts = [3, 5, 7, 15].map(|n| parses("(a{3})*|(a{5})*", &"a".repeat(n)));
    assert_eq!(counts, [1u8, 1, 0, 2].map(BigUint::from));
}

#[test]
fn figure_2_6_a_chain_of_n_links_has_degree_n() {
    for n in 1..=5 {
        let analysis = analyse(&"a*a*b".repeat(n));
        assert_eq!(analysis.growth(), Polynomial(n));
        assert!(analysis.evidence().unwrap().unwrap().confirmed);
    }
}

#[test]
fn example_6_2_counts_runs() {
    assert_eq!(parses("(a*)*", ""), 2u8.into());
    assert_eq!(parses("(a|a)*", "aa"), 4u8.into());
    // The example lists two, and misses those that begin with an empty iteration.
    assert_eq!(parses("(a*)*", "a"), 4u8.into());
}

#[test]
fn example_6_3_memoizing_the_second_loop_makes_ambiguity_finite() {
    assert_eq!(parses("a*a*", &"a".repeat(9)), 10u8.into());
    assert_eq!(growths("a*a*").0, Polynomial(1));
    assert_eq!(growths("a*(↦a*)").0, Finite);
}

#[test]
fn example_6_4() {
    assert_eq!(growths("(a|a)*"), (Exponential, Exponential));
    assert_eq!(growths("↦(a|a)*"), (Finite, Finite));
    assert_eq!(growths("(a|a)*↤"), (Finite, Exponential));
    assert_eq!(growths("(a*)*"), (Exponential, Exponential));
    assert_eq!(growths("↦(a*)*"), (Polynomial(1), Polynomial(1)));
    assert_eq!(growths("(↦a*)*"), (Finite, Finite));
}

#[test]
fn example_6_5_the_schemes() {
    assert_eq!(marked(Scheme::ClosureNode, "(a*|a*)*"), "↦(↦a*|↦a*)*");
    assert_eq!(marked(Scheme::InDegree, "(a*|a*)*"), "↦(↦a*↤|↦a*↤)↤*↤");
    assert_eq!(marked(Scheme::ClosureNode, "a*b*"), "↦a*↦b*");
    assert_eq!(marked(IAR, "a*b*"), "a*b*");
}

#[test]
fn example_6_5_only_in_degree_tames_a_count() {
    let steps = |scheme| steps(scheme, "(a|a){1,14}", "aaaaaaaaaaaaaab");
    assert!(steps(Scheme::ClosureNode) > 1 << 14 && steps(IAR) > 1 << 14);
    assert!(steps(Scheme::InDegree) < 14 * 20);
}

#[test]
fn erratum_the_iar_of_example_6_5_is_not_finitely_ambiguous() {
    assert_eq!(growths("↦(a*|a*)*").1, Polynomial(1));
    assert_eq!(marked(IAR, "(a*|a*)*"), "↦(↦a*|↦a*)*");
}

#[test]
fn erratum_iar_is_not_always_smallest() {
    let pattern = java("(a*)*");
    assert_eq!(marked(IAR, "(a*)*"), "↦(↦a*)*");
    assert_eq!(smallest_marks(&pattern, Mode::Full).unwrap().show(&pattern), "(↦a*)*");
}

#[test]
fn erratum_a_memoized_state_breaks_the_chain_of_theorem_6_2() {
    // No loop is memoized, so IDA₂ holds as printed. Yet only one run gets past the b.
    let text = "a*a*↦ba*a*";
    let definition = Memoized::new(&java(text)).unwrap();
    let runs = |n| definition.ambiguity(&["a".repeat(n), "a".repeat(n)].join("b"), Runs::Prefix);
    assert_eq!(runs(20).unwrap() - runs(10).unwrap(), runs(30).unwrap() - runs(20).unwrap());
    assert_eq!(growths(text), (Polynomial(1), Polynomial(1)));
}

#[test]
fn erratum_with_an_epsilon_loop_ambiguity_does_not_bound_backtracking() {
    let definition = Memoized::new(&java("(a?b?)*")).unwrap();
    let runs = |n| definition.ambiguity(&"ab".repeat(n), Runs::Prefix).unwrap();
    assert_eq!(runs(2), runs(20));
    assert!(steps(Scheme::None, "(a?b?)*", &("ab".repeat(15) + "c")) > 1 << 15);
    assert_eq!(growths("(a?b?)*"), (Finite, Exponential));
}

#[test]
fn appendix_c_equal_ambiguity_can_give_unequal_times() {
    for (text, blows_up) in [("(?s).*|(a*)*", false), ("(?s)(a*)*|.*", true)] {
        let analysis = analyse(text);
        assert_eq!(analysis.growth(), Exponential);
        assert_eq!(analysis.evidence().unwrap().unwrap().confirmed, blows_up, "{text}");
    }
}

#[test]
fn appendix_d_top_level_memoization_leaves_inner_loops_exposed() {
    let subject = "a".repeat(14) + "b";
    assert!(steps(Scheme::TopLevelClosureNode, "(a|a)*", &subject) < 14 * 20);
    for source in ["((a|a)*)*", "((a+)+)+"] {
        assert_eq!(growths(&marked(Scheme::TopLevelClosureNode, source)).1, Exponential);
        assert!(steps(Scheme::TopLevelClosureNode, source, &subject) > 1 << 14);
        let [x, y, z] =
            [10, 20, 30].map(|n| steps(Scheme::ClosureNode, source, &("a".repeat(n) + "b")));
        assert_eq!(y - x, z - y);
    }
}
