//! The states of a TDFA as control flow.
//!
//! Rust has no `goto`. The states stand in reverse postorder, each after the end of a labelled block
//! that holds all earlier ones, so that a jump forwards is a `break`. Only a jump backwards goes
//! through a `match` on the state's number.

use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, Walker};

use super::constant;
use crate::tagged::Tdfa;
use crate::tagged::columns::Column;
use crate::tagged::program::{Operation, Program, Target, Transition, Value};
use crate::tagged::table::skip::expects_runs;

/// The most states in one set of nested blocks. Deeper nesting could overflow the compiler's stack.
const NEST: usize = 200;

pub(super) struct Code<'t> {
    tdfa: &'t Tdfa,
    tunnels: &'t [Option<usize>],
    /// For each state, its position in the generated code.
    places: Vec<usize>,
    /// The distinct sets of bytes on which some state loops without any operation.
    loops: Vec<[bool; 256]>,
    pub text: String,
}

impl<'t> Code<'t> {
    pub fn new(tdfa: &'t Tdfa, tunnels: &'t [Option<usize>]) -> Self {
        let program = &tdfa.program;
        let order = reverse_postorder(program);
        let mut places = vec![0; program.states.len()];
        order.iter().enumerate().for_each(|(place, &state)| places[state] = place);
        let mut code = Code { tdfa, tunnels, places, loops: Vec::new(), text: String::new() };

        let mut is_dispatched = vec![false; order.len()];
        for (from, &state) in order.iter().enumerate() {
            let targets =
                program.states[state].transitions.iter().filter_map(|it| it.target.state());
            for to in targets.chain(code.tunnel(state)).map(|target| code.places[target]) {
                is_dispatched[to] |= !is_direct(from, to);
            }
        }
        let mut lines = vec![format!("    {}", code.operations(&program.starts[0].operations))];
        lines.push("    let mut state = 0;\n    'run: loop {".to_owned());
        for (nest, states) in order.chunks(NEST).enumerate() {
            let places = nest * NEST..nest * NEST + states.len();
            lines.push(format!("    if state < {} {{", places.end));
            let labels = places.clone().rev().map(|place| format!("'s{place}: {{")).collect_vec();
            lines.extend(labels.chunks(10).map(|row| format!("    {}", row.join(" "))));
            let entries = places.clone().skip(1).filter(|&place| is_dispatched[place]);
            let entries = entries.map(|place| format!("{place} => break 's{place}, ")).join("");
            lines.push(format!("        match state {{ {entries}_ => {{}} }}"));
            for (place, &state) in places.zip(states) {
                lines.push(format!("    }} // State {place}."));
                lines.extend(code.state(state));
            }
            lines.push("    }".to_owned());
        }
        lines.extend(order.is_empty().then(|| "        return None;".to_owned()));
        code.text = lines.join("\n") + "\n    }";
        code
    }

    /// The lookup tables for `loops`. Each is indexed by byte, and has one bit for each of up to
    /// eight sets.
    pub fn loop_tables(&self) -> impl Iterator<Item = String> {
        self.loops.chunks(8).enumerate().map(|(table, sets)| {
            let bits =
                |byte: usize| sets.iter().rfold(0, |bits, set| 2 * bits + u8::from(set[byte]));
            constant(
                &format!("LOOPS{table}"),
                "u8",
                (0..256).map(|it| bits(it).to_string()).collect(),
            )
        })
    }

    fn state(&mut self, state: usize) -> Vec<String> {
        let Tdfa { program, columns, .. } = self.tdfa;
        let mut lines = vec!["    'again: loop {".to_owned()];
        let hoisted = self.operations(&program.states[state].operations);
        lines.extend((!hoisted.is_empty()).then(|| format!("        {}", hoisted.trim_end())));
        let idle = program.idle_bytes(state, columns);
        if let Some(idle) = idle {
            let known = self.loops.iter().position(|set| *set == idle);
            let index = known.unwrap_or(self.loops.len());
            self.loops.extend(known.is_none().then_some(idle));
            let (table, bit) = (format!("LOOPS{}", index / 8), 1 << (index % 8));
            let stays = format!("{table}[bytes[at] as usize] & {bit} != 0");
            lines.push(match expects_runs(&idle) {
                true => format!("        at = skip(bytes, at, &{table}, {bit});"),
                false => format!("        while at < bytes.len() && {stays} {{ at += 1; }}"),
            });
        }
        let can_come = |&byte: &u8| !idle.is_some_and(|idle| idle[usize::from(byte)]);
        let narrow = (0..0x80).filter(can_come).map(|byte| columns.of_byte(byte)).unique();
        let mut arms = self.arms(state, narrow, "1", self.tunnel(state));
        if can_come(&0x80) {
            let wide =
                self.choice("decode(subject, at)", state, columns.wide(), self.tunnel(state));
            arms.insert(0, (columns.undecoded().to_string(), wide));
        }
        lines.push("        if at < bytes.len() { match COLUMNS[bytes[at] as usize] {".to_owned());
        lines.extend(exhaustive(arms).map(|arm| format!("            {arm}")));
        let at_end = match columns.newline {
            None => self.take(state, program.states[state].on(columns.end()), "0"),
            Some(_) => {
                let last = columns.alphabet.symbol_count()..=columns.end();
                // Another state could not ask for the same column again, so there is no tunnel.
                self.choice("past_bytes(at)", state, last.chain([columns.of_byte(b'\n')]), None)
            }
        };
        lines.push(format!("        }} }} else {{ {at_end} }}\n    }}"));
        lines
    }

