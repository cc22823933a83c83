//! The automata in the DOT language.

use std::collections::BTreeMap;

use itertools::Itertools;
use rexamine_syntax::CharSet;

use super::alternating::Moves;
use super::encoding::{Encoding, Letters};
use super::formula::{Decision, Formula};
use super::program::{Node, Program, Tag};
use super::{AlternatingAutomaton, BooleanAutomaton, MinimalDfa};
use crate::dot::{Dot, Shape, set_label};
use crate::numbering::Numbering;

pub(super) fn program(program: &Program) -> String {
    let mut dot = Dot::new("lookahead-lockstep");
    dot.start(program.start, "");
    for (id, node) in program.nodes.iter().enumerate() {
        let (label, shape) = match node {
            Node::Fail => ("fail".to_owned(), Shape::State),
            Node::LookaheadEnd => ("holds".to_owned(), Shape::Accepting),
            Node::Match => ("match".to_owned(), Shape::Accepting),
            Node::Ahead { .. } => ("∀".to_owned(), Shape::Box),
            _ => (id.to_string(), Shape::State),
        };
        dot.node(id, &label, shape);
        let sign = |negated| if negated { "!" } else { "=" };
        match *node {
            Node::Fail | Node::LookaheadEnd | Node::Match => {}
            Node::Read { ref set, next } => dot.edge(id, next, &set_label(set)),
            Node::Choice { first, second } => {
                dot.dashed_edge(id, first, "1st");
                dot.dashed_edge(id, second, "2nd");
            }
            Node::Tag { tag, next } => {
                let label = match tag {
                    Tag::Open(group) => format!("({group}"),
                    Tag::Close(group) => format!("){group}"),
                    Tag::Clear(group) => format!("clear {group}"),
                };
                dot.dashed_edge(id, next, &label);
            }
            Node::Ahead { body, negated, next } => {
                dot.dashed_edge(id, body, &format!("?{}", sign(negated)));
                dot.dashed_edge(id, next, "");
            }
            Node::Behind { ref set, negated, next } => {
                dot.dashed_edge(id, next, &format!("?<{}{}", sign(negated), set_label(set)));
            }
        }
    }
    dot.finish()
}

pub(super) fn alternating(automaton: &AlternatingAutomaton) -> String {
    let mut dot = Dot::new("alternating");
    starts(&mut dot, &automaton.letters, automaton.starts.iter().copied());
    for (id, state) in automaton.states.iter().enumerate() {
        let label = format!("{}{id}", if state.universal { "∀" } else { "" });
        match &state.moves {
            Moves::Epsilon(targets) => {
                dot.node(id, &label, if state.universal { Shape::Box } else { Shape::State });
                targets.iter().for_each(|target| dot.dashed_edge(id, target, "ε"));
            }
            Moves::Letters { accepting, moves } => {
                dot.node(id, &label, shape(*accepting));
                edges(&mut dot, &automaton.letters, id, moves.iter().copied());
            }
        }
    }
    dot.finish()
}

