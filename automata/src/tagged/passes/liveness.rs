//! Liveness analysis.

use rexamine_syntax::Refusal;
use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::tagged::program::{Program, Register, Target, Transition, Value};

/// The registers whose values can still end up in a reported match.
pub(super) struct Liveness {
    by_state: Vec<FxHashSet<Register>>,
    at_report: FxHashSet<Register>,
    at_failure: FxHashSet<Register>,
}

impl Liveness {
    pub fn at(&self, target: Target) -> &FxHashSet<Register> {
        match target {
            Target::State(state) => &self.by_state[state],
            Target::Report => &self.at_report,
            Target::Fail => &self.at_failure,
        }
    }
}

/// Follows each final register backwards to where its value was set. A copy into a dead register
/// does not make its source live.
pub(super) fn analyze(program: &Program, budget: &Budget) -> Result<Liveness, Refusal> {
    let source = |transition: &Transition, register: Register| {
        transition.value_of(register).map_or(Some(register), Value::source)
    };
    let incoming = program.incoming();
    let mut by_state = vec![FxHashSet::default(); program.states.len()];
    let mut pending = Vec::new();
    for (state, it) in program.states.iter().enumerate() {
        for report in it.transitions.iter().filter(|it| it.target == Target::Report) {
            let sources = program.finals.iter().filter_map(|&register| source(report, register));
            pending.extend(sources.map(|register| (state, register)));
        }
    }
    while let Some((state, register)) = pending.pop() {
        if by_state[state].insert(register) {
            budget.spend(incoming[state].len())?;
            let earlier = incoming[state].iter();
            pending.extend(earlier.filter_map(|&(from, it)| Some((from, source(it, register)?))));
        }
    }
    let at_report = program.finals.iter().copied().collect();
    Ok(Liveness { by_state, at_report, at_failure: FxHashSet::default() })
}
