//! Whether a transducer is non-deleting, and whether it is functional (Section 2).

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::{Transducer, Transition};
use crate::{Refusal, limits};

/// The work left for one question about a transducer or an expression.
pub(super) struct Steps(usize);

impl Steps {
    const LIMIT: usize = 5_000_000;

    pub fn new() -> Steps {
        Steps(limits::size(Self::LIMIT))
    }

    pub fn take(&mut self, steps: usize) -> Result<(), Refusal> {
        let why = || format!("classifying passes the limit of {} steps", limits::size(Self::LIMIT));
        self.0 = self.0.checked_sub(steps).ok_or_else(|| Refusal::over_limit(why()))?;
        Ok(())
    }
}

impl Transducer {
    /// The least whole c with |u| ≤ c|v| + c wherever u is mapped to v. `None` if there is none, so
    /// that the transducer is deleting.
    pub fn non_deletion_constant(&self) -> Result<Option<usize>, Refusal> {
        let finals = (0..self.state_count()).filter(|&state| self.is_final(state));
        let useful = leading_to(finals, self.transitions().iter().map(|step| (step.from, step.to)));
        let mut steps = Steps::new();
        // A path that reads more than a letter a state between two outputs holds a cycle that only
        // reads. So if any constant will do, the number of states will.
        let (mut low, mut high) = (0, self.state_count() + 1);
        while low < high {
            let middle = low.midpoint(high);
            if self.is_bounded_by(middle as i64, &useful, &mut steps)? {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        Ok((low <= self.state_count()).then_some(low))
    }

    /// Whether the heaviest accepting path weighs at most c, where reading adds 1 and writing takes
    /// away c. This is the algorithm of Bellman and Ford.
    fn is_bounded_by(
        &self,
        c: i64,
        useful: &HashSet<usize>,
        steps: &mut Steps,
    ) -> Result<bool, Refusal> {
        let mut heaviest = vec![None; self.state_count()];
        heaviest[0] = Some(0);
        for _ in 0..self.state_count() {
            steps.take(1 + self.transitions().len() / 16)?;
            let mut changed = false;
            for step in self.transitions().iter().filter(|step| useful.contains(&step.to)) {
                let weight = i64::from(step.input.is_some()) - c * i64::from(step.output.is_some());
                let arrival = heaviest[step.from].map(|before| before + weight);
                changed |= arrival > heaviest[step.to];
                heaviest[step.to] = heaviest[step.to].max(arrival);
            }
            if !changed {
                return Ok((0..heaviest.len()).all(|q| !self.is_final(q) || heaviest[q] <= Some(c)));
            }
        }
        Ok(false)
    }

    /// Whether no string is mapped to two.
    ///
    /// Two computations run on one input. If both can still accept, then what one has written
    /// beyond the other must be fixed by their two states, and must be nothing when they accept.
    pub fn is_functional(&self) -> Result<bool, Refusal> {
        let mut steps = Steps::new();
        let (mut pending, mut seen, mut edges) =
            (vec![[0, 0]], HashSet::from([[0, 0]]), Vec::new());
        while let Some(pair) = pending.pop() {
            for [one, other] in self.steps_in_pairs(pair) {
                steps.take(4)?;
                let next = [one.to, other.to];
                edges.push((pair, next));
                pending.extend(seen.insert(next).then_some(next));
            }
        }
        let accepts = |pair: &[usize; 2]| pair.iter().all(|&state| self.is_final(state));
        let useful = leading_to(seen.into_iter().filter(accepts), edges);
        let mut leads = HashMap::from([([0, 0], [String::new(), String::new()])]);
        let mut pending = vec![[0, 0]];
        while let Some(pair) = pending.pop() {
            for [one, other] in self.steps_in_pairs(pair) {
                let next = [one.to, other.to];
                if !useful.contains(&next) {
                    continue;
                }
                let [mut ours, mut theirs] = leads[&pair].clone();
                steps.take((ours.len() + theirs.len()) / 16)?;
                ours.extend(one.output);
                theirs.extend(other.output);
                let lead = match (ours.strip_prefix(&theirs), theirs.strip_prefix(&ours)) {
                    (Some(ahead), _) => [ahead.to_owned(), String::new()],
                    (_, Some(ahead)) => [String::new(), ahead.to_owned()],
                    _ => return Ok(false),
                };
                match leads.entry(next) {
                    _ if accepts(&next) && ours != theirs => return Ok(false),
                    Entry::Occupied(known) if *known.get() != lead => return Ok(false),
                    Entry::Occupied(_) => {}
                    Entry::Vacant(unknown) => {
                        unknown.insert(lead);
                        pending.push(next);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Both read one letter, or one reads ε while the other waits.
    fn steps_in_pairs(&self, [p, q]: [usize; 2]) -> impl Iterator<Item = [Transition; 2]> {
        let wait = |state| Transition { from: state, input: None, output: None, to: state };
        let reads = self.leaving(p).iter().filter(|step| step.input.is_some());
        reads
            .flat_map(move |&one| self.reading(q, one.input).iter().map(move |&other| [one, other]))
            .chain(self.reading(p, None).iter().map(move |&one| [one, wait(q)]))
            .chain(self.reading(q, None).iter().map(move |&other| [wait(p), other]))
    }
}

/// The vertices from which one of `goals` can be reached.
fn leading_to<V: Copy + Eq + Hash>(
    goals: impl IntoIterator<Item = V>,
    edges: impl IntoIterator<Item = (V, V)>,
) -> HashSet<V> {
    let mut sources: HashMap<V, Vec<V>> = HashMap::new();
    edges.into_iter().for_each(|(from, to)| sources.entry(to).or_default().push(from));
    let (mut pending, mut found) = (Vec::from_iter(goals), HashSet::new());
    while let Some(vertex) = pending.pop() {
        found.insert(vertex);
        pending.extend(sources.remove(&vertex).unwrap_or_default());
    }
    found
}
