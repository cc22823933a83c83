//! Recognising single cases as a campaign does, for fuzz targets and for measuring the triage.

use std::time::Duration;

use rexamine_oracle::Case;

use crate::triage::{Owner, Triage, Trials};
use crate::{Engine, Error, Form, Launcher, Session};

/// An engine with its catalogue.
pub struct Recogniser {
    trials: Trials,
    triage: Triage,
}

/// What the triage makes of one case.
#[derive(Clone, Debug)]
pub enum Recognition {
    /// The engine is right, or one side has no verdict.
    NoFault,
    /// The catalogue has it under this name.
    Known(&'static str),
    /// A broad trigger of this entry covers it, or it only resembles the entry.
    Broad(&'static str, Form),
    /// The catalogue does not have it.
    New(Form),
}

impl Recogniser {
    /// For an engine that has been started.
    pub fn new(session: Session, launcher: &Launcher) -> Result<Recogniser, Error> {
        let deviations = super::of(session.engine(), session.version());
        let trials = Trials::new(session, None, &deviations, launcher)?;
        Ok(Recogniser { trials, triage: Triage::new(&deviations) })
    }

    /// For a built-in engine, in this very process: a hang or a panic of the engine is the caller's.
    pub fn in_process(engine: &Engine) -> Result<Recogniser, Error> {
        let launcher = Launcher::new("");
        Recogniser::new(launcher.start_as(engine, None)?, &launcher)
    }

    /// Asks the engine about `case`, and about as many others as the triage needs.
    pub fn recognise(&mut self, case: &Case) -> Result<Recognition, Error> {
        let trials = &mut self.trials;
        trials.allow(Duration::from_secs(20));
        let Some(failure) = trials.failure_of_dialect(case) else {
            return trials.check().map(|()| Recognition::NoFault);
        };
        if let Some(known) = trials.switches.explaining(case, &failure.actual) {
            return Ok(Recognition::Known(known.name));
        }
        let failure = trials.switches.rejudged(failure);
        let (fault, smallest) = self.triage.attribute(trials, failure);
        trials.check()?;
        let form = Form::new(smallest.case, fault.detector.trigger.clone());
        Ok(match (fault.owner, self.triage.relative(&fault.detector)) {
            (Owner::Catalogue(name), _) if !form.trigger.broad => Recognition::Known(name),
            (Owner::Catalogue(name), _) | (_, Some(Owner::Catalogue(name))) => {
                Recognition::Broad(name, form)
            }
            _ => Recognition::New(form),
        })
    }
}
