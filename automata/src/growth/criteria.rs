//! EDA, IDA and IDA_d: van Litsenborgh 2022, Definition 6.6 and Theorems 6.1 and 6.2.
//!
//! The proof of Theorem 6.1 searches all triples of states. Here a product is formed only of the
//! components in which a cycle can lie, and one pair is tried for each component of that product.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use rexamine_syntax::Refusal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Edge, Graph};
use super::walk::{Components, shortest};
use super::{Growth, STORE};
use crate::budget::Budget;

/// Two cycles on one word: both at `from` for EDA, and for IDA at `from` and `to`, with a path on
/// the same word between them.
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
    /// The loops on every cycle that could stand in for the pump's second.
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

    /// Theorem 6.2. As printed it lets memoized states lie anywhere on a chain but the cycles at
    /// the q's. But runs that meet in one are a single run from there on, so only the first pump
    /// may have any: the layers of the graph see to that.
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

    /// (i) Two paths on one word part at some state of the component, and meet again in it.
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

    /// (ii) Up to `wanted` links into the component `second`, from the earlier ones that `admit` lets.
    pub fn ida(
        &self,
        second: usize,
        admit: impl Fn(usize) -> bool,
        wanted: usize,
    ) -> Result<Vec<Link<'g>>, Refusal> {
        let approach = self.approach(second)?;
        let cyclic = approach.iter().filter(|&&vertex| !self.inner[vertex].is_empty());
        let firsts: BTreeSet<usize> = cyclic.map(|&vertex| self.components.of[vertex]).collect();
        let mut links = Vec::new();
        for &first in firsts.range(..second).rev().filter(|&&first| admit(first)) {
            for lockstep in self.locksteps(first, second)? {
                links.extend(self.bridge(&lockstep, &approach)?);
                if links.len() == wanted {
                    return Ok(links);
                }
            }
        }
        Ok(links)
    }

    /// The vertices that reach a component by letters that its own cycles can read.
    fn approach(&self, component: usize) -> Result<FxHashSet<usize>, Refusal> {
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
    fn locksteps(&self, first: usize, second: usize) -> Result<Vec<Lockstep<'g>>, Refusal> {
        let [left, right] = [first, second].map(|component| &self.components.members[component]);
        self.budget.spend(STORE * (4 + left.len() * right.len()))?;
        let index = |p: usize, q: usize| {
            left.partition_point(|&v| v < p) * right.len() + right.partition_point(|&v| v < q)
        };
        let mut steps = Vec::new();
        for (&p, &q) in iproduct!(left, right) {
            for (_, [e, f]) in self.together(p, q)? {
                self.budget.spend(STORE)?;
                steps.push(((p, q), [e, f], (index(p, q), index(e.to, f.to))));
            }
        }
        let product = Components::new(left.len() * right.len(), steps.iter().map(|step| step.2));
        steps.retain(|&(.., (from, to))| product.of[from] == product.of[to]);
        steps.sort_by_key(|&(.., (from, _))| product.of[from]);
        let components = steps.chunk_by(|a, b| product.of[a.2.0] == product.of[b.2.0]);
        let lockstep = |steps: &[(_, _, _)]| Lockstep {
            at: steps[0].0,
            steps: steps.iter().map(|&(pair, edges, _)| (pair, edges)).into_group_map(),
        };
        Ok(components.map(lockstep).collect())
    }

    /// A walk from (p, p, q) to (p, q, q). If one pair of a lockstep has such a walk, all do: go to
    /// that pair, cross over, and come back.
    fn bridge(
        &self,
        lockstep: &Lockstep<'g>,
        approach: &FxHashSet<usize>,
    ) -> Result<Option<Link<'g>>, Refusal> {
        let ((p, q), labels) = (lockstep.at, &self.graph.labels);
        let found = shortest(
            [(p, p, q)],
            |at| at == (p, q, q),
            self.budget,
            |at, steps| {
                let (outer, middle) =
                    (&lockstep.steps[&(at.0, at.2)], &self.graph.vertices[at.1].edges);
                self.budget.spend(outer.len() * middle.len() * labels.width())?;
                for (&[e, f], g) in iproduct!(outer, middle) {
                    if let Some(letter) = labels.common([e.label, f.label, g.label])
                        && approach.contains(&g.to)
                    {
                        steps.push(((letter, [e, f]), (e.to, g.to, f.to)));
                    }
                }
                Ok(())
            },
        )?;
        Ok(found.map(|(_, steps)| {
            let loops = lockstep.steps.values().flatten().flat_map(|[_, second]| &second.loops);
            Link { pump: Pump::new(p, q, &steps), loops: loops.copied().collect() }
        }))
    }

    /// The ways for two vertices to read one letter, each staying in its component.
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
struct Lockstep<'g> {
    at: (usize, usize),
    steps: std::collections::HashMap<(usize, usize), Vec<[&'g Edge; 2]>>,
}

impl<'g> Pump<'g> {
    fn new(from: usize, to: usize, steps: &[(u32, [&'g Edge; 2])]) -> Self {
        let cycles = [0, 1].map(|side| steps.iter().map(|step| step.1[side]).collect());
        Pump { from, to, word: steps.iter().map(|step| step.0).collect(), cycles }
    }
}
