//! The alternating automaton with ε-moves (van Litsenborgh 2022, Definition 4.5 and Section 4.3).

use rexamine_syntax::{Pattern, Refusal, limits};

use super::drawing;
use super::encoding::{Encoding, Letters};
use super::program::{Goal, Node, Program};
use super::symbols::Symbols;
use super::with_enough_stack;
use crate::numbering::Numbering;

/// The most states and moves, together, that an automaton may have.
const MAX_SIZE: usize = 1_000_000;

/// An automaton with "or" states and "and" states that accepts the encoding of each pair (u, v)
/// such that the pattern can match u at the start of uv.
#[derive(Clone, Debug)]
pub struct AlternatingAutomaton {
    pub(super) letters: Letters,
    pub(super) states: Vec<State>,
    /// The initial state for each context of [`Symbols`].
    pub(super) starts: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    /// Whether this is an "and" state, all of whose moves must lead to acceptance. For an "or"
    /// state one is enough.
    pub universal: bool,
    pub moves: Moves,
}

#[derive(Clone, Debug)]
pub(super) enum Moves {
    /// The targets of its ε-moves, which never form a cycle.
    Epsilon(Vec<usize>),
    /// At most one move for a letter, as (letter, target).
    Letters { accepting: bool, moves: Vec<(usize, usize)> },
}

impl AlternatingAutomaton {
    /// Builds the automaton of `pattern` for `encoding`.
    pub fn new(pattern: &Pattern, encoding: Encoding) -> Result<Self, Refusal> {
        Self::for_goal(pattern, Goal::Prefix, encoding)
    }

    pub(super) fn for_goal(
        pattern: &Pattern,
        goal: Goal,
        encoding: Encoding,
    ) -> Result<Self, Refusal> {
        let Program { nodes, start } = Program::new(pattern, goal, false)?;
        let symbols = Symbols::new(&nodes, &[]);
        let letters = Letters { pattern: pattern.clone(), symbols, encoding };
        let mut builder = Builder { nodes: &nodes, letters: &letters, places: Numbering::new() };
        let contexts = 0..letters.symbols.context_count();
        let starts = contexts.map(|context| builder.at(start, Part::Main, context)).collect();
        let (mut states, mut size, limit) = (Vec::new(), 0, limits::size(MAX_SIZE));
        while let Some(&place) = builder.places.values().get(states.len()) {
            let state = builder.state(place);
            size +=
                1 + if let Moves::Letters { moves, .. } = &state.moves { moves.len() } else { 2 };
            if size > limit {
                let message = format!("the automaton has more than {limit} states and moves");
                return Err(Refusal::over_limit(message));
            }
            states.push(state);
        }
        Ok(Self { letters, states, starts })
    }

    /// How many states it has, those with ε-moves included.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// Whether it accepts the encoding of (`matched`, `rest`).
    pub fn accepts(&self, matched: &str, rest: &str) -> Result<bool, Refusal> {
        let word = self.letters.encode(matched, rest)?;
        // Going from right to left, `later` tells which states accept the suffix read so far.
        let mut later = Vec::new();
        for letter in word.into_iter().map(Some).chain([None]).rev() {
            let mut here = vec![None; self.states.len()];
            let accepts = |state| self.accepts_from(state, letter, &later, &mut here);
            later = (0..self.states.len()).map(accepts).collect();
        }
        Ok(later[self.starts[0]])
    }

    /// The automaton in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        drawing::alternating(self)
    }

    fn accepts_from(
        &self,
        index: usize,
        letter: Option<usize>,
        later: &[bool],
        here: &mut [Option<bool>],
    ) -> bool {
        if let Some(known) = here[index] {
            return known;
        }
        let State { universal, ref moves } = self.states[index];
        let accepts = match (moves, letter) {
            (Moves::Letters { accepting, .. }, None) => *accepting,
            (Moves::Letters { moves, .. }, Some(letter)) => {
                let found = moves.iter().find(|&&(read, _)| read == letter);
                found.map_or(universal, |&(_, target)| later[target])
            }
            (Moves::Epsilon(targets), _) => {
                let mut targets = targets.iter();
                let accepts =
                    |&to: &usize| with_enough_stack(|| self.accepts_from(to, letter, later, here));
                if universal { targets.all(accepts) } else { targets.any(accepts) }
            }
        };
        here[index] = Some(accepts);
        accepts
    }
}

