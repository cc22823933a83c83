//! Berglund and van der Merwe 2017, on the transducers of `rexamine-automata`.

use itertools::iproduct;
use rexamine_automata::ptr::{StarForm, Transducer};
use rexamine_papers::{Operator, Re, java, parse, words};
use rexamine_semantics::parses::{EmptyIterations, Parses};
use rexamine_syntax::{Dialect, Mode, Pattern, Span};

/// T(w).
fn image(pattern: &Pattern, star: StarForm, subject: &str) -> Option<String> {
    let mut transducer = Transducer::with_star(pattern, star).unwrap();
    transducer.parse(subject, Mode::Full).unwrap().map(|parse| parse.decorate(subject))
}

fn printed(source: &str, subject: &str) -> String {
    image(&java(source), StarForm::Java, subject).unwrap()
}

#[test]
fn example_2_the_printed_star_adds_no_empty_iteration_where_java_does() {
    for subject in words("a", 4) {
        assert_eq!(printed("(a*)*", &subject), format!("[₁{subject}]₁"));
    }
    assert_eq!(image(&java("(a*)*"), StarForm::Dialect, "aa").unwrap(), "[₁aa]₁[₁]₁");
}

#[test]
fn example_2_equal_languages_can_have_different_transducers() {
    assert_eq!(printed("(a)(a*)", "aaa"), "[₁a]₁[₂aa]₂");
    assert_eq!(printed("(a*)(a)", "aaa"), "[₁aa]₁[₂a]₂");
}

#[test]
fn example_2_and_remark_7_a_group_captures_many_times() {
    assert_eq!(printed("(a*|b)*", "aabba"), "[₁aa]₁[₁b]₁[₁b]₁[₁a]₁");
    let mut transducer = Transducer::with_star(&java("(a*|b)*"), StarForm::Java).unwrap();
    let captures = transducer.parse("aab", Mode::Full).unwrap().unwrap().captures(1);
    assert_eq!(captures, [Span::new(0, 2), Span::new(2, 3)]);
}

#[test]
fn example_3_the_two_stars_give_the_letter_to_different_groups() {
    let pattern = java("(|b)*(b*)");
    assert_eq!(image(&pattern, StarForm::Java, "b").unwrap(), "[₁]₁[₂b]₂");
    assert_eq!(image(&pattern, StarForm::NonEmpty, "b").unwrap(), "[₁b]₁[₂]₂");
}

/// The spans are those that Go 1.19 gives.
#[test]
fn neither_printed_star_is_the_rule_of_go() {
    let spans = |source, star, subject| {
        let mut transducer = Transducer::with_star(&parse(source, &Dialect::GO), star).unwrap();
        transducer.answer(subject, Mode::Search).unwrap().to_string()
    };
    assert_eq!(spans("(|b)*(b*)", StarForm::Dialect, "b"), "0..1 0..0 0..1");
    assert_ne!(spans("(|b)*(b*)", StarForm::NonEmpty, "b"), "0..1 0..0 0..1");
    assert_eq!(spans("(a|)+", StarForm::Dialect, "a"), "0..1 0..1");
    assert_eq!(spans("(a|)*", StarForm::Dialect, "a"), "0..1 0..1");
    assert_ne!(spans("(a|)+", StarForm::Java, "a"), "0..1 0..1");
}

#[test]
fn example_5_the_slim_parse_of_aba() {
    let mut transducer =
        Transducer::with_star(&java("((?:ab)*)|((?:a|b)*)"), StarForm::Java).unwrap();
    assert_eq!(transducer.answer("aba", Mode::Full).unwrap().to_string(), "0..3 - 0..3");
    assert_eq!(transducer.answer("abab", Mode::Full).unwrap().to_string(), "0..4 0..4 -");
}

#[test]
fn theorems_2_to_4_the_flattened_transducer_gives_the_best_match() {
    let (subjects, mut matched) = (words("ab", 3), 0);
    let operators = [Operator::STAR, Operator::LAZY, Operator::GROUP];
    for re in Re::all(6, &operators).iter().filter(|re| !re.is_problematic()) {
        let pattern = java(re);
        let definition = Parses::new(&pattern, EmptyIterations::Refused).unwrap();
        let mut transducers = [StarForm::Java, StarForm::NonEmpty, StarForm::Dialect]
            .map(|star| Transducer::with_star(&pattern, star).unwrap());
        for subject in &subjects {
            let best = definition.best(subject).unwrap();
            let output = best.as_ref().map(|best| best.captures().to_string());
            let groups = best.map(|best| best.groups(pattern.group_count()));
            for transducer in &mut transducers {
                let parse = transducer.parse(subject, Mode::Full).unwrap();
                assert_eq!(parse.map(|parse| parse.decorate(subject)), output, "{re} on {subject}");
                assert_eq!(transducer.answer(subject, Mode::Full).unwrap(), groups.clone().into());
            }
            matched += usize::from(groups.is_some());
        }
    }
    assert!(matched > 1000);
}

#[test]
fn definition_4_priorities_do_not_change_the_language() {
    let subjects = words("ab", 3);
    for re in Re::all(5, &[Operator::STAR, Operator::LAZY]).iter().filter(|re| re.is_problematic())
    {
        let pattern = java(re);
        let definition = Parses::new(&pattern, EmptyIterations::Last).unwrap();
        for (star, subject) in iproduct!([StarForm::Java, StarForm::NonEmpty], &subjects) {
            let mut pnfa = Transducer::without_groups(&pattern, star).unwrap();
            let is_member = !definition.all(subject).unwrap().is_empty();
            let accepts = pnfa.answer(subject, Mode::Full).unwrap().is_match();
            assert_eq!(accepts, is_member, "{re} on {subject} with {star:?}");
        }
    }
}
