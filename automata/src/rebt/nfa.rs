//! Finite automata with ε-transitions, and their images and preimages under a transducer.

use std::collections::BTreeSet;

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Node, Transducer};

use crate::budget::Budget;
use crate::numbering::Numbering;

/// The cost of a transition that is found through a hash table.
const TRANSITION: usize = 12;

/// An automaton whose initial state is 0 and whose only final state is 1.
#[derive(Debug)]
pub(super) struct Nfa {
    /// For each state, what is read and the next state.
    pub transitions: Vec<Vec<(Option<char>, usize)>>,
}

/// What the automaton of a capture-free subexpression depends on.
pub(super) struct Setting<'s> {
    pub expression: &'s Expression,
    /// The value of each name.
    pub values: Vec<Option<&'s [char]>>,
    pub letters: &'s BTreeSet<char>,
    pub budget: &'s Budget,
}

impl Nfa {
    pub const FINAL: usize = 1;

    /// The automaton for a subexpression without captures, in which each reference is replaced by
    /// its value (Section 4).
    pub fn of(node: usize, setting: &Setting) -> Result<Nfa, Refusal> {
        let mut nfa = Nfa { transitions: vec![Vec::new(); 2] };
        nfa.connect(0, node, Nfa::FINAL, setting)?;
        Ok(nfa)
    }

    /// Adds the paths for `node` from one state to another. No new transition enters `from` or
    /// leaves `to`, unless they are the same state.
    fn connect(&mut self, from: usize, node: usize, to: usize, s: &Setting) -> Result<(), Refusal> {
        s.budget.spend(TRANSITION)?;
        match s.expression.nodes()[node] {
            Node::Empty => self.transitions[from].push((None, to)),
            Node::Chars(ref set) => {
                s.budget.spend(2 * s.letters.len())?;
                let letters = s.letters.iter().filter(|&&letter| set.contains(letter));
                self.transitions[from].extend(letters.map(|&letter| (Some(letter), to)));
            }
            Node::Reference(name) => {
                let Some(value) = s.values[name] else { return Ok(()) };
                s.budget.spend(TRANSITION * value.len())?;
                let last =
                    value.iter().fold(from, |state, &letter| self.after(state, Some(letter)));
                self.transitions[last].push((None, to));
            }
            Node::Alt(f, g) => {
                self.connect(from, f, to, s)?;
                self.connect(from, g, to, s)?;
            }
            Node::Concat(f, g) => {
                self.transitions.push(Vec::new());
                let middle = self.transitions.len() - 1;
                self.connect(from, f, middle, s)?;
                self.connect(middle, g, to, s)?;
            }
            Node::Star(f) => {
                let hub = self.after(from, None);
                self.connect(hub, f, hub, s)?;
                self.transitions[hub].push((None, to));
            }
            Node::Apply(t, f) => {
                let image = Nfa::of(f, s)?.image(&s.expression.transducers()[t].1, s.budget)?;
                let shift = self.transitions.len();
                let shifted = |(letter, next): (Option<char>, usize)| (letter, next + shift);
                let states = image.transitions.into_iter();
                self.transitions.extend(states.map(|out| out.into_iter().map(shifted).collect()));
                self.transitions[from].push((None, shift));
                self.transitions[shift + Nfa::FINAL].push((None, to));
            }
            Node::Capture(..) => return Err(Refusal::unsupported("a capture under a transducer")),
        }
        Ok(())
    }

    /// A new state, and a transition to it.
    fn after(&mut self, from: usize, letter: Option<char>) -> usize {
        let state = self.transitions.len();
        self.transitions.push(Vec::new());
        self.transitions[from].push((letter, state));
        state
    }

