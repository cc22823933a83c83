//! The tree that RE2's parser builds, in which neighbouring branches share what they can.
//!
//! That is meant to change no match. But it loses and gains cases of letters, and it shapes the
//! program whose [flattening](super::flattening) decides the order of matches.

use itertools::Itertools;
use rexamine_oracle::{Flags, Pattern};
use rexamine_syntax::{Assertion, CaseFold, CharSet, Expr, Kind, Quantifier};

/// What can go wrong when a letter in both cases joins the class of neighbouring branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    /// Its cases are added in turn, but only up to one that the class has already.
    StopsEarly,
    /// Its cases are those of Unicode, although only the two of ASCII were written.
    LeavesAscii,
}

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    Empty,
    /// One character or an ASCII letter in both cases, and whether it is marked to ignore case.
    Literal(CharSet, bool),
    Class(CharSet),
    /// `.` under the flag `s`.
    Any,
    Assert(Assertion),
    Concat(Vec<Node>),
    Alt(Vec<Node>),
    Group(usize, Box<Node>),
    Loop(Loop, Box<Node>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Loop {
    pub counts: Quantifier,
    /// It is written in braces, not as `*`, `+` or `?`.
    pub braced: bool,
    pub flags: Flags,
}

impl Node {
    pub fn is_one_character(&self) -> bool {
        matches!(self, Node::Literal(..) | Node::Class(_) | Node::Any)
    }

    fn parts(self) -> Vec<Node> {
        match self {
            Node::Concat(parts) => parts,
            other => vec![other],
        }
    }

    fn first(&self) -> &Node {
        match self {
            Node::Concat(parts) => parts.first().unwrap_or(self),
            other => other,
        }
    }
}

impl Loop {
    /// This operator around `body`. One directly on another, under equal flags, makes a single one.
    pub fn squashed_with(self, body: Node) -> Node {
        match body {
            Node::Loop(inner, body) if !inner.braced && self.has_flags_of(inner) => {
                let (min, max) = (self.counts.min * inner.counts.min, self.counts.max);
                let counts = Quantifier { min, max: max.and(inner.counts.max), ..self.counts };
                Node::Loop(Loop { counts, ..self }, body)
            }
            body => Node::Loop(self, Box::new(body)),
        }
    }

    fn has_flags_of(self, other: Loop) -> bool {
        (self.counts.greed, self.flags) == (other.counts.greed, other.flags)
    }
}

/// Several nodes joined, one as it is, and none as the empty string.
pub(super) fn joined(join: fn(Vec<Node>) -> Node, mut nodes: Vec<Node>) -> Node {
    if nodes.len() > 1 { join(nodes) } else { nodes.pop().unwrap_or(Node::Empty) }
}

pub(super) fn parsed(pattern: &Pattern, flags: Flags, faults: &[Fault]) -> Option<Node> {
    Reader { source: pattern.source(), flags: flags_by_offset(pattern, flags), faults }
        .node(pattern.expr())
}

/// The flags in force at each byte of the source, and at its end. The tree no longer has them. `U`
/// is left out, since it only shows in a loop's greed.
fn flags_by_offset(pattern: &Pattern, given: Flags) -> Vec<Flags> {
    let mut syntax = pattern.source().as_bytes().to_vec();
    for node in pattern.expr().nodes().filter(|node| matches!(node.kind, Kind::Chars(_))) {
        syntax.get_mut(node.span.range()).unwrap_or_default().fill(b' ');
    }
    let (mut flags, mut outer, mut all) = (given.with('U', false), Vec::new(), Vec::new());
    let mut bare_end = None;
    for (at, byte) in syntax.iter().enumerate() {
        all.push(flags);
        if *byte == b'(' {
            let inline = syntax[at + 1..].strip_prefix(b"?").unwrap_or_default();
            let letters = inline.iter().take_while(|letter| b"imsU-".contains(letter)).count();
            if inline.get(letters) == Some(&b')') {
                bare_end = Some(at + 2 + letters);
            } else {
                outer.push(flags);
            }
            for (index, &letter) in inline[..letters].iter().enumerate() {
                if b"ims".contains(&letter) {
                    flags = flags.with(letter.into(), !inline[..index].contains(&b'-'));
                }
            }
        } else if *byte == b')' && bare_end != Some(at) {
            flags = outer.pop().unwrap_or(flags);
        }
    }
    all.push(flags);
    all
}

struct Reader<'r> {
    source: &'r str,
    flags: Vec<Flags>,
    faults: &'r [Fault],
}

