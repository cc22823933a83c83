//! A program laid out for speed: one dense table over bytes, which the library runs.

use rustc_hash::FxHashMap;

use super::Captures;
use super::captures::UNSET;
use super::columns::Columns;
use super::program::{Operation, Program, Target, Transition, Value};
use super::skip::Skipper;

/// Holds the current offset, and takes the writes of an [`Entry`] that has none to make.
const HERE: usize = 0;
/// Is never written.
const NOWHERE: usize = 1;
/// The program's registers come after those two.
const FIRST_REGISTER: usize = 2;
/// With this many cells, an index of one byte needs no check.
const LEAST_CELLS: usize = 256;

/// One cell of the table. A branch that cannot be predicted costs more than a store, so every step
/// writes the offset to two registers, wanted or not.
#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Where the next state's row begins.
    row: u32,
    sets: [u8; 2],
    /// One more than the index of the next state's skipper, or 0.
    skipper: u8,
    /// There is more to do, which the [`Action`] says.
    is_slow: bool,
}

/// All that a transition does.
#[derive(Clone, Debug)]
struct Action {
    instructions: Box<[Instruction]>,
    target: Target,
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Copy { to: u32, from: u32 },
    Append { to: u32, history: u32, offset: u32 },
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// By byte. All but ASCII have a column of their own, where the character is decoded.
    column_of_byte: [u32; 256],
    row_length: usize,
    entries: Vec<Entry>,
    /// Beside each entry, an index into `actions`, which begin with the starts.
    action_of_entry: Vec<u32>,
    actions: Vec<Action>,
    skippers: Vec<Skipper>,
    /// By state, as in [`Entry`].
    skipper_of_state: Vec<u8>,
    lookahead: bool,
    register_count: usize,
    /// By slot, the cells that hold a match.
    pub finals: Vec<usize>,
}

impl Table {
    pub fn new(program: &Program, columns: &Columns) -> Table {
        let mut table = Table {
            column_of_byte: std::array::from_fn(|byte| columns.of_byte(byte as u8) as u32),
            row_length: columns.undecoded() + 1,
            entries: Vec::new(),
            action_of_entry: Vec::new(),
            actions: program.starts.iter().map(|start| action(program, &[], start)).collect(),
            skippers: Vec::new(),
            skipper_of_state: Vec::new(),
            lookahead: program.lookahead,
            register_count: FIRST_REGISTER + program.register_count,
            finals: program.finals.iter().map(|register| FIRST_REGISTER + register).collect(),
        };
        table.add_skippers(program, columns);
        for state in &program.states {
            let first = table.actions.len();
            let actions = state.transitions.iter().map(|it| action(program, &state.operations, it));
            table.actions.extend(actions);
            let entries: Vec<_> = table.actions[first..].iter().map(|it| table.entry(it)).collect();
            table.entries.extend(state.by_column.iter().map(|&index| entries[index]));
            table.entries.push(Entry { row: 0, sets: [HERE as u8; 2], skipper: 0, is_slow: true });
            let indices = state.by_column.iter().map(|index| (first + index) as u32);
            table.action_of_entry.extend(indices.chain([u32::MAX]));
        }
        table
    }

    fn add_skippers(&mut self, program: &Program, columns: &Columns) {
        let mut known = FxHashMap::default();
        for state in 0..program.states.len() {
            let skipper = program.idle_bytes(state, columns).map_or(0, |idle| {
                *known.entry(idle).or_insert_with(|| {
                    // Past 255 kinds of loop, the rest go a byte at a time.
                    let Ok(number) = u8::try_from(self.skippers.len() + 1) else { return 0 };
                    self.skippers.push(Skipper::new(|byte| idle[usize::from(byte)]));
                    number
                })
            });
            self.skipper_of_state.push(skipper);
        }
    }

    fn entry(&self, action: &Action) -> Entry {
        let target = action.target.state();
        let mut entry = Entry {
            row: (target.unwrap_or(0) * self.row_length) as u32,
            sets: [HERE as u8; 2],
            skipper: target.map_or(0, |state| self.skipper_of_state[state]),
            is_slow: true,
        };
        let sets = action.instructions.iter().map(|instruction| match *instruction {
            Instruction::Copy { to, from } if from as usize == HERE => u8::try_from(to).ok(),
            _ => None,
        });
        if let (Some(sets), Some(_)) = (sets.collect::<Option<Vec<u8>>>(), target)
            && let Some(cells) = entry.sets.get_mut(..sets.len())
        {
            cells.copy_from_slice(&sets);
            entry.is_slow = false;
        }
        entry
    }

