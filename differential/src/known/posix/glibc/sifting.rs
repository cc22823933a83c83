//! The second pass, from the end of the match backwards: it keeps the nodes that lead to that end.
//!
//! Each echo that it meets starts a sifting of its own, in which the echo's group is pinned to the
//! echo's offsets. What all siftings keep is pooled.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashSet;

use super::ENDLESS_REFERENCE;
use super::forward::Forward;
use super::nodes::Nodes;
use super::references::{Echo, echoes_at};
use super::text::Text;
use super::tree::Op;
use crate::known::posix::trial::{Run, Stop};

/// No path through empty references is this long, unless it goes round in a circle.
const MAX_DEPTH: usize = 5_000;

/// A node at an offset.
type Point = (usize, usize);

/// The nodes kept at each offset up to the end of the match, and the node at which it ends. With
/// references, a match that does not survive gives way to the next shorter one.
pub(super) fn sift(text: Text, pass: &Forward, longest: usize) -> Run<Option<(Vec<Nodes>, usize)>> {
    let echoes = &pass.references.echoes[..];
    let mut sieve = Sieve {
        text,
        reached: &pass.reached,
        echoes,
        longest_step: echoes.iter().map(|echo| echo.len()).fold(4, usize::max),
        pool: Vec::new(),
        pins: Vec::new(),
        running: Vec::new(),
        dead_ends: HashSet::new(),
    };
    let shortest = if text.graph.has_references { 0 } else { longest };
    for end in (shortest..=longest).rev().filter(|&end| pass.may_end(end)) {
        // Where the anchors of every end fail, node 0 is taken for one.
        let last = pass.last_node(end).unwrap_or(0);
        sieve.pool = vec![Nodes::default(); end + 1];
        sieve.sift((last, end))?;
        if !sieve.pool[0].is_empty() {
            return Ok(Some((sieve.pool, last)));
        }
    }
    Ok(None)
}

struct Sieve<'s> {
    text: Text<'s>,
    reached: &'s [Nodes],
    echoes: &'s [Echo],
    longest_step: usize,
    pool: Vec<Nodes>,
    /// The numbers of the echoes whose groups are pinned, in ascending order.
    pins: Vec<usize>,
    /// Where each running sifting began, and how many pins it has.
    running: Vec<(Point, usize)>,
    /// Empty echoes, each with a group whose bounds were not found behind it.
    dead_ends: HashSet<(usize, usize)>,
}

