//! The POSIX and Boost orders: known answers, and the fast evaluator held equal to the definition.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use rexamine_oracle::{Dialect, Flags, Mode, Oracle, Pattern, RefusalKind};
use rexamine_semantics::longest::{self, Ranked};
use rexamine_semantics::{Definition, modes, ordered};

fn parse(source: &str, dialect: &Dialect) -> Pattern {
    Pattern::parse(source, Flags::NONE, dialect).unwrap_or_else(|why| panic!("{source}: {why}"))
}

fn assert_answers(dialect: &Dialect, cases: &[(&str, &str, &str)]) {
    for &(source, subject, expected) in cases {
        let pattern = parse(source, dialect);
        let direct = Definition::new(&pattern).answer(subject, Mode::Search).unwrap();
        let fast = Oracle::from(pattern).answer(subject, Mode::Search).unwrap();
        assert_eq!([direct.to_string(), fast.to_string()], [expected; 2], "{source} on {subject}");
    }
}

/// Worked by hand from the standard's rule, as Fowler and Kuklewicz read it.
#[test]
fn posix_answers() {
    assert_answers(
        &Dialect::POSIX,
        &[
            ("p|pq", "xpq", "1..3"),
            ("(p|pq)(r|qrs)(s*)", "pqrs", "0..4 0..2 2..3 3..4"),
            ("p*(p*)", "pp", "0..2 2..2"),
            ("((p)|(q))*", "pq", "0..2 1..2 - 1..2"),
            ("(p*)*", "q", "0..0 0..0"),
            ("(p*)+", "pp", "0..2 0..2"),
            ("(p?){3}", "pp", "0..2 2..2"),
            ("(p?){2,3}", "pp", "0..2 1..2"),
            ("(^|p){2}", "p", "0..1 0..1"),
            ("p|(p)", "p", "0..1 -"),
            ("(p|pq|qr|r)*", "pqr", "0..3 2..3"),
            (r"(.+)\1", "pqq", "1..3 1..2"),
            (r"(p*)*q\1", "pq", "0..2 1..1"),
            (r"(p*)*q\1", "ppqp", "0..4 1..2"),
            (r"(p(q)?)*\2", "pqpq", "no match"),
        ],
    );
}

/// The answers of Boost.Regex 1.74.
#[test]
fn boost_answers() {
    assert_answers(
        &Dialect::POSIX_BOOST,
        &[
            ("p*(p*)", "pp", "0..2 0..2"),
            ("p?(q*|p)q*", "pqq", "0..3 0..1"),
            ("((p)|(q))*", "pq", "0..2 1..2 0..1 1..2"),
            ("p|(p)", "p", "0..1 0..1"),
            ("(p?){3}", "pp", "0..2 2..2"),
            ("(^|p){2}", "p", "0..0 0..0"),
            (r"(p)?q\1", "q", "0..1 -"),
        ],
    );
}

const QUANTIFIERS: [&str; 7] = ["*", "+", "?", "{2}", "{2,}", "{0,2}", "{2,3}"];

/// The patterns of each size from 0 to `nodes`. Operands are grouped only where they must be, and a
/// group is a node too.
fn patterns(nodes: usize) -> Vec<String> {
    let mut by_size = vec![Vec::new(), ["a", "b", ".", "()", "(^)"].map(String::from).to_vec()];
    for size in 2..=nodes {
        let mut made = Vec::new();
        for body in &by_size[size - 1] {
            made.push(format!("({body})"));
            made.extend(QUANTIFIERS.map(|quantifier| repeated(body, quantifier)));
        }
        for left in 1..size - 1 {
            for (x, y) in iproduct!(&by_size[left], &by_size[size - 1 - left]) {
                made.extend([format!("{x}{y}"), format!("{x}|{y}")]);
            }
        }
        by_size.push(made);
    }
    by_size.concat()
}

fn repeated(body: &str, quantifier: &str) -> String {
    if body.len() == 1 { format!("{body}{quantifier}") } else { format!("({body}){quantifier}") }
}

fn random_pattern(random: &mut fastrand::Rng, depth: u32) -> String {
    let choice = if depth == 0 { 0 } else { random.u32(0..7) };
    let mut smaller = || random_pattern(random, depth - 1);
    match choice {
        0 => random.choice(["a", "a", "b", ".", "ab", "a*", "()", "(^)", "($)"]).unwrap().into(),
        1 | 2 => smaller() + &smaller(),
        3 => format!("({}|{})", smaller(), smaller()),
        4 => format!("{}|{}", smaller(), smaller()),
        _ => repeated(&smaller(), random.choice(QUANTIFIERS).unwrap()),
    }
}

fn subjects(longest: usize) -> Vec<String> {
    let of_length = |n| (0..n).map(|_| ['a', 'b']).multi_cartesian_product().map(String::from_iter);
    (0..=longest).flat_map(of_length).collect()
}

fn assert_two_speeds_agree(source: &str, subjects: &[String], modes: &[Mode]) {
    for dialect in [Dialect::POSIX, Dialect::POSIX_BOOST] {
        let pattern = parse(source, &dialect);
        let mut oracle = Oracle::from(pattern.clone());
        for (subject, &mode) in iproduct!(subjects, modes) {
            let direct = Definition::new(&pattern).answer(subject, mode);
            assert!(direct.is_ok(), "{source} on {subject}: {direct:?}");
            assert_eq!(oracle.answer(subject, mode), direct, "{dialect} {mode} {source} {subject}");
        }
    }
}

#[test]
fn the_evaluator_is_the_definition_on_all_small_patterns() {
    let subjects = subjects(3);
    for source in patterns(4) {
        assert_two_speeds_agree(&source, &subjects, &[Mode::Search]);
    }
}

