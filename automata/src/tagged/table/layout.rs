//! Lays a program out as a table.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::skip::{Skipper, expects_runs};
use super::{Action, Entry, EntryKind, FIRST_REGISTER, HERE, Instruction, NOWHERE, ORIGIN, Table};
use crate::tagged::captures::Readout;
use crate::tagged::columns::Columns;
use crate::tagged::program::{Operation, Program, Transition, Value};
use crate::tagged::tags::Tags;

const NO_SKIPPER: u8 = u8::MAX;
const SLOW: Entry =
    Entry { row: 0, sets: [HERE as u8; 2], skipper: NO_SKIPPER, kind: EntryKind::Slow };

impl Table {
    pub fn new(program: &Program, columns: &Columns, tags: &Tags) -> Table {
        let (skippers, loops) = skippers(program, columns);
        let layout = Layout { program, row_length: 2 + columns.undecoded(), loops };
        let mut actions = program.starts.iter().map(|it| layout.action(None, it)).collect_vec();
        let (mut entries, mut action_of_entry) = (Vec::new(), Vec::new());
        for (index, state) in program.states.iter().enumerate() {
            let first = actions.len();
            actions.extend(state.transitions.iter().map(|it| layout.action(Some(index), it)));
            let mut own = actions[first..].iter().map(|action| action.entry).collect_vec();
            let leads_on = |it: &Transition| it.target.state().is_some_and(|next| next != index);
            let usual = state.transitions.iter().positions(leads_on).exactly_one().ok();
            let usual = usual.filter(|&it| own[it].kind == EntryKind::Plain);
            entries.push(usual.map_or(SLOW, |it| {
                own[it].kind = EntryKind::Usual;
                own[it]
            }));
            entries.extend(state.by_column.iter().map(|&it| own[it]).chain([SLOW]));
            // Neither the usual entry nor the undecoded column is ever asked for its action.
            let indices = state.by_column.iter().map(|it| (first + it) as u32);
            action_of_entry.extend([u32::MAX].into_iter().chain(indices).chain([u32::MAX]));
        }
        let finals = program.finals.iter().map(|it| FIRST_REGISTER + it).collect_vec();
        Table {
            place_of_byte: std::array::from_fn(|byte| 1 + columns.of_byte(byte as u8) as u32),
            entries,
            action_of_entry,
            actions,
            skippers,
            lookahead: program.lookahead,
            // The last is the spare register.
            cell_count: FIRST_REGISTER + program.register_count + 1,
            readout: Readout::new(tags, &finals, ORIGIN),
        }
    }
}

/// How a state's idle loop is run.
#[derive(Clone, Copy)]
struct Loop {
    skipper: u8,
    /// Whether skipping starts as soon as the state is entered. If not, it starts once the state
    /// has looped.
    is_eager: bool,
}

/// The distinct skippers, and each state's loop.
fn skippers(program: &Program, columns: &Columns) -> (Vec<Skipper>, Vec<Option<Loop>>) {
    let (mut skippers, mut known) = (Vec::new(), FxHashMap::default());
    let loops = (0..program.states.len()).map(|state| {
        let idle = program.idle_bytes(state, columns)?;
        *known.entry(idle).or_insert_with(|| {
            // When the indices run out, the remaining loops go a byte at a time.
            let skipper = Some(skippers.len() as u8).filter(|&it| it != NO_SKIPPER)?;
            skippers.push(Skipper::new(|byte| idle[usize::from(byte)]));
            Some(Loop { skipper, is_eager: expects_runs(&idle) })
        })
    });
    let loops = loops.collect();
    (skippers, loops)
}

struct Layout<'p> {
    program: &'p Program,
    row_length: usize,
    loops: Vec<Option<Loop>>,
}

impl Layout<'_> {
    /// The action for a transition out of the state `from`, or for a start if that is `None`.
    /// Hoisted operations are put back into the transition, where they cost no extra branch.
    fn action(&self, from: Option<usize>, transition: &Transition) -> Action {
        let (program, to) = (self.program, transition.target.state());
        let hoisted =
            |state: Option<usize>| state.map_or(&[][..], |it| &program.states[it].operations);
        let own = &transition.operations[..];
        let parts = if program.lookahead { [hoisted(from), own] } else { [own, hoisted(to)] };
        let instructions = instructions(parts.into_iter().flat_map(|it| program.in_sequence(it)));

        let mut entry = SLOW;
        if let Some(next) = to {
            entry.row = (next * self.row_length) as u32;
            let entered = self.loops[next].filter(|it| it.is_eager || from == to);
            entry.skipper = entered.map_or(NO_SKIPPER, |it| it.skipper);
            let sets = instructions.iter().map(|instruction| match *instruction {
                Instruction::Copy { to, from } if from as usize == HERE => u8::try_from(to).ok(),
                _ => None,
            });
            if let Some(sets) = sets.collect::<Option<Vec<u8>>>()
                && let Some(cells) = entry.sets.get_mut(..sets.len())
            {
                cells.copy_from_slice(&sets);
                entry.kind = EntryKind::Plain;
            }
        }
        Action { instructions, target: transition.target, entry }
    }
}

fn instructions(sequence: impl Iterator<Item = Operation>) -> Box<[Instruction]> {
    let cell = |register: usize| (FIRST_REGISTER + register) as u32;
    let offset = |is_set: bool| if is_set { HERE as u32 } else { NOWHERE as u32 };
    let mut instructions = Vec::new();
    for Operation { register, value } in sequence {
        let to = cell(register);
        match value {
            Value::Set(is_set) => instructions.push(Instruction::Copy { to, from: offset(is_set) }),
            Value::Copy(source) => instructions.push(Instruction::Copy { to, from: cell(source) }),
            Value::Append(source, values) => {
                let mut history = cell(source);
                for is_set in values {
                    instructions.push(Instruction::Append { to, history, offset: offset(is_set) });
                    history = to;
                }
            }
        }
    }
    instructions.into()
}