    /// The automaton of what `t` writes for the strings of this one.
    fn image(&self, t: &Transducer, budget: &Budget) -> Result<Nfa, Refusal> {
        let accepts = |(p, q)| p == Nfa::FINAL && t.is_final(q);
        Nfa::of_pairs(budget, accepts, |(p, q)| {
            let mut moves: Vec<_> =
                t.reading(q, None).iter().map(|s| (s.output, (p, s.to))).collect();
            for &(letter, next) in &self.transitions[p] {
                match letter {
                    None => moves.push((None, (next, q))),
                    _ => {
                        moves.extend(t.reading(q, letter).iter().map(|s| (s.output, (next, s.to))))
                    }
                }
            }
            moves
        })
    }

    /// The automaton of the strings that `t` maps to `text`.
    pub fn preimage(t: &Transducer, text: &[char], budget: &Budget) -> Result<Nfa, Refusal> {
        let accepts = |(written, q)| written == text.len() && t.is_final(q);
        Nfa::of_pairs(budget, accepts, |(written, q)| {
            let steps = t.leaving(q).iter();
            steps
                .filter(|step| step.output.is_none() || step.output.as_ref() == text.get(written))
                .map(|step| (step.input, (written + usize::from(step.output.is_some()), step.to)))
                .collect()
        })
    }

    /// The part of a product automaton that lies between (0, 0) and an accepting pair.
    fn of_pairs(
        budget: &Budget,
        accepts: impl Fn((usize, usize)) -> bool,
        moves: impl Fn((usize, usize)) -> Vec<(Option<char>, (usize, usize))>,
    ) -> Result<Nfa, Refusal> {
        let mut pairs = Numbering::starting_with(Some((0, 0)));
        pairs.number(None);
        let mut transitions: Vec<Vec<_>> = Vec::new();
        while let Some(&pair) = pairs.values().get(transitions.len()) {
            let moves = pair.map(&moves).unwrap_or_default();
            budget.spend(TRANSITION * (1 + moves.len()))?;
            let onward = moves.into_iter().map(|(letter, next)| (letter, pairs.number(Some(next))));
            let accepting = pair.is_some_and(&accepts).then_some((None, Nfa::FINAL));
            transitions.push(onward.chain(accepting).collect());
        }
        Ok(Nfa { transitions }.trimmed())
    }

    /// Drops the states from which the final state cannot be reached.
    fn trimmed(self) -> Nfa {
        let mut sources = vec![Vec::new(); self.transitions.len()];
        for (state, out) in self.transitions.iter().enumerate() {
            out.iter().for_each(|&(_, next)| sources[next].push(state));
        }
        let mut useful = Numbering::starting_with(0);
        let mut pending = vec![Nfa::FINAL];
        while let Some(state) = pending.pop() {
            useful.number(state);
            pending.append(&mut sources[state]);
        }
        let kept = |&(letter, next): &(Option<char>, usize)| Some((letter, useful.get(&next)?));
        let states = useful.values().iter().map(|&state| &self.transitions[state]);
        Nfa { transitions: states.map(|out| out.iter().filter_map(kept).collect()).collect() }
    }

    /// The states that ε-transitions lead to from these, these included.
    pub fn closure(
        &self,
        mut pending: Vec<usize>,
        budget: &Budget,
    ) -> Result<BTreeSet<usize>, Refusal> {
        let mut reached = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                budget.spend(1 + self.transitions[state].len())?;
                pending.extend(self.targets(state, None));
            }
        }
        Ok(reached)
    }

    /// The closure of the states that `letter` leads to from these.
    pub fn step(
        &self,
        states: impl IntoIterator<Item = usize>,
        letter: char,
        budget: &Budget,
    ) -> Result<BTreeSet<usize>, Refusal> {
        let targets = states.into_iter().flat_map(|state| self.targets(state, Some(letter)));
        self.closure(targets.collect(), budget)
    }

    fn targets(&self, state: usize, letter: Option<char>) -> impl Iterator<Item = usize> {
        self.transitions[state].iter().filter(move |out| out.0 == letter).map(|out| out.1)
    }
}
