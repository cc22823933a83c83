//! The transducer and the backtracker give the oracle's answers, whatever is memoized.

use itertools::{Itertools, iproduct};
use rexamine_automata::backtrack::{Backtracker, Encoding, Marks, Options, Scheme};
use rexamine_automata::ptr::{StarForm, Transducer};
use rexamine_oracle::Oracle;
use rexamine_oracle::generate::{Generator, every_subject};
use rexamine_syntax::{
    Dialect, EmptyIteration, Expr, Flags, Greed, Kind, Match, Mode, Order, Pattern, Refusal,
    RefusalKind, Span, Verdict,
};

use crate::ptr_depth::depth;

fn read(source: &str, dialect: &Dialect) -> Pattern {
    Pattern::parse(source, Flags::NONE, dialect).unwrap()
}

fn first_match_dialects() -> impl Iterator<Item = &'static Dialect> {
    let is_first_match = |pattern: Pattern| pattern.rules().order == Order::FirstMatch;
    (Dialect::all().iter())
        .filter(move |dialect| Pattern::parse("a", Flags::NONE, dialect).is_ok_and(is_first_match))
}

type Engine = Box<dyn FnMut(&str, Mode) -> Verdict>;

/// The one refusal that a backtracker may give on a subject that the oracle answers.
const BUDGET_RAN_OUT: &str = "the backtracker's budget of 1000000 steps ran out";

fn backtracker(pattern: &Pattern, options: Options) -> Result<Engine, Refusal> {
    let mut backtracker = Backtracker::with_options(pattern, options.with_budget(1_000_000))?;
    Ok(Box::new(move |subject, mode| backtracker.answer(subject, mode)))
}

fn is_regular(pattern: &Pattern) -> bool {
    pattern.expr().nodes().all(|node| match &node.kind {
        Kind::Repeat(quantifier, _) => quantifier.greed != Greed::Possessive,
        Kind::Empty | Kind::Chars(_) | Kind::Assert(_) => true,
        Kind::Concat(_) | Kind::Alt(_) | Kind::Group(..) | Kind::NonCapturing(_) => true,
        _ => false,
    })
}

/// Whether `refusal` names a documented gap of the engines, and `pattern` really has that gap.
fn is_documented_gap(pattern: &Pattern, refusal: &Refusal) -> bool {
    let has = |wanted: fn(&Expr) -> bool| pattern.expr().nodes().any(wanted);
    let is_present = match refusal.message.as_str() {
        "this kind of node" => pattern.expr().control().is_some(),
        "a subroutine call" => has(|node| matches!(node.kind, Kind::Call(_))),
        "a group inside a group of the same number" => has(
            |node| matches!(&node.kind, Kind::Group(number, body) if body.group(*number).is_some()),
        ),
        // Ruby's rule looks at the groups, which no state of an automaton knows.
        "this dialect's rule for an iteration that is empty and sets a group" => {
            pattern.rules().empty_iteration == EmptyIteration::EndsIfGroupsUnchanged
                && has(|node| {
                    matches!(&node.kind, Kind::Repeat(_, body) if body.is_nullable())
                        && node.group_numbers().next().is_some()
                })
        }
        _ => false,
    };
    refusal.kind == RefusalKind::Unsupported && is_present
}

/// How many answers were compared, and how many could not be.
#[derive(Debug, Default)]
struct Tally {
    compared: usize,
    refused: usize,
}

impl Tally {
    /// Holds the transducer, if the pattern is regular, and one backtracker to the oracle. Each
    /// `turn` has another scheme and encoding.
    fn check(&mut self, pattern: &Pattern, turn: usize, subjects: &[String], modes: &[Mode]) {
        let pairs = iproduct!(Scheme::EVERY, Encoding::EVERY).collect_vec();
        let (&scheme, &encoding) = pairs[turn % pairs.len()];
        let options = Options::default().with_scheme(scheme).with_encoding(encoding);
        let mut engines = vec![backtracker(pattern, options)];
        if is_regular(pattern) {
            let engine = |mut ptr: Transducer| -> Engine { Box::new(move |s, m| ptr.answer(s, m)) };
            engines.push(Transducer::new(pattern).map(engine));
        }
        let (source, rules) = (pattern.source(), pattern.rules());
        for refusal in engines.iter().filter_map(|engine| engine.as_ref().err()) {
            assert!(is_documented_gap(pattern, refusal), "{source:?} with {scheme}: {refusal}");
        }
        let mut oracle = Oracle::from(pattern.clone()).with_budget(1_000_000);
        for (subject, &mode) in iproduct!(subjects, modes) {
            // The engines word their refusals in their own way, so only the kinds are compared.
            let verdict = oracle.answer(subject, mode);
            // Our automata start at no offset inside a character, where some real engines do.
            let is_inside =
                verdict.as_ref().is_err_and(|it| it.message.contains("may match inside"));
            let expected = verdict.map_err(|refusal| refusal.kind);
            if is_inside || expected == Err(RefusalKind::GaveUp) {
                continue;
            }
            for (number, engine) in engines.iter_mut().enumerate() {
                let Ok(engine) = engine else {
                    self.refused += usize::from(expected.is_ok());
                    continue;
                };
                let actual = engine(subject, mode);
                if actual.as_ref().is_err_and(|refusal| refusal.message == BUDGET_RAN_OUT) {
                    self.refused += 1;
                    continue;
                }
                assert_eq!(
                    actual.map_err(|refusal| refusal.kind),
                    expected,
                    "engine {number} with {scheme}: {source:?} on {subject:?}, {mode}, {rules:?}"
                );
                self.compared += usize::from(expected.is_ok());
            }
        }
    }
}

