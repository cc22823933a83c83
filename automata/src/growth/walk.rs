//! Shortest walks and strongly connected components, in a graph or in a product of its copies.

use std::hash::Hash;

use petgraph::graph::DiGraph;
use rexamine_syntax::Refusal;
use rustc_hash::FxHashSet;

use super::STORAGE_COST;
use crate::budget::Budget;

/// Where a walk begins, and its steps.
pub(super) type Walk<V, S> = (V, Vec<S>);

/// A shortest walk from one of `starts` to a goal. `expand` lists the steps from a vertex, each
/// with the vertex that it leads to.
pub(super) fn shortest<V: Copy + Eq + Hash, S: Copy>(
    starts: impl IntoIterator<Item = V>,
    is_goal: impl Fn(V) -> bool,
    budget: &Budget,
    mut expand: impl FnMut(V, &mut Vec<(S, V)>) -> Result<(), Refusal>,
) -> Result<Option<Walk<V, S>>, Refusal> {
    let mut queue: Vec<(V, Option<(S, usize)>)> = starts.into_iter().map(|v| (v, None)).collect();
    let mut seen: FxHashSet<V> = queue.iter().map(|entry| entry.0).collect();
    let (mut index, mut steps) = (0, Vec::new());
    while let Some(&(vertex, _)) = queue.get(index) {
        if is_goal(vertex) {
            let mut walk = Vec::new();
            while let Some((step, previous)) = queue[index].1 {
                walk.push(step);
                index = previous;
            }
            walk.reverse();
            return Ok(Some((queue[index].0, walk)));
        }
        expand(vertex, &mut steps)?;
        budget.spend(STORAGE_COST + steps.len())?;
        for (step, next) in steps.drain(..) {
            if seen.insert(next) {
                budget.spend(STORAGE_COST)?;
                queue.push((next, Some((step, index))));
            }
        }
        index += 1;
    }
    Ok(None)
}

/// The strongly connected components, numbered so that no edge leads to a component with a lower
/// number.
pub(super) struct Components {
    pub members: Vec<Vec<usize>>,
    /// The component of each vertex.
    pub of: Vec<usize>,
}

impl Components {
    pub fn new(vertices: usize, edges: impl Iterator<Item = (usize, usize)>) -> Components {
        let mut graph = DiGraph::<(), (), usize>::with_capacity(vertices, 0);
        for _ in 0..vertices {
            graph.add_node(());
        }
        graph.extend_with_edges(edges);
        let found = petgraph::algo::kosaraju_scc(&graph).into_iter().rev();
        let mut members: Vec<Vec<usize>> =
            found.map(|component| component.iter().map(|v| v.index()).collect()).collect();
        let mut of = vec![0; vertices];
        for (component, members) in members.iter_mut().enumerate() {
            members.sort();
            members.iter().for_each(|&vertex| of[vertex] = component);
        }
        Components { members, of }
    }
}
