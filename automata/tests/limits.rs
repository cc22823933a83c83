//! Each limit refuses with its value. A default grows with the factor, and a limit that the caller
//! sets does not. The factor belongs to the process, so this file has one test.

use rexamine_automata::ambiguity::{Analysis, smallest_marks};
use rexamine_automata::backtrack::{self, Backtracker, Marks};
use rexamine_automata::equivalence::{Relation, decide};
use rexamine_automata::lookahead::{LookaheadDfa, LookaheadLockstep};
use rexamine_automata::ptr::Transducer;
use rexamine_automata::rewrite::{atomic_to_lookahead, check_carries_over, make_atomic};
use rexamine_automata::tagged::{self, Tdfa, Tnfa};
use rexamine_oracle::{Oracle, history};
use rexamine_semantics::lookahead::Lookahead;
use rexamine_semantics::modes;
use rexamine_semantics::rebt::{Membership, Search};
use rexamine_semantics::tagged::{Tagged, Tagging};
use rexamine_semantics::{Definition, longest, ordered};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::rebt::{self, Expression};
use rexamine_syntax::{Dialect, Flags, Mode, Pattern, Refusal, RefusalKind, limits};

const HUGE: &str = "((a{1000}){1000}){1000}";

fn pcre2(source: &str) -> Pattern {
    Pattern::parse(source, Flags::NONE, &Dialect::PCRE2).unwrap()
}

const SLOW: &str = "(a*)*b";

fn definition(dialect: &Dialect, limit: impl Fn(Definition) -> Definition) -> Option<Refusal> {
    let pattern = Pattern::parse(SLOW, Flags::NONE, dialect).unwrap();
    limit(Definition::new(&pattern)).answer(&"a".repeat(99), Mode::Search).err()
}

fn oracle(source: &str, dialect: &Dialect, limit: impl Fn(Oracle) -> Oracle) -> Option<Refusal> {
    let oracle = Oracle::new(source, Flags::NONE, dialect).unwrap();
    limit(oracle).answer(&"a".repeat(999), Mode::Search).err()
}

fn ranking(dialect: &Dialect, budget: u64) -> Option<Refusal> {
    let pattern = Pattern::parse(SLOW, Flags::NONE, dialect).unwrap();
    let text = [u32::from('a'); 99];
    let search = modes::Search::only(Mode::Search, text.len()).unwrap();
    if *dialect == Dialect::POSIX {
        longest::ranking(&pattern, &text, &search, 1, budget).err()
    } else {
        ordered::ranking(&pattern, &text, &search, 1, budget).err()
    }
}

fn backtracker(options: backtrack::Options) -> Option<Refusal> {
    let mut backtracker = Backtracker::with_options(&pcre2("a*"), options).unwrap();
    backtracker.answer(&"a".repeat(999), Mode::Full).err()
}

fn few_states() -> tagged::Options {
    let mut options = tagged::Options::default();
    options.state_limit = 70;
    options
}

fn bounded_search(bound: impl Fn(Search) -> Search) -> Option<Refusal> {
    let transducers = [("t".to_owned(), rebt::Transducer::one_state("a:").unwrap())];
    let expression = Expression::parse("(?T<t>a*)", &transducers).unwrap();
    match bound(Search::new(&expression)).membership("b") {
        Membership::Undecided(refusal) => Some(refusal),
        _ => None,
    }
}

/// A limit, and something that passes twice as much.
type Row = (u64, fn() -> Option<Refusal>);

/// A small default, such as one crate hands to another.
const SMALL: Limit = Limit::Default(700);

