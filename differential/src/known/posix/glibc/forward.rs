//! The first pass: the nodes that can be reached at each offset, and so the longest match.

use super::MATCHED_NEWLINE;
use super::nodes::Nodes;
use super::references::References;
use super::text::Text;
use super::tree::Op;
use crate::known::posix::trial::Run;

pub(super) struct Forward<'t> {
    text: Text<'t>,
    /// For each offset, the nodes that were led to.
    entered: Vec<Nodes>,
    /// For each offset, those of them whose `^` holds.
    pub reached: Vec<Nodes>,
    pub references: References<'t>,
}

impl<'t> Forward<'t> {
    /// The pass from the start of `text`, and the end of its longest match.
    pub fn run(text: Text<'t>, initial: &Nodes) -> Run<(Forward<'t>, Option<usize>)> {
        let blank = vec![Nodes::default(); text.bytes.len() + 1];
        text.trial.spend(blank.len())?;
        let references = References::new(text);
        let mut pass = Forward { text, entered: blank.clone(), reached: blank, references };
        pass.enter(0, initial, text.starts_line(0));
        let mut end = None;
        for at in 0..=text.bytes.len() {
            pass.follow_references(&pass.reached[at].clone(), at)?;
            end = pass.last_node(at).map(|_| at).or(end);
            pass.step(at)?;
        }
        Ok((pass, end))
    }

    /// The first node at which a match may end at `at`.
    pub fn last_node(&self, at: usize) -> Option<usize> {
        self.reached[at].iter().find(|&number| {
            let node = self.text.node(number);
            matches!(node.op, Op::End) && self.text.may_pass(node, at)
        })
    }

    /// Whether a path comes to the end of the pattern at `at`, anchors aside.
    pub fn may_end(&self, at: usize) -> bool {
        self.entered[at].iter().any(|node| matches!(self.text.node(node).op, Op::End))
    }

    fn enter(&mut self, at: usize, nodes: &Nodes, starts_line: bool) {
        self.entered[at].add(nodes);
        self.reached[at] = self.text.admitted(&self.entered[at], starts_line);
    }

    /// A step over one byte comes from a table, to which a newline always ends a line.
    fn step(&mut self, at: usize) -> Run<()> {
        let current = &self.reached[at];
        if current.is_empty() || at == self.text.bytes.len() {
            return Ok(());
        }
        let Text { graph, trial, bytes, .. } = self.text;
        let is_newline =
            || bytes[at] == b'\n' && (self.text.has_lines || trial.strikes(MATCHED_NEWLINE));
        let (mut stepped, mut leaps) = (Nodes::default(), Vec::new());
        trial.spend(current.len())?;
        for node in current.iter().map(|number| &graph.nodes[number]) {
            if let Some(length) = self.text.takes_wide(node, at) {
                leaps.extend((!node.needs.end).then_some((at + length, node.next)));
            } else if self.text.takes_byte(node, at)
                && (bytes[at].is_ascii() || matches!(node.op, Op::Byte(_)))
                && (!node.needs.end || is_newline())
            {
                trial.spend(graph.nodes.len() / 256)?;
                stepped.add(graph.closure(node.next));
            }
        }
        let starts_line = match self.entered[at + 1].is_empty() {
            true => stepped.iter().any(|node| graph.nodes[node].needs.start) && is_newline(),
            false => self.text.starts_line(at + 1),
        };
        self.enter(at + 1, &stepped, starts_line);
        leaps.into_iter().for_each(|(to, next)| self.enter(to, graph.closure(next), false));
        Ok(())
    }

    fn follow_references(&mut self, nodes: &Nodes, at: usize) -> Run<()> {
        let text = self.text;
        self.references.note_openings(nodes, at);
        for number in nodes.iter() {
            let node = text.node(number);
            let Op::Reference(group) = node.op else { continue };
            if !text.may_pass(node, at) {
                continue;
            }
            for length in self.references.resolve(number, group, at, &self.reached)? {
                let onward =
                    text.graph.closure(if length == 0 { node.exits[0] } else { node.next });
                let before = self.reached[at].len();
                self.enter(at + length, onward, text.starts_line(at + length));
                if length == 0 && self.reached[at].len() > before {
                    self.follow_references(onward, at)?;
                }
            }
        }
        Ok(())
    }
}
