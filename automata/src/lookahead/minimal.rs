//! The minimal DFA of a Boolean automaton (van Litsenborgh 2022, proof of Theorem 4.3).

use rexamine_syntax::Refusal;

use super::boolean::BooleanAutomaton;
use super::drawing;
use super::encoding::Letters;
use super::formula::Substituted;
use super::numbering::Numbering;
use super::partition::coarsest_classes;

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
        let (mut formulas, width) = (automaton.formulas.clone(), automaton.letters.count());
        // A state is a Boolean function, and a letter replaces each variable by its move.
        let (mut states, mut table) = (Numbering::new(), Vec::new());
        let starts: Vec<_> = automaton.starts.iter().map(|&start| states.number(start)).collect();
        let mut substituted = vec![Substituted::default(); width];
        while let Some(&formula) = states.values().get(table.len() / width) {
            formulas.spend(width)?;
            for (letter, done) in substituted.iter_mut().enumerate() {
                let mut image = |_: &mut _, state: usize| Ok(automaton.moves[state][letter]);
                table.push(states.number(formulas.substitute(formula, &mut image, done)?));
            }
        }
        let is_final = |&formula| formulas.evaluate(formula, |state| automaton.accepting[state]);
        let finals: Vec<bool> = states.values().iter().map(is_final).collect();

        // Different functions can still accept the same strings.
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
        Ok(self.accepts_word(self.letters.encode(matched, rest)?))
    }

    /// The automaton in Graphviz's DOT language, without the state that rejects everything.
    pub fn to_dot(&self) -> String {
        drawing::minimal(self)
    }

    pub(super) fn accepts_word(&self, word: impl IntoIterator<Item = usize>) -> bool {
        self.accepting[word.into_iter().fold(self.starts[0], |state, l| self.target(state, l))]
    }

    #[inline]
    pub(super) fn target(&self, state: usize, letter: usize) -> usize {
        self.table[state * self.width + letter]
    }
}
