//! The lockstep matcher.
//!
//! The machine of van Litsenborgh 2022, Section 4.5, reads from left to right, and must bound the
//! number of lookaheads that run at once. This one reads from right to left, in which direction an
//! alternating automaton is deterministic: whether a node leads to a match from one offset depends
//! only on which nodes do from the next. So the result of a lookahead is known before it is needed,
//! and each node has to carry only the groups of its best path.

use std::mem;

use rexamine_syntax::{Match, Mode, Pattern, Refusal, Span, Verdict, limits};

use super::program::{Goal, Node, Program, Tag};
use super::{check_mode, drawing};
use crate::modes::{self, Window};

/// The most registers that all nodes together may hold.
const MAX_REGISTERS: usize = 1 << 25;

/// The value of a register that nothing on the rest of the path writes.
const UNWRITTEN: usize = usize::MAX;
/// The value of a register whose last write unsets its group.
const CLEARED: usize = usize::MAX - 1;

/// A matcher that finds the preferred match and its groups in one pass over the subject, with
/// lookaheads and atomic groups at any depth. Its memory for threads depends on the pattern alone.
///
/// ```
/// use rexamine_automata::lookahead::LookaheadLockstep;
/// use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
///
/// let pattern = Pattern::parse(r"(?:(?=(\w+))[a-c])+", Flags::NONE, &Dialect::JAVA)?;
/// let answer = LookaheadLockstep::new(&pattern)?.answer("-abxy", Mode::Search)?;
/// assert_eq!(answer.to_string(), "1..3 2..5");
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Debug)]
pub struct LookaheadLockstep {
    pattern: Pattern,
    program: Program,
    /// For each node, the nodes that have it as a successor.
    sources: Vec<Vec<usize>>,
    /// The nodes at which paths end.
    ends: Vec<usize>,
    here: Threads,
    later: Threads,
    /// A bit for each node that may lead to a match from the current offset.
    candidates: Vec<u64>,
}

/// The nodes that lead to a match from one offset, each with what its best path writes.
#[derive(Clone, Debug)]
struct Threads {
    live: Vec<usize>,
    /// For each node, where its row of `registers` starts.
    rows: Vec<Option<usize>>,
    registers: Vec<usize>,
    width: usize,
}

impl LookaheadLockstep {
    /// Compiles `pattern`.
    pub fn new(pattern: &Pattern) -> Result<Self, Refusal> {
        let program = Program::new(pattern, Goal::Prefix, true)?;
        let (size, width) = (program.nodes.len(), 2 * pattern.group_count() + 2);
        let limit = limits::size(MAX_REGISTERS);
        if size.saturating_mul(width) > limit {
            let message = format!("the threads need more than {limit} registers");
            return Err(Refusal::over_limit(message));
        }
        let mut sources = vec![Vec::new(); size];
        for (index, node) in program.nodes.iter().enumerate() {
            node.successors().for_each(|next| sources[next].push(index));
        }
        let is_end =
            |&index: &usize| matches!(program.nodes[index], Node::LookaheadEnd | Node::Match);
        let here = Threads { live: vec![], rows: vec![None; size], registers: vec![], width };
        Ok(Self {
            pattern: pattern.clone(),
            ends: (0..size).filter(is_end).collect(),
            program,
            sources,
            later: here.clone(),
            here,
            candidates: vec![0; size.div_ceil(64)],
        })
    }

    /// What the pattern matches in `subject`, in search, prefix or full mode.
    pub fn answer(&mut self, subject: &str, mode: Mode) -> Verdict {
        check_mode(mode)?;
        let (rules, mut text) = (*self.pattern.rules(), Vec::new());
        self.pattern.read_subject(subject, &mut text)?;
        modes::answer(&rules, &text, mode, |window| Ok(self.search(&text, window)))
    }

