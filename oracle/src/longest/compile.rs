//! Compiles a pattern's tree into an automaton that reads from right to left. Counted loops are
//! unrolled.

use std::collections::BTreeMap;

use rexamine_syntax::{
    Assertion, CharSet, EmptyIteration, Expr, Greed, GroupsInLoop, Kind, Order, Pattern,
    Quantifier, limits,
};

use super::automaton::{Automaton, EmptyDepth, Fragment, Part, Shape, State, StateId};

/// The most nodes that unrolling may visit.
const MAX_SIZE: usize = 2_000_000;

/// The state that leads nowhere.
const DEAD: StateId = 0;

/// The automaton for `pattern`. It is `None` if the pattern must be left to the definition: if it
/// has references or constructs that POSIX lacks, is too large, or combines rules as no built-in
/// dialect does.
pub(super) fn compile(pattern: &Pattern) -> Option<Automaton> {
    let rules = pattern.rules();
    let boost = match (rules.order, rules.groups_in_loop, rules.empty_iteration) {
        (Order::Posix, GroupsInLoop::Cleared, _) => false,
        (Order::Boost, GroupsInLoop::Kept, EmptyIteration::EndsAlways) => true,
        _ => return None,
    };
    if !pattern.expr().group_numbers().eq(1..=pattern.group_count()) {
        return None;
    }
    let mut compiler = Compiler { boost, states: Vec::new(), groups_in_loop: Vec::new(), size: 0 };
    let outermost = Context::default();
    compiler.add(State::Fork(Vec::new()), outermost);
    let exit = compiler.add(State::Fork(Vec::new()), outermost);
    let root = compiler.part(pattern.expr(), exit, outermost)?;
    let Compiler { states, groups_in_loop, .. } = compiler;
    Some(Automaton { states, root, group_count: pattern.group_count(), groups_in_loop })
}

struct Compiler {
    boost: bool,
    states: Vec<State>,
    groups_in_loop: Vec<u128>,
    size: usize,
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// How many loops enclose the node.
    depth: EmptyDepth,
    groups_in_loop: u128,
    /// Whether the node may match the empty string only.
    empty: bool,
}

impl Compiler {
    fn add(&mut self, state: State, context: Context) -> StateId {
        self.states.push(state);
        self.groups_in_loop.push(context.groups_in_loop);
        self.states.len() - 1
    }

    /// The states that read `expr` from its right end, and go on at `exit`.
    fn part(&mut self, expr: &Expr, exit: StateId, context: Context) -> Option<Part> {
        self.size += 1;
        if self.size > limits::size(MAX_SIZE) {
            return None;
        }
        let (entry, shape) = match &expr.kind {
            Kind::Empty => (exit, Shape::NoGroups),
            Kind::Chars(set) => (self.chars(set, exit, context), Shape::NoGroups),
            // The scan serves all searches at once, so it cannot know where one began.
            Kind::Assert(Assertion::SearchStart) => return None,
            Kind::Assert(assertion) => {
                (self.add(State::Assert(assertion.clone(), exit), context), Shape::NoGroups)
            }
            Kind::NonCapturing(body) => return self.part(body, exit, context),
            Kind::Group(number, body) => self.group(*number, body, exit, context)?,
            Kind::Concat(parts) => self.concat(parts, exit, context)?,
            Kind::Alt(branches) => self.alternation(branches, exit, context)?,
            Kind::Repeat(quantifier, body) => self.repeat(*quantifier, body, exit, context)?,
            _ => return None,
        };
        Some(Part { fragment: Fragment { entry, exit }, shape })
    }

    fn chars(&mut self, set: &CharSet, exit: StateId, context: Context) -> StateId {
        if context.empty { DEAD } else { self.add(State::Chars(set.clone(), exit), context) }
    }

    fn group(
        &mut self,
        number: usize,
        body: &Expr,
        exit: StateId,
        context: Context,
    ) -> Option<(StateId, Shape)> {
        let start = self.add_for_boost(State::GroupStart(number, exit), context).unwrap_or(exit);
        let body = self.part(body, start, context)?;
        let entry = body.fragment.entry;
        let end = self.add_for_boost(State::GroupEnd(number, entry), context).unwrap_or(entry);
        Some((end, Shape::Group(number, Box::new(body))))
    }

    /// Adds a state that only Boost's order needs, or nothing under POSIX's.
    fn add_for_boost(&mut self, state: State, context: Context) -> Option<StateId> {
        self.boost.then(|| self.add(state, context))
    }

    fn concat(&mut self, of: &[Expr], exit: StateId, context: Context) -> Option<(StateId, Shape)> {
        let (mut entry, mut parts) = (exit, Vec::new());
        for expr in of {
            let part = self.part(expr, entry, context)?;
            entry = part.fragment.entry;
            parts.push(part);
        }
        Some((entry, shape_if_groups(parts, Shape::Concat)))
    }

