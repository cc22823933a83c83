//! The answers for every subject up to a length, with the work shared between them.
//!
//! Two shortcuts avoid most searches. An attempt that never looked at the end of its subject goes
//! the same way on every longer subject that starts with it. And if the pattern never looks to the
//! left, a search whose attempt at offset 0 fails has the answer of the subject without its first
//! character, shifted by one.

use rexamine_semantics::modes::Search;
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Answer, Assertion, Match, Mode, Span};

use super::Matcher;
use super::machine::{Machine, Shortcuts, UNSET};
use super::program::Instruction;

/// One answer for each subject of [`every_subject`](crate::generate::every_subject), in its order.
#[derive(Clone, Debug)]
pub struct Sweep {
    entries: Vec<Entry>,
    /// The start and end of each group of each distinct attempt that matched.
    offsets: Vec<u32>,
    width: usize,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The index in `offsets` at which the match's groups begin, or `UNSET` for no match.
    row: u32,
    /// The number to add to each of those offsets.
    shift: u16,
    /// Whether the attempt never looked at the subject's end, so that longer subjects can reuse it.
    settled: bool,
    /// Whether the attempt at offset 0 failed, in which case `row` belongs to a later attempt.
    failed: bool,
}

impl Sweep {
    /// For each subject, `None` for no match or else the groups. Nothing is allocated.
    pub fn matches(&self) -> impl Iterator<Item = Option<impl Iterator<Item = Option<Span>>>> {
        self.entries.iter().map(|entry| {
            let (row, shift) = (entry.row as usize, usize::from(entry.shift));
            let span = move |pair: &[u32]| {
                (pair[0] != UNSET)
                    .then(|| Span::new(pair[0] as usize + shift, pair[1] as usize + shift))
            };
            (entry.row != UNSET)
                .then(|| self.offsets[row..row + self.width].chunks_exact(2).map(span))
        })
    }

    /// The answer for each subject.
    pub fn answers(&self) -> impl Iterator<Item = Answer> {
        self.matches().map(|groups| groups.map(Match::from_iter).into())
    }
}

/// The most entries and offsets that a sweep holds: 128 MB of each.
const MAX_SIZE: usize = 16 << 20;

impl Matcher {
    /// `None` in the mode of successive matches, if it is too large, or if a budget runs out.
    pub(crate) fn sweep(
        &mut self,
        letters: &[u32],
        max_len: u16,
        mode: Mode,
        budget: Limit,
    ) -> Option<Sweep> {
        let looks_left = self.program.code.iter().any(|instruction| match instruction {
            Instruction::Assert(Assertion::TextEnd) => false,
            Instruction::Assert(Assertion::LineEnd(newline) | Assertion::LastLineEnd(newline)) => {
                newline.crlf
            }
            Instruction::Read { backward, .. } | Instruction::Reference { backward, .. } => {
                *backward
            }
            other => matches!(other, Instruction::Assert(_) | Instruction::StepBack { .. }),
        });
        let tries_every_start = mode == Mode::Search && looks_left;
        let borrows_from_suffix = mode == Mode::Search && !looks_left;
        let width = 2 * (self.program.group_count + 1);
        let mut sweep = Sweep { entries: Vec::new(), offsets: Vec::new(), width };
        // Where the subjects that are one character shorter begin, and how many they are.
        let (mut shorter, mut shorter_count) = (0, 0);
        let mut text = Vec::new();
        for length in 0..=usize::from(max_len) {
            let (first, count) =
                (sweep.entries.len(), if length == 0 { 1 } else { shorter_count * letters.len() });
            (first + count <= MAX_SIZE).then_some(())?;
            sweep.entries.reserve(count);
            text.resize(length, 0);
            let mut search = Search::only(mode, length)?;
            search.starts = 0..=if tries_every_start { length } else { 0 };
            // Subjects come in the order of numbers whose digits are letters. `prefix` finds the
            // entry of the subject without its last letter, and `suffix` that of the subject
            // without its first.
            let (mut prefix, mut last_letter, mut suffix) = (shorter, 0, 0);
            for number in 0..count {
                let mut entry =
                    match sweep.entries.get(prefix).filter(|prefix| length > 0 && prefix.settled) {
                        Some(&settled) => settled,
                        None => {
                            spell(number, letters, &mut text);
                            let mut machine = Machine::new(
                                &self.program,
                                &text,
                                &mut self.scratch,
                                budget,
                                Shortcuts::All,
                            )
                            .ok()?;
                            let (row, end) = (sweep.offsets.len(), machine.find(&search).ok()?);
                            end.into_iter()
                                .for_each(|end| sweep.offsets.extend(machine.offsets(end)));
                            (row <= 2 * MAX_SIZE).then_some(())?;
                            let failed = end.is_none();
                            let settled =
                                machine.reach as usize <= length && !(failed && tries_every_start);
                            // Only a whole match makes the mode `full` look at the end.
                            let settled = settled && (failed || mode != Mode::Full);
                            Entry {
                                row: if failed { UNSET } else { row as u32 },
                                shift: 0,
                                settled,
                                failed,
                            }
                        }
                    };
                if entry.failed && borrows_from_suffix && length > 0 {
                    let later = sweep.entries[shorter + suffix];
                    (entry.row, entry.shift) = (later.row, later.shift + 1);
                }
                sweep.entries.push(entry);
                (last_letter, suffix) =
                    (last_letter + 1, if suffix + 1 == shorter_count { 0 } else { suffix + 1 });
                if last_letter == letters.len() {
                    (prefix, last_letter) = (prefix + 1, 0);
                }
            }
            (shorter, shorter_count) = (first, count);
        }
        Some(sweep)
    }
}

/// Writes `number` in the base whose digits are `letters`.
fn spell(number: usize, letters: &[u32], text: &mut [u32]) {
    let (mut number, base) = (number as u32, letters.len() as u32);
    for place in text.iter_mut().rev() {
        (*place, number) = (letters[(number % base) as usize], number / base);
    }
}