    /// The program that the threads run, in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        drawing::program(&self.program)
    }

    fn search(&mut self, text: &[u32], window: &Window) -> Option<Match> {
        let (mut leftmost, mut registers) = (None, Vec::new());
        self.here.clear();
        for at in (0..=text.len()).rev() {
            self.step_back_to(text, at, at >= window.min_end);
            if let Some(row) = self.here.rows[self.program.start]
                && window.starts.contains(&at)
            {
                leftmost = Some(at);
                self.here.row(row).clone_into(&mut registers);
            }
        }
        *registers.first_mut()? = leftmost?;
        let span = |pair: &[usize]| (pair[1] < CLEARED).then(|| Span::new(pair[0], pair[1]));
        Some(registers.chunks(2).map(span).collect())
    }

    fn step_back_to(&mut self, text: &[u32], at: usize, may_end: bool) {
        mem::swap(&mut self.here, &mut self.later);
        self.here.clear();
        let (nodes, candidates) = (&self.program.nodes, &mut self.candidates);
        let reads = |node: &&usize| matches!(nodes[**node], Node::Read { .. });
        let readers = self.later.live.iter().flat_map(|&node| &self.sources[node]).filter(reads);
        for node in readers.chain(&self.ends) {
            candidates[node / 64] |= 1 << (node % 64);
        }
        // Edges that read nothing lead to lower numbers, so in rising order each node comes after
        // all those that it depends on.
        for word in 0..candidates.len() {
            while candidates[word] != 0 {
                let node = 64 * word + candidates[word].trailing_zeros() as usize;
                candidates[word] &= candidates[word] - 1;
                let row = self.here.best_path(&nodes[node], &self.later, text, at, may_end);
                if row.is_some() {
                    self.here.rows[node] = row;
                    self.here.live.push(node);
                    for source in self.sources[node].iter().filter(|source| !reads(source)) {
                        candidates[source / 64] |= 1 << (source % 64);
                    }
                }
            }
        }
    }
}

impl Threads {
    fn clear(&mut self) {
        self.live.drain(..).for_each(|node| self.rows[node] = None);
        self.registers.clear();
    }

    fn row(&self, start: usize) -> &[usize] {
        &self.registers[start..start + self.width]
    }

    /// The row of the best path from `node` at offset `at`, if there is a path.
    #[inline]
    fn best_path(
        &mut self,
        node: &Node,
        later: &Threads,
        text: &[u32],
        at: usize,
        may_end: bool,
    ) -> Option<usize> {
        let new = self.registers.len();
        match *node {
            Node::Fail => return None,
            Node::Match if !may_end => return None,
            Node::Match | Node::LookaheadEnd => self.registers.resize(new + self.width, UNWRITTEN),
            Node::Read { ref set, next } => {
                let row = later.rows[next].filter(|_| set.contains(text[at]))?;
                self.registers.extend_from_slice(later.row(row));
            }
            Node::Choice { first, second } => return self.rows[first].or(self.rows[second]),
            Node::Behind { ref set, negated, next } => {
                let found = text[..at].last().is_some_and(|&unit| set.contains(unit));
                return self.rows[next].filter(|_| found != negated);
            }
            Node::Ahead { body, negated: true, next } => {
                return self.rows[next].filter(|_| self.rows[body].is_none());
            }
            // What follows a lookahead runs after its body, and overwrites what that captured.
            Node::Ahead { body, negated: false, next } => {
                let (body, next) = (self.rows[body]?, self.rows[next]?);
                self.registers.extend_from_within(next..next + self.width);
                for register in 0..self.width {
                    self.write_earlier(new + register, self.registers[body + register]);
                }
            }
            Node::Tag { tag, next } => {
                let next = self.rows[next]?;
                self.registers.extend_from_within(next..next + self.width);
                let value = if matches!(tag, Tag::Clear(_)) { CLEARED } else { at };
                tag.registers().for_each(|register| self.write_earlier(new + register, value));
            }
        }
        Some(new)
    }

    /// Writes a register unless it has a value. Paths are built from their ends, so the first write
    /// seen here is the last one that the path makes.
    fn write_earlier(&mut self, index: usize, value: usize) {
        if self.registers[index] == UNWRITTEN {
            self.registers[index] = value;
        }
    }
}
