//! Where two definitions cover the same patterns they agree, with each other and with the oracle.

use proptest::prelude::Strategy;
use rexamine_oracle::{Answer, Dialect, Mode, Oracle};
use rexamine_papers::Operator::{self, Around, Quantifier};
use rexamine_papers::{Re, for_all, java, parse, words};
use rexamine_semantics::atomic::{Atomic, Submatching, Version};
use rexamine_semantics::lookahead::Lookahead;
use rexamine_semantics::memoized::{Memoized, Runs};
use rexamine_semantics::parses::{EmptyIterations, Parses};
use rexamine_semantics::rebt::Search;
use rexamine_semantics::tagged::{Policy, Tagged, Tagging};
use rexamine_syntax::rebt::Expression;

use crate::end;

const STAR: Operator = Operator::STAR;
const GROUP: Operator = Operator::GROUP;

/// Every expression of up to `nodes` nodes, and then larger ones at random.
fn small_and_random(
    nodes: usize,
    operators: &'static [Operator],
    property: impl Fn(&Re, &[String]),
) {
    let subjects = words("ab", 3);
    Re::all(nodes, operators).iter().for_each(|re| property(re, &subjects));
    let moderate = Re::random(operators).prop_filter("size", |re| re.to_string().len() < 32);
    for_all(150, moderate, |re| property(&re, &subjects));
}

#[test]
fn every_definition_has_the_same_language() {
    small_and_random(5, &[STAR], |re, subjects| {
        let pattern = java(re);
        let lookahead = Lookahead::new(&pattern).unwrap();
        let atomic = Atomic::new(&pattern, Version::Mended).unwrap();
        let parses = Parses::new(&pattern, EmptyIterations::Sole).unwrap();
        let memoized = Memoized::new(&pattern).unwrap();
        let tagged = Tagged::new(&pattern, Tagging::Groups).unwrap();
        let rebt = Expression::parse(&re.to_string(), &[]).unwrap();
        let mut oracle = Oracle::from(pattern);
        for w in subjects {
            let members = [
                lookahead.ends(w).unwrap().contains(&w.len()),
                atomic.ends(w).unwrap().contains(&w.len()),
                !parses.all(w).unwrap().is_empty(),
                memoized.ambiguity(w, Runs::Accepting).unwrap().bits() > 0,
                tagged.ends(w).unwrap().contains(&w.len()),
                Search::new(&rebt).membership(w).decided().unwrap(),
            ];
            assert_eq!(members, [oracle.answer(w, Mode::Full).unwrap().is_match(); 6], "{re} {w}");
        }
    });
}

#[test]
fn without_atomic_groups_both_versions_of_m_list_the_lookahead_language() {
    small_and_random(5, &[STAR, Operator::NOT, Around("(?=")], |re, subjects| {
        let lookahead = Lookahead::new(&java(re)).unwrap();
        for version in [Version::Printed, Version::Mended] {
            let atomic = Atomic::new(&java(re), version).unwrap();
            for w in subjects {
                let mut ends = atomic.ends(w).unwrap();
                ends.sort();
                assert_eq!(ends, lookahead.ends(w).unwrap(), "{re} {w}");
            }
        }
    });
}

#[test]
fn the_mended_m_gives_the_match_of_java() {
    const OPERATORS: &[Operator] = &[STAR, Operator::LAZY, Operator::NOT, Operator::ATOMIC];
    const ABBREVIATIONS: &[Operator] =
        &[Quantifier("+"), Quantifier("??"), Quantifier("*+"), Quantifier("+?"), Around("(?=")];
    let property = |re: &Re, subjects: &[String]| {
        let atomic = Atomic::new(&java(re), Version::Mended).unwrap();
        let mut oracle = Oracle::from(java(re));
        for w in subjects {
            let mut answer = |mode| oracle.answer(w, mode).unwrap();
            let ends = atomic.ends(w).unwrap();
            assert_eq!(ends.first().copied(), end(&answer(Mode::Prefix)), "{re} {w}");
            assert_eq!(ends.contains(&w.len()), answer(Mode::Full).is_match(), "{re} {w}");
            let first = atomic.submatches(w, Submatching::First).unwrap().map(|spans| spans[0]);
            assert_eq!(first, answer(Mode::Search).matches().first().and_then(|m| m.group(0)));
        }
    };
    small_and_random(5, OPERATORS, property);
    small_and_random(4, ABBREVIATIONS, property);
}

