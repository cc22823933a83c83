//! What the fuzz targets share. The fuzzer's bytes are the generator's decisions, so every input is
//! a pattern with flags, a mode and a subject.

use std::sync::LazyLock;

use rexamine_differential::known::{Recogniser, Recognition};
use rexamine_differential::protocol::Outcome;
use rexamine_differential::{Engine, Origin, known, large};
use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Case, Dialect, Mode, Oracle, RefusalKind};

const BUDGET: u64 = 200_000;

static GENERATORS: LazyLock<Vec<Generator>> = LazyLock::new(|| {
    let dialects = Dialect::all().iter().chain(Dialect::variants());
    dialects.map(|dialect| Generator::with_large(dialect).with_modes(Mode::EVERY)).collect()
});

/// Panics if the engine's answer to the case that `bytes` stand for is not the oracle's, unless the
/// catalogue knows why. For one of our own engines, the first byte picks the dialect.
pub fn hold_to_the_oracle(name: &str, bytes: &[u8]) {
    let engine = Engine::named(name).expect("a target names an engine");
    let Some((&first, bytes)) = bytes.split_first() else { return };
    let generator = match engine.origin() {
        Origin::Own => &GENERATORS[usize::from(first) % GENERATORS.len()],
        _ => GENERATORS
            .iter()
            .find(|g| g.dialect() == engine.dialect())
            .expect("its dialect has a name"),
    };
    let (dialect, case) = (generator.dialect(), generator.case_from_bytes(bytes));
    let engine = engine.with_dialect(dialect.clone());
    let Ok(oracle) = Oracle::new(&case.pattern, case.flags, dialect) else { return };
    // The definition has a budget. To the fuzzer, an automaton's long work would look like a hang.
    if name != "definition"
        && case.subject.len() > large::longest_quick_subject(oracle.pattern(), case.mode)
    {
        return;
    }
    let oracle = if name == "definition" { oracle.with_eager_memo() } else { oracle };
    let mut oracle = oracle.with_budget(BUDGET);
    let Ok(expected) = oracle.answer(&case.subject, case.mode) else { return };

    let deviations = known::of(&engine, engine.built_in_version().unwrap_or_default());
    // The engine runs in this process, so that the fuzzer sees its coverage. A hang would end the run.
    if known::recognise(&deviations, dialect, &case, &Outcome::Hung(String::new())).is_some()
        || oracle.plain_backtracking_exceeds(BUDGET, &case.subject, case.mode)
    {
        return;
    }
    let reply = engine.reply_in_process(&(&case).into(), Some(BUDGET)).expect("it is built in");
    let expected = if reply.has_groups() { expected } else { expected.without_groups() };
    let outcome = reply.outcome(0).expect("one subject has one outcome");
    let agrees = match &outcome {
        Outcome::Answered(actual) if reply.has_groups() => actual.agrees_with(&expected),
        Outcome::Answered(actual) => actual.without_groups() == expected,
        Outcome::Refused(refusal) => {
            refusal.kind != RefusalKind::Invalid || large::names_a_limit(&case, &refusal.message)
        }
        _ => false,
    };
    assert!(
        agrees || is_known(&engine, &case),
        "{name} in {dialect} on {case:?}: expected {expected}, got {outcome:?}"
    );
}

/// Whether the triage puts the engine's failure on `case` down to an entry of the catalogue.
fn is_known(engine: &Engine, case: &Case) -> bool {
    let recognition = Recogniser::in_process(engine).and_then(|mut it| it.recognise(case));
    matches!(recognition, Ok(Recognition::Known(_) | Recognition::Broad(..)))
}
