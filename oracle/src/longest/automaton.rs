//! An automaton that reads from right to left, and the place of each subexpression in it.

use rexamine_syntax::{Assertion, CharSet, Quantifier};

pub(super) type StateId = usize;

#[derive(Debug)]
pub(super) struct Automaton {
    pub states: Vec<State>,
    pub root: Part,
    pub group_count: usize,
    /// For each state, the groups inside the outermost loop around it, as bits by their number.
    /// Only Boost's order has any.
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
    Owe(Debt, StateId),
    /// Leaves an iteration of the loop at this depth, unless it still owes a character.
    Settle(Debt, StateId),
}

/// The depth, from 1, of the innermost loop whose iteration must still read a character, or 0.
/// Reading one pays the loops further out too, so a smaller debt allows all that a greater does.
pub(super) type Debt = u32;

/// The paths from `entry` to their first arrival at `exit`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fragment {
    pub entry: StateId,
    pub exit: StateId,
}

/// A subexpression. Of the copies that a count makes, any one serves.
#[derive(Debug)]
pub(super) struct Part {
    pub fragment: Fragment,
    pub shape: Shape,
}

#[derive(Debug)]
pub(super) enum Shape {
    /// It holds no group, so how it matches is of no interest.
    Opaque,
    Group(usize, Box<Part>),
    Concat(Vec<Part>),
    Alt(Vec<Part>),
    Repeat(Quantifier, Box<Part>),
}

impl Part {
    pub fn is_opaque(&self) -> bool {
        matches!(self.shape, Shape::Opaque)
    }
}
