//! An automaton that reads from right to left, and the place of each subexpression in it.

use rexamine_syntax::{Assertion, CharSet, Quantifier};

pub(super) type StateId = usize;

#[derive(Debug)]
pub(super) struct Automaton {
    pub states: Vec<State>,
    pub root: Part,
    pub group_count: usize,
    /// For each state, the groups inside the outermost loop around it, with bit n for group n. They
    /// are recorded for Boost's order only.
    pub groups_in_loop: Vec<u128>,
}

#[derive(Debug)]
pub(super) enum State {
    /// Reads the character to the left.
    Chars(CharSet, StateId),
    Assert(Assertion, StateId),
    /// Goes on at any of these.
    Fork(Vec<StateId>),
    /// The right end of a group.
    GroupEnd(usize, StateId),
    /// The left end of a group.
    GroupStart(usize, StateId),
    /// Enters an iteration that may not be empty, of the loop at this depth.
    EnterNonEmpty(EmptyDepth, StateId),
    /// Leaves an iteration of the loop at this depth. A thread may not pass if that iteration had
    /// to read a character and has not.
    LeaveNonEmpty(EmptyDepth, StateId),
}

/// The depth, counted from 1, of the innermost loop whose current iteration must still read a
/// character, or 0 if there is none. One character satisfies the outer loops as well, so a thread
/// with a smaller depth can do all that one with a greater depth can.
pub(super) type EmptyDepth = u32;

/// The paths from `entry` to their first arrival at `exit`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fragment {
    pub entry: StateId,
    pub exit: StateId,
}

/// A subexpression and its states. A counted loop makes several copies of its body, and any one of
/// them can stand for all.
#[derive(Debug)]
pub(super) struct Part {
    pub fragment: Fragment,
    pub shape: Shape,
}

#[derive(Debug)]
pub(super) enum Shape {
    /// It holds no group, so how it matches is of no interest.
    NoGroups,
    Group(usize, Box<Part>),
    Concat(Vec<Part>),
    Alt(Vec<Part>),
    Repeat(Quantifier, Box<Part>),
}

impl Part {
    pub fn has_no_groups(&self) -> bool {
        matches!(self.shape, Shape::NoGroups)
    }
}
