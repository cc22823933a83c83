//! A pattern as a graph of prioritized choices and lookaheads. Every automaton of this module is
//! built from it.
//!
//! The graph has two properties that the pattern may lack. Every cycle reads a character, so that a
//! lookahead can be negated state by state. And there are no atomic groups. As in van Litsenborgh
//! 2022, Definition 5.6, the second option of a choice in such a group gets a *guard*: a lookahead
//! that says that the first option cannot reach the group's end. The guards of one group share one
//! copy of it.

use rexamine_syntax::{CharSet, Pattern, Refusal, limits};
use rustc_hash::FxHashMap;

use super::layout::{LOOKAHEAD_END, Layout, Step};
use super::with_enough_stack;
use crate::numbering::Numbering;

/// The most nodes that a pattern may unroll to.
const MAX_NODES: usize = 200_000;

/// Which of the pattern's ways to match a program keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// All of them.
    Prefix,
    /// Only the first, as if the whole pattern were atomic.
    Preferred,
    /// Those that end at the end of the subject.
    Full,
    /// Those that consume something.
    NonEmpty,
}

/// What happens to a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    Open(usize),
    Close(usize),
    Clear(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Fail,
    /// The end of a lookahead's body.
    LookaheadEnd,
    /// The end of the pattern.
    Match,
    Read {
        set: CharSet,
        next: usize,
    },
    Choice {
        first: usize,
        second: usize,
    },
    Tag {
        tag: Tag,
        next: usize,
    },
    Ahead {
        body: usize,
        negated: bool,
        next: usize,
    },
    Behind {
        set: CharSet,
        negated: bool,
        next: usize,
    },
}

/// Every edge leads to a lower index, except those of [`Node::Read`].
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub nodes: Vec<Node>,
    pub start: usize,
}

impl Tag {
    /// The registers that it writes. Group n starts in register 2n and ends in 2n + 1.
    pub fn registers(self) -> std::ops::Range<usize> {
        match self {
            Tag::Open(group) => 2 * group..2 * group + 1,
            Tag::Close(group) => 2 * group + 1..2 * group + 2,
            Tag::Clear(group) => 2 * group..2 * group + 2,
        }
    }
}

impl Node {
    /// The same node, with each target replaced by its `image`.
    pub fn redirected(&self, mut image: impl FnMut(usize) -> usize) -> Node {
        let mut node = self.clone();
        match &mut node {
            Node::Fail | Node::LookaheadEnd | Node::Match => {}
            Node::Read { next, .. } | Node::Tag { next, .. } | Node::Behind { next, .. } => {
                *next = image(*next);
            }
            Node::Choice { first, second } | Node::Ahead { body: first, next: second, .. } => {
                (*first, *second) = (image(*first), image(*second));
            }
        }
        node
    }

    /// The nodes by which a path goes on from this one. The body of a lookahead is not among them.
    pub fn successors(&self) -> impl Iterator<Item = usize> + use<> {
        let ways = match *self {
            Node::Fail | Node::LookaheadEnd | Node::Match => [None, None],
            Node::Choice { first, second } => [Some(first), Some(second)],
            Node::Read { next, .. }
            | Node::Tag { next, .. }
            | Node::Ahead { next, .. }
            | Node::Behind { next, .. } => [Some(next), None],
        };
        ways.into_iter().flatten()
    }
}

impl Program {
    /// The program for `pattern`. It always has a tag that closes group 0, and has tags for the
    /// other groups if `groups` is set.
    pub fn new(pattern: &Pattern, goal: Goal, groups: bool) -> Result<Program, Refusal> {
        let (layout, first) = Layout::of(pattern, goal, groups)?;
        let mut builder = Builder {
            steps: &layout.steps,
            nodes: Vec::new(),
            known: FxHashMap::default(),
            visits: Numbering::starting_with(Vec::new()),
            visit_count: 0,
            unfinished_reads: Vec::new(),
        };
        let start = builder.node(first, Situation::default())?;
        while let Some((read, step, situation)) = builder.unfinished_reads.pop() {
            let next = builder.node(step, situation)?;
            builder.nodes[read] = builder.nodes[read].redirected(|_| next);
        }
        Ok(Program { nodes: builder.nodes, start })
    }
}