impl Reader<'_> {
    fn node(&self, expr: &Expr) -> Option<Node> {
        let flags = *self.flags.get(expr.span.end)?;
        let text = self.source.get(expr.span.range())?;
        let children = expr.children().into_iter().map(|child| self.node(child));
        let mut children = children.collect::<Option<Vec<Node>>>()?;
        Some(match &expr.kind {
            Kind::Empty => Node::Empty,
            Kind::Chars(set) if text == "." && *set == CharSet::all() => Node::Any,
            Kind::Chars(set) => literal_or_class(set, flags),
            Kind::Assert(assertion) => Node::Assert(assertion.clone()),
            Kind::Concat(_) => Node::Concat(children.into_iter().flat_map(Node::parts).collect()),
            Kind::Alt(_) => self.alternation(children),
            Kind::NonCapturing(_) => children.pop()?,
            Kind::Group(number, _) => Node::Group(*number, Box::new(children.pop()?)),
            Kind::Repeat(counts, body) => {
                let braced = self.source.get(body.span.end..expr.span.end)?.contains('{');
                let (repeat, body) = (Loop { counts: *counts, braced, flags }, children.pop()?);
                if braced { Node::Loop(repeat, Box::new(body)) } else { repeat.squashed_with(body) }
            }
            _ => return None,
        })
    }

    fn alternation(&self, written: Vec<Node>) -> Node {
        let absorbed = written.into_iter().coalesce(|a, b| match (&a, &b) {
            (Node::Any, other) | (other, Node::Any) if other.is_one_character() => Ok(Node::Any),
            _ => Err((a, b)),
        });
        let branches = absorbed.flat_map(|branch| match branch {
            Node::Alt(inner) => inner,
            other => vec![other],
        });
        self.factored(branches.collect())
    }

    fn factored(&self, branches: Vec<Node>) -> Node {
        let branches = self.sharing(branches, |first| matches!(first, Node::Literal(..)));
        let branches = self.sharing(branches, |first| match first {
            Node::Loop(Loop { counts, braced, .. }, body) => {
                *braced && counts.max == Some(counts.min) && body.is_one_character()
            }
            first => matches!(first, Node::Class(_) | Node::Any | Node::Assert(_)),
        });
        let is_set = |node: &Node| matches!(node, Node::Literal(..) | Node::Class(_));
        let runs = branches.chunk_by(|a, b| is_set(a) && is_set(b));
        let merged = runs.map(|run| match run {
            [alone] => alone.clone(),
            _ => Node::Class(run.iter().fold(CharSet::empty(), |all, set| self.merged(all, set))),
        });
        joined(Node::Alt, merged.collect())
    }

    /// Makes one branch of each run that starts with the same part, if that part `can_be_shared`.
    fn sharing(&self, branches: Vec<Node>, can_be_shared: fn(&Node) -> bool) -> Vec<Node> {
        let runs = branches.chunk_by(|a, b| can_be_shared(a.first()) && a.first() == b.first());
        let rest = |branch: &Node| joined(Node::Concat, branch.clone().parts().split_off(1));
        runs.map(|run| match run {
            [alone] => alone.clone(),
            _ => {
                let rests = run.iter().map(rest).collect();
                let rests = stacker::maybe_grow(64 << 10, 1 << 20, || self.factored(rests));
                Node::Concat([vec![run[0].first().clone()], rests.parts()].concat())
            }
        })
        .collect()
    }

    fn merged(&self, class: CharSet, branch: &Node) -> CharSet {
        let (Node::Literal(set, _) | Node::Class(set)) = branch else { return class };
        let (Node::Literal(..), [_, (small, _)]) = (branch, set.ranges()) else {
            return class.union(set);
        };
        let has = |fault| self.faults.contains(&fault);
        let cases = if has(Fault::LeavesAscii) { CaseFold::Simple.close(set) } else { set.clone() };
        let in_turn = cases.chars().map(u32::from).sorted_by_key(|case| (case < small, *case));
        let added = in_turn.take_while(|&case| !(has(Fault::StopsEarly) && class.contains(case)));
        class.union(&added.collect())
    }
}

/// Only a set that is written as one can become a literal, not one made of branches.
fn literal_or_class(set: &CharSet, flags: Flags) -> Node {
    match set.chars().take(3).collect::<Vec<_>>()[..] {
        [_] => Node::Literal(set.clone(), flags.has('i')),
        [capital, small] if capital.eq_ignore_ascii_case(&small) => {
            Node::Literal(set.clone(), true)
        }
        _ => Node::Class(set.clone()),
    }
}
