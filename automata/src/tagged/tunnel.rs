//! Tunnel automata (Grosch 1989), the last step of the pipeline in Trofimovich 2017, section 7.

use std::cmp::Reverse;

use itertools::Itertools;
use rexamine_syntax::{Mode, Pattern, Refusal, Verdict};

use super::captures::{Readout, UNSET};
use super::columns::Column;
use super::program::{DfaState, Program, Target, Transition, Value};
use super::{Captures, Options, Pass, Tdfa, draw, emit};
use crate::budget::Budget;
use crate::find_all::Origin;

/// A [`Tdfa`] in which a state keeps only the transitions that set it apart from a similar state.
/// On any other character it follows its *tunnel* to that state, without reading.
///
/// It is smaller than the TDFA, as data and as generated code, and takes at most two steps for a
/// character.
///
/// ```
/// use rexamine_automata::tagged::{Options, Tunnel};
/// use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
///
/// let pattern = Pattern::parse(r"(if|in|int)\b|(\w+)", Flags::NONE, &Dialect::GO)?;
/// let tunnel = Tunnel::new(&pattern, Mode::Prefix, &Options::default())?;
/// assert_eq!(tunnel.answer("into")?.to_string(), "0..4 - 0..4");
/// assert!(tunnel.sizes().cells_after < tunnel.sizes().cells_before);
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tunnel {
    tdfa: Tdfa,
    /// For each state, the state at the end of its tunnel. That one has no tunnel itself.
    tunnels: Vec<Option<usize>>,
    /// For each state, the columns that it handles itself, ascending, each with the index of its
    /// transition.
    rows: Vec<Vec<(Column, usize)>>,
    readout: Readout,
}

/// The size of a TDFA before and after it is given tunnels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TunnelSizes {
    /// How many states there are, before and after.
    pub states: usize,
    /// How many of them have a tunnel.
    pub tunnels: usize,
    /// The distinct transitions of all states. Each is a piece of generated code.
    pub transitions_before: usize,
    /// Those that the states keep, and the tunnels.
    pub transitions_after: usize,
    /// The pairs of a state and a class of characters. Each is a cell of a table.
    pub cells_before: usize,
    /// Those that the states keep, and the tunnels.
    pub cells_after: usize,
}

impl Tunnel {
    /// The automaton that answers for `pattern` in `mode`. [`Pass::Hoisting`] is left out, since a
    /// state that is entered by a tunnel must not run operations of its own.
    pub fn new(pattern: &Pattern, mode: Mode, options: &Options) -> Result<Tunnel, Refusal> {
        let mut options = options.clone();
        options.passes.retain(|&pass| pass != Pass::Hoisting);
        let tdfa = Tdfa::new(pattern, mode, &options)?;
        let program = &tdfa.program;
        let tunnels = tunnels(program, &Budget::with_limit("finding tunnels", options.steps()))?;
        let row = |(state, tunnel): (&DfaState, &Option<usize>)| {
            let own = own_columns(state, tunnel.map(|other| &program.states[other]));
            own.map(|column| (column, state.by_column[column])).collect()
        };
        let rows = program.states.iter().zip(&tunnels).map(row).collect();
        let readout = Readout::new(&tdfa.tags, &program.finals, program.register_count);
        Ok(Tunnel { tdfa, tunnels, rows, readout })
    }

    /// What the pattern matches in `subject`, in code points.
    pub fn answer(&self, subject: &str) -> Verdict {
        let question = &self.tdfa.question;
        question.answer(subject, |origin, captures| Ok(self.search(subject, origin, captures)))
    }

    /// Says whether there is a match, and leaves the first in `captures`.
    pub fn find(&self, subject: &str, captures: &mut Captures) -> Result<bool, Refusal> {
        self.tdfa.question.check(subject)?;
        Ok(self.search(subject, Origin::default(), captures))
    }

    /// What the tunnels save.
    pub fn sizes(&self) -> TunnelSizes {
        let (states, tunnels) = (&self.tdfa.program.states, self.tunnels.iter().flatten().count());
        let kept = |row: &Vec<(Column, usize)>| row.iter().unique_by(|(_, index)| index).count();
        TunnelSizes {
            states: states.len(),
            tunnels,
            transitions_before: states.iter().map(|state| state.transitions.len()).sum(),
            transitions_after: tunnels + self.rows.iter().map(kept).sum::<usize>(),
            cells_before: states.iter().map(|state| state.by_column.len()).sum(),
            cells_after: tunnels + self.rows.iter().map(Vec::len).sum::<usize>(),
        }
    }

