//! Tagged automata, after Trofimovich 2017: Tagged Deterministic Finite Automata with Lookahead.
//!
//! A tag records the offset at which a path opens or closes a group. A pattern becomes a tagged
//! expression and then a [`Tnfa`], which can be simulated, or determinized and optimized into a
//! [`Tdfa`], whose similar states a [`Tunnel`] then shares. All support characters, classes, groups, alternation, greedy and lazy quantifiers,
//! anchors and word boundaries, under first-match or POSIX rules.

mod captures;
mod closure;
mod columns;
mod cover;
mod determinize;
mod draw;
mod emit;
mod expression;
mod modes;
mod nfa;
mod options;
mod passes;
mod program;
mod statistics;
mod table;
mod tags;
mod tdfa;
mod tnfa;
mod tunnel;

pub use captures::Captures;
pub use options::{Closure, Options, Pass, Policy};
pub use statistics::{Statistics, TagStatistics};
pub use tdfa::Tdfa;
pub use tnfa::Tnfa;
pub use tunnel::{Tunnel, TunnelSizes};