pub(super) fn check_size(nodes: usize) -> Result<(), Refusal> {
    let limit = limits::size(MAX_NODES);
    if nodes < limit {
        return Ok(());
    }
    Err(Refusal::over_limit(format!("the pattern unrolls to more than {limit} nodes")))
}

/// What decides, besides the step itself, how a path may go on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Situation {
    /// How many of the running iterations have consumed nothing. They are the innermost ones.
    empty_iterations: u32,
    /// The choices that the path has passed at this offset and may not pass again, as an index into
    /// [`Builder::visits`].
    visits: usize,
    /// Inside a guard, the depth of the atomic group whose end the guard tries to reach.
    guarded_depth: Option<u32>,
}

struct Builder<'l> {
    steps: &'l [Step],
    nodes: Vec<Node>,
    known: FxHashMap<(usize, Situation), usize>,
    visits: Numbering<Vec<usize>>,
    visit_count: usize,
    unfinished_reads: Vec<(usize, usize, Situation)>,
}

impl Builder<'_> {
    fn node(&mut self, step: usize, mut situation: Situation) -> Result<usize, Refusal> {
        match self.steps[step] {
            Step::Plain(Node::Read { .. }) => {
                situation = Situation { empty_iterations: 0, visits: 0, ..situation };
            }
            Step::Plain(Node::Fail | Node::LookaheadEnd | Node::Match) => {
                situation = Situation::default()
            }
            _ => {}
        }
        if let Some(&node) = self.known.get(&(step, situation)) {
            return Ok(node);
        }
        let node = with_enough_stack(|| self.build(step, situation))?;
        check_size(self.known.len())?;
        self.known.insert((step, situation), node);
        Ok(node)
    }

    fn build(&mut self, step: usize, mut here: Situation) -> Result<usize, Refusal> {
        let node = match self.steps[step] {
            Step::Begin { next } => {
                here.empty_iterations += 1;
                return self.node(next, here);
            }
            Step::End { moved, .. } if here.empty_iterations == 0 => return self.node(moved, here),
            Step::End { empty, .. } => {
                here.empty_iterations -= 1;
                return self.node(empty, here);
            }
            Step::EndAtomic { depth, next } => {
                return self.node(
                    if here.guarded_depth == Some(depth) { LOOKAHEAD_END } else { next },
                    here,
                );
            }
            Step::Choice { first, second, atomic_depth, once_per_offset } => {
                if once_per_offset && !self.visit(step, &mut here)? {
                    Node::Fail
                } else {
                    self.choice(first, second, atomic_depth, here)?
                }
            }
            Step::Plain(Node::Tag { next, .. }) if here.guarded_depth.is_some() => {
                return self.node(next, here);
            }
            Step::Plain(Node::Ahead { body, negated, next }) => {
                let body = self.node(body, Situation::default())?;
                Node::Ahead { body, negated, next: self.node(next, here)? }
            }
            Step::Plain(ref read @ Node::Read { next, .. }) => {
                self.unfinished_reads.push((self.nodes.len(), next, here));
                read.clone()
            }
            Step::Plain(ref node) => {
                let next =
                    node.successors().next().map(|next| self.node(next, here)).transpose()?;
                node.redirected(|step| next.unwrap_or(step))
            }
        };
        Ok(self.push(node))
    }

    fn choice(
        &mut self,
        first: usize,
        second: usize,
        atomic_depth: u32,
        here: Situation,
    ) -> Result<Node, Refusal> {
        let (taken, mut other) = (self.node(first, here)?, self.node(second, here)?);
        // A guard asks only whether its group's end can be reached at all, so the choices of that
        // group need no guards inside it.
        if atomic_depth > here.guarded_depth.unwrap_or(0) {
            let body = self.node(first, Situation { guarded_depth: Some(atomic_depth), ..here })?;
            other = self.push(Node::Ahead { body, negated: true, next: other });
        }
        Ok(Node::Choice { first: taken, second: other })
    }

    /// Notes that the path passes `choice`, and says whether that is the first time at this offset.
    fn visit(&mut self, choice: usize, here: &mut Situation) -> Result<bool, Refusal> {
        let mut visits = self.visits[here.visits].clone();
        let Err(place) = visits.binary_search(&choice) else { return Ok(false) };
        visits.insert(place, choice);
        // These sets count toward the size limit too, with 64 members as one node.
        self.visit_count += visits.len();
        check_size(self.visit_count / 64)?;
        here.visits = self.visits.number(visits);
        Ok(true)
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}