const DEFAULTS: &[Row] = &[
    (5_000_000, || {
        Definition::new(&pcre2(r"(a*)*\1b")).answer(&"a".repeat(999), Mode::Search).err()
    }),
    (700, || definition(&Dialect::PCRE2, |it| it.with_limit(SMALL))),
    (700, || definition(&Dialect::POSIX, |it| it.with_limit(SMALL))),
    (700, || definition(&Dialect::POSIX_BOOST, |it| it.with_limit(SMALL))),
    (700, || oracle(SLOW, &Dialect::PCRE2, |it| it.with_limit(SMALL))),
    (700, || oracle(SLOW, &Dialect::POSIX, |it| it.with_limit(SMALL))),
    (2_000, || Lookahead::new(&pcre2(HUGE)).err()),
    (5_000_000, || Lookahead::new(&pcre2("a")).unwrap().ends(&"a".repeat(99_999)).err()),
    (400, || Tagged::new(&pcre2(&"a".repeat(999)), Tagging::Groups).err()),
    (256, || bounded_search(|search| search)),
    (100, || Expression::parse(&"(".repeat(999), &[]).err()),
    (20_000, || Expression::parse(HUGE, &[]).err()),
    (1 << 15, || history(&pcre2(&"()".repeat(5_000)), "", Mode::Full).err()),
    (1_000_000, || Transducer::new(&pcre2(HUGE)).err()),
    (700, || backtracker(backtrack::Options::default().with_limit(SMALL))),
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
    (10_000, || Tdfa::new(&pcre2("[ab]*a[ab]{30}"), Mode::Full, &Default::default()).err()),
    (500_000, || Tnfa::new(&pcre2(HUGE), Mode::Full, &Default::default()).err()),
];

const EXPLICIT: &[Row] = &[
    (700, || definition(&Dialect::PCRE2, |it| it.with_budget(700))),
    (700, || definition(&Dialect::POSIX, |it| it.with_budget(700))),
    (700, || definition(&Dialect::POSIX_BOOST, |it| it.with_budget(700))),
    (700, || ranking(&Dialect::PCRE2, 700)),
    (700, || ranking(&Dialect::POSIX, 700)),
    (700, || oracle(SLOW, &Dialect::PCRE2, |it| it.with_budget(700))),
    (700, || oracle(SLOW, &Dialect::POSIX, |it| it.with_budget(700))),
    // A pattern with a call is left to the definition, which gets a twentieth of the budget.
    (35, || oracle("(a*)*(?1)b", &Dialect::PCRE2, |it| it.with_budget(700))),
    (7, || bounded_search(|search| search.with_bound(7))),
    (700, || backtracker(backtrack::Options::default().with_budget(700))),
    (70, || Tdfa::new(&pcre2("[ab]*a[ab]{30}"), Mode::Full, &few_states()).err()),
    (3_500, || Tnfa::new(&pcre2(HUGE), Mode::Full, &few_states()).err()),
    (140_000, || Tdfa::new(&pcre2(&"(a?)".repeat(200)), Mode::Full, &few_states()).err()),
];

/// Each row must give up at its limit times `factor`, and say whether raising the limits helps.
fn assert_refused(rows: &[Row], factor: u16, raising_helps: bool) {
    for (index, (limit, pass)) in rows.iter().enumerate() {
        let refusal = pass().unwrap_or_else(|| panic!("row {index} is not refused"));
        let value = (limit * u64::from(factor)).to_string();
        let is_named = refusal.message.split(' ').any(|word| word == value);
        assert!(refusal.kind == RefusalKind::GaveUp && is_named, "row {index}, {value}: {refusal}");
        assert_eq!(refusal.is_over_limit(), raising_helps, "row {index}: {refusal}");
    }
}

#[test]
fn every_limit_is_named_and_only_defaults_are_raised() {
    let long = Definition::new(&pcre2("(a|b)*")).answer(&"ab".repeat(500_000), Mode::Full);
    assert!(long.is_err_and(|it| it.is_over_limit() && it.message.contains("768 MiB")));
    for factor in [1, 2] {
        limits::raise(factor.try_into().unwrap());
        assert_refused(DEFAULTS, factor, true);
        assert_refused(EXPLICIT, 1, false);
    }
    limits::raise(u16::MAX.try_into().unwrap());
    assert_refused(EXPLICIT, 1, false);
    assert_eq!(definition(&Dialect::POSIX, |it| it.with_limit(SMALL)), None);
    assert!(Tdfa::new(&pcre2("[ab]*a[ab]{13}"), Mode::Full, &Default::default()).is_ok());
    // What is built in advance must not grow with the factor.
    assert!(LookaheadDfa::new(&pcre2("[ab]*a[ab]{30}")).is_ok());
}
