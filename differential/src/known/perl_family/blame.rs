//! Which fault is to blame, for an engine whose compiler, search and matcher are all imitated.
//!
//! Such an imitation guesses nothing. With no fault it answers as the oracle does, and with all of
//! them as the engine does.

use rexamine_oracle::{Answer, Refusal};

use super::Disagreement;
use crate::protocol::Outcome;

/// An engine that is known to hang gets time for several times as many steps.
const STEPS_OF_A_HANG: usize = 4_000_000;
const STEPS_OF_AN_ANSWER: usize = 40_000_000;
/// About a second of Ruby's time, where most steps are looks down the stack.
const STEPS_OF_A_SLOW_ANSWER: usize = 640_000_000;

/// One of the faults that can be switched into the imitation of an engine.
pub(super) trait Fault: Copy + PartialEq + 'static {
    const ALL: &'static [Self];

    /// The name of its entry in the catalogue.
    fn entry(self) -> &'static str;

    /// What the engine would do with just these faults.
    fn imitate(d: &Disagreement, faults: &[Self], steps: Steps) -> Result<Answer, Stop>;
}

/// Why an imitation has no answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    /// It does not end, or not soon.
    Endless,
    /// The engine fails, with these words in its message.
    Fails(&'static str),
    /// The imitation does not cover this.
    Unknown,
}

/// The work that is left to an imitation.
pub(super) struct Steps(usize);

impl Steps {
    pub fn spend(&mut self, count: usize) -> Result<(), Stop> {
        self.0 = self.0.checked_sub(count).ok_or(Stop::Endless)?;
        Ok(())
    }
}

/// If the engine's outcome is that of the imitation with all faults, the last one that it needs.
pub(super) fn blame<F: Fault>(d: &Disagreement) -> Option<&'static str> {
    let last = last_needed(F::ALL.len(), |count| reproduces(d, &F::ALL[..count]))?;
    Some(F::ALL[last].entry())
}

/// Of a list of faults that together reproduce an outcome, the index of the first with which those
/// before it come to do so. `suffice` is asked about the first so many.
pub(super) fn last_needed(all: usize, suffice: impl Fn(usize) -> bool) -> Option<usize> {
    let mut before = suffice(all).then(|| suffice(0))?;
    (0..all).find(|&index| {
        let with = index + 1 == all || suffice(index + 1);
        !std::mem::replace(&mut before, with) && with
    })
}

/// Whether the imitation with just these faults arrives at the engine's outcome.
pub(super) fn reproduces<F: Fault>(d: &Disagreement, faults: &[F]) -> bool {
    match (outcome_with(d, faults), d.actual) {
        (Ok(ours), Outcome::Answered(theirs)) => ours.agrees_with(theirs),
        (Err(Stop::Endless), Outcome::Hung(_)) => true,
        (Err(Stop::Endless), Outcome::Crashed(why)) => why.to_lowercase().contains("memory"),
        (
            Err(Stop::Fails(words)),
            Outcome::Crashed(why) | Outcome::Refused(Refusal { message: why, .. }),
        ) => why.contains(words),
        _ => false,
    }
}

/// What the imitation does with just these faults. Some sets of faults never end where the engine
/// does, so the limit grows only while it is short of twice what the engine's own set takes.
fn outcome_with<F: Fault>(d: &Disagreement, faults: &[F]) -> Result<Answer, Stop> {
    if d.answer().is_none() {
        return F::imitate(d, faults, Steps(STEPS_OF_A_HANG));
    }
    let engine_exceeds = |steps| matches!(F::imitate(d, F::ALL, Steps(steps)), Err(Stop::Endless));
    let mut steps = STEPS_OF_AN_ANSWER;
    loop {
        match F::imitate(d, faults, Steps(steps)) {
            Err(Stop::Endless) if steps < STEPS_OF_A_SLOW_ANSWER && engine_exceeds(steps / 2) => {
                steps *= 4;
            }
            outcome => return outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use rexamine_oracle::generate::Generator;
    use rexamine_oracle::{Batch, Dialect, Mode, Oracle, Pattern};

    use super::super::{mono::Mono, ruby::Ruby};
    use super::*;
    use crate::{Engine, Launcher, known};

    /// Demands that `faults` reproduce each outcome that `ask` has for generated cases.
    fn holds_to<F: Fault>(
        dialect: &Dialect,
        faults: &[F],
        mut ask: impl FnMut(&Pattern, &Batch) -> Vec<Option<Outcome>>,
    ) {
        let generator = Generator::new(dialect).with_modes(Mode::EVERY);
        let (mut compared, mut wrong) = (0, Vec::new());
        for mut batch in (0..1500).map(|index| generator.batch(1, index)) {
            let Ok(pattern) = &Pattern::parse(&batch.pattern, batch.flags, dialect) else {
                continue;
            };
            let (mut oracle, mode) = (Oracle::from(pattern.clone()), batch.mode);
            batch.subjects.retain(|subject| {
                pattern.check_subject(subject).is_ok()
                    && !oracle.plain_backtracking_exceeds(20_000, subject, mode)
            });
            for (case, actual) in batch.cases().zip(ask(pattern, &batch)) {
                let (case, expected, Some(actual)) = (&case, &Answer::NoMatch, &actual) else {
                    continue;
                };
                compared += 1;
                let d = Disagreement { case, dialect, pattern, expected, actual };
                if !reproduces(&d, faults) {
                    wrong.push(format!("{case:?}: {actual:?}"));
                    break;
                }
            }
        }
        assert!(wrong.is_empty(), "{dialect}: {}", wrong.join("\n"));
        assert!(compared > 30_000, "{compared}");
    }

    /// Otherwise a fault could get the blame for a mistake in the imitation.
    #[test]
    fn without_faults_each_imitation_agrees_with_the_oracle() {
        let ask = |pattern: &Pattern, batch: &Batch| {
            let mut oracle = Oracle::from(pattern.clone());
            let answers = batch.subjects.iter().map(|subject| oracle.answer(subject, batch.mode));
            answers.map(|answer| answer.ok().map(Outcome::Answered)).collect()
        };
        holds_to::<Ruby>(&Dialect::RUBY, &[], ask);
        holds_to::<Mono>(&Dialect::DOTNET, &[], ask);
    }

    /// On right answers too: otherwise it could waive an answer that those faults never lead to.
    fn agrees_with_the_engine<F: Fault>(name: &str, imitated_version: &str) {
        let engine = Engine::named(name).unwrap();
        let session = Launcher::new("").start(&engine);
        let Some(mut session) = session.ok().filter(|s| s.version().starts_with(imitated_version))
        else {
            return eprintln!("SKIPPED: {name} {imitated_version} is not installed");
        };
        let dialect = known::as_read_with(&known::of(&engine, session.version()), engine.dialect());
        holds_to(&dialect, F::ALL, |_, batch| {
            // The catalogue's examples cover hangs, which would cost a deadline each.
            let Ok(reply) = session.ask_within(batch, Duration::from_millis(100)).unwrap() else {
                return Vec::new();
            };
            let outcomes = (0..batch.subjects.len()).map(|index| reply.outcome(index));
            outcomes.map(|o| o.filter(|o| !matches!(o, Outcome::Refused(_)))).collect()
        });
    }

    #[test]
    fn with_all_faults_the_imitation_agrees_with_ruby() {
        agrees_with_the_engine::<Ruby>("ruby", "3.1.");
    }

    #[test]
    fn with_all_faults_the_imitation_agrees_with_mono() {
        agrees_with_the_engine::<Mono>("mono", "6.8.");
    }
}
