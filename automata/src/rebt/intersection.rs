//! Theorem 6.5: whether an expression with backreferences and an automaton have a string in common.
//!
//! Captured strings can be of any length, so they are never written out. All that matters about a
//! string is its *relation*: the pairs of states of the automaton between which it leads. There are
//! finitely many relations.

use std::collections::BTreeSet;
use std::rc::Rc;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::names_read;
use super::nfa::Nfa;
use crate::budget::Budget;
use crate::numbering::Numbering;

/// A symbol of σ(F), Definition 6.2.
#[derive(Clone, Copy)]
enum Symbol {
    Epsilon,
    Letter(char),
    Open,
    Close(usize),
    Reference(usize),
}

/// A state of the product of an automaton for σ(F) with C of Definition 6.3.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// The place in the expression: 2n before the node n, and 2n + 1 after it.
    place: usize,
    /// The state of the automaton.
    q: usize,
    /// C: for each name that is set, the relation of its string.
    complete: Vec<Option<usize>>,
    /// M: the relation of each open capture so far. Captures nest, so a stack holds them.
    open: Vec<usize>,
}

/// Whether L(F) ∩ L(A) is not empty, for the subexpression F, which has no transducer.
pub(super) fn intersects(
    expression: &Expression,
    f: usize,
    a: &Nfa,
    budget: &Budget,
) -> Result<bool, Refusal> {
    let letters: BTreeSet<char> = a.transitions.iter().flatten().filter_map(|out| out.0).collect();
    let sigma = sigma(expression, &letters, budget)?;
    let mut relations = Relations::new(a, budget)?;
    let complete = vec![None; expression.names().len()];
    let start =
        |&q: &usize| State { place: 2 * f, q, complete: complete.clone(), open: Vec::new() };
    let mut pending: Vec<State> = relations.image(Relations::EMPTY, 0).iter().map(start).collect();
    let mut seen: FxHashSet<State> = pending.iter().cloned().collect();
    while let Some(state) = pending.pop() {
        if state.place == 2 * f + 1 && state.q == Nfa::FINAL {
            return Ok(true);
        }
        for &(symbol, place) in &sigma[state.place] {
            let mut next = State { place, ..state.clone() };
            let read = match symbol {
                Symbol::Epsilon => None,
                // A capture begins with the relation of the empty string.
                Symbol::Open => {
                    next.open.push(Relations::EMPTY);
                    None
                }
                // When it ends, its relation becomes that of its name.
                Symbol::Close(name) => {
                    next.complete[name] = next.open.pop();
                    None
                }
                Symbol::Letter(letter) => Some(relations.of_letter(letter)?),
                // A reference reads the string of its name in one step, if there is one.
                Symbol::Reference(name) if state.complete[name].is_none() => continue,
                Symbol::Reference(name) => state.complete[name],
            };
            // What is read moves q, and extends every open capture.
            let targets =
                read.map_or(vec![state.q], |read| relations.image(read, state.q).to_vec());
            if let Some(read) = read.filter(|_| !targets.is_empty()) {
                for relation in &mut next.open {
                    *relation = relations.compose(*relation, read)?;
                }
            }
            budget.spend(1 + targets.len())?;
            for q in targets {
                let next = State { q, ..next.clone() };
                if seen.insert(next.clone()) {
                    budget.spend(12 + 2 * next.complete.len() + next.open.len())?;
                    pending.push(next);
                }
            }
        }
    }
    Ok(false)
}

/// Thompson's automaton for σ of each subexpression: the symbols and places that follow each place.
fn sigma(
    expression: &Expression,
    letters: &BTreeSet<char>,
    budget: &Budget,
) -> Result<Vec<Vec<(Symbol, usize)>>, Refusal> {
    let (before, after) = (|node: usize| 2 * node, |node: usize| 2 * node + 1);
    let is_read = names_read(expression);
    let mut places = vec![Vec::new(); 2 * expression.nodes().len()];
    for (e, node) in expression.nodes().iter().enumerate() {
        let mut link = |from: usize, symbol, to| places[from].push((symbol, to));
        let silent = match *node {
            Node::Chars(ref set) => {
                budget.spend(letters.len())?;
                let members = letters.iter().filter(|&&letter| set.contains(letter));
                members.for_each(|&letter| link(before(e), Symbol::Letter(letter), after(e)));
                vec![]
            }
            Node::Reference(name) => {
                link(before(e), Symbol::Reference(name), after(e));
                vec![]
            }
            Node::Capture(name, f) if is_read[name] => {
                link(before(e), Symbol::Open, before(f));
                link(after(f), Symbol::Close(name), after(e));
                vec![]
            }
            Node::Capture(_, f) => vec![(before(e), before(f)), (after(f), after(e))],
            Node::Empty => vec![(before(e), after(e))],
            Node::Alt(f, g) => [f, g]
                .iter()
                .flat_map(|&h| [(before(e), before(h)), (after(h), after(e))])
                .collect(),
            Node::Concat(f, g) => {
                vec![(before(e), before(f)), (after(f), before(g)), (after(g), after(e))]
            }
            Node::Star(f) => {
                vec![(before(e), before(f)), (after(f), before(e)), (before(e), after(e))]
            }
            // The top-level transducer is outside F.
            Node::Apply(..) => vec![],
        };
        silent.into_iter().for_each(|(from, to)| link(from, Symbol::Epsilon, to));
    }
    Ok(places)
}

/// The relations on the states of A that have come up, each with a number. The paper assumes that A
/// has no ε-transitions. Here it may, so each relation includes any ε-transitions at its end.
struct Relations<'a> {
    a: &'a Nfa,
    /// For each state, the states that it is related to, ascending.
    known: Numbering<Rc<[Vec<usize>]>>,
    letters: FxHashMap<char, usize>,
    products: FxHashMap<(usize, usize), usize>,
    budget: &'a Budget,
}

impl<'a> Relations<'a> {
    /// The relation of the empty string.
    const EMPTY: usize = 0;

    fn new(a: &'a Nfa, budget: &'a Budget) -> Result<Self, Refusal> {
        let rows = (0..a.transitions.len()).map(|q| a.closure(vec![q], budget).map(Vec::from_iter));
        let known = Numbering::starting_with(rows.collect::<Result<_, _>>()?);
        Ok(Relations { a, known, letters: <_>::default(), products: <_>::default(), budget })
    }

    fn image(&self, relation: usize, q: usize) -> &[usize] {
        &self.known[relation][q]
    }

    fn of_letter(&mut self, letter: char) -> Result<usize, Refusal> {
        if !self.letters.contains_key(&letter) {
            let states = 0..self.a.transitions.len();
            self.budget.spend(3 * states.len())?;
            let rows = states.map(|q| self.a.step([q], letter, self.budget).map(Vec::from_iter));
            self.letters.insert(letter, self.known.number(rows.collect::<Result<_, _>>()?));
        }
        Ok(self.letters[&letter])
    }

    fn compose(&mut self, first: usize, second: usize) -> Result<usize, Refusal> {
        if !self.products.contains_key(&(first, second)) {
            let row = |middles: &Vec<usize>| {
                let mut row: Vec<usize> = middles
                    .iter()
                    .flat_map(|&middle| self.image(second, middle))
                    .copied()
                    .collect();
                self.budget.spend(3 + middles.len() + row.len())?;
                row.sort_unstable();
                row.dedup();
                Ok::<_, Refusal>(row)
            };
            let product = self.known[first].iter().map(row).collect::<Result<_, _>>()?;
            self.products.insert((first, second), self.known.number(product));
        }
        Ok(self.products[&(first, second)])
    }
}