#[test]
fn every_small_core_pattern_is_answered_under_every_rule_for_empty_iterations() {
    let subjects = every_subject("ab", 3).collect_vec();
    let rule = |dialect: &&Dialect| read("a", dialect).rules().empty_iteration;
    for dialect in first_match_dialects().unique_by(rule) {
        let (core, mut tally) = (Generator::with_features(dialect, &[]).unwrap(), Tally::default());
        for (turn, source) in core.every_pattern(3 + depth()).enumerate() {
            tally.check(&read(&source, dialect), turn, &subjects, Mode::EVERY);
        }
        let may_refuse = rule(&dialect) == EmptyIteration::EndsIfGroupsUnchanged;
        assert!(tally.compared > 30_000 && (tally.refused == 0 || may_refuse), "{tally:?}");
    }
}

#[test]
fn random_patterns_of_every_dialect_are_answered_as_by_the_oracle() {
    for dialect in first_match_dialects() {
        let (generator, mut tally) =
            (Generator::new(dialect).with_modes(Mode::EVERY), Tally::default());
        for index in 0..400 << (3 * depth()) {
            let batch = generator.batch(5, index);
            if let Ok(pattern) = Pattern::parse(&batch.pattern, batch.flags, dialect) {
                tally.check(&pattern, index as usize, &batch.subjects, &[batch.mode]);
            }
        }
        assert!(tally.compared > 5 * tally.refused.max(800), "{dialect}: {tally:?}");
    }
}

#[test]
fn a_full_parse_ends_with_the_groups_of_the_oracle() {
    let generator = Generator::with_features(&Dialect::GO, &["anchors", "unicode"]).unwrap();
    let mut matches = 0;
    for batch in (0..300).map(|index| generator.batch(6, index)) {
        let Ok(pattern) = Pattern::parse(&batch.pattern, batch.flags, &Dialect::GO) else {
            continue;
        };
        let (mut oracle, mut ptr) =
            (Oracle::from(pattern.clone()), Transducer::new(&pattern).unwrap());
        let mut pnfa = Transducer::without_groups(&pattern, StarForm::Dialect).unwrap();
        for subject in &batch.subjects {
            let expected = oracle.answer(subject, Mode::Search).unwrap();
            let last_captures: Option<Match> =
                ptr.parse(subject, Mode::Search).unwrap().map(|parse| {
                    (0..=pattern.group_count()).map(|group| parse.captures(group).pop()).collect()
                });
            assert_eq!(last_captures.as_slice(), expected.matches(), "{batch:?} on {subject:?}");
            assert_eq!(pnfa.answer(subject, Mode::Search).unwrap(), expected.without_groups());
            matches += expected.matches().len();
        }
    }
    assert!(matches > 1000);
}

#[test]
fn a_full_parse_counts_code_points_and_keeps_cleared_captures() {
    let mut ptr = Transducer::new(&read("(?:(a)|(😀))+", &Dialect::JAVASCRIPT)).unwrap();
    let parse = ptr.parse("-a😀a😀", Mode::Search).unwrap().unwrap();
    assert_eq!(parse.captures(1), [Span::new(1, 2), Span::new(3, 4)]);
    assert_eq!(ptr.answer("-a😀a😀", Mode::Search).unwrap().to_string(), "1..5 - 4..5");
}

#[test]
fn in_ruby_a_group_is_unset_while_it_is_open() {
    let mut backtracker = Backtracker::new(&read(r"(a\1?)+", &Dialect::RUBY)).unwrap();
    assert_eq!(backtracker.answer("aaa", Mode::Search).unwrap().to_string(), "0..3 2..3");
}

