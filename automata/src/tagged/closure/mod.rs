//! Tagged ε-closure (Trofimovich 2017, section 4), for simulation and determinization alike.

mod paths;
mod posix;
mod shortest;

use std::cmp::Ordering;

use rexamine_syntax::Refusal;

use self::paths::{Path, Paths};
use self::posix::{Candidate, End};
use self::shortest::{Gor1, Graph};
use super::Closure;
use super::expression::{Label, Priority};
use super::nfa::{Nfa, State, StateId};
use super::tags::Slot;
use crate::budget::Budget;

/// A state that a closure starts from, and the ordinals of the path that led there.
pub(super) type Seed<'a> = (StateId, &'a [u32]);

/// What a closure knows of its place in the subject.
pub(super) struct Place<'a> {
    /// For each assertion, whether it holds.
    pub holds: &'a [bool],
    /// For each character set, whether the next character may be in it.
    pub may_read: &'a [bool],
    pub may_accept: bool,
}

/// A core state, which is one that reads or accepts, and the best path to it.
#[derive(Debug)]
pub(super) struct Reached {
    /// The index of the seed that the path starts from.
    pub origin: usize,
    pub state: StateId,
    pub path: Path,
    /// The rank of the path at each level; see `posix.rs`. Level 0 ranks the offsets at which
    /// matches start. First-match priority has no levels. Under it and under leftmost-greedy, the
    /// list of reached states is itself in order of priority.
    pub ordinals: Vec<u32>,
}

/// Computes the closures of one automaton, and reuses its memory from one to the next.
#[derive(Debug)]
pub(super) struct Closures<'n> {
    nfa: &'n Nfa,
    paths: Paths,
    /// The best path so far to each state. All are `None` between closures.
    best: Vec<Option<Path>>,
    visited: Vec<StateId>,
    stack: Vec<Path>,
    ends: [Vec<End>; 2],
    gor1: Option<Gor1>,
}

impl<'n> Closures<'n> {
    pub fn new(nfa: &'n Nfa) -> Self {
        let (paths, visited, stack, ends) = Default::default();
        let best = vec![None; nfa.states.len()];
        Closures { nfa, paths, best, visited, stack, ends, gor1: None }
    }

    /// The configurations that can still lead to the preferred match.
    pub fn close(
        &mut self,
        seeds: &[Seed],
        place: &Place,
        budget: &Budget,
    ) -> Result<Vec<Reached>, Refusal> {
        let nfa = self.nfa;
        self.paths.clear();
        let mut search =
            Search { closures: self, seeds, holds: place.holds, budget, outcome: Ok(()) };
        match nfa.closure {
            Closure::DepthFirst => search.depth_first(),
            algorithm => search.shortest_paths(algorithm),
        }
        search.outcome?;
        budget.spend(self.visited.len())?;
        let mut reached = Vec::new();
        for state in self.visited.drain(..) {
            let path = self.best[state].take().expect("a visited state has a path");
            let is_core = match nfa.states[state] {
                State::Read(set, _) => place.may_read[set],
                State::Final => place.may_accept,
                _ => false,
            };
            if is_core {
                budget.spend(nfa.levels)?;
                let (origin, ordinals) = (self.paths.origin(path), vec![0; nfa.levels]);
                reached.push(Reached { origin, state, path, ordinals });
            }
        }
        match (nfa.priority, nfa.closure) {
            (Priority::Posix, _) => reached.sort_by_key(|it| it.state),
            (_, Closure::DepthFirst) => {}
            _ => reached.sort_by(|a, b| self.paths.fork(a.path, b.path).1),
        }
        let accepting = reached.iter().position(|it| matches!(nfa.states[it.state], State::Final));
        if nfa.priority == Priority::FirstMatch {
            reached.truncate(accepting.map_or(usize::MAX, |index| index + 1));
        } else {
            self.rank(&mut reached, seeds, accepting, budget)?;
        }
        Ok(reached)
    }

    /// Gives ordinals to `reached`, and drops what starts later than a match that has been found.
    fn rank(
        &self,
        reached: &mut Vec<Reached>,
        seeds: &[Seed],
        accepting: Option<usize>,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        let nfa = self.nfa;
        let start = |it: &Reached| (seeds[it.origin].1[0], Some(it.state) == nfa.prefix_state);
        if let Some(latest) = accepting.map(|index| start(&reached[index])) {
            reached.retain(|it| start(it) <= latest);
        }
        let mut starts: Vec<_> = reached.iter().map(start).collect();
        starts.sort_unstable();
        starts.dedup();
        for it in reached.iter_mut() {
            it.ordinals[0] = starts.partition_point(|&other| other < start(it)) as u32;
        }
        if nfa.levels > 1 && reached.len() > starts.len() {
            let mut ends = vec![Vec::new(); reached.len()];
            for (it, ends) in reached.iter().zip(&mut ends) {
                budget.spend(self.paths.length(it.path) / 2)?;
                collect_ends(nfa, &self.paths, it.path, 0, ends);
                posix::keep_last_subhistories(ends);
            }
            let paths = reached.iter().zip(&ends);
            let paths: Vec<_> =
                paths.map(|(it, ends)| Candidate { ordinals: seeds[it.origin].1, ends }).collect();
            let mut ordinals: Vec<_> = reached.iter_mut().map(|it| &mut it.ordinals[..]).collect();
            posix::rank(&paths, &mut ordinals);
        }
        Ok(())
    }

