//! Berglund and van der Merwe 2017: On the semantics of regular expression parsing in the wild.

mod construction;
mod errata;

use std::cmp::Ordering;

use itertools::{Itertools, iproduct};
use rexamine_oracle::{Dialect, Mode, RefusalKind};
use rexamine_papers::{Operator, Re, for_all, java, words};
use rexamine_semantics::Wording::Mended;
use rexamine_semantics::parses::Bracket::{self, Close, Open};
use rexamine_semantics::parses::EmptyIterations::{self, Last, Refused, Sole};
use rexamine_semantics::parses::Parses;
use rexamine_semantics::prioritized::{Bracketing, SlimParse, State, Transducer};
use rexamine_semantics::tagged::{Policy, Tagged, Tagging};

use crate::oracle;

const STARS: &[Operator] = &[Operator::STAR, Operator::LAZY];

fn java_based(re: &Re) -> Transducer {
    Transducer::java_based(&java(re), "ab", Bracketing::Subexpressions).unwrap()
}

fn reading(letter: char, next: usize) -> State {
    State::Reading { on: [(letter, next)].into(), is_final: false }
}

fn accepting() -> State {
    State::Reading { on: [].into(), is_final: true }
}

fn choosing(choices: &[(&[Bracket], usize)]) -> State {
    State::Choosing(choices.iter().map(|&(output, next)| (output.to_vec(), next)).collect())
}

/// m_E(w), with brackets around the groups.
fn captures(source: &str, subject: &str, empty: EmptyIterations) -> String {
    let best = Parses::new(&java(source), empty).unwrap().best(subject).unwrap();
    best.unwrap().captures().to_string()
}

/// The transducer of Figure 8(b), for `((ab)*)|((a|b)*)`. The text gives δ₂(q₀) and δ₂(q₄), and the
/// steps of Example 5 show the rest.
fn figure_8b() -> Transducer {
    let initial =
        choosing(&[(&[Open(1)], 2), (&[Open(1), Close(1)], 8), (&[Open(2)], 6), (&[Open(2)], 7)]);
    let states = vec![
        initial,
        choosing(&[(&[], 2), (&[Close(1)], 8)]),
        reading('a', 3),
        reading('b', 1),
        choosing(&[(&[], 6), (&[], 7), (&[Close(2)], 8)]),
        choosing(&[]),
        reading('a', 4),
        reading('b', 4),
        accepting(),
    ];
    Transducer::new(states).unwrap()
}

#[test]
fn example_1_the_accepting_run_among_exponentially_many_paths() {
    let states = vec![
        choosing(&[(&[], 1), (&[], 3)]),
        choosing(&[(&[], 2), (&[], 0)]),
        reading('a', 1),
        accepting(),
    ];
    let pnfa = Transducer::new(states).unwrap();
    for n in 0..8 {
        let run = [vec![0, 1], [2, 1].repeat(n), vec![0, 3]].concat();
        assert_eq!(pnfa.accepting_run(&"a".repeat(n)).unwrap(), Some(run));
        assert!(pnfa.paths(&"a".repeat(n)).unwrap().len() >= 1 << n);
    }
    assert_eq!(pnfa.accepting_run("aax").unwrap(), None);
}

#[test]
fn definition_4_a_path_is_above_its_prefixes_and_later_choices() {
    let t = figure_8b();
    assert_eq!(t.priority(&[0, 2], &[0]), Ordering::Greater);
    assert_eq!(t.priority(&[0, 6, 4, 8], &[0, 2, 3]), Ordering::Less);
    let refusal = Transducer::new(vec![reading('a', 1)]).unwrap_err();
    assert_eq!(refusal.to_string(), "invalid: there is no state 1");
}

#[test]
fn example_2_what_the_groups_capture() {
    for n in 1..5 {
        let w = "a".repeat(n);
        assert_eq!(captures("(a*)*", &w, Sole), format!("[₁{w}]₁"));
        assert_eq!(captures("(a*)*", &w, Last), format!("[₁{w}]₁[₁]₁"));
        assert_eq!(captures("(a)(a*)", &w, Refused), format!("[₁a]₁[₂{}]₂", &w[1..]));
        assert_eq!(captures("(a*)(a)", &w, Refused), format!("[₁{}]₁[₂a]₂", &w[1..]));
    }
    assert_eq!(captures("(a*)*", "", Sole), "[₁]₁");
    assert_eq!(captures("(a*|b)*", "aabba", Sole), "[₁aa]₁[₁b]₁[₁b]₁[₁a]₁");
}

#[test]
fn section_3_2_concatenation_is_not_associative_in_posix() {
    let posix = |source| {
        let tagged = Tagged::new(&java(source), Tagging::Subexpressions).unwrap();
        tagged.groups(&tagged.best("baa", Policy::Posix).unwrap().unwrap()).to_string()
    };
    assert_eq!(posix("((b*)(ba*|))(a*)"), "0..3 0..3 0..0 0..3 3..3");
    assert_eq!(posix("(b*)((ba*|)(a*))"), "0..3 0..1 1..3 1..1 1..3");
}

