//! The machine's stack, which holds what it needs in order to backtrack.

use super::program::{Address, Register};

/// A position in the program and in the subject.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thread {
    pub address: Address,
    pub at: u32,
    /// How many of the enclosing iterations have consumed nothing yet. These are always the
    /// innermost ones, and only iterations between `BeginIteration` and its end count.
    pub empty_depth: u16,
}

/// An entry of the stack. A long subject needs several for each character, so they are kept to
/// twelve bytes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    /// A thread to go on with when the current one fails.
    Resume { role: Role, address: Address, at: u32, empty_depth: u16 },
    /// Popping this means that both options of a choice have failed. A `Commit` removes it without
    /// popping it, so a choice in an atomic part is remembered only if it cannot reach that part's
    /// end.
    Failed { slot: u32, at: u32 },
    /// The earlier value of a register.
    Restore { register: Register, value: u32 },
    /// A step of the way so far, in a traced program.
    Trace { node: u32, begins: bool, at: u32 },
}

const _: () = assert!(size_of::<Frame>() == 12);

/// What the address of a [`Frame::Resume`] means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The address is where to go on.
    Retry,
    /// The address is that of a `Choose`. If its second option fails too, that is to be remembered.
    Remembered,
    /// The same as `Retry`, but pushed by `Enter`, so that `Commit` knows how far to drop choices.
    Barrier,
}

impl Thread {
    pub fn into_frame(self, role: Role) -> Frame {
        Frame::Resume { role, address: self.address, at: self.at, empty_depth: self.empty_depth }
    }
}

/// Drops the latest barrier and the choices above it, and gives the barrier's thread. The frames
/// that restore registers or trace the way are kept.
pub(super) fn commit(stack: &mut Vec<Frame>) -> Option<Thread> {
    let is_barrier = |frame: &Frame| matches!(frame, Frame::Resume { role: Role::Barrier, .. });
    let barrier = stack.iter().rposition(is_barrier)?;
    let Frame::Resume { address, at, empty_depth, .. } = stack[barrier] else { return None };
    let mut kept = barrier;
    for index in barrier..stack.len() {
        if let Frame::Restore { .. } | Frame::Trace { .. } = stack[index] {
            stack[kept] = stack[index];
            kept += 1;
        }
    }
    stack.truncate(kept);
    Some(Thread { address, at, empty_depth })
}
