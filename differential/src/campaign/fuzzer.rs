//! The triage of a campaign, for cases that a fuzzer chooses.

use std::time::Duration;

use rexamine_oracle::generate::Generator;

use super::knowledge::{self, Knowledge};
use super::{Campaign, cases, finding};
use crate::triage::{Owner, Trials};
use crate::{Engine, Error, Finding, Form, Run, summary};

/// The most time for the triage of one failure.
const TIME_EACH: Duration = Duration::from_secs(20);

/// Holds an engine to the oracle in a fuzz target. [`Conformance::fuzzer`](crate::Conformance::fuzzer)
/// makes one, which should be kept from one input to the next.
pub struct Fuzzer {
    generator: Generator,
    trials: Trials,
    knowledge: Knowledge,
}

impl Fuzzer {
    pub(crate) fn new(campaign: &Campaign, engine: &Engine) -> Result<Fuzzer, Error> {
        let engines = [campaign.narrowed(engine)?];
        campaign.check(&engines)?;
        let mut session = campaign.launcher.start(&engines[0])?;
        let modes = campaign.mode.map_or_else(|| session.modes(), |mode| Ok(vec![mode]))?;
        let generator = cases::generator(campaign, &engines[0])?.with_modes(&modes);
        let deviations = knowledge::deviations(campaign, &mut session)?;
        let mut trials = Trials::new(session, None, &deviations, &campaign.launcher)?;
        let baseline = campaign.baseline_of(&engines[0], &engines);
        let knowledge = Knowledge::gather(&deviations, &baseline, &mut trials)?;
        Ok(Fuzzer { generator, trials, knowledge })
    }

    /// Tries the case that any `bytes` stand for. If the engine is wrong in a way that neither the
    /// baseline nor a catalogue has, this gives the shrunk finding.
    pub fn check(&mut self, bytes: &[u8]) -> Result<Option<Finding>, Error> {
        let (case, trials) = (self.generator.case_from_bytes(bytes), &mut self.trials);
        trials.allow(TIME_EACH);
        let failure =
            (!trials.is_explosive(&case)).then(|| trials.failure_in_full(&case)).flatten();
        let failure = failure.filter(|it| !it.is_beyond_a_limit());
        let Some(failure) = failure else { return trials.check().map(|()| None) };
        let (fault, smallest) = self.knowledge.triage.attribute(trials, failure);
        trials.check()?;
        if fault.owner != Owner::ThisRun || !finding::is_confirmed(&smallest, trials.dialect())? {
            return Ok(None);
        }
        let mut finding = finding::of(&smallest, trials.session.engine());
        (finding.count, finding.works) = (1, trials.near_miss(&smallest));
        finding.forms.push(Form::new(smallest.case, fault.detector.trigger.clone()));
        Ok(Some(finding))
    }

    /// As [`check`](Self::check), for a fuzz target.
    ///
    /// # Panics
    /// With the finding and a catalogue's entry that would waive it, or with the error.
    #[track_caller]
    pub fn assert(&mut self, bytes: &[u8]) {
        let finding = match self.check(bytes) {
            Ok(None) => return,
            Ok(Some(finding)) => finding,
            Err(error) => panic!("{error}"),
        };
        let engine = self.trials.session.engine();
        let (engine, dialect) = (engine.name().to_owned(), engine.dialect().syntax().to_owned());
        let run = Run { engine, dialect, ..Run::default() };
        let entry = crate::known::text_of_findings(&run, [&finding]);
        panic!(
            "\n{}\n\nThis catalogue would waive it:\n\n{entry}",
            summary::describe(&run, &finding)
        );
    }
}

impl std::fmt::Debug for Fuzzer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fuzzer")
            .field("engine", self.trials.session.engine())
            .finish_non_exhaustive()
    }
}
