//! The position automaton. Tags and anchors ride on the steps from one leaf to the next.

use std::collections::HashMap;

use itertools::Itertools;

use super::tags::Tags;
use super::tree::{Reads, Tree};
use super::{NO_EMPTY_ITERATION, ONE_EMPTY_WAY};
use crate::known::posix::regexec::Anchors;
use crate::known::posix::trial::{Run, Trial};

pub(super) struct Automaton {
    pub tags: Tags,
    pub entries: Vec<Step>,
    /// The steps out of each state, those of outer nodes first.
    pub steps: Vec<Vec<(Reads, Step)>>,
    pub last: usize,
}

pub(super) struct Step {
    pub to: usize,
    pub passes: Passage,
}

/// What a path meets while it consumes nothing.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Passage {
    /// Each tag that it sets, or with `false` clears. Only the groups' own tags are cleared.
    tags: Vec<(usize, bool)>,
    pub anchors: Anchors,
}

impl Passage {
    fn then(&self, later: &Passage) -> Passage {
        let mut tags = [&later.tags[..], &self.tags].concat();
        tags.sort_by_key(|(tag, _)| *tag);
        tags.dedup_by_key(|(tag, _)| *tag);
        Passage { tags, anchors: self.anchors | later.anchors }
    }

    /// The offsets of a path after it has passed here at `at`.
    pub fn marked(&self, offsets: &[isize], at: isize) -> Vec<isize> {
        let mut offsets = offsets.to_vec();
        self.tags.iter().for_each(|&(tag, sets)| offsets[tag] = if sets { at } else { -1 });
        offsets
    }
}

/// A leaf with which a part can begin or end, and what lies between it and that end of the part.
struct Edge<'t> {
    state: usize,
    reads: &'t Reads,
    passes: Passage,
}

#[derive(Default)]
struct Outline<'t> {
    first: Vec<Edge<'t>>,
    last: Vec<Edge<'t>>,
    /// The ways to consume nothing, of which TRE knows only the first.
    empty: Vec<Passage>,
}

impl Automaton {
    pub fn build(
        tree: Tree,
        last_position: usize,
        tags: Tags,
        has_references: bool,
        trial: &Trial,
    ) -> Run<Automaton> {
        let tree = tree.then(Tree::Leaf(last_position, Reads::range((0, 0))));
        let mut builder = Builder {
            tags: &tags,
            has_references,
            trial,
            states: HashMap::new(),
            links: Vec::new(),
        };
        let first = builder.outline(&tree)?.first;
        let last = builder.state(last_position);
        let mut steps: Vec<_> = builder.states.iter().map(|_| Vec::new()).collect();
        for (from, reads, step) in builder.links.into_iter().flatten() {
            steps[from].push((reads, step));
        }
        let entries = first.into_iter().map(|edge| Step { to: edge.state, passes: edge.passes });
        Ok(Automaton { entries: entries.collect(), steps, last, tags })
    }
}

struct Builder<'b> {
    tags: &'b Tags,
    has_references: bool,
    trial: &'b Trial,
    states: HashMap<usize, usize>,
    /// The steps that each node makes, with the state that they leave.
    links: Vec<Vec<(usize, Reads, Step)>>,
}