/// Every formula is monotone, so each decision equals "(the variable and `high`) or `low`", and is
/// drawn as that gate.
pub(super) fn boolean(automaton: &BooleanAutomaton) -> String {
    let mut dot = Dot::new("boolean");
    let mut gates = Numbering::new();
    let id = |gates: &mut Numbering<Formula>, formula| match automaton.formulas.decision(formula) {
        Some(Decision { variable, high: Formula::TRUE, low: Formula::FALSE }) => variable as usize,
        _ => automaton.state_count() + gates.number(formula),
    };
    starts(&mut dot, &automaton.letters, automaton.starts.iter().map(|&f| id(&mut gates, f)));
    for (state, row) in automaton.moves.iter().enumerate() {
        dot.node(state, &state.to_string(), shape(automaton.accepting[state]));
        let moves = row.iter().enumerate().filter(|&(_, &formula)| formula != Formula::FALSE);
        edges(&mut dot, &automaton.letters, state, moves.map(|(l, &f)| (l, id(&mut gates, f))));
    }
    let mut drawn = 0;
    while let Some(&formula) = gates.values().get(drawn) {
        let gate = id(&mut gates, formula);
        drawn += 1;
        let Some(Decision { variable, high, low }) = automaton.formulas.decision(formula) else {
            dot.node(gate, &(formula == Formula::TRUE).to_string(), Shape::Box);
            continue;
        };
        let label = match (high, low) {
            (Formula::TRUE, _) => "x ∨ z",
            (_, Formula::FALSE) => "x ∧ y",
            _ => "(x ∧ y) ∨ z",
        };
        dot.node(gate, label, Shape::Box);
        dot.dashed_edge(gate, variable, "x");
        for (input, name) in [(high, "y"), (low, "z")] {
            if label.contains(name) {
                dot.dashed_edge(gate, id(&mut gates, input), name);
            }
        }
    }
    dot.finish()
}

pub(super) fn minimal(dfa: &MinimalDfa) -> String {
    let mut dot = Dot::new("lookahead-dfa");
    starts(&mut dot, &dfa.letters, dfa.starts.iter().copied());
    let is_live = |state: usize| Some(state) != dfa.dead;
    for state in (0..dfa.state_count()).filter(|&s| is_live(s) || dfa.starts.contains(&s)) {
        dot.node(state, &state.to_string(), shape(dfa.accepting[state]));
        let moves = (0..dfa.letters.count()).map(|letter| (letter, dfa.target(state, letter)));
        edges(&mut dot, &dfa.letters, state, moves.filter(|&(_, target)| is_live(target)));
    }
    dot.finish()
}

fn shape(accepting: bool) -> Shape {
    if accepting { Shape::Accepting } else { Shape::State }
}

/// Draws the arrows into the initial states. An arrow for a start after offset 0 is labelled with
/// the characters that may precede it.
fn starts(dot: &mut Dot, letters: &Letters, starts: impl Iterator<Item = usize>) {
    let (starts, symbols) = (starts.collect_vec(), &letters.symbols);
    dot.start(starts[0], "");
    for &start in starts.iter().unique().skip(1) {
        let after = (0..symbols.count()).filter(|&s| starts[symbols.context_after(s)] == start);
        dot.start(start, &format!("after {}", label(letters, &after.collect_vec())));
    }
}

/// One edge for each target of `moves`, which are pairs (letter, target).
fn edges(
    dot: &mut Dot,
    letters: &Letters,
    from: usize,
    moves: impl Iterator<Item = (usize, usize)>,
) {
    let mut by_target = BTreeMap::<usize, Vec<usize>>::new();
    moves.for_each(|(letter, target)| by_target.entry(target).or_default().push(letter));
    by_target.iter().for_each(|(target, read)| dot.edge(from, target, &label(letters, read)));
}

/// The label for an edge that reads these letters. A literal `#` or `~` is put in brackets, so that
/// it is not mistaken for a marker.
fn label(letters: &Letters, read: &[usize]) -> String {
    let count = letters.symbols.count();
    let union = |read: &[usize]| {
        let members = read.iter().map(|letter| letters.symbols.alphabet.members(letter % count));
        let label = set_label(&CharSet::from_ranges(members.flat_map(CharSet::ranges).copied()));
        if label == "#" || label == "~" { format!("[{label}]") } else { label }
    };
    let (plain, marked): (Vec<usize>, Vec<usize>) = read.iter().partition(|&&l| l < count);
    let plain = (!plain.is_empty()).then(|| union(&plain));
    let marked = (!marked.is_empty()).then(|| match letters.encoding {
        Encoding::Hash => "#".to_owned(),
        _ => format!("~{}", union(&marked)),
    });
    plain.into_iter().chain(marked).join(", ")
}
