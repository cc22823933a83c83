//! Each kind of advice, held to something that did not make it.

use rexamine_advice::blow_up::BlowUp;
use rexamine_advice::describe::describe;
use rexamine_advice::repair::{repairs, valid_spellings};
use rexamine_advice::translate::{Translated, translate};
use rexamine_automata::ambiguity::Growth;
use rexamine_automata::backtrack::{Backtracker, Options, Scheme, StepCounter};
use rexamine_oracle::generate::{Generator, every_subject};
use rexamine_oracle::{Batch, Case, Dialect, Flags, Mode, Oracle, Pattern};

fn batches(dialect: &Dialect, count: u64) -> impl Iterator<Item = (Batch, Pattern)> {
    let generator = Generator::new(dialect);
    (0..count).map(move |index| generator.batch(20, index)).filter_map(|batch| {
        let pattern = batch.parse(dialect).ok()?;
        Some((batch, pattern))
    })
}

#[test]
fn the_counted_steps_are_those_that_a_plain_backtracker_takes() {
    let (mut compared, mut saved) = (0, 0);
    for (batch, pattern) in batches(&Dialect::PCRE2, 1500) {
        let plain = Options::default().with_scheme(Scheme::None).with_budget(100_000);
        let (Ok(mut counter), Ok(mut plain)) =
            (StepCounter::new(&pattern), Backtracker::with_options(&pattern, plain))
        else {
            continue;
        };
        for subject in batch
            .subjects
            .iter()
            .filter(|it| plain.clone().answer(it, Mode::Full).is_ok())
            .cloned()
            .collect::<Vec<_>>()
        {
            plain.answer(&subject, Mode::Full).unwrap();
            let count = counter.count(&subject, Mode::Full, 1_000_000).unwrap();
            assert_eq!(count.steps, plain.cost().steps, "{} on {subject:?}", batch.pattern);
            compared += 1;
            saved += usize::from(count.effort < count.steps);
        }
    }
    assert!(compared > 10_000 && saved > 100, "{compared} {saved}");
}

#[test]
fn a_finite_bound_on_an_irregular_pattern_holds_on_long_subjects() {
    let features = ["lookahead", "lookbehind", "atomic", "possessive", "references"];
    let generator = Generator::with_features(&Dialect::PCRE2, &features).unwrap();
    let mut bounded = 0;
    for batch in (0..250).map(|index| generator.batch(21, index)) {
        let Ok(pattern) = batch.parse(&Dialect::PCRE2) else { continue };
        if BlowUp::new(&pattern, Mode::Full).ok().and_then(|it| it.at_most) != Some(Growth::Finite)
        {
            continue;
        }
        let mut counter = StepCounter::new(&pattern).unwrap();
        for pump in every_subject("ab", 2) {
            let mut steps =
                |n| counter.count(&(pump.repeat(n) + "!"), Mode::Full, 1 << 24).unwrap().steps;
            assert!(steps(800) <= 5 * steps(200), "{} on {pump}", batch.pattern);
        }
        bounded += 1;
    }
    assert!(bounded > 80, "{bounded}");
}

#[test]
fn translations_of_random_patterns_agree_on_the_subjects_of_a_campaign() {
    let dialects = [
        Dialect::JAVASCRIPT,
        Dialect::PYTHON,
        Dialect::JAVA,
        Dialect::PCRE2,
        Dialect::GO,
        Dialect::RUST,
    ];
    let (mut offered, mut shown) = (0, 0);
    for (number, from) in dialects.iter().enumerate() {
        for (turn, (batch, original)) in batches(from, 40).enumerate() {
            let to = &dialects[(number + 1 + turn % 5) % 6];
            let mut original = Oracle::from(original);
            match translate(&batch.pattern, batch.flags, from, to) {
                Ok(Translated::Done(done)) => {
                    let mut other = Oracle::new(&done.pattern, done.flags, to).unwrap();
                    for subject in &batch.subjects {
                        let answers =
                            [&mut original, &mut other].map(|it| it.answer(subject, Mode::Search));
                        if let [Ok(ours), Ok(theirs)] = answers {
                            assert_eq!(
                                ours, theirs,
                                "{from} {} → {to} {done:?} on {subject:?}",
                                batch.pattern
                            );
                        }
                    }
                    offered += 1;
                }
                Ok(Translated::Refused(obstacle)) => {
                    shown += usize::from(obstacle.difference.is_some())
                }
                Err(_) => {}
            }
        }
    }
    assert!(offered > 120 && shown > 10, "{offered} {shown}");
}

#[test]
fn half_a_character_is_not_translated_into_code_points() {
    let translated =
        translate("(?:(?:𐳖+𐲖)+)+", "i".parse().unwrap(), &Dialect::JAVASCRIPT, &Dialect::RUST);
    assert!(matches!(translated, Ok(Translated::Refused(_))), "{translated:?}");
}

#[test]
fn repairs_match_and_examples_are_what_they_are_called() {
    let mut repaired = 0;
    for dialect in [Dialect::PCRE2, Dialect::JAVASCRIPT, Dialect::POSIX_BASIC, Dialect::DOTNET] {
        for (batch, pattern) in batches(&dialect, 120) {
            let matches = |case: &Case| {
                let answer =
                    Oracle::for_case(case, &dialect).unwrap().answer(&case.subject, Mode::Search);
                answer.unwrap().is_match()
            };
            let case =
                |subject: &String| Case::new(&batch.pattern, subject).with_flags(batch.flags);
            let description = describe(&pattern, Mode::Search);
            assert!(description.matching.iter().all(|it| matches(&case(it))), "{}", batch.pattern);
            for miss in &description.near_misses {
                let found = repairs(&case(miss), &dialect);
                assert!(!matches(&case(miss)) && found.iter().all(|it| matches(&it.case)));
                assert!(
                    // A known gap: with a backreference, `repairs` may find no edit of the subject.
                    found.iter().any(|it| it.changes_the_subject)
                        || pattern
                            .expr()
                            .nodes()
                            .any(|it| matches!(it.kind, rexamine_syntax::Kind::Backref(..))),
                    "{} on {miss:?}",
                    batch.pattern
                );
                repaired += 1;
            }
        }
    }
    assert!(repaired > 300, "{repaired}");
}

#[test]
fn an_invalid_pattern_gets_the_spelling_of_the_dialect() {
    for (dialect, pattern, spelled) in [
        (Dialect::PYTHON, r"(?<y>\d)\k<y>$", r"(?P<y>\d)(?P=y)$"),
        (Dialect::JAVA, r"(?P<y>\w+)", r"(?<y>\w+)"),
        (Dialect::PYTHON, r"\x{20ac}", r"\u20AC"),
        (Dialect::PCRE2, "f(x", r"f\(x"),
    ] {
        assert_eq!(valid_spellings(&Case::new(pattern, ""), &dialect)[0].case.pattern, spelled);
    }
    assert_eq!(valid_spellings(&Case::new("(?<=a)b", "ab"), &Dialect::GO), []);
    let hoisted = &valid_spellings(&Case::new("(?i)a", "A"), &Dialect::JAVASCRIPT)[0].case;
    assert_eq!((hoisted.pattern.as_str(), hoisted.flags), ("a", Flags::NONE.with('i', true)));
}
