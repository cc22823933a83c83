//! The prioritized transducer of Berglund and van der Merwe 2017, Definition 5.
//!
//! The paper has two kinds of state. Those of Q1 read a character or accept, and are `Read` and
//! `Accept` here. Those of Q2 have ranked ε-transitions (δ2), and are the other variants. An
//! automaton without `Emit` states is a prioritized NFA, or pNFA (Definition 3).

use std::fmt;

use rexamine_syntax::{Assertion, CaseFold, CharSet, Span, Width};

use crate::assertion;
use crate::dot::{Dot, Shape, set_label};
use crate::marks::Mark;

pub(crate) type StateId = usize;

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub states: Vec<State>,
    pub start: StateId,
    /// How many rows a memo table needs; see [`State::Memo`].
    pub memo_rows: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum State {
    /// Consumes a character: the previous one if `backward`.
    Read { set: CharSet, backward: bool, span: Span, next: StateId },
    /// The end of the pattern, or of the body of a lookaround or atomic group.
    Accept,
    /// A choice among these states, the most preferred first. With no option it is a dead end.
    Choice(Vec<StateId>),
    /// Writes a bracket to the output.
    Emit(Bracket, StateId),
    /// Goes on only where the assertion holds.
    Test(Assertion, StateId),
    /// A single ε-transition. No path may take an ε-transition twice without consuming a character
    /// (Definition 4), so a path visits the state behind a gate at most once at each offset.
    Gate(StateId),
    /// Begins an iteration that is checked for being empty.
    ///
    /// Each path has an *empty depth*: the number of iterations that it is in and that have
    /// consumed nothing yet. These are always the innermost ones, so `Enter` adds one, `Read`
    /// resets the depth to 0, and `Leave` takes one off.
    Enter(StateId),
    /// Ends such an iteration, and goes to `consumed` or to `empty` accordingly.
    Leave { consumed: StateId, empty: StateId },
    /// A memoized state (van Litsenborgh 2022, Definition 6.1). Whether a path fails from here
    /// depends on its empty depth, so the state has one row of the memo table for each depth, from
    /// `row` on.
    Memo { mark: Mark, row: usize, next: StateId },
    /// A construct that is not in the papers' automata, and that only a backtracker can run.
    Extended(Box<Extension>, Span),
}

#[derive(Clone, Debug)]
pub(crate) enum Extension {
    Atomic {
        body: StateId,
        next: StateId,
    },
    /// Goes to `found` if one of `bodies` matches, and to `missing` if none does. The groups that
    /// the body set are kept unless the lookaround is `negated`.
    Look {
        bodies: Vec<LookBody>,
        negated: bool,
        found: StateId,
        missing: StateId,
    },
    Reference {
        group: usize,
        fold: Option<CaseFold>,
        backward: bool,
        next: StateId,
    },
    IfSet {
        groups: Vec<usize>,
        yes: StateId,
        no: StateId,
    },
    ResetStart(StateId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LookBody {
    pub start: StateId,
    /// For a lookbehind that is matched forward, how far back it may begin.
    pub reach: Option<Width>,
}

/// A symbol of the output alphabet. The number is that of a group, and 0 is the whole match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bracket {
    /// The group begins.
    Open(usize),
    /// The group ends.
    Close(usize),
    /// The group becomes unset, in a dialect whose loops clear groups.
    Clear(usize),
}

/// Writes `[₁`, `]₁` or `⊥₁`.
impl fmt::Display for Bracket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, group) = match self {
            Bracket::Open(group) => ('[', group),
            Bracket::Close(group) => (']', group),
            Bracket::Clear(group) => ('⊥', group),
        };
        let lowered = |digit: char| char::from_u32(u32::from('₀') + digit.to_digit(10)?);
        write!(f, "{sign}{}", group.to_string().chars().filter_map(lowered).collect::<String>())
    }
}

impl State {
    /// The next state and the new empty depth, if this state has ε-transitions and no choice among
    /// them. An assertion is taken to hold, so the caller must test it.
    pub fn only_successor(&self, empty_depth: usize) -> Option<(StateId, usize)> {
        match *self {
            State::Emit(_, next)
            | State::Test(_, next)
            | State::Gate(next)
            | State::Memo { next, .. } => Some((next, empty_depth)),
            State::Enter(next) => Some((next, empty_depth + 1)),
            State::Leave { consumed, .. } if empty_depth == 0 => Some((consumed, 0)),
            State::Leave { empty, .. } => Some((empty, empty_depth - 1)),
            State::Read { .. } | State::Accept | State::Choice(_) | State::Extended(..) => None,
        }
    }

    /// The transitions, labelled for a drawing.
    fn arrows(&self) -> Vec<(StateId, String)> {
        let one = |next: StateId, label: &str| vec![(next, label.to_owned())];
        match self {
            State::Read { set, backward, next, .. } => {
                one(*next, &format!("{}{}", if *backward { "← " } else { "" }, set_label(set)))
            }
            State::Accept => Vec::new(),
            State::Choice(options) => {
                options.iter().zip(1..).map(|(&next, rank)| (next, format!("#{rank}"))).collect()
            }
            State::Emit(bracket, next) => one(*next, &bracket.to_string()),
            State::Test(test, next) => one(*next, assertion::label(test)),
            State::Gate(next) => one(*next, "once"),
            State::Memo { next, .. } => one(*next, "memo"),
            State::Enter(next) => one(*next, "iterate"),
            State::Leave { consumed, empty } => {
                [one(*consumed, "consumed"), one(*empty, "empty")].concat()
            }
            State::Extended(extension, _) => match &**extension {
                Extension::Atomic { body, next } => {
                    [one(*body, "atomic"), one(*next, "then")].concat()
                }
                Extension::Look { bodies, found, missing, .. } => {
                    let bodies = bodies.iter().flat_map(|body| one(body.start, "look")).collect();
                    [bodies, one(*found, "found"), one(*missing, "not found")].concat()
                }
                Extension::Reference { group, next, .. } => one(*next, &format!("\\{group}")),
                Extension::IfSet { groups, yes, no } => {
                    [one(*yes, &format!("set {groups:?}")), one(*no, "unset")].concat()
                }
                Extension::ResetStart(next) => one(*next, "\\K"),
            },
        }
    }
}

impl Automaton {
    /// The reachable states, with memoized ones as boxes and transitions of δ2 dashed.
    pub fn to_dot(&self, name: &str) -> String {
        let mut dot = Dot::new(name);
        let mut seen = vec![false; self.states.len()];
        let mut pending = vec![self.start];
        dot.start(self.start, "");
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut seen[id], true) {
                continue;
            }
            let state = &self.states[id];
            let shape = match state {
                State::Accept => Shape::Accepting,
                State::Memo { .. } => Shape::Box,
                _ => Shape::State,
            };
            dot.node(id, &format!("q{id}"), shape);
            for (next, label) in state.arrows() {
                match state {
                    State::Read { .. } => dot.edge(id, next, &label),
                    _ => dot.dashed_edge(id, next, &label),
                }
                pending.push(next);
            }
        }
        dot.finish()
    }
}
