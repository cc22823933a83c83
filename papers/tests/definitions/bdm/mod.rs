//! Berglund, Drewes and van der Merwe: regular expressions with backreferences and transducers.

mod classes;
mod decisions;
mod errata;
mod pruning;
mod turing;

use itertools::{Itertools, iproduct};
use quickcheck::{Gen, QuickCheck};
use rexamine_automata::rebt::Procedure;
use rexamine_oracle::{Dialect, Mode, Oracle};
use rexamine_papers::Operator::{self, Around};
use rexamine_papers::{Re, parse, words};
use rexamine_semantics::rebt::{Membership, Search};
use rexamine_syntax::UnsetReference;
use rexamine_syntax::rebt::{Expression, Node, Transducer};

/// Pairs such as `a:b,b:`, or lines of AT&T text with `;` between them.
fn transducer(text: &str) -> Transducer {
    let read = if text.contains(';') { Transducer::from_att } else { Transducer::one_state };
    read(&text.replace(';', "\n")).unwrap()
}

fn expression(source: &str, transducers: &[(&str, &str)]) -> Expression {
    let named = transducers.iter().map(|&(name, text)| (name.to_owned(), transducer(text)));
    Expression::parse(source, &named.collect_vec()).unwrap()
}

/// The answer of the relation, which must have one. Each procedure that applies must give it too.
fn member(e: &Expression, subject: &str) -> bool {
    let answer = Search::new(e).membership(subject).decided().unwrap();
    for procedure in Procedure::EVERY.iter().filter(|procedure| procedure.applies_to(e).unwrap()) {
        assert_eq!(procedure.decide(e, subject), Ok(answer), "{procedure} on {subject}");
    }
    answer
}

fn language(e: &Expression, alphabet: &str, max_length: usize) -> Vec<String> {
    words(alphabet, max_length).into_iter().filter(|w| member(e, w)).collect()
}

/// The text of an expression in which the letter b stands for a reference.
fn with_references(re: &Re) -> String {
    re.to_string().replace('b', r"\k<x>").replace('a', "[ab]")
}

#[test]
fn section_1_reduplication_with_and_without_case() {
    let copies = expression(r"(?<x>.*)\k<x>", &[]);
    assert_eq!(language(&copies, "ab", 4), ["", "aa", "bb", "aaaa", "abab", "baba", "bbbb"]);
    let any_case = expression(r"(?<x>.*)(?T<i>\k<x>)", &[("i", "a:a,a:A,A:a,A:A,b:b,b:B,B:b,B:B")]);
    assert!(member(&any_case, "aabAAB") && !member(&any_case, "aabAB"));
}

#[test]
fn example_2_3_multiple_and_cross_agreement() {
    let transducers = [("b", "a:b"), ("c", "a:c"), ("d", "b:d")];
    let multiple = expression(r"(?<x>a*)(?T<b>\k<x>)(?T<c>\k<x>)", &transducers);
    let cross = expression(r"(?<x>a*)(?<y>b*)(?T<c>\k<x>)(?T<d>\k<y>)", &transducers);
    assert_eq!(language(&multiple, "abc", 4), ["", "abc"]);
    for (i, j, k, l) in iproduct!(0..4, 0..4, 0..4, 0..3) {
        let w = "a".repeat(i) + &"b".repeat(j) + &"c".repeat(k) + &"d".repeat(l);
        assert_eq!(member(&multiple, &w), i == j && j == k && l == 0, "{w}");
        assert_eq!(member(&cross, &w), i == k && j == l, "{w}");
    }
    let classes = multiple.classify().unwrap();
    assert!(classes.no_capture_under_transducer && classes.non_deleting);
    assert!(classes.functional && classes.loop_free);
}

#[test]
fn definition_2_2_a_capture_need_not_be_in_the_subject() {
    let e = expression(r"(?T<t>(?<x>a*))c(?T<u>\k<x>)", &[("t", "a:b"), ("u", "a:d")]);
    let Membership::Yes(why) = Search::new(&e).membership("bbcdd") else { panic!("a member") };
    let steps = std::iter::successors(Some(&why), |step| step.premises().first());
    let captured = steps.filter(|step| matches!(e.nodes()[step.node()], Node::Capture(..)));
    assert_eq!(captured.map(|step| step.text()).collect_vec(), ["aa"]);
}

