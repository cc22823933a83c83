//! Chapter 5.

use itertools::Itertools;
use rexamine_oracle::{Dialect, Mode, Oracle, Span};
use rexamine_papers::{Operator, Re, for_all, java, words};
use rexamine_semantics::Wording::{Mended, Printed};
use rexamine_semantics::atomic::{Atomic, Submatching, Version};
use rexamine_semantics::tagged::{Policy, Tagged, Tagging};
use rexamine_semantics::translation::Translation;

use super::translation::translated;
use super::{b, language, m};
use crate::{end, oracle};

const OPERATORS: &[Operator] = &[Operator::STAR, Operator::NOT];

#[test]
fn section_5_1_the_atomic_group_keeps_the_language_of_addresses() {
    let address =
        |group: &str| format!(r"[\d\w]+{group}([-\w.]*[\d\w])*)@(([-\w.]*[\d\w])*)+[a-z]{{2,}}");
    let [plain, atomic] =
        ["(?:", "(?>"].map(|g| Atomic::new(&java(address(g)), Version::Mended).unwrap());
    assert_eq!(atomic.ends("a.a@aa").unwrap(), [6]);
    for w in words("a.@", 5) {
        assert_eq!(plain.ends(&w), atomic.ends(&w), "{w}");
    }
}

#[test]
fn example_5_1_the_lookahead_languages() {
    assert_eq!(language("(?>a|ab|abb)"), ["a"]);
    for w in words("ab", 4) {
        assert_eq!(m("(?>a|ab|abb)", &w) == [1], w.starts_with('a'));
        assert_eq!(m("(?>(?=ab+)(a|ab|abb))", &w) == [1], w.starts_with("ab"));
    }
}

#[test]
fn remark_5_a_lookahead_and_a_reference_mimic_an_atomic_group() {
    for_all(100, Re::random(OPERATORS), |r| {
        let mut mimic = Oracle::from(java(format!(r"(?=({r}))\1b")));
        for w in words("ab", 3) {
            let expected = end(&mimic.answer(&w, Mode::Prefix).unwrap());
            assert_eq!(m(format!("(?>{r})b"), &w).first().copied(), expected, "{w}");
        }
    });
}

#[test]
fn example_5_2_full_matches_and_submatches() {
    let answer = |source, subject, mode| oracle(source, &Dialect::PCRE2, subject, mode);
    assert_eq!(answer("(aa)(a?)(b)", "aab", Mode::Full), "0..3 0..2 2..2 2..3");
    assert_eq!(answer("(a*)(ab)*(b)", "aabb", Mode::Full), "0..4 0..1 1..3 3..4");
    assert_eq!(m("(a*)(ab)*(b)", "aabb"), [3, 4]);
    assert_eq!(language("abb|a*(ab)*b"), language("a*(ab)*b"));
    assert_eq!((m("(?>abb|a*(ab)*b)", "abb"), m("(?>a*(ab)*b)", "abb")), (vec![3], vec![2]));
}

#[test]
fn section_5_3_the_submatch_languages_are_those_of_their_expressions() {
    let expressions = [
        (Submatching::Repeated, "(?:.*?((?>R)))*.*"),
        (Submatching::First, ".*?((?>R)).*"),
        (Submatching::Prefix, "((?>R)).*"),
    ];
    for (r, (language, frame)) in Re::all(4, OPERATORS).iter().cartesian_product(expressions) {
        let atomic = Atomic::new(&java(r), Version::Mended).unwrap();
        let mut oracle = Oracle::from(java(frame.replace('R', &r.to_string())));
        for w in words("ab", 3) {
            let last = atomic.submatches(&w, language).unwrap().map(|mut spans| spans.pop());
            let answer = oracle.answer(&w, Mode::Full).unwrap();
            assert_eq!(last, answer.matches().first().map(|found| found.group(1)), "{r} {w}");
        }
    }
    let digits = Atomic::new(&java("[0-9]+"), Version::Mended).unwrap();
    let spans = digits.submatches("a12b3c", Submatching::Repeated).unwrap();
    assert_eq!(spans.unwrap(), [Span::new(1, 3), Span::new(4, 5)]);
}

