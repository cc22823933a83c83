//! Tagged regular expressions, and the leftmost-greedy and POSIX orders (Trofimovich 2017,
//! Sections 2, 3 and 5).
//!
//! ```
//! use rexamine_semantics::tagged::{Policy, Tagged, Tagging};
//! use rexamine_syntax::{Dialect, Flags, Pattern};
//!
//! let pattern = Pattern::parse("(a|ab)(c|bcd)(d*)", Flags::NONE, &Dialect::PCRE2)?;
//! let tagged = Tagged::new(&pattern, Tagging::Subexpressions)?;
//! let best = tagged.best("abcd", Policy::Posix)?.unwrap();
//! assert_eq!(tagged.groups(&best).to_string(), "0..4 0..2 2..3 3..4");
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod expression;
mod languages;
mod paths;
mod string;

use itertools::Itertools;
use rexamine_syntax::{Match, Pattern, Refusal, Span};

use crate::budget::Budget;
use crate::term::code_points;
use expression::{Tagger, Tre};
use languages::Languages;
pub use paths::Path;
use paths::Tnfa;
pub use string::{Symbol, TString};

/// Where a pattern gets its tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tagging {
    /// Group i stands between the tags 2i − 1 and 2i.
    Groups,
    /// The same for the ith subexpression, outer before inner and left before right (Section 5).
    Subexpressions,
    /// As in the paper's examples: the digits 1 to 9 are tags, and parentheses only group.
    Digits,
}

/// A disambiguation policy (Definition 16).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Policy {
    /// The least [`Path::bitcode`].
    LeftmostGreedy,
    /// The least by [`TString::posix_order`]. It needs [`Tagging::Subexpressions`].
    Posix,
}

/// A well-formed tagged regular expression (Definitions 9 and 10).
#[derive(Clone, Debug)]
pub struct Tagged {
    pattern: Pattern,
    tagging: Tagging,
    tre: Tre,
    groups: Vec<(usize, usize)>,
}

impl Tagged {
    /// Reads a pattern, or names what Definition 9 lacks for it.
    pub fn new(pattern: &Pattern, tagging: Tagging) -> Result<Self, Refusal> {
        let mut tagger = Tagger::new(tagging);
        let tre = tagger.translate(pattern.expr())?;
        let tags = tre.tags();
        if !tags.iter().copied().sorted().eq(1..=tags.len()) {
            return Err(Refusal::invalid("the tags must be 1, 2, 3 and so on, each used once"));
        }
        Ok(Tagged { pattern: pattern.clone(), tagging, tre, groups: tagger.groups })
    }

    /// The tags are 1 to this number.
    pub fn tag_count(&self) -> usize {
        self.tre.tags().len()
    }

    /// The lengths of the subject's prefixes that are in the S-language, ascending (Definition 11).
    pub fn ends(&self, subject: &str) -> Result<Vec<usize>, Refusal> {
        let text = code_points(&self.pattern, subject)?;
        let languages = Languages { text: &text, budget: Budget::new() };
        Ok(languages.source(&self.tre, [0].into())?.into_iter().collect())
    }

    /// The strings of the T-language whose S-string is the subject (Definition 13). Any two are
    /// ambiguous (Definition 15).
    ///
    /// Left out, because there are infinitely many, are those in which an unbounded repetition has
    /// an empty iteration, and more iterations than it needs. None of them is least for POSIX.
    pub fn t_strings(&self, subject: &str) -> Result<Vec<TString>, Refusal> {
        let text = code_points(&self.pattern, subject)?;
        let languages = Languages { text: &text, budget: Budget::new() };
        let strings = languages.target(&self.tre.with_negative_tags(), [(0, Vec::new())].into())?;
        let whole = strings.into_iter().filter(|&(end, _)| end == text.len());
        Ok(whole.map(|(_, symbols)| symbols.into_iter().collect()).collect())
    }

    /// The accepting paths of the subject that hold no ε-loop (Definition 20 and Section 5).
    pub fn paths(&self, subject: &str) -> Result<Vec<Path>, Refusal> {
        let text = code_points(&self.pattern, subject)?;
        Tnfa::paths(&self.tre.with_negative_tags(), &text, &Budget::new())
    }

    /// The least T-string of the longest prefix that matches. Both policies put length first.
    pub fn best(&self, subject: &str, policy: Policy) -> Result<Option<TString>, Refusal> {
        if policy == Policy::Posix && self.tagging != Tagging::Subexpressions {
            return Err(Refusal::unsupported("the POSIX order without tags on all subexpressions"));
        }
        let Some(&end) = self.ends(subject)?.last() else { return Ok(None) };
        let prefix: String = subject.chars().take(end).collect();
        Ok(match policy {
            Policy::LeftmostGreedy => {
                let paths = self.paths(&prefix)?.into_iter();
                paths.min_by(|a, b| a.bitcode.cmp(&b.bitcode)).map(|path| path.t_string)
            }
            Policy::Posix => self.t_strings(&prefix)?.into_iter().min_by(TString::posix_order),
        })
    }

    /// The groups of a T-string, by the last value of their tags. With [`Tagging::Digits`] there is
    /// group 0 alone.
    pub fn groups(&self, string: &TString) -> Match {
        let last = |tag: usize| string.values(tag).pop().flatten();
        let span = |&(_, i): &(usize, usize)| Some(Span::new(last(2 * i - 1)?, last(2 * i)?));
        let whole = Span::new(0, string.untagged().chars().count());
        [Some(whole)].into_iter().chain(self.groups.iter().sorted().map(span)).collect()
    }
}
