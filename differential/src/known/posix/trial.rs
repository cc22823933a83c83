//! Running an imitation of a library, and finding the fault that its answer is due to.
//!
//! Wherever a fault parts the library from POSIX, its imitation asks [`Trial::strikes`] which way
//! to go. A fault is to blame if the answer changes once that fault is mended.

use std::cell::{Cell, RefCell};

use rexamine_oracle::{Answer, Case, Pattern};

use crate::known::{Deviation, Disagreement};

/// The name of an entry of the catalogue.
pub(super) type Fault = &'static str;

/// What a library makes of a case, given the case's tree.
pub(super) type Imitation = fn(&Case, &Pattern, &Trial) -> Run<Answer>;

pub(super) type Run<T> = Result<T, Stop>;

/// Why an imitation has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// Through this fault the library comes back to a state that it has been in.
    Endless(Fault),
    /// The steps ran out.
    Exhausted,
    /// The case is beyond the imitation.
    Unknown,
}

/// Steps for a few hundredths of a second of the library's work, and for about a second.
pub(super) const FEW_STEPS: usize = 10_000_000;
pub(super) const MANY_STEPS: usize = 400_000_000;
/// Imitations recurse along their trees and graphs, which have at most this many nodes.
pub(super) const MAX_NODES: usize = 60_000;
const STACK: usize = 128 << 20;

/// One run of an imitation.
pub(super) struct Trial {
    mended: Vec<Fault>,
    struck: RefCell<Vec<Fault>>,
    steps: Cell<usize>,
}

impl Trial {
    pub fn mending(faults: &[Fault], steps: usize) -> Trial {
        Trial { mended: faults.to_vec(), struck: RefCell::default(), steps: steps.into() }
    }

    /// Whether to go the faulty way.
    pub fn strikes(&self, fault: Fault) -> bool {
        let mut struck = self.struck.borrow_mut();
        if !struck.contains(&fault) {
            struck.push(fault);
        }
        !self.mended.contains(&fault)
    }

    /// `faulty`, unless the fault is mended.
    pub fn choose<T: PartialEq>(&self, fault: Fault, faulty: T, right: T) -> T {
        if faulty != right && self.strikes(fault) { faulty } else { right }
    }

    pub fn spend(&self, steps: usize) -> Run<()> {
        self.steps.set(self.steps.get().checked_sub(steps).ok_or(Stop::Exhausted)?);
        Ok(())
    }
}

/// Runs an imitation, or a part of one, on a stack that is deep enough.
pub(super) fn run<T>(
    imitation: fn(&Case, &Pattern, &Trial) -> Run<T>,
    case: &Case,
    pattern: &Pattern,
    trial: &Trial,
) -> Run<T> {
    stacker::maybe_grow(STACK, STACK, || imitation(case, pattern, trial))
}

/// How an imitation accounts for what the engine did.
pub(super) enum Account {
    /// It does the same, through this fault.
    Fault(Fault),
    /// It gives the same answer, and no mended fault was seen to change it. With the first fault
    /// whose mending left it without an answer, if there is one.
    Design(Option<Fault>),
    /// The engine gave no answer, and the imitation needs more than a few steps.
    Slow,
    /// It does something else.
    None,
}

/// Where several faults would do, the first in `catalogue` is blamed.
pub(super) fn account(imitation: Imitation, catalogue: &[Deviation], d: &Disagreement) -> Account {
    let with = |mended: &[Fault], steps| {
        let trial = Trial::mending(mended, steps);
        let outcome = run(imitation, d.case, d.pattern, &trial);
        let mut struck = trial.struck.into_inner();
        struck.sort_by_key(|&fault| catalogue.iter().position(|entry| entry.name == fault));
        (outcome, struck, steps - trial.steps.get())
    };
    let (outcome, mut struck, spent) =
        with(&[], if d.is_stopped() { FEW_STEPS } else { MANY_STEPS });
    let given = match (outcome, d.answer()) {
        (Ok(ours), Some(theirs)) if ours.agrees_with(theirs) => ours,
        (Err(Stop::Endless(fault)), _) if d.is_stopped() => return Account::Fault(fault),
        (Err(Stop::Exhausted), _) if d.is_stopped() => return Account::Slow,
        _ => return Account::None,
    };
    let steps = (4 * spent).clamp(FEW_STEPS / 20, FEW_STEPS);
    let (mut changes, mut undecided) = (None, None);
    for &fault in &struck {
        match with(&[fault], steps).0 {
            Ok(answer) if answer.agrees_with(d.expected) => return Account::Fault(fault),
            Ok(answer) if answer == given => {}
            Ok(_) => changes = changes.or(Some(fault)),
            Err(_) => undecided = undecided.or(Some(fault)),
        }
    }
    // One fault may stand behind another that leads to the same answer.
    let mut count = 0;
    while changes.is_none() && undecided.is_none() && count < struck.len() {
        let (outcome, met, _) = with(&struck[..=count], steps);
        match outcome {
            Ok(answer) => changes = (answer != given).then_some(struck[count]),
            Err(_) => undecided = Some(struck[count]),
        }
        let new: Vec<_> = met.into_iter().filter(|fault| !struck.contains(fault)).collect();
        struck.extend(new);
        count += 1;
    }
    changes.map_or(Account::Design(undecided), Account::Fault)
}
