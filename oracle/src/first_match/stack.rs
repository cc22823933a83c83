//! What the machine leaves behind, to come back to when it fails.

use super::program::{Address, Register};

#[derive(Clone, Copy, Debug)]
pub(super) struct Thread {
    pub address: Address,
    pub at: u32,
    pub fresh: u16,
}

/// A long subject leaves several of these for each character, so they are kept to twelve bytes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    Resume {
        role: Role,
        address: Address,
        at: u32,
        fresh: u16,
    },
    /// Both options of a choice have failed once this is popped. A `Commit` drops it unpopped, so
    /// only what cannot reach the end of its own atomic part is remembered.
    Failed {
        slot: u32,
        at: u32,
    },
    Restore {
        register: Register,
        value: u32,
    },
    /// A step of the way so far, in a traced program.
    Note {
        node: u32,
        begins: bool,
        at: u32,
    },
}

const _: () = assert!(size_of::<Frame>() == 12);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The address is where to go on.
    Retry,
    /// The address is that of a `Choose`. If its second option fails too, that is to be remembered.
    Remembered,
    /// As `Retry`, and left by `Enter`.
    Barrier,
}

impl Thread {
    pub fn left_as(self, role: Role) -> Frame {
        Frame::Resume { role, address: self.address, at: self.at, fresh: self.fresh }
    }
}

/// Drops the latest barrier and the choices above it, but not what restores the registers.
pub(super) fn commit(stack: &mut Vec<Frame>) -> Option<Thread> {
    let is_barrier = |frame: &Frame| matches!(frame, Frame::Resume { role: Role::Barrier, .. });
    let barrier = stack.iter().rposition(is_barrier)?;
    let Frame::Resume { address, at, fresh, .. } = stack[barrier] else { return None };
    let mut kept = barrier;
    for index in barrier..stack.len() {
        if let Frame::Restore { .. } | Frame::Note { .. } = stack[index] {
            stack[kept] = stack[index];
            kept += 1;
        }
    }
    stack.truncate(kept);
    Some(Thread { address, at, fresh })
}
