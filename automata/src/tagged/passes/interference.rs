//! Interference analysis.

use rexamine_syntax::Refusal;
use rustc_hash::FxHashSet;

use super::liveness::Liveness;
use crate::budget::Budget;
use crate::tagged::program::{Program, Register, Value};

/// For each register, those that it cannot be merged with.
pub(super) type Conflicts = Vec<FxHashSet<Register>>;

/// A register that a transition writes conflicts with every other that is then live or written too,
/// unless the two get the same value. Since all start out unset, two registers without a conflict
/// are equal wherever both are live.
pub(super) fn analyze(
    program: &Program,
    live: &Liveness,
    budget: &Budget,
) -> Result<Conflicts, Refusal> {
    let mut conflicts = vec![FxHashSet::default(); program.register_count];
    let transitions = program.transitions().filter(|it| !it.operations.is_empty());
    let distinct: FxHashSet<_> = transitions.collect();
    for transition in distinct {
        let (operations, live) = (&transition.operations, live.at(transition.target));
        budget.spend(operations.len() * (operations.len() + live.len()) / 2)?;
        let dead = operations.iter().map(|it| &it.register).filter(|it| !live.contains(it));
        for &other in live.iter().chain(dead) {
            let unchanged = Value::Copy(other);
            let value = transition.value_of(other).unwrap_or(&unchanged);
            for operation in operations.iter().filter(|it| it.value != *value) {
                conflicts[operation.register].insert(other);
                conflicts[other].insert(operation.register);
            }
        }
    }
    Ok(conflicts)
}
