//! From a tree and its rules to a program. Counts are unrolled.

use std::collections::HashMap;

use rexamine_syntax::{
    Condition, EmptyIteration, Expr, Greed, GroupsInLoop, Kind, Look, Lookbehind, OpenGroup,
    Pattern, Possessive, Quantifier, Rules, UnsetReference,
};

use super::program::{Address, FAIL, Instruction, Program, Register, Set, bounds};

/// The most nodes that unrolling may visit.
const MAX_SIZE: usize = 1_000_000;

/// `None` for a pattern that has calls, is too large, has a loop whose end depends on its groups,
/// or mixes the rule against revisits with parts that commit or refer.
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
    let mut compiler = Compiler {
        rules: pattern.rules(),
        program: Program {
            code: vec![Instruction::Fail],
            group_count: pattern.group_count(),
            register_count: 2 * (pattern.group_count() + 1),
            memo_slots: 0,
            closes_on_entry,
            first_characters: None,
        },
        size: 0,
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
    watched: usize,
}

struct Compiler<'p> {
    rules: &'p Rules,
    program: Program,
    size: usize,
    /// The nodes that are to be traced, with their indices.
    noted: HashMap<*const Expr, u32>,
}

/// What becomes of an iteration that consumed nothing.
#[derive(Clone, Copy, PartialEq)]
enum IfEmpty {
    GoOn,
    Fail,
    Leave,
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
            | Instruction::Enter { otherwise: target } => *target = here,
            _ => {}
        }
    }

    /// A choice between `go` and a pending target, which comes first if `lazy`.
    fn choose(&mut self, go: Address, lazy: bool, context: Context) -> Address {
        let slot = context.memoized.then_some(self.program.memo_slots as u32);
        if context.memoized {
            self.program.memo_slots += context.watched + 1;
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
        if self.size.max(self.program.code.len() / 4) > MAX_SIZE {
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
            Kind::Alt(branches) => return self.branches(branches, context, Self::node),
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
            Kind::Group(group, body) if body.group(*group).is_some() => return None,
            Kind::Group(group, body) => {
                // Groups that share a number may nest, so each has a mark of its own.
                let mark = self.new_register();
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

    fn branches(
        &mut self,
        branches: &[Expr],
        context: Context,
        mut compile: impl FnMut(&mut Self, &Expr, Context) -> Option<()>,
    ) -> Option<()> {
        let (last, others) = branches.split_last()?;
        let mut exits = Vec::new();
        for branch in others {
            let choice = self.choose(self.here() + 1, false, context);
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

    fn repeat(&mut self, quantifier: Quantifier, body: &Expr, context: Context) -> Option<()> {
        let Quantifier { min, max, greed } = quantifier;
        let lazy = greed == Greed::Lazy;
        let nullable = body.is_nullable();
        if let Some(group) = self.rules.group_unset_by_skipping(body).filter(|_| min == 0) {
            // Any iteration sets the group anew, so it can be unset first unless the body reads it.
            let reads =
                |node: &Expr| matches!(node.kind, Kind::Backref(..) | Kind::Conditional(..));
            if body.nodes().any(reads) {
                return None;
            }
            self.emit(Instruction::Unset { group });
        }
        let mut exits = Vec::new();
        let iteration = |this: &mut Self, done: u32, exits: &mut Vec<Address>| {
            let if_empty =
                if nullable { this.if_empty(quantifier, body, done)? } else { IfEmpty::GoOn };
            this.iteration(body, greed, if_empty, context, exits)
        };
        if max.is_none() && self.program.closes_on_entry && (min > 0 || nullable) {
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
        exits.into_iter().for_each(|exit| self.land(exit));
        Some(())
    }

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
                _ => return None,
            },
            _ => return None,
        })
    }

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
            context.watched += 1;
        }
        if self.rules.groups_in_loop == GroupsInLoop::Cleared {
            for group in body.group_numbers() {
                self.emit(Instruction::Unset { group });
            }
        }
        if greed == Greed::Possessive && self.rules.possessive == Possessive::EachIteration {
            self.atomic(|this| this.node(body, context))?;
        } else {
            self.node(body, context)?;
        }
        if if_empty != IfEmpty::GoOn {
            let end = self.emit(Instruction::EndIteration { if_empty: FAIL });
            exits.extend((if_empty == IfEmpty::Leave).then_some(end));
        }
        Some(())
    }
}
