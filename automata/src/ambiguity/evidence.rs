//! Running the backtracker on a family of subjects.
//!
//! Ambiguity only bounds backtracking (van Litsenborgh 2022, Appendix C): a match that comes early
//! in the order of preference cuts the search short. So the growth is measured, not assumed.

use std::cmp::Reverse;

use itertools::{Itertools, iproduct};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Mode, Pattern, Refusal, limits};

use super::{Family, Growth};
use crate::backtrack::{Backtracker, Marks, Options};

/// The steps allowed for one subject, and for all subjects together.
const STEPS_EACH: u64 = 3_000_000;
const STEPS_IN_ALL: u64 = 12_000_000;

/// What the backtracker did on a family of subjects.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The subjects, with an ending that makes the match fail if one was found.
    pub family: Family,
    /// Pairs of n and the steps taken on the n-th subject, for evenly spaced n.
    pub steps: Vec<(usize, u64)>,
    /// Whether the steps grow as fast as the analysis allows. For degree d they lie exactly on a
    /// polynomial of degree d + 1. For exponential growth they pass 100,000, and each of the last
    /// two is at least 1.8 times the one before.
    pub confirmed: bool,
    /// The growth is not confirmed, and a subject took more steps than are allowed for measuring.
    pub too_slow: bool,
}

struct Measurement {
    backtracker: Backtracker,
    mode: Mode,
    spent: u64,
    /// Whether some subject has passed a limit of the backtracker.
    overrun: bool,
}

/// Measures `family` with one ending after another, made of `letters`, until one confirms the
/// `growth`. If none does, gives the first measurement.
pub(super) fn gather(
    pattern: &Pattern,
    marks: &Marks,
    mode: Mode,
    growth: Growth,
    family: &Family,
    letters: &[u32],
) -> Result<Evidence, Refusal> {
    let endings = iproduct!([1, 2, 16], letters.iter().take(64)).map(|(n, &unit)| vec![unit; n]);
    let few = || letters.iter().take(8).copied();
    let mixed = iproduct!(few(), few()).filter(|(a, b)| a != b).map(|(a, b)| vec![a, b]);
    let families = endings.chain(mixed).chain([Vec::new()]).map(|ending| {
        let mut family = family.clone();
        family.push(&ending, pattern.rules().units, false);
        family
    });
    // Backtracking tries everything only on a subject that does not match, so such endings go
    // first. Next come those whose match starts latest, since they make the search go furthest.
    let options = Options::default().with_limit(Limit::Default(100_000));
    let mut quick = Backtracker::with_options(pattern, options)?;
    let rank = |family: &Family| match quick.answer(&family.subject(4), mode) {
        Ok(answer) => answer
            .matches()
            .first()
            .and_then(|found| found.group(0))
            .map(|whole| Reverse(whole.start)),
        Err(_) => Some(Reverse(0)),
    };
    let families = families.sorted_by_cached_key(rank);

    let options =
        Options::default().with_marks(marks.clone()).with_limit(Limit::Default(STEPS_EACH));
    let backtracker = Backtracker::with_options(pattern, options)?;
    let mut measurement = Measurement { backtracker, mode, spent: 0, overrun: false };
    let mut first = None;
    for family in families {
        let (steps, confirmed) = match growth {
            Growth::Polynomial(degree) => measurement.polynomial(&family, degree + 1),
            _ => measurement.exponential(&family),
        };
        let evidence =
            Evidence { family, steps, confirmed, too_slow: !confirmed && measurement.overrun };
        if confirmed {
            return Ok(evidence);
        }
        first.get_or_insert(evidence);
    }
    Ok(first.expect("the empty ending is always tried"))
}

impl Measurement {
    fn measure(&mut self, family: &Family, n: usize) -> Option<(usize, u64)> {
        if self.spent > limits::steps(STEPS_IN_ALL) {
            return None;
        }
        let subject = family.subject(n);
        let answer = self.backtracker.answer(&subject, self.mode);
        let steps = self.backtracker.cost().steps;
        self.spent += steps + subject.len() as u64;
        self.overrun |= answer.as_ref().is_err_and(Refusal::is_over_limit);
        answer.ok().map(|_| (n, steps))
    }

    /// The steps for n = 1, 2 and so on, and whether they grow exponentially. Each repetition of
    /// the pump at least doubles the runs, so twenty subjects are enough.
    fn exponential(&mut self, family: &Family) -> (Vec<(usize, u64)>, bool) {
        let mut samples = Vec::new();
        while samples.len() < 20
            && let Some(sample) = self.measure(family, samples.len() + 1)
        {
            samples.push(sample);
            if let [.., (_, a), (_, b), (_, c)] = samples[..]
                && c > 100_000
                && 10 * b >= 18 * a
                && 10 * c >= 18 * b
            {
                return (samples, true);
            }
        }
        (samples, false)
    }

    /// The steps for evenly spaced n, and whether they lie on a polynomial of this `degree`. They
    /// do if their differences of that order are equal and positive. Counted loops and long cycles
    /// make the steps irregular at first or periodic, so wider spacings are tried in turn.
    fn polynomial(&mut self, family: &Family, degree: usize) -> (Vec<(usize, u64)>, bool) {
        let mut first = None;
        for stride in [1, 2, 6, 12, 60, 300] {
            let sizes = (1..=degree + 3).map(|index| index * stride);
            let samples = sizes.map_while(|n| self.measure(family, n)).collect_vec();
            let complete = samples.len() == degree + 3;
            let mut differences = samples.iter().map(|&(_, steps)| i128::from(steps)).collect_vec();
            for _ in 0..degree {
                let pairs = differences.iter().tuple_windows();
                differences = pairs.map(|(a, b)| b.saturating_sub(*a)).collect();
            }
            if complete && differences[0] > 0 && differences.iter().all_equal() {
                return (samples, true);
            }
            first.get_or_insert(samples);
            if !complete {
                break;
            }
        }
        (first.unwrap_or_default(), false)
    }
}
