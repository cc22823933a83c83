//! Which states to memoize: van Litsenborgh 2022, Sections 3.4.1, 6.5 and 6.6.

use std::fmt;

use rexamine_syntax::{Expr, Kind, Mode, Pattern, Refusal, RefusalKind};

use crate::growth::iar_marks;
use crate::marks::{Mark, Marks, Side, is_unbounded_loop};

/// A rule that puts [`Marks`] on any pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// No state: plain backtracking.
    None,
    /// Both ends of every subexpression.
    All,
    /// IN: the states where paths meet. It is the only selective scheme that also prevents the
    /// blow-up of counted loops.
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
        Ok(match self {
            Scheme::None => Marks::default(),
            Scheme::All => both_ends_of_every_node(pattern),
            Scheme::InDegree => where_paths_meet(pattern),
            Scheme::ClosureNode => Marks::of_loops(pattern),
            Scheme::TopLevelClosureNode => Marks::of_outermost_loops(pattern),
            Scheme::InfiniteAmbiguityRemoval => match iar_marks(pattern, Mode::Full) {
                Err(refusal) if refusal.kind == RefusalKind::Unsupported => {
                    Marks::of_loops(pattern)
                }
                outcome => outcome?,
            },
        })
    }
}

fn both_ends_of_every_node(pattern: &Pattern) -> Marks {
    let both_ends = |node| [Side::Left, Side::Right].map(|side| Mark { node, side });
    Marks((0..pattern.expr().nodes().count()).flat_map(both_ends).collect())
}

/// Marks the states that more than one transition leads to.
fn where_paths_meet(pattern: &Pattern) -> Marks {
    let is_group = |node: &Expr| matches!(node.kind, Kind::Group(..) | Kind::NonCapturing(_));
    let mut marks = Marks::default();
    let mut previous: Option<&Expr> = None;
    for (index, node) in pattern.expr().nodes().enumerate() {
        match node.kind {
            // (F|G)↤. A group around the branches ends where they do, so it takes the mark, which
            // is easier to read there.
            Kind::Alt(_) => {
                let marked = index - usize::from(previous.is_some_and(is_group));
                marks.0.insert(Mark { node: marked, side: Side::Right });
            }
            // ↦F*↤. A counted loop is a choice among copies of its body, which meet at its end.
            Kind::Repeat(..) => {
                marks.0.insert(Mark { node: index, side: Side::Right });
                if is_unbounded_loop(node) {
                    marks.0.insert(Mark::on_body_of(index));
                }
            }
            _ => {}
        }
        previous = Some(node);
    }
    marks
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
