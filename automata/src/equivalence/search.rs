//! The search for a shortest subject on which two patterns differ (Berglund and van der Merwe 2017,
//! Corollary 1). If it runs out of states, there is none.

use std::iter;

use itertools::iproduct;
use rexamine_syntax::Refusal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::difference::{Tracked, Tracker};
use super::machine::Machine;
use super::subjects::{self, Letter, Letters, Part};
use crate::lookahead::formula::Formula;

/// The steps charged for storing a state of the search, besides the work of finding it.
const STEPS_PER_STATE: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Question {
    /// Whether the preferred matches must pass the same tags. If not, it is enough that both
    /// patterns match or neither does.
    pub ordered: bool,
    /// Whether every opening and closing of a group is compared, and not only the final spans.
    pub history: bool,
    /// Whether a match may start at any offset.
    pub anywhere: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    /// The matches have not started yet.
    Waiting,
    /// For each pattern, the claim that it matches. These states compare which subjects the
    /// patterns match at all.
    Domains([Formula; 2]),
    /// One run of each pattern, and the claim under which both are the preferred runs. These states
    /// compare the groups.
    Runs { nodes: [usize; 2], context: usize, condition: Formula, tracked: Tracked },
}

/// A state, and whether it lies between the halves of a surrogate pair.
type Place<T> = (T, bool);

/// How a state was reached: the index of its predecessor in the trail, and the letter read. `None`
/// for an initial state.
type Origin = Option<(usize, Letter)>;

struct Search {
    machine: Machine,
    tracker: Tracker,
    question: Question,
    seen: FxHashSet<Place<State>>,
    /// A union-find forest of the claims that are assumed to be equivalent, as in Hopcroft and
    /// Karp's algorithm.
    merged: FxHashMap<Place<Formula>, Place<Formula>>,
}

pub(super) fn shortest_witness(
    machine: Machine,
    alphabet: &Letters,
    question: Question,
) -> Result<Option<String>, Refusal> {
    let tracker = Tracker::new(machine.tags(), question.history);
    let (seen, merged) = Default::default();
    let mut search = Search { machine, tracker, question, seen, merged };
    // Each state that was reached, in order. Those from `entry` on are the queue.
    let mut trail: Vec<(Place<State>, Origin)> = Vec::new();
    let mut entry = 0;
    let mut found: Vec<(State, Origin)> =
        search.initial_states(0)?.into_iter().map(|state| (state, None)).collect();
    loop {
        for (state, origin) in found.drain(..) {
            let halfway = origin.is_some_and(|(_, letter)| letter.part == Part::Lead);
            if !search.is_new((state, halfway)) {
                continue;
            }
            if !halfway && search.differs_at_end(state)? {
                let steps: Vec<_> = iter::successors(origin, |&(from, _)| trail[from].1).collect();
                return Ok(Some(subjects::subject(steps.iter().rev().map(|step| step.1))));
            }
            search.machine.formulas.spend(STEPS_PER_STATE)?;
            trail.push(((state, halfway), origin));
        }
        let Some(&((state, halfway), _)) = trail.get(entry) else { return Ok(None) };
        for &letter in alphabet.letters.iter().filter(|l| (l.part == Part::Trail) == halfway) {
            let successors = search.successors(state, Some(letter.symbol))?;
            found.extend(successors.into_iter().map(|next| (next, Some((entry, letter)))));
        }
        entry += 1;
    }
}

impl Search {
    fn initial_states(&mut self, context: usize) -> Result<Vec<State>, Refusal> {
        let nodes @ [first, second] = self.machine.starts;
        let claims =
            [self.machine.succeeds(first, context)?, self.machine.succeeds(second, context)?];
        let runs =
            State::Runs { nodes, context, condition: Formula::TRUE, tracked: Tracked::Nothing };
        let mut states = vec![State::Domains(claims)];
        states.extend(self.question.ordered.then_some(runs));
        states.extend(self.question.anywhere.then_some(State::Waiting));
        Ok(states)
    }

    /// The states after `symbol`, or after the end of the subject.
    fn successors(&mut self, state: State, symbol: Option<usize>) -> Result<Vec<State>, Refusal> {
        let machine = &mut self.machine;
        machine.formulas.spend(1)?;
        let next_context = symbol.map_or(0, |symbol| machine.symbols.context_after(symbol));
        match state {
            State::Waiting if symbol.is_none() => Ok(Vec::new()),
            State::Waiting => self.initial_states(next_context),
            State::Domains([first, second]) => {
                let claims = [machine.advance(first, symbol)?, machine.advance(second, symbol)?];
                Ok(vec![State::Domains(claims)])
            }
            State::Runs { nodes, context, condition, tracked } => {
                let (mut states, inherited) = (Vec::new(), machine.advance(condition, symbol)?);
                if inherited == Formula::FALSE {
                    return Ok(states);
                }
                let firsts = machine.moves(nodes[0], context, symbol)?;
                let seconds = machine.moves(nodes[1], context, symbol)?;
                for (first, second) in iproduct!(firsts.iter(), seconds.iter()) {
                    machine.formulas.spend(1)?;
                    let both = machine.formulas.and(first.condition, second.condition)?;
                    let condition = machine.formulas.and(inherited, both)?;
                    if condition == Formula::FALSE {
                        continue;
                    }
                    machine.formulas.spend(first.tags.len() + second.tags.len())?;
                    let (nodes, context) = ([first.next, second.next], next_context);
                    let successors =
                        self.tracker.after(tracked, [&first.tags, &second.tags]).into_iter();
                    states.extend(successors.map(|tracked| State::Runs {
                        nodes,
                        context,
                        condition,
                        tracked,
                    }));
                }
                Ok(states)
            }
        }
    }

    fn differs_at_end(&mut self, state: State) -> Result<bool, Refusal> {
        Ok(self.successors(state, None)?.into_iter().any(|last| match last {
            State::Waiting => false,
            State::Domains([first, second]) => first != second,
            State::Runs { tracked, .. } => tracked.sees_difference(),
        }))
    }

    /// Notes the state, and says whether it can show a difference that no earlier one can.
    fn is_new(&mut self, place @ (state, halfway): Place<State>) -> bool {
        match state {
            State::Domains(claims) => {
                let [first, second] = claims.map(|claim| self.root((claim, halfway)));
                first != second && self.merged.insert(first, second).is_none()
            }
            // Two runs that are at the same node will do the same from now on.
            State::Runs { nodes: [a, b], tracked, .. } if a == b && !tracked.sees_difference() => {
                false
            }
            _ => self.seen.insert(place),
        }
    }

    fn root(&mut self, mut claim: Place<Formula>) -> Place<Formula> {
        while let Some(&parent) = self.merged.get(&claim) {
            if let Some(&grandparent) = self.merged.get(&parent) {
                self.merged.insert(claim, grandparent);
            }
            claim = parent;
        }
        claim
    }
}
