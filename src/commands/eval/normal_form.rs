//! The normal form of an expression with transducers, as text that `eval rebt` reads back.

use itertools::Itertools;
use rexamine_automata::rebt::normal_form;
use rexamine_differential::quote::escape;
use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::{Expression, Node, Transducer};
use serde_json::json;

use super::{Report, row};

/// Adds the normal form for the subject's letters to a report.
pub(super) fn add_to(report: &mut Report, e: &Expression, subject: &str) -> Result<(), Refusal> {
    let normal = normal_form(e, subject)?;
    let (source, t) = (written(&normal, normal.root()), lines(&normal.transducers()[0].1));
    report.rows.push(row("normal form", &source));
    report.rows.extend(t.iter().map(|line| row("T", escape(line))));
    report.json["normal_form"] = json!({"pattern": source, "transducer": t.join("\n")});
    Ok(())
}

fn written(e: &Expression, node: usize) -> String {
    let text = |operand| written(e, operand);
    match &e.nodes()[node] {
        Node::Empty => String::new(),
        Node::Chars(set) => set.written(),
        &Node::Alt(f, g) => format!("({}|{})", text(f), text(g)),
        &Node::Concat(f, g) => text(f) + &text(g),
        &Node::Star(f)
            if matches!(e.nodes()[f], Node::Empty | Node::Concat(..) | Node::Star(_)) =>
        {
            format!("({})*", text(f))
        }
        &Node::Star(f) => text(f) + "*",
        &Node::Reference(name) => format!(r"\k<{}>", e.names()[name]),
        &Node::Capture(name, f) => format!("(?<{}>{})", e.names()[name], text(f)),
        &Node::Apply(t, f) => format!("(?T<{}>{})", e.transducers()[t].0, text(f)),
    }
}

/// AT&T FSM text. The final states come first, since state 0 of a normal form is one.
fn lines(t: &Transducer) -> Vec<String> {
    let label = |letter: Option<char>| match letter {
        None => "<eps>".to_owned(),
        Some(' ') => "<space>".to_owned(),
        Some(letter) => letter.to_string(),
    };
    let finals = (0..t.state_count()).filter(|&q| t.is_final(q)).map(|q| q.to_string());
    let steps = t.transitions().iter();
    let steps =
        steps.map(|it| format!("{} {} {} {}", it.from, it.to, label(it.input), label(it.output)));
    finals.chain(steps).collect_vec()
}
