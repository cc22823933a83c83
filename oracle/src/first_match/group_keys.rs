//! What the memo must know of the groups, where a loop ends only after an empty iteration that has
//! left its groups unchanged. Ruby has such loops.
//!
//! Whether a choice fails then depends on the groups, so they become part of the memo's key. Their
//! exact offsets are rarely needed. An empty iteration sets a group to the empty span at the
//! current offset, so all that matters is whether the group is unset, is that very span, is another
//! empty span, or is not empty. Only a lookaround in a loop can set a group to anything else, and
//! such a group is keyed by its offsets.

use std::collections::HashSet;

use rexamine_syntax::{Expr, Kind};

use super::machine::UNSET;
use super::program::Register;

/// Two registers that the memo's key describes. They hold the span of a group, or a copy of that
/// span. For a group that is open, both name the register of its opening offset.
#[derive(Clone, Copy, Debug)]
pub(super) struct TrackedSpan {
    pub start: Register,
    pub end: Register,
    pub by_offsets: bool,
}

impl TrackedSpan {
    /// Appends to `key` what the memo must know of this span at the offset `at`.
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
pub(super) fn groups_keyed_by_offsets(root: &Expr) -> HashSet<usize> {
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
