//! The minimal DFA of a Boolean automaton (van Litsenborgh 2022, proof of Theorem 4.3).

use rexamine_syntax::{Refusal, limits};

use super::boolean::BooleanAutomaton;
use super::determinize::Determinizer;
use super::drawing;
use super::encoding::Letters;
use super::formula::MAX_STEPS;
use crate::partition::coarsest_classes;

/// The smallest complete DFA for the encoding of a pattern's lookahead language.
///
/// A pattern that looks back, as `^` and `\b` do, has a further initial state for each kind of
/// character that can precede a match, and the states that these lead to.
///
/// ```
/// use rexamine_automata::lookahead::{
///     AlternatingAutomaton, BooleanAutomaton, Encoding, MinimalDfa,
/// };
/// use rexamine_syntax::{Dialect, Flags, Pattern};
///
/// let pattern = Pattern::parse("[0-9]+(?=U)", Flags::NONE, &Dialect::JAVA)?;
/// let alternating = AlternatingAutomaton::new(&pattern, Encoding::Hash)?;
/// let dfa = MinimalDfa::new(&BooleanAutomaton::new(&alternating)?)?;
/// assert!(dfa.accepts("123", "U12")? && !dfa.accepts("12", "3U")?);
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Debug)]
pub struct MinimalDfa {
    pub(super) letters: Letters,
    /// The initial state for each context.
    pub(super) starts: Vec<usize>,
    pub(super) accepting: Vec<bool>,
    /// The state from which nothing is accepted, if there is one.
    pub(super) dead: Option<usize>,
    table: Vec<usize>,
    width: usize,
}

impl MinimalDfa {
    /// Determinizes and minimizes `automaton`.
    pub fn new(automaton: &BooleanAutomaton) -> Result<Self, Refusal> {
        Self::within(automaton, limits::size(MAX_STEPS))
    }

    pub(super) fn within(automaton: &BooleanAutomaton, max_steps: usize) -> Result<Self, Refusal> {
        let (mut all, width) = (Determinizer::new(automaton), automaton.letters.count());
        all.automaton.formulas.max_steps = max_steps;
        let mut finals = Vec::new();
        while finals.len() < all.state_count() {
            (0..width).try_for_each(|letter| all.target(finals.len(), letter).map(drop))?;
            finals.push(all.is_accepting(finals.len()));
        }
        let Determinizer { starts, table, .. } = all;

        // Two states with different functions can still accept the same strings, so the states must
        // be minimized.
        let class = coarsest_classes(&finals, width, |state, letter| table[state * width + letter]);
        let mut dfa = MinimalDfa {
            letters: automaton.letters.clone(),
            starts: starts.into_iter().map(|start| class[start]).collect(),
            accepting: Vec::new(),
            dead: None,
            table: Vec::new(),
            width,
        };
        for (state, row) in table.chunks(width).enumerate() {
            if class[state] == dfa.state_count() {
                dfa.accepting.push(finals[state]);
                dfa.table.extend(row.iter().map(|&target| class[target]));
                if !finals[state] && row.iter().all(|&target| class[target] == class[state]) {
                    dfa.dead = Some(class[state]);
                }
            }
        }
        Ok(dfa)
    }

    /// How many states it has, the one that rejects everything included.
    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// Whether it accepts the encoding of (`matched`, `rest`).
    pub fn accepts(&self, matched: &str, rest: &str) -> Result<bool, Refusal> {
        let word = self.letters.encode(matched, rest)?.into_iter();
        Ok(self.accepting[word.fold(self.starts[0], |state, letter| self.target(state, letter))])
    }

    /// The automaton in Graphviz's DOT language, without the state that rejects everything.
    pub fn to_dot(&self) -> String {
        drawing::minimal(self)
    }

    #[inline]
    pub(super) fn target(&self, state: usize, letter: usize) -> usize {
        self.table[state * self.width + letter]
    }
}
