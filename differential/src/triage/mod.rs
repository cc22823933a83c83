//! Telling which failures are one fault, and which faults are known.
//!
//! The triage knows no engine. It learns about a fault by asking the engine about changed cases:
//!
//! 1. The failing case is *reduced*. If it then holds a known [`Trigger`], has its symptom, and
//!    yields to its cures, it is that fault.
//! 2. If not, it is *normalized* and looked up again. The cures are still tried on the reduced case,
//!    so that a case which has slid into another fault is not taken for it.
//! 3. If it is still unknown, it is *generalized* into a new trigger.
//!
//! One fault often has several smallest cases, each with its trigger. These are its *forms*, and
//! [`grouped`] joins the forms that resemble each other into one finding.

pub(crate) mod constructs;
mod cure;
mod detector;
mod edits;
mod failure;
mod features;
mod generalize;
mod group;
mod likeness;
mod outline;
mod shape;
mod shrink;
mod subjects;
mod symptom;
mod template;
mod trials;
mod trigger;

use std::sync::{Arc, PoisonError, RwLock};

use itertools::Itertools;
use rexamine_oracle::Dialect;

use crate::known::Deviation;
pub use cure::{Cure, Respelling};
pub(crate) use detector::{Detector, Occurrence};
pub(crate) use edits::size;
pub(crate) use failure::Failure;
pub(crate) use group::grouped;
pub(crate) use outline::Outline;
pub use symptom::Symptom;
use template::Template;
pub(crate) use trials::{Trials, backtracking_steps};
pub use trigger::{Argument, SubjectTrait, Trigger};

/// A rare form is taken for a known fault on fewer points than it needs to join a finding. A wrong
/// guess here is mended as soon as the form shows on a few more patterns.
const LEAST_FOR_A_RELATIVE: f64 = -4.0;

/// The triggers of one engine: those that were known, and those that have been found since. Several
/// workers may share it.
pub(crate) struct Triage {
    faults: RwLock<Vec<Fault>>,
}

/// One form of a fault.
#[derive(Clone)]
pub(crate) struct Fault {
    /// Its place in the triage's list.
    pub id: usize,
    pub owner: Owner,
    pub detector: Arc<Detector>,
}

/// Where a trigger comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    /// The catalogue's entry of this name.
    Catalogue(&'static str),
    Baseline,
    ThisRun,
}

