//! The criteria for infinite ambiguity: van Litsenborgh 2022, Definition 6.6 and Theorems 6.1 and
//! 6.2.
//!
//! EDA (exponential degree of ambiguity) holds if a state has two different cycles on one word. IDA
//! (infinite degree of ambiguity) holds if two states each have a cycle on one word, and the same
//! word leads from the first to the second. IDA_d is a chain of d such pairs, and makes ambiguity a
//! polynomial of degree d.
//!
//! The proof of Theorem 6.1 searches all triples of states. Here a product is formed only of those
//! strongly connected components that have a cycle, and one pair of states is tried for each
//! component of that product.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use rexamine_syntax::Refusal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Edge, Graph};
use super::walk::{Components, shortest};
use super::{Growth, STORAGE_COST};
use crate::budget::Budget;

/// A word and two cycles that read it. For EDA both cycles are at `from`. For IDA they are at
/// `from` and at `to`, and the word also leads from the one to the other.
#[derive(Clone)]
pub(crate) struct Pump<'g> {
    pub from: usize,
    pub to: usize,
    pub word: Vec<u32>,
    pub cycles: [Vec<&'g Edge>; 2],
}

/// Why the number of runs grows as it does.
pub(crate) enum Witness<'g> {
    Exponential(Pump<'g>),
    /// IDA_d for the greatest d: each pump leads on to the next. Empty if ambiguity is finite.
    Chain(Vec<Pump<'g>>),
}

impl<'g> Witness<'g> {
    pub fn growth(&self) -> Growth {
        match self {
            Witness::Exponential(_) => Growth::Exponential,
            Witness::Chain(pumps) if pumps.is_empty() => Growth::Finite,
            Witness::Chain(pumps) => Growth::Polynomial(pumps.len()),
        }
    }

    pub fn pumps(&self) -> &[Pump<'g>] {
        match self {
            Witness::Exponential(pump) => std::slice::from_ref(pump),
            Witness::Chain(pumps) => pumps,
        }
    }
}

/// An IDA between two components.
pub(crate) struct Link<'g> {
    pub pump: Pump<'g>,
    /// The loops that lie on any cycle that could serve as the pump's second cycle.
    pub loops: BTreeSet<usize>,
}

pub(crate) struct Criteria<'g> {
    graph: &'g Graph,
    budget: &'g Budget,
    components: Components,
    /// For each vertex, the edges that stay in its component.
    inner: Vec<Vec<&'g Edge>>,
    incoming: Vec<Vec<(usize, &'g Edge)>>,
}

impl<'g> Criteria<'g> {
    pub fn new(graph: &'g Graph, budget: &'g Budget) -> Self {
        let vertices = || graph.vertices.iter().map(|vertex| &vertex.edges).enumerate();
        let edges = vertices().flat_map(|(from, edges)| edges.iter().map(move |e| (from, e.to)));
        let components = Components::new(graph.vertices.len(), edges);
        let inner = vertices().map(|(from, edges)| {
            edges.iter().filter(|edge| components.of[edge.to] == components.of[from]).collect()
        });
        Criteria { graph, budget, inner: inner.collect(), components, incoming: graph.reversed() }
    }