/// The subautomaton that a state belongs to (Figure 4.1).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Main,
    /// A lookahead under an even or an odd number of negations.
    Lookahead {
        negated: bool,
    },
}

/// What a state stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Node {
        node: usize,
        part: Part,
        context: usize,
    },
    /// The state after the match, which reads what is left of the subject.
    Tail,
    /// A state that loops on every letter.
    Sink {
        accepting: bool,
    },
}

struct Builder<'b> {
    nodes: &'b [Node],
    letters: &'b Letters,
    places: Numbering<Place>,
}

impl Builder<'_> {
    /// The state for `node`, reached after a character of this context.
    fn at(&mut self, mut node: usize, part: Part, context: usize) -> usize {
        let negated = part == Part::Lookahead { negated: true };
        let place = loop {
            node = match self.nodes[node] {
                Node::Tag { next, .. } => next,
                Node::Behind { ref set, negated, next }
                    if self.letters.symbols.follows(context, set) != negated =>
                {
                    next
                }
                Node::Behind { .. } | Node::Fail => break Place::Sink { accepting: negated },
                Node::LookaheadEnd => break Place::Sink { accepting: !negated },
                // Without a marker to read, the main part ends in its tail (Theorem 4.2).
                Node::Match if self.letters.encoding == Encoding::Tilde => break Place::Tail,
                Node::Match if self.letters.encoding == Encoding::Null => {
                    break Place::Sink { accepting: true };
                }
                Node::Match | Node::Read { .. } => break Place::Node { node, part, context: 0 },
                Node::Choice { .. } | Node::Ahead { .. } => {
                    break Place::Node { node, part, context };
                }
            };
        };
        self.places.number(place)
    }

    fn state(&mut self, place: Place) -> State {
        let (letters, itself) = (self.letters, self.places.number(place));
        let symbols = 0..letters.symbols.count();
        let reading = |accepting, moves| Moves::Letters { accepting, moves };
        let (node, part, context) = match place {
            Place::Node { node, part, context } => (node, part, context),
            Place::Tail => {
                let moves = symbols.map(|symbol| (letters.left_over(symbol), itself)).collect();
                return State { universal: false, moves: reading(true, moves) };
            }
            Place::Sink { accepting } => {
                let moves = (0..letters.count()).map(|letter| (letter, itself)).collect();
                return State { universal: false, moves: reading(accepting, moves) };
            }
        };
        // (4.3.6) Negation swaps "or" with "and", and final with non-final. An "and" state that has
        // no move for a letter accepts, as if it moved to the swapped sink.
        let negated = part == Part::Lookahead { negated: true };
        match self.nodes[node] {
            // (4.3.1) A terminal reads its symbol. In a lookahead it does so whether or not the
            // symbol has a tilde, and it skips a `#`.
            Node::Read { ref set, next } => {
                let mut moves = Vec::new();
                for symbol in symbols.filter(|&symbol| letters.symbols.is_in(symbol, set)) {
                    let target = self.at(next, part, letters.symbols.context_after(symbol));
                    moves.push((symbol, target));
                    if part != Part::Main && letters.encoding == Encoding::Tilde {
                        moves.push((letters.left_over(symbol), target));
                    }
                }
                if part != Part::Main && letters.encoding == Encoding::Hash {
                    moves.push((letters.hash(), itself));
                }
                State { universal: negated, moves: reading(negated, moves) }
            }
            // (4.3.2, 4.3.4) Union and closure branch at an "or" state.
            Node::Choice { first, second } => {
                let targets = [first, second].map(|target| self.at(target, part, context));
                State { universal: negated, moves: Moves::Epsilon(targets.into()) }
            }
            // (4.3.5) A lookahead branches at an "and" state, into its body and onward.
            Node::Ahead { body, negated: negates, next } => {
                let body = self.at(body, Part::Lookahead { negated: negated != negates }, context);
                let targets = vec![body, self.at(next, part, context)];
                State { universal: !negated, moves: Moves::Epsilon(targets) }
            }
            // The only other place is the end of the main part, which reads # into the tail.
            _ => {
                let moves = vec![(letters.hash(), self.places.number(Place::Tail))];
                State { universal: false, moves: reading(false, moves) }
            }
        }
    }
}
