//! The S-language and the T-language, as far as they touch the prefixes of one subject.

use std::collections::BTreeSet;

use rexamine_syntax::Refusal;

use super::Symbol;
use super::expression::Tre;
use crate::budget::Budget;

pub(super) struct Languages<'t> {
    pub text: &'t [char],
    pub budget: Budget,
}

/// A string of a language, and where in the subject its letters end.
pub(super) type Strings = BTreeSet<(usize, Vec<Symbol>)>;

impl Languages<'_> {
    /// The ends of the strings of S⟦e⟧ that stand in the subject at one of `starts` (Definition 11).
    pub fn source(&self, e: &Tre, starts: BTreeSet<usize>) -> Result<BTreeSet<usize>, Refusal> {
        self.budget.spend(starts.len())?;
        self.budget.descend(|| match e {
            // A tag is an alias of ε.
            Tre::Empty | Tre::Tag(_) | Tre::Negative(_) => Ok(starts),
            Tre::Chars(set) => {
                let fits = |at: &usize| self.text.get(*at).is_some_and(|&c| set.contains(c));
                Ok(starts.into_iter().filter(fits).map(|at| at + 1).collect())
            }
            Tre::Sum(e1, e2) => Ok(&self.source(e1, starts.clone())? | &self.source(e2, starts)?),
            Tre::Product(factors) => factors.iter().try_fold(starts, |at, e| self.source(e, at)),
            // The union of the powers from n to m. A power that adds nothing ends it.
            Tre::Repeat(e, n, m) => {
                let mut power = (0..*n).try_fold(starts, |at, _| self.source(e, at))?;
                let mut union = power.clone();
                for _ in *n..m.unwrap_or(u32::MAX) {
                    power = self.source(e, power)?;
                    power.retain(|&end| union.insert(end));
                    if power.is_empty() {
                        break;
                    }
                }
                Ok(union)
            }
        })
    }

    /// The product of `before` with L⟦e⟧, in which tags are symbols (Definitions 7 and 13).
    ///
    /// An unbounded repetition of a nullable body has infinitely many strings for one subject. Of
    /// those, this keeps the ones that have no empty iteration to spare.
    pub fn target(&self, e: &Tre, before: Strings) -> Result<Strings, Refusal> {
        self.budget.spend(before.iter().map(|(_, string)| 1 + string.len() / 8).sum())?;
        let append = |(at, mut string): (usize, Vec<Symbol>), symbol: Symbol| {
            string.push(symbol);
            (at + usize::from(matches!(symbol, Symbol::Letter(_))), string)
        };
        self.budget.descend(|| match e {
            Tre::Empty => Ok(before),
            Tre::Chars(set) => {
                let read = |x: (usize, Vec<Symbol>)| {
                    let letter = self.text.get(x.0).filter(|&&c| set.contains(c))?;
                    Some(append(x, Symbol::Letter(*letter)))
                };
                Ok(before.into_iter().filter_map(read).collect())
            }
            Tre::Tag(t) => Ok(before.into_iter().map(|x| append(x, Symbol::Tag(*t))).collect()),
            Tre::Negative(t) => {
                Ok(before.into_iter().map(|x| append(x, Symbol::Negative(*t))).collect())
            }
            Tre::Sum(e1, e2) => {
                let mut union = self.target(e1, before.clone())?;
                union.append(&mut self.target(e2, before)?);
                Ok(union)
            }
            Tre::Product(factors) => factors.iter().try_fold(before, |x, e| self.target(e, x)),
            Tre::Repeat(e, n, Some(m)) => {
                let mut power = (0..*n).try_fold(before, |x, _| self.target(e, x))?;
                let mut union = power.clone();
                for _ in *n..*m {
                    power = self.target(e, power)?;
                    if power.is_empty() {
                        break;
                    }
                    union.extend(power.iter().cloned());
                }
                Ok(union)
            }
            // The nth power, and the higher powers of the strings that hold a letter.
            Tre::Repeat(e, n, None) => {
                let mut union = (0..*n).try_fold(before.clone(), |x, _| self.target(e, x))?;
                let (mut power, mut exponent) = (before, 0);
                while !power.is_empty() {
                    for (at, string) in std::mem::take(&mut power) {
                        let longer = self.target(e, [(at, string)].into())?;
                        power.extend(longer.into_iter().filter(|&(end, _)| end > at));
                    }
                    exponent += 1;
                    union.extend(power.iter().filter(|_| exponent > *n).cloned());
                }
                Ok(union)
            }
        })
    }
}
