//! The pattern tree.
//!
//! A tree is resolved: flags, case folding, named classes and group names have been applied by the
//! parser. What a node matches depends on the node and on the dialect's [`Rules`](crate::Rules).

use crate::{CaseFold, CharSet, Span, Verb};

/// A node of the tree, and the bytes of the source that it was read from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    /// What the node is.
    pub kind: Kind,
    /// Where it was written. Nodes that one piece of syntax expands to, such as `\R`, share a span.
    pub span: Span,
}

/// The kinds of node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The empty string.
    Empty,
    /// One character out of a set: a literal, a class or `.`.
    Chars(CharSet),
    /// Each part in turn.
    Concat(Vec<Expr>),
    /// One of the branches.
    Alt(Vec<Expr>),
    /// A quantifier and its body.
    Repeat(Quantifier, Box<Expr>),
    /// A capturing group and its number, from 1. Several groups may share a number.
    Group(usize, Box<Expr>),
    /// `(?:...)`, which matches as its body does.
    NonCapturing(Box<Expr>),
    /// `(?>...)`
    Atomic(Box<Expr>),
    /// Lookahead or lookbehind.
    Look(Look, Box<Expr>),
    /// An anchor or a word boundary.
    Assert(Assertion),
    /// The text that a group last captured, compared under a case folding if one is given.
    /// A group that the pattern does not have counts as unset.
    Backref(usize, Option<CaseFold>),
    /// `(?(condition)yes|no)`
    Conditional(Condition, Box<Expr>, Box<Expr>),
    /// The first group with this number, run as a subroutine; 0 is the whole pattern.
    Call(usize),
    /// `\K`: the reported match starts here.
    ResetStart,
    /// A backtracking verb.
    Verb(Verb),
    /// .NET's `(?<captured-popped>...)`.
    Balance(Balance, Box<Expr>),
    /// Ruby's `(?~...)`: any text that has no match of the body in it, the longest first.
    Absent(Box<Expr>),
    /// The whole pattern under .NET's option `RightToLeft`. It stands only at the root.
    RightToLeft(Box<Expr>),
}

/// The groups of a balancing group. Each group keeps a stack of its captures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Balance {
    /// The group that loses its latest capture once the body has matched. It must have one.
    pub popped: usize,
    /// The group that captures the text between that capture and what the body matched.
    pub captured: Option<usize>,
}

/// How often a body repeats, and which counts are preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quantifier {
    /// The fewest iterations.
    pub min: u32,
    /// The most iterations, if there is a bound. Never below `min`.
    pub max: Option<u32>,
    /// The preference.
    pub greed: Greed,
}

/// The preference of a [`Quantifier`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Greed {
    /// One more iteration before stopping.
    Greedy,
    /// Stopping before one more iteration.
    Lazy,
    /// Greedy, and nothing is given back.
    Possessive,
}

/// Which of the four lookarounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    /// Lookbehind, not lookahead.
    pub behind: bool,
    /// It holds where the body does not match.
    pub negated: bool,
}

/// What a conditional asks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// One of these groups is set. With no group it never holds, as in `(?(DEFINE)...)`.
    GroupSet(Vec<usize>),
    /// The innermost running call is to this group, or with `None` to any.
    InCall(Option<usize>),
    /// This expression, a lookaround, matches here.
    Holds(Box<Expr>),
}

/// A test of a position that consumes nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assertion {
    /// At offset 0.
    TextStart,
    /// At the end of the subject.
    TextEnd,
    /// At the end, or before a line break that ends the subject.
    LastLineEnd(Newline),
    /// At offset 0 or after a line break, with a restriction at the end of the subject.
    LineStart(Newline, AtTextEnd),
    /// At the end, or before a line break.
    LineEnd(Newline),
    /// `\G`: at offset 0, or where the previous match ended.
    SearchStart,
    /// A test of whether the characters on either side are in a set of word characters.
    Word(WordEdge, CharSet),
}

/// What counts as a line break.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Newline {
    /// Each of these characters is one.
    pub terminators: CharSet,
    /// `\r\n` is a single break, so no line starts or ends between the two.
    pub crlf: bool,
}

/// Whether a line can start at the very end of the subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AtTextEnd {
    /// As anywhere else.
    Allowed,
    /// Only if the subject is empty: a final line break opens no line.
    OnlyIfEmpty,
    /// Not even in an empty subject.
    Never,
}

