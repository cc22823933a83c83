//! What each dialect does after an iteration that consumed nothing, for automata that unroll their
//! loops.

use rexamine_syntax::{EmptyIteration, Greed, Quantifier, Refusal};

/// Where an empty iteration leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfEmpty {
    /// It goes on like any other iteration.
    GoOn,
    Fail,
    /// It ends the loop.
    Leave,
}

/// What an empty iteration does after `done` earlier iterations.
///
/// Two rules need more from the caller. [`EmptyIteration::NoRevisit`] is a rule about states and
/// not about loops, so the caller must enforce it. Under [`EmptyIteration::EndsIfGroupsUnchanged`],
/// [`IfEmpty::Leave`] is right only for a body without groups.
pub(crate) fn if_empty(
    rule: EmptyIteration,
    Quantifier { min, max, greed }: Quantifier,
    done: u32,
) -> Result<IfEmpty, Refusal> {
    let (optional, reaches_minimum) = (done >= min, done >= min.saturating_sub(1));
    let leaves = match rule {
        EmptyIteration::FailsIfOptional if optional => return Ok(IfEmpty::Fail),
        EmptyIteration::FailsIfOptional | EmptyIteration::NoRevisit => false,
        EmptyIteration::EndsIfOptional => optional,
        EmptyIteration::EndsUnboundedLoop => reaches_minimum && max.is_none(),
        EmptyIteration::EndsAtMinimum => reaches_minimum,
        EmptyIteration::EndsAlways => true,
        // In a bounded loop that is not lazy, the iterations are plain copies of the body.
        EmptyIteration::EndsIfGroupsUnchanged if max.is_some() => greed == Greed::Lazy,
        EmptyIteration::EndsIfGroupsUnchanged => optional,
        _ => return Err(Refusal::unsupported("this dialect's rule for empty iterations")),
    };
    Ok(if leaves { IfEmpty::Leave } else { IfEmpty::GoOn })
}