    /// Fills `marks` with the tracked tags on a path of the latest closure, in order. A negative
    /// tag, which unsets its group, is marked `false`.
    pub fn marks(
        &self,
        path: Path,
        marks: &mut Vec<(Slot, bool)>,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        let slots = &self.nfa.tags.slots;
        marks.clear();
        for label in self.paths.labels(self.nfa, path, 0) {
            match label {
                Label::Tag(tag) => marks.extend(slots[*tag].map(|slot| (slot, true))),
                Label::Negative(tags) => {
                    marks.extend(slots[tags.clone()].iter().flatten().map(|&slot| (slot, false)));
                }
                Label::End { .. } => {}
            }
        }
        marks.reverse();
        budget.spend(self.paths.length(path) / 4 + marks.len())
    }
}

fn collect_ends(nfa: &Nfa, paths: &Paths, path: Path, skipped: usize, ends: &mut Vec<End>) {
    ends.clear();
    ends.extend(paths.labels(nfa, path, skipped).filter_map(|label| match *label {
        Label::End { level, rank } => Some((level, rank)),
        _ => None,
    }));
    ends.reverse();
}

/// One closure under way.
struct Search<'a, 'n> {
    closures: &'a mut Closures<'n>,
    seeds: &'a [Seed<'a>],
    holds: &'a [bool],
    budget: &'a Budget,
    /// The result of charging the budget. Once it is a refusal, no path counts as better than
    /// another, which ends the search.
    outcome: Result<(), Refusal>,
}

impl Search<'_, '_> {
    /// The ends of a state's ε-transitions, by priority.
    fn successors(&self, state: StateId) -> [Option<StateId>; 2] {
        match self.closures.nfa.states[state] {
            State::Fork(first, second) => [Some(first), Some(second)],
            State::Record(_, next) => [Some(next), None],
            State::Test(assertion, next) if self.holds[assertion] => [Some(next), None],
            _ => [None, None],
        }
    }

    /// Section 5: taken in order of priority, the first path to reach a state is the leftmost.
    fn depth_first(&mut self) {
        for (origin, &(state, _)) in self.seeds.iter().enumerate() {
            let path = self.closures.paths.begin(origin, state);
            self.closures.stack.push(path);
            while let Some(path) = self.closures.stack.pop() {
                let state = self.closures.paths.end(path);
                if self.closures.best[state].is_some() {
                    continue;
                }
                self.closures.best[state] = Some(path);
                self.closures.visited.push(state);
                // No bitcodes are compared, so the priorities need not be recorded.
                for next in self.successors(state).into_iter().flatten().rev() {
                    self.closures.stack.push(self.closures.paths.extend(path, 0, next));
                }
            }
        }
    }

    fn shortest_paths(&mut self, algorithm: Closure) {
        for (origin, &(state, _)) in self.seeds.iter().enumerate() {
            let path = self.closures.paths.begin(origin, state);
            self.offer(path);
        }
        let sources = self.closures.visited.clone();
        match algorithm {
            Closure::Lau => shortest::lau(self, &sources),
            Closure::Lau1 => shortest::lau1(self, &sources),
            _ => {
                let state_count = self.closures.best.len();
                let mut gor1 = self.closures.gor1.take().unwrap_or_else(|| Gor1::new(state_count));
                gor1.search(self, &sources);
                self.closures.gor1 = Some(gor1);
            }
        }
    }

    /// Keeps `path` if it is the best yet to its end, and says so.
    fn offer(&mut self, path: Path) -> bool {
        let state = self.closures.paths.end(path);
        let best = self.closures.best[state];
        match best {
            Some(best) if self.outcome.is_err() || self.compare(path, best).is_ge() => {
                return false;
            }
            Some(_) => {}
            None => self.closures.visited.push(state),
        }
        self.closures.best[state] = Some(path);
        true
    }

    fn compare(&mut self, left: Path, right: Path) -> Ordering {
        let Closures { nfa, paths, ends: [left_ends, right_ends], .. } = self.closures;
        // The common prefix of the two paths cannot tell them apart, so it is skipped.
        let (shared, by_priority) = paths.fork(left, right);
        self.outcome =
            self.budget.spend(1 + (paths.length(left) + paths.length(right)) / 2 - shared);
        if nfa.priority != Priority::Posix {
            return by_priority;
        }
        collect_ends(nfa, paths, left, shared, left_ends);
        collect_ends(nfa, paths, right, shared, right_ends);
        let candidate = |path, ends| Candidate { ordinals: self.seeds[paths.origin(path)].1, ends };
        posix::compare(candidate(left, left_ends), candidate(right, right_ends))
    }
}

impl<'a, 'n> Graph for Search<'a, 'n> {
    fn arcs(&self, state: StateId) -> impl Iterator<Item = StateId> + use<'a, 'n> {
        self.successors(state).into_iter().flatten()
    }

    fn relax(&mut self, from: StateId, arc: usize, to: StateId) -> bool {
        let best =
            self.closures.best[from].expect("only states that have been reached are scanned");
        let path = self.closures.paths.extend(best, arc as u8, to);
        self.offer(path)
    }
}
