//! The drivers of Ruby and Mono, and the waivers for their hangs and crashes.

use rexamine_differential::protocol::Outcome;
use rexamine_differential::{Engine, Launcher, known};
use rexamine_oracle::{Batch, Case, Dialect, Flags, Oracle, RefusalKind};

use crate::common::{BINARY, has_engine, shown};

#[test]
fn an_answer_does_not_depend_on_the_subjects_before_it() {
    let batches =
        [("ruby", "(?i)[[^a]]a", ["é", "fia"]), ("mono", "a(?:){60}|(b)*", [&"b".repeat(50), "a"])];
    for (engine, pattern, subjects) in batches.into_iter().filter(|row| has_engine(row.0)) {
        let mut session = Launcher::new(BINARY).start(&Engine::named(engine).unwrap()).unwrap();
        let mut last_outcome = |subjects: &[&str]| {
            let batch = Batch::new(pattern, subjects.iter().map(|&s| s.to_owned()).collect());
            shown(&session.ask(&batch).unwrap().outcome(subjects.len() - 1).unwrap())
        };
        assert_eq!(last_outcome(&subjects), last_outcome(&subjects[1..]), "{engine}");
    }
}

#[test]
fn a_lookbehind_of_ruby_measures_what_it_calls() {
    let refusal = |pattern| Oracle::new(pattern, Flags::NONE, &Dialect::RUBY).err().map(|r| r.kind);
    for pattern in [r"((?<=a\g<1>)*)", r"((?<=a\g<1>)|)", r"(^*a)(?<=\g<1>)"] {
        assert_eq!(refusal(pattern), Some(RefusalKind::Invalid), "{pattern}");
    }
    assert_eq!(refusal(r"(a(?=b*))(?<=\g<1>)"), None);
}

#[test]
fn required_letters_of_ruby_may_spell_one_character() {
    for pattern in ["(?i)s{2,}", "(?i)(?:ſ){2}"] {
        let mut oracle = Oracle::new(pattern, Flags::NONE, &Dialect::RUBY).unwrap();
        let refusal = oracle.answer("ß", Default::default()).unwrap_err();
        assert_eq!(refusal.kind, RefusalKind::Unsupported, "{pattern}");
    }
}

fn waiver(engine: &str, version: &str, case: Case, outcome: &Outcome) -> Option<&'static str> {
    let engine = Engine::named(engine).unwrap();
    let deviations = known::of(&engine, version);
    known::recognise(&deviations, engine.dialect(), &case, outcome).map(|known| known.name)
}

#[test]
fn ruby_may_stop_only_where_and_as_it_does() {
    let crash = Outcome::Crashed("it ended (signal: 6 (SIGABRT))".into());
    let hang = Outcome::Hung(String::new());
    let waiver =
        |pattern, subject, outcome| waiver("ruby", "3.1.2", Case::new(pattern, subject), outcome);
    assert_eq!(waiver("a{,2}(^a)", "ba\na", &crash), Some("ruby-line-start-crash"));
    assert_eq!(waiver("a{,2}(^a)", "ba\na", &hang), None);
    assert_eq!(waiver("(?:)*+", "", &crash), None);
    // Ruby answers these.
    assert_eq!(waiver("a{,2}(a)", "ba\na", &crash), None);
    assert_eq!(waiver("(?:a)*+", "b", &hang), None);
}

#[test]
fn mono_may_throw_only_where_and_what_it_does() {
    let waiver = |pattern, exception: &str| {
        waiver("mono", "6.8", Case::new(pattern, ""), &Outcome::Crashed(exception.into()))
    };
    let out_of_range = "IndexOutOfRangeException";
    assert_eq!(waiver("(?:a{0}){17}", out_of_range), Some("mono-counted-nothing"));
    assert_eq!(waiver("(?:a{0}){17}", "NullReferenceException"), None);
    // Mono answers these.
    assert_eq!(waiver("(?:){3}", out_of_range), None);
    assert_eq!(waiver("a{17}", out_of_range), None);
}
