//! The Thompson automaton T(E) of van Litsenborgh 2022, Section 6.2.2, kept in the form of a tree.
//!
//! Every node has an initial and a final state, which are the numbers in the thesis's marked
//! expression. A concatenation shares these states with its two parts, and joins the parts by one
//! transition.

use rexamine_syntax::{Assertion, CharSet, Expr, Kind, Quantifier, Refusal, Span};
use rustc_hash::FxHashSet;

use super::STORAGE_COST;
use crate::assertion;
use crate::budget::Budget;
use crate::marks::{Marks, Side};

pub(super) enum Shape<'e> {
    Char(&'e CharSet, Span),
    /// One ε-transition, which exists where the assertion holds.
    Empty(Option<&'e Assertion>),
    Alt(usize, usize),
    Concat(usize, usize),
    Star(usize),
}

pub(super) struct Node<'e> {
    pub shape: Shape<'e>,
    pub parent: Option<usize>,
    pub memoized_start: bool,
    pub memoized_end: bool,
}

/// Children come before their parents, so the root is last.
pub(super) struct Thompson<'e> {
    pub nodes: Vec<Node<'e>>,
}

struct Unrolling<'e, 'b> {
    nodes: Vec<Node<'e>>,
    marks: FxHashSet<(*const Expr, Side)>,
    budget: &'b Budget,
}

type Built = Result<usize, Refusal>;

impl<'e> Thompson<'e> {
    pub fn new(root: &'e Expr, marks: &Marks, budget: &Budget) -> Result<Self, Refusal> {
        let marks = marks.placed(root).map(|(mark, node)| (node as *const Expr, mark.side));
        let mut work = Unrolling { nodes: Vec::new(), marks: marks.collect(), budget };
        work.build(root, false)?;
        Ok(Thompson { nodes: work.nodes })
    }
}

impl<'e> Unrolling<'e, '_> {
    fn add(&mut self, shape: Shape<'e>) -> Built {
        self.budget.spend(8 * STORAGE_COST)?;
        let number = self.nodes.len();
        match shape {
            Shape::Alt(left, right) | Shape::Concat(left, right) => {
                self.nodes[left].parent = Some(number);
                self.nodes[right].parent = Some(number);
            }
            Shape::Star(body) => self.nodes[body].parent = Some(number),
            Shape::Char(..) | Shape::Empty(_) => {}
        }
        self.nodes.push(Node { shape, parent: None, memoized_start: false, memoized_end: false });
        Ok(number)
    }

    /// Builds each item with `part`, and joins the results from the left with `shape`. With no
    /// items the result is ε.
    fn join<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        shape: fn(usize, usize) -> Shape<'e>,
        mut part: impl FnMut(&mut Self, T) -> Built,
    ) -> Built {
        let mut joined = None;
        for item in items {
            let right = part(self, item)?;
            joined = Some(joined.map_or(Ok(right), |left| self.add(shape(left, right)))?);
        }
        joined.map_or_else(|| self.add(Shape::Empty(None)), Ok)
    }

    /// Builds the nodes of `expr`. `looping` tells whether a cycle of ε-transitions may pass
    /// through it.
    fn build(&mut self, expr: &'e Expr, looping: bool) -> Built {
        let each = |work: &mut Self, part: &'e Expr| work.build(part, looping);
        let node = stacker::maybe_grow(64 << 10, 1 << 20, || match &expr.kind {
            Kind::Empty => self.add(Shape::Empty(None)),
            Kind::Chars(set) => self.add(Shape::Char(set, expr.span)),
            Kind::Assert(test) => {
                assertion::check(test, expr.span)?;
                self.add(Shape::Empty(Some(test)))
            }
            Kind::Group(_, body) | Kind::NonCapturing(body) => self.build(body, looping),
            Kind::Concat(parts) => self.join(parts, Shape::Concat, each),
            Kind::Alt(branches) if !branches.is_empty() => self.join(branches, Shape::Alt, each),
            Kind::Repeat(quantifier, body) => self.repeat(*quantifier, body, looping),
            _ => Err(Refusal::unsupported("this kind of node").at(expr.span)),
        })?;
        self.nodes[node].memoized_start |= self.marks.contains(&(expr as _, Side::Left));
        self.nodes[node].memoized_end |= self.marks.contains(&(expr as _, Side::Right));
        Ok(node)
    }

    fn repeat(&mut self, quantifier: Quantifier, body: &'e Expr, looping: bool) -> Built {
        let Quantifier { min, max, .. } = quantifier;
        let nullable = body.is_nullable();
        let copy = |work: &mut Self, _: u32| work.build(body, looping);
        match max {
            // E+ is E·E*, and likewise for higher minimums.
            None => self.join(0..=min, Shape::Concat, |work, done| {
                if done < min {
                    return copy(work, done);
                }
                let body = work.build(body, looping || nullable)?;
                work.add(Shape::Star(body))
            }),
            // E{m,n} is (E^m | ... | E^n).
            Some(max) if looping && (min == 0 || nullable) => {
                self.join(min..=max, Shape::Alt, |work, n| work.join(0..n, Shape::Concat, copy))
            }
            // The form above has quadratic size. Where no ε-path can come back to the loop, E^m (ε
            // | E (ε | ...)) has the same runs, one for one, and linear size.
            Some(max) => {
                let mut rest = None;
                for done in (0..max).rev() {
                    let mut node = copy(self, done)?;
                    if let Some(rest) = rest {
                        node = self.add(Shape::Concat(node, rest))?;
                    }
                    if done >= min {
                        let stop = self.add(Shape::Empty(None))?;
                        node = self.add(Shape::Alt(stop, node))?;
                    }
                    rest = Some(node);
                }
                rest.map_or_else(|| self.add(Shape::Empty(None)), Ok)
            }
        }
    }
}
