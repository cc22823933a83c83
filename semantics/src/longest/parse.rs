//! Parse trees.

use std::iter;
use std::rc::Rc;

use rexamine_syntax::{Expr, Span};

/// How a subexpression matches a stretch of the subject.
#[derive(Clone)]
pub(super) struct Parse<'a> {
    pub node: &'a Expr,
    pub span: Span,
    /// The last of the parses below, linked to those before it, so that adding one copies nothing.
    last: Option<Rc<Link<'a>>>,
}

struct Link<'a> {
    part: Parse<'a>,
    before: Option<Rc<Link<'a>>>,
}

/// A parse, or the beginning of one, and the groups as it leaves them.
#[derive(Clone)]
pub(super) struct Way<'a> {
    pub parse: Parse<'a>,
    pub groups: Groups,
}

/// Indexed by group number; entry 0 is not used.
pub(super) type Groups = Rc<[Option<Span>]>;

impl<'a> Parse<'a> {
    /// The parts of a concatenation, the iterations of a loop, the branch that was taken or the
    /// body of a group, from left to right.
    pub fn parts(&self) -> Vec<&Parse<'a>> {
        let links = iter::successors(self.last.as_deref(), |link| link.before.as_deref());
        let mut parts: Vec<_> = links.map(|link| &link.part).collect();
        parts.reverse();
        parts
    }
}

impl<'a> Way<'a> {
    /// The beginning of a parse of `node` at offset `at`.
    pub fn new(node: &'a Expr, at: usize, groups: Groups) -> Self {
        Way { parse: Parse { node, span: Span::new(at, at), last: None }, groups }
    }

    pub fn end(&self) -> usize {
        self.parse.span.end
    }

    pub fn longer_by(mut self, count: usize) -> Self {
        self.parse.span.end += count;
        self
    }

    /// This parse with `next` as one more part.
    pub fn then(&self, next: &Way<'a>) -> Self {
        let last =
            Some(Rc::new(Link { part: next.parse.clone(), before: self.parse.last.clone() }));
        let span = Span::new(self.parse.span.start, next.end());
        Way { parse: Parse { node: self.parse.node, span, last }, groups: next.groups.clone() }
    }

    pub fn with_groups(mut self, numbers: &[usize], span: Option<Span>) -> Self {
        for &number in numbers {
            Rc::make_mut(&mut self.groups)[number] = span;
        }
        self
    }
}

/// A chain is as long as a loop has iterations, which is too long to drop by recursion.
impl Drop for Link<'_> {
    fn drop(&mut self) {
        let mut rest = self.before.take();
        while let Some(mut link) = rest.and_then(Rc::into_inner) {
            rest = link.before.take();
        }
    }
}
