//! The parses of a pattern, one arm per kind of node.

use rexamine_syntax::{
    CaseFold, Expr, Greed, GroupsInLoop, Kind, Quantifier, Refusal, UnsetReference,
};

use super::evaluation::{Evaluation, Ways};
use super::parse::Way;
use crate::holds;

impl<'a> Evaluation<'a> {
    /// Every way to complete `begun`, a parse that has no part yet.
    pub(super) fn complete(&mut self, begun: Way<'a>) -> Ways<'a> {
        let (node, at) = (begun.parse.node, begun.end());
        let unsupported = |what| Refusal::unsupported(what).at(node.span);
        Ok(match &node.kind {
            Kind::Empty => vec![begun],

            Kind::Chars(set) => {
                let comes_next = self.text.get(at).is_some_and(|&unit| set.contains(unit));
                Vec::from_iter(comes_next.then(|| begun.longer_by(1)))
            }

            Kind::Assert(assertion) => {
                let holds = holds(assertion, self.text, at, self.previous_end);
                Vec::from_iter(holds.ok_or_else(|| unsupported("this assertion"))?.then_some(begun))
            }

            Kind::Backref(number, fold) => Vec::from_iter(self.reference(*number, *fold, begun)),

            // A parse of each part, each starting where the one before it ends.
            Kind::Concat(parts) => {
                parts.iter().try_fold(vec![begun], |so_far, part| self.extend(&so_far, part))?
            }

            // A parse of any one branch.
            Kind::Alt(branches) => {
                let (begun, mut ways) = ([begun], Vec::new());
                for branch in branches {
                    ways.extend(self.extend(&begun, branch)?);
                }
                ways
            }

            Kind::NonCapturing(body) => self.extend(&[begun], body)?,

            Kind::Group(number, body) => {
                let capture = |way: Way<'a>| {
                    let span = way.parse.span;
                    way.with_groups(&[*number], Some(span))
                };
                self.extend(&[begun], body)?.into_iter().map(capture).collect()
            }

            Kind::Repeat(quantifier, body) if quantifier.greed == Greed::Greedy => {
                self.iterations(*quantifier, body, begun)?
            }

            _ => return Err(unsupported("this kind of node under the POSIX order")),
        })
    }

    /// From `min` to `max` parses of `body`. Beyond the minimum only the last may be empty: others
    /// would change nothing, and there would be no end to them.
    fn iterations(&mut self, quantifier: Quantifier, body: &'a Expr, begun: Way<'a>) -> Ways<'a> {
        let cleared: Vec<usize> = match self.pattern.rules().groups_in_loop {
            GroupsInLoop::Cleared => body.group_numbers().collect(),
            _ => Vec::new(),
        };
        let (mut finished, mut running, mut done) = (Vec::new(), vec![begun], 0);
        while !running.is_empty() {
            let optional = done >= quantifier.min;
            if optional {
                finished.extend(running.iter().cloned());
            }
            if quantifier.max == Some(done) {
                break;
            }
            let fresh = running.drain(..).map(|way| way.with_groups(&cleared, None)).collect();
            for before in self.best_of_each_outcome(fresh)? {
                for way in self.extend(std::slice::from_ref(&before), body)? {
                    let ends_loop = optional && way.end() == before.end();
                    if ends_loop { finished.push(way) } else { running.push(way) }
                }
            }
            done += 1;
        }
        Ok(finished)
    }

    /// POSIX 9.3.6: the text that the group would be reported to have matched at this point.
    fn reference(&self, number: usize, fold: Option<CaseFold>, way: Way<'a>) -> Option<Way<'a>> {
        let Some(span) = way.groups.get(number).copied().flatten() else {
            let rule = self.pattern.rules().unset_reference;
            return (rule == UnsetReference::MatchesEmpty).then_some(way);
        };
        let canonical = |&unit: &u32| fold.map_or(unit, |fold| fold.canonical(unit));
        let next = self.text[way.end()..].get(..span.len())?;
        let same = next.iter().map(canonical).eq(self.text[span.range()].iter().map(canonical));
        same.then(|| way.longer_by(span.len()))
    }
}
