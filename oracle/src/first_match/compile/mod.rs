//! From a tree and its rules to a program. Counts are unrolled.

mod loops;

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use rexamine_syntax::{
    Condition, EmptyIteration, Expr, Greed, Kind, Look, Lookbehind, OpenGroup, Pattern, Rules,
    UnsetReference, limits,
};

use super::program::{Address, FAIL, Instruction, Program, Register, Set, bounds};
use super::watch::groups_told_by_offsets;
use super::words::{self, Branch};

/// The most nodes that unrolling may visit.
const MAX_SIZE: usize = 1_000_000;

/// `None` for a pattern that has calls, is too large, or mixes the rule against revisits with parts
/// that commit or refer.
pub(super) fn compile(pattern: &Pattern, traced: bool) -> Option<Program> {
    let any = |test: fn(&Kind) -> bool| pattern.expr().nodes().any(|node| test(&node.kind));
    let refers = any(|kind| {
        matches!(kind, Kind::Backref(..) | Kind::Conditional(Condition::GroupSet(_), ..))
    });
    let commits = any(|kind| match kind {
        Kind::Repeat(quantifier, _) => quantifier.greed == Greed::Possessive,
        _ => matches!(kind, Kind::Look(..) | Kind::Atomic(_)),
    });
    let closes_on_entry = pattern.rules().empty_iteration == EmptyIteration::NoRevisit
        && any(
            |kind| matches!(kind, Kind::Repeat(q, body) if q.max.is_none() && body.is_nullable()),
        );
    if closes_on_entry && (refers || commits) {
        return None;
    }
    let watches = pattern.rules().empty_iteration == EmptyIteration::EndsIfGroupsUnchanged;
    let mut compiler = Compiler {
        rules: pattern.rules(),
        program: Program {
            code: vec![Instruction::Fail],
            group_count: pattern.group_count(),
            register_count: 2 * (pattern.group_count() + 1),
            memo_slots: 0,
            closes_on_entry,
            watched: Vec::new(),
            first_characters: None,
        },
        size: 0,
        // Addresses have 32 bits.
        max_size: limits::size(MAX_SIZE).min(1 << 29),
        may_share_numbers: !pattern.expr().group_numbers().is_sorted_by(|a, b| a < b),
        told_by_offsets: if watches {
            groups_told_by_offsets(pattern.expr())
        } else {
            HashSet::new()
        },
        watched_groups: HashSet::new(),
        copies: HashMap::new(),
        marks: HashMap::new(),
        noted: pattern.expr().nodes().filter(|_| traced).map(std::ptr::from_ref).zip(0..).collect(),
    };
    // A failure can be remembered only if it does not depend on what was captured.
    compiler.node(pattern.expr(), Context { backward: false, memoized: !refers, watched: 0 })?;
    compiler.emit(Instruction::Accept);
    Some(Program { first_characters: compiler.program.find_first_characters(), ..compiler.program })
}

#[derive(Clone, Copy)]
struct Context {
    backward: bool,
    memoized: bool,
    /// How many watched iterations enclose the node: the greatest value of `fresh`.
    watched: u16,
}

struct Compiler<'p> {
    rules: &'p Rules,
    program: Program,
    size: usize,
    max_size: usize,
    may_share_numbers: bool,
    told_by_offsets: HashSet<usize>,
    watched_groups: HashSet<usize>,
    /// The registers of the loops that watch their groups, by body, and of those groups.
    copies: HashMap<*const Expr, Register>,
    marks: HashMap<*const Expr, Register>,
    /// The nodes that are to be traced, with their indices.
    noted: HashMap<*const Expr, u32>,
}

/// The address of an instruction whose target is not known yet.
const PENDING: Address = Address::MAX;

