//! How many states a run of an alternating automaton must hold at once (van Litsenborgh 2022,
//! Definition 4.8).

use std::collections::{BTreeMap, BTreeSet};

use rexamine_syntax::Refusal;

use super::alternating::{AlternatingAutomaton, Moves, State};
use super::with_enough_stack;
use crate::budget::Budget;

/// States that read, all of which must accept.
type Set = BTreeSet<usize>;

/// The sets that the runs on some string end in. Each has the size of the largest set on its run,
/// for the run on which that is least.
type Runs = BTreeMap<Set, usize>;

impl AlternatingAutomaton {
    /// The least m for which the automaton is m-universally bounded: every string that it accepts has
    /// an accepting run with at most m states after each ε-closure.
    ///
    /// All lookaheads that have succeeded share one state here, so m can be less than in the thesis.
    pub fn universal_bound(&self) -> Result<usize, Refusal> {
        let budget = Budget::new("finding the universal bound", 20_000_000);
        let mut first = Runs::new();
        self.close(vec![self.starts[0]], Set::new(), 0, &mut first, &budget)?;
        let (mut bound, mut seen, mut pending) = (0, BTreeSet::from([first.clone()]), vec![first]);
        while let Some(runs) = pending.pop() {
            let accepts =
                |&q: &usize| matches!(self.states[q].moves, Moves::Letters { accepting: true, .. });
            let accepting = runs.iter().filter(|(set, _)| set.iter().all(accepts));
            bound = bound.max(accepting.map(|(_, &most)| most).min().unwrap_or(0));
            for letter in 0..self.letters.count() {
                let mut next = Runs::new();
                for (set, &most) in &runs {
                    budget.spend(1 + set.len())?;
                    if let Some(targets) = self.read(set, letter) {
                        self.close(targets, Set::new(), most, &mut next, &budget)?;
                    }
                }
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        Ok(bound)
    }

    /// Where a letter takes these states, unless one of them fails on it.
    fn read(&self, set: &Set, letter: usize) -> Option<Vec<usize>> {
        let mut targets = Vec::new();
        for &q in set {
            let State { universal, moves: Moves::Letters { moves, .. } } = &self.states[q] else {
                continue;
            };
            match moves.iter().find(|&&(read, _)| read == letter) {
                Some(&(_, target)) => targets.push(target),
                None if *universal => {}
                None => return None,
            }
        }
        Some(targets)
    }

    /// Adds to `runs` each set that is `closed` together with an ε-closure of the `open` states
    /// (Definition 4.6).
    fn close(
        &self,
        mut open: Vec<usize>,
        mut closed: Set,
        most: usize,
        runs: &mut Runs,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        while let Some(q) = open.pop() {
            budget.spend(8 + open.len() + closed.len())?;
            match &self.states[q] {
                State { moves: Moves::Letters { .. }, .. } => closed.extend([q]),
                State { universal: true, moves: Moves::Epsilon(all) } => open.extend(all),
                State { universal: false, moves: Moves::Epsilon(any) } => {
                    return any.iter().try_for_each(|&target| {
                        let open = [&open[..], &[target]].concat();
                        with_enough_stack(|| self.close(open, closed.clone(), most, runs, budget))
                    });
                }
            }
        }
        let most = most.max(closed.len());
        runs.entry(closed).and_modify(|known| *known = most.min(*known)).or_insert(most);
        Ok(())
    }
}
