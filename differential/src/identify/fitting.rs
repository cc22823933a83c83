//! A dialect that gains lines, one by one, until it fits an engine.

use std::rc::Rc;

use itertools::Itertools;
use rexamine_oracle::Dialect;

use super::probe::{Fit, Probe, Prober};
use super::{Difference, Observation, standards};
use crate::{Error, dialect_file};

pub(super) struct Fitting<'p, 's> {
    pub prober: &'p mut Prober<'s>,
    pub dialect: Dialect,
    pub differences: Vec<Difference>,
    pub undecided: Vec<&'static str>,
}

/// What a value must do for the answers to its probes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    /// Make at least half of the wrong ones right, among them all of some probe, and no right one
    /// wrong. The rest may be faults.
    MendHalf,
    /// Leave at most a tenth as many wrong as there were.
    MendMost,
    MendAll,
    /// Leave out the wrong ones, and no right one.
    LeaveOutWrong,
    /// Leave out the wrong ones, and any others.
    LeaveOutAny,
}

impl<'p, 's> Fitting<'p, 's> {
    /// Meanings come before syntax, because a construct is left out only if no setting describes it.
    pub fn of(prober: &'p mut Prober<'s>, dialect: &Dialect) -> Result<Self, Error> {
        let (differences, undecided) = Default::default();
        let mut fitting = Fitting { prober, dialect: dialect.clone(), differences, undecided };
        fitting.settle_meanings()?;
        fitting.settle_syntax()?;
        Ok(fitting)
    }

    /// The dialect with one more line, if it can have that.
    pub fn with(&self, key: &str, value: &str) -> Option<Dialect> {
        dialect_file::with_setting(self.dialect.clone(), key, value).ok()
    }

    pub fn add(&mut self, key: &str, value: &str, probe: Observation) {
        let Some(dialect) = self.with(key, value) else { return };
        let breaks = standards::broken_by(key, dialect.syntax());
        self.differences.retain(|earlier| earlier.key != key);
        self.differences.push(Difference { key: key.into(), value: value.into(), probe, breaks });
        self.dialect = dialect;
    }

    /// Gives `key` the first of the `values` that leave the fewest answers to the `probes` wrong.
    pub fn choose<'v>(
        &mut self,
        key: &str,
        values: impl IntoIterator<Item = &'v str>,
        probes: &[Rc<Probe>],
        demand: Demand,
    ) {
        let fits = |dialect: &Dialect| probes.iter().flat_map(|it| it.fits(dialect)).collect_vec();
        let before = fits(&self.dialect);
        let wrong = before.iter().filter(|&&fit| fit == Fit::Wrong).count();
        let is_good = |was, now| match (demand, was) {
            (Demand::LeaveOutAny, _) | (Demand::LeaveOutWrong, Fit::Wrong) => now != Fit::Wrong,
            _ => now == Fit::Right,
        };
        let still_wrong = |dialect: &Dialect| {
            let pairs = before.iter().copied().zip(fits(dialect)).collect_vec();
            let count = |was| pairs.iter().filter(|it| it.0 == was && !is_good(was, it.1)).count();
            let (left, spoiled) = (count(Fit::Wrong), count(Fit::Right));
            let is_enough = match demand {
                Demand::MendHalf => spoiled == 0 && left <= wrong / 2,
                Demand::MendMost => left + spoiled <= wrong / 10,
                _ => left + spoiled == 0,
            };
            is_enough.then_some(left + spoiled)
        };
        let options = values.into_iter().take_while(|_| wrong > 0).filter_map(|value| {
            let dialect = self.with(key, value)?;
            let mends = |it: &Rc<Probe>| {
                it.fit(&self.dialect) == Fit::Wrong && it.fit(&dialect) == Fit::Right
            };
            let left = still_wrong(&dialect)?;
            (demand != Demand::MendHalf || probes.iter().any(mends))
                .then_some((left, value, dialect))
        });
        let Some((_, value, dialect)) = options.min_by_key(|(left, ..)| *left) else { return };
        let shown = probes.iter().find_map(|probe| {
            let after = probe.fits(&dialect).collect_vec();
            probe.observation(&self.dialect, |index, fit| {
                fit == Fit::Wrong && is_good(fit, after[index])
            })
        });
        shown.into_iter().for_each(|probe| self.add(key, value, probe));
    }
}
