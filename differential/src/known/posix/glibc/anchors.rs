//! An anchor is not tested where it stands. All that it freely leads to is cloned, and each clone
//! carries its condition.

use std::collections::HashMap;
use std::mem;

use super::ANCHOR_BEFORE_COPY;
use super::graph::Node;
use super::nodes::Nodes;
use super::tree::Op;
use crate::known::posix::regexec::Anchors;
use crate::known::posix::trial::{MAX_NODES, Run, Stop, Trial};

/// Anchors take their turns in the order of a depth-first search from each node.
pub(super) fn spread(nodes: &mut Vec<Node>, trial: &Trial) -> Run<()> {
    let written = nodes.len();
    let mut cloner = Cloner { nodes, clones: HashMap::new(), anchor: 0 };
    let (mut seen, mut pending) = (Nodes::default(), Vec::from_iter((0..written).rev()));
    while let Some(number) = pending.pop() {
        if number >= written || !seen.insert(number) || !cloner.nodes[number].is_free() {
            continue;
        }
        let Node { needs, next, .. } = cloner.nodes[number];
        // A copy that a count made is taken for a clone, and so for a sign that the work is done.
        if needs != Anchors::NONE
            && !(cloner.nodes[next].is_copy && trial.strikes(ANCHOR_BEFORE_COPY))
        {
            cloner.anchor = number;
            cloner.follow(number, number, needs)?;
        }
        pending.extend(cloner.nodes[number].exits.iter().rev());
    }
    Ok(())
}

struct Cloner<'n> {
    nodes: &'n mut Vec<Node>,
    /// The latest clone of each node under each condition.
    clones: HashMap<(usize, Anchors), usize>,
    anchor: usize,
}

impl Cloner<'_> {
    /// Gives `clone` exits to clones of those of `original`, and so on from there.
    fn follow(&mut self, mut original: usize, mut clone: usize, mut needs: Anchors) -> Run<()> {
        loop {
            let node = self.nodes[original].clone();
            let mut exits = Vec::new();
            let onward = match node.exits[..] {
                _ if matches!(node.op, Op::Reference(_)) => node.next,
                [only] if original == self.anchor && clone != original => {
                    self.nodes[clone].exits = vec![only];
                    return Ok(());
                }
                [only] => {
                    needs = needs | node.needs;
                    only
                }
                // Only the first of two exits is shared, which is enough to close every cycle.
                [first, second] => {
                    exits.push(match self.clones.get(&(first, needs)) {
                        Some(&known) => known,
                        None => {
                            let new = self.clone_of(first, needs)?;
                            self.follow(first, new, needs)?;
                            new
                        }
                    });
                    second
                }
                _ => return Ok(()),
            };
            let new = self.clone_of(onward, needs)?;
            exits.push(new);
            self.nodes[mem::replace(&mut clone, new)].exits = exits;
            original = onward;
        }
    }

    fn clone_of(&mut self, original: usize, needs: Anchors) -> Run<usize> {
        let (number, node) = (self.nodes.len(), &self.nodes[original]);
        if number > MAX_NODES {
            return Err(Stop::Exhausted);
        }
        let needs = needs | node.needs;
        self.nodes.push(Node {
            needs,
            is_copy: true,
            exits: Vec::new(),
            op: node.op.clone(),
            next: node.next,
        });
        self.clones.insert((original, needs), number);
        Ok(number)
    }
}
