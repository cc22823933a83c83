//! Where a timed campaign of random cases spends its time.
//!
//! The cases and their numbers depend on the seed alone. A timed campaign passes over some of them,
//! counts those, and notes them for baselines. A campaign of so many cases asks them all.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use rexamine_oracle::generate::Piece;
use rexamine_oracle::{Batch, Case};

use super::replay;
use super::worker::Worker;
use crate::Error;
use crate::protocol::Reply;

/// Large cases, with their triage, get no more than this part of the time.
const SHARE_OF_LARGE: u32 = 3;
/// How many neighbours of a new finding are tried.
const NEIGHBOURS: u64 = 24;
/// The neighbours of all findings get no more than this part of the time.
const SHARE_OF_NEIGHBOURS: u32 = 10;

#[derive(Default)]
pub(super) struct Pacing<'j> {
    pub spent_on_large: Duration,
    spent_on_neighbours: Duration,
    /// For each piece of a pattern that the engine has refused, whether it refuses that piece alone.
    is_lacking: HashMap<Piece<'j>, bool>,
    /// The new findings whose neighbours have not been tried yet.
    pub found: Vec<Case>,
}

impl<'j> Worker<'j> {
    fn is_paced(&self) -> bool {
        self.time.is_some() && self.job.campaign.is_endless()
    }

    /// Passes over the case at hand, and returns `true`, if it is large and those have had their time.
    pub fn passes_over_for_size(&mut self) -> bool {
        let is_behind = self.pacing.spent_on_large > self.began.elapsed() / SHARE_OF_LARGE;
        let cases = &self.job.cases;
        let passes =
            self.is_paced() && is_behind && cases.is_large(self.index) && cases.mixes_sizes;
        passes && self.pass_over("large patterns not tried, to leave time for small ones", 1)
    }

    /// How long the engine may take on `batch`, if that is large and this run is no longer than one
    /// deadline. Waiting a deadline out would starve the small cases, and the engines that come later.
    pub fn patience(&self, batch: &Batch) -> Option<Duration> {
        let time = self.time.filter(|&time| time <= self.trials.full_deadline)?;
        let is_one_of_many = self.is_paced() && self.job.cases.mixes_sizes;
        (is_one_of_many && batch.is_large()).then_some(time / SHARE_OF_LARGE)
    }

    /// Counts a batch on which the engine has outlasted that [`patience`](Self::patience).
    pub fn abandon(&mut self, batch: &Batch) {
        let reason = "of large patterns that took too long for so short a campaign";
        self.job.tally().skip(reason, batch.subjects.len());
        self.checksums.push(replay::of_unfinished(batch));
    }

    /// Passes over the case at hand, and returns `true`, if it has a piece that the engine is known to
    /// refuse.
    pub fn passes_over_for_syntax(&mut self, pieces: &[Piece<'j>], batch: &Batch) -> bool {
        let known = &self.pacing.is_lacking;
        let passes =
            !known.is_empty() && pieces.iter().any(|piece| known.get(piece) == Some(&true));
        passes
            && self
                .pass_over("with syntax that the engine has refused before", batch.subjects.len())
    }

    fn pass_over(&mut self, reason: &str, pairs: usize) -> bool {
        self.job.tally().skip(reason, pairs);
        self.checksums.push(replay::of_passed_over(self.index));
        true
    }

    /// Finds out which `pieces` of a refused pattern the engine lacks. That refusal has been followed
    /// up, so passing over further ones hides no finding.
    pub fn learn_from_refusal(&mut self, pieces: &[Piece<'j>]) -> Result<(), Error> {
        for &piece in pieces {
            if !self.is_paced() || self.pacing.is_lacking.contains_key(&piece) {
                continue;
            }
            let mut refused = None;
            for probe in self.job.cases.generator.probes(piece) {
                let reply = self.trials.session.ask_within(&probe, self.trials.short_deadline())?;
                refused = matches!(reply, Ok(Reply::Refused(_))).then_some(probe);
                if refused.is_none() {
                    break;
                }
            }
            self.pacing.is_lacking.insert(piece, refused.is_some());
            // The pattern may have been refused for another of its pieces, so this one gets its own turn.
            if let Some(probe) = refused {
                self.examine_extra(probe)?;
            }
        }
        Ok(())
    }

    /// Tries patterns that differ a little from those of the latest new findings. Faults cluster in
    /// the code that is tested least.
    pub fn try_neighbours(&mut self) -> Result<(), Error> {
        let (seed, generator) = (self.job.campaign.seed, &self.job.cases.generator);
        for case in std::mem::take(&mut self.pacing.found) {
            let batch = Batch::from(&case);
            for index in 0..NEIGHBOURS {
                let left = self.time.unwrap_or_default().saturating_sub(self.began.elapsed());
                let has_time =
                    self.pacing.spent_on_neighbours <= self.began.elapsed() / SHARE_OF_NEIGHBOURS;
                if !self.is_paced()
                    || self.job.campaign.fail_fast
                    || left.is_zero()
                    || !has_time
                    || case.is_large()
                {
                    break;
                }
                let began = Instant::now();
                self.examine_extra(generator.mutated(&batch, &batch, !seed, index))?;
                self.pacing.spent_on_neighbours += began.elapsed();
            }
        }
        // The neighbours of neighbours would be ever more forms of one fault.
        self.pacing.found.clear();
        Ok(())
    }

    /// Examines a batch that is not one of the campaign's numbered cases.
    fn examine_extra(&mut self, mut batch: Batch) -> Result<(), Error> {
        if let Some(shared) = &self.job.cases.shared {
            batch.subjects = shared.to_vec();
        }
        self.is_on_extra = true;
        let examined = self.examine(&mut batch, None);
        self.is_on_extra = false;
        examined.map(drop)
    }
}
