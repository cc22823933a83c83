//! Which texts a reference may stand for. The first pass keeps no groups, so it looks for a place
//! where the group can open, one where it can close, and paths from each to the next.

use super::nodes::Nodes;
use super::text::Text;
use super::tree::Op;
use super::{ENDLESS_REFERENCE, FIRST_COPY_ONLY};
use crate::known::posix::trial::{Run, Stop};

/// The reference `node` can match at `at`, with its group at `from..to`.
#[derive(Clone, Copy)]
pub(super) struct Echo {
    pub node: usize,
    pub group: usize,
    pub at: usize,
    pub from: usize,
    pub to: usize,
}

impl Echo {
    pub fn len(self) -> usize {
        self.to - self.from
    }
}

/// The paths from a bound of a group that do not pass its other bound, as far as they are known.
struct Trail {
    node: usize,
    group: usize,
    start: usize,
    /// The nodes at each offset from `start` on.
    reached: Vec<Nodes>,
    done: usize,
}

struct Opening {
    inside: Trail,
    closings: Vec<Trail>,
}

pub(super) struct References<'t> {
    text: Text<'t>,
    openings: Vec<Opening>,
    /// In the order of their offsets.
    pub echoes: Vec<Echo>,
}

/// The echoes at one offset, with their numbers.
pub(super) fn echoes_at(echoes: &[Echo], at: usize) -> impl Iterator<Item = (usize, Echo)> {
    let first = echoes.partition_point(|echo| echo.at < at);
    (first..).zip(echoes[first..].iter().copied()).take_while(move |(_, echo)| echo.at == at)
}

impl<'t> References<'t> {
    pub fn new(text: Text<'t>) -> Self {
        References { text, openings: Vec::new(), echoes: Vec::new() }
    }

    pub fn note_openings(&mut self, nodes: &Nodes, at: usize) {
        for node in nodes.iter() {
            if let Op::Open(group) = self.text.node(node).op
                && self.text.graph.is_referred_to[group]
            {
                self.openings
                    .push(Opening { inside: Trail::new(node, group, at), closings: Vec::new() });
            }
        }
    }

    /// Finds the echoes of a reference, unless it has some here already, and gives their lengths.
    pub fn resolve(
        &mut self,
        node: usize,
        group: usize,
        at: usize,
        reached: &[Nodes],
    ) -> Run<Vec<usize>> {
        let References { text, openings, echoes } = self;
        let known = echoes.len();
        if echoes_at(echoes, at).any(|(_, echo)| echo.node == node) {
            return Ok(Vec::new());
        }
        text.trial.spend(openings.len())?;
        for Opening { inside, closings } in openings.iter_mut().filter(|o| o.inside.group == group)
        {
            let from = inside.start;
            let pairs = text.bytes[from..at].iter().zip(&text.bytes[at..]);
            let limit = from + pairs.take_while(|(a, b)| a == b).count();
            let try_closing = |closing: &mut Trail, echoes: &mut Vec<Echo>| {
                if closing.arrives(text, echoes, node, at)? {
                    echoes.push(Echo { node, group, at, from, to: closing.start });
                }
                Ok(())
            };
            for closing in closings.iter_mut().take_while(|closing| closing.start <= limit) {
                try_closing(closing, echoes)?;
            }
            let untried = closings.last().map_or(from, |closing| closing.start + 1);
            for (to, nodes) in reached.iter().enumerate().take(limit + 1).skip(untried) {
                let closers = nodes.iter().filter(|&node| text.node(node).closes(group));
                for (nth, closer) in closers.enumerate() {
                    if nth > 0 && text.trial.strikes(FIRST_COPY_ONLY) {
                        break;
                    }
                    if inside.arrives(text, echoes, closer, to)? {
                        let mut closing = Trail::new(closer, group, to);
                        try_closing(&mut closing, echoes)?;
                        closings.push(closing);
                    }
                }
            }
        }
        Ok(echoes[known..].iter().map(|echo| echo.len()).collect())
    }
}

impl Trail {
    fn new(node: usize, group: usize, start: usize) -> Trail {
        Trail { node, group, start, reached: Vec::new(), done: start }
    }

    fn nodes(&mut self, at: usize) -> &mut Nodes {
        let index = at - self.start;
        self.reached.resize(self.reached.len().max(index + 1), Nodes::default());
        &mut self.reached[index]
    }

    /// Whether one of the paths is at `node` at the offset `end`.
    fn arrives(&mut self, text: &Text, echoes: &[Echo], node: usize, end: usize) -> Run<bool> {
        let resumed = match self.done == self.start {
            true => self.expanded(text, &Nodes::of(self.node)),
            false => self.nodes(self.done).clone(),
        };
        self.settle(text, echoes, resumed)?;
        while self.done < end {
            let at = self.done;
            for node in self.nodes(at).clone().iter().map(|node| text.node(node)) {
                // A wide character counts as taken after its first byte, too.
                for length in text.takes(node, at).into_iter().flat_map(|length| [1, length]) {
                    self.nodes(at + length).insert(node.next);
                }
            }
            self.done += 1;
            let entered = self.nodes(at + 1).clone();
            self.settle(text, echoes, self.expanded(text, &entered))?;
        }
        Ok(self.nodes(end).contains(node))
    }

    /// Makes `nodes` those of the latest offset, and leads on through the references among them.
    fn settle(&mut self, text: &Text, echoes: &[Echo], mut nodes: Nodes) -> Run<()> {
        let at = self.done;
        'again: loop {
            text.trial.spend(2 + nodes.len() + echoes_at(echoes, at).count())?;
            for (_, echo) in echoes_at(echoes, at) {
                let reference = text.node(echo.node);
                if !nodes.contains(echo.node) {
                    continue;
                } else if echo.len() > 0 {
                    self.nodes(at + echo.len()).insert(reference.next);
                } else if !nodes.contains(reference.exits[0]) {
                    let onward = self.expanded(text, &Nodes::of(reference.exits[0]));
                    if onward.is_empty() {
                        return Err(Stop::Endless(ENDLESS_REFERENCE));
                    }
                    nodes.add(&onward);
                    continue 'again;
                }
            }
            *self.nodes(at) = text.admitted(&nodes, text.starts_line(at));
            return Ok(());
        }
    }

    /// The closure of `nodes` up to the other bound. Near that bound, references count as empty.
    fn expanded(&self, text: &Text, nodes: &Nodes) -> Nodes {
        let is_inside = text.node(self.node).opens(self.group);
        let is_bound = |node: usize| match is_inside {
            true => text.node(node).closes(self.group),
            false => text.node(node).opens(self.group),
        };
        let mut all = Nodes::default();
        for node in nodes.iter() {
            let closure = text.graph.closure(node);
            if !closure.iter().any(is_bound) {
                all.add(closure);
                continue;
            }
            let mut pending = vec![node];
            while let Some(node) = pending.pop() {
                if (is_inside || !is_bound(node)) && all.insert(node) && !is_bound(node) {
                    pending.extend(&text.node(node).exits);
                }
            }
        }
        all
    }
}
