//! The faults that can be switched into the imitation.

use rexamine_syntax::{Dialect, Quirk};

/// Each is described by its entry in the catalogue. An answer that takes several faults is blamed
/// on the one that comes last here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    BacktrackingKeepsGroups,
    NegativeLookKeepsGroups,
    FixedLoops,
    BranchUnsetsGroups,
    ResetOutlivesBacktracking,
    DefineInLoop,
    CallIntoZeroCount,
    RepeatedOnce,
    ZeroCount,
    SplitLineBreak,
    EmptyCondition,
    LookbehindCondition,
    OverlongLookbehind,
    LookaheadAsStart,
    CountedLiteral,
    HalfFolded,
    RepeatedFailure,
    RepeatedEmptyClass,
    SimilarCharacter,
    LeakingLaziness,
    AtomicInLookbehind,
}

/// The Perl that is imitated: a release, with some of its faults.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Faults {
    bits: u32,
    /// Perl 5.38 or later, which takes more care of groups in fixed loops and at references.
    pub is_newer: bool,
}

impl Faults {
    /// All those of the Perl that reads patterns as `dialect` does.
    pub fn of(dialect: &Dialect) -> Faults {
        let is_newer = !dialect.has(Quirk::PERL_SHORT_COUNTS);
        let is_newest = !dialect.has(Quirk::PERL_LAX_REFERENCES);
        let absent = [
            (Fault::BranchUnsetsGroups, !is_newer),
            (Fault::ZeroCount, is_newer),
            (Fault::RepeatedEmptyClass, is_newest),
        ];
        let absent = absent.into_iter().filter(|&(_, is_absent)| is_absent);
        Faults { bits: absent.fold(u32::MAX, |bits, (fault, _)| bits & !fault.bit()), is_newer }
    }

    /// The newest Perl with no fault but this one.
    pub fn only(fault: Fault) -> Faults {
        Faults { bits: fault.bit(), is_newer: true }
    }

    pub fn has(self, fault: Fault) -> bool {
        self.bits & fault.bit() != 0
    }

    /// Those of these that come before `fault`.
    pub fn before(self, fault: Fault) -> Faults {
        Faults { bits: self.bits & (fault.bit() - 1), ..self }
    }
}

impl Fault {
    fn bit(self) -> u32 {
        1 << self as u32
    }
}
