//! The imitations against the real engines, and against answers that no engine gave.

use std::time::Duration;

use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Answer, Case, Match, Mode, Oracle, Pattern, Span};

use super::trial::{Imitation, MANY_STEPS, Trial, run};
use super::{boost, glibc, tre};
use crate::protocol::Outcome;
use crate::{Engine, Launcher, known};

/// With the version that each imitates.
const IMITATIONS: [(&str, &str, Imitation); 3] = [
    ("glibc", "2.36", glibc::imitate),
    ("tre", "0.8.0", tre::imitate),
    ("boost", "1.74.0", boost::imitate),
];

fn imitated(imitation: Imitation, case: &Case, pattern: &Pattern) -> Option<Answer> {
    run(imitation, case, pattern, &Trial::mending(&[], MANY_STEPS)).ok()
}

/// Compares every answer, right or wrong, to random patterns.
fn compare_with_the_engines(patterns: u64) {
    let mut differences = Vec::new();
    for (name, version, imitation) in IMITATIONS {
        let engine = Engine::named(name).unwrap();
        let session = Launcher::new("").start(&engine);
        assert!(
            session.is_ok() || std::env::var_os("REXAMINE_REQUIRE_ENGINES").is_none(),
            "{name}"
        );
        let Some(mut session) = session.ok().filter(|session| session.version() == version) else {
            eprintln!("skipped for lack of {name} {version}");
            continue;
        };
        let generator = Generator::new(engine.dialect()).with_modes(Mode::EVERY);
        let (mut same, mut undecided) = (0, 0);
        for batch in (0..patterns).map(|index| generator.batch(7, index)) {
            let Ok(pattern) = Pattern::parse(&batch.pattern, batch.flags, engine.dialect()) else {
                continue;
            };
            let Ok(reply) = session.ask_within(&batch, Duration::from_millis(60)).unwrap() else {
                continue;
            };
            for (index, case) in batch.cases().enumerate() {
                let (Some(Outcome::Answered(theirs)), Ok(())) =
                    (reply.outcome(index), pattern.check_subject(&case.subject))
                else {
                    continue;
                };
                match imitated(imitation, &case, &pattern) {
                    Some(ours) if ours.agrees_with(&theirs) => same += 1,
                    Some(ours) => {
                        differences.push(format!("{name} {case:?}: {ours}, not {theirs}"))
                    }
                    None => undecided += 1,
                }
            }
        }
        println!("{name}: {same} answers are the same, and the imitation has none for {undecided}");
        assert!(same > 20 * patterns && undecided < same / 1000, "{name}");
    }
    assert_eq!(differences, Vec::<String>::new());
}

#[test]
fn each_imitation_answers_as_its_engine_does() {
    compare_with_the_engines(500);
}

#[test]
#[ignore = "takes a minute"]
fn each_imitation_answers_as_its_engine_does_on_many_patterns() {
    compare_with_the_engines(20_000);
}

/// No match, and `answer` with one group of its match changed in any way.
fn corruptions(answer: &Answer, case: &Case, group_count: usize) -> Vec<Answer> {
    let length = case.subject.chars().count();
    let groups =
        answer.matches().first().map_or(vec![None; group_count + 1], |m| m.groups().to_vec());
    let spans =
        (0..=length).flat_map(|end| (0..=end).map(move |start| Some(Span::new(start, end))));
    let changed = spans.chain([None]).flat_map(|span| {
        let groups = &groups;
        (0..groups.len()).map(move |number| {
            let mut groups = groups.clone();
            groups[number] = span;
            Answer::Match(Match::new(groups))
        })
    });
    changed.chain([Answer::NoMatch]).filter(|other| !other.agrees_with(answer)).collect()
}

#[test]
fn on_each_example_the_engines_very_answer_is_waived_and_no_other() {
    let mut wrong = Vec::new();
    for (name, version, imitation) in IMITATIONS {
        let engine = Engine::named(name).unwrap();
        let (deviations, dialect) = (known::of(&engine, version), engine.dialect());
        let is_imitated = |name| super::apart::KNOWN.iter().all(|apart| apart.name != name);
        for deviation in deviations
            .iter()
            .filter(|known| known.example.gives != "invalid" && is_imitated(known.name))
        {
            let case = deviation.example.case();
            let mut expect = |outcome: Outcome, waiver: Option<&str>| {
                let seen = known::recognise(&deviations, dialect, &case, &outcome).map(|d| d.name);
                if seen != waiver {
                    wrong.push(format!("{}: {outcome:?} is waived by {seen:?}", deviation.name));
                }
            };
            let hangs = deviation.example.gives == "hang";
            expect(Outcome::Hung(String::new()), hangs.then_some(deviation.name));
            if hangs {
                continue;
            }
            let pattern = Pattern::parse(&case.pattern, case.flags, dialect).unwrap();
            let given = imitated(imitation, &case, &pattern).unwrap();
            let right = Oracle::from(pattern.clone()).answer(&case.subject, case.mode).unwrap();
            let others =
                [&given, &right].map(|near| corruptions(near, &case, pattern.group_count()));
            for other in others.into_iter().flatten().filter(|other| !other.agrees_with(&given)) {
                expect(Outcome::Answered(other), None);
            }
            expect(Outcome::Answered(given), Some(deviation.name));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
