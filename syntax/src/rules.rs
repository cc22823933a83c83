//! The points on which dialects give one tree different meanings.

use serde::{Deserialize, Serialize};

use crate::{BeyondSubject, Bounds, Expr, InsideCharacters, Kind, Split, Template};

/// The matching rules of a dialect. Matchers read these, and never ask which dialect they serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rules {
    /// Which of the ways to match from one offset wins.
    pub order: Order,
    /// What an iteration that consumes nothing does to its loop, under [`Order::FirstMatch`].
    pub empty_iteration: EmptyIteration,
    /// What a new iteration does to the groups inside the loop.
    pub groups_in_loop: GroupsInLoop,
    /// What a group holds between its opening and its closing.
    pub open_group: OpenGroup,
    /// What a possessive quantifier commits to.
    pub possessive: Possessive,
    /// What a reference to an unset group matches.
    pub unset_reference: UnsetReference,
    /// How the body of a lookbehind is matched.
    pub lookbehind: Lookbehind,
    /// What is left of the groups that a subroutine call set.
    pub groups_after_call: GroupsAfterCall,
    /// Where the search goes on after an empty match.
    pub after_empty_match: AfterEmptyMatch,
    /// Where `\G` holds after the search has stepped past an empty match.
    pub search_anchor: SearchAnchor,
    /// What one character of the subject is.
    pub units: Units,
    /// Whether a search that reads code points also tries offsets inside them.
    #[serde(default)]
    pub inside_characters: InsideCharacters,
    /// Which bounds a search takes, and what the pattern sees beyond them.
    #[serde(default)]
    pub bounds: Bounds,
    /// What becomes of a bound past the subject's end.
    #[serde(default)]
    pub beyond_subject: BeyondSubject,
    /// The syntax of the text that replaces a match.
    #[serde(default)]
    pub template: Template,
    /// Which pieces a subject is split into.
    #[serde(default)]
    pub split: Split,
}

/// See [`Rules::order`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Order {
    /// The first that a backtracking search finds.
    FirstMatch,
    /// The longest, then each subexpression as long as can be, from left to right.
    Posix,
    /// The longest, then the best final span of each capturing group, from left to right.
    Boost,
}

/// See [`Rules::empty_iteration`]. An iteration is optional if the minimum was reached before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EmptyIteration {
    /// It fails if it is optional.
    FailsIfOptional,
    /// It is kept, and ends the loop if it is optional.
    EndsIfOptional,
    /// It is kept, and ends an unbounded loop that has reached its minimum with it.
    /// Bounded loops are plain copies.
    EndsUnboundedLoop,
    /// It is kept, and ends any loop that has reached its minimum with it.
    EndsAtMinimum,
    /// It is kept, and ends the loop even below the minimum.
    EndsAlways,
    /// Counts are unrolled (`e{2,}` as `e e+`, `e{0,2}` as `(?:e(?:e)?)?`), a nullable `e*` is
    /// `(?:e+)?`, and no path visits one point of that pattern twice at one offset.
    NoRevisit,
    /// Greedy bounded loops, and the required iterations of unbounded ones, are plain copies.
    /// Elsewhere, if it set a group that was unset or not empty, the loop goes on. If it only moved
    /// groups that were empty, it fails. If it changed no group, it is kept and ends the loop.
    EndsIfGroupsUnchanged,
}

/// See [`Rules::groups_in_loop`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GroupsInLoop {
    /// They keep their spans until they match again.
    Kept,
    /// They become unset.
    Cleared,
    /// They keep their spans, but a loop that makes no iteration unsets the group that
    /// [`Rules::group_unset_by_skipping`] names.
    KeptUnlessSkipped,
}

/// See [`Rules::open_group`]. Only references and conditionals can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum OpenGroup {
    /// What it held before.
    Kept,
    /// Nothing.
    Unset,
}

/// See [`Rules::possessive`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Possessive {
    /// `e{n,m}+` is `(?>e{n,m})`.
    WholeLoop,
    /// `e{n,m}+` is `(?>(?>e){n,m})`: no iteration gives way to let a required one match.
    EachIteration,
}

/// See [`Rules::unset_reference`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum UnsetReference {
    /// Nothing.
    Fails,
    /// The empty string.
    MatchesEmpty,
}

/// See [`Rules::lookbehind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Lookbehind {
    /// From right to left, starting at the current offset.
    Backward,
    /// Forward, from the nearest start that lets it end here.
    ShortestFirst,
    /// Forward, from the furthest start that lets it end here.
    LongestFirst,
    /// Its top-level branches in order, each as [`LongestFirst`](Self::LongestFirst).
    BranchByBranch,
}

/// See [`Rules::groups_after_call`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GroupsAfterCall {
    /// They go back to what they were before the call.
    Restored,
    /// They keep what the call captured.
    Kept,
}

/// See [`Rules::after_empty_match`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AfterEmptyMatch {
    /// At the same offset, where only a non-empty match will do.
    Retry,
    /// One character further.
    Step,
    /// One character further; and an empty match that touches the previous match is dropped.
    StepAndDropAdjacent,
}

/// See [`Rules::search_anchor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SearchAnchor {
    /// It stays where that match ended.
    Stays,
    /// It steps along.
    Steps,
}

/// See [`Rules::units`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Units {
    /// A Unicode code point.
    CodePoints,
    /// A UTF-16 code unit, so a character above U+FFFF is two.
    Utf16,
}

impl Rules {
    /// Whether the engines that follow these rules backtrack, and so may take exponential time.
    #[doc(hidden)]
    pub fn backtracks(&self) -> bool {
        self.order == Order::FirstMatch && self.empty_iteration != EmptyIteration::NoRevisit
    }

    /// The rules that Perl made common, from which the dialects state their differences.
    pub(crate) const PERL: Rules = Rules {
        order: Order::FirstMatch,
        empty_iteration: EmptyIteration::EndsAtMinimum,
        groups_in_loop: GroupsInLoop::Kept,
        open_group: OpenGroup::Kept,
        possessive: Possessive::WholeLoop,
        unset_reference: UnsetReference::Fails,
        lookbehind: Lookbehind::LongestFirst,
        groups_after_call: GroupsAfterCall::Restored,
        after_empty_match: AfterEmptyMatch::Retry,
        search_anchor: SearchAnchor::Stays,
        units: Units::CodePoints,
        inside_characters: InsideCharacters::Never,
        bounds: Bounds::None,
        beyond_subject: BeyondSubject::Error,
        template: Template::None,
        split: Split::None,
    };

    /// The group that a loop over `body` unsets when it makes no iteration. Under
    /// [`GroupsInLoop::KeptUnlessSkipped`] that is a group which is the whole body, holds no other,
    /// and has one width, above zero.
    #[doc(hidden)]
    pub fn group_unset_by_skipping(&self, body: &Expr) -> Option<usize> {
        match &body.kind {
            _ if self.groups_in_loop != GroupsInLoop::KeptUnlessSkipped => None,
            Kind::NonCapturing(inner) => self.group_unset_by_skipping(inner),
            Kind::Group(number, inner) => {
                let width = inner.width();
                let is_simple = width.is_fixed() && inner.group_numbers().next().is_none();
                (is_simple && width.min > 0).then_some(*number)
            }
            _ => None,
        }
    }
}
