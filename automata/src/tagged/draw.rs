//! Drawings, in the notation of Trofimovich 2017: `↑` is the current offset and `↓` is unset.

use itertools::Itertools;
use rexamine_syntax::CharSet;

use super::Tdfa;
use super::expression::{Label, Tag};
use super::nfa::{Nfa, State};
use super::program::{Operation, Target, Transition, Value};
use super::tags::Source;
use crate::assertion;
use crate::dot::{Dot, Shape, set_label};

/// `(1` opens group 1 and `)1` closes it.
fn tag_label(tag: Tag) -> String {
    format!("{}{}", ['(', ')'][tag % 2], tag / 2)
}

pub(super) fn nfa(nfa: &Nfa) -> String {
    let mut dot = Dot::new("tnfa");
    dot.start(0, "");
    for (id, state) in nfa.states.iter().enumerate() {
        let shape = if matches!(state, State::Final) { Shape::Accepting } else { Shape::State };
        dot.node(id, &id.to_string(), shape);
        match state {
            State::Read(set, next) => dot.edge(id, next, &set_label(&nfa.sets[*set])),
            State::Fork(first, second) => {
                dot.dashed_edge(id, first, "0");
                dot.dashed_edge(id, second, "1");
            }
            State::Record(label, next) => {
                let label = match label {
                    Label::Tag(tag) => tag_label(*tag) + "↑",
                    Label::Negative(tags) => tags.clone().map(|it| tag_label(it) + "↓").join(" "),
                    Label::End { level, rank } => format!("end {level}.{rank}"),
                };
                dot.dashed_edge(id, next, &label);
            }
            State::Test(test, next) => {
                dot.dashed_edge(id, next, assertion::label(&nfa.assertions[*test]));
            }
            State::Final | State::Dead => {}
        }
    }
    dot.finish()
}

/// `tunnels` has the state that each state tunnels to. It is empty for a plain TDFA.
pub(super) fn dfa(tdfa: &Tdfa, tunnels: &[Option<usize>]) -> String {
    let Tdfa { program, columns, tags, .. } = tdfa;
    let mut dot = Dot::new(if program.lookahead { "tdfa1" } else { "tdfa0" });
    for (id, state) in program.states.iter().enumerate() {
        let accepts = state.transitions.iter().any(|transition| transition.accepts);
        let shape = if accepts { Shape::Accepting } else { Shape::State };
        dot.node(id, &with_operations(id.to_string(), &state.operations), shape);
    }
    let mut results = tags.sources.iter().enumerate().map(|(tag, source)| match *source {
        Source::Before(slot, 0) => format!("{} = r{}", tag_label(tag), program.finals[slot]),
        Source::Before(slot, n) => format!("{} = r{} − {n}", tag_label(tag), program.finals[slot]),
        Source::AfterOrigin(bytes) => format!("{} = origin + {bytes}", tag_label(tag)),
    });
    dot.node("report", &results.join("\n"), Shape::Box);
    for start in program.starts.iter().unique() {
        if let Target::State(id) = start.target {
            dot.start(id, &with_operations(String::new(), &start.operations));
        }
    }
    for (id, state) in program.states.iter().enumerate() {
        let tunnel = tunnels.get(id).copied().flatten();
        tunnel.into_iter().for_each(|other| dot.dashed_edge(id, other, "else"));
        let is_own =
            |&it: &usize| tunnel.is_none_or(|other| program.states[other].on(it) != state.on(it));
        let read = (0..=columns.end()).filter(is_own).into_group_map_by(|&column| state.on(column));
        for (Transition { target, operations, .. }, read) in read.iter().sorted_by_key(|it| it.1) {
            let members = |last: bool| {
                let read = read.iter().filter(|&&column| columns.is_last_break(column) == last);
                let sets = read.filter_map(|&column| columns.members(column));
                let set = CharSet::from_ranges(sets.flat_map(|set| set.ranges()).copied());
                (!set.is_empty()).then(|| set_label(&set))
            };
            let end = read.contains(&columns.end()).then(|| "end".to_owned());
            let parts = [members(false), members(true).map(|set| format!("last {set}")), end];
            let label = with_operations(parts.into_iter().flatten().join(", "), operations);
            match target {
                Target::State(next) => dot.edge(id, next, &label),
                Target::Report => dot.dashed_edge(id, "report", &label),
                // Without this edge, the tunnel would seem to take these characters.
                Target::Fail if tunnel.is_some() => dot.dashed_edge(id, "fail", &label),
                Target::Fail => {}
            }
        }
    }
    dot.finish()
}

fn with_operations(label: String, operations: &[Operation]) -> String {
    let arrow = |&is_set: &bool| if is_set { '↑' } else { '↓' };
    let show = |Operation { register, value }: &Operation| match value {
        Value::Set(is_set) => format!("r{register}{}", arrow(is_set)),
        Value::Copy(source) => format!("r{register}=r{source}"),
        Value::Append(source, values) => {
            format!("r{register}=r{source}{}", values.iter().map(arrow).join(""))
        }
    };
    match operations {
        [] => label,
        _ => format!("{label} / {}", operations.iter().map(show).join(" ")),
    }
}
