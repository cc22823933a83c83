//! Drawings of automata in Graphviz's DOT language.

use std::fmt::{Display, Write};

use rexamine_syntax::CharSet;

/// A directed graph being written. Any text may serve as a node's id or as a label.
pub(crate) struct Dot {
    text: String,
}

/// How a node is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    State,
    Accepting,
    /// For a state of a special kind, such as a universal or a memoized one.
    Box,
}

impl Dot {
    pub fn new(name: &str) -> Self {
        Self { text: format!("digraph {} {{\n  rankdir=LR;\n", quoted(name)) }
    }

    pub fn node(&mut self, id: impl Display, label: &str, shape: Shape) {
        let shape = match shape {
            Shape::State => "shape=ellipse",
            Shape::Accepting => "shape=ellipse, peripheries=2",
            Shape::Box => "shape=box",
        };
        self.line(format_args!("{} [label={}, {shape}]", quoted(id), quoted(label)));
    }

    /// An arrow from nowhere into an initial state.
    pub fn start(&mut self, id: impl Display, label: &str) {
        let source = format!("start {id}");
        self.line(format_args!("{} [shape=point]", quoted(&source)));
        self.edge(source, id, label);
    }

    pub fn edge(&mut self, from: impl Display, to: impl Display, label: &str) {
        self.arrow(from, to, label, "");
    }

    /// An edge that consumes nothing.
    pub fn dashed_edge(&mut self, from: impl Display, to: impl Display, label: &str) {
        self.arrow(from, to, label, ", style=dashed");
    }

    pub fn finish(self) -> String {
        self.text + "}\n"
    }

    fn arrow(&mut self, from: impl Display, to: impl Display, label: &str, style: &str) {
        let (from, to, label) = (quoted(from), quoted(to), quoted(label));
        self.line(format_args!("{from} -> {to} [label={label}{style}]"));
    }

    fn line(&mut self, statement: impl Display) {
        writeln!(self.text, "  {statement};").expect("a string takes any text");
    }
}

/// A DOT string that shows `text` as it is, with a line break for each `\n`.
fn quoted(text: impl Display) -> String {
    let mut quoted = String::from('"');
    for c in text.to_string().chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            // Graphviz reads HTML entities even in plain labels.
            '&' => quoted.push_str("&amp;"),
            '\n' => quoted.push_str("\\n"),
            _ if c.is_control() => quoted.push_str(&format!("\\\\u{{{:x}}}", u32::from(c))),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// A set as a label: `a`, `[0-9a-f]`, `[^\n]` or `any`. A long one is cut short.
pub(crate) fn set_label(set: &CharSet) -> String {
    const SHOWN_RANGES: usize = 6;
    if let Some(member) = set.only_member() {
        return member_label(member, "\\");
    }
    let (sign, listed) =
        if set.contains(CharSet::MAX) { ("^", set.complement()) } else { ("", set.clone()) };
    if listed.is_empty() && !set.is_empty() {
        return "any".to_owned();
    }
    let mut label = format!("[{sign}");
    for &(first, last) in listed.ranges().iter().take(SHOWN_RANGES) {
        label += &member_label(first, "\\[]^-");
        if last > first {
            label += if last > first + 1 { "-" } else { "" };
            label += &member_label(last, "\\[]^-");
        }
    }
    if listed.ranges().len() > SHOWN_RANGES {
        label += &format!("… {} ranges", listed.ranges().len());
    }
    label + "]"
}

fn member_label(member: u32, special: &str) -> String {
    match char::from_u32(member) {
        Some(c) if special.contains(c) => format!("\\{c}"),
        Some(c @ ('\n' | '\r' | '\t')) => c.escape_default().to_string(),
        // A bare ε would read as the empty string.
        Some(c) if c.is_ascii_graphic() || (c.is_alphanumeric() && c != 'ε') => c.to_string(),
        _ => format!("\\u{{{member:x}}}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_cannot_end_its_string() {
        let mut dot = Dot::new("g");
        dot.edge(0, 1, "\\\"]; &lt;\n\0");
        assert!(dot.finish().contains(r#""0" -> "1" [label="\\\"]; &amp;lt;\n\\u{0}"];"#));
    }

    #[test]
    fn sets_read_as_classes() {
        let scattered: CharSet = "acegikm".chars().map(u32::from).collect();
        for (set, label) in [
            (CharSet::of("é"), "é"),
            (CharSet::of("-abxyz"), r"[\-abx-z]"),
            (CharSet::of("\n").complement(), r"[^\n]"),
            (CharSet::all(), "any"),
            (CharSet::empty(), "[]"),
            (scattered, "[acegik… 7 ranges]"),
        ] {
            assert_eq!(set_label(&set), label);
        }
    }
}
