//! The code for a tree. The interpreter can mistake any number for an address, so instructions
//! and their operands lie where they do in the engine.

use itertools::Itertools;

use super::tree::{ANY, Loop, Node};

/// An instruction, by its number in the engine.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Op {
    /// Matches units, a reference or an anchor, and leaves no way back.
    Test = 0,
    GreedyRun = 3,
    LazyRun = 6,
    Choice = 23,
    GreedyLoop = 24,
    LazyLoop = 25,
    NoMarkAndCount = 26,
    MarkAndCount = 27,
    GreedyCount = 28,
    LazyCount = 29,
    NoMark = 30,
    Mark = 31,
    Capture = 32,
    Rewind = 33,
    Barrier = 34,
    Refute = 35,
    Commit = 36,
    IfSet = 37,
    Jump = 38,
    Stop = 40,
}

#[derive(Clone, Copy)]
pub(super) enum Cell<'t> {
    /// With the node that it matches, if any.
    Op(Op, Option<&'t Node>),
    Operand(i64),
}

#[derive(Default)]
pub(super) struct Code<'t> {
    pub cells: Vec<Cell<'t>>,
    /// The texts and sets, which operands give by their index.
    table: Vec<String>,
}

impl Op {
    /// What an operand is taken for when the interpreter backtracks to it.
    pub fn mistaken(operand: i64) -> Option<Op> {
        use Op::*;
        let loops = [GreedyLoop, LazyLoop, NoMarkAndCount, MarkAndCount, GreedyCount, LazyCount];
        let others = [Choice, NoMark, Mark, Capture, Rewind, Barrier, Commit];
        // Three bits stand for the direction, for ignoring case, and for backtracking itself.
        match operand & !(64 | 128 | 512) {
            3..=5 => Some(GreedyRun),
            6..=8 => Some(LazyRun),
            number => loops.into_iter().chain(others).find(|&op| op as i64 == number),
        }
    }
}

impl<'t> Code<'t> {
    pub fn new(root: &'t Node) -> Self {
        let mut code = Code::default();
        let failure = code.branch(Op::Choice);
        code.group(0, root);
        code.land(failure);
        code.emit(Op::Stop, &[]);
        code
    }

    /// The number of instructions for which the interpreter keeps room on its stacks.
    pub fn tracked(&self) -> usize {
        let is_tracked = |op| ![Op::Test, Op::NoMark, Op::IfSet, Op::Stop].contains(op);
        self.cells.iter().filter(|cell| matches!(cell, Cell::Op(op, _) if is_tracked(op))).count()
    }

    fn emit(&mut self, op: Op, operands: &[i64]) {
        self.emit_for(op, None, operands);
    }

    fn emit_for(&mut self, op: Op, node: Option<&'t Node>, operands: &[i64]) {
        self.cells.push(Cell::Op(op, node));
        self.cells.extend(operands.iter().copied().map(Cell::Operand));
    }

    /// Emits an instruction whose address is still to [`land`](Self::land).
    fn branch(&mut self, op: Op) -> usize {
        self.emit(op, &[0]);
        self.cells.len() - 1
    }

    fn land(&mut self, branch: usize) {
        self.cells[branch] = Cell::Operand(self.cells.len() as i64);
    }

    /// The operand that stands for a text or a set.
    fn operand(&mut self, node: &Node) -> i64 {
        let units = node.units();
        if let [unit] = units
            && let Some(character) = unit.literal().or_else(|| unit.exception())
        {
            return character.into();
        }
        let separator = if matches!(node, Node::Set(_)) { "|" } else { "" };
        let key = units.iter().map(|unit| &unit.source).join(separator);
        self.table.iter().position(|other| *other == key).unwrap_or_else(|| {
            self.table.push(key);
            self.table.len() - 1
        }) as i64
    }

