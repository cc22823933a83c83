//! Each limit refuses with its value and its mark, and grows with the factor. The factor belongs to
//! the process, so this file has one test.

use rexamine_automata::ambiguity::{Analysis, smallest_marks};
use rexamine_automata::backtrack::{self, Backtracker, Marks};
use rexamine_automata::equivalence::{Relation, decide};
use rexamine_automata::lookahead::{LookaheadDfa, LookaheadLockstep};
use rexamine_automata::ptr::Transducer;
use rexamine_automata::rewrite::{atomic_to_lookahead, check_carries_over, make_atomic};
use rexamine_automata::tagged::{self, Tdfa, Tnfa};
use rexamine_oracle::history;
use rexamine_semantics::Definition;
use rexamine_semantics::lookahead::Lookahead;
use rexamine_semantics::rebt::{Membership, Search};
use rexamine_semantics::tagged::{Tagged, Tagging};
use rexamine_syntax::rebt::{self, Expression};
use rexamine_syntax::{Dialect, Flags, Mode, Pattern, Refusal, limits};

const HUGE: &str = "((a{1000}){1000}){1000}";

fn pcre2(source: &str) -> Pattern {
    Pattern::parse(source, Flags::NONE, &Dialect::PCRE2).unwrap()
}

fn definition(dialect: &Dialect) -> Option<Refusal> {
    let pattern = Pattern::parse("(a*)*b", Flags::NONE, dialect).unwrap();
    Definition::new(&pattern).with_budget(700).answer(&"a".repeat(99), Mode::Search).err()
}

fn few_states() -> tagged::Options {
    let mut options = tagged::Options::default();
    options.state_limit = 70;
    options
}

fn bounded_search() -> Option<Refusal> {
    let transducers = [("t".to_owned(), rebt::Transducer::one_state("a:").unwrap())];
    let expression = Expression::parse("(?T<t>a*)", &transducers).unwrap();
    match Search::new(&expression).with_bound(7).membership("b") {
        Membership::Undecided(refusal) => Some(refusal),
        _ => None,
    }
}

/// A limit, and something that passes twice as much.
type Row = (u64, fn() -> Option<Refusal>);

const LIMITS: &[Row] = &[
    (700, || definition(&Dialect::PCRE2)),
    (700, || definition(&Dialect::POSIX)),
    (700, || definition(&Dialect::POSIX_BOOST)),
    (2_000, || Lookahead::new(&pcre2(HUGE)).err()),
    (5_000_000, || Lookahead::new(&pcre2("a")).unwrap().ends(&"a".repeat(99_999)).err()),
    (400, || Tagged::new(&pcre2(&"a".repeat(999)), Tagging::Groups).err()),
    (7, bounded_search),
    (100, || Expression::parse(&"(".repeat(999), &[]).err()),
    (20_000, || Expression::parse(HUGE, &[]).err()),
    (1 << 15, || history(&pcre2(&"()".repeat(5_000)), "", Mode::Full).err()),
    (1_000_000, || Transducer::new(&pcre2(HUGE)).err()),
    (700, || {
        let options = backtrack::Options::default().with_budget(700);
        let mut backtracker = Backtracker::with_options(&pcre2("a*"), options).unwrap();
        backtracker.answer(&"a".repeat(999), Mode::Full).err()
    }),
    (10_000_000, || smallest_marks(&pcre2("(?:a?){9000}"), Mode::Full).err()),
    (1_000_000, || Analysis::new(&pcre2(HUGE), &Marks::default(), Mode::Full).err()),
    (200_000, || LookaheadDfa::new(&pcre2(HUGE)).err()),
    (1 << 25, || LookaheadLockstep::new(&pcre2(&"(a)".repeat(5_000))).err()),
    (200_000, || decide(&pcre2("a"), &pcre2(HUGE), Relation::Language).err()),
    (200_000, || {
        check_carries_over(&pcre2(&format!("(|a)*{HUGE}")), Dialect::PYTHON.rules()).err()
    }),
    (200, || make_atomic(&pcre2(&"a*".repeat(999))).err()),
    (500_000, || {
        atomic_to_lookahead(&pcre2(&format!("(?>(?:{})*)", "(?:|a)".repeat(2_000)))).err()
    }),
    (70, || Tdfa::new(&pcre2("[ab]*a[ab]{30}"), Mode::Full, &few_states()).err()),
    (3_500, || Tnfa::new(&pcre2(HUGE), Mode::Full, &few_states()).err()),
    (140_000, || Tdfa::new(&pcre2(&"(a?)".repeat(200)), Mode::Full, &few_states()).err()),
];

#[test]
fn every_limit_is_named_and_raised() {
    let long = Definition::new(&pcre2("(a|b)*")).answer(&"ab".repeat(500_000), Mode::Full);
    assert!(long.is_err_and(|it| it.is_over_limit() && it.message.contains("768 MiB")));
    for factor in [1, 2] {
        limits::raise(factor.try_into().unwrap());
        for (index, (limit, pass)) in LIMITS.iter().enumerate() {
            let refusal = pass().unwrap_or_else(|| panic!("row {index} is not refused"));
            let value = (limit * u64::from(factor)).to_string();
            let is_named = refusal.message.split(' ').any(|word| word == value);
            assert!(refusal.is_over_limit() && is_named, "row {index}, {value}: {refusal}");
        }
    }
    limits::raise(u16::MAX.try_into().unwrap());
    assert_eq!(definition(&Dialect::POSIX), None);
    assert!(Tdfa::new(&pcre2("[ab]*a[ab]{8}"), Mode::Full, &few_states()).is_ok());
    // What is built in advance must not grow with the factor.
    assert!(LookaheadDfa::new(&pcre2("[ab]*a[ab]{30}")).is_ok());
}
