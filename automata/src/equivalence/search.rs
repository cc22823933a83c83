//! The search for a shortest subject on which two patterns differ (Berglund and van der Merwe 2017,
//! Corollary 1). If it runs out of states, there is none.

use std::iter;

use itertools::iproduct;
use rexamine_syntax::Refusal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::Machine;
use super::spelling::{self, Letter, Part, Spelling};
use super::watch::{Watch, Watcher};
use crate::lookahead::formula::Formula;

/// What a state of the search weighs against the limit, beside the work of finding it.
const STEPS_PER_STATE: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Question {
    /// The preferred matches must pass the same tags, and not only exist alike.
    pub ordered: bool,
    pub history: bool,
    /// A match may start at any offset.
    pub anywhere: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    /// The matches start further on.
    Waiting,
    /// For each pattern, the claim that it matches. This compares the domains.
    Domains([Formula; 2]),
    /// A run of each, and what the rest of the subject must be like for both to be the preferred.
    Runs { nodes: [usize; 2], context: usize, condition: Formula, watch: Watch },
}

/// A state, and whether it lies between the halves of a surrogate pair.
type Place<T> = (T, bool);

/// The entry of the trail and the letter that led to a state, unless it is an initial one.
type Origin = Option<(usize, Letter)>;

struct Search {
    machine: Machine,
    watcher: Watcher,
    question: Question,
    seen: FxHashSet<Place<State>>,
    /// A forest of the claims that are taken to be equivalent, after Hopcroft and Karp.
    merged: FxHashMap<Place<Formula>, Place<Formula>>,
}

pub(super) fn shortest_witness(
    machine: Machine,
    spelling: &Spelling,
    question: Question,
) -> Result<Option<String>, Refusal> {
    let watcher = Watcher::new(machine.tags(), question.history);
    let (seen, merged) = Default::default();
    let mut search = Search { machine, watcher, question, seen, merged };
    // Each state that was reached, in order. Those from `entry` on are the queue.
    let mut trail: Vec<(Place<State>, Origin)> = Vec::new();
    let mut entry = 0;
    let mut found: Vec<(State, Origin)> =
        search.beginnings(0)?.into_iter().map(|state| (state, None)).collect();
    loop {
        for (state, origin) in found.drain(..) {
            let halfway = origin.is_some_and(|(_, letter)| letter.part == Part::Lead);
            if !search.is_new((state, halfway)) {
                continue;
            }
            if !halfway && search.differs_at_end(state)? {
                let steps: Vec<_> = iter::successors(origin, |&(from, _)| trail[from].1).collect();
                return Ok(Some(spelling::subject(steps.iter().rev().map(|step| step.1))));
            }
            search.machine.formulas.spend(STEPS_PER_STATE)?;
            trail.push(((state, halfway), origin));
        }
        let Some(&((state, halfway), _)) = trail.get(entry) else { return Ok(None) };
        for &letter in spelling.letters.iter().filter(|l| (l.part == Part::Trail) == halfway) {
            let successors = search.successors(state, Some(letter.symbol))?;
            found.extend(successors.into_iter().map(|next| (next, Some((entry, letter)))));
        }
        entry += 1;
    }
}

impl Search {
    fn beginnings(&mut self, context: usize) -> Result<Vec<State>, Refusal> {
        let nodes @ [first, second] = self.machine.starts;
        let claims =
            [self.machine.succeeds(first, context)?, self.machine.succeeds(second, context)?];
        let runs = State::Runs { nodes, context, condition: Formula::TRUE, watch: Watch::Nothing };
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
            State::Waiting => self.beginnings(next_context),
            State::Domains([first, second]) => {
                let claims = [machine.advance(first, symbol)?, machine.advance(second, symbol)?];
                Ok(vec![State::Domains(claims)])
            }
            State::Runs { nodes, context, condition, watch } => {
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
                    let watches =
                        self.watcher.after(watch, [&first.tags, &second.tags]).into_iter();
                    states.extend(watches.map(|watch| State::Runs {
                        nodes,
                        context,
                        condition,
                        watch,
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
            State::Runs { watch, .. } => watch.sees_difference(),
        }))
    }

    /// Notes the state, and says whether it can show a difference that no earlier one can.
    fn is_new(&mut self, place @ (state, halfway): Place<State>) -> bool {
        match state {
            State::Domains(claims) => {
                let [first, second] = claims.map(|claim| self.root((claim, halfway)));
                first != second && self.merged.insert(first, second).is_none()
            }
            // From one node, both runs do the same for ever.
            State::Runs { nodes: [a, b], watch, .. } if a == b && !watch.sees_difference() => false,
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
