//! The memoization operators ↦ and ↤ of van Litsenborgh 2022, Section 6.2.2.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rexamine_syntax::{Dialect, Expr, Flags, Kind, Pattern, Quantifier, Refusal, Span};

/// A memoized state: the one at the start or the end of a subexpression. If a counted loop copies
/// the subexpression, the mark applies to every copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mark {
    /// The subexpression's index in [`Expr::nodes`].
    pub node: usize,
    pub side: Side,
}

impl Mark {
    /// The start of the body of the loop with this index. A body is the node after its loop.
    pub fn on_body_of(loop_index: usize) -> Mark {
        Mark { node: loop_index + 1, side: Side::Left }
    }
}

/// One end of a subexpression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// Its initial state, written `↦` before it.
    Left,
    /// Its final state, written `↤` after it.
    Right,
}

/// The memoized states of one pattern. With the pattern they make a memoized regex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marks(pub(crate) BTreeSet<Mark>);

impl Marks {
    /// Reads a pattern that has `↦` and `↤` in it. Returns the pattern without them, and the marks
    /// that they stand for.
    ///
    /// `↦` binds tighter than a quantifier, so `↦a*` memoizes the start of each iteration. `↤`
    /// applies to what it follows: `a↤*` to `a`, and `a*↤` to the loop.
    ///
    /// ```
    /// use rexamine_automata::backtrack::Marks;
    /// use rexamine_syntax::{Dialect, Flags};
    ///
    /// let (pattern, marks) = Marks::read("↦(a|a)*↤", Flags::NONE, &Dialect::JAVA)?;
    /// assert_eq!((pattern.source(), marks.len()), ("(a|a)*", 2));
    /// # Ok::<(), rexamine_syntax::Refusal>(())
    /// ```
    pub fn read(text: &str, flags: Flags, dialect: &Dialect) -> Result<(Pattern, Marks), Refusal> {
        let (mut source, mut arrows) = (String::new(), Vec::new());
        for (offset, c) in text.char_indices() {
            match c {
                '↦' => arrows.push((source.len(), Side::Left, offset)),
                '↤' => arrows.push((source.len(), Side::Right, offset)),
                _ => source.push(c),
            }
        }
        let in_text = |at: usize, is_start: bool| {
            let before = arrows.iter().filter(|arrow| arrow.0 < at + usize::from(is_start));
            at + before.count() * '↦'.len_utf8()
        };
        let pattern = Pattern::parse(&source, flags, dialect).map_err(|refusal| {
            let Some(Span { start, end }) = refusal.span else { return refusal };
            refusal.at(Span::new(in_text(start, start < end), in_text(end, false)))
        })?;
        let mut marks = Marks::default();
        for &(at, side, offset) in &arrows {
            let touches = |node: &Expr| match side {
                Side::Left => node.span.start == at,
                Side::Right => node.span.end == at,
            };
            let Some(node) = pattern.expr().nodes().position(|n| touches(n) && is_bare(n, side))
            else {
                let refusal = Refusal::invalid("this mark is not next to a subexpression");
                return Err(refusal.at(Span::new(offset, offset + '↦'.len_utf8())));
            };
            marks.0.insert(Mark { node, side });
        }
        Ok((pattern, marks))
    }

    /// How many marks there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether nothing is memoized.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The marked subexpressions of `pattern`, as bytes of its source.
    pub fn spans(&self, pattern: &Pattern) -> Vec<(Span, Side)> {
        self.placed(pattern.expr()).map(|(mark, node)| (node.span, mark.side)).collect()
    }

    /// The source of `pattern` with the marks in it, and with `(?:...)` where a mark needs that.
    pub fn show(&self, pattern: &Pattern) -> String {
        // Where several insertions share an offset, those that close come first, from the inside
        // out, and then those that open.
        let mut insertions = Vec::new();
        let marked = self.placed(pattern.expr());
        for (mark, node) in marked.unique_by(|(mark, node)| (node.span, mark.side)) {
            let (open, close) = match (mark.side, is_bare(node, mark.side)) {
                (Side::Left, true) => ("↦", ""),
                (Side::Left, false) => ("↦(?:", ")"),
                (Side::Right, true) => ("", "↤"),
                (Side::Right, false) => ("(?:", ")↤"),
            };
            let Span { start, end } = node.span;
            insertions.push((start, (Some(mark), None), open));
            let late = node.span.is_empty().then_some(mark);
            insertions.push((end, (late, Some(Reverse(mark))), close));
        }
        let (mut shown, mut copied) = (String::new(), 0);
        for (at, _, text) in insertions.into_iter().sorted() {
            shown += pattern.source().get(copied..at).unwrap_or_default();
            shown += text;
            copied = at;
        }
        shown + pattern.source().get(copied..).unwrap_or_default()
    }

    /// Marks the start of the body of every unbounded loop. The thesis calls this scheme CN.
    pub(crate) fn of_loops(pattern: &Pattern) -> Marks {
        let loops = pattern.expr().nodes().positions(is_unbounded_loop);
        Marks(loops.map(Mark::on_body_of).collect())
    }

    /// Marks the start of the body of every unbounded loop that lies in no other. The thesis calls
    /// this scheme TLCN.
    pub(crate) fn of_outermost_loops(pattern: &Pattern) -> Marks {
        let mut marks = Marks::default();
        // The nodes before this index belong to a loop that has been marked.
        let mut loop_end = 0;
        for (index, node) in pattern.expr().nodes().enumerate() {
            if is_unbounded_loop(node) && index >= loop_end {
                marks.0.insert(Mark::on_body_of(index));
                loop_end = index + node.nodes().count();
            }
        }
        marks
    }

    /// Each mark with its node in the tree under `root`.
    pub(crate) fn placed<'e>(&self, root: &'e Expr) -> impl Iterator<Item = (Mark, &'e Expr)> {
        let needed = self.0.last().map_or(0, |last| last.node + 1);
        let nodes: Vec<&Expr> = root.nodes().take(needed).collect();
        self.0.iter().filter_map(move |&mark| Some((mark, *nodes.get(mark.node)?)))
    }

    pub(crate) fn union(&self, other: &Marks) -> Marks {
        Marks(&self.0 | &other.0)
    }
}

pub(crate) fn is_unbounded_loop(node: &Expr) -> bool {
    matches!(node.kind, Kind::Repeat(Quantifier { max: None, .. }, _))
}

/// Whether a mark on this side of `node` can be written without parentheses.
fn is_bare(node: &Expr, side: Side) -> bool {
    match node.kind {
        Kind::Concat(_) | Kind::Alt(_) => false,
        Kind::Repeat(..) => side == Side::Right,
        _ => true,
    }
}
