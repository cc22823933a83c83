//! An automaton without ε-transitions, assertions or memoization that has as many runs as a
//! memoized regex, up to a constant factor.
//!
//! Two runs that meet in a memoized state count as one (van Litsenborgh 2022, Definition 6.3). So
//! runs are told apart only by where they last passed such a state, and by what they did since. The
//! graph therefore has two layers. A run moves freely in the first layer, and crosses to the second
//! at its last memoized state. The second layer has only the paths that avoid memoized states, and
//! runs are counted there.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use itertools::iproduct;
use rexamine_syntax::{Assertion, CharSet, Kind, Pattern, Refusal, Span};
use rustc_hash::FxHashMap;

use super::STORAGE_COST;
use super::labels::{Label, Labels};
use crate::assertion::{Beyond, Surroundings};
use crate::budget::Budget;
use crate::ptr::Contexts;

/// A hop sums up all the ε-paths from one point of a pattern to one of its characters, or to its
/// end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hop {
    /// The character, as [`Hops::character`] numbers them, or `None` for the end of the pattern.
    pub to: Option<usize>,
    /// How many of the paths are *free*, which means that they avoid memoized states. 2 stands for
    /// two or more.
    pub free: u8,
    /// Whether some path passes a memoized state.
    pub memoized: bool,
    /// The bodies of the unbounded loops in which those free paths begin an iteration, as indices
    /// of nodes.
    pub loops: Vec<usize>,
}

/// A pattern as an automaton with ε-transitions, from which a [`Graph`] can be made.
pub(crate) trait Hops {
    fn start(&self) -> usize;
    /// What a character matches, where it is written, and the point after it.
    fn character(&self, number: usize) -> (&CharSet, Span, usize);
    /// The hops from a point, at a position of the subject that has this context.
    fn hops(&self, from: usize, context: usize) -> Result<Vec<Hop>, Refusal>;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub to: usize,
    pub label: Label,
    /// Whether the edge stands for two paths or more.
    pub twice: bool,
    pub span: Span,
    /// See [`Hop::loops`].
    pub loops: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Vertex {
    pub edges: Vec<Edge>,
    pub accepts: bool,
    /// Whether the vertex is in the second layer.
    pub counted: bool,
}

pub(crate) struct Graph {
    pub vertices: Vec<Vertex>,
    pub starts: Vec<usize>,
    pub labels: Labels,
}

/// What identifies a vertex: a point of the pattern, and all else that decides its edges.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    point: usize,
    /// A member of the class of the last character.
    before: Option<u32>,
    /// A guess at the rest of the subject, if `\Z` needs one. On any subject exactly one guess is
    /// right, so guessing adds no run.
    rest: Option<Beyond>,
    counted: bool,
}

struct Exploration<'a, H> {
    source: &'a H,
    contexts: &'a Contexts,
    budget: &'a Budget,
    classes: Vec<CharSet>,
    guesses: Vec<Option<Beyond>>,
    labels: Labels,
    keys: Vec<Key>,
    numbers: FxHashMap<Key, usize>,
    hops: FxHashMap<(usize, usize), Rc<[Hop]>>,
    labels_by_class: FxHashMap<(usize, usize), Option<Label>>,
}

impl Graph {
    /// The graph of `source`, an automaton for `pattern`. It has a first layer only if some state
    /// is `memoized`.
    pub fn new(
        pattern: &Pattern,
        source: &impl Hops,
        memoized: bool,
        contexts: &Contexts,
        budget: &Budget,
    ) -> Result<Graph, Refusal> {
        let classes = (0..contexts.classes.symbol_count()).map(|c| contexts.classes.members(c));
        let mut classes: Vec<CharSet> = classes.cloned().collect();
        let mut guesses = vec![None];
        if pattern.expr().nodes().any(|n| matches!(n.kind, Kind::Assert(Assertion::LastLineEnd(_))))
        {
            let line_feed = CharSet::single('\n');
            classes = classes.iter().map(|class| class.difference(&line_feed)).collect();
            classes.retain(|class| !class.is_empty());
            classes.push(line_feed);
            guesses = [Beyond::More, Beyond::LineFeed, Beyond::Nothing].map(Some).to_vec();
        }
        let labels = Labels::new(pattern);
        let (keys, numbers, hops, labels_by_class) = Default::default();
        let mut work = Exploration {
            source,
            contexts,
            budget,
            classes,
            guesses: guesses.clone(),
            labels,
            keys,
            numbers,
            hops,
            labels_by_class,
        };
        let starts = iproduct!([true, false], guesses)
            .filter(|&(counted, _)| counted || memoized)
            .map(|(counted, rest)| Key { point: source.start(), before: None, rest, counted });
        let starts = starts.map(|key| work.number(key)).collect();
        let mut vertices = Vec::new();
        while let Some(&key) = work.keys.get(vertices.len()) {
            vertices.push(work.vertex(key)?);
        }
        Ok(Graph { vertices, starts, labels: work.labels }.merged())
    }