    /// The components that have a cycle and no memoized state, from the start onward.
    pub fn free_components(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.components.members.len()).filter(|&component| self.is_free(component))
    }

    fn is_free(&self, component: usize) -> bool {
        let member = self.components.members[component][0];
        self.graph.vertices[member].counted && !self.inner[member].is_empty()
    }

    pub fn edges_in(&self, component: usize) -> impl Iterator<Item = &'g Edge> + '_ {
        self.components.members[component].iter().flat_map(|&v| &self.inner[v]).copied()
    }

    /// Finds an EDA, or else a longest chain of IDAs (Theorem 6.2).
    ///
    /// As printed, the theorem lets memoized states lie anywhere on a chain except on each pump's
    /// second cycle. But runs that meet in a memoized state are a single run from there on, so only
    /// the first pump may have any. The two layers of the graph enforce that.
    pub fn witness(&self) -> Result<Witness<'g>, Refusal> {
        for component in self.free_components() {
            if let Some(pump) = self.eda(component)? {
                return Ok(Witness::Exponential(pump));
            }
        }
        // For each component, the length and the last pump of a longest chain that can reach it.
        let mut longest: Vec<(usize, Option<usize>)> = Vec::new();
        let mut pumps: Vec<(Pump, Option<usize>)> = Vec::new();
        for (component, members) in self.components.members.iter().enumerate() {
            let before = members.iter().flat_map(|&v| &self.incoming[v]);
            let before = before.filter_map(|&(from, _)| longest.get(self.components.of[from]));
            let mut best = before.max().copied().unwrap_or_default();
            if self.is_free(component) {
                let improves = |earlier: usize| longest[earlier].0 == best.0;
                if let Some(Link { pump, .. }) = self.ida(component, improves, 1)?.pop() {
                    let previous = longest[self.components.of[pump.from]].1;
                    best = (best.0 + 1, Some(pumps.len()));
                    pumps.push((pump, previous));
                }
            }
            longest.push(best);
        }
        let last = longest.iter().max().and_then(|chain| chain.1);
        let chain = std::iter::successors(last, |&pump| pumps[pump].1).collect_vec();
        Ok(Witness::Chain(chain.iter().rev().map(|&pump| pumps[pump].0.clone()).collect()))
    }

    /// (i) Looks for an EDA: two paths that read one word, diverge at some state of the component,
    /// and meet again inside it.
    pub fn eda(&self, component: usize) -> Result<Option<Pump<'g>>, Refusal> {
        let starts = self.components.members[component].iter().map(|&v| (v, v, false));
        let have_met = |(left, right, parted): (usize, usize, bool)| parted && left == right;
        let found = shortest(starts, have_met, self.budget, |(left, right, parted), steps| {
            for (letter, [e, f]) in self.together(left, right)? {
                if parted || e.twice || !std::ptr::eq(e, f) {
                    steps.push(((letter, [e, f]), (e.to, f.to, true)));
                }
            }
            Ok(())
        })?;
        let Some(((from, ..), mut steps)) = found else { return Ok(None) };
        let met = steps.last().map(|(_, edges)| edges[0].to);
        steps.extend(self.path(met, from)?.into_iter().map(|(letter, edge)| (letter, [edge; 2])));
        Ok(Some(Pump::new(from, from, &steps)))
    }

    /// (ii) Looks for IDAs whose second cycle is in the component `second`, and whose first is in
    /// an earlier component that `admit` accepts. Stops when it has found `wanted` of them.
    pub fn ida(
        &self,
        second: usize,
        admit: impl Fn(usize) -> bool,
        wanted: usize,
    ) -> Result<Vec<Link<'g>>, Refusal> {
        let leading_to = self.leading_to(second)?;
        let cyclic = leading_to.iter().filter(|&&vertex| !self.inner[vertex].is_empty());
        let firsts: BTreeSet<usize> = cyclic.map(|&vertex| self.components.of[vertex]).collect();
        let mut links = Vec::new();
        for &first in firsts.range(..second).rev().filter(|&&first| admit(first)) {
            for pairs in self.product_components(first, second)? {
                links.extend(self.crossing(&pairs, &leading_to)?);
                if links.len() == wanted {
                    return Ok(links);
                }
            }
        }
        Ok(links)
    }

    /// The vertices from which the component can be reached, reading only letters that its own
    /// cycles can read.
    fn leading_to(&self, component: usize) -> Result<FxHashSet<usize>, Refusal> {
        let own = self.edges_in(component).map(|edge| edge.label).unique().collect_vec();
        let mut pending = self.components.members[component].clone();
        let mut reached: FxHashSet<usize> = pending.iter().copied().collect();
        let mut shared = FxHashMap::default();
        while let Some(vertex) = pending.pop() {
            self.budget.spend(1 + self.incoming[vertex].len())?;
            for &(from, &Edge { label, .. }) in &self.incoming[vertex] {
                let overlaps = |&other| self.graph.labels.common([label, other]).is_some();
                if *shared.entry(label).or_insert_with(|| own.iter().any(overlaps))
                    && reached.insert(from)
                {
                    pending.push(from);
                }
            }
        }
        self.budget.spend(shared.len() * own.len())?;
        Ok(reached)
    }

    /// The components with a cycle in the product of two components.
    fn product_components(
        &self,
        first: usize,
        second: usize,
    ) -> Result<Vec<ProductComponent<'g>>, Refusal> {
        let [left, right] = [first, second].map(|component| &self.components.members[component]);
        self.budget.spend(STORAGE_COST * (4 + left.len() * right.len()))?;
        let index = |p: usize, q: usize| {
            left.partition_point(|&v| v < p) * right.len() + right.partition_point(|&v| v < q)
        };
        let mut steps = Vec::new();
        for (&p, &q) in iproduct!(left, right) {
            for (_, [e, f]) in self.together(p, q)? {
                self.budget.spend(STORAGE_COST)?;
                steps.push(((p, q), [e, f], (index(p, q), index(e.to, f.to))));
            }
        }
        let product = Components::new(left.len() * right.len(), steps.iter().map(|step| step.2));
        steps.retain(|&(.., (from, to))| product.of[from] == product.of[to]);
        steps.sort_by_key(|&(.., (from, _))| product.of[from]);
        let components = steps.chunk_by(|a, b| product.of[a.2.0] == product.of[b.2.0]);
        let component = |steps: &[(_, _, _)]| ProductComponent {
            at: steps[0].0,
            steps: steps.iter().map(|&(pair, edges, _)| (pair, edges)).into_group_map(),
        };
        Ok(components.map(component).collect())
    }

    /// Looks for a walk from (p, p, q) to (p, q, q), which proves an IDA. One pair (p, q) of the
    /// product's component is enough to try. If any pair has such a walk, every pair has one that
    /// goes to that pair, crosses over there, and comes back.
    fn crossing(
        &self,
        pairs: &ProductComponent<'g>,
        leading_to: &FxHashSet<usize>,
    ) -> Result<Option<Link<'g>>, Refusal> {
        let ((p, q), labels) = (pairs.at, &self.graph.labels);
        let found = shortest(
            [(p, p, q)],
            |at| at == (p, q, q),
            self.budget,
            |at, steps| {
                let (outer, middle) =
                    (&pairs.steps[&(at.0, at.2)], &self.graph.vertices[at.1].edges);
                self.budget.spend(outer.len() * middle.len() * labels.width())?;
                for (&[e, f], g) in iproduct!(outer, middle) {
                    if let Some(letter) = labels.common([e.label, f.label, g.label])
                        && leading_to.contains(&g.to)
                    {
                        steps.push(((letter, [e, f]), (e.to, g.to, f.to)));
                    }
                }
                Ok(())
            },
        )?;
        Ok(found.map(|(_, steps)| {
            let loops = pairs.steps.values().flatten().flat_map(|[_, second]| &second.loops);
            Link { pump: Pump::new(p, q, &steps), loops: loops.copied().collect() }
        }))
    }

    /// The pairs of edges by which two vertices can read the same letter while each stays in its
    /// component.
    fn together(
        &self,
        left: usize,
        right: usize,
    ) -> Result<impl Iterator<Item = (u32, [&'g Edge; 2])> + '_, Refusal> {
        let (left, right, labels) = (&self.inner[left], &self.inner[right], &self.graph.labels);
        self.budget.spend(left.len() * right.len() * labels.width())?;
        Ok(iproduct!(left, right)
            .filter_map(|(&e, &f)| Some((labels.common([e.label, f.label])?, [e, f]))))
    }

    /// A shortest path from one of `starts` to `end`, which they must reach.
    pub fn path(
        &self,
        starts: impl IntoIterator<Item = usize>,
        end: usize,
    ) -> Result<Vec<(u32, &'g Edge)>, Refusal> {
        let found = shortest(
            starts,
            |at| at == end,
            self.budget,
            |at, steps| {
                let read = |e: &'g Edge| Some(((self.graph.labels.common([e.label])?, e), e.to));
                steps.extend(self.graph.vertices[at].edges.iter().filter_map(read));
                Ok(())
            },
        )?;
        Ok(found.map(|(_, steps)| steps).unwrap_or_default())
    }
}

/// A strongly connected set of pairs of vertices that move on the same letters.
struct ProductComponent<'g> {
    at: (usize, usize),
    steps: std::collections::HashMap<(usize, usize), Vec<[&'g Edge; 2]>>,
}

impl<'g> Pump<'g> {
    fn new(from: usize, to: usize, steps: &[(u32, [&'g Edge; 2])]) -> Self {
        let cycles = [0, 1].map(|side| steps.iter().map(|step| step.1[side]).collect());
        Pump { from, to, word: steps.iter().map(|step| step.0).collect(), cycles }
    }
}
