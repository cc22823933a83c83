//! The Boolean automaton: the alternating one with its ε-moves removed (van Litsenborgh 2022, after
//! Definition 4.6).

use rexamine_syntax::{Refusal, limits};

use super::alternating::{AlternatingAutomaton, Moves, State};
use super::drawing;
use super::encoding::Letters;
use super::formula::{Formula, Formulas, MAX_STEPS};
use super::with_enough_stack;
use crate::numbering::Numbering;

/// An automaton whose start and whose moves are monotone Boolean formulas over its states.
#[derive(Clone, Debug)]
pub struct BooleanAutomaton {
    pub(super) letters: Letters,
    pub(super) formulas: Formulas,
    /// The initial formula for each context.
    pub(super) starts: Vec<Formula>,
    /// For each state, the formula for each letter.
    pub(super) moves: Vec<Vec<Formula>>,
    pub(super) accepting: Vec<bool>,
}

impl BooleanAutomaton {
    /// Removes the ε-moves of `automaton`. Its sinks become the formulas "true" and "false".
    pub fn new(automaton: &AlternatingAutomaton) -> Result<Self, Refusal> {
        Self::within(automaton, limits::size(MAX_STEPS))
    }

    pub(super) fn within(
        automaton: &AlternatingAutomaton,
        max_steps: usize,
    ) -> Result<Self, Refusal> {
        let letters = automaton.letters.clone();
        let mut removal = Removal {
            automaton,
            formulas: Formulas::new(),
            closures: vec![None; automaton.states.len()],
            kept: Numbering::new(),
        };
        removal.formulas.max_steps = max_steps;
        let starts = automaton.starts.iter().map(|&start| removal.closure(start));
        let starts = starts.collect::<Result<_, _>>()?;
        let (mut table, mut finals) = (Vec::new(), Vec::new());
        while let Some(&state) = removal.kept.values().get(table.len()) {
            let State { universal, moves: Moves::Letters { accepting, ref moves } } =
                automaton.states[state]
            else {
                unreachable!("only states that read are kept");
            };
            removal.formulas.spend(letters.count())?;
            let mut row = vec![Formula::constant(universal); letters.count()];
            for &(letter, target) in moves {
                row[letter] = removal.closure(target)?;
            }
            table.push(row);
            finals.push(accepting);
        }
        removal.formulas.steps = 0;
        Ok(Self { letters, formulas: removal.formulas, starts, moves: table, accepting: finals })
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.moves.len()
    }

    /// Whether it accepts the encoding of (`matched`, `rest`).
    pub fn accepts(&self, matched: &str, rest: &str) -> Result<bool, Refusal> {
        let holds = |formula, values: &[bool]| self.formulas.evaluate(formula, |q| values[q]);
        let word = self.letters.encode(matched, rest)?;
        let values = word.iter().rfold(self.accepting.clone(), |later, &letter| {
            self.moves.iter().map(|row| holds(row[letter], &later)).collect()
        });
        Ok(holds(self.starts[0], &values))
    }

    /// The automaton in Graphviz's DOT language, with its formulas as shared gates.
    pub fn to_dot(&self) -> String {
        drawing::boolean(self)
    }
}

/// The removal of ε-moves, while it is under way.
struct Removal<'a> {
    automaton: &'a AlternatingAutomaton,
    formulas: Formulas,
    closures: Vec<Option<Formula>>,
    /// The states that read, numbered as variables in the order in which they are reached. States
    /// that occur in the same formulas so get close numbers, which keeps the decision diagrams
    /// small.
    kept: Numbering<usize>,
}

impl Removal<'_> {
    /// The full ε-closure of a state as a formula over the states that read.
    fn closure(&mut self, index: usize) -> Result<Formula, Refusal> {
        if let Some(known) = self.closures[index] {
            return Ok(known);
        }
        let State { universal, ref moves } = self.automaton.states[index];
        let loops_on_all = |moves: &[(usize, usize)]| {
            moves.len() == self.automaton.letters.count() && moves.iter().all(|m| m.1 == index)
        };
        let formula = match moves {
            Moves::Letters { accepting, moves } if loops_on_all(moves) => {
                Formula::constant(*accepting)
            }
            Moves::Letters { .. } => self.formulas.variable(self.kept.number(index)),
            Moves::Epsilon(targets) => {
                let join = if universal { Formulas::and } else { Formulas::or };
                targets.iter().try_fold(Formula::constant(universal), |so_far, &target| {
                    let closure = with_enough_stack(|| self.closure(target))?;
                    join(&mut self.formulas, so_far, closure)
                })?
            }
        };
        self.closures[index] = Some(formula);
        Ok(formula)
    }
}
