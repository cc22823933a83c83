//! Prioritized automata and transducers, their runs, and the constructions on them (Berglund and
//! van der Merwe 2017).
//!
//! ```
//! use rexamine_semantics::Wording;
//! use rexamine_semantics::prioritized::{Bracketing, Equivalence, Transducer};
//! use rexamine_syntax::{Dialect, Flags, Pattern};
//!
//! let transducer = |source| {
//!     let pattern = Pattern::parse(source, Flags::NONE, &Dialect::JAVA)?;
//!     Transducer::java_based(&pattern, "a", Bracketing::Groups)
//! };
//! let (first, last) = (transducer("(a)a*")?, transducer("a*(a)")?);
//! assert_eq!(first.transduce("aa")?.unwrap().to_string(), "[₁a]₁a");
//! assert_eq!(first.equivalence(&last, Wording::Mended)?, Equivalence::OutputsDiffer);
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod construction;
mod flattening;
mod functional;
mod merged;
mod slim;

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rexamine_syntax::Refusal;

use crate::budget::Budget;
use crate::parses::{Bracket, Decorated};
pub use construction::{Bracketing, alphabet_of};
pub use functional::{Equivalence, Functional};
pub use merged::Merged;
pub use slim::SlimParse;

/// A state, with the transitions that leave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum State {
    /// A member of Q₁.
    Reading {
        /// δ₁, which need not be total.
        on: BTreeMap<char, usize>,
        /// Whether it is in F.
        is_final: bool,
    },
    /// A member of Q₂, with δ₂: outputs and next states, from the highest priority down.
    Choosing(Vec<(Vec<Bracket>, usize)>),
}

/// A prioritized transducer, or pTr (Definition 5). With no output it is a pNFA (Definition 3).
/// States are numbered from 0, and 0 is the initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transducer {
    states: Vec<State>,
}

impl Transducer {
    /// The transducer with these states, if every transition leads to one of them.
    pub fn new(states: Vec<State>) -> Result<Self, Refusal> {
        let targets = states.iter().flat_map(|state| match state {
            State::Reading { on, .. } => on.values().copied().collect(),
            State::Choosing(choices) => choices.iter().map(|&(_, next)| next).collect::<Vec<_>>(),
        });
        match targets.chain([0]).find(|&target| target >= states.len()) {
            Some(missing) => Err(Refusal::invalid(format!("there is no state {missing}"))),
            None => Ok(Transducer { states }),
        }
    }

    /// The states, by number.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The paths of a string, each as its states (Definition 4): the runs that repeat no transition
    /// between one letter and the next.
    pub fn paths(&self, subject: &str) -> Result<Vec<Vec<usize>>, Refusal> {
        let budget = Budget::new();
        let mut paths = Vec::new();
        // A path, where its last ε-transitions begin, and what it has yet to read.
        let mut pending = vec![(vec![0], 0, subject.chars())];
        while let Some((path, since, mut rest)) = pending.pop() {
            let longer =
                |next: usize| budget.spend(path.len()).map(|()| [&path, &[next][..]].concat());
            let (last, complete) = (path[path.len() - 1], rest.as_str().is_empty());
            match &self.states[last] {
                State::Reading { on, .. } => {
                    if let Some(&next) = rest.next().and_then(|letter| on.get(&letter)) {
                        pending.push((longer(next)?, path.len(), rest));
                    }
                }
                State::Choosing(choices) => {
                    for (index, &(_, next)) in choices.iter().enumerate() {
                        let repeated = path[since..].windows(2).any(|step| step == [last, next]);
                        if !repeated && self.rank(last, next) == Some(index) {
                            pending.push((longer(next)?, since, rest.clone()));
                        }
                    }
                }
            }
            if complete {
                paths.push(path);
            }
        }
        Ok(paths)
    }

    /// The order on two paths of one string (Definition 4). [`Ordering::Greater`] is the higher
    /// priority.
    pub fn priority(&self, p: &[usize], q: &[usize]) -> Ordering {
        match (1..p.len().min(q.len())).find(|&j| p[j] != q[j]) {
            // Where they part, the one whose state comes first in δ₂ is higher.
            Some(j) => self.rank(p[j - 1], q[j]).cmp(&self.rank(p[j - 1], p[j])),
            // A path is higher than its proper prefixes.
            None => p.len().cmp(&q.len()),
        }
    }

    /// The accepting run: the highest of the paths that end in a final state (Definition 4).
    pub fn accepting_run(&self, subject: &str) -> Result<Option<Vec<usize>>, Refusal> {
        let accepts = |path: &Vec<usize>| self.is_final(path[path.len() - 1]);
        Ok(self.paths(subject)?.into_iter().filter(accepts).max_by(|p, q| self.priority(p, q)))
    }

    /// T(w): the letters and the outputs along the accepting run (Definition 6).
    pub fn transduce(&self, subject: &str) -> Result<Option<Decorated>, Refusal> {
        let Some(run) = self.accepting_run(subject)? else { return Ok(None) };
        let (mut output, mut letters) = (Decorated::default(), subject.chars());
        for step in run.windows(2) {
            match self.choice(step[0], step[1]) {
                Some((_, brackets)) => brackets.iter().for_each(|&b| output.push_bracket(b)),
                None => letters.next().into_iter().for_each(|letter| output.push_letter(letter)),
            }
        }
        Ok(Some(output))
    }

    fn is_final(&self, q: usize) -> bool {
        matches!(self.states[q], State::Reading { is_final: true, .. })
    }

    /// δ₁.
    fn step(&self, q: usize, letter: char) -> Option<usize> {
        let State::Reading { on, .. } = &self.states[q] else { return None };
        on.get(&letter).copied()
    }

    fn rank(&self, from: usize, to: usize) -> Option<usize> {
        self.choice(from, to).map(|(rank, _)| rank)
    }

    /// The place of `to` in δ₂(`from`), and the output there. Only its first place counts (Remark 2).
    fn choice(&self, from: usize, to: usize) -> Option<(usize, &[Bracket])> {
        let State::Choosing(choices) = self.states.get(from)? else { return None };
        let rank = choices.iter().position(|&(_, next)| next == to)?;
        Some((rank, &choices[rank].0))
    }
}
