//! Trofimovich 2017: Tagged Deterministic Finite Automata with Lookahead.

mod errata;

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use rexamine_oracle::RefusalKind;
use rexamine_papers::Operator::{self, Quantifier};
use rexamine_papers::{Re, java, words};
use rexamine_semantics::Wording::Mended;
use rexamine_semantics::tagged::Policy::{LeftmostGreedy, Posix};
use rexamine_semantics::tagged::Tagging::{Digits, Groups, Subexpressions};
use rexamine_semantics::tagged::{Symbol, TString, Tagged, Tagging};

const OPERATORS: &[Operator] = &[Operator::STAR, Quantifier("{1,2}"), Quantifier("?")];

fn tagged(source: impl ToString, tagging: Tagging) -> Tagged {
    Tagged::new(&java(source), tagging).unwrap()
}

/// A T-string in the paper's notation, with one digit a tag.
fn t_string(text: &str) -> TString {
    let symbol = |c: char| c.to_digit(10).map_or(Symbol::Letter(c), |t| Symbol::Tag(t as usize));
    text.chars().map(symbol).collect()
}

fn shown(strings: Vec<TString>) -> Vec<String> {
    strings.iter().map(TString::to_string).collect()
}

fn posix_groups(source: &str, subject: &str) -> String {
    let e = tagged(source, Subexpressions);
    e.groups(&e.best(subject, Posix).unwrap().unwrap()).to_string()
}

#[test]
fn definition_10_tags_are_distinct_and_have_no_gap() {
    for source in ["1a1", "a2", "0"] {
        assert_eq!(Tagged::new(&java(source), Digits).unwrap_err().kind, RefusalKind::Invalid);
    }
    assert_eq!(tagged("(a(b?)){2}", Groups).tag_count(), 4);
}

#[test]
fn section_2_a_negative_tag_clears_an_earlier_iteration() {
    let e = tagged("(a(b)?)*", Groups);
    let x = e.best("aba", LeftmostGreedy).unwrap().unwrap();
    assert_eq!((x.values(1), x.values(3)), (vec![Some(0), Some(2)], vec![Some(1), None]));
    assert_eq!(e.groups(&x).to_string(), "0..3 2..3 -");
}

#[test]
fn definition_13_the_example() {
    let e = tagged("b|(a1){0,2}", Digits);
    let language = words("ab", 3).iter().flat_map(|w| e.t_strings(w).unwrap()).collect();
    assert_eq!(shown(language), ["-1", "a 1", "b -1", "a 1 a 1"]);
}

#[test]
fn definition_14_the_t_language_untags_to_the_s_language() {
    for re in Re::all(4, OPERATORS) {
        let e = tagged(&re, Subexpressions);
        for w in words("ab", 3) {
            let strings = e.t_strings(&w).unwrap();
            assert!(strings.iter().all(|x| x.untagged() == w));
            assert_eq!(!strings.is_empty(), e.ends(&w).unwrap().contains(&w.len()), "{re} {w}");
        }
    }
}

#[test]
fn definition_16_the_posix_order_is_total_on_ambiguous_strings() {
    for (re, w) in iproduct!(Re::all(4, OPERATORS), ["", "a", "aa"]) {
        let mut strings = tagged(&re, Subexpressions).t_strings(w).unwrap();
        strings.truncate(12);
        strings.sort_by(TString::posix_order);
        for ((i, x), (j, y)) in iproduct!(strings.iter().enumerate(), strings.iter().enumerate()) {
            assert_eq!(x.posix_order(y), i.cmp(&j), "{re} {w}");
        }
    }
}

#[test]
fn section_5_the_simplified_posix_order_is_the_unsimplified_one() {
    let mut pairs = 0;
    for (re, w) in iproduct!(Re::all(5, OPERATORS), ["", "a", "aa", "ab"]) {
        let mut strings = tagged(&re, Subexpressions).t_strings(w).unwrap();
        strings.truncate(8);
        for (x, y) in iproduct!(&strings, &strings) {
            assert_eq!(
                x.unsimplified_posix_order(y, Mended),
                x.posix_order(y),
                "{re}: {x} and {y}"
            );
            pairs += usize::from(x != y);
        }
    }
    assert!(pairs > 10_000, "{pairs}");
}

#[test]
fn definition_17_the_tag_values_of_the_example() {
    let strings = tagged("(a1(2b)*)*", Digits).t_strings("abba").unwrap();
    assert_eq!(strings[0].values(1), [Some(1), Some(4)]);
    assert_eq!(strings[0].values(2), [Some(1), Some(2), None]);
    assert_eq!(shown(strings), ["a 1 2 b 2 b a 1 -2"]);
}

#[test]
fn definition_17_tag_values_cannot_tell_all_t_strings_apart() {
    let [x, y] = ["1343421342", "1342134342"].map(t_string);
    let language = tagged("(1(34){1,3}2){2}", Digits).t_strings("").unwrap();
    assert!(language.contains(&x) && language.contains(&y));
    assert!((1..=4).all(|tag| x.values(tag) == y.values(tag)));
    assert!(y.posix_order(&x).is_lt());
}

