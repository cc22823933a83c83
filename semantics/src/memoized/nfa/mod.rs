//! Memoized automata (Definitions 6.1 to 6.3), whether or not they come from a pattern.

mod criteria;
mod hardness;
mod text;
mod thompson;

use rexamine_syntax::Refusal;

use super::{Runs, Step, most_compatible};
use crate::budget::Budget;
pub use criteria::Criteria;

/// A memoized non-deterministic finite automaton, or mNFA (Definition 6.1). Its states are numbered
/// from 0, and 0 is the initial one.
///
/// ```
/// use rexamine_semantics::memoized::{Mnfa, Runs};
///
/// // Two loops on `a`, one after the other.
/// let text = "p p a\np q a\nq q a\nq";
/// let plain = Mnfa::from_text(text)?;
/// assert_eq!(plain.ambiguity("aaaa", Runs::Accepting)?, 4);
/// assert_eq!(plain.criteria()?.degree, Some(1));
/// let memoized = Mnfa::from_text(&format!("{text}\nmemoized q"))?;
/// assert_eq!(memoized.criteria()?.degree, Some(0));
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mnfa {
    states: Vec<State>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct State {
    name: String,
    /// What is read, where `None` is ε, and the next state. No pair occurs twice.
    moves: Vec<(Option<char>, usize)>,
    is_final: bool,
    is_memoized: bool,
}

impl Mnfa {
    /// The name of each state, by number.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.states.iter().map(|state| state.name.as_str())
    }

    /// The same automaton, in which just these states are memoized.
    pub fn with_memoized(mut self, states: &[usize]) -> Mnfa {
        (0..).zip(&mut self.states).for_each(|(q, state)| state.is_memoized = states.contains(&q));
        self
    }

    /// The runs on a string, in order (Definition 6.2). A [`Step::Label`] is a state here. The
    /// prefix runs are the accepting runs once every state is made final.
    pub fn runs(&self, subject: &str, which: Runs) -> Result<Vec<Vec<Step>>, Refusal> {
        let (mut runs, budget) = (Vec::new(), Budget::new());
        // A run up to its last letter, the state after that, and what is yet to be read.
        let mut pending = vec![(Vec::new(), 0, subject.chars())];
        while let Some((before, entered, mut unread)) = pending.pop() {
            let letter = unread.next();
            for trail in self.trails(entered, &budget)? {
                budget.spend(before.len())?;
                let last = &self.states[trail[trail.len() - 1]];
                let mut run = before.clone();
                run.extend(trail.iter().map(|&q| self.step(q)));
                match letter {
                    None => runs.extend((last.is_final || which == Runs::Prefix).then_some(run)),
                    Some(letter) => {
                        run.push(Step::Letter(letter));
                        let reads = last.moves.iter().filter(|(read, _)| *read == Some(letter));
                        pending.extend(reads.map(|&(_, next)| (run.clone(), next, unread.clone())));
                    }
                }
            }
        }
        runs.sort();
        Ok(runs)
    }

    /// The ambiguity of a string, or its prefix ambiguity at its full length (Definition 6.3).
    pub fn ambiguity(&self, subject: &str, which: Runs) -> Result<usize, Refusal> {
        most_compatible(&self.runs(subject, which)?)
    }

    /// The paths of ε-transitions from a state that take no transition twice, each as its states.
    fn trails(&self, from: usize, budget: &Budget) -> Result<Vec<Vec<usize>>, Refusal> {
        let (mut trails, mut pending) = (Vec::new(), vec![vec![from]]);
        while let Some(trail) = pending.pop() {
            let last = trail[trail.len() - 1];
            budget.spend(4 + trail.len() + self.states[last].moves.len())?;
            for &(letter, next) in &self.states[last].moves {
                if letter.is_none() && !super::has_pair(&trail, last, next) {
                    pending.push([&trail, &[next][..]].concat());
                }
            }
            trails.push(trail);
        }
        Ok(trails)
    }

    fn step(&self, q: usize) -> Step {
        if self.states[q].is_memoized { Step::Memoized(q) } else { Step::Label(q) }
    }

    fn add_state(&mut self, name: impl ToString) -> usize {
        self.states.push(State { name: name.to_string(), ..State::default() });
        self.states.len() - 1
    }

    fn connect(&mut self, from: usize, letter: Option<char>, to: usize) {
        if !self.states[from].moves.contains(&(letter, to)) {
            self.states[from].moves.push((letter, to));
        }
    }
}
