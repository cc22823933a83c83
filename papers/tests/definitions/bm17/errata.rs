//! Where the printed text fails. `ERRATA.md` explains each.

use rexamine_oracle::{Dialect, Mode};
use rexamine_papers::{Operator, Re, java, words};
use rexamine_semantics::Wording::{Mended, Printed};
use rexamine_semantics::parses::Bracket::Close;
use rexamine_semantics::parses::EmptyIterations::{Refused, Sole};
use rexamine_semantics::parses::Parses;
use rexamine_semantics::prioritized::{Equivalence, State, Transducer};

use super::construction::with_groups;
use super::{STARS, figure_8b, java_based};
use crate::oracle;

const A: Re = Re::Letter('a');

#[test]
fn definition_8_cuts_both_lists_at_one_length() {
    let parses = Parses::new(&java("(a)*"), Refused).unwrap();
    let [one, two] = ["a", "aa"].map(|w| parses.best(w).unwrap().unwrap());
    // The iterations of the two matches, and the printed test for a greedy star.
    let [shorter, longer] = [&one, &two].map(|parse| {
        parse.captures().to_string().split_inclusive("]₁").map(String::from).collect::<Vec<_>>()
    });
    let proper_prefix = |p: &[String], of: &[String]| p.len() < of.len() && of.starts_with(p);
    let printed =
        |w: &[String], v: &[String]| v.get(..w.len()).is_some_and(|v| proper_prefix(v, w));
    assert!(proper_prefix(&shorter, &longer));
    assert!(!printed(&shorter, &longer) && !printed(&longer, &shorter));
    assert!(two.priority(&one).is_gt());
}

#[test]
fn definition_8_has_no_clause_for_two_matches_by_one_branch() {
    let matches = Parses::new(&java("(a|a)|b"), Refused).unwrap().all("a").unwrap();
    // Both are matches by the outer left branch, which is subexpression 2.
    assert!(matches.iter().all(|m| m.bracketed().to_string().starts_with("[₁[₂")));
    assert!(matches[0].priority(&matches[1]).is_ne());
}

#[test]
fn theorem_1_is_not_about_the_boost_library() {
    let source = "a*b*(a*b*)a*b*";
    let printed = Parses::new(&java(source), Refused).unwrap().best_for_boost("baa").unwrap();
    assert_eq!(printed.unwrap().groups(1).to_string(), "0..3 1..3");
    assert_eq!(oracle(source, &Dialect::POSIX_BOOST, "baa", Mode::Full), "0..3 0..1");
}

#[test]
fn theorem_2_does_not_carry_over_to_remark_3() {
    let differs = |re: &Re, w: &String| {
        let best = Parses::new(&java(re), Sole).unwrap().best(w).unwrap();
        java_based(re).transduce(w).unwrap() != best.map(|parse| parse.bracketed())
    };
    let subjects = words("ab", 2);
    let smallest = Re::all(6, STARS)
        .into_iter()
        .find_map(|re| subjects.iter().find(|w| differs(&re, w)).map(|w| format!("{re} on {w}")));
    assert_eq!(smallest.unwrap(), "(?:a*b*?)* on ab");
}

#[test]
fn theorem_3_lists_the_paths_in_the_wrong_order() {
    let t = java_based(&A.or(A));
    let output = |t: &Transducer| t.transduce("a").unwrap().unwrap().to_string();
    assert_eq!(output(&t), "[₁[₂a]₂]₁");
    assert_eq!(output(&t.flattened(Printed).unwrap()), "[₁[₃a]₃]₁");
}

#[test]
fn remark_5_flattening_can_make_a_transducer_larger() {
    let size = |t: &Transducer| -> usize {
        let of_state = |state: &State| match state {
            State::Choosing(choices) => choices.iter().map(|(output, _)| 1 + output.len()).sum(),
            State::Reading { .. } => 0,
        };
        t.states().iter().map(of_state).sum()
    };
    let grows = |re: &Re| size(&java_based(re).flattened(Mended).unwrap()) > size(&java_based(re));
    assert_eq!(
        Re::all(4, &[Operator::STAR]).into_iter().find(grows).unwrap().to_string(),
        "(?:a|a)*"
    );
}

#[test]
fn the_slim_parser_is_off_by_one() {
    assert_eq!(figure_8b().transduce("a").unwrap().unwrap().slim_parse()[&Close(2)], 1);
    assert_eq!(figure_8b().slim_parse("a", Printed).unwrap().unwrap()[&Close(2)], 0);
}

#[test]
fn theorem_5_does_not_write_the_letters() {
    let (first, last) = (with_groups("(a)a"), with_groups("a(a)"));
    assert_ne!(first.transduce("aa").unwrap(), last.transduce("aa").unwrap());
    assert_eq!(first.equivalence(&last, Printed).unwrap(), Equivalence::Equivalent);
    assert_eq!(first.equivalence(&last, Mended).unwrap(), Equivalence::OutputsDiffer);
}
