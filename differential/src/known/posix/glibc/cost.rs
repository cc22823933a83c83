//! What it costs `regcomp` to find the closure of each node.
//!
//! It searches depth first, and forgets the closure of a node that leads back to one still open. So
//! inside a loop that can be empty it goes down every path, not to every node.

use super::graph::Graph;
use super::nodes::Nodes;
use crate::known::posix::trial::{Run, Trial};

/// A visit allocates a set, which takes about as long as merging this many members.
const VISIT: usize = 40;

/// Spends a step on each member that is merged into a closure.
pub(super) fn spend_on_closures(graph: &Graph, trial: &Trial) -> Run<()> {
    let mut search =
        Search { graph, trial, open: vec![false; graph.nodes.len()], done: Nodes::default() };
    for node in 0..graph.nodes.len() {
        search.visit(node)?;
        search.done.insert(node);
    }
    Ok(())
}

struct Search<'s> {
    graph: &'s Graph,
    trial: &'s Trial,
    open: Vec<bool>,
    done: Nodes,
}

impl Search<'_> {
    /// Whether the closure of `number` is complete.
    fn visit(&mut self, number: usize) -> Run<bool> {
        if self.open[number] || self.done.contains(number) {
            return Ok(!self.open[number]);
        }
        self.trial.spend(VISIT + self.graph.closure(number).len())?;
        let (node, mut is_complete) = (&self.graph.nodes[number], true);
        self.open[number] = true;
        for &exit in node.exits.iter().filter(|_| node.is_free()) {
            is_complete &= self.visit(exit)?;
        }
        self.open[number] = false;
        if is_complete {
            self.done.insert(number);
        }
        Ok(is_complete)
    }
}
