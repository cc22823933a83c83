//! Chapter 6.

use itertools::{Itertools, iproduct};
use num_bigint::BigUint;
use rexamine_oracle::RefusalKind;
use rexamine_papers::Operator::{self, Around, Quantifier};
use rexamine_papers::{Re, java, words};
use rexamine_semantics::memoized::Runs::{Accepting, Prefix};
use rexamine_semantics::memoized::{Memoized, Step, most_compatible};

use super::{growth, runs};

/// The expression under a scheme of Section 6.5, which gives the text around a starred body and
/// after a union.
fn marked(re: &Re, star: [&str; 2], union: &str) -> String {
    let inner = |re| marked(re, star, union);
    match re {
        Re::Empty | Re::Letter(_) => format!("({re})"),
        Re::Alt(e, f) => format!("({}|{}){union}", inner(e), inner(f)),
        Re::Concat(e, f) => inner(e) + &inner(f),
        Re::Unary(_, body) => format!("({}({})*{})", star[0], inner(body), star[1]),
    }
}

#[test]
fn example_6_1_the_labelled_expressions() {
    let labelled = |source| Memoized::new(&java(source)).unwrap().labelled();
    assert_eq!(labelled("(a*)*"), "0(1(2a3)*4)*5");
    assert_eq!(labelled("↦(a|a)*"), "0(1'(2a3|4a5)6)*7");
    assert_eq!(labelled("a*(↦a*)"), "0(1a2)*3 4(5'a6)*7");
    assert_eq!(labelled("a↤*↤"), "0(1a2')*3'");
    for stray in ["↦", "a↦", "↤a", "↦*", "a|↦", "↦↤"] {
        assert_eq!(Memoized::new(&java(stray)).unwrap_err().kind, RefusalKind::Invalid, "{stray}");
    }
}

#[test]
fn example_6_2_the_runs() {
    assert_eq!(runs("(a*)*", "", Accepting), ["0145", "05"]);
    let of_aa = runs("↦(a|a)*", "aa", Accepting);
    assert!(of_aa.len() == 4 && of_aa.contains(&"01'2a361'4a567".to_owned()));
    assert!(runs("(a*|b*)*", "aa", Accepting).len() > 1);
}

#[test]
fn example_6_3_degree_one_and_finite() {
    assert_eq!(growth("a*a*", Accepting), [2, 3, 4, 5, 6]);
    assert_eq!(growth("a*(↦a*)", Accepting), [2; 5]);
}

#[test]
fn example_6_4_what_each_mark_does() {
    let steps = |values: Vec<u64>| values.iter().tuple_windows().map(|(m, n)| n - m).collect_vec();
    let doubles =
        |values: Vec<u64>| steps(values).iter().tuple_windows().all(|(&m, &n)| m > 0 && n >= 2 * m);
    assert_eq!(growth("(a|a)*", Accepting), [2, 4, 8, 16, 32]);
    assert!(matches!(growth("↦(a|a)*", Prefix).iter().all_equal_value(), Ok(2..)));
    assert_eq!(growth("(a|a)*↤", Accepting), [1; 5]);
    assert!(doubles(growth("(a|a)*↤", Prefix)) && doubles(growth("(a*)*", Accepting)));
    assert!(matches!(steps(growth("↦(a*)*", Accepting)).iter().all_equal_value(), Ok(1..)));
    assert!(growth("(↦a*)*", Accepting).iter().all_equal());
    let doubling = Memoized::new(&java("(a|a)*")).unwrap();
    assert_eq!(
        doubling.ambiguity(&"a".repeat(500), Accepting).unwrap(),
        BigUint::from(2u8).pow(500)
    );
}

/// The largest set of runs in which prefixes that end in one memoized label after the same letters
/// are equal.
fn by_trying_every_subset(runs: &[Vec<Step>]) -> usize {
    let is_compatible = |set: &Vec<&Vec<Step>>| {
        let prefixes = set.iter().flat_map(|run| (1..=run.len()).map(|end| &run[..end]));
        let memoized = prefixes.filter(|it| matches!(it.last(), Some(Step::Memoized(_)))).unique();
        let letters =
            |it: &[Step]| it.iter().filter(|step| matches!(step, Step::Letter(_))).count();
        memoized.map(|it| (it.last(), letters(it))).all_unique()
    };
    runs.iter().powerset().filter(is_compatible).map(|set| set.len()).max().unwrap()
}

#[test]
fn definition_6_5_counting_agrees_with_choosing_among_the_runs() {
    for re in Re::all(5, &[Operator::STAR, Around("(↦"), Quantifier("↤")]) {
        // A mark on ε is written `↦()`.
        let source = re.to_string().replace("↦)", "↦())").replace("↦|", "↦()|");
        let memoized = Memoized::new(&java(source)).unwrap();
        for (w, which) in iproduct!(["", "a", "ab", "aa"], [Accepting, Prefix]) {
            let runs = memoized.runs(w, which).unwrap();
            // With an ε-loop, `ambiguity` itself calls `most_compatible`.
            let expected = match runs.len() {
                ..=8 => by_trying_every_subset(&runs),
                _ if re.is_problematic() => continue,
                _ => most_compatible(&runs).unwrap(),
            };
            assert_eq!(memoized.ambiguity(w, which).unwrap(), expected.into(), "{re} {w}");
        }
    }
}

#[test]
fn section_6_5_closure_nodes_make_prefix_ambiguity_finite() {
    for re in Re::all(6, &[Operator::STAR]).iter().filter(|re| !re.is_problematic()) {
        let memoized = Memoized::new(&java(marked(re, ["↦", ""], ""))).unwrap();
        for pump in ["a", "ab"] {
            // Twelve is a multiple of the length of any loop here.
            let [short, long] =
                [12, 24].map(|n| memoized.ambiguity(&pump.repeat(n), Prefix).unwrap());
            assert_eq!(short, long, "{re}");
        }
    }
}

#[test]
fn section_6_5_in_degree_leaves_one_run_to_each_label() {
    for re in Re::all(4, &[Operator::STAR]) {
        let memoized = Memoized::new(&java(marked(&re, ["↦", "↤"], "↤"))).unwrap();
        for w in words("ab", 2) {
            let by_label = |run: &Vec<Step>| run[run.len() - 1];
            for runs in
                memoized.runs(&w, Prefix).unwrap().into_iter().into_group_map_by(by_label).values()
            {
                assert!(most_compatible(runs).unwrap() <= 1, "{re} {w}");
            }
        }
    }
}

#[test]
fn example_6_5_the_schemes() {
    let closure_nodes = Memoized::new(&java("↦(↦a*|↦a*)*")).unwrap();
    let of_length = |n| closure_nodes.ambiguity(&"a".repeat(n), Accepting).unwrap();
    assert!((1..=3).map(of_length).all_equal());
    assert_eq!(growth("↦((↦a*↤|↦a*↤)↤)*↤", Accepting), [1; 5]);
    assert!(growth("a*b*", Prefix).iter().all_equal());
    assert_eq!(growth("(a|a){1,5}", Accepting), [2, 4, 8, 16, 32]);
    assert_eq!(growth("((a|a)↤){1,5}", Accepting), [1; 5]);
}
