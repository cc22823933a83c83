//! The tagged NFA (Trofimovich 2017, Definition 18 and Figures 1 to 4).

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Assertion, CharSet, Greed, Mode, Pattern, Quantifier, Refusal};
use rustc_hash::FxHashMap;

use super::expression::{Label, Priority, Repeat, Tagged, Tre};
use super::tags::Tags;
use super::{Closure, Options};
use crate::budget::check_numbered;
use crate::empty_iteration::{self, IfEmpty};

pub(super) type StateId = usize;

/// A state with its outgoing transitions. By Observation 1 these are of one kind.
#[derive(Clone, Debug)]
pub(super) enum State {
    /// Consumes a member of the set with this index.
    Read(usize, StateId),
    /// ε-transitions of priority 0 and 1.
    Fork(StateId, StateId),
    Record(Label, StateId),
    /// Passes if the assertion with this index holds.
    Test(usize, StateId),
    Final,
    Dead,
}

#[derive(Clone, Debug)]
pub(super) struct Nfa {
    /// State 0 is the initial one.
    pub states: Vec<State>,
    pub sets: Vec<CharSet>,
    pub assertions: Vec<Assertion>,
    /// The state that reads the characters before the match, in an unanchored search.
    pub prefix_state: Option<StateId>,
    pub priority: Priority,
    pub closure: Closure,
    /// How many ordinals a configuration has.
    pub levels: usize,
    pub tags: Tags,
}

impl Nfa {
    pub fn new(pattern: &Pattern, mode: Mode, options: &Options) -> Result<Nfa, Refusal> {
        let tagged = Tagged::new(pattern, mode, options)?;
        let Tagged { priority, levels, .. } = tagged;
        let closure = match (options.closure, priority) {
            (Some(Closure::DepthFirst), Priority::Posix) => {
                return Err(Refusal::unsupported("a depth-first closure under POSIX rules"));
            }
            (Some(closure), _) => closure,
            (None, Priority::Posix) => Closure::Gor1,
            (None, _) => Closure::DepthFirst,
        };
        let limit = options.states().map(|states| states.saturating_mul(50));
        let mut builder = Builder::new(limit);
        let last = builder.add(State::Final);
        let mut first = builder.build(&tagged.tre, last)?;
        let mut prefix_state = None;
        if !tagged.anchored {
            // A lazy loop over everything, in front of the pattern.
            let fork = builder.add(State::Dead);
            let read = builder.build(&Tre::Chars(CharSet::all()), fork)?;
            builder.drafts[fork] = Draft::State(State::Fork(first, read));
            (first, prefix_state) = (fork, Some(read));
        }
        let (states, prefix_state) = builder.finish(first, prefix_state)?;
        let Builder { sets, assertions, .. } = builder;
        let levels = if priority == Priority::FirstMatch { 0 } else { levels };
        let tags = Tags::new(&tagged, options)?;
        Ok(Nfa { states, sets, assertions, prefix_state, priority, closure, levels, tags })
    }
}

/// A state under construction. The two extra kinds mark an iteration that is checked for being
/// empty, and [`Builder::finish`] removes them.
enum Draft {
    State(State),
    BeginIteration(StateId),
    EndIteration { next: StateId, if_empty: StateId },
}

struct Builder {
    drafts: Vec<Draft>,
    sets: Vec<CharSet>,
    set_indices: FxHashMap<CharSet, usize>,
    assertions: Vec<Assertion>,
    visits: usize,
    limit: Limit,
}

impl Builder {
    fn new(limit: Limit) -> Builder {
        let (drafts, sets, set_indices, assertions) = Default::default();
        Builder { drafts, sets, set_indices, assertions, visits: 0, limit }
    }

    fn add(&mut self, state: State) -> StateId {
        self.draft(Draft::State(state))
    }

    fn draft(&mut self, draft: Draft) -> StateId {
        self.drafts.push(draft);
        self.drafts.len() - 1
    }

    fn check_size(&self, size: usize) -> Result<(), Refusal> {
        let most = self.limit.size();
        if size <= most {
            return check_numbered(size, "states");
        }
        Err(self.limit.refusal(format!("the TNFA would have over {most} states")))
    }

    /// The first state of an automaton for `tre` that goes on to `next`.
    fn build(&mut self, tre: &Tre, next: StateId) -> Result<StateId, Refusal> {
        self.visits += 1;
        self.check_size(self.drafts.len().max(self.visits / 2))?;
        stacker::maybe_grow(64 << 10, 1 << 20, || match tre {
            Tre::Chars(set) => {
                let index = *self.set_indices.entry(set.clone()).or_insert_with(|| {
                    self.sets.push(set.clone());
                    self.sets.len() - 1
                });
                Ok(self.add(State::Read(index, next)))
            }
            Tre::Assert(assertion) => {
                let known = self.assertions.iter().position(|known| known == assertion);
                let index = known.unwrap_or(self.assertions.len());
                self.assertions.extend(known.is_none().then(|| assertion.clone()));
                Ok(self.add(State::Test(index, next)))
            }
            Tre::Label(label) => Ok(self.add(State::Record(label.clone(), next))),
            // Figure 2.
            Tre::Concat(parts) => self.sequence(parts, next),
            // Figure 1.
            Tre::Alt(branches) => {
                let mut rest = None;
                for branch in branches.iter().rev() {
                    let first = self.build(branch, next)?;
                    rest = Some(rest.map_or(first, |rest| self.add(State::Fork(first, rest))));
                }
                Ok(rest.unwrap_or_else(|| self.add(State::Dead)))
            }
            Tre::Repeat(repeat) => self.repeat(repeat, next),
        })
    }

