//! The theorems about the constructions on transducers.

use itertools::{Itertools, iproduct};
use rexamine_automata::equivalence::{Decision, Relation, decide};
use rexamine_papers::{Operator, Re, java, words};
use rexamine_semantics::Wording::Mended;
use rexamine_semantics::parses::Bracket::{Close, Open};
use rexamine_semantics::parses::EmptyIterations::Refused;
use rexamine_semantics::parses::Parses;
use rexamine_semantics::prioritized::{
    Bracketing, Equivalence, Functional, Merged, Transducer, alphabet_of,
};

use super::{STARS, figure_8b, java_based};

pub fn with_groups(source: impl ToString) -> Transducer {
    Transducer::java_based(&java(source), "ab", Bracketing::Groups).unwrap()
}

/// Runs `property` on each small flattened transducer and short string, with T(w) as a string.
fn on_flattened(property: impl Fn(&Transducer, &str, Option<String>, &Re)) {
    for re in Re::all(4, STARS) {
        let t = java_based(&re);
        let flat = t.flattened(Mended).unwrap();
        for w in words("ab", 3) {
            property(&flat, &w, t.transduce(&w).unwrap().map(|it| it.to_string()), &re);
        }
    }
}

/// Example 4 is the case `(a*)*`.
#[test]
fn theorem_3_flattening_keeps_the_function() {
    on_flattened(|flat, w, output, re| {
        assert!(flat.is_flattened());
        assert_eq!(flat.transduce(w).unwrap().map(|it| it.to_string()), output, "{re} {w}");
    });
    assert!(Merged::new(&with_groups("a*")).unwrap_err().message.contains("not flattened"));
}

#[test]
fn theorem_4_the_slim_parser_gives_the_slim_parse() {
    on_flattened(|flat, w, _, re| {
        let expected = java_based(re).transduce(w).unwrap().map(|it| it.slim_parse());
        assert_eq!(flat.slim_parse(w, Mended).unwrap(), expected, "{re} {w}");
    });
}

#[test]
fn remark_6_one_transition_function_is_enough() {
    on_flattened(|flat, w, output, re| {
        let merged = Merged::new(flat).unwrap();
        assert_eq!(merged.transduce(w).unwrap().map(|it| it.to_string()), output, "{re} {w}");
        let written =
            merged.without_initial_choice().transduce(w).unwrap().map(|it| it.to_string());
        assert_eq!(
            written,
            output.map(|it| if w.is_empty() { String::new() } else { it }),
            "{re} {w}"
        );
    });
    let merged = Merged::new(&figure_8b()).unwrap();
    assert_eq!((merged.state_count(), merged.without_initial_choice().state_count()), (5, 6));
}

#[test]
fn theorem_5_the_functional_transducer_has_one_run_with_the_same_output() {
    on_flattened(|flat, w, output, re| {
        let outputs = Functional::new(flat, Mended).unwrap().outputs(w).unwrap();
        assert_eq!(
            outputs.iter().map(ToString::to_string).collect_vec(),
            Vec::from_iter(output),
            "{re} {w}"
        );
    });
}

/// Remark 9: the transducer must know the complement of the first branch's language.
#[test]
fn theorem_5_needs_exponentially_many_states() {
    for n in 1..6 {
        let flat = with_groups(format!("([ab]*a[ab]{{{n}}})|([ab]*)")).flattened(Mended).unwrap();
        assert!(Functional::new(&flat, Mended).unwrap().state_count() > 2 << n);
    }
}

/// Short strings tell apart all of these expressions that differ.
#[test]
fn corollary_1_decides_what_trying_all_strings_does() {
    let (subjects, mut kinds) = (words("ab", 3), [0; 3]);
    let all = Re::all(4, &[Operator::STAR, Operator::GROUP]).into_iter().step_by(2).map(|re| {
        let t = with_groups(&re);
        (subjects.iter().map(|w| t.transduce(w).unwrap()).collect_vec(), t, re)
    });
    for [(ours, s, r), (theirs, t, q)] in all.collect_vec().iter().array_combinations() {
        let in_one = (0..subjects.len()).find(|&i| ours[i].is_some() != theirs[i].is_some());
        let (kind, expected) = match in_one {
            Some(i) => (0, Equivalence::DomainsDiffer(subjects[i].clone())),
            None if ours == theirs => (1, Equivalence::Equivalent),
            None => (2, Equivalence::OutputsDiffer),
        };
        kinds[kind] += 1;
        assert_eq!(s.equivalence(t, Mended).unwrap(), expected, "{r} and {q}");
    }
    assert!(kinds.iter().all(|&count| count > 50), "{kinds:?}");
}

#[test]
fn corollary_2_agrees_with_the_optimized_test_of_equivalence() {
    let sources =
        ["([a-c]|d)*", "([a-d])*", "([a-e])*", "([a-d]*)", "(a|[a-d])*", "([a-d])*?", "([a-d])+|"];
    for (a, b) in iproduct!(sources.map(java), sources.map(java)) {
        let alphabet = alphabet_of(&[&a, &b]);
        let [s, t] =
            [&a, &b].map(|it| Transducer::java_based(it, &alphabet, Bracketing::Groups).unwrap());
        let is_equivalent = s.equivalence(&t, Mended).unwrap() == Equivalence::Equivalent;
        assert_eq!(
            is_equivalent,
            decide(&a, &b, Relation::History).unwrap() == Decision::Equivalent
        );
    }
}

#[test]
fn an_alphabet_has_a_letter_for_each_kind_of_character() {
    // `~` is the one character that only the first class has.
    assert_eq!(alphabet_of(&[&java("[a-~]"), &java("[a-}]")]), "a~");
}

#[test]
fn the_brackets_of_an_output_come_from_the_left() {
    let best = Parses::new(&java("(a)(b)"), Refused).unwrap().best("ab").unwrap().unwrap();
    let inner =
        best.captures().brackets().filter(|it| !matches!(it, Open(0) | Close(0))).collect_vec();
    assert_eq!(inner, [Open(1), Close(1), Open(2), Close(2)]);
}