#[test]
fn definition_22_the_paths_write_the_t_language() {
    for re in Re::all(5, OPERATORS).iter().filter(|re| !re.is_problematic()) {
        let e = tagged(re, Subexpressions);
        for w in words("ab", 3) {
            let written: BTreeSet<_> =
                e.paths(&w).unwrap().into_iter().map(|path| path.t_string).collect();
            assert_eq!(Vec::from_iter(written), e.t_strings(&w).unwrap(), "{re} {w}");
        }
    }
}

#[test]
fn lemma_1_the_bitcodes_of_one_string_are_prefix_free() {
    for (re, w) in iproduct!(Re::all(4, OPERATORS), ["", "a", "aa"]) {
        let paths = tagged(&re, Groups).paths(w).unwrap();
        let bitcodes = paths.iter().map(|path| &path.bitcode).sorted();
        assert!(bitcodes.tuple_windows().all(|(a, b)| !b.starts_with(a)), "{re} {w}");
    }
}

/// What follows a common end of two paths is the next factor of a product.
#[test]
fn definition_24_a_common_suffix_changes_neither_order() {
    let suffixed = |re: &Re, suffix: &str, policy| {
        let e = tagged(format!("({}){suffix}", re.to_string().replace("(?:", "(")), Subexpressions);
        move |w: &str| e.best(w, policy).unwrap().map(|x| e.groups(&x).groups()[1..].to_vec())
    };
    for (re, policy) in iproduct!(Re::all(4, OPERATORS), [LeftmostGreedy, Posix]) {
        let (alone, followed) = (suffixed(&re, "", policy), suffixed(&re, "c+", policy));
        for w in ["a", "aa", "ab"] {
            let groups = followed(&format!("{w}cc"));
            assert!(groups.is_none() || groups == alone(w), "{re} {w}");
        }
    }
}

#[test]
fn section_5_leftmost_greedy_puts_length_first_and_cancels_empty_loops() {
    let e = tagged("a1|ab2|ab3", Digits);
    assert_eq!(e.best("abc", LeftmostGreedy).unwrap().unwrap().to_string(), "a b 2 -3 -1");
    let paths = tagged("()+", Digits).paths("").unwrap();
    assert_eq!(paths.iter().map(|path| &path.bitcode).collect_vec(), [&[1]]);
}

#[test]
fn section_5_the_tags_and_subhistories_of_the_examples() {
    let strings = |source, subject| tagged(source, Subexpressions).t_strings(subject).unwrap();
    assert_eq!(shown(strings("a*(b|)", "ab")), ["1 3 5 a 6 4 7 9 b 10 -11 -12 8 2"]);
    let orbit = strings("(a|b)*", "aa");
    assert_eq!(orbit[0].subhistories(3), [[Some(0), Some(1)]]);
    assert_eq!(orbit[0].subhistories(7), [[None], [None]]);
    assert_eq!(shown(orbit), ["1 3 5 a 6 -7 -8 4 3 5 a 6 -7 -8 4 2"]);
    assert_eq!(shown(strings("(a)|(a)", "a")), ["1 3 a 4 -5 -6 2", "1 5 a 6 -3 -4 2"]);
}

#[test]
fn examples_1_to_5_and_section_7_the_values_of_the_tags() {
    let cases: [(&str, &str, &[usize]); 6] = [
        ("a*1b*", "aabbb", &[2]),
        ("a*1a*a", "aaaa", &[3]),
        ("(1a+2b+)+", "aabab", &[0, 3]),
        ("a*1a{3}", "aaaaa", &[2]),
        ("(a1bc)+", "abcab", &[1]),
        ("a*1b2c*", "aabc", &[2]),
    ];
    for (source, subject, offsets) in cases {
        let x = tagged(source, Digits).best(subject, LeftmostGreedy).unwrap().unwrap();
        assert!(x.values(1).into_iter().eq(offsets.iter().copied().map(Some)), "{source}");
    }
}

#[test]
fn example_6_the_last_iteration_depends_on_parity() {
    for n in 1..8 {
        assert_eq!(
            posix_groups("(a|aa)+", &"a".repeat(n)),
            format!("0..{n} {}..{n}", n + n % 2 - 2)
        );
    }
}

#[test]
fn section_8_the_two_bugs_of_regex_tdfa() {
    for source in ["(((a*)|b)|b)+", "(((a*)|b)|b){1,2}", "((b|(a*))|b)+"] {
        assert_eq!(posix_groups(source, "ab"), "0..2 1..2 1..2 -");
    }
    assert_eq!(posix_groups("((a?)(())*|a)+", "aa"), "0..2 1..2 1..2 2..2 2..2");
    assert_eq!(posix_groups("((a?()?)|a)+", "aa"), "0..2 1..2 1..2 2..2");
}

#[test]
fn definition_17_the_string_z_lies_between_two_others() {
    let language = tagged("(1(34){1,3}2){2}", Digits).t_strings("").unwrap();
    let [x, y, z] = ["1343421342", "1342134342", "134213434342"].map(t_string);
    assert!(language.contains(&z) && z.posix_order(&x).is_lt() && y.posix_order(&z).is_lt());
}
