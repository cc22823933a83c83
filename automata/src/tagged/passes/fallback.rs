//! Fallback registers.

use crate::tagged::program::{Program, Target};

/// Determinization backs up a match in the final registers on every transition out of a final state.
/// This keeps the backup only where the automaton can then stop before it finds another match.
///
/// A backup of a register that nothing overwrites in the meantime is left for coalescing to remove.
pub(super) fn drop_needless_backups(program: &mut Program) {
    let can_fall_back =
        program.can_reach(|it| !it.accepts && it.target == Target::Report, |it| !it.accepts);
    for transition in program.states.iter_mut().flat_map(|state| &mut state.transitions) {
        if transition.target.state().is_some_and(|target| !can_fall_back[target]) {
            transition.operations.retain(|it| program.finals.binary_search(&it.register).is_err());
        }
    }
}
