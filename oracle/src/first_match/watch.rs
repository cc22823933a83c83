//! Loops that end only when an empty iteration has left their groups as they were.
//!
//! Whether a choice fails then depends on the groups, so the memo must tell them apart. It need not
//! know much. An empty iteration sets a group to the empty span at the offset, so all that matters is
//! whether a group is unset, that very span, another empty one, or not empty. Only a lookaround in a
//! loop can set a group to anything else, and such a group is told by its offsets.

use std::collections::HashSet;

use rexamine_syntax::{Expr, Kind};

use super::machine::UNSET;
use super::program::Register;

/// Two registers that hold a watched group, a copy of one, or twice the mark of an open one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watched {
    pub start: Register,
    pub end: Register,
    pub by_offsets: bool,
}

impl Watched {
    /// Adds what the memo must know of it at the offset `at`.
    pub fn describe(self, registers: &[u32], at: u32, key: &mut Vec<u32>) {
        let (start, end) = (registers[self.start as usize], registers[self.end as usize]);
        match start {
            UNSET => key.push(UNSET),
            _ if self.by_offsets => key.extend([start, end]),
            _ if start != end => key.push(0),
            _ => key.push(1 + u32::from(start == at)),
        }
    }
}

/// The groups that a lookaround inside a loop sets.
pub(super) fn groups_told_by_offsets(root: &Expr) -> HashSet<usize> {
    let (mut groups, mut pending) = (HashSet::new(), vec![(root, false)]);
    while let Some((node, in_loop)) = pending.pop() {
        if in_loop && matches!(node.kind, Kind::Look(..)) {
            groups.extend(node.group_numbers());
        } else {
            let in_loop = in_loop || matches!(node.kind, Kind::Repeat(..));
            pending.extend(node.children().into_iter().map(|child| (child, in_loop)));
        }
    }
    groups
}
