//! Lays out loops. Counts are unrolled, and each iteration follows the dialect's rule for one that
//! consumes nothing.

use rexamine_syntax::{EmptyIteration, Expr, Greed, GroupsInLoop, Quantifier, Refusal};

use super::{FAIL, Layout, Scope};
use crate::empty_iteration::{IfEmpty, if_empty};
use crate::lookahead::program::{Node, Tag};

impl Layout {
    /// The first step of a loop that is followed by `exit`. The caller must make a possessive loop
    /// atomic.
    pub(super) fn repeat(
        &mut self,
        quantifier @ Quantifier { min, max, greed }: Quantifier,
        body: &Expr,
        scope: Scope,
        exit: usize,
    ) -> Result<usize, Refusal> {
        let (rule, nullable) = (self.rules.empty_iteration, body.is_nullable());
        self.check_rules_for(body, scope)?;
        let choice = |scope: Scope, more, exit| match greed {
            Greed::Lazy => scope.choice(exit, more),
            _ => scope.choice(more, exit),
        };
        // The way out of the loop without any iteration.
        let skip = match self.rules.group_unset_by_skipping(body) {
            Some(group) if min == 0 && scope.records_groups => {
                self.plain(Node::Tag { tag: Tag::Clear(group), next: exit })?
            }
            _ => exit,
        };
        if max == Some(0) {
            return Ok(skip);
        }
        // Where an empty iteration leads after `done` earlier ones. `None` if it goes on like any
        // other.
        let after_empty = |done: u32| -> Result<Option<usize>, Refusal> {
            Ok(match nullable.then(|| if_empty(rule, quantifier, done)).transpose()? {
                None | Some(IfEmpty::GoOn) => None,
                Some(IfEmpty::Fail) => Some(FAIL),
                Some(IfEmpty::Leave) => Some(exit),
            })
        };
        let (mut next, mut copies) = (exit, max.unwrap_or(min));
        if max.is_none() {
            let revisits = nullable && rule == EmptyIteration::NoRevisit;
            let inside = Scope { may_revisit: scope.may_revisit || revisits, ..scope };
            let head = self.plain(Node::Fail)?;
            let again = self.iteration(body, inside, head, after_empty(min)?)?;
            self.steps[head] = choice(inside, again, exit);
            next = head;
            if min > 0 && after_empty(min - 1)? == after_empty(min)? {
                // The last required iteration uses the body of the loop, as in `e+`.
                (next, copies) = (again, min - 1);
            } else if revisits || skip != exit {
                next = self.push(choice(scope, again, skip))?;
            }
        }
        for done in (0..copies).rev() {
            let more = self.iteration(body, scope, next, after_empty(done)?)?;
            if more == next && done < min {
                // The body has no step, and so neither have the remaining copies.
                break;
            }
            let exit = if done == 0 { skip } else { exit };
            next = if done < min { more } else { self.push(choice(scope, more, exit))? };
        }
        Ok(next)
    }

    /// Refuses a loop whose meaning depends on a rule that is not implemented here.
    fn check_rules_for(&self, body: &Expr, scope: Scope) -> Result<(), Refusal> {
        let unsupported = |what| Err(Refusal::unsupported(what).at(body.span));
        if self.rules.empty_iteration == EmptyIteration::EndsIfGroupsUnchanged
            && body.is_nullable()
            && body.group_numbers().next().is_some()
        {
            return unsupported("this dialect's empty iterations");
        }
        match self.rules.groups_in_loop {
            GroupsInLoop::Kept | GroupsInLoop::Cleared | GroupsInLoop::KeptUnlessSkipped => Ok(()),
            _ if !scope.records_groups || body.group_numbers().next().is_none() => Ok(()),
            _ => unsupported("this dialect's groups in loops"),
        }
    }

    fn iteration(
        &mut self,
        body: &Expr,
        scope: Scope,
        moved: usize,
        empty: Option<usize>,
    ) -> Result<usize, Refusal> {
        let first = match empty {
            Some(empty) => self.checked_for_empty(body, scope, moved, empty)?,
            None => self.expr(body, scope, moved)?,
        };
        if !scope.records_groups || self.rules.groups_in_loop != GroupsInLoop::Cleared {
            return Ok(first);
        }
        body.group_numbers()
            .try_fold(first, |next, number| self.plain(Node::Tag { tag: Tag::Clear(number), next }))
    }
}
