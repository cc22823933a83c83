//! The choices that go into a tagged automaton. Only [`Policy`] changes which match is found.

use std::str::FromStr;

use rexamine_syntax::UnknownName;
use rexamine_syntax::limits::{self, Limit};

const DEFAULT_STATE_LIMIT: usize = 10_000;

/// How to build a [`Tnfa`](super::Tnfa) or a [`Tdfa`](super::Tdfa).
///
/// The default is TDFA(1) with the dialect's own policy and every optimization.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Which of the ways to match wins.
    pub policy: Policy,
    /// The algorithm for ε-closures. `None` takes the fastest that can serve the policy.
    pub closure: Option<Closure>,
    /// Whether to build a TDFA(1), which delays register operations until the next character is
    /// known. If not, it is a TDFA(0).
    pub lookahead: bool,
    /// Whether to find groups other than 0. Without them a TDFA is almost a plain DFA.
    pub groups: bool,
    /// The groups of which [`Captures::history`](super::Captures::history) keeps every span.
    pub history: Vec<usize>,
    /// The optimizations to apply, in any order.
    pub passes: Vec<Pass>,
    /// The most states of a TDFA. The TNFA's size and the work of building are bounded in proportion.
    ///
    /// The default is 10,000 times the [factor on all limits](rexamine_syntax::limits). A number that
    /// is set here is not multiplied.
    pub state_limit: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            policy: Policy::Dialect,
            closure: None,
            lookahead: true,
            groups: true,
            history: Vec::new(),
            passes: Pass::EVERY.to_vec(),
            state_limit: limits::size(DEFAULT_STATE_LIMIT),
        }
    }
}

impl Options {
    pub(super) fn applies(&self, pass: Pass) -> bool {
        self.passes.contains(&pass)
    }

    /// The most states of a TDFA. The field holds the default unless the caller has changed it.
    pub(super) fn states(&self) -> Limit {
        if self.state_limit == limits::size(DEFAULT_STATE_LIMIT) {
            Limit::Default(DEFAULT_STATE_LIMIT as u64)
        } else {
            Limit::Explicit(self.state_limit as u64)
        }
    }

    /// The work that may go into building a TDFA, or into one character of a TNFA's subject.
    pub(super) fn steps(&self) -> Limit {
        self.states().map(|states| states.saturating_mul(2_000))
    }
}

/// Declares a choice together with its names on the command line.
macro_rules! choices {
    ($(#[$doc:meta])* $kind:ident, $what:literal: $($(#[$each:meta])* $choice:ident $name:literal,)*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$each])* $choice,)*
        }

        impl $kind {
            /// Every choice.
            pub const EVERY: &[$kind] = &[$($kind::$choice),*];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $($kind::$choice => $name,)*
                }
            }
        }

        impl FromStr for $kind {
            type Err = UnknownName;

            fn from_str(name: &str) -> Result<Self, UnknownName> {
                UnknownName::look_up($what, name, Self::EVERY.iter().map(|&it| (it.name(), it)))
            }
        }
    };
}

choices! {
    /// A disambiguation policy (Trofimovich 2017, section 5).
    Policy, "policy":
    /// First-match priority or POSIX, as the pattern's rules say.
    Dialect "dialect",
    /// The longest of the leftmost matches, by the path that first-match priority prefers.
    LeftmostGreedy "leftmost-greedy",
}

choices! {
    /// An algorithm for tagged ε-closures (Trofimovich 2017, section 4).
    Closure, "closure":
    /// A depth-first search, in which the first path to reach a state wins. It cannot be used for
    /// POSIX.
    DepthFirst "depth-first",
    /// Laurikari's algorithm.
    Lau "lau",
    /// Laurikari's algorithm, corrected to scan each state of an acyclic graph only once.
    Lau1 "lau1",
    /// Goldberg and Radzik's algorithm.
    Gor1 "gor1",
}

choices! {
    /// An optimization (Trofimovich 2017, section 7).
    Pass, "pass":
    /// Tags a fixed distance apart share their registers.
    FixedTags "fixed-tags",
    /// A tag keeps only its last value, unless its history was asked for.
    SimpleTags "simple-tags",
    /// A match is backed up only where the search for a better one can fail.
    Fallback "fallback",
    /// Operations on registers that liveness analysis finds dead are dropped.
    DeadCode "dead-code",
    /// Registers that do not interfere are merged.
    Allocation "allocation",
    /// Allocation first merges the two sides of copies.
    Coalescing "coalescing",
    /// Equivalent states are merged.
    Minimization "minimization",
    /// An operation that all of a state's transitions share moves into the state.
    Hoisting "hoisting",
}