#[test]
fn the_evaluator_is_the_definition_on_larger_patterns_in_every_mode() {
    let (mut random, subjects) = (fastrand::Rng::with_seed(1), subjects(4));
    for _ in 0..400 {
        let some = [(); 5].map(|()| random.choice(&subjects).unwrap().clone());
        assert_two_speeds_agree(&random_pattern(&mut random, 4), &some, Mode::EVERY);
    }
}

#[test]
#[ignore = "takes about a minute"]
fn the_evaluator_is_the_definition_at_length() {
    let (mut random, short, longer) = (fastrand::Rng::with_seed(2), subjects(3), subjects(4));
    for source in patterns(5) {
        assert_two_speeds_agree(&source, &short, &[Mode::Search]);
    }
    for _ in 0..500 {
        assert_two_speeds_agree(&random_pattern(&mut random, 4), &longer, &[Mode::Search]);
    }
}

/// Asks `question` about the search of `subject`.
fn in_search<T>(
    pattern: &Pattern,
    subject: &str,
    question: impl Fn(&[u32], &modes::Search) -> T,
) -> T {
    let (text, mut reply) = (subject.chars().map(u32::from).collect_vec(), None);
    let ask = |search: &modes::Search| {
        reply = Some(question(&text, search));
        Ok(None)
    };
    modes::answer(pattern.rules(), &text, Mode::Search, ask).unwrap();
    reply.unwrap()
}

fn ranking(pattern: &Pattern, subject: &str) -> Vec<Ranked> {
    in_search(pattern, subject, |text, search| {
        longest::ranking(pattern, text, search, usize::MAX, 1 << 20).unwrap()
    })
}

#[test]
fn the_parses_give_the_matches_that_the_ordered_definition_lists() {
    let (mut random, subjects) = (fastrand::Rng::with_seed(3), subjects(3));
    for round in 0..400 {
        let (x, y) = (random_pattern(&mut random, 3), random_pattern(&mut random, 1));
        let source = if round % 2 == 0 { format!(r"({x})*{y}\1") } else { x };
        let pattern = parse(&source, &Dialect::POSIX);
        for subject in &subjects {
            let listed = in_search(&pattern, subject, |text, search| {
                ordered::ranking(&pattern, text, search, usize::MAX, 1 << 24).unwrap()
            });
            let listed: BTreeSet<_> = listed.into_iter().collect();
            let ranked = ranking(&pattern, subject).into_iter().map(|way| way.found);
            assert_eq!(ranked.sorted().collect_vec(), Vec::from_iter(listed), "{source} {subject}");
        }
    }
}

#[test]
fn the_runner_up_loses_by_a_named_rule_at_a_subexpression() {
    let (posix, boost) = (&Dialect::POSIX, &Dialect::POSIX_BOOST);
    for (dialect, source, subject, rule, node) in [
        (posix, "a|ab", "ab", "longest-match", "a|ab"),
        (boost, "a|ab", "ab", "longest-match", "a|ab"),
        (posix, "a*(a*)", "a", "longest-subexpression", "a*"),
        (posix, "(a|aa)*$", "aa", "longest-iteration", "(a|aa)"),
        (posix, "(a)|(.)", "a", "left-branch-on-tie", "(a)"),
        (posix, "(a*)*", "", "empty-beats-unset", "(a*)"),
        (posix, "(a*)*$", "a", "no-needless-iteration", "(a*)"),
        (boost, "a|(a)", "a", "set-beats-unset", "(a)"),
        (boost, "a*(a*)$", "a", "leftmost-group", "(a*)"),
        (boost, "(a*)a*$", "a", "longest-group", "(a*)"),
    ] {
        let ranked = ranking(&parse(source, dialect), subject);
        let loss = ranked[1].loss.unwrap();
        assert_eq!(ranked[0].loss, None);
        assert_eq!((loss.rule.name(), &source[loss.node.range()]), (rule, node), "{source}");
    }
}

/// Budgets that are a small multiple of the subject's length show that the work is linear.
#[test]
fn long_subjects_and_long_lists_take_few_steps() {
    let words = (0..5_000).map(|n| format!("w{n}x")).join("|");
    for (source, subject, expected) in [
        ("(a|b)*", "ab".repeat(50_000), "0..100000 99999..100000"),
        ("(a*)*b", "a".repeat(2_000), "no match"),
        ("(a*)*b", "a".repeat(2_000) + "b", "0..2001 0..2000"),
        ("(a|a*b)*", "a".repeat(20_000), "0..20000 19999..20000"),
        (&format!("({words})"), "w9 ".repeat(1_000) + "w4999x", "3000..3006 3000..3006"),
    ] {
        for dialect in [Dialect::POSIX, Dialect::POSIX_BOOST] {
            let budget = 500 * subject.len() as u64;
            let mut oracle = Oracle::from(parse(source, &dialect)).with_budget(budget);
            assert_eq!(oracle.answer(&subject, Mode::Search).unwrap().to_string(), expected);
        }
    }
}

#[test]
fn a_spent_budget_is_no_answer() {
    for source in ["(a*)*b", r"(a*)*\1b"] {
        let mut oracle = Oracle::from(parse(source, &Dialect::POSIX)).with_budget(100);
        let refusal = oracle.answer(&"a".repeat(100), Mode::Search).unwrap_err();
        assert_eq!(refusal.kind, RefusalKind::GaveUp);
    }
}

#[test]
fn the_definition_follows_a_long_loop_without_recursion() {
    let mut oracle = Oracle::from(parse(r"^(a|b)*c\1", &Dialect::POSIX));
    let answer = oracle.answer(&("ab".repeat(25_000) + "cb"), Mode::Search).unwrap();
    assert_eq!(answer.to_string(), "0..50002 49999..50000");
}
