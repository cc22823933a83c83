//! What makes a baseline exact on the cases that it was made from.
//!
//! A run keeps a checksum of each wrong answer, and says which cases it went through. When a later
//! run comes to one of those cases, a wrong answer without its checksum is a change in the engine,
//! whatever trigger it holds.

use std::collections::BTreeSet;

use itertools::Itertools;
use rexamine_oracle::Batch;
use serde::{Deserialize, Serialize};

use crate::protocol::Outcome;
use crate::triage::Failure;

/// With more checksums than this a report would grow unwieldy, and later cases go by trigger.
const MOST_CHECKSUMS: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Replay {
    /// Stands for the series of cases: the settings, and what the generators made of them.
    pub cases: u64,
    /// Each is `[k, n, end]`: of the cases before number `end`, every nth from the kth on.
    pub covered: Vec<[u64; 3]>,
    /// Of each wrong answer, of each pattern that had a pair left out because the engine stopped, and
    /// of each case that was passed over.
    #[serde(with = "as_text")]
    checksums: BTreeSet<u32>,
}

/// What a baseline says about one failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedent {
    /// The engine gave this very answer to this very case.
    Same,
    /// The case was not put to the engine.
    Unknown,
    /// The engine gave another answer to it.
    Changed,
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
pub(super) fn checksum(value: &impl Serialize) -> u32 {
    let bytes = serde_json::to_vec(value).unwrap_or_default();
    bytes.iter().fold(0x811c_9dc5, |sum, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// Messages may hold addresses, so of an outcome that is no answer only the symptom counts.
pub(super) fn of_failure(failure: &Failure, subject: &str) -> u32 {
    let case = &failure.case;
    let question = (&case.pattern, case.flags, case.mode);
    match &failure.actual {
        Outcome::Answered(answer) if failure.symptom.is_wrong_answer() => {
            checksum(&(question, subject, answer))
        }
        Outcome::Crashed(_) => checksum(&(question, subject, failure.symptom)),
        _ => checksum(&(question, failure.symptom)),
    }
}

pub(super) fn of_unfinished(batch: &Batch) -> u32 {
    checksum(&(&batch.pattern, batch.flags, batch.mode))
}

pub(super) fn of_passed_over(index: u64) -> u32 {
    checksum(&("passed over", index))
}

impl Replay {
    pub(super) fn new(cases: u64, (k, n): (u64, u64)) -> Replay {
        Replay { cases, covered: vec![[k, n, 0]], checksums: BTreeSet::new() }
    }

    /// Notes that case number `index` is done. Workers finish out of turn, so even a full record
    /// takes the checksums of a case that lies before its end.
    pub(super) fn record(&mut self, index: u64, checksums: Vec<u32>) {
        let [_, _, end] = &mut self.covered[0];
        if self.checksums.len() < MOST_CHECKSUMS || index < *end {
            *end = (*end).max(index + 1);
            self.checksums.extend(checksums);
        }
    }

    pub(super) fn absorb(&mut self, other: Replay) {
        self.covered.extend(other.covered);
        self.checksums.extend(other.checksums);
    }

    /// `checksum` is that of a failure in `batch`, which is case number `index` of the series `cases`.
    pub(super) fn precedent(
        &self,
        cases: u64,
        index: u64,
        batch: &Batch,
        checksum: u32,
    ) -> Precedent {
        let covers =
            |&[k, n, end]: &[u64; 3]| index < end && index.checked_rem(n) == k.checked_sub(1);
        if self.checksums.contains(&checksum) {
            Precedent::Same
        } else if cases == self.cases
            && self.covered.iter().any(covers)
            && !self.checksums.contains(&of_unfinished(batch))
            && !self.checksums.contains(&of_passed_over(index))
        {
            Precedent::Changed
        } else {
            Precedent::Unknown
        }
    }
}

/// Eight hexadecimal digits each, in one string, which keeps a report's lines few.
mod as_text {
    use serde::de::Error;
    use serde::{Deserializer, Serializer};

    use super::*;

    pub fn serialize<S: Serializer>(
        sums: &BTreeSet<u32>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&sums.iter().format_with("", |sum, f| f(&format_args!("{sum:08x}"))))
    }

    pub fn deserialize<'d, D: Deserializer<'d>>(
        deserializer: D,
    ) -> Result<BTreeSet<u32>, D::Error> {
        let text = String::deserialize(deserializer)?;
        let read = |at| u32::from_str_radix(text.get(at..at + 8)?, 16).ok();
        let sums: Option<_> = (0..text.len()).step_by(8).map(read).collect();
        sums.ok_or(D::Error::custom("`checksums` must hold groups of eight hexadecimal digits"))
    }
}