#[test]
fn corollary_5_1_each_submatch_language_tells_what_definition_5_3_does() {
    let (all, subjects) = (Re::all(4, OPERATORS), words("ab", 4));
    // For each expression, the first one that is equivalent to it.
    let classes = |behaviour: &dyn Fn(&Atomic, &str) -> String, frame: &str| {
        let of = |r: &Re| {
            let atomic = Atomic::new(&java(format!("{frame}{r})")), Version::Mended).unwrap();
            subjects.iter().map(|w| behaviour(&atomic, w)).join(" ")
        };
        let behaviours = all.iter().map(of).collect_vec();
        behaviours.iter().map(|own| behaviours.iter().position(|other| other == own)).collect_vec()
    };
    let by_definition = classes(&|atomic, w| format!("{:?}", atomic.ends(w)), "(?>");
    for language in [Submatching::Repeated, Submatching::First, Submatching::Prefix] {
        let behaviour = |atomic: &Atomic, w: &str| format!("{:?}", atomic.submatches(w, language));
        assert_eq!(classes(&behaviour, "(?:"), by_definition, "{language:?}");
    }
}

#[test]
fn example_5_3_union_commutes_for_posix_alone() {
    let posix = |source| {
        let tagged = Tagged::new(&java(source), Tagging::Subexpressions).unwrap();
        tagged.groups(&tagged.best("ababa", Policy::Posix).unwrap().unwrap()).to_string()
    };
    assert_eq!(posix("(aba|a*b)*"), "0..5 2..5");
    assert_eq!((m("(a|ab)(aba)*", "ababa")[0], m("(ab|a)(aba)*", "ababa")[0]), (1, 5));
    assert_eq!(["(a|ab)(aba)*", "(ab|a)(aba)*"].map(posix), ["0..5 0..2 2..5"; 2]);
}

#[test]
fn example_5_4_two_translations() {
    let first = translated("a*(abb|b)", Printed);
    let second = Translation::new(&java("a*(?>bc|b)c"), Printed).unwrap();
    assert_eq!(first.to_string(), "a*(?!a(?:abb|b))(?:abb|(?!abb)b)");
    assert_eq!(second.to_string(), "a*(?:bc|(?!bc)b)c");
    for w in words("abc", 5) {
        assert_eq!(first.ends(&w).unwrap(), b("a*b", &w));
        assert_eq!(second.ends(&w).unwrap(), b("a*bcc", &w));
        assert_eq!(m("a*(?>bc|b)c", &w), b("a*bcc", &w));
    }
}

#[test]
fn theorem_5_1_holds_with_the_mended_follow_and_no_nullable_loop_body() {
    let property = |r: &Re| {
        if !r.is_problematic() {
            assert_eq!(super::translation::counterexample(r, Mended), None, "{r}");
        }
    };
    Re::all(6, &[Operator::STAR]).iter().for_each(property);
    for_all(100, Re::random(&[Operator::STAR]), |r| property(&r));
}

#[test]
fn the_translation_reaches_an_atomic_group_inside_a_capturing_one() {
    let translation = Translation::new(&java("((?>a|ab))c"), Mended).unwrap();
    assert_eq!(translation.ends("ac").unwrap(), [2]);
    assert_eq!(translation.ends("abc").unwrap(), []);
}

#[test]
fn an_anchored_expression_matches_no_later_suffix() {
    let atomic = Atomic::new(&java("^a"), Version::Mended).unwrap();
    let suffixes = atomic.on("aa").unwrap();
    assert_eq!([0, 1].map(|start| suffixes.ends_from(start).unwrap()), [vec![1], vec![]]);
}
