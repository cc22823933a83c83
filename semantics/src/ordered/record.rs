//! What the definition notes as it decides, for explanations.

use std::collections::HashMap;
use std::iter;
use std::ops::ControlFlow;

use rexamine_syntax::{Expr, Match};

use super::way::Way;

/// A node begins or ends at an offset. The steps of a way to match nest like brackets, and the first
/// step in which two ways differ is the choice at which they part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The node's place in [`Expr::nodes`].
    pub node: usize,
    /// If not, it ends.
    pub begins: bool,
    /// The offset in the subject.
    pub at: usize,
}

/// Watches a search.
pub trait Observer {
    /// A step was taken, whether or not it will lead to a match. Steps come in the order of trying.
    fn step(&mut self, step: Step);

    /// A way to match was found, with these steps. Ways come most preferred first.
    fn matched(&mut self, found: Match, way: &[Step]) -> ControlFlow<()>;
}

impl Step {
    /// The step with these fields.
    pub fn new(node: usize, begins: bool, at: usize) -> Step {
        Step { node, begins, at }
    }
}

pub(super) struct Record {
    indices: HashMap<*const Expr, usize>,
    /// Each step of the current start, with the index of the one before it on its way.
    steps: Vec<(Step, Option<usize>)>,
    shown: usize,
}

impl Record {
    pub fn new(root: &Expr) -> Record {
        let indices = root.nodes().map(std::ptr::from_ref).zip(0..).collect();
        Record { indices, steps: Vec::new(), shown: 0 }
    }

    pub fn note(&mut self, node: &Expr, begins: bool, mut way: Way) -> Way {
        let step = Step::new(self.indices[&std::ptr::from_ref(node)], begins, way.at());
        self.steps.push((step, way.last_step.replace(self.steps.len())));
        way
    }

    fn show_new_steps(&mut self, observer: &mut dyn Observer) {
        self.steps[self.shown..].iter().for_each(|&(step, _)| observer.step(step));
        self.shown = self.steps.len();
    }

    pub fn show_match(&mut self, way: &Way, observer: &mut dyn Observer) -> ControlFlow<()> {
        self.show_new_steps(observer);
        let indices = iter::successors(way.last_step, |&index| self.steps[index].1);
        let mut steps: Vec<Step> = indices.map(|index| self.steps[index].0).collect();
        steps.reverse();
        observer.matched(way.to_match(), &steps)
    }

    /// Ends a start.
    pub fn show_rest(&mut self, observer: &mut dyn Observer) {
        self.show_new_steps(observer);
        self.steps.clear();
        self.shown = 0;
    }
}
