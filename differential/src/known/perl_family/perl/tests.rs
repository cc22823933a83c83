use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Answer, Batch, Case, Dialect, Match, Mode, Oracle, Pattern, Span};

use super::blame::reproduces;
use super::faults::{Fault, Faults};
use crate::known::{self, Deviation};
use crate::protocol::Outcome;
use crate::{Engine, Launcher};

fn deviations(version: &str) -> Vec<&'static Deviation> {
    known::of(&Engine::named("perl").unwrap(), version)
}

/// Demands that `faults` reproduce each outcome that `ask` has for generated cases.
fn assert_reproduced(
    dialect: &Dialect,
    faults: Faults,
    mut ask: impl FnMut(&mut Oracle, &Batch) -> Vec<Option<Outcome>>,
) {
    let features =
        "counts lookahead lookbehind atomic references conditionals recursion resets case newlines";
    let generator = Generator::with_features(dialect, &Vec::from_iter(features.split(' ')));
    let generator = generator.unwrap().with_modes(Mode::EVERY);
    let mut compared = 0;
    for mut batch in (0..2000).map(|index| generator.batch(1, index)) {
        let Ok(pattern) = Pattern::parse(&batch.pattern, batch.flags, dialect) else { continue };
        let (mut oracle, mode) = (Oracle::from(pattern.clone()), batch.mode);
        batch.subjects.retain(|subject| {
            !oracle.plain_backtracking_exceeds(5000, subject, mode)
                && oracle.answer(subject, mode).is_ok()
        });
        for (case, outcome) in batch.cases().zip(ask(&mut oracle, &batch)) {
            let outcome = outcome.unwrap();
            assert!(reproduces(&pattern, &case, faults, &outcome), "{case:?}: {outcome:?}");
            compared += 1;
        }
    }
    assert!(compared > 40_000, "{compared}");
}

/// Otherwise a fault could get the blame for a mistake in the imitation.
#[test]
fn without_faults_the_imitation_agrees_with_the_oracle() {
    let none = Faults::of(&Dialect::PERL).before(Fault::BacktrackingKeepsGroups);
    assert_reproduced(&Dialect::PERL, none, |oracle, batch| {
        let answers = batch.subjects.iter().map(|subject| oracle.answer(subject, batch.mode));
        answers.map(|answer| Some(answer.into())).collect()
    });
}

/// On right answers too: otherwise it could waive an answer that Perl's faults never lead to.
#[test]
fn with_all_faults_the_imitation_agrees_with_perl() {
    let session = Launcher::new("").start(&Engine::named("perl").unwrap());
    let Some(mut session) = session.ok().filter(|perl| perl.version().starts_with("5.36.")) else {
        return eprintln!("SKIPPED: Perl 5.36 is not installed");
    };
    let dialect = known::as_read_with(&deviations(session.version()), &Dialect::PERL);
    assert_reproduced(&dialect, Faults::of(&dialect), |_, batch| {
        let reply = session.ask(batch).unwrap();
        (0..batch.subjects.len()).map(|index| reply.outcome(index)).collect()
    });
}

/// Each answer with one span of `answer` moved, set or unset.
fn neighbours(answer: &Answer) -> Vec<Answer> {
    let changes: [fn(Option<Span>) -> Option<Span>; 3] = [
        |span| span.xor(Some(Span::new(0, 0))),
        |span| span.map(|span| Span::new(span.start + 1, span.end)),
        |span| span.map(|span| Span::new(span.start, span.end + 1)),
    ];
    let count = answer.matches()[0].groups().len();
    let changed = |(number, change): (usize, fn(_) -> _)| {
        answer.map(|found| {
            let mut groups = found.groups().to_vec();
            groups[number] = change(groups[number]);
            Match::new(groups)
        })
    };
    itertools::iproduct!(0..count, changes).map(changed).filter(|other| other != answer).collect()
}

#[test]
fn a_wrong_answer_is_waived_and_its_neighbours_are_not() {
    let rows = [
        ("5.36.0", r"((a|[^\s\S])*)*", "a", "[[0,1],[1,1],[0,1]]", "perl-fixed-loops"),
        ("5.36.0", "((?(1)a|b))+", "ba", "[[0,1],[0,1]]", "perl-fixed-loops"),
        ("5.36.0", r"((a\K)*b)*", "a", "[[1,0],null,null]", "perl-reset-outlives-backtracking"),
        ("5.36.0", "(?!(a*?)b)", "a", "[[0,0],[0,0]]", "perl-negative-look-keeps-groups"),
        ("5.36.0", "^(?:(a)b|a)*$", "aba", "[[0,3],[2,3]]", "perl-backtracking-keeps-groups"),
        ("5.36.0", "(?:.*?€)?(ab|a)+", "aab", "[[0,1],[0,1]]", "perl-leaking-laziness"),
        ("5.42.3", "^(?:(a)b|a)*$", "aba", "[[0,3],null]", "perl-branch-unsets-groups"),
    ];
    for (version, pattern, subject, answer, name) in rows {
        let (deviations, case) = (deviations(version), Case::new(pattern, subject));
        let blamed = |answer| {
            let outcome = Outcome::Answered(answer);
            known::recognise(&deviations, &Dialect::PERL, &case, &outcome).map(|known| known.name)
        };
        let answer: Answer = serde_json::from_str(answer).unwrap();
        for other in neighbours(&answer) {
            assert_eq!(blamed(other.clone()), None, "{version} {pattern}: {other}");
        }
        assert_eq!(blamed(answer), Some(name), "{version} {pattern}");
    }
}

#[test]
fn a_crash_is_waived_only_with_its_message_and_its_cause() {
    let is_waived = |pattern, message: &str| {
        let (case, crash) = (Case::new(pattern, "ab"), Outcome::Crashed(message.into()));
        known::recognise(&deviations("5.36.0"), &Dialect::PERL, &case, &crash).is_some()
    };
    assert!(is_waived("(ab(?(DEFINE)))*", "regexp memory corruption"));
    assert!(!is_waived("(ab(?(DEFINE)))*", "segmentation fault"));
    assert!(!is_waived("(a(?(DEFINE))b)*", "regexp memory corruption"));
}

#[test]
fn a_hang_is_not_waived_where_perl_remembers_its_failures() {
    let case = Case::new("^(?:a|aa?)*$", "a".repeat(40) + "b");
    let hang = Outcome::Hung(String::new());
    assert!(known::recognise(&deviations("5.36.0"), &Dialect::PERL, &case, &hang).is_none());
}