    fn sequence(&mut self, parts: &[Tre], next: StateId) -> Result<StateId, Refusal> {
        parts.iter().rev().try_fold(next, |next, part| self.build(part, next))
    }

    /// Figures 3 and 4: a copy of the body for each iteration, the last looping if there is no bound.
    fn repeat(&mut self, repeat: &Repeat, exit: StateId) -> Result<StateId, Refusal> {
        let Quantifier { min, max, greed } = repeat.quantifier;
        let choice = |more, stop| match greed {
            Greed::Lazy => State::Fork(stop, more),
            _ => State::Fork(more, stop),
        };
        // The last required copy can loop, unless it treats empty iterations in another way.
        let required_loops = min > 0 && if_empty(repeat, min - 1)? == if_empty(repeat, min)?;
        let copies = max.unwrap_or(if required_loops { min } else { min.saturating_add(1) });
        if copies == 0 {
            return self.sequence(&repeat.skipped, exit);
        }
        let mut next = exit;
        for done in (0..copies).rev() {
            let again = (max.is_none() && done + 1 == copies).then(|| self.add(State::Dead));
            let body = self.iteration(repeat, done, again.unwrap_or(next), exit)?;
            if let Some(again) = again {
                self.drafts[again] = Draft::State(choice(body, exit));
            }
            let is_plain = repeat.skipped.is_empty() && repeat.if_nullable.is_none();
            next = match again {
                _ if done < min => body,
                // Go's star has a single fork, which a path may pass only once at an offset.
                Some(again) if done > 0 || is_plain => again,
                _ => {
                    let stop = if done == 0 { self.sequence(&repeat.skipped, exit)? } else { exit };
                    self.add(choice(body, stop))
                }
            };
        }
        Ok(next)
    }

    fn iteration(
        &mut self,
        repeat: &Repeat,
        done: u32,
        next: StateId,
        exit: StateId,
    ) -> Result<StateId, Refusal> {
        let if_empty = match if_empty(repeat, done)? {
            IfEmpty::GoOn => return self.build(&repeat.body, next),
            IfEmpty::Fail => self.add(State::Dead),
            IfEmpty::Leave => exit,
        };
        let end = self.draft(Draft::EndIteration { next, if_empty });
        let body = self.build(&repeat.body, end)?;
        Ok(self.draft(Draft::BeginIteration(body)))
    }

    /// Makes a state of each reachable pair of a draft and the number of enclosing iterations that
    /// have consumed nothing yet. Returns the states, and the one that `prefix_state` became.
    fn finish(
        &self,
        first: StateId,
        prefix_state: Option<StateId>,
    ) -> Result<(Vec<State>, Option<StateId>), Refusal> {
        let mut ids = FxHashMap::default();
        let mut id = |found: &mut Vec<_>, mut draft: StateId, mut empty: usize| loop {
            (draft, empty) = match &self.drafts[draft] {
                Draft::BeginIteration(body) => (*body, empty + 1),
                Draft::EndIteration { if_empty, .. } if empty > 0 => (*if_empty, empty - 1),
                Draft::EndIteration { next, .. } => (*next, 0),
                Draft::State(State::Read(..) | State::Dead) if empty > 0 => (draft, 0),
                Draft::State(state) => {
                    return *ids.entry((draft, empty)).or_insert_with(|| {
                        found.push((state, empty));
                        found.len() - 1
                    });
                }
            };
        };
        let (mut found, mut states) = (Vec::new(), Vec::new());
        id(&mut found, first, 0);
        while let Some(&(state, empty)) = found.get(states.len()) {
            self.check_size(found.len())?;
            let mut id = |draft| id(&mut found, draft, empty);
            states.push(match *state {
                State::Read(set, next) => State::Read(set, id(next)),
                State::Fork(first, second) => State::Fork(id(first), id(second)),
                State::Record(ref label, next) => State::Record(label.clone(), id(next)),
                State::Test(assertion, next) => State::Test(assertion, id(next)),
                State::Final | State::Dead => state.clone(),
            });
        }
        Ok((states, prefix_state.map(|prefix_state| id(&mut found, prefix_state, 0))))
    }
}

/// What an empty iteration does after `done` earlier ones. [`IfEmpty::GoOn`] may create an ε-loop,
/// which is harmless because no closure goes around one.
fn if_empty(repeat: &Repeat, done: u32) -> Result<IfEmpty, Refusal> {
    let by = |rule| empty_iteration::if_empty(rule, repeat.quantifier, done);
    repeat.if_nullable.map_or(Ok(IfEmpty::GoOn), by)
}
