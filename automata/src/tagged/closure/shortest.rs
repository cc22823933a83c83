//! Three ways to schedule a search for shortest paths (Trofimovich 2017, section 4).

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

/// A graph that keeps the best path found so far to each node.
pub(super) trait Graph {
    /// The ends of the arcs that leave `node`.
    fn arcs(&self, node: usize) -> impl Iterator<Item = usize> + use<Self>;

    /// Extends the best path to `from` by its arc with this index, and says whether that is an
    /// improvement for `to`.
    fn relax(&mut self, from: usize, arc: usize, to: usize) -> bool;
}

/// For each node that `sources` reach, how many arcs enter it, one from outside for each source.
fn in_degrees(graph: &impl Graph, sources: &[usize]) -> FxHashMap<usize, usize> {
    let (mut degrees, mut stack) = (FxHashMap::default(), sources.to_vec());
    while let Some(node) = stack.pop() {
        let degree = degrees.entry(node).or_insert(0);
        if *degree == 0 {
            stack.extend(graph.arcs(node));
        }
        *degree += 1;
    }
    degrees
}

/// Counts arrivals at each node down from its in-degree.
struct Countdown(FxHashMap<usize, (usize, usize)>);

impl Countdown {
    fn new(graph: &impl Graph, sources: &[usize]) -> Self {
        Self(in_degrees(graph, sources).into_iter().map(|(node, n)| (node, (n, n))).collect())
    }

    /// Counts one arrival, and says whether it is the last that was expected. If so, the count
    /// starts again.
    fn arrive(&mut self, node: usize) -> bool {
        let (left, degree) = self.0.get_mut(&node).expect("every reachable node was counted");
        *left = if *left == 1 { *degree } else { *left - 1 };
        left == degree
    }
}

/// LAU: an improved node goes to the front of the queue if it has now been improved as often as it
/// has arcs coming in, and otherwise to the back.
pub(super) fn lau(graph: &mut impl Graph, sources: &[usize]) {
    let (mut countdown, mut queue) = (Countdown::new(graph, sources), VecDeque::new());
    let mut schedule = |queue: &mut VecDeque<usize>, node| {
        if countdown.arrive(node) { queue.push_front(node) } else { queue.push_back(node) }
    };
    sources.iter().for_each(|&source| schedule(&mut queue, source));
    while let Some(node) = queue.pop_front() {
        for (arc, next) in graph.arcs(node).enumerate() {
            if graph.relax(node, arc, next) {
                schedule(&mut queue, next);
            }
        }
    }
}

/// LAU1: every arrival counts, improvement or not. A node whose count runs out goes to the front of
/// the queue, from wherever it was. Any other goes to the back, if it improved and is not queued.
pub(super) fn lau1(graph: &mut impl Graph, sources: &[usize]) {
    let mut countdown = Countdown::new(graph, sources);
    let mut queue = MovableQueue::default();
    let mut arrive = |queue: &mut MovableQueue, node, is_better| {
        if countdown.arrive(node) {
            queue.move_to_front(node);
        } else if is_better {
            queue.add_to_back(node);
        }
    };
    sources.iter().for_each(|&source| arrive(&mut queue, source, true));
    while let Some(node) = queue.take_first() {
        for (arc, next) in graph.arcs(node).enumerate() {
            arrive(&mut queue, next, graph.relax(node, arc, next));
        }
    }
}

/// A queue that holds each node at most once. Moving a node leaves a stale entry behind, whose
/// ticket is no longer the node's.
#[derive(Default)]
struct MovableQueue {
    entries: VecDeque<(usize, usize)>,
    tickets: FxHashMap<usize, usize>,
    issued: usize,
}

impl MovableQueue {
    fn entry(&mut self, node: usize) -> (usize, usize) {
        self.issued += 1;
        self.tickets.insert(node, self.issued);
        (node, self.issued)
    }

    fn move_to_front(&mut self, node: usize) {
        let entry = self.entry(node);
        self.entries.push_front(entry);
    }

    fn add_to_back(&mut self, node: usize) {
        if !self.tickets.contains_key(&node) {
            let entry = self.entry(node);
            self.entries.push_back(entry);
        }
    }

