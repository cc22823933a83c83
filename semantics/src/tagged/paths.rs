//! Paths and their bitcodes (Definitions 18 to 22), on which the leftmost-greedy order is defined.

use rexamine_syntax::{CharSet, Refusal};

use super::expression::Tre;
use super::{Symbol, TString};
use crate::budget::Budget;

/// What an accepting path induces (Definition 21).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// The priorities along it: 0 for the left branch or one more iteration, 1 for the other way.
    pub bitcode: Vec<u8>,
    /// The letters and tags along it.
    pub t_string: TString,
}

enum Label<'e> {
    Epsilon,
    Priority(u8),
    Tag(Symbol),
    Letters(&'e CharSet),
}

/// The transitions that leave each state of N(e).
pub(super) struct Tnfa<'e> {
    states: Vec<Vec<(Label<'e>, usize)>>,
    budget: &'e Budget,
}

impl<'e> Tnfa<'e> {
    /// The accepting paths of `text` in which no ε-loop is completed, for an `e` with negative tags.
    pub fn paths(e: &'e Tre, text: &[char], budget: &'e Budget) -> Result<Vec<Path>, Refusal> {
        let mut tnfa = Tnfa { states: Vec::new(), budget };
        let (initial, last) = tnfa.f(e)?;
        let mut paths = Vec::new();
        // The state, the states before it since the last letter, the letters read, and the strings.
        let mut pending = vec![(initial, Vec::new(), 0, Vec::new(), Vec::new())];
        while let Some((state, mut visited, read, bitcode, symbols)) = pending.pop() {
            budget.spend(1 + (visited.len() + bitcode.len() + symbols.len()) / 8)?;
            if visited.contains(&state) {
                continue;
            }
            visited.push(state);
            for (label, next) in &tnfa.states[state] {
                let (mut bitcode, mut symbols) = (bitcode.clone(), symbols.clone());
                match *label {
                    Label::Epsilon => {}
                    Label::Priority(bit) => bitcode.push(bit),
                    Label::Tag(tag) => symbols.push(tag),
                    Label::Letters(set) => {
                        if let Some(&letter) = text.get(read).filter(|&&c| set.contains(c)) {
                            symbols.push(Symbol::Letter(letter));
                            pending.push((*next, Vec::new(), read + 1, bitcode, symbols));
                        }
                        continue;
                    }
                }
                pending.push((*next, visited.clone(), read, bitcode, symbols));
            }
            if state == last && read == text.len() {
                paths.push(Path { bitcode, t_string: symbols.into_iter().collect() });
            }
        }
        Ok(paths)
    }

    /// The operator F of Section 3: the initial state x and the final state y of an expression.
    fn f(&mut self, e: &'e Tre) -> Result<(usize, usize), Refusal> {
        self.budget.descend(|| match e {
            Tre::Empty => Ok(self.atom(Label::Epsilon)),
            Tre::Chars(set) => Ok(self.atom(Label::Letters(set))),
            Tre::Tag(t) => Ok(self.atom(Label::Tag(Symbol::Tag(*t)))),
            Tre::Negative(t) => Ok(self.atom(Label::Tag(Symbol::Negative(*t)))),
            // Figure 1: priority 0 leads to the left branch, and 1 to the right.
            Tre::Sum(e1, e2) => {
                let (x, y) = (self.state(), self.state());
                for (bit, branch) in [(0, e1), (1, e2)] {
                    let (xi, yi) = self.f(branch)?;
                    self.states[x].push((Label::Priority(bit), xi));
                    self.states[yi].push((Label::Epsilon, y));
                }
                Ok((x, y))
            }
            // Figure 2: each factor leads to the next.
            Tre::Product(factors) => self.chain(factors).map(|(x, _, y)| (x, y)),
            // Figure 3: n copies, of which the last may be entered again, with priority 0.
            Tre::Repeat(e, n, None) => {
                let (x, xn, yn) = self.chain(std::iter::repeat_n(&**e, *n as usize))?;
                let y = self.state();
                self.states[yn].extend([(Label::Priority(0), xn), (Label::Priority(1), y)]);
                Ok((x, y))
            }
            // Figure 4: m copies; from the nth on, priority 1 leads to the end of the last.
            Tre::Repeat(e, n, Some(m)) => {
                let (x, _, mut y) = self.chain(std::iter::repeat_n(&**e, *n as usize))?;
                let mut exits = Vec::new();
                for _ in *n..*m {
                    let (xi, yi) = self.f(e)?;
                    self.states[y].push((Label::Priority(0), xi));
                    exits.push(std::mem::replace(&mut y, yi));
                }
                exits.into_iter().for_each(|yi| self.states[yi].push((Label::Priority(1), y)));
                Ok((x, y))
            }
        })
    }

    /// The automata in a row: the start of the first, and the start and the end of the last.
    fn chain(
        &mut self,
        parts: impl IntoIterator<Item = &'e Tre>,
    ) -> Result<(usize, usize, usize), Refusal> {
        let x = self.state();
        parts.into_iter().try_fold((x, x, x), |(x, _, y), part| {
            let (xi, yi) = self.f(part)?;
            self.states[y].push((Label::Epsilon, xi));
            Ok((x, xi, yi))
        })
    }

    fn atom(&mut self, label: Label<'e>) -> (usize, usize) {
        let (x, y) = (self.state(), self.state());
        self.states[x].push((label, y));
        (x, y)
    }

    fn state(&mut self) -> usize {
        self.states.push(Vec::new());
        self.states.len() - 1
    }
}
