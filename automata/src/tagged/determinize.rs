//! Determinization with and without lookahead (Trofimovich 2017, section 6, Figure 7).

use std::rc::Rc;

use itertools::Itertools;
use rexamine_syntax::{Assertion, Mode, Refusal};
use rustc_hash::FxHashMap;

use super::Options;
use super::closure::{Closures, Place, Seed};
use super::columns::Kinds;
use super::modes::Question;
use super::nfa::{Nfa, State, StateId};
use super::program::{DfaState, Operation, Program, Register, Target, Transition, Value};
use super::tags::Slot;
use crate::budget::Budget;
use crate::numbering::classify;

/// The tags of an ε-path, sorted by slot, with `false` for a negative tag. For a tag without a
/// history, only the last occurrence is kept.
type Marks = Vec<(Slot, bool)>;

/// What a register is to hold, and for which tag.
type Content = (Slot, Value);

/// A configuration (q, v, o, x) of the paper. Its registers are indices into a table of the TDFA
/// state, numbered in the order of their first appearance. So the paper's `map` would find a
/// bijection between two states exactly when their lists of configurations are equal.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Configuration {
    state: StateId,
    /// The kind of next column for which its closure was computed.
    ahead: usize,
    /// The register of each slot. `None` for a simple tag that `delayed` will overwrite (section
    /// 7).
    registers: Vec<Option<u32>>,
    ordinals: Vec<u32>,
    /// The tags whose operations wait for the next character. It is always empty in TDFA(0).
    delayed: Marks,
}

/// A TDFA state under construction.
struct Subset {
    configurations: Rc<[Configuration]>,
    registers: Vec<Register>,
}

/// A configuration that has consumed a character.
struct Advanced<'a> {
    seed: Seed<'a>,
    /// The value of each slot, in terms of the registers before the transition.
    values: Vec<Value>,
}

/// What determinization finds.
pub(super) struct Determinized {
    pub program: Program,
    /// For each column that can precede a search, the index of its start in the program. A search
    /// after an empty match uses the next index.
    pub start_after: Vec<usize>,
    /// For each slot, the most registers that it has in any one state.
    pub degrees: Vec<usize>,
}

pub(super) fn determinize(
    nfa: &Nfa,
    kinds: &Kinds,
    question: &Question,
    options: &Options,
    budget: &Budget,
) -> Result<Determinized, Refusal> {
    let width = nfa.tags.tracked.len();
    let mut builder = Builder {
        nfa,
        kinds,
        options,
        budget,
        closures: Closures::new(nfa),
        subsets: Vec::new(),
        known: FxHashMap::default(),
        new_registers: FxHashMap::default(),
        // The initial registers, then the final ones.
        register_count: 2 * width,
        degrees: vec![1; width],
    };
    let ordinals = vec![0; nfa.levels];
    let initial =
        [Advanced { seed: (0, &ordinals), values: (0..width).map(Value::Copy).collect() }];
    let (mut starts, mut start_after) = (Vec::new(), vec![0; kinds.behind.len()]);
    if question.mode == Mode::All {
        start_after = kinds.behind.iter().map(|behind| 2 * behind).collect();
        for (behind, after_empty) in (0..kinds.holds.len()).cartesian_product([false, true]) {
            starts.push(builder.enter(&initial, behind, question.allows(after_empty))?);
        }
    } else {
        let text_start = kinds.behind[kinds.behind.len() - 1];
        starts.push(builder.enter(&initial, text_start, question.allows(false))?);
    }
    let mut states = Vec::new();
    while states.len() < builder.subsets.len() {
        states.push(builder.explore(states.len())?);
    }
    let Builder { register_count, degrees, .. } = builder;
    let finals = (width..2 * width).collect();
    let program = Program { lookahead: options.lookahead, starts, states, register_count, finals };
    Ok(Determinized { program, start_after, degrees })
}

struct Builder<'a> {
    nfa: &'a Nfa,
    kinds: &'a Kinds,
    options: &'a Options,
    budget: &'a Budget,
    closures: Closures<'a>,
    subsets: Vec<Subset>,
    known: FxHashMap<Rc<[Configuration]>, usize>,
    /// `newreg`: the transitions of one state share a register for each operation on a tag.
    new_registers: FxHashMap<Content, Register>,
    register_count: usize,
    degrees: Vec<usize>,
}