#[test]
fn theorem_1_boost_style_brackets_the_longer_block() {
    let parses = Parses::new(&java("a*b*(a*b*)a*b*"), Refused).unwrap();
    for (k, l) in iproduct!(1..5, 1..5) {
        let (first, second) = ("a".repeat(k) + "b", "a".repeat(l) + "b");
        let best = parses.best_for_boost(&format!("{first}{second}")).unwrap().unwrap();
        let expected = if k >= l {
            format!("[₁{first}]₁{second}")
        } else {
            format!("{first}[₁{second}]₁")
        };
        assert_eq!(best.captures().to_string(), expected);
    }
}

#[test]
fn definition_7_brackets_every_subexpression_by_its_place_in_preorder() {
    let all = |source, subject| {
        let matches = Parses::new(&java(source), Refused).unwrap().all(subject).unwrap();
        matches.iter().map(|parse| parse.bracketed().to_string()).sorted().collect_vec()
    };
    assert_eq!(all("a|a*", "a"), ["[₁[₂a]₂]₁", "[₁[₃[₄a]₄]₃]₁"]);
    assert_eq!(all("a*(|b)", "aa"), ["[₁[₂[₃a]₃[₃a]₃]₂[₄[₅]₅]₄]₁"]);
    assert!(all("a*", "b").is_empty());
    assert_eq!(Parses::new(&java("(a|)*"), Refused).unwrap_err().kind, RefusalKind::Unsupported);
}

#[test]
fn definition_8_is_a_total_order_on_the_matches_of_prefixes() {
    for re in Re::all(4, STARS) {
        let parses = Parses::new(&java(&re), Last).unwrap();
        let mut matches = ["", "a", "aa"].map(|prefix| parses.all(prefix).unwrap()).concat();
        matches.sort_by(|m, n| m.priority(n));
        for ((i, m), (j, n)) in iproduct!(matches.iter().enumerate(), matches.iter().enumerate()) {
            assert_eq!(m.priority(n), i.cmp(&j), "{re}");
        }
    }
}

#[test]
fn remarks_3_and_4_place_the_empty_iteration() {
    let count = |empty| Parses::new(&java("(a|)*"), empty).unwrap().all("a").unwrap().len();
    assert_eq!((count(Last), count(Sole)), (2, 1));
    assert_eq!(captures("()*", "", Sole), "[₁]₁");
    assert_eq!(captures("()*?", "", Sole), "");
}

#[test]
fn theorem_2_the_transducer_writes_the_highest_match() {
    let property = |re: &Re, subjects: &[String]| {
        let parses = match Parses::new(&java(re), Refused) {
            Ok(parses) => parses,
            Err(refusal) => {
                assert_eq!(refusal.kind, RefusalKind::Unsupported, "{re}: {refusal}");
                return assert!(re.is_problematic());
            }
        };
        let t = java_based(re);
        for w in subjects {
            let best = parses.best(w).unwrap().map(|parse| parse.bracketed());
            assert_eq!(t.transduce(w).unwrap(), best, "{re} {w}");
        }
    };
    let (short, longer) = (words("ab", 3), words("ab", 4));
    Re::all(6, STARS).iter().for_each(|re| property(re, &short));
    for_all(200, Re::random(STARS), |re| property(&re, &longer));
}

#[test]
fn example_3_two_readings_of_a_problematic_star() {
    assert_eq!(captures("(|b)*(b*)", "b", Sole), "[₁]₁[₂b]₂");
    assert_eq!(oracle("(|b)*(b*)", &Dialect::JAVA, "b", Mode::Full), "0..1 0..0 0..1");
}

#[test]
fn example_5_the_steps_of_the_slim_parser() {
    let steps = figure_8b().slim_steps("aba", Mended).unwrap();
    let states = steps.iter().map(|s| s.iter().map(|&(q, _)| q).collect_vec()).collect_vec();
    assert_eq!(states, [[2, 8, 6, 7], [3, 6, 7, 8], [2, 8, 6, 7], [3, 6, 7, 8]]);
    let parse = SlimParse::from([(Open(2), 0), (Close(2), 3)]);
    assert_eq!((&steps[3][0].1, &steps[3][3].1), (&SlimParse::from([(Open(1), 0)]), &parse));
    assert_eq!(figure_8b().transduce("aba").unwrap().unwrap().slim_parse(), parse);
    assert_eq!(captures("((?:ab)*)|((?:a|b)*)", "abab", Refused), "[₁abab]₁");
}

#[test]
fn remark_9_the_output_tells_a_language_from_its_complement() {
    for re in Re::all(3, STARS) {
        for w in words("ab", 3) {
            let member = oracle(&re.to_string(), &Dialect::JAVA, &w, Mode::Full) != "no match";
            let output = captures(&format!("({re})|([ab]*)"), &w, Sole);
            assert_eq!(output.starts_with("[₁"), member, "{re} {w}");
        }
    }
}
