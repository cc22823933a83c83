//! Hoisting operations out of transitions into states.

use rustc_hash::FxHashSet;

use crate::tagged::program::{Operation, Operations, Program, Target, Transition};

/// A state's operations see the offset at which it is entered. That is also what the transitions out
/// of it see in TDFA(1), and what those into it see in TDFA(0).
pub(super) fn hoist(program: &mut Program) {
    if program.lookahead {
        for state in &mut program.states {
            // A transition that fails does not mind what is done before it.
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
