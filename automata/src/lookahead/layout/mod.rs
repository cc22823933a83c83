//! The first stage of a program: the pattern's tree as a Thompson-style graph of steps, with counts
//! unrolled.
//!
//! Atomic groups and checks for empty iterations are special steps here. `program.rs` then replaces
//! them by ordinary nodes.

mod loops;

use rexamine_syntax::{
    Assertion, CharSet, EmptyIteration, Expr, Greed, Kind, Order, Pattern, Possessive, Quantifier,
    Refusal, Rules,
};

use super::anchors::spelled_out;
use super::program::{Goal, Node, Tag, check_size};
use super::with_enough_stack;

pub(super) enum Step {
    /// A node that needs no further work. Its edges lead to steps.
    Plain(Node),
    /// A choice between two steps, inside this many atomic groups.
    Choice { first: usize, second: usize, atomic_depth: u32, once_per_offset: bool },
    /// The end of the atomic group at this depth.
    EndAtomic { depth: u32, next: usize },
    /// The start of an iteration that may consume nothing.
    Begin { next: usize },
    /// The end of such an iteration. It goes to `moved` if the iteration consumed something, and to
    /// `empty` if not.
    End { moved: usize, empty: usize },
}

/// The steps that every layout starts with.
pub(super) const FAIL: usize = 0;
pub(super) const LOOKAHEAD_END: usize = 1;

/// What a node inherits from the nodes around it, up to the nearest lookahead.
#[derive(Clone, Copy, Default)]
struct Scope {
    atomic_depth: u32,
    /// Whether a path can come back here without consuming, which [`EmptyIteration::NoRevisit`]
    /// forbids.
    may_revisit: bool,
    records_groups: bool,
}

pub(super) struct Layout {
    pub steps: Vec<Step>,
    rules: Rules,
}

impl Layout {
    /// The layout and its first step.
    pub fn of(pattern: &Pattern, goal: Goal, groups: bool) -> Result<(Layout, usize), Refusal> {
        let mut rules = *pattern.rules();
        if rules.order != Order::FirstMatch {
            if groups || goal == Goal::Preferred {
                return Err(Refusal::unsupported("the preference for the longest match"));
            }
            // Only the possible ends of a match matter here, and this rule keeps all of them.
            rules.empty_iteration = EmptyIteration::FailsIfOptional;
        }
        let steps = vec![Step::Plain(Node::Fail), Step::Plain(Node::LookaheadEnd)];
        let mut layout = Layout { steps, rules };
        let (root, scope) = (pattern.expr(), Scope { records_groups: groups, ..Scope::default() });
        let matched = layout.plain(Node::Match)?;
        let end = layout.plain(Node::Tag { tag: Tag::Close(0), next: matched })?;
        let start = match goal {
            Goal::Prefix => layout.expr(root, scope, end)?,
            Goal::Preferred => {
                layout.atomic(scope, end, |l, scope, end| l.expr(root, scope, end))?
            }
            Goal::Full => {
                let end = layout.expr(&Kind::Assert(Assertion::TextEnd).into(), scope, end)?;
                layout.expr(root, scope, end)?
            }
            Goal::NonEmpty => layout.checked_for_empty(root, scope, end, FAIL)?,
        };
        Ok((layout, start))
    }

