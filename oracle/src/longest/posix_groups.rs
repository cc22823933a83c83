//! The groups of the best POSIX parse, found from the outside in.
//!
//! Once the span of a subexpression is known, nothing outside it affects how it is parsed. Its
//! first part takes the longest match after which the other parts can still finish the span. Each
//! level of the tree costs one scan.

use rexamine_syntax::{Quantifier, Refusal, Span};

use super::automaton::{Fragment, Part, Shape};
use super::scan::{FollowedBy, LongestMatches, Scanner};

impl Scanner<'_> {
    /// Sets the groups inside `root`, which matches `whole`.
    pub(super) fn posix_groups(
        &mut self,
        root: &Part,
        whole: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Refusal> {
        let mut pending = vec![(root, whole)];
        while let Some((part, span)) = pending.pop() {
            match &part.shape {
                Shape::NoGroups => {}
                Shape::Group(number, body) => {
                    groups[*number] = Some(span);
                    pending.push((body, span));
                }
                Shape::Concat(parts) => pending.extend(parts.iter().zip(self.split(parts, span)?)),
                Shape::Alt(branches) => {
                    for branch in branches {
                        if self.covers(branch.fragment, span)? {
                            pending.push((branch, span));
                            break;
                        }
                    }
                }
                // Each iteration clears the groups, so only the last one shows.
                Shape::Repeat(quantifier, body) => {
                    let last = self.last_iteration(*quantifier, body.fragment, span)?;
                    pending.extend(last.map(|last| (&**body, last)));
                }
            }
        }
        Ok(())
    }

    /// Whether `fragment` can match exactly `span`.
    fn covers(&mut self, fragment: Fragment, span: Span) -> Result<bool, Refusal> {
        Ok(self.longest_matches(fragment, span, FollowedBy::End)?.at(span.start).is_some())
    }

    /// The span of each part of a concatenation.
    fn split(&mut self, parts: &[Part], span: Span) -> Result<Vec<Span>, Refusal> {
        let (mut tables, mut held) = (Vec::<LongestMatches>::new(), 0);
        for part in parts.iter().rev() {
            let followed_by = tables.last().map_or(FollowedBy::End, FollowedBy::Next);
            let longest = self.longest_matches(part.fragment, span, followed_by)?;
            held += longest.len();
            self.spend(0, held)?;
            tables.push(longest);
        }
        let spans = tables
            .iter()
            .rev()
            .scan(span.start, |at, longest| longest.at(*at).inspect(|taken| *at = taken.end));
        Ok(spans.collect())
    }

    /// The span of the last iteration of a loop that matches `span`, or `None` if it makes none.
    fn last_iteration(
        &mut self,
        Quantifier { min, max, .. }: Quantifier,
        body: Fragment,
        span: Span,
    ) -> Result<Option<Span>, Refusal> {
        if span.is_empty() {
            return Ok(self.covers(body, span)?.then_some(span));
        }
        // An optional iteration is never empty, so a maximum that allows one for each character of
        // the span is as good as none.
        let (min, max) = (min as usize, max.map(|max| max as usize));
        let max = max.filter(|max| max - min < span.len());
        // A table of longest matches for each iteration, the last iteration first. Without a
        // maximum, one table serves all the optional iterations.
        let (mut tables, mut held) = (Vec::<LongestMatches>::new(), 0);
        for done in (1..=max.unwrap_or(min + 1)).rev() {
            let followed_by = match tables.last() {
                None if max.is_none() => FollowedBy::AgainOrEnd,
                None => FollowedBy::End,
                Some(next) if done >= min => FollowedBy::NextOrEnd(next),
                Some(next) => FollowedBy::Next(next),
            };
            let longest = self.longest_matches(body, span, followed_by)?;
            held += longest.len();
            self.spend(0, held)?;
            tables.push(longest);
        }
        let (mut last, mut done) = (Span::new(span.start, span.start), 0);
        while last.end < span.end || done < min {
            done += 1;
            let Some(next) = tables[tables.len().saturating_sub(done)].at(last.end) else {
                break;
            };
            last = next;
        }
        Ok(Some(last))
    }
}
