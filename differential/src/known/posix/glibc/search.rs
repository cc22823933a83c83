//! glibc's `regcomp` and `regexec` as a whole: three passes from each start in turn.

use rexamine_oracle::{Answer, Case, Pattern};

use super::cost::spend_on_closures;
use super::forward::Forward;
use super::graph::Graph;
use super::nodes::Nodes;
use super::sifting::sift;
use super::text::Text;
use super::tree::{Op, Reader};
use super::walk::walk;
use crate::known::posix::list::upper;
use crate::known::posix::regexec::{self, Bounds, Call, first_char};
use crate::known::posix::trial::{MAX_NODES, Run, Stop, Trial};

fn compile(case: &Case, pattern: &Pattern, trial: &Trial) -> Run<Graph> {
    if case.pattern.len() > MAX_NODES {
        return Err(Stop::Unknown);
    }
    Graph::build(Reader { case, trial, copied: 0 }.read(pattern.expr())?, pattern, trial)
}

/// `regcomp` alone, at its own cost.
pub(super) fn imitate_regcomp(case: &Case, pattern: &Pattern, trial: &Trial) -> Run<()> {
    spend_on_closures(&compile(case, pattern, trial)?, trial)
}

pub(in crate::known::posix) fn imitate(
    case: &Case,
    pattern: &Pattern,
    trial: &Trial,
) -> Run<Answer> {
    let graph = compile(case, pattern, trial)?;
    let (initial, ignores_case) = (initial(&graph), case.flags.has('i'));
    let dot_takes_any_byte =
        ignores_case || graph.nodes.iter().any(|node| matches!(node.op, Op::Wide(_)));
    let mut case = case.clone();
    if ignores_case {
        case.subject = case.subject.chars().map(upper).collect();
    }
    regexec::answer(&case, |call: &Call| {
        let Call { starts_line, has_lines, .. } = *call;
        let whole = Text {
            graph: &graph,
            trial,
            bytes: call.text(),
            starts_line,
            has_lines,
            dot_takes_any_byte,
        };
        search(whole, &initial)
    })
}

/// The nodes at the start. A reference counts as empty there if its group can close there.
fn initial(graph: &Graph) -> Nodes {
    let mut nodes = graph.closure(graph.first).clone();
    loop {
        let mut more = nodes.clone();
        for node in nodes.iter().map(|node| &graph.nodes[node]) {
            if let Op::Reference(group) = node.op
                && nodes.iter().any(|other| graph.nodes[other].closes(group))
            {
                more.add(graph.closure(node.exits[0]));
            }
        }
        if more == nodes {
            return nodes;
        }
        nodes = more;
    }
}

fn search(whole: Text, initial: &Nodes) -> Run<Option<Vec<Bounds>>> {
    let graph = whole.graph;
    let has_groups = graph.stand_ins.len() > 1;
    for start in 0..=whole.bytes.len() {
        let bytes = &whole.bytes[start..];
        if !bytes.is_empty() && first_char(bytes).is_none() {
            continue;
        }
        let text = Text { bytes, starts_line: whole.starts_line(start), ..whole };
        let (pass, Some(end)) = Forward::run(text, initial)? else { continue };
        if !has_groups {
            return Ok(Some(vec![[start, start + end].map(|at| at as isize)]));
        }
        let sifted = match graph.has_forks || graph.has_references {
            true => sift(text, &pass, end)?,
            false => pass.last_node(end).map(|last| (pass.reached[..=end].to_vec(), last)),
        };
        let Some((kept, last)) = sifted else { continue };
        // A walk that gets stuck ends the search.
        let Some(groups) = walk(text, &kept, last)? else { break };
        // The end of a group that was left open is moved too, from -1.
        let moved = |bounds: Bounds| {
            if bounds[0] < 0 { bounds } else { bounds.map(|at| at + start as isize) }
        };
        return Ok(Some(graph.stand_ins.iter().map(|&group| moved(groups[group])).collect()));
    }
    Ok(None)
}
