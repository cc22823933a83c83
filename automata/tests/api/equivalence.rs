//! Decisions of equivalence against the direct definition, in both directions.

use std::collections::HashMap;

use fastrand::Rng;
use rexamine_automata::equivalence::{Decision, Relation, decide};
use rexamine_oracle::generate::every_subject;
use rexamine_oracle::{Bracket, history};
use rexamine_semantics::Definition;
use rexamine_syntax::{Dialect, Expr, Greed, Kind, Look, Pattern, Quantifier, RefusalKind, Span};

use crate::lookahead_cases::{RULE_SETS, parse, random_patterns, small_patterns, under};

/// What a relation compares: the groups that are set, and the history.
type Sight = Option<(Vec<(usize, Span)>, Option<Vec<Bracket>>)>;

fn sight(pattern: &Pattern, subject: &str, by: Relation) -> Sight {
    let answer = Definition::new(pattern).answer(subject, by.mode()).unwrap();
    let groups = answer.matches().first()?.groups().iter().enumerate();
    let count = if matches!(by, Relation::Language | Relation::Submatch) { 1 } else { usize::MAX };
    let groups = groups.take(count).filter_map(|(number, span)| Some((number, (*span)?)));
    let brackets = (by == Relation::History).then(|| history(pattern, subject, by.mode()).unwrap());
    Some((groups.collect(), brackets.flatten()))
}

/// How the decisions came out.
#[derive(Debug, Default)]
struct Tally {
    equivalent: usize,
    different: usize,
    over_the_limit: usize,
}

impl Tally {
    /// A witness must be one, and no subject of `subjects` may be a shorter one.
    fn check(&mut self, pair @ [first, second]: [&Pattern; 2], by: Relation, subjects: &[String]) {
        let differ = |subject: &str| sight(first, subject, by) != sight(second, subject, by);
        let shortest = match decide(first, second, by) {
            Ok(Decision::Equivalent) => {
                self.equivalent += 1;
                usize::MAX
            }
            Ok(Decision::Different(witness)) => {
                assert!(differ(&witness), "{witness:?} is no witness by {by} for {pair:#?}");
                self.different += 1;
                witness.chars().count()
            }
            Err(refusal) => {
                assert_eq!(refusal.kind, RefusalKind::GaveUp, "{refusal}");
                self.over_the_limit += 1;
                0
            }
        };
        let missed = subjects.iter().find(|s| s.chars().count() < shortest && differ(s));
        assert_eq!(missed, None, "by {by} for {pair:#?}");
    }
}

fn has_group_in_lookahead(pattern: &Pattern) -> bool {
    pattern.expr().nodes().any(|node| {
        matches!(node.kind, Kind::Look(Look { negated: false, .. }, _))
            && node.group_numbers().next().is_some()
    })
}

/// Patterns that look alike on the shortest subjects are the pairs that are hard to tell apart.
fn compare_each_with_one_that_looks_alike(nodes: usize) {
    let subjects: Vec<String> = every_subject("ab", 4).collect();
    for by in [Relation::Language, Relation::Submatch, Relation::Captures] {
        let (mut latest, mut tally) = (HashMap::new(), Tally::default());
        for pattern in small_patterns(nodes).filter(|pattern| !has_group_in_lookahead(pattern)) {
            let look: Vec<Sight> = subjects[..3].iter().map(|s| sight(&pattern, s, by)).collect();
            if let Some(other) = latest.insert(look, pattern.clone()) {
                tally.check([&pattern, &other], by, &subjects);
            }
        }
        println!("{by}: {tally:?}");
        assert!(tally.equivalent > 100 && tally.different > 100, "{by}: {tally:?}");
        assert_eq!(tally.over_the_limit, 0);
    }
}

#[test]
fn all_patterns_of_3_nodes_are_compared() {
    compare_each_with_one_that_looks_alike(3);
}

#[test]
#[ignore = "takes about ten seconds"]
fn all_patterns_of_4_nodes_are_compared() {
    compare_each_with_one_that_looks_alike(4);
}

/// A copy of `expr` with edits that are sometimes harmless.
fn edited(expr: &Expr, rng: &mut Rng) -> Expr {
    let copy = expr.map_children(|child| edited(child, rng));
    let looped = |min, max, greed, body| Kind::Repeat(Quantifier { min, max, greed }, body);
    Expr::from(match (rng.u8(..14), copy.kind.clone()) {
        (0, Kind::Repeat(..) | Kind::Alt(_)) => Kind::Atomic(Box::new(copy)),
        (1..=3, Kind::Alt(branches)) => Kind::Alt(branches.into_iter().rev().collect()),
        (1, Kind::Repeat(q, body)) => looped(q.min, q.max, Greed::Lazy, body),
        (2 | 3, Kind::Repeat(q, body)) if q.min > 0 => {
            let rest = looped(q.min - 1, q.max.map(|max| max - 1), q.greed, body.clone());
            let mut parts = vec![*body, rest.into()];
            rng.shuffle(&mut parts);
            Kind::Concat(parts)
        }
        (1..=3, Kind::Atomic(body)) => body.kind,
        (4, _) => Kind::Alt(vec![copy.clone(), copy]),
        (_, kind) => kind,
    })
}