    /// The first step of `expr` followed by `next`.
    fn expr(&mut self, expr: &Expr, scope: Scope, next: usize) -> Result<usize, Refusal> {
        let unsupported = |what: &str| Refusal::unsupported(what).at(expr.span);
        with_enough_stack(|| match &expr.kind {
            Kind::Empty => Ok(next),
            Kind::Chars(set) => self.plain(Node::Read { set: set.clone(), next }),
            Kind::Concat(parts) => {
                parts.iter().try_rfold(next, |next, part| self.expr(part, scope, next))
            }
            Kind::Alt(branches) => branches.iter().try_rfold(FAIL, |second, branch| {
                let first = self.expr(branch, scope, next)?;
                if second == FAIL { Ok(first) } else { self.push(scope.choice(first, second)) }
            }),
            Kind::Group(number, body) if scope.records_groups => {
                if body.group(*number).is_some() {
                    return Err(unsupported("a group inside a group of the same number"));
                }
                let close = self.plain(Node::Tag { tag: Tag::Close(*number), next })?;
                let next = self.expr(body, scope, close)?;
                self.plain(Node::Tag { tag: Tag::Open(*number), next })
            }
            Kind::Group(_, body) | Kind::NonCapturing(body) => self.expr(body, scope, next),
            Kind::Atomic(body) => {
                self.atomic(scope, next, |l, scope, end| l.expr(body, scope, end))
            }
            Kind::Repeat(quantifier @ Quantifier { greed: Greed::Possessive, .. }, body) => {
                let body = match self.rules.possessive {
                    Possessive::EachIteration => &Kind::Atomic(body.clone()).into(),
                    _ => &**body,
                };
                self.atomic(scope, next, |l, scope, end| l.repeat(*quantifier, body, scope, end))
            }
            Kind::Repeat(quantifier, body) => self.repeat(*quantifier, body, scope, next),
            Kind::Look(look, body) if look.behind => {
                let set = one_character(body)
                    .ok_or_else(|| unsupported("a lookbehind that is not of one character"))?;
                self.plain(Node::Behind { set, negated: look.negated, next })
            }
            Kind::Look(look, body) => {
                let records_groups = scope.records_groups && !look.negated;
                let body =
                    self.expr(body, Scope { records_groups, ..Scope::default() }, LOOKAHEAD_END)?;
                self.plain(Node::Ahead { body, negated: look.negated, next })
            }
            Kind::Assert(assertion) => {
                let tests = spelled_out(assertion).ok_or_else(|| unsupported("this assertion"))?;
                self.expr(&tests, scope, next)
            }
            Kind::Backref(..) => Err(unsupported("a backreference")),
            Kind::Conditional(..) => Err(unsupported("a conditional")),
            Kind::Call(_) => Err(unsupported("a subroutine call")),
            Kind::ResetStart => Err(unsupported(r"`\K`")),
            _ => Err(unsupported("this kind of node")),
        })
    }

    fn atomic(
        &mut self,
        scope: Scope,
        next: usize,
        body: impl FnOnce(&mut Self, Scope, usize) -> Result<usize, Refusal>,
    ) -> Result<usize, Refusal> {
        let depth = scope.atomic_depth + 1;
        let end = self.push(Step::EndAtomic { depth, next })?;
        body(self, Scope { atomic_depth: depth, ..scope }, end)
    }

    /// `body`, followed by `moved` if it consumed something and by `empty` if not.
    fn checked_for_empty(
        &mut self,
        body: &Expr,
        scope: Scope,
        moved: usize,
        empty: usize,
    ) -> Result<usize, Refusal> {
        let end = self.push(Step::End { moved, empty })?;
        let next = self.expr(body, scope, end)?;
        self.push(Step::Begin { next })
    }

    fn plain(&mut self, node: Node) -> Result<usize, Refusal> {
        self.push(Step::Plain(node))
    }

    fn push(&mut self, step: Step) -> Result<usize, Refusal> {
        check_size(self.steps.len())?;
        self.steps.push(step);
        Ok(self.steps.len() - 1)
    }
}

impl Scope {
    fn choice(self, first: usize, second: usize) -> Step {
        let Scope { atomic_depth, may_revisit, .. } = self;
        Step::Choice { first, second, atomic_depth, once_per_offset: may_revisit }
    }
}

/// The set of which `expr` matches one member, if that is all it does.
fn one_character(expr: &Expr) -> Option<CharSet> {
    match &expr.kind {
        Kind::Chars(set) => Some(set.clone()),
        Kind::NonCapturing(body) => one_character(body),
        Kind::Alt(branches) => branches
            .iter()
            .try_fold(CharSet::empty(), |union, branch| Some(union.union(&one_character(branch)?))),
        _ => None,
    }
}
