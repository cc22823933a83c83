//! A program laid out for speed: one dense table over bytes, which the library runs.

mod layout;
pub(super) mod skip;

use self::skip::Skipper;
use super::Captures;
use super::captures::{Readout, UNSET};
use super::columns::Columns;
use super::program::Target;

/// The cell that holds the current offset. An [`Entry`] that has nothing to write writes here.
const HERE: usize = 0;
/// The cell that holds the offset at which the search began.
const ORIGIN: usize = 1;
/// The cell that is never written.
const NOWHERE: usize = 2;
/// The program's registers come after those.
const FIRST_REGISTER: usize = 3;
/// The fewest cells that are allocated. With this many, an index of one byte needs no bounds check.
const LEAST_CELLS: usize = 256;
/// This many cells are always cleared, because clearing a constant number is faster than clearing
/// just those in use.
const FEW_CELLS: usize = 16;

/// One transition in the table. An unpredictable branch costs more than a store, so every step
/// writes the offset to the two cells in `sets`, whether or not it needs to.
#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Where the next state's row begins.
    row: u32,
    sets: [u8; 2],
    /// The index of the skipper to run next. An index past the last skipper means none.
    skipper: u8,
    kind: EntryKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum EntryKind {
    /// The state's only transition to another state. The row begins with a copy of this entry.
    /// Reading that copy after a predictable branch lets the processor run ahead, without waiting
    /// to load the byte, its column and this entry.
    Usual,
    /// Any other transition that the entry describes in full.
    Plain,
    /// A transition that does more than an entry can hold, so its [`Action`] must be run.
    Slow,
}

/// All that a transition does.
#[derive(Clone, Debug)]
struct Action {
    instructions: Box<[Instruction]>,
    target: Target,
    entry: Entry,
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Copy { to: u32, from: u32 },
    Append { to: u32, history: u32, offset: u32 },
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// For each byte, the place of its column in a row.
    place_of_byte: [u32; 256],
    /// Each row is the usual entry, and then one for each column.
    entries: Vec<Entry>,
    /// For each entry, an index into `actions`. The first actions are those of the starts.
    action_of_entry: Vec<u32>,
    actions: Vec<Action>,
    skippers: Vec<Skipper>,
    lookahead: bool,
    cell_count: usize,
    readout: Readout,
}

impl Table {
    /// Searches from `at` by the start with this index, and says whether there is a match.
    pub fn search(
        &self,
        columns: &Columns,
        subject: &str,
        start: usize,
        at: usize,
        captures: &mut Captures,
    ) -> bool {
        captures.clear();
        if captures.registers.len() < self.cell_count.max(LEAST_CELLS) {
            captures.registers.resize(self.cell_count.max(LEAST_CELLS), UNSET);
        }
        captures.registers[..FEW_CELLS].fill(UNSET);
        if self.cell_count > FEW_CELLS {
            captures.registers[FEW_CELLS..self.cell_count].fill(UNSET);
        }
        captures.registers[ORIGIN] = at;
        let stop = match self.lookahead {
            true => self.run::<true>(columns, subject, start, at, captures),
            false => self.run::<false>(columns, subject, start, at, captures),
        };
        let is_match = stop == Target::Report && self.readout.has_match(captures);
        if is_match {
            self.readout.read(captures);
        }
        is_match
    }

    #[inline(always)]
    fn run<const LOOKAHEAD: bool>(
        &self,
        columns: &Columns,
        subject: &str,
        start: usize,
        mut at: usize,
        captures: &mut Captures,
    ) -> Target {
        let last_break = columns.last_break(subject).filter(|&(offset, _)| offset >= at);
        let mut bytes = &subject.as_bytes()[..last_break.map_or(subject.len(), |it| it.0)];
        let (mut action, mut offset) = (&self.actions[start], at);
        loop {
            perform(action, offset, captures);
            if action.target.state().is_none() {
                return action.target;
            }
            let row;
            (row, at) = self.scan::<LOOKAHEAD>(bytes, at, action.entry, &mut captures.registers);
            let (place, length) = match bytes.get(at) {
                Some(&byte @ ..0x80) => (self.place_of_byte[usize::from(byte)] as usize, 1),
                _ if at == subject.len() => (1 + columns.end(), 0),
                next => {
                    let character = subject[at..].chars().next().unwrap_or_default();
                    let column = match last_break {
                        Some((_, column)) if next.is_none() => {
                            bytes = subject.as_bytes();
                            column
                        }
                        _ => columns.alphabet.symbol(character.into()),
                    };
                    (1 + column, character.len_utf8())
                }
            };
            action = &self.actions[self.action_of_entry[row + place] as usize];
            (offset, at) = (if LOOKAHEAD { at } else { at + length }, at + length);
        }
    }

    /// Goes on from `entry` up to a slow transition or the end of `bytes`, and returns the row and
    /// the offset there.
    #[inline(always)]
    fn scan<const LOOKAHEAD: bool>(
        &self,
        bytes: &[u8],
        mut at: usize,
        mut entry: Entry,
        cells: &mut [usize],
    ) -> (usize, usize) {
        let (cells, entries) = (&mut cells[..LEAST_CELLS], &self.entries[..]);
        loop {
            if let Some(skipper) = self.skippers.get(usize::from(entry.skipper)) {
                at = skipper.skip(bytes, at);
            }
            let row = entry.row as usize;
            let Some(&byte) = bytes.get(at) else { return (row, at) };
            let next = &entries[row + self.place_of_byte[usize::from(byte)] as usize];
            entry = match next.kind {
                EntryKind::Usual => entries[row],
                EntryKind::Plain => *next,
                EntryKind::Slow => return (row, at),
            };
            for cell in entry.sets {
                cells[usize::from(cell)] = at + usize::from(!LOOKAHEAD);
            }
            at += 1;
        }
    }
}

#[inline(always)]
fn perform(action: &Action, offset: usize, captures: &mut Captures) {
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
}
