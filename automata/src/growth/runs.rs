//! The runs of van Litsenborgh 2022, Definition 6.4: how many one subject has, and their graph.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use num_bigint::BigUint;
use rexamine_syntax::{CharSet, Pattern, Refusal, Span};
use rustc_hash::FxHashMap;

use super::analysis_budget;
use super::graph::{Graph, Hop, Hops};
use super::thompson::{Shape, Thompson};
use super::trails::Trails;
use crate::assertion::Surroundings;
use crate::budget::Budget;
use crate::marks::Marks;
use crate::ptr::Contexts;

fn trails<'a>(
    tree: &'a Thompson,
    contexts: &Contexts,
    avoid_memoized: bool,
    budget: &'a Budget,
) -> Result<Vec<Trails<'a>>, Refusal> {
    contexts.examples.iter().map(|&here| Trails::new(tree, here, avoid_memoized, budget)).collect()
}

/// The number of accepting runs on `text`. It goes through the offsets in turn, and keeps the
/// number of runs that end at each character of the pattern.
pub(crate) fn count(pattern: &Pattern, text: &[u32]) -> Result<BigUint, Refusal> {
    // Only the arithmetic grows with the subject, so only that has the larger budget.
    let (budget, arithmetic) = (analysis_budget(), Budget::new("counting", 2_000_000_000));
    let tree = Thompson::new(pattern.expr(), &Marks::default(), &budget)?;
    let contexts = Contexts::new(pattern.expr());
    let trails = trails(&tree, &contexts, false, &budget)?;
    let mut rows = FxHashMap::default();
    let mut runs = BTreeMap::from([(None, BigUint::from(1u8))]);
    for at in 0..=text.len() {
        let context = contexts.of(Surroundings::in_text(text, at, 0));
        let fits = |to: Option<usize>| match (to.map(|to| &tree.nodes[to].shape), text.get(at)) {
            (Some(Shape::Char(set, _)), Some(&unit)) => set.contains(unit),
            (shape, unit) => shape.is_none() && unit.is_none(),
        };
        for (from, count) in std::mem::take(&mut runs) {
            let row = match rows.entry((from, context)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(slot) => slot.insert(trails[context].row(from)?),
            };
            arithmetic.spend(row.len())?;
            for (to, paths) in row.iter().filter(|(to, _)| fits(*to)) {
                arithmetic.spend((16 + count.bits() / 64 * (1 + paths.bits() / 64)) as usize)?;
                *runs.entry(*to).or_default() += &count * paths;
            }
        }
    }
    Ok(runs.remove(&None).unwrap_or_default())
}

pub(crate) fn graph(
    pattern: &Pattern,
    marks: &Marks,
    contexts: &Contexts,
    budget: &Budget,
) -> Result<Graph, Refusal> {
    let tree = Thompson::new(pattern.expr(), marks, budget)?;
    let all = trails(&tree, contexts, false, budget)?;
    let free = if marks.is_empty() { None } else { Some(trails(&tree, contexts, true, budget)?) };
    Graph::new(pattern, &Runs { tree: &tree, all, free }, !marks.is_empty(), contexts, budget)
}

/// The thesis's automaton. A point is named by the node of the character before it, and the start
/// by the number just past all nodes.
struct Runs<'a> {
    tree: &'a Thompson<'a>,
    all: Vec<Trails<'a>>,
    /// The paths that avoid memoized states, if there are such states.
    free: Option<Vec<Trails<'a>>>,
}

impl Hops for Runs<'_> {
    fn start(&self) -> usize {
        self.tree.nodes.len()
    }

    fn character(&self, number: usize) -> (&CharSet, Span, usize) {
        match self.tree.nodes[number].shape {
            Shape::Char(set, span) => (set, span, number),
            _ => unreachable!("a row lists characters"),
        }
    }

    fn hops(&self, from: usize, context: usize) -> Result<Vec<Hop>, Refusal> {
        let from = (from != self.start()).then_some(from);
        let all = self.all[context].row(from)?;
        let free = match &self.free {
            Some(free) => free[context].row(from)?,
            None => all.clone(),
        };
        let mut free: FxHashMap<_, _> = free.into_iter().collect();
        // The hops are sorted, so that equal rows make equal vertices.
        let hops = BTreeMap::from_iter(all).into_iter().map(|(to, paths)| {
            let free = free.remove(&to).unwrap_or_default();
            Hop { to, free: free.bits().min(2) as u8, memoized: free < paths, loops: Vec::new() }
        });
        Ok(hops.collect())
    }
}
