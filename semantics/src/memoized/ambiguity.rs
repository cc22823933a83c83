//! Ambiguity: how many runs remain when a memoized label is reached in one way only at each offset
//! (Definition 6.5).

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use rexamine_syntax::Refusal;

use super::{Memoized, Runs, Step};
use crate::budget::Budget;

/// Definition 6.5, word for word: the size of the largest subset of `runs` in which any two
/// prefixes that end in the same memoized label after the same letters are equal.
pub fn most_compatible(runs: &[Vec<Step>]) -> Result<usize, Refusal> {
    let mut prefixes = BTreeMap::new();
    let mut claims = Vec::new();
    for run in runs {
        let (mut claim, mut read, mut agrees_with_itself) = (Claim::new(), 0, true);
        for (index, step) in run.iter().enumerate() {
            match *step {
                Step::Letter(_) => read += 1,
                Step::Label(_) => {}
                Step::Memoized(label) => {
                    let fresh = prefixes.len();
                    let prefix = *prefixes.entry(&run[..index]).or_insert(fresh);
                    agrees_with_itself &= claim.insert((read, label), prefix).is_none();
                }
            }
        }
        claims.extend(agrees_with_itself.then_some(claim));
    }
    largest(claims.iter().collect(), 0, &Budget::new())
}

/// For each offset and memoized label on a run, the number of the prefix by which it comes there.
type Claim = BTreeMap<(usize, usize), usize>;

/// The size of the largest compatible subset, or `to_beat` if that is more.
fn largest(claims: Vec<&Claim>, to_beat: usize, budget: &Budget) -> Result<usize, Refusal> {
    if claims.len() <= to_beat {
        return Ok(to_beat);
    }
    let mut rivals: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    for (&place, &prefix) in claims.iter().copied().flatten() {
        budget.spend(1)?;
        rivals.entry(place).or_default().insert(prefix);
    }
    let Some((place, prefixes)) = rivals.iter().find(|(_, prefixes)| prefixes.len() > 1) else {
        return Ok(claims.len());
    };
    prefixes.iter().try_fold(to_beat, |best, winner| {
        let kept = claims.iter().filter(|claim| claim.get(place).is_none_or(|p| p == winner));
        budget.descend(|| largest(kept.copied().collect(), best, budget))
    })
}

impl Memoized {
    /// The ambiguity A_E(w) of a string, or its prefix ambiguity at its full length
    /// (Definition 6.5). It is [`most_compatible`] of the [`runs`](Self::runs), found without
    /// listing them unless a memoized label lies on a loop that reads no letter.
    pub fn ambiguity(&self, subject: &str, which: Runs) -> Result<BigUint, Refusal> {
        let e = &self.labelled;
        let on_empty_loop = |label: usize| e.reaches(label, |_, _| false, |next| next == label);
        if (0..=e.last()).any(|label| e.labels[label].memoized && on_empty_loop(label)) {
            return Ok(most_compatible(&self.runs(subject, which)?)?.into());
        }
        // No pair of labels can now stand on both sides of a memoized one. So it does not matter
        // which prefix is kept there: one is, and it has the same continuations as any other.
        let (text, budget) = (self.reading.subject(subject)?, Budget::new());
        let mut total = BigUint::ZERO;
        let mut arrivals = BTreeMap::from([(0, BigUint::from(1u8))]);
        for read in 0..=text.len() {
            let mut pending: Vec<_> = arrivals.into_iter().map(|(l, n)| (vec![l], n)).collect();
            let mut reached = BTreeSet::new();
            arrivals = BTreeMap::new();
            while let Some((labels, mut count)) = pending.pop() {
                budget.spend(1 + labels.len() / 4 + count.bits() as usize / 1024)?;
                let last = labels[labels.len() - 1];
                if e.labels[last].memoized {
                    if !reached.insert(last) {
                        continue;
                    }
                    count = 1u8.into();
                }
                if let Some(next) = self.after_letter(&labels, text.get(read)) {
                    *arrivals.entry(next).or_default() += &count;
                }
                if read == text.len() && self.ends_run(&labels, which) {
                    total += &count;
                }
                pending.extend(self.longer(&labels).map(|labels| (labels, count.clone())));
            }
        }
        Ok(total)
    }
}