    /// A drawing in Graphviz's DOT language, in which a tunnel is an edge labelled `else`.
    pub fn to_dot(&self) -> String {
        draw::dfa(&self.tdfa, &self.tunnels)
    }

    /// As [`Tdfa::to_rust`], with a jump for each tunnel.
    pub fn to_rust(&self) -> Result<String, Refusal> {
        emit::rust(&self.tdfa, &self.tunnels)
    }

    fn on(&self, state: usize, column: Column) -> &Transition {
        match self.rows[state].binary_search_by_key(&column, |&(own, _)| own) {
            Ok(place) => &self.tdfa.program.states[state].transitions[self.rows[state][place].1],
            Err(_) => self.on(self.tunnels[state].expect("a row without a tunnel is full"), column),
        }
    }

    fn search(&self, subject: &str, origin: Origin, captures: &mut Captures) -> bool {
        let Tdfa { program, columns, .. } = &self.tdfa;
        captures.clear();
        // One more register holds the offset at which the search began.
        captures.registers.clear();
        captures
            .registers
            .extend(std::iter::repeat_n(UNSET, program.register_count).chain([origin.at]));
        let start = self.tdfa.start(subject[..origin.at].chars().next_back(), origin.after_empty);
        let (last_break, mut values) = (columns.last_break(subject), Vec::new());
        let (mut transition, mut offset, mut at) = (&program.starts[start], origin.at, origin.at);
        loop {
            perform(transition, offset, captures, &mut values);
            let Target::State(state) = transition.target else { break };
            let next = subject[at..].chars().next();
            let column = match (next, last_break) {
                (None, _) => columns.end(),
                (_, Some((there, column))) if there == at => column,
                (Some(character), _) => columns.alphabet.symbol(character.into()),
            };
            let after = at + next.map_or(0, char::len_utf8);
            (transition, offset, at) =
                (self.on(state, column), if program.lookahead { at } else { after }, after);
        }
        let is_match = transition.target == Target::Report && self.readout.has_match(captures);
        if is_match {
            self.readout.read(captures);
        }
        is_match
    }
}

/// Runs a transition's operations in parallel. `values` is memory to work in.
fn perform(
    transition: &Transition,
    offset: usize,
    captures: &mut Captures,
    values: &mut Vec<usize>,
) {
    let Captures { registers, histories, .. } = captures;
    let set = |is_set: bool| if is_set { offset } else { UNSET };
    values.extend(transition.operations.iter().map(|operation| match &operation.value {
        Value::Set(is_set) => set(*is_set),
        Value::Copy(source) => registers[*source],
        Value::Append(source, more) => {
            more.iter().fold(registers[*source], |history, &it| histories.append(history, set(it)))
        }
    }));
    for (operation, value) in transition.operations.iter().zip(values.drain(..)) {
        registers[operation.register] = value;
    }
}

/// The columns on which a state differs from the one that it tunnels to.
fn own_columns(state: &DfaState, other: Option<&DfaState>) -> impl Iterator<Item = Column> {
    (0..state.by_column.len())
        .filter(move |&it| other.is_none_or(|other| other.on(it) != state.on(it)))
}

/// Gives each state the tunnel that leaves it the least to keep, if any makes it smaller.
///
/// A state tends to resemble those that it leads to, as the middle of a keyword does the middle of
/// any name. So only those are tried. The states with the most transitions into them go first, and
/// stay whole.
fn tunnels(program: &Program, budget: &Budget) -> Result<Vec<Option<usize>>, Refusal> {
    let (states, incoming) = (&program.states, program.incoming());
    let (mut tunnels, mut is_whole) = (vec![None; states.len()], vec![false; states.len()]);
    for index in (0..states.len()).sorted_by_key(|&it| Reverse(incoming[it].len())) {
        let state = &states[index];
        let size = |other: Option<usize>| {
            let own = own_columns(state, other.map(|it| &states[it])).collect_vec();
            let (kept, extra) =
                (own.iter().unique_by(|&&it| state.by_column[it]), other.iter().len());
            (kept.count() + extra, own.len() + extra)
        };
        let targets = state.transitions.iter().filter_map(|it| it.target.state());
        let others =
            targets.map(|it| tunnels[it].unwrap_or(it)).filter(|&it| is_whole[it]).unique();
        let choices = [None].into_iter().chain(others.map(Some)).collect_vec();
        budget.spend(choices.len() * state.by_column.len() / 4)?;
        tunnels[index] = choices.into_iter().min_by_key(|&other| size(other)).flatten();
        is_whole[index] = tunnels[index].is_none();
    }
    Ok(tunnels)
}