    fn take_first(&mut self) -> Option<usize> {
        let mut entries = std::iter::from_fn(|| self.entries.pop_front());
        let (node, _) = entries.find(|(node, ticket)| self.tickets.get(node) == Some(ticket))?;
        self.tickets.remove(&node);
        Some(node)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    OffStack,
    NewPass,
    TopSort,
}

/// GOR1, with the memory that it reuses from one search to the next.
#[derive(Debug)]
pub(super) struct Gor1 {
    /// All `OffStack` between searches.
    status: Vec<Status>,
    top_sort: Vec<usize>,
    new_pass: Vec<usize>,
}

impl Gor1 {
    pub fn new(node_count: usize) -> Self {
        Self { status: vec![Status::OffStack; node_count], top_sort: vec![], new_pass: vec![] }
    }

    /// Each pass sorts the improved nodes topologically, by a depth-first search along improving
    /// arcs, and then scans them in that order.
    pub fn search(&mut self, graph: &mut impl Graph, sources: &[usize]) {
        sources.iter().for_each(|&source| self.schedule(source));
        while !self.top_sort.is_empty() {
            while let Some(node) = self.top_sort.pop() {
                match self.status[node] {
                    Status::TopSort => self.new_pass.push(node),
                    Status::NewPass => {
                        self.status[node] = Status::TopSort;
                        self.top_sort.push(node);
                        self.scan(graph, node);
                    }
                    Status::OffStack => {}
                }
            }
            while let Some(node) = self.new_pass.pop() {
                self.scan(graph, node);
                self.status[node] = Status::OffStack;
            }
        }
    }

    fn scan(&mut self, graph: &mut impl Graph, node: usize) {
        for (arc, next) in graph.arcs(node).enumerate() {
            if graph.relax(node, arc, next) {
                self.schedule(next);
            }
        }
    }

    fn schedule(&mut self, node: usize) {
        if self.status[node] != Status::TopSort {
            self.top_sort.push(node);
            self.status[node] = Status::NewPass;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NODES: usize = 60;

    #[derive(Clone)]
    struct Weighted {
        arcs: Vec<Vec<(usize, i64)>>,
        distance: Vec<i64>,
        relaxations: usize,
    }

    impl Graph for Weighted {
        fn arcs(&self, node: usize) -> impl Iterator<Item = usize> + use<> {
            self.arcs[node].clone().into_iter().map(|(to, _)| to)
        }

        fn relax(&mut self, from: usize, arc: usize, to: usize) -> bool {
            self.relaxations += 1;
            let (old, new) = (self.distance[to], self.distance[from] + self.arcs[from][arc].1);
            self.distance[to] = old.min(new);
            new < old
        }
    }

    /// Every node is reachable. Differences of potentials make arcs negative, but no cycle.
    fn random(seed: u64, cyclic: bool) -> Weighted {
        let mut rng = fastrand::Rng::with_seed(seed);
        let potential: Vec<i64> = (0..NODES).map(|_| rng.i64(0..100)).collect();
        let mut arcs = vec![Vec::new(); NODES];
        for from in 0..NODES - 1 {
            for arc in 0..4 {
                let least = if cyclic { 0 } else { from + 1 };
                let to = if arc == 3 { from + 1 } else { rng.usize(least..NODES) };
                let cost = if cyclic { rng.i64(0..20) } else { rng.i64(-20..0) };
                arcs[from].push((to, cost + potential[from] - potential[to]));
            }
        }
        let distance = (0..NODES).map(|node| if node == 0 { 0 } else { i64::MAX / 2 }).collect();
        Weighted { arcs, distance, relaxations: 0 }
    }

    fn solved_three_ways(graph: &Weighted) -> [Weighted; 3] {
        let [mut a, mut b, mut c] = [graph.clone(), graph.clone(), graph.clone()];
        lau(&mut a, &[0]);
        lau1(&mut b, &[0]);
        Gor1::new(NODES).search(&mut c, &[0]);
        [a, b, c]
    }

    #[test]
    fn all_three_agree_with_bellman_and_ford() {
        for seed in 0..100 {
            let mut graph = random(seed, seed % 2 == 0);
            let solved = solved_three_ways(&graph);
            for from in (0..NODES * NODES).map(|step| step % NODES) {
                for (arc, to) in graph.arcs(from).enumerate() {
                    graph.relax(from, arc, to);
                }
            }
            assert!(solved.iter().all(|it| it.distance == graph.distance), "seed {seed}");
        }
    }

    /// The finding of Figure 5.
    #[test]
    fn on_acyclic_graphs_with_negative_arcs_lau1_scans_once_and_lau_does_not() {
        for seed in 0..20 {
            let graph = random(seed, false);
            let arcs = graph.arcs.concat().len();
            let [lau, lau1, _] = solved_three_ways(&graph);
            assert_eq!(lau1.relaxations, arcs);
            assert!(lau.relaxations > 2 * arcs);
        }
    }
}