    /// Searches from `at` by the start with this index, and says where the search stopped.
    #[inline]
    pub fn run(
        &self,
        columns: &Columns,
        subject: &str,
        start: usize,
        at: usize,
        captures: &mut Captures,
    ) -> Target {
        // One more cell is the spare register.
        captures.registers.resize((self.register_count + 1).max(LEAST_CELLS), UNSET);
        captures.registers[..self.register_count].fill(UNSET);
        let mut target = perform(&self.actions[start], at, captures);
        let last_break = columns.last_break(subject).filter(|&(offset, _)| offset >= at);
        let (mut at, mut stop) = (at, last_break.unwrap_or((subject.len(), columns.end())));
        while let Target::State(state) = target {
            let (end, column) = stop;
            let row = match self.lookahead {
                true => self.scan::<0>(columns, &subject[..end], state, at, captures),
                false => self.scan::<1>(columns, &subject[..end], state, at, captures),
            };
            let row = match row {
                Ok(row) => row,
                Err(target) => return target,
            };
            at = end + subject[end..].chars().next().map_or(0, char::len_utf8);
            target = self.step(row + column, end, at, captures);
            stop = (subject.len(), columns.end());
        }
        target
    }

    /// Reads the rest of `subject`, and returns the row that this leads to, unless it stops before.
    /// Operations see the offset `DELAY` past that of an ASCII character.
    #[inline(always)]
    fn scan<const DELAY: usize>(
        &self,
        columns: &Columns,
        subject: &str,
        state: usize,
        mut at: usize,
        captures: &mut Captures,
    ) -> Result<usize, Target> {
        let bytes = subject.as_bytes();
        let (mut row, mut skipper) = (state * self.row_length, self.skipper_of_state[state]);
        loop {
            let cells = &mut captures.registers[..LEAST_CELLS];
            let mut index = loop {
                if let Some(skipper) = self.skippers.get(usize::from(skipper).wrapping_sub(1)) {
                    at = skipper.skip(bytes, at);
                }
                let Some(&byte) = bytes.get(at) else { return Ok(row) };
                let index = row + self.column_of_byte[usize::from(byte)] as usize;
                let entry = &self.entries[index];
                if entry.is_slow {
                    break index;
                }
                cells[usize::from(entry.sets[0])] = at + DELAY;
                cells[usize::from(entry.sets[1])] = at + DELAY;
                (row, skipper, at) = (entry.row as usize, entry.skipper, at + 1);
            };
            let mut next = at + 1;
            if !bytes[at].is_ascii() {
                let character = subject[at..].chars().next().unwrap_or_default();
                index = row + columns.alphabet.symbol(character.into());
                next = at + character.len_utf8();
            }
            if let stop @ (Target::Report | Target::Fail) = self.step(index, at, next, captures) {
                return Err(stop);
            }
            let entry = &self.entries[index];
            (row, skipper, at) = (entry.row as usize, entry.skipper, next);
        }
    }

    /// Takes the transition of an entry, over the character between `at` and `next`.
    #[inline(always)]
    fn step(&self, entry: usize, at: usize, next: usize, captures: &mut Captures) -> Target {
        let action = &self.actions[self.action_of_entry[entry] as usize];
        perform(action, if self.lookahead { at } else { next }, captures)
    }
}

#[inline(always)]
fn perform(action: &Action, offset: usize, captures: &mut Captures) -> Target {
    let (cells, histories) = (&mut captures.registers[..], &mut captures.histories);
    cells[HERE] = offset;
    for instruction in &action.instructions {
        match *instruction {
            Instruction::Copy { to, from } => cells[to as usize] = cells[from as usize],
            Instruction::Append { to, history, offset } => {
                cells[to as usize] =
                    histories.append(cells[history as usize], cells[offset as usize]);
            }
        }
    }
    action.target
}

/// A transition with the hoisted operations put back, where they cost no extra branch. `leaving` are
/// those of the state that it leaves.
fn action(program: &Program, leaving: &[Operation], transition: &Transition) -> Action {
    let entering = transition.target.state().map_or(&[][..], |it| &program.states[it].operations);
    let own = &transition.operations[..];
    let parts = if program.lookahead { [leaving, own] } else { [own, entering] };
    let cell = |register: usize| (FIRST_REGISTER + register) as u32;
    let offset = |is_set: bool| if is_set { HERE as u32 } else { NOWHERE as u32 };
    let mut instructions = Vec::new();
    for Operation { register, value } in parts.into_iter().flat_map(|it| program.in_sequence(it)) {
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
    Action { instructions: instructions.into(), target: transition.target }
}