/// The tests of [`Assertion::Word`]. Beyond the subject's ends there is no word character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WordEdge {
    /// A word character on exactly one side.
    Boundary,
    /// On both sides or on neither.
    NotBoundary,
    /// After it, and not before.
    Start,
    /// Before it, and not after.
    End,
    /// Not before it.
    StartHalf,
    /// Not after it.
    EndHalf,
}

/// Bounds on the number of characters that an expression consumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Width {
    /// No match is shorter.
    pub min: usize,
    /// No match is longer, if there is such a bound.
    pub max: Option<usize>,
}

impl From<Kind> for Expr {
    /// A node that was not read from any source.
    fn from(kind: Kind) -> Self {
        Self { kind, span: Span::default() }
    }
}

impl Expr {
    /// The node of this kind, read from `span`.
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span }
    }

    /// The nodes directly below this one, from left to right.
    pub fn children(&self) -> Vec<&Expr> {
        self.each_child().collect()
    }

    /// As [`children`](Self::children), without allocating.
    #[doc(hidden)]
    #[inline]
    pub fn each_child(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        let (first, middle, last): (Option<&Expr>, &[Expr], Option<&Expr>) = match &self.kind {
            Kind::Concat(parts) | Kind::Alt(parts) => (None, parts, None),
            Kind::Repeat(_, body)
            | Kind::Group(_, body)
            | Kind::NonCapturing(body)
            | Kind::Atomic(body)
            | Kind::Look(_, body)
            | Kind::Balance(_, body)
            | Kind::Absent(body)
            | Kind::RightToLeft(body) => (Some(body), &[], None),
            Kind::Conditional(Condition::Holds(test), yes, no) => {
                (Some(test), std::slice::from_ref(yes), Some(no))
            }
            Kind::Conditional(_, yes, no) => (Some(yes), &[], Some(no)),
            Kind::Empty
            | Kind::Chars(_)
            | Kind::Assert(_)
            | Kind::Backref(..)
            | Kind::Call(_)
            | Kind::ResetStart
            | Kind::Verb(_) => (None, &[], None),
        };
        first.into_iter().chain(middle).chain(last)
    }

    /// The same node with each child replaced by its image under `change`, from left to right.
    pub fn map_children(&self, mut change: impl FnMut(&Expr) -> Expr) -> Expr {
        let mut boxed = |child: &Expr| Box::new(change(child));
        let kind = match &self.kind {
            Kind::Concat(parts) => Kind::Concat(parts.iter().map(change).collect()),
            Kind::Alt(branches) => Kind::Alt(branches.iter().map(change).collect()),
            Kind::Repeat(quantifier, body) => Kind::Repeat(*quantifier, boxed(body)),
            Kind::Group(number, body) => Kind::Group(*number, boxed(body)),
            Kind::NonCapturing(body) => Kind::NonCapturing(boxed(body)),
            Kind::Atomic(body) => Kind::Atomic(boxed(body)),
            Kind::Look(look, body) => Kind::Look(*look, boxed(body)),
            Kind::Balance(balance, body) => Kind::Balance(*balance, boxed(body)),
            Kind::Absent(body) => Kind::Absent(boxed(body)),
            Kind::RightToLeft(body) => Kind::RightToLeft(boxed(body)),
            Kind::Conditional(condition, yes, no) => {
                let condition = match condition {
                    Condition::Holds(test) => Condition::Holds(boxed(test)),
                    other => other.clone(),
                };
                Kind::Conditional(condition, boxed(yes), boxed(no))
            }
            leaf => leaf.clone(),
        };
        Expr::new(kind, self.span)
    }

    /// This node and all below it, each before its children.
    pub fn nodes(&self) -> impl Iterator<Item = &Expr> {
        let (mut next, mut pending) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let node = next.or_else(|| pending.pop())?;
            let mut children = node.each_child();
            next = children.next();
            pending.extend(children.rev());
            Some(node)
        })
    }

    /// The numbers of the capturing groups at or below this node, in the order they open.
    pub fn group_numbers(&self) -> impl Iterator<Item = usize> {
        self.nodes().filter_map(|node| match node.kind {
            Kind::Group(number, _) => Some(number),
            Kind::Balance(balance, _) => balance.captured,
            _ => None,
        })
    }

    /// The first capturing group with this number at or below this node.
    pub fn group(&self, number: usize) -> Option<&Expr> {
        self.nodes().find(|node| matches!(node.kind, Kind::Group(found, _) if found == number))
    }

    /// The first node that changes how the search itself goes on: a verb, a balancing group, an
    /// absent operator or a scan from the right. What holds of the parts of other patterns, such as
    /// that they can be rewritten one by one, does not hold around these.
    #[doc(hidden)]
    pub fn control(&self) -> Option<&Expr> {
        use Kind::{Absent, Balance, RightToLeft, Verb};
        self.nodes()
            .find(|it| matches!(it.kind, Verb(_) | Balance(..) | Absent(_) | RightToLeft(_)))
    }

    /// Whether it is an atomic group or a possessive loop.
    #[doc(hidden)]
    pub fn commits(&self) -> bool {
        matches!(
            self.kind,
            Kind::Atomic(_) | Kind::Repeat(Quantifier { greed: Greed::Possessive, .. }, _)
        )
    }

    /// Whether this root is matched from the right.
    #[doc(hidden)]
    pub fn is_right_to_left(&self) -> bool {
        matches!(self.kind, Kind::RightToLeft(_))
    }

    /// Whether some path through the node consumes nothing, supposing that all assertions hold.
    pub fn is_nullable(&self) -> bool {
        self.width().min == 0
    }

    /// How much the node can consume, judged by its shape. References and calls may have any width.
    pub fn width(&self) -> Width {
        self.width_with(&mut |_| Width::ANY)
    }

    /// As [`width`](Self::width), with `referred` giving the width of each reference and call.
    pub(crate) fn width_with(&self, referred: &mut dyn FnMut(&Expr) -> Width) -> Width {
        match &self.kind {
            Kind::Empty | Kind::Look(..) | Kind::Assert(_) | Kind::ResetStart | Kind::Verb(_) => {
                Width::exactly(0)
            }
            Kind::Absent(_) => Width::ANY,
            Kind::Chars(_) => Width::exactly(1),
            Kind::Backref(..) | Kind::Call(_) => referred(self),
            Kind::Group(_, body)
            | Kind::NonCapturing(body)
            | Kind::Atomic(body)
            | Kind::Balance(_, body)
            | Kind::RightToLeft(body) => body.width_with(referred),
            Kind::Concat(parts) => parts
                .iter()
                .map(|part| part.width_with(referred))
                .fold(Width::exactly(0), Width::then),
            Kind::Alt(branches) => branches
                .iter()
                .map(|branch| branch.width_with(referred))
                .reduce(Width::or)
                .unwrap_or(Width::exactly(0)),
            Kind::Conditional(Condition::GroupSet(none), _, no) if none.is_empty() => {
                no.width_with(referred)
            }
            Kind::Conditional(_, yes, no) => yes.width_with(referred).or(no.width_with(referred)),
            Kind::Repeat(quantifier, body) => body.width_with(referred).times(*quantifier),
        }
    }
}

impl Width {
    pub(crate) const ANY: Width = Width { min: 0, max: None };

    pub(crate) const fn exactly(width: usize) -> Width {
        Width { min: width, max: Some(width) }
    }

    /// Whether every match has the same length.
    pub fn is_fixed(self) -> bool {
        self.max == Some(self.min)
    }

    fn then(self, next: Width) -> Width {
        let max = self.max.zip(next.max).and_then(|(a, b)| a.checked_add(b));
        Width { min: self.min.saturating_add(next.min), max }
    }

    fn or(self, other: Width) -> Width {
        Width { min: self.min.min(other.min), max: self.max.zip(other.max).map(|(a, b)| a.max(b)) }
    }

    fn times(self, quantifier: Quantifier) -> Width {
        let max = match (self.max, quantifier.max) {
            (Some(0), _) | (_, Some(0)) => Some(0),
            (Some(width), Some(count)) => width.checked_mul(count as usize),
            _ => None,
        };
        Width { min: self.min.saturating_mul(quantifier.min as usize), max }
    }
}

impl Newline {
    /// `\n` alone.
    pub fn line_feed() -> Self {
        Self { terminators: CharSet::single('\n'), crlf: false }
    }
}
