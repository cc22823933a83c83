//! Compiles a pattern's tree and rules into a program. Counted loops are unrolled.

mod loops;

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use rexamine_syntax::{
    Condition, EmptyIteration, Expr, Greed, Kind, Look, Lookbehind, OpenGroup, Pattern, Rules,
    UnsetReference, limits,
};

use super::first_sets::first_sets;
use super::group_keys::groups_keyed_by_offsets;
use super::program::{Address, FAIL, Instruction, Program, Register, Set, bounds};
use super::word_trie::{self, Branch};

/// The most nodes that unrolling may visit.
const MAX_SIZE: usize = 1_000_000;

/// The program for `pattern`. A `traced` program also reports where each node begins and ends.
///
/// It is `None` if the pattern must be left to the definition: if it has calls, is too large, or
/// combines the rule against revisiting a state with atomic parts, lookarounds or references.
pub(super) fn compile(pattern: &Pattern, traced: bool) -> Option<Program> {
    let any = |test: fn(&Kind) -> bool| pattern.expr().nodes().any(|node| test(&node.kind));
    let refers = any(|kind| {
        matches!(kind, Kind::Backref(..) | Kind::Conditional(Condition::GroupSet(_), ..))
    });
    let commits = any(|kind| match kind {
        Kind::Repeat(quantifier, _) => quantifier.greed == Greed::Possessive,
        _ => matches!(kind, Kind::Look(..) | Kind::Atomic(_)),
    });
    let forbids_revisits = pattern.rules().empty_iteration == EmptyIteration::NoRevisit
        && any(
            |kind| matches!(kind, Kind::Repeat(q, body) if q.max.is_none() && body.is_nullable()),
        );
    if forbids_revisits && (refers || commits) {
        return None;
    }
    let compares_groups = pattern.rules().empty_iteration == EmptyIteration::EndsIfGroupsUnchanged;
    let traced_nodes = pattern.expr().nodes().filter(|_| traced);
    let mut compiler = Compiler {
        rules: pattern.rules(),
        program: Program {
            code: vec![Instruction::Fail],
            group_count: pattern.group_count(),
            register_count: 2 * (pattern.group_count() + 1),
            memo_slots: 0,
            forbids_revisits,
            tracked: Vec::new(),
            // A trace shows the attempts that fail, too.
            min_width: if traced { 0 } else { pattern.expr().width().min },
            first_sets: Vec::new(),
        },
        size: 0,
        // Addresses have 32 bits.
        max_size: limits::size(MAX_SIZE).min(1 << 29),
        may_share_numbers: !pattern.expr().group_numbers().is_sorted_by(|a, b| a < b),
        keyed_by_offsets: if compares_groups {
            groups_keyed_by_offsets(pattern.expr())
        } else {
            HashSet::new()
        },
        tracked_groups: HashSet::new(),
        copies: HashMap::new(),
        marks: HashMap::new(),
        traced_nodes: traced_nodes.map(std::ptr::from_ref).zip(0..).collect(),
    };
    // A failure can be remembered only if it does not depend on what was captured.
    let outermost = Context { backward: false, memoized: !refers, checked_iterations: 0 };
    compiler.node(pattern.expr(), outermost)?;
    compiler.emit(Instruction::Accept);
    Some(Program { first_sets: first_sets(&compiler.program.code), ..compiler.program })
}

/// What a node inherits from the nodes around it.
#[derive(Clone, Copy)]
struct Context {
    /// Whether it is matched from right to left, as in some dialects' lookbehinds.
    backward: bool,
    /// Whether the failures of its choices may be remembered.
    memoized: bool,
    /// How many of the iterations around the node are checked for being empty. This is the greatest
    /// value that the thread's `empty_depth` can have here.
    checked_iterations: u16,
}

