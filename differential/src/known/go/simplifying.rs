//! The tree that RE2 compiles: `*`, `+` and `?` are its only quantifiers.

use rexamine_syntax::{CharSet, Expr, Kind, Quantifier};

use super::factoring::{Loop, Node, joined};

pub(super) fn simplified(parsed: Node) -> Expr {
    compiled(written_out(coalesced(parsed))).unwrap_or(Kind::Chars(CharSet::empty()).into())
}

fn map_children(node: Node, change: fn(Node) -> Node) -> Node {
    match node {
        Node::Concat(parts) => Node::Concat(parts.into_iter().map(change).collect()),
        Node::Alt(branches) => Node::Alt(branches.into_iter().map(change).collect()),
        Node::Group(number, body) => Node::Group(number, Box::new(change(*body))),
        Node::Loop(repeat, body) => Node::Loop(repeat, Box::new(change(*body))),
        leaf => leaf,
    }
}

/// A loop over one character takes in what follows it, if that is more of the same.
fn coalesced(node: Node) -> Node {
    let parts = match map_children(node, coalesced) {
        Node::Concat(parts) => parts,
        other => return other,
    };
    let mut kept: Vec<Node> = Vec::new();
    for part in parts {
        if let Some(Node::Loop(first, body)) = kept.last_mut()
            && let Some((min, max)) = more_of(*first, body, &part)
        {
            first.braced = true;
            first.counts.min = first.counts.min.saturating_add(min);
            first.counts.max = first.counts.max.zip(max).map(|(a, b)| a.saturating_add(b));
        } else {
            kept.push(part);
        }
    }
    // Even a single part stays a concatenation, which hides its loop from a quantifier around it.
    Node::Concat(kept)
}

/// The counts that `next` adds to the loop `first` over `body`.
fn more_of(first: Loop, body: &Node, next: &Node) -> Option<(u32, Option<u32>)> {
    match next {
        _ if !body.is_one_character() => None,
        Node::Loop(Loop { counts, .. }, other) => (**other == *body
            && counts.greed == first.counts.greed)
            .then_some((counts.min, counts.max)),
        other => (other == body).then_some((1, Some(1))),
    }
}

fn written_out(node: Node) -> Node {
    let (repeat, body) = match map_children(node, written_out) {
        Node::Loop(repeat, body) => (repeat, *body),
        other => return other,
    };
    match &body {
        Node::Empty => body,
        _ if repeat.braced => copies(repeat, body),
        Node::Loop(inner, _) if *inner == repeat => body,
        _ => Node::Loop(repeat, Box::new(body)),
    }
}

fn copies(repeat: Loop, body: Node) -> Node {
    let Quantifier { min, max, greed } = repeat.counts;
    let operator = |min, max, body| {
        Loop { counts: Quantifier { min, max, greed }, braced: false, ..repeat }.squashed_with(body)
    };
    let required = if max.is_none() { min.saturating_sub(1) } else { min };
    let mut parts = vec![body.clone(); required as usize];
    parts.extend(match max {
        None => Some(operator(min.min(1), None, body)),
        Some(max) => (min..max).fold(None, |inner, _| {
            let copy = joined(Node::Concat, [body.clone()].into_iter().chain(inner).collect());
            Some(operator(0, Some(1), copy))
        }),
    });
    joined(Node::Concat, parts)
}

/// What can never match is `None`, and leaves no trace in the program.
fn compiled(node: Node) -> Option<Expr> {
    let kind = match node {
        Node::Empty => Kind::Empty,
        Node::Class(set) if set.is_empty() => return None,
        Node::Literal(set, _) | Node::Class(set) => Kind::Chars(set),
        Node::Any => Kind::Chars(CharSet::all()),
        Node::Assert(assertion) => Kind::Assert(assertion),
        Node::Concat(parts) => {
            Kind::Concat(parts.into_iter().map(compiled).collect::<Option<_>>()?)
        }
        Node::Alt(branches) => {
            let branches: Vec<Expr> = branches.into_iter().filter_map(compiled).collect();
            (!branches.is_empty()).then_some(Kind::Alt(branches))?
        }
        Node::Group(number, body) => Kind::Group(number, Box::new(compiled(*body)?)),
        Node::Loop(Loop { counts, .. }, body) => match compiled(*body) {
            Some(body) => Kind::Repeat(counts, Box::new(body)),
            None => (counts.min == 0).then_some(Kind::Empty)?,
        },
    };
    Some(kind.into())
}
