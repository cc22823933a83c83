//! The groups of the best POSIX parse, found from the outside in.
//!
//! Once the span of a subexpression is known, nothing outside it bears on how it is parsed, and its
//! first part takes the longest match that lets the rest finish. Each level of the tree costs a sweep.

use rexamine_syntax::{Quantifier, Refusal, Span};

use super::automaton::{Fragment, Part, Shape};
use super::sweep::{Reach, Sweeper, Then};

impl Sweeper<'_> {
    /// Sets the groups inside `root`, which matches `whole`.
    pub(super) fn dissect(
        &mut self,
        root: &Part,
        whole: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Refusal> {
        let mut pending = vec![(root, whole)];
        while let Some((part, span)) = pending.pop() {
            match &part.shape {
                Shape::Opaque => {}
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

    fn covers(&mut self, fragment: Fragment, span: Span) -> Result<bool, Refusal> {
        Ok(self.farthest(fragment, span, Then::End)?.at(span.start).is_some())
    }

    /// The span of each part of a concatenation.
    fn split(&mut self, parts: &[Part], span: Span) -> Result<Vec<Span>, Refusal> {
        let (mut reaches, mut held) = (Vec::<Reach>::new(), 0);
        for part in parts.iter().rev() {
            let then = reaches.last().map_or(Then::End, Then::Next);
            let reach = self.farthest(part.fragment, span, then)?;
            held += reach.len();
            self.spend(0, held)?;
            reaches.push(reach);
        }
        let spans = reaches
            .iter()
            .rev()
            .scan(span.start, |at, reach| reach.at(*at).inspect(|taken| *at = taken.end));
        Ok(spans.collect())
    }

    fn last_iteration(
        &mut self,
        Quantifier { min, max, .. }: Quantifier,
        body: Fragment,
        span: Span,
    ) -> Result<Option<Span>, Refusal> {
        if span.is_empty() {
            return Ok(self.covers(body, span)?.then_some(span));
        }
        // Optional iterations are not empty, so a maximum beyond the span's length binds nothing.
        let (min, max) = (min as usize, max.map(|max| max as usize));
        let max = max.filter(|max| max - min < span.len());
        // The reach of each iteration, the last first. One without a maximum serves all optional ones.
        let (mut reaches, mut held) = (Vec::<Reach>::new(), 0);
        for done in (1..=max.unwrap_or(min + 1)).rev() {
            let then = match reaches.last() {
                None if max.is_none() => Then::AgainOrEnd,
                None => Then::End,
                Some(next) if done >= min => Then::NextOrEnd(next),
                Some(next) => Then::Next(next),
            };
            let reach = self.farthest(body, span, then)?;
            held += reach.len();
            self.spend(0, held)?;
            reaches.push(reach);
        }
        let (mut last, mut done) = (Span::new(span.start, span.start), 0);
        while last.end < span.end || done < min {
            done += 1;
            let Some(next) = reaches[reaches.len().saturating_sub(done)].at(last.end) else {
                break;
            };
            last = next;
        }
        Ok(Some(last))
    }
}