    fn alternation(
        &mut self,
        branches: &[Expr],
        exit: StateId,
        context: Context,
    ) -> Option<(StateId, Shape)> {
        if let Some(words) = branches.iter().map(word).collect::<Option<Vec<_>>>() {
            self.size += words.iter().map(Vec::len).sum::<usize>();
            return Some((self.trie(words, exit, context), Shape::NoGroups));
        }
        let parts = branches.iter().map(|branch| self.part(branch, exit, context));
        let parts = parts.collect::<Option<Vec<_>>>()?;
        let fork = State::Fork(parts.iter().map(|part| part.fragment.entry).collect());
        Some((self.add(fork, context), shape_if_groups(parts, Shape::Alt)))
    }

    /// Words that end alike share states, so that a long list costs little per character.
    fn trie(&mut self, words: Vec<Vec<&CharSet>>, exit: StateId, context: Context) -> StateId {
        let root = self.add(State::Fork(Vec::new()), context);
        let mut pending = vec![(root, words)];
        while let Some((fork, words)) = pending.pop() {
            let mut by_last: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for mut word in words {
                by_last.entry(word.pop()).or_default().push(word);
            }
            let targets = by_last.into_iter().map(|(last, beginnings)| {
                let Some(last) = last else { return exit };
                let next = self.add(State::Fork(Vec::new()), context);
                pending.push((next, beginnings));
                self.chars(last, next, context)
            });
            self.states[fork] = State::Fork(targets.collect());
        }
        root
    }

    fn repeat(
        &mut self,
        quantifier: Quantifier,
        body: &Expr,
        exit: StateId,
        outer: Context,
    ) -> Option<(StateId, Shape)> {
        let Quantifier { min, max, greed: Greed::Greedy } = quantifier else { return None };
        if max == Some(0) {
            return Some((exit, Shape::NoGroups));
        }
        let mut context = Context { depth: outer.depth + 1, ..outer };
        if self.boost && max != Some(1) {
            for number in body.group_numbers() {
                context.groups_in_loop |= 1u128.checked_shl(number.try_into().ok()?)?;
            }
        }
        let (mut entry, copy) = self.iterations(min.max(1), max, body, exit, context, context)?;
        if min == 0 {
            entry = self.add(State::Fork(vec![entry, exit]), context);
        } else if self.boost && min > 1 && body.is_nullable() {
            // An empty iteration ends the loop even below the minimum.
            let last = Context { empty: true, ..context };
            let (early, _) = self.iterations(1, Some(min - 1), body, exit, context, last)?;
            entry = self.add(State::Fork(vec![entry, early]), context);
        }
        let no_groups = copy.has_no_groups();
        Some((
            entry,
            if no_groups { Shape::NoGroups } else { Shape::Repeat(quantifier, Box::new(copy)) },
        ))
    }

    /// Compiles from `min` to `max` iterations, where `min` is at least 1. Returns the entry, and
    /// one copy of the body. The last iteration, which is read first, has the context `last`. Under
    /// Boost's rules it is the only one that may be empty.
    fn iterations(
        &mut self,
        min: u32,
        max: Option<u32>,
        body: &Expr,
        exit: StateId,
        context: Context,
        last: Context,
    ) -> Option<(StateId, Part)> {
        let enter_non_empty = |this: &mut Self, entry| {
            this.add_for_boost(State::EnterNonEmpty(context.depth, entry), context).unwrap_or(entry)
        };
        let (mut copies_left, mut next) = (max.unwrap_or(min), exit);
        // Without a maximum, the copy that is read last is read again and again.
        let mut again = max.is_none();
        loop {
            let fork = self.add(State::Fork(Vec::new()), context);
            let leave = self.add_for_boost(State::LeaveNonEmpty(context.depth, fork), context);
            let own_context = if copies_left == 1 { last } else { context };
            let copy = self.part(body, leave.unwrap_or(fork), own_context)?;
            let non_empty_entry = enter_non_empty(self, copy.fragment.entry);
            let may_stop = copies_left >= min && next != exit;
            let targets = [Some(next), may_stop.then_some(exit), again.then_some(non_empty_entry)];
            self.states[fork] = State::Fork(targets.into_iter().flatten().collect());
            if copies_left == 1 {
                return Some((copy.fragment.entry, copy));
            }
            (copies_left, next, again) = (copies_left - 1, non_empty_entry, false);
        }
    }
}

fn shape_if_groups(parts: Vec<Part>, shape: fn(Vec<Part>) -> Shape) -> Shape {
    if parts.iter().all(Part::has_no_groups) { Shape::NoGroups } else { shape(parts) }
}

/// The sets of a branch that is nothing but characters.
fn word(branch: &Expr) -> Option<Vec<&CharSet>> {
    let letters = match &branch.kind {
        Kind::Concat(parts) => parts.as_slice(),
        _ => std::slice::from_ref(branch),
    };
    letters
        .iter()
        .map(|of| if let Kind::Chars(set) = &of.kind { Some(set) } else { None })
        .collect()
}
