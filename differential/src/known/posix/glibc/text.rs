//! The subject from the start of an attempt on, and what a node makes of it.

use super::graph::{Graph, Node};
use super::nodes::Nodes;
use super::tree::Op;
use crate::known::posix::regexec::first_char;
use crate::known::posix::trial::Trial;

#[derive(Clone, Copy)]
pub(super) struct Text<'t> {
    pub graph: &'t Graph,
    pub trial: &'t Trial,
    pub bytes: &'t [u8],
    pub starts_line: bool,
    pub has_lines: bool,
    /// Whether `.` takes a lone byte beyond ASCII. It does if the subject must be decoded.
    pub dot_takes_any_byte: bool,
}

impl Text<'_> {
    pub fn node(&self, number: usize) -> &Node {
        &self.graph.nodes[number]
    }

    fn is_break(&self, at: usize) -> bool {
        self.has_lines && self.bytes.get(at) == Some(&b'\n')
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at.checked_sub(1).map_or(self.starts_line, |before| self.is_break(before))
    }

    /// Whether the `$` that `node` carries, if any, holds at `at`.
    pub fn may_pass(&self, node: &Node, at: usize) -> bool {
        !node.needs.end || at == self.bytes.len() || self.is_break(at)
    }

    /// `nodes` without those whose `^` fails.
    pub fn admitted(&self, nodes: &Nodes, starts_line: bool) -> Nodes {
        if starts_line {
            nodes.clone()
        } else {
            nodes.filtered(|node| !self.node(node).needs.start)
        }
    }

    /// Whether `node` takes the byte at `at`, anchors aside.
    pub fn takes_byte(&self, node: &Node, at: usize) -> bool {
        self.bytes.get(at).is_some_and(|&byte| match &node.op {
            Op::Byte(wanted) => byte == *wanted,
            Op::Narrow(set) => byte.is_ascii() && set.contains(byte),
            Op::Dot => !self.is_break(at) && (byte.is_ascii() || self.dot_takes_any_byte),
            _ => false,
        })
    }

    /// The length of the character at `at`, if it has several bytes and `node` takes it.
    pub fn takes_wide(&self, node: &Node, at: usize) -> Option<usize> {
        let c = first_char(self.bytes.get(at..)?).filter(|c| !c.is_ascii())?;
        let takes = match &node.op {
            Op::Wide(set) => set.contains(c),
            op => matches!(op, Op::Dot),
        };
        takes.then(|| c.len_utf8())
    }

    /// How many bytes `node` takes in the passes after the first, which test no `$` before a wide
    /// character.
    pub fn takes(&self, node: &Node, at: usize) -> Option<usize> {
        let may_pass = || self.may_pass(node, at);
        let wide = self.takes_wide(node, at);
        let wide = wide.filter(|_| may_pass() || self.trial.strikes(super::END_BEFORE_WIDE));
        wide.or_else(|| (self.takes_byte(node, at) && may_pass()).then_some(1))
    }
}