impl Compiler<'_> {
    fn here(&self) -> Address {
        self.program.code.len() as Address
    }

    fn emit(&mut self, instruction: Instruction) -> Address {
        self.program.code.push(instruction);
        self.here() - 1
    }

    fn new_register(&mut self) -> Register {
        self.program.register_count += 1;
        (self.program.register_count - 1) as Register
    }

    /// Points the pending target of the instruction at `address` here.
    fn land(&mut self, address: Address) {
        let here = self.here();
        match &mut self.program.code[address as usize] {
            Instruction::Choose { first: target @ PENDING, .. }
            | Instruction::Choose { second: target, .. }
            | Instruction::Jump(target)
            | Instruction::IfSet { otherwise: target, .. }
            | Instruction::EndIteration { if_empty: target }
            | Instruction::EndWatchingIteration { if_unchanged: target, .. }
            | Instruction::Enter { otherwise: target } => *target = here,
            _ => {}
        }
    }

    /// A choice between `go` and a pending target, which comes first if `lazy`.
    fn choose(&mut self, go: Address, lazy: bool, context: Context) -> Address {
        let slot = context.memoized.then_some(self.program.memo_slots as u32);
        if context.memoized {
            self.program.memo_slots += usize::from(context.watched) + 1;
        }
        let (first, second) = if lazy { (PENDING, go) } else { (go, PENDING) };
        self.emit(Instruction::Choose { first, second, slot })
    }

    fn node(&mut self, expr: &Expr, context: Context) -> Option<()> {
        let node = self.noted.get(&std::ptr::from_ref(expr)).copied();
        self.program.code.extend(node.map(|node| Instruction::Note { node, begins: true }));
        stacker::maybe_grow(64 << 10, 1 << 20, || self.by_kind(expr, context))?;
        self.program.code.extend(node.map(|node| Instruction::Note { node, begins: false }));
        Some(())
    }

    fn by_kind(&mut self, expr: &Expr, context: Context) -> Option<()> {
        self.size += 1;
        if self.size.max(self.program.code.len() / 4) > self.max_size {
            return None;
        }
        let backward = context.backward;
        let instruction = match &expr.kind {
            Kind::Empty => return Some(()),
            Kind::NonCapturing(body) => return self.node(body, context),
            Kind::Concat(parts) if backward => {
                return parts.iter().rev().try_for_each(|part| self.node(part, context));
            }
            Kind::Concat(parts) => {
                return parts.iter().try_for_each(|part| self.node(part, context));
            }
            // A trace shows each branch that is tried, in its order.
            Kind::Alt(branches)
                if backward || !self.noted.is_empty() || branches.len() <= words::FEW =>
            {
                return self.branches(branches, context, Self::node);
            }
            Kind::Alt(branches) => {
                let sorted = words::sorted(&branches.iter().collect_vec(), 0);
                return self.branches(&sorted, context, Self::sorted_branch);
            }
            Kind::Repeat(quantifier, body) if quantifier.greed == Greed::Possessive => {
                return self.atomic(|this| this.repeat(*quantifier, body, context));
            }
            Kind::Repeat(quantifier, body) => return self.repeat(*quantifier, body, context),
            Kind::Atomic(body) => return self.atomic(|this| this.node(body, context)),
            Kind::Look(look, body) => return self.look(*look, body, context),
            Kind::Conditional(condition, yes, no) => {
                return self.conditional(condition, yes, no, context);
            }
            // It would overwrite the mark of the group around it.
            Kind::Group(group, body) if self.may_share_numbers && body.group(*group).is_some() => {
                return None;
            }
            Kind::Group(group, body) => {
                let mark = self.mark(expr, *group);
                self.emit(Instruction::Mark(mark));
                if self.rules.open_group == OpenGroup::Unset {
                    self.emit(Instruction::Unset { group: *group });
                }
                self.node(body, context)?;
                Instruction::Close { group: *group, mark }
            }
            Kind::Chars(set) => Instruction::Read { set: Set::new(set), backward },
            Kind::Assert(assertion) => Instruction::Assert(assertion.clone()),
            Kind::ResetStart => Instruction::Mark(bounds(0).0),
            Kind::Backref(group, fold) => {
                let unset_matches = self.rules.unset_reference == UnsetReference::MatchesEmpty;
                Instruction::Reference { group: *group, fold: *fold, backward, unset_matches }
            }
            _ => return None,
        };
        self.emit(instruction);
        Some(())
    }

    fn sorted_branch(&mut self, branch: &Branch, context: Context) -> Option<()> {
        match branch {
            Branch::Whole(whole) => self.node(whole, context),
            Branch::Needing { ahead, next, branches } => {
                self.emit(Instruction::Peek { ahead: *ahead as u32, set: Set::new(next) });
                self.branches(branches, context, Self::sorted_branch)
            }
        }
    }

    fn branches<B>(
        &mut self,
        branches: &[B],
        context: Context,
        mut compile: impl FnMut(&mut Self, &B, Context) -> Option<()>,
    ) -> Option<()> {
        let (last, others) = branches.split_last()?;
        let mut exits = Vec::new();
        for branch in others {
            // The later choices are reached through the first alone, so its memo serves them all.
            let memoized = context.memoized && exits.is_empty();
            let choice = self.choose(self.here() + 1, false, Context { memoized, ..context });
            compile(self, branch, context)?;
            exits.push(self.emit(Instruction::Jump(PENDING)));
            self.land(choice);
        }
        compile(self, last, context)?;
        exits.into_iter().for_each(|exit| self.land(exit));
        Some(())
    }

    fn atomic(&mut self, body: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.emit(Instruction::Enter { otherwise: FAIL });
        body(self)?;
        self.emit(Instruction::Commit { rewind: false });
        Some(())
    }

    fn look(&mut self, look: Look, body: &Expr, context: Context) -> Option<()> {
        let enter = self.emit(Instruction::Enter { otherwise: FAIL });
        if !look.behind || self.rules.lookbehind == Lookbehind::Backward {
            self.node(body, Context { backward: look.behind, ..context })?;
        } else {
            // Failure in here depends on where the body has to end.
            let context = Context { backward: false, memoized: false, ..context };
            let end = self.new_register();
            self.emit(Instruction::Mark(end));
            let branches = match (&body.kind, self.rules.lookbehind) {
                (Kind::Alt(branches), Lookbehind::BranchByBranch) => branches.as_slice(),
                _ => std::slice::from_ref(body),
            };
            let shortest_first = self.rules.lookbehind == Lookbehind::ShortestFirst;
            self.branches(branches, context, |this, branch, context| {
                let width = branch.width();
                let (min, max) = (width.min, width.max.unwrap_or(usize::MAX));
                this.emit(Instruction::StepBack { min, max, shortest_first });
                this.node(branch, context)
            })?;
            self.emit(Instruction::AtMark(end));
        }
        self.emit(Instruction::Commit { rewind: true });
        if look.negated {
            self.emit(Instruction::Fail);
            self.land(enter);
        }
        Some(())
    }

    fn conditional(
        &mut self,
        test: &Condition,
        yes: &Expr,
        no: &Expr,
        context: Context,
    ) -> Option<()> {
        let test = match test {
            Condition::GroupSet(groups) => {
                self.emit(Instruction::IfSet { groups: groups.clone(), otherwise: PENDING })
            }
            Condition::Holds(look) => {
                let enter = self.emit(Instruction::Enter { otherwise: PENDING });
                self.node(look, context)?;
                self.emit(Instruction::Commit { rewind: false });
                enter
            }
            _ => return None,
        };
        self.node(yes, context)?;
        let exit = self.emit(Instruction::Jump(PENDING));
        self.land(test);
        self.node(no, context)?;
        self.land(exit);
        Some(())
    }
}
