//! Pattern trees, character sets, and a parser, a printer and the rules of each regex dialect.
//!
//! The other Rexamine crates all begin here. This one holds no matching code, so matchers that
//! share it are still independent of each other.
//!
//! # From text to a tree, and back
//!
//! [`Pattern::parse`] reads text in a [`Dialect`] into a tree of [`Expr`] nodes. The parser
//! resolves flags, case folding and named classes, so that each character of the tree is a plain
//! [`CharSet`]. Every node keeps the [`Span`] of its source. [`Pattern::print_for`] writes a tree
//! in the syntax of any dialect that can express it.
//!
//! ```
//! use rexamine_syntax::{Dialect, Flags, Kind, Pattern};
//!
//! let pattern = Pattern::parse("(?P<word>ab)+", Flags::NONE, &Dialect::PYTHON)?;
//! assert!(matches!(pattern.expr().kind, Kind::Repeat(..)));
//! assert_eq!(pattern.group_name(1), Some("word"));
//! assert_eq!(pattern.print_for(&Dialect::JAVA, Flags::NONE)?, "(?<word>ab)+");
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```
//!
//! # A dialect is a value
//!
//! What a pattern means depends only on its tree and on its [`Rules`], which say such things as
//! whether an iteration may be empty. No matcher asks which dialect it serves.
//! [`Pattern::with_rules`] puts a tree under other rules.
//!
//! ```
//! use rexamine_syntax::{Dialect, GroupsInLoop};
//!
//! assert_eq!(Dialect::JAVASCRIPT.rules().groups_in_loop, GroupsInLoop::Cleared);
//! assert_eq!(Dialect::PCRE2.rules().groups_in_loop, GroupsInLoop::Kept);
//! ```
//!
//! # The five outcomes
//!
//! Every matcher is asked in a [`Mode`] and gives a [`Verdict`]. That is either an [`Answer`],
//! which is a match or no match, or a [`Refusal`]. A refusal says that the pattern is invalid in
//! the dialect, that Rexamine does not support it, or that the work passed one of the [`limits`].
//!
//! ```
//! use rexamine_syntax::{Dialect, Flags, Pattern, RefusalKind};
//!
//! let refusal = Pattern::parse("a(?=b)", Flags::NONE, &Dialect::GO).unwrap_err();
//! assert_eq!(refusal.kind, RefusalKind::Invalid);
//! ```
//!
//! The module [`rebt`] has the separate syntax of expressions with backreferences and transducers.

#[doc(hidden)]
pub mod ages;
mod answer;
#[doc(hidden)]
pub mod bytes;
mod call_rules;
mod charset;
mod dialect;
mod dialects;
mod flags;
mod fold;
pub mod limits;
mod name;
mod named_sets;
mod options;
mod parse;
mod pattern;
mod print;
pub mod rebt;
mod refusal;
#[doc(hidden)]
pub mod repertoire;
mod rules;
mod span;
mod tree;
mod unicode;
mod variations;
mod verb;

pub use answer::{Answer, Match, Mode, Verdict};
pub use call_rules::{BeyondSubject, Bounds, InsideCharacters, Split, Template};
pub use charset::CharSet;
pub use dialect::{Dialect, Quirk};
pub use flags::Flags;
pub use fold::CaseFold;
pub use name::UnknownName;
pub use options::Options;
pub use pattern::Pattern;
pub use refusal::{Refusal, RefusalKind};
pub use rules::{
    AfterEmptyMatch, EmptyIteration, GroupsAfterCall, GroupsInLoop, Lookbehind, OpenGroup, Order,
    Possessive, Rules, SearchAnchor, Units, UnsetReference,
};
pub use span::Span;
pub use tree::{
    Assertion, AtTextEnd, Balance, Condition, Expr, Greed, Kind, Look, Newline, Quantifier, Width,
    WordEdge,
};
#[doc(hidden)]
pub use variations::{CONSTRUCTS, Construct};
pub use verb::{Action, StartOptimization, Verb};
