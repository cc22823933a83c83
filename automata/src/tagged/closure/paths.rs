//! The ε-paths of one closure, as a forest that shares their prefixes.

use std::cmp::Ordering;

use crate::tagged::expression::Label;
use crate::tagged::nfa::{Nfa, State, StateId};

pub(in crate::tagged) type Path = usize;

#[derive(Debug, Default)]
pub(super) struct Paths {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The path without its last transition, unless `length` is 0.
    parent: Path,
    length: usize,
    /// The configuration that the path starts from.
    origin: usize,
    end: StateId,
    /// The priority of the last transition.
    priority: u8,
}

impl Paths {
    pub fn clear(&mut self) {
        self.nodes.clear();
    }

    pub fn begin(&mut self, origin: usize, state: StateId) -> Path {
        self.nodes.push(Node { parent: 0, length: 0, origin, end: state, priority: 0 });
        self.nodes.len() - 1
    }

    pub fn extend(&mut self, parent: Path, priority: u8, end: StateId) -> Path {
        let Node { length, origin, .. } = self.nodes[parent];
        self.nodes.push(Node { parent, length: length + 1, origin, end, priority });
        self.nodes.len() - 1
    }

    pub fn origin(&self, path: Path) -> usize {
        self.nodes[path].origin
    }

    pub fn end(&self, path: Path) -> StateId {
        self.nodes[path].end
    }

    pub fn length(&self, path: Path) -> usize {
        self.nodes[path].length
    }

    /// The labels on a path after its first `skipped` transitions, last first.
    pub fn labels<'a>(
        &'a self,
        nfa: &'a Nfa,
        path: Path,
        skipped: usize,
    ) -> impl Iterator<Item = &'a Label> {
        let shorter =
            move |&path: &Path| (self.length(path) > skipped).then(|| self.nodes[path].parent);
        let prefixes = std::iter::successors(shorter(&path), shorter);
        prefixes.filter_map(|prefix| match &nfa.states[self.end(prefix)] {
            State::Record(label, _) => Some(label),
            _ => None,
        })
    }

    /// The length of the common prefix of two paths, and their leftmost-greedy order (section 5).
    /// They are ordered by origin, and then by bitcode, which is the sequence of their transitions'
    /// priorities. A path precedes its own extensions, so a path around an ε-loop never wins.
    pub fn fork(&self, mut left: Path, mut right: Path) -> (usize, Ordering) {
        if self.origin(left) != self.origin(right) {
            return (0, self.origin(left).cmp(&self.origin(right)));
        }
        let mut order = self.length(left).cmp(&self.length(right));
        // The walk goes from the ends backward, so each difference overrides those after it, and
        // the earliest decides.
        while left != right {
            let (a, b) = (self.nodes[left], self.nodes[right]);
            if a.length == b.length {
                order = a.priority.cmp(&b.priority).then(order);
            }
            left = if a.length >= b.length { a.parent } else { left };
            right = if b.length >= a.length { b.parent } else { right };
        }
        (self.length(left), order)
    }
}
