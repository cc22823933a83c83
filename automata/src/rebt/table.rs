//! Algorithms 1 and 2: the table T(f, v, F, g), over the substrings v of the subject.
//!
//! A cell is true if the subexpression F can match v, starting with the environment f and ending
//! with g. The paper scans all cells until none changes. Here the table is split into rows, each of
//! which holds the true cells for one F, one f and one start of v, and a row is filled when it is
//! first needed. Only the rule for a star reads its own row, so only that rule is iterated.

use std::collections::BTreeSet;
use std::rc::Rc;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::nfa::{Nfa, Setting};
use super::{budget, letters_in_use, names_read};
use crate::budget::Budget;
use crate::numbering::Numbering;

/// The true cells of a row, each as the end of v and the number of g.
type Row = Rc<[(usize, usize)]>;

struct Table<'t> {
    expression: &'t Expression,
    text: &'t [char],
    letters: BTreeSet<char>,
    /// The subexpressions whose rows come from an automaton.
    by_automaton: Vec<bool>,
    /// The names that some reference reads. Binding another would only multiply the rows.
    is_read: Vec<bool>,
    /// The members of env(w) that have come up.
    environments: Numbering<Vec<Option<&'t [char]>>>,
    rows: FxHashMap<(usize, usize, usize), Row>,
    automata: FxHashMap<(usize, usize), Rc<Nfa>>,
    budget: Budget,
}

/// Whether T(⊥, w, E, f) is true for some f. With `automata`, this is Algorithm 2.
pub(super) fn decide(
    expression: &Expression,
    text: &[char],
    automata: bool,
) -> Result<bool, Refusal> {
    let captures = expression.containing(|node| matches!(node, Node::Capture(..)));
    let mut table = Table {
        expression,
        text,
        letters: letters_in_use(expression, text.iter().copied()),
        by_automaton: captures.into_iter().map(|captures| automata && !captures).collect(),
        is_read: names_read(expression),
        environments: Numbering::starting_with(vec![None; expression.names().len()]),
        rows: FxHashMap::default(),
        automata: FxHashMap::default(),
        budget: budget(),
    };
    Ok(table.row(0, 0, expression.root())?.iter().any(|&(end, _)| end == text.len()))
}

impl Table<'_> {
    fn row(&mut self, f: usize, start: usize, node: usize) -> Result<Row, Refusal> {
        let row = match self.rows.get(&(f, start, node)) {
            Some(row) => row.clone(),
            None => {
                self.budget.spend(8)?;
                let cells = stacker::maybe_grow(64 << 10, 1 << 20, || self.fill(f, start, node))?;
                let row: Row = cells.into_iter().collect();
                self.rows.insert((f, start, node), row.clone());
                row
            }
        };
        self.budget.spend(1 + 2 * row.len())?;
        Ok(row)
    }

    fn fill(
        &mut self,
        f: usize,
        start: usize,
        node: usize,
    ) -> Result<FxHashSet<(usize, usize)>, Refusal> {
        let (text, mut cells) = (self.text, FxHashSet::default());
        match self.expression.nodes()[node] {
            // Algorithm 2: a subexpression without captures is regular once f is fixed.
            _ if self.by_automaton[node] => {
                cells.extend(self.accepted(f, start, node)?.into_iter().map(|end| (end, f)));
            }
            // T(f, α, α, f)
            Node::Empty => cells.extend([(start, f)]),
            Node::Chars(ref set) => {
                cells.extend(text.get(start).filter(|&&c| set.contains(c)).map(|_| (start + 1, f)));
            }
            // T(f, ε, F*, f), and T(f, v₁v₂, F*, f′) from T(f, v₁, F*, g) and T(g, v₂, F, f′).
            Node::Star(body) => {
                let mut pending = vec![(start, f)];
                while let Some((middle, g)) = pending.pop() {
                    if cells.insert((middle, g)) {
                        pending.extend(self.row(g, middle, body)?.iter());
                    }
                }
            }
            // T(f, v₁v₂, FG, f′) from T(f, v₁, F, g) and T(g, v₂, G, f′).
            Node::Concat(first, second) => {
                for &(middle, g) in self.row(f, start, first)?.iter() {
                    cells.extend(self.row(g, middle, second)?.iter());
                }
            }
            // T(f, v, F|G, f′) from that cell of either branch.
            Node::Alt(left, right) => {
                cells.extend(self.row(f, start, left)?.iter());
                cells.extend(self.row(f, start, right)?.iter());
            }
            // T(f, v, [F], g with the name bound to v) from T(f, v, F, g).
            Node::Capture(name, body) => {
                for &(end, g) in self.row(f, start, body)?.iter() {
                    let mut bound = self.environments[g].clone();
                    self.budget.spend(4 * bound.len() + (end - start) / 16)?;
                    bound[name] = self.is_read[name].then(|| &text[start..end]);
                    cells.insert((end, self.environments.number(bound)));
                }
            }
            // T(f, v, ↑φ, f) where f(φ) = v.
            Node::Reference(name) => {
                let value = self.environments[f][name];
                cells.extend(
                    value.filter(|v| text[start..].starts_with(v)).map(|v| (start + v.len(), f)),
                );
            }
            Node::Apply(..) => return Err(Refusal::unsupported("a transducer in Algorithm 1")),
        }
        Ok(cells)
    }

    /// The ends of the substrings from `start` that the automaton of `node` under `f` accepts.
    fn accepted(&mut self, f: usize, start: usize, node: usize) -> Result<Vec<usize>, Refusal> {
        let Table { expression, letters, budget, .. } = &*self;
        let nfa = match self.automata.get(&(f, node)) {
            Some(nfa) => nfa.clone(),
            None => {
                let values = self.environments[f].clone();
                Rc::new(Nfa::of(node, &Setting { expression, values, letters, budget })?)
            }
        };
        let (mut states, mut ends) = (nfa.closure(vec![0], budget)?, Vec::new());
        for end in start.. {
            ends.extend(states.contains(&Nfa::FINAL).then_some(end));
            match self.text.get(end) {
                Some(&letter) if !states.is_empty() => states = nfa.step(states, letter, budget)?,
                _ => break,
            }
        }
        self.automata.insert((f, node), nfa);
        Ok(ends)
    }
}
