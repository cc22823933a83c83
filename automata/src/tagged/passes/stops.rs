//! Decides where a search stops, and whether it then reports a match. This pass always runs, since
//! a program cannot work without it.

use crate::tagged::program::{Program, Target};

/// Drops the states from which no match can be reached, and turns each stop that may come after a
/// match into [`Target::Report`].
pub(super) fn settle(program: &mut Program) {
    let is_useful = program.can_reach(|it| it.accepts, |_| true);
    let kept: Vec<usize> = (0..program.states.len()).filter(|&state| is_useful[state]).collect();
    program.renumber(&kept, |state| kept.binary_search(&state).map_or(Target::Fail, Target::State));

    let mut may_have_matched = vec![false; program.states.len()];
    let accepting = program.transitions().filter(|it| it.accepts);
    let mut pending: Vec<usize> = accepting.filter_map(|it| it.target.state()).collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut may_have_matched[state], true) {
            let transitions = &program.states[state].transitions;
            pending.extend(transitions.iter().filter_map(|it| it.target.state()));
        }
    }
    for (state, may_have_matched) in program.states.iter_mut().zip(may_have_matched) {
        for stop in state.transitions.iter_mut().filter(|it| it.target == Target::Fail) {
            stop.operations.retain(|it| program.finals.binary_search(&it.register).is_ok());
            if stop.accepts || may_have_matched {
                stop.target = Target::Report;
            }
        }
        state.deduplicate();
    }
}
