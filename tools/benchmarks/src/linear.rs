//! Time against the length of the subject, on two patterns that make backtracking exponential.

use anyhow::{Result, ensure};
use itertools::Itertools;
use rexamine_automata::backtrack::{self, Backtracker, Scheme};
use rexamine_automata::lookahead::{LookaheadDfa, LookaheadLockstep};
use rexamine_automata::ptr::Transducer;
use rexamine_automata::tagged::{Options, Tdfa, Tnfa};
use rexamine_syntax::{Dialect, Flags, Mode, Pattern, Refusal, Verdict};

use crate::measure::{best_of, print_header, timed};

const LENGTHS: [usize; 3] = [10_000, 100_000, 1_000_000];
/// Linear time is 1, and quadratic 2.
const GREATEST_EXPONENT: f64 = 1.3;

type Matcher = Box<dyn FnMut(&str) -> Verdict>;
type Compile = fn(&Pattern) -> Result<Matcher, Refusal>;

const ENGINES: &[(&str, Dialect, Compile)] = &[
    ("ptr", Dialect::GO, |pattern| {
        let mut transducer = Transducer::new(pattern)?;
        Ok(Box::new(move |subject| transducer.answer(subject, Mode::Search)))
    }),
    ("tnfa", Dialect::GO, tnfa),
    ("tnfa", Dialect::POSIX, tnfa),
    ("tdfa0", Dialect::GO, |pattern| tdfa(pattern, false)),
    ("tdfa0", Dialect::POSIX, |pattern| tdfa(pattern, false)),
    ("tdfa1", Dialect::GO, |pattern| tdfa(pattern, true)),
    ("tdfa1", Dialect::POSIX, |pattern| tdfa(pattern, true)),
    ("lookahead-dfa", Dialect::JAVA, |pattern| {
        let mut dfa = LookaheadDfa::new(pattern)?;
        Ok(Box::new(move |subject| dfa.answer(subject, Mode::Search)))
    }),
    ("lookahead-lockstep", Dialect::JAVA, |pattern| {
        let mut lockstep = LookaheadLockstep::new(pattern)?;
        Ok(Box::new(move |subject| lockstep.answer(subject, Mode::Search)))
    }),
    ("backtrack, all", Dialect::GO, |pattern| backtracker(pattern, Scheme::All)),
    ("backtrack, IN", Dialect::GO, |pattern| backtracker(pattern, Scheme::InDegree)),
    ("backtrack, CN", Dialect::GO, |pattern| backtracker(pattern, Scheme::ClosureNode)),
];

fn tnfa(pattern: &Pattern) -> Result<Matcher, Refusal> {
    let tnfa = Tnfa::new(pattern, Mode::Search, &Options::default())?;
    Ok(Box::new(move |subject| tnfa.answer(subject)))
}

fn tdfa(pattern: &Pattern, lookahead: bool) -> Result<Matcher, Refusal> {
    let mut options = Options::default();
    options.lookahead = lookahead;
    let tdfa = Tdfa::new(pattern, Mode::Search, &options)?;
    Ok(Box::new(move |subject| tdfa.answer(subject)))
}

fn backtracker(pattern: &Pattern, scheme: Scheme) -> Result<Matcher, Refusal> {
    let options = backtrack::Options::default().with_scheme(scheme);
    let mut backtracker = Backtracker::with_options(pattern, options)?;
    Ok(Box::new(move |subject| backtracker.answer(subject, Mode::Search)))
}

pub fn run() -> Result<()> {
    println!("Nanoseconds for each `a`, searching once without a final `b` and once with it.\n");
    print_header(&["Engine", "Dialect", "Pattern", "10⁴", "10⁵", "10⁶", "Exponent"]);
    let subjects = LENGTHS.map(|length| "a".repeat(length) + "b");
    let mut too_steep = Vec::new();
    for (name, dialect, compile) in ENGINES {
        for source in ["(a*)*b", "(a|a)*b"] {
            let row = format!("| {name} | {} | `{}` |", dialect.name(), source.replace('|', r"\|"));
            let mut matcher = match compile(&Pattern::parse(source, Flags::NONE, dialect)?) {
                Ok(matcher) => matcher,
                Err(refusal) => {
                    println!("{row} {refusal} | | | |");
                    continue;
                }
            };
            let seconds = best_of(3, LENGTHS.len(), |index| {
                let (subject, length) = (&subjects[index], LENGTHS[index]);
                let (seconds, answers) = timed(|| [&subject[..length], subject].map(&mut matcher));
                let [without, with] =
                    answers.map(|it| it.map(|it| it.without_groups().to_string()));
                let expected = ["no match".to_owned(), format!("0..{}", length + 1)];
                ensure!([without?, with?] == expected, "{name} is wrong on {source}");
                Ok(seconds)
            })?;
            let exponent = (seconds[2] / seconds[0]).log((LENGTHS[2] / LENGTHS[0]) as f64);
            let each = seconds.iter().zip(LENGTHS).map(|(seconds, n)| seconds * 5e8 / n as f64);
            let each = each.map(|nanoseconds| format!("{nanoseconds:.2}")).join(" | ");
            println!("{row} {each} | {exponent:.2} |");
            too_steep.extend((exponent > GREATEST_EXPONENT).then_some((name, source)));
        }
    }
    ensure!(too_steep.is_empty(), "not linear: {too_steep:?}");
    Ok(())
}
