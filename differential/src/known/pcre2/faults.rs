//! PCRE2's faults, each a switch of the imitation, and which of them explains an answer.

use super::machine;
use crate::known::Disagreement;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::known) enum Fault {
    /// Some escapes for spaces are taken to share no character with `.`, `\S` or `\s`.
    PossessiveBeforeSpace,
    /// The end of the pattern is taken for the end of the match, even in `(?R)`.
    PossessiveAtEnd,
    /// The end of an atomic group after a loop is taken for the end of one around it.
    PossessiveBeforeAtomic,
    /// A leading `.*` is taken to cover all later starts, even inside a possessive group.
    AnchoredByPossessive,
    /// The second branch of a group under `{0}` is taken for what follows the group.
    SkippedBranch,
    /// A branch that refers to a group around it does not count toward the least length.
    LeastLength,
    /// The last literal is sought after a first character that only a lookahead demands.
    LiteralAfterAsserted,
    /// `(?R)` keeps its first end.
    AtomicWholeCall,
    /// A call restores only the groups up to the highest that was set before it.
    GroupLeftByCall,
    /// A loop in an atomic group has a memory, although not all its ends were tried.
    MemoryInAtomic,
    /// A choice is taken to have one length, so that the loop after it only ever moves on.
    MemoryAfterChoice,
    /// Backtracking past `(...)*+` does not restore the group.
    GroupLeftByPossessive,
    /// The possessive last copy of a group overwrites where the copy before it began.
    StartOverwritten,
    /// Of fancy-regex alone: a reference must match as many bytes as its group has.
    ReferenceByBytes,
}

/// Those of the compiler, which the interpreter and the JIT share.
const COMPILER: &[Fault] = &[
    Fault::PossessiveBeforeSpace,
    Fault::PossessiveAtEnd,
    Fault::PossessiveBeforeAtomic,
    Fault::AnchoredByPossessive,
    Fault::SkippedBranch,
    Fault::LeastLength,
    Fault::LiteralAfterAsserted,
];
const INTERPRETER: &[Fault] = &[Fault::AtomicWholeCall, Fault::GroupLeftByCall];
const JIT: &[Fault] = &[
    Fault::MemoryInAtomic,
    Fault::MemoryAfterChoice,
    Fault::GroupLeftByPossessive,
    Fault::StartOverwritten,
];

/// Whether the imitation gives PCRE2's very answer with `fault` alone, or with all the faults of
/// the interpreter or the JIT and not without this one.
pub(in crate::known) fn is_due_to(fault: Fault, found: &Disagreement) -> bool {
    let imitates = |faults: &[Fault]| {
        let gives =
            |skips| found.answers(machine::answer(found.pattern, found.case, faults, skips));
        gives(false) || (faults.contains(&Fault::GroupLeftByPossessive) && gives(true))
    };
    let is_needed_among = |all: &[Fault]| {
        let others: Vec<Fault> = all.iter().copied().filter(|&other| other != fault).collect();
        all.contains(&fault) && imitates(all) && !imitates(&others)
    };
    let sets = [vec![fault], [COMPILER, INTERPRETER].concat(), [COMPILER, JIT].concat()];
    found.answer().is_some() && sets.iter().any(|all| is_needed_among(all))
}