impl Builder<'_> {
    /// The transitions of a state. Those that stop have `Target::Fail` for now.
    fn explore(&mut self, index: usize) -> Result<DfaState, Refusal> {
        let (nfa, kinds) = (self.nfa, self.kinds);
        let configurations = self.subsets[index].configurations.clone();
        let registers = self.subsets[index].registers.clone();
        self.new_registers.clear();
        self.budget.spend(kinds.ahead.len() * (4 + configurations.len() / 4))?;
        // `reach`: which configurations survive a column. Columns that agree share a transition.
        let survivors = |column: usize| {
            configurations.iter().positions(move |it| {
                it.ahead == kinds.ahead[column]
                    && !matches!(nfa.states[it.state], State::Read(set, _) if !kinds.is_in[column][set])
            })
        };
        let keys = (0..kinds.ahead.len()).map(|it| (kinds.behind[it], survivors(it).collect_vec()));
        let (by_column, columns) = classify(keys);
        let mut transitions = Vec::new();
        for column in columns {
            let (mut advanced, mut finalizer) = (Vec::new(), None);
            for configuration in survivors(column).map(|index| &configurations[index]) {
                let current = |it: &Option<u32>| match it {
                    Some(index) => Value::Copy(registers[*index as usize]),
                    None => Value::Set(false),
                };
                let mut values = configuration.registers.iter().map(current).collect_vec();
                self.apply(&configuration.delayed, &mut values);
                match nfa.states[configuration.state] {
                    State::Read(_, next) => {
                        advanced.push(Advanced { seed: (next, &configuration.ordinals), values });
                    }
                    _ => finalizer = Some(values),
                }
            }
            let mut transition = self.enter(&advanced, kinds.behind[column], (false, true))?;
            if let Some(values) = finalizer {
                let finals = (values.len()..).zip(values);
                let finals = finals.map(|(register, value)| Operation { register, value });
                transition.operations.splice(0..0, finals);
                transition.operations.sort();
                transition.accepts = true;
            }
            transitions.push(transition);
        }
        Ok(DfaState { operations: Vec::new(), transitions, by_column })
    }

    /// `op`: the effect of a path's tags on values that are plain registers.
    fn apply(&self, marks: &Marks, values: &mut [Value]) {
        for marks in marks.chunk_by(|a, b| a.0 == b.0) {
            let (slot, last) = marks[marks.len() - 1];
            values[slot] = match values[slot] {
                Value::Copy(register) if self.nfa.tags.has_history[slot] => {
                    Value::Append(register, marks.iter().map(|mark| mark.1).collect())
                }
                _ => Value::Set(last),
            };
        }
    }

    /// `closure`: the configurations that `advanced` leads to, and what their registers must hold.
    fn close(
        &mut self,
        advanced: &[Advanced],
        behind: usize,
        (at_search_start, may_accept): (bool, bool),
    ) -> Result<(Vec<Configuration>, Vec<Content>), Refusal> {
        let (nfa, kinds) = (self.nfa, self.kinds);
        let has_history = &nfa.tags.has_history;
        let seeds = advanced.iter().map(|it| it.seed).collect_vec();
        let (mut configurations, mut contents) = (Vec::new(), Vec::new());
        let mut indices: FxHashMap<Content, u32> = FxHashMap::default();
        for (ahead, may_read) in kinds.may_read.iter().enumerate() {
            let holds = kinds.holds[behind][ahead].iter().zip(&nfa.assertions);
            let holds = holds.map(|(&holds, it)| match it {
                Assertion::SearchStart => at_search_start,
                _ => holds,
            });
            let place = Place { holds: &holds.collect_vec(), may_read, may_accept };
            for reached in self.closures.close(&seeds, &place, self.budget)? {
                let mut delayed = Marks::new();
                self.closures.marks(reached.path, &mut delayed, self.budget)?;
                self.budget.spend(8 + 2 * has_history.len())?;
                delayed.reverse();
                delayed.sort_by_key(|mark| mark.0);
                delayed.dedup_by(|earlier, last| earlier.0 == last.0 && !has_history[last.0]);
                delayed.chunk_by_mut(|a, b| a.0 == b.0).for_each(<[_]>::reverse);
                let mut values = advanced[reached.origin].values.clone();
                if !self.options.lookahead {
                    self.apply(&std::mem::take(&mut delayed), &mut values);
                }
                let registers = values.into_iter().enumerate().map(|(slot, value)| {
                    let is_delayed = delayed.binary_search_by_key(&slot, |mark| mark.0).is_ok();
                    (has_history[slot] || !is_delayed).then(|| {
                        *indices.entry((slot, value)).or_insert_with_key(|content| {
                            contents.push(content.clone());
                            contents.len() as u32 - 1
                        })
                    })
                });
                let (registers, state) = (registers.collect(), reached.state);
                let ordinals = reached.ordinals;
                configurations.push(Configuration { state, ahead, registers, ordinals, delayed });
            }
        }
        Ok((configurations, contents))
    }

    /// The transition into the closure of `advanced`. It leads to an existing state if one has the
    /// same configurations, and otherwise to a new one.
    fn enter(
        &mut self,
        advanced: &[Advanced],
        behind: usize,
        allowed: (bool, bool),
    ) -> Result<Transition, Refusal> {
        let (configurations, contents) = self.close(advanced, behind, allowed)?;
        if configurations.is_empty() {
            return Ok(Transition { target: Target::Fail, operations: vec![], accepts: false });
        }
        let target = match self.known.get(&configurations[..]) {
            Some(&target) => target,
            None => self.add(configurations.into(), &contents)?,
        };
        let writes = self.subsets[target].registers.iter().zip(contents);
        let operations = writes
            .filter(|&(&register, (_, ref value))| *value != Value::Copy(register))
            .map(|(&register, (_, value))| Operation { register, value });
        let operations = operations.sorted().collect();
        Ok(Transition { target: Target::State(target), operations, accepts: false })
    }

    fn add(
        &mut self,
        configurations: Rc<[Configuration]>,
        contents: &[Content],
    ) -> Result<usize, Refusal> {
        let (index, limit) = (self.subsets.len(), self.options.state_limit);
        if index >= limit {
            let message = format!("the TDFA would have over {limit} states");
            return Err(self.options.states().refusal(message));
        }
        let mut counts = vec![0; self.degrees.len()];
        let registers = contents.iter().map(|content| {
            counts[content.0] += 1;
            match content.1 {
                Value::Copy(register) => register,
                _ => *self.new_registers.entry(content.clone()).or_insert_with(|| {
                    self.register_count += 1;
                    self.register_count - 1
                }),
            }
        });
        let registers = registers.collect();
        self.degrees.iter_mut().zip(counts).for_each(|(most, count)| *most = count.max(*most));
        self.known.insert(configurations.clone(), index);
        self.subsets.push(Subset { configurations, registers });
        Ok(index)
    }
}
