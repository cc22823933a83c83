//! For each instruction, the characters with which a thread there can go on. The machine does not
//! try a start or an option that the next character rules out.

use rexamine_syntax::CharSet;

use super::program::Instruction;

/// A superset of some characters, with one bit for all that are equal modulo 64.
#[derive(Clone, Copy, Debug)]
pub(super) struct FirstSet(u64);

impl FirstSet {
    /// For a thread that may get somewhere without reading the next character.
    const ANY: FirstSet = FirstSet(u64::MAX);

    fn of(set: &CharSet) -> FirstSet {
        let bits = |&(first, last): &(u32, u32)| {
            (u64::MAX >> 63u32.saturating_sub(last - first)).rotate_left(first)
        };
        // Many ranges would set nearly every bit.
        if set.ranges().len() > 16 {
            return FirstSet::ANY;
        }
        FirstSet(set.ranges().iter().map(bits).fold(0, |all, bits| all | bits))
    }

    /// Whether the thread may go on at offset `at`. At the end of the text only one with
    /// [`ANY`](Self::ANY) can, so any character may stand in for the end.
    #[inline]
    pub fn admits(self, text: &[u32], at: u32) -> bool {
        self.0 >> (text.get(at as usize).unwrap_or(&0) % 64) & 1 == 1
    }
}

/// The first set of each instruction of `code`.
pub(super) fn first_sets(code: &[Instruction]) -> Vec<FirstSet> {
    // The sets start full and only shrink, so they are supersets after any number of passes. The
    // second pass takes in the jumps back to the start of a loop.
    let mut sets = vec![FirstSet::ANY; code.len()];
    sets[0] = FirstSet(0);
    for address in [(1..code.len()).rev(), (1..code.len()).rev()].into_iter().flatten() {
        let (of, next) = (|target: u32| sets[target as usize].0, address as u32 + 1);
        sets[address] = match code[address] {
            Instruction::Fail => FirstSet(0),
            Instruction::Read { ref set, backward: false } => FirstSet::of(&set.all),
            Instruction::Switch { ref targets, .. } => {
                FirstSet(targets.iter().fold(0, |all, &(_, target)| all | of(target)))
            }
            Instruction::Jump(target) => FirstSet(of(target)),
            Instruction::Choose { first, second, .. } => FirstSet(of(first) | of(second)),
            Instruction::EndIteration { if_empty: other }
            | Instruction::Enter { otherwise: other } => FirstSet(of(next) | of(other)),
            Instruction::Mark(_)
            | Instruction::Close { .. }
            | Instruction::Unset { .. }
            | Instruction::Assert(_)
            | Instruction::BeginIteration => FirstSet(of(next)),
            // A `Commit` drops other choices, so reaching it matters even if the thread then fails.
            _ => FirstSet::ANY,
        };
    }
    sets
}
