//! The instructions of the machine.

use rexamine_syntax::{Assertion, CaseFold, CharSet};

use super::first_sets::FirstSet;
use super::group_keys::TrackedSpan;

/// An index into [`Program::code`].
pub(super) type Address = u32;
/// An index into the machine's registers, which hold offsets and are restored on backtracking.
pub(super) type Register = u32;

#[derive(Debug)]
pub(super) struct Program {
    pub code: Vec<Instruction>,
    pub group_count: usize,
    pub register_count: usize,
    /// How many slots the memo has for each offset.
    pub memo_slots: usize,
    /// Whether a choice goes into the memo as soon as it is entered, and not only once it has
    /// failed. That keeps a path from passing it twice at one offset, as Go's and Rust's rule
    /// demands.
    pub forbids_revisits: bool,
    /// The registers on which, besides the offset, it depends whether a choice fails.
    pub tracked: Vec<TrackedSpan>,
    /// No match consumes fewer characters.
    pub min_width: usize,
    /// One for each instruction.
    pub first_sets: Vec<FirstSet>,
}

impl Program {
    /// The second option and the memo slots of the `Choose` at `address`.
    pub fn choice(&self, address: Address) -> (Address, Option<u32>) {
        match self.code[address as usize] {
            Instruction::Choose { second, slot, .. } => (second, slot),
            _ => (FAIL, None),
        }
    }
}

/// An instruction acts on the registers and on the current [`Thread`](super::stack::Thread).
#[derive(Debug)]
// With a tag byte of its own, the machine need not decode the kind from a field.
#[repr(u8)]
pub(super) enum Instruction {
    Accept,
    /// Tells an observer that the node with this index begins or ends. Only traced programs have it.
    Trace {
        node: u32,
        begins: bool,
    },
    Fail,
    Jump(Address),
    Read {
        set: Set,
        backward: bool,
    },
    /// Goes to the address of the range that holds the character this far ahead, and fails if none
    /// does. The ranges are sorted and disjoint.
    Switch {
        ahead: u32,
        targets: Vec<((u32, u32), Address)>,
    },
    /// Goes to `first`, and on failure to `second`. Uses memo slots from `slot` on, one for each
    /// value of `empty_depth`.
    Choose {
        first: Address,
        second: Address,
        slot: Option<u32>,
    },
    /// Stores the current offset in the register.
    Mark(Register),
    /// Fails unless the register holds the current offset.
    AtMark(Register),
    /// Sets a group to the text between the offset in `mark` and the current offset.
    Close {
        group: usize,
        mark: Register,
    },
    Unset {
        group: usize,
    },
    Assert(Assertion),
    Reference {
        group: usize,
        fold: Option<CaseFold>,
        backward: bool,
        unset_matches: bool,
    },
    /// Goes to `otherwise` unless one of the groups is set.
    IfSet {
        groups: Vec<usize>,
        otherwise: Address,
    },
    BeginIteration,
    /// Goes to `if_empty` if nothing was consumed since the matching `BeginIteration`.
    EndIteration {
        if_empty: Address,
    },
    /// Copies the start and end of each group to the registers from `to` on.
    CopyGroups {
        groups: Vec<usize>,
        to: Register,
    },
    /// An `EndIteration` by [`EndsIfGroupsUnchanged`](rexamine_syntax::EmptyIteration), which
    /// compares the groups with their copies.
    EndComparingIteration {
        if_unchanged: Address,
        groups: Vec<usize>,
        copies: Register,
    },
    /// Starts an atomic part or a lookaround, whose first success is final. If the part fails, goes
    /// to `otherwise`.
    Enter {
        otherwise: Address,
    },
    /// Drops the choices made since the matching `Enter`. With `rewind`, also returns to the offset
    /// of that `Enter`.
    Commit {
        rewind: bool,
    },
    /// Chooses among the offsets `min` to `max` characters back.
    StepBack {
        min: usize,
        max: usize,
        shortest_first: bool,
    },
}

/// Address 0 of every program holds `Fail`.
pub(super) const FAIL: Address = 0;
pub(super) const ENTRY: Address = 1;

/// The registers of a group's start and end. Group 0's start is the reported start of the match.
pub(super) fn bounds(group: usize) -> (Register, Register) {
    (2 * group as Register, 2 * group as Register + 1)
}

/// A character set with a bitmap for ASCII.
#[derive(Debug)]
pub(super) struct Set {
    ascii: [u64; 2],
    pub all: CharSet,
}

impl Set {
    pub fn new(all: &CharSet) -> Set {
        let bits = |&(first, last): &(u32, u32)| {
            u128::MAX << first & u128::MAX >> 127u32.saturating_sub(last)
        };
        let ascii: u128 = all.ranges().iter().take_while(|range| range.0 < 128).map(bits).sum();
        Set { ascii: [ascii as u64, (ascii >> 64) as u64], all: all.clone() }
    }

    pub fn contains(&self, unit: u32) -> bool {
        match self.ascii.get(unit as usize / 64) {
            Some(bits) => bits >> (unit % 64) & 1 == 1,
            None => self.all.contains(unit),
        }
    }
}
