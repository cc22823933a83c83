//! Priorities as lookahead: the functional transducer of Theorem 5, and the test of equivalence of
//! Corollary 1.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{self, Transition};

use super::{State, Transducer};
use crate::Wording;
use crate::budget::Budget;
use crate::parses::{Bracket, Decorated};

/// A transducer without priorities that has at most one output for each string. State 0 is initial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Functional {
    /// For each state, the transitions that leave it.
    moves: Vec<Vec<Move>>,
    is_final: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Move {
    input: Option<char>,
    /// It writes this letter, and then these brackets.
    output: (Option<char>, Vec<Bracket>),
    to: usize,
}

/// The verdict of Corollary 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equivalence {
    /// The transducers define the same function.
    Equivalent,
    /// Only one of them accepts this string, which is a shortest such.
    DomainsDiffer(String),
    /// They accept the same strings, and write different things for some.
    OutputsDiffer,
}

impl Functional {
    /// T_F of Theorem 5, for a flattened T. A state is a state of T and the set of states that were
    /// passed over on the way, none of which may accept. As printed, reading a letter writes nothing.
    pub fn new(flat: &Transducer, wording: Wording) -> Result<Functional, Refusal> {
        flat.check_flattened()?;
        let budget = Budget::new();
        let mut states = vec![(0, BTreeSet::new())];
        let mut numbers = BTreeMap::from([(states[0].clone(), 0)]);
        let mut result = Functional { moves: Vec::new(), is_final: Vec::new() };
        while let Some((q, mut rivals)) = states.get(result.moves.len()).cloned() {
            result.is_final.push(flat.is_final(q) && !rivals.iter().any(|&p| flat.is_final(p)));
            let mut moves = Vec::new();
            let mut add = |input, output, target: (usize, BTreeSet<usize>)| {
                budget.spend(8 + 2 * target.1.len())?;
                let to = *numbers.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    states.len() - 1
                });
                moves.push(Move { input, output, to });
                Ok::<_, Refusal>(())
            };
            match &flat.states[q] {
                // The state and its rivals all read the letter.
                State::Reading { on, .. } => {
                    for (&letter, &next) in on {
                        let written = Some(letter).filter(|_| wording == Wording::Mended);
                        add(
                            Some(letter),
                            (written, Vec::new()),
                            (next, flat.after(&rivals, letter)),
                        )?;
                    }
                }
                // Any choice may be made, and then all the higher ones are rivals.
                State::Choosing(choices) => {
                    for (brackets, next) in choices {
                        add(None, (None, brackets.clone()), (*next, rivals.clone()))?;
                        rivals.insert(*next);
                    }
                }
            }
            result.moves.push(moves);
        }
        Ok(result)
    }

    /// How many states can be reached.
    pub fn state_count(&self) -> usize {
        self.moves.len()
    }

    /// The output of each accepting run. By Theorem 5 there is at most one.
    pub fn outputs(&self, subject: &str) -> Result<Vec<Decorated>, Refusal> {
        let (mut outputs, budget) = (Vec::new(), Budget::new());
        let mut pending = vec![(0, subject, Decorated::default())];
        while let Some((state, unread, written)) = pending.pop() {
            for Move { input, output, to } in &self.moves[state] {
                budget.spend(1 + (subject.len() - unread.len()) / 8)?;
                if let Some(rest) = input.map_or(Some(unread), |letter| unread.strip_prefix(letter))
                {
                    pending.push((*to, rest, written.then(&Decorated::of(output.0, &output.1))));
                }
            }
            outputs.extend((unread.is_empty() && self.is_final[state]).then_some(written));
        }
        Ok(outputs)
    }
}

impl Transducer {
    /// Corollary 1: two transducers are equivalent if they have one domain, and the union of their
    /// functional transducers is functional. `wording` is that of Theorem 5.
    pub fn equivalence(
        &self,
        other: &Transducer,
        wording: Wording,
    ) -> Result<Equivalence, Refusal> {
        let flat = [self.flattened(Wording::Mended)?, other.flattened(Wording::Mended)?];
        if let Some(witness) = in_one_domain_only(&flat)? {
            return Ok(Equivalence::DomainsDiffer(witness));
        }
        let both = [Functional::new(&flat[0], wording)?, Functional::new(&flat[1], wording)?];
        let is_functional = union(&both)?.is_functional()?;
        Ok(if is_functional { Equivalence::Equivalent } else { Equivalence::OutputsDiffer })
    }

    /// The states that read, after any of `states` has read a letter. The transducer is flattened.
    fn after(&self, states: &BTreeSet<usize>, letter: char) -> BTreeSet<usize> {
        let entered = states.iter().filter_map(|&q| self.step(q, letter));
        entered.flat_map(|q| self.spread(q)).map(|(_, next)| next).collect()
    }
}

/// A shortest string that just one of two flattened transducers accepts. Both are determinized,
/// without their outputs and priorities.
fn in_one_domain_only(flat: &[Transducer; 2]) -> Result<Option<String>, Refusal> {
    let letters = flat.iter().flat_map(|t| &t.states).flat_map(|state| match state {
        State::Reading { on, .. } => on.keys().copied().collect(),
        State::Choosing(_) => Vec::new(),
    });
    let (letters, budget) = (BTreeSet::from_iter(letters), Budget::new());
    let start = flat.each_ref().map(|t| t.spread(0).into_iter().map(|(_, q)| q).collect());
    let (mut pending, mut seen) = (VecDeque::from([(start, String::new())]), BTreeSet::new());
    while let Some((sets, w)) = pending.pop_front() {
        let sets: [BTreeSet<usize>; 2] = sets;
        let [ours, theirs] = [0, 1].map(|i| sets[i].iter().any(|&q| flat[i].is_final(q)));
        if ours != theirs {
            return Ok(Some(w));
        }
        if seen.insert(sets.clone()) {
            for &letter in &letters {
                budget.spend(8 + 2 * (sets[0].len() + sets[1].len()))?;
                let next = [0, 1].map(|i| flat[i].after(&sets[i], letter));
                pending.push_back((next, format!("{w}{letter}")));
            }
        }
    }
    Ok(None)
}

/// The union, as a transducer that writes one character a step. Each letter and each bracket gets a
/// character of its own.
fn union(parts: &[Functional]) -> Result<rebt::Transducer, Refusal> {
    let (mut transitions, mut is_final, mut codes) = (Vec::new(), vec![false], BTreeMap::new());
    let mut unused = '\0'..=char::MAX;
    for part in parts {
        let shift = is_final.len();
        is_final.extend(&part.is_final);
        transitions.push(Transition { from: 0, input: None, output: None, to: shift });
        for (state, moves) in part.moves.iter().enumerate() {
            for Move { input, output: (letter, brackets), to } in moves {
                let mut from = shift + state;
                for symbol in
                    letter.iter().copied().map(Ok).chain(brackets.iter().copied().map(Err))
                {
                    let output = *codes.entry(symbol).or_insert_with(|| unused.next());
                    output
                        .ok_or_else(|| Refusal::gave_up("no characters are left for brackets"))?;
                    transitions.push(Transition { from, input: None, output, to: is_final.len() });
                    from = is_final.len();
                    is_final.push(false);
                }
                transitions.push(Transition { from, input: *input, output: None, to: shift + to });
            }
        }
    }
    rebt::Transducer::new(transitions, is_final)
}
