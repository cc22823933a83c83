//! Pattern trees, character sets, and a parser, a printer and the rules of each regex dialect.
//!
//! [`Pattern::parse`] reads text in a [`Dialect`] into a tree of [`Expr`] nodes. The crate also
//! holds the words that every matcher answers in: [`Mode`], [`Answer`] and [`Refusal`]. It holds no
//! matching code, so matchers that share it are still independent of each other.

mod answer;
mod charset;
mod dialect;
mod dialects;
mod flags;
mod fold;
pub mod limits;
mod name;
mod named_sets;
mod parse;
mod pattern;
mod print;
pub mod rebt;
mod refusal;
mod rules;
mod span;
mod tree;
mod unicode;

pub use answer::{Answer, Match, Mode, Verdict};
pub use charset::CharSet;
pub use dialect::{Dialect, Quirk};
pub use flags::Flags;
pub use fold::CaseFold;
pub use name::UnknownName;
pub use pattern::Pattern;
pub use refusal::{Refusal, RefusalKind};
pub use rules::{
    AfterEmptyMatch, EmptyIteration, GroupsAfterCall, GroupsInLoop, Lookbehind, OpenGroup, Order,
    Possessive, Rules, SearchAnchor, Units, UnsetReference,
};
pub use span::Span;
pub use tree::{
    Assertion, AtTextEnd, Condition, Expr, Greed, Kind, Look, Newline, Quantifier, Width, WordEdge,
};
