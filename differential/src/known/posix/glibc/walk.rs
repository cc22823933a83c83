//! The third pass: a walk through the nodes that were kept, which sets the groups as it goes.

use super::nodes::Nodes;
use super::text::Text;
use super::tree::Op;
use super::{ENDLESS_WALK, GARBLED_GROUPS, STALE_GROUP, WALK_CUT_SHORT, WALK_SKIPS_BOUND};
use crate::known::posix::regexec::{Bounds, UNSET};
use crate::known::posix::trial::{Run, Stop, Trial};

#[derive(Clone)]
struct Walker {
    node: usize,
    at: usize,
    groups: Groups,
    /// The nodes passed since it last consumed anything.
    passed: Nodes,
}

#[derive(Clone)]
struct Groups {
    now: Vec<Bounds>,
    /// As they were when a group last closed on some text.
    saved: Vec<Bounds>,
    /// As they were before each group last opened. glibc has no such record.
    before: Vec<Vec<Bounds>>,
}

/// The groups of the match that ends at the node `last` and the last offset of `kept`. `None` if
/// the walk gets stuck.
pub(super) fn walk(text: Text, kept: &[Nodes], last: usize) -> Run<Option<Vec<Bounds>>> {
    let (graph, trial, end) = (text.graph, text.trial, kept.len() - 1);
    let mut now = vec![UNSET; graph.stand_ins.len()];
    now[0] = [0, end as isize];
    let groups = Groups { saved: now.clone(), before: vec![Vec::new(); now.len()], now };
    let mut walker = Walker { node: graph.first, at: 0, groups, passed: Nodes::default() };
    let backtracks = graph.has_forks && graph.has_references;
    let (mut postponed, mut idle_steps) = (Vec::<Walker>::new(), 0);
    while walker.at <= end {
        trial.spend(4)?;
        walker.mark(text);
        let is_done = (walker.node, walker.at) == (last, end);
        let is_circling = walker.passed.contains(walker.node);
        let mut is_stuck = false;
        if is_done || (backtracks && is_circling) {
            let has_open_group =
                walker.groups.now.iter().any(|&[start, end]| start >= 0 && end < 0);
            if let Some(other) = postponed.pop_if(|_| has_open_group) {
                walker = other;
                let is_bound = matches!(text.node(walker.node).op, Op::Open(_) | Op::Close(..));
                if is_bound && !trial.strikes(WALK_SKIPS_BOUND) {
                    continue;
                }
            } else if is_done || trial.strikes(WALK_CUT_SHORT) {
                break;
            } else {
                is_stuck = true;
            }
        }
        // Where it goes next depends only on the nodes passed, so a long stay is an endless one.
        idle_steps = if is_circling { idle_steps + 1 } else { 0 };
        if !backtracks && idle_steps > graph.nodes.len() {
            return Err(Stop::Endless(ENDLESS_WALK));
        }
        if is_stuck || !walker.advance(text, kept, backtracks.then_some(&mut postponed)) {
            let Some(other) = postponed.pop() else { return Ok(None) };
            walker = other;
        }
    }
    Ok(Some(walker.groups.now))
}

impl Walker {
    fn mark(&mut self, text: Text) {
        let at = self.at as isize;
        match text.node(self.node).op {
            Op::Open(group) => self.groups.open(group, text.graph.innermost[group], at, text.trial),
            Op::Close(group, is_optional) => self.groups.close(group, is_optional, at, text.trial),
            _ => {}
        }
    }

    /// Whether it could go on. Only a walk that backtracks checks what it consumes.
    fn advance(&mut self, text: Text, kept: &[Nodes], postponed: Option<&mut Vec<Walker>>) -> bool {
        let node = text.node(self.node);
        let is_kept = |node: usize, at: usize| kept.get(at).is_some_and(|kept| kept.contains(node));
        let length = match node.op {
            _ if node.is_free() => Some(0),
            Op::Reference(group) => {
                let [start, end] = self.groups.now[group];
                let referred = text.bytes.get(start as usize..end as usize);
                let holds =
                    referred.is_some_and(|referred| text.bytes[self.at..].starts_with(referred));
                usize::try_from(end - start).ok().filter(|_| holds || postponed.is_none())
            }
            _ => text.takes(node, self.at),
        };
        let Some(length) = length else { return false };
        if length > 0 {
            (self.node, self.at, self.passed) = (node.next, self.at + length, Nodes::default());
            return postponed.is_none() || is_kept(self.node, self.at);
        }
        self.passed.insert(self.node);
        let mut exits = node.exits.iter().copied().filter(|&exit| is_kept(exit, self.at));
        self.node = match (exits.next(), exits.next(), postponed) {
            (None, ..) => return false,
            (Some(first), Some(second), _) if self.passed.contains(first) => second,
            (Some(first), Some(second), Some(postponed)) => {
                postponed.push(Walker { node: second, ..self.clone() });
                first
            }
            (Some(first), ..) => first,
        };
        true
    }
}

impl Groups {
    fn open(&mut self, group: usize, innermost: usize, at: isize, trial: &Trial) {
        self.before[group].clone_from(&self.now);
        self.now[group] = [at, -1];
        for inner in &mut self.now[group + 1..=innermost] {
            *inner = trial.choose(STALE_GROUP, *inner, UNSET);
        }
    }

    /// An optional iteration that is empty is undone, by going back to the groups last saved.
    fn close(&mut self, group: usize, is_optional: bool, at: isize, trial: &Trial) {
        if self.now[group][0] < at {
            self.now[group][1] = at;
            self.saved.clone_from(&self.now);
        } else if is_optional && self.saved[group][0] >= 0 {
            let before = &self.before[group];
            let is_mended =
                !before.is_empty() && *before != self.saved && !trial.strikes(GARBLED_GROUPS);
            self.now.clone_from(if is_mended { before } else { &self.saved });
        } else {
            self.now[group][1] = at;
        }
    }
}