impl Sieve<'_> {
    fn sift(&mut self, goal: Point) -> Run<()> {
        if self.running.contains(&(goal, self.pins.len())) {
            return Err(Stop::Endless(ENDLESS_REFERENCE));
        } else if self.running.len() > MAX_DEPTH {
            return Err(Stop::Exhausted);
        }
        self.running.push((goal, self.pins.len()));
        let (text, (last, end)) = (self.text, goal);
        let (mut kept, mut lowest) = (vec![Nodes::default(); end + 1], end);
        for at in (0..=end).rev() {
            if lowest - at > self.longest_step {
                break;
            }
            text.trial.spend(4 + self.reached[at].len() * (1 + self.pins.len()))?;
            let useful = if at == end { Nodes::of(last) } else { self.leading_into(&kept, at)? };
            kept[at] = self.with_origins(useful, at)?;
            if !kept[at].is_empty() {
                self.pool[at].add(&kept[at]);
                lowest = at;
            }
            self.sift_from_echoes(&kept, at, goal)?;
        }
        self.running.pop();
        Ok(())
    }

    /// The nodes that consume something at `at` and lead to one that is kept.
    fn leading_into(&mut self, kept: &[Nodes], at: usize) -> Run<Nodes> {
        let (text, reached, mut useful) = (self.text, self.reached, Nodes::default());
        for number in reached[at].iter() {
            let node = text.node(number);
            if let Some(length) = text.takes(node, at)
                && kept.get(at + length).is_some_and(|kept| kept.contains(node.next))
                && !self.crosses_a_pin((node.next, at + length), (number, at))?
            {
                useful.insert(number);
            }
        }
        Ok(useful)
    }

    fn sift_from_echoes(&mut self, kept: &[Nodes], at: usize, goal: Point) -> Run<()> {
        let mut here: Vec<_> = echoes_at(self.echoes, at).collect();
        here.sort_by_key(|(_, echo)| echo.node);
        self.text.trial.spend(here.len())?;
        for (number, echo) in here {
            let node = self.text.node(echo.node);
            let after = (if echo.len() == 0 { node.exits[0] } else { node.next }, at + echo.len());
            if (echo.node, at) != goal
                && self.reached[at].contains(echo.node)
                && kept.get(after.1).is_some_and(|kept| kept.contains(after.0))
                && !self.crosses_a_pin((echo.node, at), after)?
            {
                let place = self.pins.binary_search(&number).err();
                place.inspect(|&place| self.pins.insert(place, number));
                self.sift((echo.node, at))?;
                place.map(|place| self.pins.remove(place));
            }
        }
        Ok(())
    }

    /// `nodes` and those that freely lead to them, but for what would move a pinned group.
    fn with_origins(&self, mut nodes: Nodes, at: usize) -> Run<Nodes> {
        let graph = self.text.graph;
        nodes.add(&graph.origins_of_all(&nodes).filtered(|node| self.reached[at].contains(node)));
        let pins = self.pins.iter().map(|&pin| self.echoes[pin]);
        for Echo { group, to, .. } in pins.filter(|pin| pin.from < at && at <= pin.at) {
            let opens = |&node: &usize| graph.nodes[node].opens(group);
            let closes = |&node: &usize| graph.nodes[node].closes(group);
            let (open, close) =
                (nodes.iter().filter(opens).last(), nodes.iter().filter(closes).last());
            if let Some(open) = open.filter(|_| at == to) {
                nodes = self.without(&nodes, open, at)?;
            }
            // The set shrinks under an index that runs through it, so some nodes are passed over.
            let mut index = 0;
            while let Some(node) = { nodes.iter().nth(index) } {
                let is_apart = |close| {
                    !graph.origins(node).contains(close) && !graph.closure(node).contains(close)
                };
                if at == to && close.is_some_and(is_apart) {
                    let fewer = self.without(&nodes, node, at)?;
                    if fewer == nodes {
                        return Err(Stop::Endless(ENDLESS_REFERENCE));
                    }
                    nodes = fewer;
                    continue;
                } else if at != to && (opens(&node) || closes(&node)) {
                    nodes = self.without(&nodes, node, at)?;
                }
                index += 1;
            }
        }
        Ok(nodes)
    }

    /// `nodes` without `unwanted` and those that lead to nothing else.
    fn without(&self, nodes: &Nodes, unwanted: usize, at: usize) -> Run<Nodes> {
        let graph = self.text.graph;
        let origins = graph.origins(unwanted);
        self.text.trial.spend(nodes.len() + origins.len())?;
        let leads_elsewhere = |exit: &usize| !origins.contains(*exit) && nodes.contains(*exit);
        let forks = origins.filtered(|node| {
            node != unwanted && graph.nodes[node].exits.iter().any(leads_elsewhere)
        });
        let spared = graph.origins_of_all(&forks);
        let is_spared = |node| spared.contains(node) && self.reached[at].contains(node);
        Ok(nodes.filtered(|node| !origins.contains(node) || is_spared(node)))
    }

    /// Whether a step between two points would enter or leave a pinned group.
    fn crosses_a_pin(&mut self, one: Point, other: Point) -> Run<bool> {
        for index in 0..self.pins.len() {
            let pin = self.echoes[self.pins[index]];
            if self.side(pin, one, 0)? != self.side(pin, other, 0)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a point lies before, in or after a pinned group. At the offset of a bound, that
    /// depends on whether the bound is still to come.
    fn side(&mut self, pin: Echo, (from, at): Point, depth: usize) -> Run<Ordering> {
        let (at_start, at_end) = (at == pin.from, at == pin.to);
        if !at_start && !at_end {
            return Ok(if at < pin.from {
                Less
            } else if at > pin.to {
                Greater
            } else {
                Equal
            });
        } else if depth > MAX_DEPTH {
            return Err(Stop::Endless(ENDLESS_REFERENCE));
        }
        let graph = self.text.graph;
        self.text.trial.spend(graph.closure(from).len())?;
        for number in graph.closure(from).iter() {
            let node = &graph.nodes[number];
            if at_start && node.opens(pin.group) {
                return Ok(Less);
            } else if at_end && node.closes(pin.group) {
                return Ok(Equal);
            } else if !matches!(node.op, Op::Reference(_)) {
                continue;
            }
            for (index, echo) in echoes_at(self.echoes, at) {
                if echo.node != number
                    || echo.len() > 0
                    || self.dead_ends.contains(&(index, pin.group))
                {
                    continue;
                } else if node.exits[0] == from {
                    return Ok(if at_start { Less } else { Equal });
                }
                match self.side(pin, (node.exits[0], at), depth + 1)? {
                    Less => return Ok(Less),
                    Equal if at_end => return Ok(Equal),
                    _ => self.dead_ends.insert((index, pin.group)),
                };
            }
        }
        Ok(if at_end { Greater } else { Equal })
    }
}