impl Builder<'_> {
    fn state(&mut self, position: usize) -> usize {
        let count = self.states.len();
        *self.states.entry(position).or_insert(count)
    }

    fn outline<'t>(&mut self, tree: &'t Tree) -> Run<Outline<'t>> {
        let passing = |tags, anchors| Outline {
            empty: vec![Passage { tags, anchors }],
            ..Outline::default()
        };
        let slot = self.links.len();
        self.links.push(Vec::new());
        Ok(match tree {
            Tree::Empty => passing(vec![], Anchors::NONE),
            Tree::Tag(tag) => passing(vec![(*tag, true)], Anchors::NONE),
            Tree::Anchor(anchors) => passing(vec![], *anchors),
            Tree::Leaf(position, reads) => {
                let state = self.state(*position);
                let edge = || vec![Edge { state, reads, passes: Passage::default() }];
                Outline { first: edge(), last: edge(), empty: Vec::new() }
            }
            Tree::Group(number, body) => {
                let cleared =
                    self.tags.inside(*number).map(|inner| (self.tags.own(inner, 0), false));
                let open = cleared.chain([(self.tags.own(*number, 0), true)]).collect();
                let [open, close] = [open, vec![(self.tags.own(*number, 1), true)]]
                    .map(|tags| passing(tags, Anchors::NONE));
                let body = self.outline(body)?;
                self.joined(self.joined(open, body)?, close)?
            }
            Tree::Pair(left, right) => {
                let (left, right) = (self.outline(left)?, self.outline(right)?);
                self.links[slot] = self.link(&left.last, &right.first)?;
                self.joined(left, right)?
            }
            Tree::Either(left, right) => {
                let (mut both, right) = (self.outline(left)?, self.outline(right)?);
                both.first.extend(right.first);
                both.last.extend(right.last);
                right.empty.into_iter().for_each(|way| self.offer(&mut both.empty, way));
                both
            }
            Tree::Loop(counts, body) => {
                let mut body = self.outline(body)?;
                if counts.max.is_none() {
                    self.links[slot] = self.link(&body.last, &body.first)?;
                    // Every iteration after the first consumes something.
                    if self.has_references
                        && !body.empty.is_empty()
                        && !self.trial.strikes(NO_EMPTY_ITERATION)
                    {
                        body.last.extend(self.across(&body.last, &body.empty, Passage::then)?);
                    }
                }
                if counts.min == 0 {
                    self.offer(&mut body.empty, Passage::default());
                }
                body
            }
        })
    }

    /// Another way to be empty matters if it can hold where the earlier ones do not, or if a
    /// reference can tell them apart.
    fn offer(&self, ways: &mut Vec<Passage>, way: Passage) {
        let is_covered = ways.iter().any(|earlier| {
            earlier.anchors | way.anchors == way.anchors
                && (!self.has_references || earlier.tags == way.tags)
        });
        if ways.is_empty() || !(is_covered || self.trial.strikes(ONE_EMPTY_WAY)) {
            ways.push(way);
        }
    }

    /// `edges` with each of `ways` joined on.
    fn across<'t>(
        &self,
        edges: &[Edge<'t>],
        ways: &[Passage],
        join: fn(&Passage, &Passage) -> Passage,
    ) -> Run<Vec<Edge<'t>>> {
        let pairs = ways.iter().cartesian_product(edges).map(|(way, edge)| {
            self.trial.spend(4 + edge.passes.tags.len())?;
            Ok(Edge { passes: join(&edge.passes, way), ..*edge })
        });
        pairs.collect()
    }

    fn joined<'t>(&self, left: Outline<'t>, right: Outline<'t>) -> Run<Outline<'t>> {
        let mut first = self.across(&right.first, &left.empty, |edge, way| way.then(edge))?;
        let mut last = self.across(&left.last, &right.empty, Passage::then)?;
        first.extend(left.first);
        last.extend(right.last);
        let mut empty = Vec::new();
        for (left, right) in left.empty.iter().cartesian_product(&right.empty) {
            self.trial.spend(1 + empty.len())?;
            self.offer(&mut empty, left.then(right));
        }
        Ok(Outline { first, last, empty })
    }

    /// Of neighbouring leaves with one position only the first is a target.
    fn link(&self, sources: &[Edge], targets: &[Edge]) -> Run<Vec<(usize, Reads, Step)>> {
        let targets = targets.iter().dedup_by(|a, b| {
            a.state == b.state && (a.passes == b.passes || self.trial.strikes(ONE_EMPTY_WAY))
        });
        let pairs = sources.iter().cartesian_product(targets.collect_vec()).map(|(from, to)| {
            self.trial.spend(4)?;
            let step = Step { to: to.state, passes: from.passes.then(&to.passes) };
            Ok((from.state, from.reads.clone(), step))
        });
        pairs.collect()
    }
}
