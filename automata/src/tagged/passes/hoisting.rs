//! Hoisting operations out of transitions into states.

use rustc_hash::FxHashSet;

use crate::tagged::program::{Operation, Operations, Program, Target, Transition};

/// Moves into each state the operations that its transitions share. A state's operations run at the
/// offset at which it is entered. In TDFA(1) its outgoing transitions run at that offset, so they
/// are the ones to hoist from, and in TDFA(0) its incoming transitions are.
pub(super) fn hoist(program: &mut Program) {
    if program.lookahead {
        for state in &mut program.states {
            // A transition that fails discards the registers, so extra operations before it do no
            // harm.
            let outgoing = state.transitions.iter_mut().filter(|it| it.target != Target::Fail);
            state.operations = take_common(outgoing.collect(), true);
        }
        return;
    }
    let mut incoming: Vec<Vec<_>> = program.states.iter().map(|_| Vec::new()).collect();
    for transition in program.transitions_mut() {
        if let Target::State(target) = transition.target {
            incoming[target].push(transition);
        }
    }
    let common: Vec<_> = incoming.into_iter().map(|it| take_common(it, false)).collect();
    program.states.iter_mut().zip(common).for_each(|(state, common)| state.operations = common);
}

/// Removes and returns the operations that all `transitions` have, and that can be done apart from
/// the rest: before it if `goes_first`, else after it.
fn take_common(mut transitions: Vec<&mut Transition>, goes_first: bool) -> Operations {
    let mut common = transitions.first().map_or_else(Vec::new, |it| it.operations.clone());
    common.retain(|it| transitions.iter().all(|all| all.value_of(it.register) == Some(&it.value)));
    let stays = |common: &Operations, it: &Operation| common.binary_search(it).is_err();
    loop {
        // Whichever part goes first must not write what the other reads.
        let rest = transitions.iter().flat_map(|it| &it.operations).filter(|it| stays(&common, it));
        let touched =
            |it: &Operation, reads| if reads { it.value.source() } else { Some(it.register) };
        let by_rest: FxHashSet<_> = rest.filter_map(|it| touched(it, goes_first)).collect();
        let count = common.len();
        common.retain(|it| touched(it, !goes_first).is_none_or(|it| !by_rest.contains(&it)));
        if common.len() == count {
            break;
        }
    }
    for transition in &mut transitions {
        transition.operations.retain(|it| stays(&common, it));
    }
    common
}
