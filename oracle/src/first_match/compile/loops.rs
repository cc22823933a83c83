//! Compiles loops. Counts are unrolled, and each iteration follows the dialect's rule for one that
//! consumes nothing.

use itertools::Itertools;
use rexamine_syntax::{EmptyIteration, Expr, Greed, GroupsInLoop, Kind, Possessive, Quantifier};

use super::{Compiler, Context, PENDING};
use crate::first_match::group_keys::TrackedSpan;
use crate::first_match::program::{Address, FAIL, Instruction, Register, bounds};

/// What becomes of an iteration that consumed nothing.
#[derive(Clone, Copy, PartialEq)]
enum IfEmpty {
    GoOn,
    Fail,
    Leave,
    /// It ends the loop only if it has left the groups of the body unchanged.
    CompareGroups,
}

impl Compiler<'_> {
    pub(super) fn repeat(
        &mut self,
        quantifier: Quantifier,
        body: &Expr,
        context: Context,
    ) -> Option<()> {
        let Quantifier { min, max, greed } = quantifier;
        let lazy = greed == Greed::Lazy;
        let nullable = body.is_nullable();
        if let Some(group) = self.rules.group_unset_by_skipping(body).filter(|_| min == 0) {
            // Skipping this loop unsets the group. Any iteration sets it anew, so it can simply be
            // unset before the loop, unless the body reads it.
            let reads =
                |node: &Expr| matches!(node.kind, Kind::Backref(..) | Kind::Conditional(..));
            if body.nodes().any(reads) {
                return None;
            }
            self.emit(Instruction::Unset { group });
        }
        // Tracking must begin before the required iterations are compiled, because the optional
        // ones compare the groups with what those captured.
        if nullable && self.if_empty(quantifier, body, min)? == IfEmpty::CompareGroups {
            // A group of the same number outside the loop would not be tracked.
            if self.may_share_numbers {
                return None;
            }
            self.track_groups(body);
        }
        let mut exits = Vec::new();
        let iteration = |this: &mut Self, done: u32, exits: &mut Vec<Address>| {
            let if_empty =
                if nullable { this.if_empty(quantifier, body, done)? } else { IfEmpty::GoOn };
            this.iteration(body, greed, if_empty, context, exits)
        };
        if max.is_none() && self.program.forbids_revisits && (min > 0 || nullable) {
            // `e{2,}` is `e e+`, and a nullable `e*` is `(?:e+)?`.
            if min == 0 {
                exits.push(self.choose(self.here() + 1, lazy, context));
            }
            (1..min).try_for_each(|_| iteration(self, 0, &mut exits))?;
            let again = self.here();
            iteration(self, 0, &mut exits)?;
            exits.push(self.choose(again, lazy, context));
        } else {
            (0..min).try_for_each(|done| iteration(self, done, &mut exits))?;
            for done in min..max.unwrap_or(min.saturating_add(1)) {
                let choice = self.choose(self.here() + 1, lazy, context);
                exits.push(choice);
                iteration(self, done, &mut exits)?;
                if max.is_none() {
                    self.emit(Instruction::Jump(choice));
                }
            }
        }
        exits.into_iter().for_each(|exit| self.patch(exit));
        Some(())
    }

    /// What an empty iteration does after `done` earlier ones. `None` for an unknown rule.
    fn if_empty(&self, quantifier: Quantifier, body: &Expr, done: u32) -> Option<IfEmpty> {
        let Quantifier { min, max, greed } = quantifier;
        let only_if = |condition, outcome| if condition { outcome } else { IfEmpty::GoOn };
        Some(match self.rules.empty_iteration {
            EmptyIteration::FailsIfOptional => only_if(done >= min, IfEmpty::Fail),
            EmptyIteration::EndsIfOptional => only_if(done >= min, IfEmpty::Leave),
            EmptyIteration::EndsUnboundedLoop => {
                only_if(done + 1 >= min && max.is_none(), IfEmpty::Leave)
            }
            EmptyIteration::EndsAtMinimum => only_if(done + 1 >= min, IfEmpty::Leave),
            EmptyIteration::EndsAlways => IfEmpty::Leave,
            EmptyIteration::NoRevisit => IfEmpty::GoOn,
            EmptyIteration::EndsIfGroupsUnchanged => match max {
                Some(_) if greed != Greed::Lazy => IfEmpty::GoOn,
                None if done < min => IfEmpty::GoOn,
                _ if body.group_numbers().next().is_none() => IfEmpty::Leave,
                _ => IfEmpty::CompareGroups,
            },
            _ => return None,
        })
    }

    /// Compiles one copy of the body, and adds to `exits` the instructions that leave the loop.
    fn iteration(
        &mut self,
        body: &Expr,
        greed: Greed,
        if_empty: IfEmpty,
        mut context: Context,
        exits: &mut Vec<Address>,
    ) -> Option<()> {
        if if_empty != IfEmpty::GoOn {
            self.emit(Instruction::BeginIteration);
            context.checked_iterations = context.checked_iterations.checked_add(1)?;
        }
        if self.rules.groups_in_loop == GroupsInLoop::Cleared {
            for group in body.group_numbers() {
                self.emit(Instruction::Unset { group });
            }
        }
        let compared = (if_empty == IfEmpty::CompareGroups).then(|| self.track_groups(body));
        if let Some((groups, to)) = compared.clone() {
            self.emit(Instruction::CopyGroups { groups, to });
        }
        if greed == Greed::Possessive && self.rules.possessive == Possessive::EachIteration {
            self.atomic(|this| this.node(body, context))?;
        } else {
            self.node(body, context)?;
        }
        if let Some((groups, copies)) = compared {
            exits.push(self.emit(Instruction::EndComparingIteration {
                if_unchanged: PENDING,
                groups,
                copies,
            }));
        } else if if_empty != IfEmpty::GoOn {
            let end = self.emit(Instruction::EndIteration { if_empty: FAIL });
            exits.extend((if_empty == IfEmpty::Leave).then_some(end));
        }
        Some(())
    }

    /// Makes the memo's key describe the groups in `body` and their copies. Returns those groups,
    /// and the first of the registers for the copies. No two unrolled copies of a body run at once,
    /// so they share these registers.
    fn track_groups(&mut self, body: &Expr) -> (Vec<usize>, Register) {
        let groups = body.group_numbers().unique().collect_vec();
        self.size += groups.len();
        let first = self.program.register_count as Register;
        if let Some(&known) = self.copies.get(&std::ptr::from_ref(body)) {
            return (groups, known);
        }
        self.copies.insert(body, first);
        for &group in &groups {
            let by_offsets = self.keyed_by_offsets.contains(&group);
            let copy = (self.new_register(), self.new_register());
            let own = self.tracked_groups.insert(group).then(|| bounds(group));
            let pairs = own.into_iter().chain([copy]);
            self.program.tracked.extend(pairs.map(|(start, end)| TrackedSpan {
                start,
                end,
                by_offsets,
            }));
        }
        (groups, first)
    }

    /// The register for the offset at which `group`, the node `expr`, opened. Groups that share a
    /// number may nest, so each node has its own.
    pub(super) fn mark(&mut self, expr: &Expr, group: usize) -> Register {
        if !self.tracked_groups.contains(&group) {
            return self.new_register();
        }
        if let Some(&known) = self.marks.get(&std::ptr::from_ref(expr)) {
            return known;
        }
        let (mark, by_offsets) = (self.new_register(), self.keyed_by_offsets.contains(&group));
        self.marks.insert(expr, mark);
        self.program.tracked.push(TrackedSpan { start: mark, end: mark, by_offsets });
        mark
    }
}