#[test]
fn random_patterns_are_compared_with_edited_copies_and_with_other_rules() {
    let subjects: Vec<String> = every_subject("ab", 4).chain(every_subject("ac\n", 2)).collect();
    let (mut rng, mut tally) = (Rng::with_seed(1), Tally::default());
    for (pattern, _) in random_patterns(&["anchors"], 500) {
        let other = match rng.u8(..3) {
            0 => under(&pattern, &RULE_SETS[rng.usize(..RULE_SETS.len())]),
            _ => Pattern::from_expr(edited(pattern.expr(), &mut rng), *pattern.rules()),
        };
        let mut rules = *other.rules();
        rules.units = pattern.rules().units;
        let pair = [&pattern, &other.with_rules(rules)];
        tally.check(pair, Relation::Language, &subjects);
        tally.check(pair, Relation::Submatch, &subjects);
        if !has_group_in_lookahead(&pattern) {
            tally.check(pair, Relation::Captures, &subjects);
            tally.check(pair, Relation::History, &subjects[..7]);
        }
    }
    println!("{tally:?}");
    assert!(tally.different > 50 && tally.equivalent > 500, "{tally:?}");
    assert!(tally.over_the_limit * 200 <= tally.equivalent, "{tally:?}");
}

fn witness(first: &str, second: &str, by: Relation, dialect: &Dialect) -> Option<String> {
    let (first, second) = (parse(first, dialect), parse(second, dialect));
    Tally::default().check([&first, &second], by, &Vec::from_iter(every_subject("ab", 3)));
    match decide(&first, &second, by).unwrap() {
        Decision::Equivalent => None,
        Decision::Different(witness) => Some(witness),
    }
}

#[test]
fn a_difference_is_found_however_long_its_witness() {
    let witness = |first, second, by| witness(first, second, by, &Dialect::PCRE2);
    assert_eq!(witness("a{0,300}", "a*", Relation::Language), Some("a".repeat(301)));
    assert_eq!(witness("(a{0,99})a*", "(a*)", Relation::Captures), Some("a".repeat(100)));
    assert_eq!(
        witness("(?!(?:a{7})+$)a*", "(?!(?:a{7}){1,9}$)a*", Relation::Submatch),
        Some("a".repeat(70))
    );
}

#[test]
fn history_is_finer_than_captures() {
    let witness = |first, second, by| witness(first, second, by, &Dialect::PCRE2);
    assert_eq!(witness("(a)+", "a*(a)", Relation::Captures), None);
    assert_eq!(witness("(a)+", "a*(a)", Relation::History), Some("aa".into()));
    assert_eq!(witness("()()", "(())", Relation::Captures), None);
    assert_eq!(witness("()()", "(())", Relation::History), Some("".into()));
}

#[test]
fn a_group_that_one_pattern_clears_long_after_both_set_it_is_noticed() {
    let (first, second) = ("(?:(a)|b)*", "b*(?:(a)b*)*");
    for by in [Relation::Captures, Relation::History] {
        assert_eq!(witness(first, second, by, &Dialect::PCRE2), None);
        assert_eq!(witness(first, second, by, &Dialect::JAVASCRIPT), Some("ab".into()));
    }
}

#[test]
fn witnesses_are_made_of_whole_characters() {
    let witness =
        |first, second, dialect: &Dialect| witness(first, second, Relation::Language, dialect);
    assert_eq!(witness(r"[\ud800-\udfff]", "[]", &Dialect::JAVASCRIPT), None);
    assert_eq!(witness("abc|😀", "[]", &Dialect::JAVASCRIPT), Some("😀".into()));
    assert_eq!(witness(r"[\x{d7ff}-\x{e000}]", r"[\x{d7ff}\x{e000}]", &Dialect::JAVA), None);
    assert_eq!(witness("[α-ω]", "[α-ψ]", &Dialect::JAVA), Some("ω".into()));
}

#[test]
fn posix_patterns_have_a_language_but_no_priorities() {
    assert_eq!(witness("(a*)*b?", "a*|a*b", Relation::Language, &Dialect::POSIX), None);
    let pattern = parse("a|ab", &Dialect::POSIX);
    let refusal = decide(&pattern, &pattern, Relation::Submatch).unwrap_err();
    assert_eq!(refusal.kind, RefusalKind::Unsupported);
}

#[test]
fn what_is_not_proved_for_all_subjects_is_not_called_equivalent() {
    for (first, second, kind, cause) in [
        ("a", r"(a)\1", RefusalKind::Unsupported, r"backreference (in the second pattern: `\1`)"),
        ("(?=(a))a", "(a)", RefusalKind::Unsupported, "a group inside a lookaround"),
        (r"\ba", "a", RefusalKind::Unsupported, "on all other subjects"),
        (".*a.{30}", ".*a.{30}|.*aa.{30}", RefusalKind::GaveUp, "steps"),
    ] {
        let (first, second) = (parse(first, &Dialect::JAVA), parse(second, &Dialect::JAVA));
        let refusal = decide(&first, &second, Relation::Captures).unwrap_err();
        assert!(refusal.kind == kind && refusal.message.contains(cause), "{refusal}");
    }
}