struct Compiler<'p> {
    rules: &'p Rules,
    program: Program,
    size: usize,
    max_size: usize,
    /// Whether two groups may have the same number, as in `(?|(a)|(b))`.
    may_share_numbers: bool,
    /// The groups whose exact offsets go into the memo's key; see `group_keys.rs`.
    keyed_by_offsets: HashSet<usize>,
    /// The groups that the memo's key describes so far.
    tracked_groups: HashSet<usize>,
    /// For the body of each loop that compares its groups, the first register of their copies.
    copies: HashMap<*const Expr, Register>,
    /// For each tracked group's node, the register that holds the offset at which it opened.
    marks: HashMap<*const Expr, Register>,
    /// The nodes that are to be traced, with their indices.
    traced_nodes: HashMap<*const Expr, u32>,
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
    fn patch(&mut self, address: Address) {
        let here = self.here();
        match &mut self.program.code[address as usize] {
            Instruction::Choose { first: target @ PENDING, .. }
            | Instruction::Choose { second: target, .. }
            | Instruction::Jump(target)
            | Instruction::IfSet { otherwise: target, .. }
            | Instruction::EndIteration { if_empty: target }
            | Instruction::EndComparingIteration { if_unchanged: target, .. }
            | Instruction::Enter { otherwise: target } => *target = here,
            _ => {}
        }
    }

    /// Emits a choice between `go` and a target that is still to be patched. A `lazy` choice tries
    /// that target first.
    fn choose(&mut self, go: Address, lazy: bool, context: Context) -> Address {
        let slot = context.memoized.then_some(self.program.memo_slots as u32);
        if context.memoized {
            self.program.memo_slots += usize::from(context.checked_iterations) + 1;
        }
        let (first, second) = if lazy { (PENDING, go) } else { (go, PENDING) };
        self.emit(Instruction::Choose { first, second, slot })
    }

    fn node(&mut self, expr: &Expr, context: Context) -> Option<()> {
        let node = self.traced_nodes.get(&std::ptr::from_ref(expr)).copied();
        self.program.code.extend(node.map(|node| Instruction::Trace { node, begins: true }));
        stacker::maybe_grow(64 << 10, 1 << 20, || self.by_kind(expr, context))?;
        self.program.code.extend(node.map(|node| Instruction::Trace { node, begins: false }));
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
                if backward
                    || !self.traced_nodes.is_empty()
                    || branches.len() <= word_trie::MAX_TRIED_IN_TURN =>
            {
                return self.branches(branches, context, Self::node);
            }
            Kind::Alt(branches) => return self.words(branches, context),
            Kind::Repeat(quantifier, body) if quantifier.greed == Greed::Possessive => {
                return self.atomic(|this| this.repeat(*quantifier, body, context));
            }
            Kind::Repeat(quantifier, body) => return self.repeat(*quantifier, body, context),
            Kind::Atomic(body) => return self.atomic(|this| this.node(body, context)),
            Kind::Look(look, body) => return self.look(*look, body, context),
            Kind::Conditional(condition, yes, no) => {
                return self.conditional(condition, yes, no, context);
            }
            // A group inside one of the same number would overwrite the outer one's opening offset.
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

    /// Compiles a long alternation. Its choices can be reached only through one at its start, so only
    /// that one needs a memo. Else the memo would grow with the words times the subject's length.
    fn words(&mut self, branches: &[Expr], context: Context) -> Option<()> {
        // This choice goes on to the trie, and its other option fails. It is there for its memo.
        let entry = self.choose(FAIL, true, context);
        self.patch(entry);
        self.trie(&word_trie::sorted(&branches.iter().collect_vec(), 0), context)
    }

    fn trie(&mut self, branches: &[Branch], context: Context) -> Option<()> {
        let choices = Context { memoized: false, ..context };
        self.branches(branches, choices, |this, branch, _| match branch {
            Branch::Whole(whole) => this.node(whole, context),
            Branch::Switch { ahead, cases } => {
                let switch = this.emit(Instruction::Fail);
                let (mut targets, mut exits) = (Vec::new(), Vec::new());
                for (set, branches) in cases {
                    targets.extend(set.ranges().iter().map(|&range| (range, this.here())));
                    this.trie(branches, context)?;
                    exits.push(this.emit(Instruction::Jump(PENDING)));
                }
                targets.sort_unstable();
                this.program.code[switch as usize] =
                    Instruction::Switch { ahead: *ahead as u32, targets };
                exits.into_iter().for_each(|exit| this.patch(exit));
                Some(())
            }
        })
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
            // The later choices can be reached only through the first, so only the first needs a
            // memo.
            let memoized = context.memoized && exits.is_empty();
            let choice = self.choose(self.here() + 1, false, Context { memoized, ..context });
            compile(self, branch, context)?;
            exits.push(self.emit(Instruction::Jump(PENDING)));
            self.patch(choice);
        }
        compile(self, last, context)?;
        exits.into_iter().for_each(|exit| self.patch(exit));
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
            // Whether this body fails depends on where it has to end, which the memo does not
            // record.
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
            self.patch(enter);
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
        self.patch(test);
        self.node(no, context)?;
        self.patch(exit);
        Some(())
    }
}
