//! The graph of nodes. Their numbers matter: of two ways on, the lower is tried first.

use std::cell::OnceCell;

use rexamine_oracle::Pattern;

use super::anchors;
use super::nodes::Nodes;
use super::tree::{Op, Shape, Tree};
use crate::known::posix::regexec::{Anchors, has_references};
use crate::known::posix::trial::{Run, Trial};

#[derive(Clone)]
pub(super) struct Node {
    pub op: Op,
    pub needs: Anchors,
    /// Whether a count or an anchor made it.
    pub is_copy: bool,
    /// Where it leads without consuming anything, in ascending order. An empty reference does too.
    pub exits: Vec<usize>,
    /// Where it leads when it consumes.
    pub next: usize,
}

impl Node {
    /// Whether it can be passed without a look at the subject.
    pub fn is_free(&self) -> bool {
        matches!(self.op, Op::Anchor(_) | Op::Fork | Op::Open(_) | Op::Close(..))
    }

    pub fn opens(&self, group: usize) -> bool {
        matches!(self.op, Op::Open(number) if number == group)
    }

    pub fn closes(&self, group: usize) -> bool {
        matches!(self.op, Op::Close(number, _) if number == group)
    }
}

pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub first: usize,
    /// For each group, the one whose span it reports: a group that fills another has no nodes.
    pub stand_ins: Vec<usize>,
    /// For each group, the highest number among those in it.
    pub innermost: Vec<usize>,
    pub is_referred_to: Vec<bool>,
    pub has_forks: bool,
    /// Even one under `{0}` counts.
    pub has_references: bool,
    sources: Vec<Vec<usize>>,
    closures: Vec<[OnceCell<Nodes>; 2]>,
}

impl Graph {
    pub fn build(tree: Option<Tree>, pattern: &Pattern, trial: &Trial) -> Run<Graph> {
        let numbers: Vec<usize> = (0..=pattern.group_count()).collect();
        let mut graph = Graph {
            nodes: Vec::new(),
            first: 0,
            stand_ins: numbers.clone(),
            is_referred_to: vec![false; numbers.len()],
            innermost: numbers,
            has_forks: false,
            has_references: has_references(pattern),
            sources: Vec::new(),
            closures: Vec::new(),
        };
        let whole = tree.into_iter().chain([Shape::Leaf(Op::End).into()]).collect();
        graph.first = graph.add(&Shape::Sequence(whole).into()).0;
        graph.has_forks = graph.nodes.iter().any(|node| matches!(node.op, Op::Fork));
        anchors::spread(&mut graph.nodes, trial)?;
        graph.sources = vec![Vec::new(); graph.nodes.len()];
        for (number, node) in graph.nodes.iter().enumerate().filter(|(_, node)| node.is_free()) {
            node.exits.iter().for_each(|&exit| graph.sources[exit].push(number));
        }
        graph.closures.resize_with(graph.nodes.len(), Default::default);
        Ok(graph)
    }

    /// Adds the nodes of `tree`, each after those below it. Gives the first and the loose ends.
    fn add(&mut self, tree: &Tree) -> (usize, Vec<usize>) {
        match &tree.shape {
            Shape::Leaf(op) => {
                let node = self.push(op.clone(), tree.is_copy);
                (node, vec![node])
            }
            Shape::Sequence(parts) => {
                let (mut first, mut loose) = (None, Vec::new());
                for part in parts {
                    let (start, ends) = self.add(part);
                    self.lead(&loose, start);
                    (first, loose) = (first.or(Some(start)), ends);
                }
                (first.unwrap_or(0), loose)
            }
            Shape::Either(branches) => {
                let branches = branches.each_ref().map(|branch| Some(self.add(branch.as_ref()?)));
                let (fork, mut loose) = (self.push(Op::Fork, tree.is_copy), Vec::new());
                for branch in branches {
                    branch.iter().for_each(|(start, _)| self.lead(&[fork], *start));
                    loose.extend(branch.map_or(vec![fork], |(_, ends)| ends));
                }
                (fork, loose)
            }
            Shape::Star(body) => {
                let (start, ends) = self.add(body);
                let fork = self.push(Op::Fork, tree.is_copy);
                self.lead(&[fork], start);
                self.lead(&ends, fork);
                (fork, vec![fork])
            }
            Shape::Group { number, is_optional, body } => {
                let mut body = body.as_deref();
                if let Some(Shape::Group { number: inner, body: inside, .. }) =
                    body.map(|b| &b.shape)
                {
                    (self.stand_ins[*inner], body) = (*number, inside.as_deref());
                }
                let open = self.push(Op::Open(*number), false);
                let inside = body.map(|body| self.add(body));
                let close = self.push(Op::Close(*number, *is_optional), false);
                let (start, ends) = inside.unwrap_or((close, Vec::new()));
                self.lead(&[open], start);
                self.lead(&ends, close);
                let inner = self.nodes[open..].iter().filter_map(|node| match node.op {
                    Op::Open(inner) => Some(inner),
                    _ => None,
                });
                self.innermost[*number] = inner.max().unwrap_or(*number);
                (open, vec![close])
            }
        }
    }

    fn push(&mut self, op: Op, is_copy: bool) -> usize {
        let (op, needs) = match op {
            Op::Anchor(anchors) => (op, anchors),
            Op::Reference(group) => {
                self.is_referred_to[self.stand_ins[group]] = true;
                (Op::Reference(self.stand_ins[group]), Anchors::NONE)
            }
            _ => (op, Anchors::NONE),
        };
        self.nodes.push(Node { op, needs, is_copy, exits: Vec::new(), next: 0 });
        self.nodes.len() - 1
    }

    fn lead(&mut self, sources: &[usize], target: usize) {
        for &source in sources {
            let node = &mut self.nodes[source];
            node.next = target;
            if node.is_free() || matches!(node.op, Op::Reference(_)) {
                node.exits.push(target);
                node.exits.sort_unstable();
                node.exits.dedup();
            }
        }
    }

    /// `node` and all that it leads to through free nodes.
    pub fn closure(&self, node: usize) -> &Nodes {
        self.closures[node][0].get_or_init(|| {
            let exits = |node: usize| Some(&self.nodes[node]).filter(|node| node.is_free());
            reach([node], |node| exits(node).map_or(&[], |node| &node.exits))
        })
    }

    /// The nodes in whose closure `node` is.
    pub fn origins(&self, node: usize) -> &Nodes {
        self.closures[node][1].get_or_init(|| self.origins_of_all(&Nodes::of(node)))
    }

    pub fn origins_of_all(&self, nodes: &Nodes) -> Nodes {
        reach(nodes.iter(), |node| &self.sources[node])
    }
}

fn reach<'g>(from: impl IntoIterator<Item = usize>, edges: impl Fn(usize) -> &'g [usize]) -> Nodes {
    let (mut reached, mut pending) = (Nodes::default(), Vec::from_iter(from));
    while let Some(node) = pending.pop() {
        if reached.insert(node) {
            pending.extend(edges(node));
        }
    }
    reached
}