    /// Merges vertices that have the same edges, such as the ends of the branches in a loop.
    fn merged(self) -> Graph {
        let mut numbers = FxHashMap::default();
        let mut vertices = Vec::new();
        let mut number = |vertex| {
            *numbers.entry(vertex).or_insert_with(|| {
                vertices.push(Vertex::clone(vertex));
                vertices.len() - 1
            })
        };
        let renamed: Vec<usize> = self.vertices.iter().map(&mut number).collect();
        for edge in vertices.iter_mut().flat_map(|vertex| &mut vertex.edges) {
            edge.to = renamed[edge.to];
        }
        let starts = self.starts.iter().map(|&start| renamed[start]).collect();
        Graph { vertices, starts, labels: self.labels }
    }

    /// For each vertex, the edges into it and where they come from.
    pub fn reversed(&self) -> Vec<Vec<(usize, &Edge)>> {
        let mut incoming = vec![Vec::new(); self.vertices.len()];
        for (from, vertex) in self.vertices.iter().enumerate() {
            vertex.edges.iter().for_each(|edge| incoming[edge.to].push((from, edge)));
        }
        incoming
    }

    /// Drops the edges that are on no accepting run, which turns prefix ambiguity into ambiguity.
    pub fn trimmed(mut self) -> Graph {
        let incoming = self.reversed();
        let mut useful = vec![false; self.vertices.len()];
        let mut pending: Vec<_> = (0..useful.len()).filter(|&v| self.vertices[v].accepts).collect();
        while let Some(vertex) = pending.pop() {
            if !std::mem::replace(&mut useful[vertex], true) {
                pending.extend(incoming[vertex].iter().map(|&(from, _)| from));
            }
        }
        self.vertices.iter_mut().for_each(|vertex| vertex.edges.retain(|edge| useful[edge.to]));
        self
    }
}

impl<H: Hops> Exploration<'_, H> {
    fn number(&mut self, key: Key) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() - 1
        })
    }

    fn hops(&mut self, from: usize, here: Surroundings) -> Result<Rc<[Hop]>, Refusal> {
        let context = self.contexts.of(here);
        let hops = match self.hops.entry((from, context)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(self.source.hops(from, context)?.into()),
        };
        self.budget.spend(STORAGE_COST + hops.len())?;
        Ok(Rc::clone(hops))
    }

    fn label(&mut self, character: usize, class: usize) -> Result<Option<Label>, Refusal> {
        Ok(match self.labels_by_class.entry((character, class)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => {
                let (set, class) = (self.source.character(character).0, &self.classes[class]);
                self.budget.spend(STORAGE_COST + set.ranges().len() + class.ranges().len())?;
                *slot.insert(self.labels.of(set.intersection(class)))
            }
        })
    }

    fn vertex(&mut self, key: Key) -> Result<Vertex, Refusal> {
        let is_counted = |hop: &Hop| if key.counted { hop.free > 0 } else { hop.memoized };
        let at_end = self.hops(key.point, Surroundings::between(key.before, None))?;
        let accepts = key.rest.is_none_or(|rest| rest == Beyond::Nothing)
            && at_end.iter().any(|hop| hop.to.is_none() && is_counted(hop));
        let mut edges = Vec::new();
        for (class, rest) in iproduct!(0..self.classes.len(), self.guesses.clone()) {
            let after = Some(self.classes[class].ranges()[0].0);
            let ends_in_line_feed = after == Some('\n'.into()) && rest == Some(Beyond::Nothing);
            let truth = if ends_in_line_feed { Beyond::LineFeed } else { Beyond::More };
            if key.rest.is_some_and(|guess| guess != truth) {
                continue;
            }
            let beyond = rest.unwrap_or(Beyond::More);
            let here = Surroundings { beyond, ..Surroundings::between(key.before, after) };
            for hop in &*self.hops(key.point, here)? {
                let Some(character) = hop.to else { continue };
                let Some(label) = self.label(character, class)? else { continue };
                let (_, span, point) = self.source.character(character);
                for (counted, exists) in [(true, is_counted(hop)), (false, !key.counted)] {
                    if exists {
                        self.budget.spend(STORAGE_COST + hop.loops.len())?;
                        let to = self.number(Key { point, before: after, rest, counted });
                        let (twice, loops) = (hop.free > 1, hop.loops.clone());
                        edges.push(Edge { to, label, twice, span, loops });
                    }
                }
            }
        }
        Ok(Vertex { edges, accepts, counted: key.counted })
    }
}