impl Triage {
    pub fn new(deviations: &[&'static Deviation]) -> Triage {
        let triage = Triage { faults: RwLock::default() };
        for known in deviations {
            for detector in &known.detectors {
                triage.add(Owner::Catalogue(known.name), detector.clone());
            }
        }
        triage
    }

    /// Adds a trigger, unless it is there already.
    pub fn add(&self, owner: Owner, detector: Detector) -> Fault {
        let mut faults = self.faults.write().unwrap_or_else(PoisonError::into_inner);
        let present = faults.iter().position(|it| it.detector.trigger == detector.trigger);
        let id = present.unwrap_or(faults.len());
        if present.is_none() {
            faults.push(Fault { id, owner, detector: Arc::new(detector) });
        }
        faults[id].clone()
    }

    pub fn faults(&self) -> Vec<Fault> {
        self.faults.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn fault(&self, id: usize) -> Fault {
        self.faults.read().unwrap_or_else(PoisonError::into_inner)[id].clone()
    }

    /// Adds a failure that the engine does not repeat, of which only the symptom is known.
    pub fn add_by_symptom(&self, failure: &Failure, dialect: &Dialect) -> Fault {
        self.add(Owner::ThisRun, Detector::lenient(Trigger::of_unrepeatable(failure), dialect))
    }

    /// The faults whose trigger `failure` holds, the likeliest first. No engine is asked.
    pub fn held_by(&self, failure: &Failure, dialect: &Dialect) -> Vec<Fault> {
        let occurrence = Occurrence::new(&failure.case, dialect);
        let faults = self.faults.read().unwrap_or_else(PoisonError::into_inner);
        let held = faults.iter().filter(|fault| fault.detector.detects(failure, &occurrence));
        let rank = |it: &&Fault| (it.owner == Owner::ThisRun, it.detector.rank(), it.owner);
        held.sorted_by_cached_key(rank).cloned().collect()
    }

    /// The fault that `failure` shows, which is added if it is new, and the smallest case reached.
    pub fn attribute(&self, trials: &mut Trials, failure: Failure) -> (Fault, Failure) {
        self.known_or_shrunk(trials, failure)
            .unwrap_or_else(|shrunk| (self.add_new(trials, &shrunk), *shrunk))
    }

    /// The known fault that `failure` shows and the smallest case reached, or else that case alone.
    pub fn known_or_shrunk(
        &self,
        trials: &mut Trials,
        failure: Failure,
    ) -> Result<(Fault, Failure), Box<Failure>> {
        // These cannot be shrunk, or only at a high price, so the case is judged as it stands.
        if failure.stops_the_engine || !failure.after.is_empty() {
            match self.held_by(&failure, trials.dialect()).into_iter().next() {
                Some(fault) => return Ok((fault, failure)),
                None if !failure.after.is_empty() => return Err(failure.into()),
                None => {}
            }
        }
        let failure = trials.in_plainest_question(failure);
        let reduced = trials.reduced(failure);
        if let Some(fault) = self.recognised(trials, &reduced, &reduced) {
            return Ok((fault, reduced));
        }
        let normal = trials.normalized(reduced.clone());
        match self.recognised(trials, &normal, &reduced) {
            Some(fault) => Ok((fault, normal)),
            // It has slid: the normal form is a known fault, and the reduced case is not that one.
            None if self.recognised(trials, &normal, &normal).is_some() => Err(reduced.into()),
            None => Err(normal.into()),
        }
    }

    /// Generalizes a failure that no trigger recognises, and adds its trigger.
    pub fn add_new(&self, trials: &mut Trials, failure: &Failure) -> Fault {
        self.add(Owner::ThisRun, trials.detector(failure))
    }

    fn recognised(
        &self,
        trials: &mut Trials,
        shrunk: &Failure,
        earlier: &Failure,
    ) -> Option<Fault> {
        let mut held = self.held_by(shrunk, trials.dialect()).into_iter();
        held.find(|fault| trials.recognises(&fault.detector, shrunk, earlier))
    }

    /// The owner of the known trigger that this new one resembles most, if it resembles any.
    pub fn relative(&self, new: &Detector) -> Option<Owner> {
        let known = self
            .faults()
            .into_iter()
            .filter(|it| it.owner != Owner::ThisRun && !it.detector.trigger.broad);
        let known = known.filter(|it| it.detector.is_no_harder_than(new));
        let nearest = known
            .map(|it| (it.detector.likeness(new), it.owner))
            .min_by(|a, b| b.0.total_cmp(&a.0));
        nearest.filter(|(points, _)| *points >= LEAST_FOR_A_RELATIVE).map(|(_, owner)| owner)
    }
}

impl Trials {
    /// Whether a `shrunk` failure is the fault of this trigger. `earlier` is the failure that it was
    /// shrunk from.
    pub fn recognises(&mut self, detector: &Detector, shrunk: &Failure, earlier: &Failure) -> bool {
        let trigger = &detector.trigger;
        if !detector.detects(shrunk, &Occurrence::new(&shrunk.case, self.dialect())) {
            return false;
        }
        if trigger.broad || shrunk.stops_the_engine {
            return true;
        }
        // A shrunk case needs all that it has. If that includes a rare construct which the trigger
        // does not ask for, then the trigger is not what makes it fail.
        let template = self.shape(&shrunk.case).map(Template::of);
        let is_covered = template
            .iter()
            .flat_map(features::rare_constructs)
            .all(|it| detector.features.contains(&it));
        is_covered && self.yields_to(&trigger.cures, earlier)
    }

    /// Whether at least half of the first few `cures` make the engine right.
    fn yields_to(&mut self, cures: &[Respelling], failure: &Failure) -> bool {
        let cures = &cures[..cures.len().min(4)];
        let needed = cures.len().div_ceil(2);
        cures.iter().filter(|&&by| self.cure(failure, by).is_some()).take(needed).count() == needed
    }
}
