//! What the faults that are modelled on public reports share.

use rexamine_syntax::{CharSet, Expr, Kind, Pattern};

use crate::Fault;

pub struct Reported {
    pub name: &'static str,
    pub fault: Fault,
    /// A pattern, its flags, and a subject on which the fault changes the answer.
    #[cfg_attr(not(test), expect(dead_code))]
    pub witness: fn() -> (String, &'static str, String),
}

/// A node that matches nowhere. It also stands for an engine that gives up with an error.
pub fn never() -> Kind {
    Kind::Chars(CharSet::empty())
}

/// The character, if the node is a literal that minds case.
pub fn literal(expr: &Expr) -> Option<u32> {
    match &expr.kind {
        Kind::Chars(set) => set.only_member(),
        _ => None,
    }
}

/// The parts of a sequence. Any other node is a sequence of one.
pub fn parts(expr: &Expr) -> &[Expr] {
    match &expr.kind {
        Kind::Concat(parts) => parts,
        _ => std::slice::from_ref(expr),
    }
}

pub fn is_class(text: &str) -> bool {
    text.len() > 2 && text.starts_with('[') && text.ends_with(']')
}

/// The source with each class that `change` rewrites replaced, if there is such a class.
pub fn with_classes(pattern: &Pattern, change: fn(&str) -> Option<String>) -> Option<String> {
    let source = pattern.source();
    let (mut changed, mut copied) = (String::new(), 0);
    for node in pattern.expr().nodes().filter(|node| matches!(node.kind, Kind::Chars(_))) {
        let text = &source[node.span.range()];
        if node.span.start >= copied
            && is_class(text)
            && let Some(class) = change(text)
        {
            changed.extend([&source[copied..node.span.start], &class]);
            copied = node.span.end;
        }
    }
    (copied > 0).then(|| changed + &source[copied..])
}