fn steps(source: &str, options: Options, length: usize) -> u64 {
    let mut backtracker =
        Backtracker::with_options(&read(source, &Dialect::JAVA), options).unwrap();
    assert!(!backtracker.answer(&"a".repeat(length), Mode::Search).unwrap().is_match());
    backtracker.cost().steps
}

#[test]
fn memoized_steps_are_linear_in_the_subject() {
    let schemes =
        [Scheme::All, Scheme::InDegree, Scheme::ClosureNode, Scheme::InfiniteAmbiguityRemoval];
    for (source, scheme, &encoding) in iproduct!(["(a*)*b", "(a|a)*b"], schemes, Encoding::EVERY) {
        let options = Options::default().with_scheme(scheme).with_encoding(encoding);
        let [x, y, z] = [1000, 2000, 3000].map(|n| steps(source, options.clone(), n));
        assert_eq!(y - x, z - y, "{source} with {scheme}");
    }
}

#[test]
fn failures_inside_a_lookahead_are_memoized() {
    let [x, y, z] = [100, 200, 300].map(|n| steps("(?=(a|a)*b)", Options::default(), n));
    assert_eq!(y - x, z - y);
}

#[test]
fn run_lengths_hold_a_long_failure_in_constant_space() {
    let bytes = |encoding, length| {
        let options = Options::default().with_scheme(Scheme::ClosureNode).with_encoding(encoding);
        let pattern = read("(a|a)*b", &Dialect::JAVA);
        let mut backtracker = Backtracker::with_options(&pattern, options).unwrap();
        backtracker.answer(&"a".repeat(length), Mode::Full).unwrap();
        backtracker.cost().table_bytes
    };
    assert_eq!(bytes(Encoding::RunLengths, 10), bytes(Encoding::RunLengths, 6399));
    assert_eq!(bytes(Encoding::BitSet, 6399), 6400 / 8);
    assert!(bytes(Encoding::HashSet, 6399) >= 6400 * size_of::<usize>());
}

#[test]
fn marks_are_written_as_they_are_read() {
    for text in ["↦a*", "a↤*", "a*↤", "↦a↤↦b↤*↤", "↦(↦é|↦↤)↤*↤", "(?:↦(a)↤|b)+?↤c"]
    {
        let (pattern, marks) = Marks::read(text, Flags::NONE, &Dialect::JAVA).unwrap();
        assert_eq!(marks.show(&pattern), text);
    }
    let pattern = read("a|b*", &Dialect::JAVA);
    assert_eq!(Scheme::InDegree.marks(&pattern).unwrap().show(&pattern), "(?:a|↦b*↤)↤");
    for (text, span) in [("a↦*", Span::new(1, 4)), ("↦a↤)", Span::new(7, 8))] {
        let refusal = Marks::read(text, Flags::NONE, &Dialect::JAVA).unwrap_err();
        assert_eq!((refusal.kind, refusal.span), (RefusalKind::Invalid, Some(span)));
    }
}

#[test]
fn limits_and_gaps_are_named() {
    let refusal =
        |source| Transducer::new(&read(source, &Dialect::PYTHON)).err().unwrap().to_string();
    assert_eq!(refusal("a(?=b)"), "unsupported: a lookaround in a prioritized transducer");
    assert!(refusal("(?:(?:){9999}){9999}").starts_with("gave up: the automaton passes its limit"));
    assert!(refusal("(?:a?){9000}").starts_with("gave up: flattening passes its limit"));
    assert_eq!(
        Transducer::new(&read("a", &Dialect::POSIX)).unwrap_err().kind,
        RefusalKind::Unsupported
    );

    let options = Options::default().with_scheme(Scheme::None);
    let mut plain = backtracker(&read("(a|a)*b", &Dialect::JAVA), options).unwrap();
    assert_eq!(plain(&"a".repeat(40), Mode::Full).unwrap_err().kind, RefusalKind::GaveUp);
    assert_eq!(plain("b", Mode::Full).unwrap().to_string(), "0..1 -");
}

#[test]
fn drawings_show_brackets_ranks_and_memoized_states() {
    let pattern = read(r#"(")*"#, &Dialect::GO);
    let ptr = Transducer::new(&pattern).unwrap();
    assert!(ptr.to_dot().contains(r#"label="[₁""#) && ptr.to_dot().contains(r#"label="\"""#));
    assert!(ptr.flattened_to_dot().contains(r##"label="#1 ]₁[₁""##));
    assert_eq!(Backtracker::new(&pattern).unwrap().to_dot().matches("shape=box").count(), 2);
}
