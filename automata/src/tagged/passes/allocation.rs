//! Register allocation with biased coalescing.

use std::cmp::Reverse;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::interference::Conflicts;
use crate::tagged::program::{DfaState, Program, Register, Value};

/// Gives one number to as many registers as `conflicts` allows.
pub(super) fn allocate(program: &mut Program, mut conflicts: Conflicts, coalesces: bool) {
    let mut classes = UnionFind::new(program.register_count);
    if coalesces {
        for (a, b) in affinities(program) {
            merge(&mut classes, &mut conflicts, a, b);
        }
    }
    // Greedy colouring of the classes, in the order that the program mentions them.
    let mut colours: FxHashMap<Register, Register> = FxHashMap::default();
    let mut colour = |register: Register| {
        let class = classes.find_mut(register);
        if let Some(&colour) = colours.get(&class) {
            return colour;
        }
        let taken: FxHashSet<_> =
            conflicts[class].iter().filter_map(|it| colours.get(it)).collect();
        let free = (0..taken.len()).find(|colour| !taken.contains(colour)).unwrap_or(taken.len());
        colours.insert(class, free);
        free
    };
    program.finals.iter_mut().for_each(|register| *register = colour(*register));
    for transition in program.transitions_mut() {
        for operation in &mut transition.operations {
            operation.register = colour(operation.register);
            operation.value.rename(&mut colour);
        }
        transition.operations.retain(|it| it.value != Value::Copy(it.register));
        transition.operations.sort();
        transition.operations.dedup();
    }
    program.states.iter_mut().for_each(DfaState::deduplicate);
    program.register_count = colours.values().max().map_or(0, |most| most + 1);
}

/// The pairs of registers whose merging saves an operation. First come the two sides of each copy,
/// and then the pairs to which one transition gives the same value. Within each of these, the most
/// frequent pairs come first.
fn affinities(program: &Program) -> Vec<(Register, Register)> {
    let mut counts: FxHashMap<(bool, Register, Register), usize> = FxHashMap::default();
    for transition in program.transitions() {
        let mut writers = FxHashMap::default();
        for operation in &transition.operations {
            let copied = operation.value.source().map(|source| (false, source));
            let twin = writers.insert(&operation.value, operation.register).map(|it| (true, it));
            for (is_twin, other) in copied.into_iter().chain(twin) {
                *counts.entry((is_twin, other, operation.register)).or_default() += 1;
            }
        }
    }
    let by_worth =
        counts.into_iter().sorted_by_key(|&(pair, count)| (pair.0, Reverse(count), pair));
    by_worth.map(|((_, a, b), _)| (a, b)).collect()
}

/// Unites the classes of two registers, unless they conflict. `conflicts` is kept in terms of the
/// classes' representatives.
fn merge(classes: &mut UnionFind<Register>, conflicts: &mut Conflicts, a: Register, b: Register) {
    let (a, b) = (classes.find_mut(a), classes.find_mut(b));
    if conflicts[a].contains(&b) || !classes.union(a, b) {
        return;
    }
    let (kept, gone) = if classes.find_mut(a) == a { (a, b) } else { (b, a) };
    for other in std::mem::take(&mut conflicts[gone]) {
        conflicts[other].remove(&gone);
        conflicts[other].insert(kept);
        conflicts[kept].insert(other);
    }
}