    fn node(&mut self, node: &'t Node) {
        match node {
            Node::Empty => {}
            Node::Nothing | Node::Assert(_) => self.emit_for(Op::Test, Some(node), &[]),
            Node::Text(_) | Node::Set(_) => {
                let operand = self.operand(node);
                self.emit_for(Op::Test, Some(node), &[operand]);
            }
            Node::Reference { group, .. } => self.emit_for(Op::Test, Some(node), &[*group as i64]),
            Node::Run(counts, unit) => {
                let operand = self.operand(unit);
                if counts.min > 0 {
                    self.emit_for(Op::Test, Some(node), &[operand, counts.min]);
                }
                if counts.max > counts.min {
                    let op = if counts.lazy { Op::LazyRun } else { Op::GreedyRun };
                    self.emit_for(op, Some(unit), &[operand, optional(*counts)]);
                }
            }
            Node::Loop(counts, body) => self.repeat(*counts, body),
            Node::List(parts) => parts.iter().for_each(|part| self.node(part)),
            Node::Alt(branches) => {
                let mut exits = Vec::new();
                for (index, branch) in branches.iter().enumerate() {
                    let next = (index + 1 < branches.len()).then(|| self.branch(Op::Choice));
                    self.node(branch);
                    if let Some(next) = next {
                        exits.push(self.branch(Op::Jump));
                        self.land(next);
                    }
                }
                exits.into_iter().for_each(|exit| self.land(exit));
            }
            Node::Group(number, body) => self.group(*number, body),
            Node::Atomic(body) => self.between(&[Op::Barrier], body, &[Op::Commit]),
            Node::Look { negated: false, body } => {
                self.between(&[Op::Barrier, Op::Mark], body, &[Op::Rewind, Op::Commit]);
            }
            Node::Look { negated: true, body } => {
                self.plain(&[Op::Barrier]);
                let failure = self.branch(Op::Choice);
                self.between(&[], body, &[Op::Refute]);
                self.land(failure);
                self.plain(&[Op::Commit]);
            }
            Node::IfSet(group, branches) => {
                self.plain(&[Op::Barrier]);
                let failure = self.branch(Op::Choice);
                self.emit(Op::IfSet, &[*group as i64]);
                self.branches(failure, &[Op::Commit], branches);
            }
            Node::IfMatches(test, branches) => {
                self.plain(&[Op::Barrier, Op::Mark]);
                let failure = self.branch(Op::Choice);
                self.node(test);
                self.branches(failure, &[Op::Rewind, Op::Commit], branches);
            }
        }
    }

    fn plain(&mut self, ops: &[Op]) {
        ops.iter().for_each(|&op| self.emit(op, &[]));
    }

    fn between(&mut self, before: &[Op], body: &'t Node, after: &[Op]) {
        self.plain(before);
        self.node(body);
        self.plain(after);
    }

    fn group(&mut self, number: usize, body: &'t Node) {
        self.between(&[Op::Mark], body, &[]);
        self.emit(Op::Capture, &[number as i64, -1]);
    }

    /// The branches of a conditional, each after the instructions that end its test.
    fn branches(&mut self, failure: usize, end_of_test: &[Op], branches: &'t [Node]) {
        self.between(end_of_test, branches.first().unwrap_or(&Node::Empty), &[]);
        let exit = self.branch(Op::Jump);
        self.land(failure);
        self.between(end_of_test, branches.get(1).unwrap_or(&Node::Empty), &[]);
        self.land(exit);
    }

    fn repeat(&mut self, counts: Loop, body: &'t Node) {
        let is_counted = counts.max < ANY || counts.min > 1;
        // The count is that of the optional iterations, so it starts below zero.
        match (is_counted, counts.min) {
            (true, 0) => self.emit(Op::NoMarkAndCount, &[0]),
            (true, min) => self.emit(Op::MarkAndCount, &[1 - min]),
            (false, 0) => self.emit(Op::NoMark, &[]),
            (false, _) => self.emit(Op::Mark, &[]),
        }
        let entry = (counts.min == 0).then(|| self.branch(Op::Jump));
        let start = self.cells.len() as i64;
        self.node(body);
        entry.into_iter().for_each(|entry| self.land(entry));
        match (is_counted, counts.lazy) {
            (true, false) => self.emit(Op::GreedyCount, &[start, optional(counts)]),
            (true, true) => self.emit(Op::LazyCount, &[start, optional(counts)]),
            (false, false) => self.emit(Op::GreedyLoop, &[start]),
            (false, true) => self.emit(Op::LazyLoop, &[start]),
        }
    }
}

fn optional(counts: Loop) -> i64 {
    if counts.max == ANY { ANY } else { counts.max - counts.min }
}
