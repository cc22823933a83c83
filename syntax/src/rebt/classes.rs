//! The restricted classes of Sections 4 to 6.

use std::collections::{BTreeSet, HashMap};

use super::properties::Steps;
use super::{Expression, Node};
use crate::Refusal;

/// The restrictions that an expression obeys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Classes {
    /// How deep transducers nest; 0 if there is none (Definition 4.1).
    pub nesting_depth: usize,
    /// No transducer is applied to a capture (Theorem 4.2).
    pub no_capture_under_transducer: bool,
    /// Every transducer is non-deleting (Definition 4.3).
    pub non_deleting: bool,
    /// Every transducer inside a capture is functional (Definition 5.2).
    pub functional: bool,
    /// In no match is a transducer applied to its own output (Definition 5.6).
    pub loop_free: bool,
    /// The whole expression is one transducer, applied to an expression that has none
    /// (Definition 5.9).
    pub top_level: bool,
}

impl Expression {
    /// The classes that the expression is in.
    pub fn classify(&self) -> Result<Classes, Refusal> {
        let mut depths: Vec<usize> = Vec::new();
        for node in &self.nodes {
            let below = node.operands().into_iter().map(|f| depths[f]).max().unwrap_or(0);
            depths.push(below + usize::from(matches!(node, Node::Apply(..))));
        }
        let mut captured = vec![false; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let inside = captured[index] || matches!(node, Node::Capture(..));
            node.operands().into_iter().for_each(|f| captured[f] = inside);
        }
        let captures = self.containing(|node| matches!(node, Node::Capture(..)));
        let refers = self.containing(|node| matches!(node, Node::Reference(_)));
        let nesting_depth = depths[self.root()];
        let mut classes = Classes {
            nesting_depth,
            no_capture_under_transducer: true,
            non_deleting: true,
            functional: true,
            loop_free: true,
            top_level: nesting_depth == 1 && matches!(self.nodes[self.root()], Node::Apply(..)),
        };
        let (mut used, mut used_in_capture) = (BTreeSet::new(), BTreeSet::new());
        let mut steps = Steps::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let Node::Apply(t, f) = *node else { continue };
            let transducer = &self.transducers[t].1;
            classes.no_capture_under_transducer &= !captures[f];
            if used.insert(t) {
                classes.non_deleting &= transducer.non_deletion_constant()?.is_some();
            }
            if captured[index] && used_in_capture.insert(t) {
                classes.functional &= transducer.is_functional()?;
            }
            if classes.loop_free && captured[index] && refers[f] {
                let known = HashMap::new();
                let mut trace =
                    Trace { nodes: &self.nodes, watched: index, known, steps: &mut steps };
                let outcomes = trace.outcomes(self.root(), &vec![None; self.names.len()])?;
                classes.loop_free = !outcomes.iter().any(|outcome| outcome.nests);
            }
        }
        Ok(classes)
    }
}

/// Matches τ(E) of Definition 5.1, keeping of each string only whether it holds the brackets of
/// one transducer. That is all that Definition 5.6 depends on, and it takes finitely many values.
struct Trace<'e> {
    nodes: &'e [Node],
    watched: usize,
    known: HashMap<(usize, Environment), BTreeSet<Outcome>>,
    steps: &'e mut Steps,
}

/// For each name that is set, whether its string holds the brackets.
type Environment = Vec<Option<bool>>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    after: Environment,
    holds: bool,
    nests: bool,
}

impl Trace<'_> {
    fn outcomes(
        &mut self,
        node: usize,
        before: &Environment,
    ) -> Result<BTreeSet<Outcome>, Refusal> {
        let key = (node, before.clone());
        if !self.known.contains_key(&key) {
            let outcomes = stacker::maybe_grow(64 << 10, 1 << 20, || self.clauses(node, before))?;
            self.known.insert(key.clone(), outcomes);
        }
        self.steps.take((4 + before.len() / 8) * (1 + self.known[&key].len()))?;
        Ok(self.known[&key].clone())
    }

    fn clauses(&mut self, node: usize, before: &Environment) -> Result<BTreeSet<Outcome>, Refusal> {
        let leaf = |holds: bool| Outcome { after: before.clone(), holds, nests: false };
        let mut outcomes = BTreeSet::new();
        match self.nodes[node] {
            Node::Chars(ref set) if set.is_empty() => {}
            Node::Empty | Node::Chars(_) => outcomes.extend([leaf(false)]),
            Node::Reference(name) => outcomes.extend(before[name].map(leaf)),
            Node::Alt(f, g) => outcomes = &self.outcomes(f, before)? | &self.outcomes(g, before)?,
            Node::Concat(f, g) => {
                for first in self.outcomes(f, before)? {
                    outcomes.extend(self.continued(&first, g)?);
                }
            }
            Node::Star(f) => {
                let mut pending = vec![leaf(false)];
                while let Some(first) = pending.pop() {
                    if outcomes.insert(first.clone()) {
                        pending.extend(self.continued(&first, f)?);
                    }
                }
            }
            Node::Capture(name, f) => {
                for mut outcome in self.outcomes(f, before)? {
                    outcome.after[name] = Some(outcome.holds);
                    outcomes.insert(outcome);
                }
            }
            Node::Apply(_, f) => {
                for mut outcome in self.outcomes(f, before)? {
                    outcome.nests |= node == self.watched && outcome.holds;
                    outcome.holds |= node == self.watched;
                    outcomes.insert(outcome);
                }
            }
        }
        Ok(outcomes)
    }

    fn continued(&mut self, first: &Outcome, node: usize) -> Result<Vec<Outcome>, Refusal> {
        let join = |Outcome { after, holds, nests }| Outcome {
            after,
            holds: holds || first.holds,
            nests: nests || first.nests,
        };
        Ok(self.outcomes(node, &first.after)?.into_iter().map(join).collect())
    }
}
