//! Which states to memoize: van Litsenborgh 2022, Sections 3.4.1, 6.5 and 6.6.

use std::fmt;

use rexamine_syntax::{Expr, Kind, Mode, Pattern, Quantifier, Refusal, RefusalKind};

use super::marks::{Mark, Marks, Side};
use crate::ambiguity;

/// A rule that puts [`Marks`] on any pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// No state: plain backtracking.
    None,
    /// Both ends of every subexpression.
    All,
    /// IN: the states where paths meet. It alone of the selective schemes also tames counts.
    #[default]
    InDegree,
    /// CN: the start of the body of every unbounded loop.
    ClosureNode,
    /// TLCN: the same, for outermost loops only. Inner loops can still blow up.
    TopLevelClosureNode,
    /// IAR: those states of CN whose loops can make ambiguity infinite. A pattern that the
    /// [ambiguity analysis](crate::ambiguity) does not support keeps all of CN.
    InfiniteAmbiguityRemoval,
}

impl Scheme {
    /// Every scheme.
    pub const EVERY: &[Scheme] = &[
        Scheme::None,
        Scheme::All,
        Scheme::InDegree,
        Scheme::ClosureNode,
        Scheme::TopLevelClosureNode,
        Scheme::InfiniteAmbiguityRemoval,
    ];

    /// The states of `pattern` that the scheme memoizes.
    pub fn marks(self, pattern: &Pattern) -> Result<Marks, Refusal> {
        if self == Scheme::InfiniteAmbiguityRemoval {
            return match ambiguity::iar_marks(pattern, Mode::Full) {
                Err(refusal) if refusal.kind == RefusalKind::Unsupported => {
                    Scheme::ClosureNode.marks(pattern)
                }
                outcome => outcome,
            };
        }
        let mut marks = Marks::default();
        // Nodes before this index are inside an unbounded loop.
        let mut loop_end = 0;
        let mut previous: Option<&Expr> = None;
        for (index, node) in pattern.expr().nodes().enumerate() {
            let mut mark = |node, side| marks.0.insert(Mark { node, side });
            let (unbounded, body) = (is_unbounded_loop(node), index + 1);
            match (self, &node.kind) {
                (Scheme::All, _) => {
                    mark(index, Side::Left);
                    mark(index, Side::Right);
                }
                // (F|G)↤. A group around the branches ends where they do, and reads better.
                (Scheme::InDegree, Kind::Alt(_)) => {
                    let is_group =
                        |n: &Expr| matches!(n.kind, Kind::Group(..) | Kind::NonCapturing(_));
                    mark(index - usize::from(previous.is_some_and(is_group)), Side::Right);
                }
                // ↦F*↤. A count is a choice among copies, so it ends as one does.
                (Scheme::InDegree, Kind::Repeat(..)) => {
                    mark(index, Side::Right);
                    if unbounded {
                        mark(body, Side::Left);
                    }
                }
                // (↦F)*
                (Scheme::ClosureNode, _) if unbounded => {
                    mark(body, Side::Left);
                }
                (Scheme::TopLevelClosureNode, _) if unbounded && index >= loop_end => {
                    mark(body, Side::Left);
                    loop_end = index + node.nodes().count();
                }
                _ => {}
            }
            previous = Some(node);
        }
        Ok(marks)
    }
}

fn is_unbounded_loop(node: &Expr) -> bool {
    matches!(node.kind, Kind::Repeat(Quantifier { max: None, .. }, _))
}

/// Writes the thesis's name: `none`, `all`, `IN`, `CN`, `TLCN` or `IAR`.
impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Scheme::None => "none",
            Scheme::All => "all",
            Scheme::InDegree => "IN",
            Scheme::ClosureNode => "CN",
            Scheme::TopLevelClosureNode => "TLCN",
            Scheme::InfiniteAmbiguityRemoval => "IAR",
        })
    }
}