    fn tunnel(&self, state: usize) -> Option<usize> {
        self.tunnels.get(state).copied().flatten()
    }

    /// For each transition on some of `columns`, a pattern and the code that takes it. Those that
    /// the state shares with its `tunnel` have one arm, which jumps there and reads nothing.
    fn arms(
        &self,
        state: usize,
        columns: impl Iterator<Item = Column>,
        length: &str,
        tunnel: Option<usize>,
    ) -> Vec<(String, String)> {
        let on = |state: usize, column| self.tdfa.program.states[state].on(column);
        let code = |column| match tunnel {
            Some(other) if on(other, column) == on(state, column) => Err(other),
            _ => Ok(on(state, column)),
        };
        let groups = columns.into_group_map_by(|&column| code(column));
        let groups = groups.into_iter().sorted_by_key(|(_, columns)| (columns.len(), columns[0]));
        let written = |code| match code {
            Ok(transition) => self.take(state, transition, length),
            Err(other) => self.jump(state, other),
        };
        groups.map(|(code, columns)| (columns.iter().join(" | "), written(code))).collect()
    }

    /// Code that goes on by one of `columns`, which `call` yields with the character's length.
    fn choice(
        &self,
        call: &str,
        state: usize,
        columns: impl Iterator<Item = Column>,
        tunnel: Option<usize>,
    ) -> String {
        match &self.arms(state, columns, "length", tunnel)[..] {
            [(_, only)] if !only.contains("length") => only.clone(),
            arms => {
                let arms = exhaustive(arms.to_vec()).join(" ");
                format!("let (column, length) = {call}; match column {{ {arms} }}")
            }
        }
    }

    fn take(&self, state: usize, transition: &Transition, length: &str) -> String {
        let operations = self.operations(&transition.operations);
        let jump = match transition.target {
            Target::Fail => return "return None".to_owned(),
            Target::Report => return operations + "break 'run",
            Target::State(next) => self.jump(state, next),
        };
        match self.tdfa.program.lookahead {
            true => format!("{operations}at += {length}; {jump}"),
            false => format!("at += {length}; {operations}{jump}"),
        }
    }

    fn jump(&self, state: usize, next: usize) -> String {
        let (from, to) = (self.places[state], self.places[next]);
        match is_direct(from, to) {
            true if from == to => "continue 'again".to_owned(),
            true => format!("break 's{to}"),
            false => format!("state = {to}; continue 'run"),
        }
    }

    fn operations(&self, operations: &[Operation]) -> String {
        let offset = |is_set: bool| if is_set { "at" } else { "UNSET" };
        let mut text = String::new();
        for Operation { register, value } in self.tdfa.program.in_sequence(operations) {
            match value {
                Value::Set(is_set) => text += &format!("r{register} = {}; ", offset(is_set)),
                Value::Copy(source) => text += &format!("r{register} = r{source}; "),
                Value::Append(mut source, values) => {
                    for value in values.into_iter().map(offset) {
                        text += &format!("r{register} = histories.append(r{source}, {value}); ");
                        source = register;
                    }
                }
            }
        }
        text
    }
}

/// Whether the jump between two positions can be a `break` or a `continue`, without going through
/// the `match`.
fn is_direct(from: usize, to: usize) -> bool {
    from <= to && from / NEST == to / NEST
}

/// The arms of a `match`, the last one taking all that is left.
fn exhaustive(mut arms: Vec<(String, String)>) -> impl Iterator<Item = String> {
    let last = arms.pop().map_or_else(|| "return None".to_owned(), |(_, code)| code);
    arms.push(("_".to_owned(), last));
    arms.into_iter().map(|(pattern, code)| format!("{pattern} => {{ {code} }}"))
}

/// The states, the initial one first and each before as many of its successors as can be.
fn reverse_postorder(program: &Program) -> Vec<usize> {
    let Some(first) = program.starts[0].target.state() else { return Vec::new() };
    let mut graph = DiGraph::<(), ()>::new();
    let nodes = program.states.iter().map(|_| graph.add_node(())).collect_vec();
    for (to, incoming) in program.incoming().into_iter().enumerate() {
        graph.extend_with_edges(incoming.into_iter().map(|(from, _)| (nodes[from], nodes[to])));
    }
    let postorder = DfsPostOrder::new(&graph, nodes[first]).iter(&graph).map(NodeIndex::index);
    postorder.collect_vec().into_iter().rev().collect()
}
