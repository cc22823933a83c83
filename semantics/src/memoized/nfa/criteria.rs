//! The cycles that make prefix ambiguity grow (Definition 6.6, Theorems 6.1 and 6.2).
//!
//! The ε-transitions are removed first, as in the proof of Lemma 6.7. An arc is then a path of
//! ε-transitions that obeys Definition 6.2, and one letter. It is *free* if it leaves no memoized
//! state. A node is a state together with whether the arc into it was free, so that a free and a
//! memoized way into one state stay apart.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use rexamine_syntax::Refusal;

use super::Mnfa;
use crate::Wording;
use crate::budget::Budget;

/// Which properties of Definition 6.6 an automaton has. States that no run reaches do not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Criteria {
    /// Some state has two cycles on one string, neither with a memoized state. By Theorem 6.2(i),
    /// prefix ambiguity is then exponential.
    pub eda: bool,
    /// One string leads from p to p, from p to q, and without a memoized state from q to q.
    /// Without this, prefix ambiguity is finite.
    pub ida: bool,
    /// The degree of prefix ambiguity, or `None` if it is exponential. It is the longest chain for
    /// IDA_d in which no state is memoized from the first q on.
    pub degree: Option<usize>,
    /// The highest d with IDA_d as printed, or `None` if there is no highest. Theorem 6.2(ii)
    /// takes this for the degree.
    pub printed_degree: Option<usize>,
}

type Node = (usize, bool);

struct Graph<'b> {
    /// For each node that a run reaches: each letter and next node, with the number of such arcs.
    arcs: BTreeMap<Node, BTreeMap<(char, Node), usize>>,
    budget: &'b Budget,
}

impl Mnfa {
    /// Decides EDA, IDA and IDA_d.
    pub fn criteria(&self) -> Result<Criteria, Refusal> {
        let budget = Budget::new();
        let graph = Graph::of(self, &budget)?;
        if graph.has_eda()? {
            return Ok(Criteria { eda: true, ida: true, degree: None, printed_degree: None });
        }
        let links = graph.links(false)?;
        let (degree, printed_degree) = (
            graph.longest_chain(&links, Wording::Mended)?,
            graph.longest_chain(&links, Wording::Printed)?,
        );
        Ok(Criteria { eda: false, ida: !links.is_empty(), degree, printed_degree })
    }

    /// Theorem 6.1.
    pub(super) fn has_ida(&self, budget: &Budget) -> Result<bool, Refusal> {
        let graph = Graph::of(self, budget)?;
        Ok(graph.has_eda()? || !graph.links(false)?.is_empty())
    }
}

impl<'b> Graph<'b> {
    fn of(mnfa: &Mnfa, budget: &'b Budget) -> Result<Self, Refusal> {
        let (mut arcs, mut pending) = (BTreeMap::new(), vec![(0, true)]);
        while let Some(node) = pending.pop() {
            if arcs.contains_key(&node) {
                continue;
            }
            let mut leaving = BTreeMap::new();
            for trail in mnfa.trails(node.0, budget)? {
                let is_free = trail.iter().all(|&q| !mnfa.states[q].is_memoized);
                for &(letter, next) in &mnfa.states[trail[trail.len() - 1]].moves {
                    if let Some(letter) = letter {
                        *leaving.entry((letter, (next, is_free))).or_default() += 1;
                    }
                }
            }
            pending.extend(leaving.keys().map(|&(_, next)| next));
            arcs.insert(node, leaving);
        }
        Ok(Graph { arcs, budget })
    }

    /// What one string leads to from several nodes at once. Where `free` says so, a path takes only
    /// free arcs. The string may be empty.
    fn reached<const N: usize>(
        &self,
        from: [Node; N],
        free: [bool; N],
    ) -> Result<BTreeSet<[Node; N]>, Refusal> {
        let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
        while let Some(nodes) = pending.pop() {
            for letter in self.arcs[&nodes[0]].keys().map(|&(letter, _)| letter).dedup() {
                let targets = (0..N).map(|i| {
                    let arcs = self.arcs[&nodes[i]].keys();
                    let fit = arcs.filter(|(read, next)| *read == letter && (next.1 || !free[i]));
                    fit.map(|&(_, next)| next).collect_vec()
                });
                for next in targets.multi_cartesian_product() {
                    self.budget.spend(1)?;
                    let next = std::array::from_fn(|i| next[i]);
                    pending.extend(seen.insert(next).then_some(next));
                }
            }
        }
        Ok(seen)
    }

    /// Two free cycles on one string differ in some node, or in two arcs between the same nodes.
    fn has_eda(&self) -> Result<bool, Refusal> {
        for (&p, leaving) in self.arcs.iter().filter(|(p, _)| p.1) {
            for (&(_, q), _) in leaving.iter().filter(|&(&(_, q), &count)| q.1 && count > 1) {
                if self.reached([q], [true])?.contains(&[p]) {
                    return Ok(true);
                }
            }
            for pair in self.reached([p, p], [true; 2])?.into_iter().filter(|[q, r]| q < r) {
                if self.reached(pair, [true; 2])?.contains(&[p, p]) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The pairs (p, q) of IDA: those in which (p, p, q) leads to (p, q, q). The loop at q is free,
    /// and with `all_free` the other two paths are as well.
    fn links(&self, all_free: bool) -> Result<Vec<(Node, Node)>, Refusal> {
        let mut links = Vec::new();
        for (&p, &q) in iproduct!(self.arcs.keys(), self.arcs.keys()).filter(|(p, q)| p != q && q.1)
        {
            self.budget.spend(1)?;
            if self.reached([p, p, q], [all_free, all_free, true])?.contains(&[p, q, q]) {
                links.push((p, q));
            }
        }
        Ok(links)
    }

    /// The most links in a chain that begins with one of `first`, unless there is no most.
    fn longest_chain(
        &self,
        first: &[(Node, Node)],
        wording: Wording,
    ) -> Result<Option<usize>, Refusal> {
        let free = wording == Wording::Mended;
        let later = self.links(free)?;
        // The q's at which a chain of d links can end.
        let mut ends: BTreeSet<Node> = first.iter().map(|&(_, q)| q).collect();
        // A chain with more links than there are nodes has come back to some q, and can go on forever.
        for d in 0..=self.arcs.len() {
            if ends.is_empty() {
                return Ok(Some(d));
            }
            let onward: BTreeSet<[Node; 1]> =
                ends.iter().map(|&q| self.reached([q], [free])).flatten_ok().try_collect()?;
            ends = later.iter().filter(|&&(p, _)| onward.contains(&[p])).map(|&(_, q)| q).collect();
        }
        Ok(None)
    }
}
