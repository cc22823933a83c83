//! The optimization pipeline (Trofimovich 2017, section 7).

mod allocation;
mod dead_code;
mod fallback;
mod hoisting;
mod interference;
mod liveness;
mod minimization;
mod stops;

use rexamine_syntax::Refusal;

use super::program::Program;
use super::{Options, Pass};
use crate::budget::Budget;

/// Makes a freshly determinized program fit to run, and optimizes it.
pub(super) fn run(
    program: &mut Program,
    options: &Options,
    budget: &Budget,
) -> Result<(), Refusal> {
    stops::settle(program);
    if options.applies(Pass::Fallback) {
        fallback::drop_needless_backups(program);
    }
    // Merging registers turns copies into nothing, which can leave more to do.
    for _ in 0..2 {
        if !options.applies(Pass::DeadCode) && !options.applies(Pass::Allocation) {
            break;
        }
        let live = liveness::analyze(program, budget)?;
        if options.applies(Pass::DeadCode) {
            dead_code::remove(program, &live);
        }
        if options.applies(Pass::Allocation) {
            let conflicts = interference::analyze(program, &live, budget)?;
            allocation::allocate(program, conflicts, options.applies(Pass::Coalescing));
        }
    }
    // Minimization comes after allocation, because only then do equivalent operations use the same
    // registers.
    if options.applies(Pass::Minimization) {
        minimization::minimize(program, budget)?;
    }
    if options.applies(Pass::Hoisting) {
        hoisting::hoist(program);
    }
    Ok(())
}