#[test]
fn definition_2_2_a_capture_may_refer_to_its_last_value() {
    let e = expression(r"(?<x>a)(?<x>\k<x>\k<x>)*", &[]);
    assert_eq!(language(&e, "a", 16).iter().map(String::len).collect_vec(), [1, 3, 7, 15]);
}

/// PCRE2 ends a loop at an empty iteration, and the relation does not, so no loop may have one.
#[test]
fn section_2_without_transducers_the_languages_are_those_of_pcre2() {
    for re in Re::all(5, &[Operator::Quantifier("?"), Around("(?<x>")]) {
        let source = format!("(?:(?:{})b)*", with_references(&re));
        if source.matches("(?<x>").count() == 1 {
            let (e, mut oracle) =
                (expression(&source, &[]), Oracle::from(parse(&source, &Dialect::PCRE2)));
            for w in ["b", "ab", "aab", "abab", "abaab", "bbab"] {
                assert_eq!(
                    member(&e, w),
                    oracle.answer(w, Mode::Full).unwrap().is_match(),
                    "{source} {w}"
                );
            }
        }
    }
}

#[test]
fn section_2_leading_empty_captures_make_unset_references_empty() {
    let unset = expression(r"\k<x>a", &[]);
    assert!(!member(&unset, "a") && member(&unset.with_empty_captures().unwrap(), "a"));
    for re in Re::all(4, &[Operator::STAR, Around("(?<x>")]) {
        let e = expression(&with_references(&re), &[]);
        let variant = Search::new(&e).with_unset_reference(UnsetReference::MatchesEmpty);
        let simulation = e.with_empty_captures().unwrap();
        for w in words("ab", 2) {
            assert_eq!(variant.membership(&w).decided(), Some(member(&simulation, &w)), "{re} {w}");
        }
    }
}

#[test]
fn a_search_that_stopped_is_undecided() {
    let e = expression("(?T<d>a{9})", &[("d", "a:")]);
    assert_eq!(Search::new(&e).with_bound(8).membership("").decided(), None);
    assert_eq!(Search::new(&e).with_bound(9).membership("").decided(), Some(true));
    let endless = expression("(?T<d>[ab]*)c", &[("d", "a:,b:")]);
    assert_eq!(Search::new(&endless).membership("").decided(), None);
}

#[test]
fn lemma_4_8_common_subsequences() {
    fn law(one: Vec<bool>, other: Vec<bool>) -> bool {
        let transducers = [("t", "a:x,b:x"), ("s", "a:a,b:b,:a,:b")];
        let e = expression(r"(?T<t>(?<guess>(a|b)*))(#(?T<s>\k<guess>))*", &transducers);
        // The usual table, one row at a time.
        let longest = one.iter().fold(vec![0; other.len() + 1], |above, a| {
            let mut row = vec![0];
            for (j, b) in other.iter().enumerate() {
                row.push(if a == b { above[j] + 1 } else { above[j + 1].max(row[j]) });
            }
            row
        })[other.len()];
        let [one, other]: [String; 2] =
            [one, other].map(|bits| bits.iter().map(|&bit| if bit { 'a' } else { 'b' }).collect());
        let has = |n: usize| member(&e, &format!("{}#{one}#{other}", "x".repeat(n)));
        has(longest) && !has(longest + 1)
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(7, 48))
        .tests(40)
        .quickcheck(law as fn(_, _) -> _);
}

#[test]
fn example_5_4_a_captured_image_is_copied_and_not_chosen_again() {
    let f = [("f", "a:a,a:b")];
    let e = expression(r"(?<x>(?T<f>a*))\k<x>", &f);
    assert_eq!(language(&e, "ab", 4), ["", "aa", "bb", "aaaa", "abab", "baba", "bbbb"]);
    assert!(member(&expression(r"(?T<f>(?<x>a*))(?T<f>\k<x>)", &f), "ab"));
    assert!(!e.classify().unwrap().functional);
}
