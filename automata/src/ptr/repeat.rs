//! Loops: the two stars of Berglund and van der Merwe 2017, and those of today's dialects.
//!
//! Counts are unrolled: `e{2,4}` is `e e (?:e e?)?`, and `e{2,}` is `e e e*` or `e e+`.

use rexamine_syntax::{
    EmptyIteration, Expr, Greed, GroupsInLoop, Possessive, Quantifier, Refusal, Span,
};

use super::StarForm;
use super::automaton::{Bracket, State, StateId};
use super::construct::{Builder, Built, DEAD, Place};
use crate::empty_iteration::{IfEmpty, if_empty};

#[derive(Clone, Copy)]
struct Loop<'e> {
    quantifier: Quantifier,
    body: &'e Expr,
    nullable: bool,
    span: Span,
    exit: StateId,
    place: Place,
}

impl Loop<'_> {
    /// The options of a greedy loop are one more iteration, then the exit. A lazy one swaps them.
    fn options(&self, iterate: StateId) -> Vec<StateId> {
        match self.quantifier.greed {
            Greed::Greedy | Greed::Possessive => vec![iterate, self.exit],
            Greed::Lazy => vec![self.exit, iterate],
        }
    }
}

impl Builder<'_> {
    pub(super) fn repeat(
        &mut self,
        quantifier: Quantifier,
        body: &Expr,
        span: Span,
        next: StateId,
        place: Place,
    ) -> Built {
        let the_loop =
            Loop { quantifier, body, nullable: body.is_nullable(), span, exit: next, place };
        match quantifier.greed {
            Greed::Possessive => {
                self.atomic(span, next, |builder, exit| builder.unroll(Loop { exit, ..the_loop }))
            }
            Greed::Greedy | Greed::Lazy => self.unroll(the_loop),
        }
    }

    fn unroll(&mut self, the_loop: Loop) -> Built {
        let Quantifier { min, max, .. } = the_loop.quantifier;
        // In some dialects, leaving a loop before its first iteration unsets a group. The loop then
        // has another exit at that point.
        let unset = self
            .rules
            .group_unset_by_skipping(the_loop.body)
            .filter(|_| min == 0 && self.plan.groups);
        let exit = unset.map_or(the_loop.exit, |group| {
            self.add(State::Emit(Bracket::Clear(group), the_loop.exit))
        });
        let before_first = Loop { exit, ..the_loop };
        let (mut start, copies) = match max {
            Some(0) => (before_first.exit, 0),
            Some(max) => (the_loop.exit, max),
            None => self.unbounded(the_loop, before_first)?,
        };
        for done in (0..copies).rev() {
            start = self.iteration(the_loop, done, start)?;
            if done >= min {
                start = self.choice(
                    if done == 0 { before_first } else { the_loop }.options(start),
                    the_loop.place,
                );
            }
        }
        Ok(start)
    }

    /// Builds the cycle of an unbounded loop. Returns its first state, and how many plain copies of
    /// the body must come before it.
    fn unbounded(&mut self, the_loop: Loop, before_first: Loop) -> Result<(StateId, u32), Refusal> {
        let min = the_loop.quantifier.min;
        let no_revisit = self.plan.star == StarForm::Dialect
            && self.rules.empty_iteration == EmptyIteration::NoRevisit;
        // Only a nullable body lets a path come back to any point without consuming.
        let gated = the_loop.place.gated || (no_revisit && the_loop.nullable);
        let inner = Loop { place: Place { gated, ..the_loop.place }, ..the_loop };

        // Figure 5: the end of the body is the state that chooses.
        // Figure 6(b): the only way to that state is one transition, which an empty iteration
        // would have to take a second time.
        let choice = self.add(State::Choice(Vec::new()));
        let has_gate = gated || self.plan.star == StarForm::NonEmpty;
        let head = if has_gate { self.add(State::Gate(choice)) } else { choice };
        let iterate = self.iteration(inner, min, head)?;
        self.states[choice] = State::Choice(the_loop.options(iterate));

        Ok(match min {
            0 if before_first.exit != the_loop.exit => {
                (self.choice(before_first.options(iterate), the_loop.place), 0)
            }
            _ if self.plan.star != StarForm::Dialect => (head, min),
            // Go's rule needs a third star, `(?:e+)?`, with a gate at every choice inside it. The
            // first iteration may then be empty, and no later one.
            0 if no_revisit && the_loop.nullable => {
                (self.choice(the_loop.options(iterate), the_loop.place), 0)
            }
            // The last required iteration can be the loop's own, if the rules treat them alike.
            1.. if self.after_empty(the_loop, min - 1)? == self.after_empty(the_loop, min)? => {
                (iterate, min - 1)
            }
            _ => (head, min),
        })
    }

    /// One copy of the body, to be run after `done` iterations.
    fn iteration(&mut self, the_loop: Loop, done: u32, next: StateId) -> Built {
        let (mut end, mut place) = (next, the_loop.place);
        let after_empty = self.after_empty(the_loop, done)?;
        if let Some(empty) = after_empty {
            end = self.add(State::Leave { consumed: next, empty });
            place.iterations += 1;
        }
        let first_way_only = the_loop.quantifier.greed == Greed::Possessive
            && self.rules.possessive == Possessive::EachIteration;
        let mut start = if first_way_only {
            self.atomic(the_loop.span, end, |builder, end| {
                builder.build(the_loop.body, end, place)
            })?
        } else {
            self.build(the_loop.body, end, place)?
        };
        if self.plan.groups && self.rules.groups_in_loop == GroupsInLoop::Cleared {
            for group in the_loop.body.group_numbers() {
                start = self.add(State::Emit(Bracket::Clear(group), start));
            }
        }
        Ok(if after_empty.is_some() { self.add(State::Enter(start)) } else { start })
    }

    /// Where an empty iteration leads after `done` earlier ones. `None` if it goes on like any
    /// other.
    fn after_empty(&self, the_loop: Loop, done: u32) -> Result<Option<StateId>, Refusal> {
        if !the_loop.nullable || self.plan.star != StarForm::Dialect {
            return Ok(None);
        }
        let rule = self.rules.empty_iteration;
        match if_empty(rule, the_loop.quantifier, done)? {
            IfEmpty::GoOn => Ok(None),
            IfEmpty::Fail => Ok(Some(DEAD)),
            IfEmpty::Leave
                if rule == EmptyIteration::EndsIfGroupsUnchanged
                    && the_loop.body.group_numbers().next().is_some() =>
            {
                let message = "this dialect's rule for an iteration that is empty and sets a group";
                Err(Refusal::unsupported(message).at(the_loop.span))
            }
            IfEmpty::Leave => Ok(Some(the_loop.exit)),
        }
    }
}