#[test]
fn the_highest_bracketed_match_has_the_groups_of_java() {
    small_and_random(6, &[STAR, Operator::LAZY, GROUP], |re, subjects| {
        let pattern = java(re);
        let parses = Parses::new(&pattern, EmptyIterations::Last).unwrap();
        let mut oracle = Oracle::from(pattern.clone());
        for w in subjects {
            let best = parses.best(w).unwrap().map(|parse| parse.groups(pattern.group_count()));
            assert_eq!(Answer::from(best), oracle.answer(w, Mode::Full).unwrap(), "{re} {w}");
        }
    });
}

#[test]
fn the_order_on_bracketed_matches_sorts_the_prefixes_as_m_does() {
    small_and_random(5, &[STAR, Operator::LAZY], |re, subjects| {
        let parses = Parses::new(&java(re), EmptyIterations::Last).unwrap();
        let atomic = Atomic::new(&java(re), Version::Printed).unwrap();
        for w in subjects {
            let best = |end: usize| parses.best(&w[..end]).unwrap().map(|parse| (end, parse));
            let mut prefixes: Vec<_> = (0..=w.len()).filter_map(best).collect();
            prefixes.sort_by(|(_, m), (_, n)| n.priority(m));
            let ends: Vec<usize> = prefixes.iter().map(|&(end, _)| end).collect();
            assert_eq!(ends, atomic.ends(w).unwrap(), "{re} {w}");
        }
    });
}

#[test]
fn bracketed_matches_runs_and_t_strings_are_equally_many() {
    for re in Re::all(7, &[STAR]).iter().filter(|re| !re.is_problematic()).step_by(7) {
        let parses = Parses::new(&java(re), EmptyIterations::Refused).unwrap();
        let memoized = Memoized::new(&java(re)).unwrap();
        let tagged = Tagged::new(&java(re), Tagging::Subexpressions).unwrap();
        for w in words("ab", 3) {
            let runs = memoized.runs(&w, Runs::Accepting).unwrap().len();
            assert_eq!(parses.all(&w).unwrap().len(), runs, "{re} {w}");
            assert_eq!(tagged.t_strings(&w).unwrap().len(), runs, "{re} {w}");
        }
    }
}

/// Negative tags clear the groups of earlier iterations, as JavaScript does.
#[test]
fn leftmost_greedy_is_the_first_full_match_of_the_longest_prefix() {
    small_and_random(6, &[STAR, GROUP, Quantifier("{1,2}")], |re, subjects| {
        if re.is_problematic() {
            return;
        }
        let pattern = parse(&re.to_string(), &Dialect::JAVASCRIPT);
        let tagged = Tagged::new(&pattern, Tagging::Groups).unwrap();
        let mut oracle = Oracle::from(pattern);
        for w in subjects {
            let full = |end: usize| oracle.answer(&w[..end], Mode::Full).unwrap();
            let longest = (0..=w.len()).rev().map(full).find(Answer::is_match);
            let best = tagged.best(w, Policy::LeftmostGreedy).unwrap().map(|x| tagged.groups(&x));
            assert_eq!(Answer::from(best), longest.unwrap_or(Answer::NoMatch), "{re} {w}");
        }
    });
}

#[test]
fn the_posix_order_on_t_strings_is_that_of_the_posix_dialect() {
    const COUNTS: &[Operator] = &[
        Quantifier("+"),
        Quantifier("?"),
        Quantifier("{2}"),
        Quantifier("{0,2}"),
        Quantifier("{2,}"),
    ];
    let property = |re: &Re, subjects: &[String]| {
        // In POSIX all parentheses capture.
        let source = re.to_string().replace("(?:", "(");
        let pattern = parse(&source, &Dialect::POSIX);
        let tagged = Tagged::new(&pattern, Tagging::Subexpressions).unwrap();
        let mut oracle = Oracle::from(pattern);
        for w in subjects {
            let best = tagged.best(w, Policy::Posix).unwrap().map(|x| tagged.groups(&x));
            assert_eq!(Answer::from(best), oracle.answer(w, Mode::Prefix).unwrap(), "{source} {w}");
        }
    };
    small_and_random(6, &[STAR], property);
    for re in Re::all(4, COUNTS).iter().filter(|re| re.to_string().matches('{').count() < 3) {
        property(re, &words("ab", 3));
    }
}
