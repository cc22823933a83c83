//! Dead code elimination.

use super::liveness::Liveness;
use crate::tagged::program::Program;

pub(super) fn remove(program: &mut Program, live: &Liveness) {
    for transition in program.transitions_mut() {
        let live = live.at(transition.target);
        transition.operations.retain(|operation| live.contains(&operation.register));
    }
}
