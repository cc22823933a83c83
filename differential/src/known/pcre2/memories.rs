//! The JIT remembers how far the first few loops of a pattern got, and does not try them again
//! where they have failed.

use rexamine_syntax::Kind;

use super::code::{Bracket, Item, Memory, Role, Run, Unit};
use super::faults::Fault;

/// The level at which no further loop gets a memory.
const LAST_LEVEL: u32 = 4;
const DEEPEST: u32 = 4;

pub(super) struct Memories<'f> {
    pub faults: &'f [Fault],
    /// The groups that a reference or a conditional looks at.
    pub consulted: Vec<usize>,
    /// How many loops have one.
    pub count: usize,
}

/// What lies between the start of the pattern and some point in it.
#[derive(Clone, Copy)]
struct Before {
    /// 0 if it has a fixed length; it rises with each loop.
    level: u32,
    /// It consumes nothing and has no choice.
    is_nothing: bool,
}

impl Memories<'_> {
    pub fn give(&mut self, root: &mut Bracket) {
        self.bracket(root, Before { level: 0, is_nothing: true }, 0);
    }

    /// The level after the bracket.
    fn bracket(&mut self, bracket: &mut Bracket, before: Before, depth: u32) -> u32 {
        let has_choice = bracket.branches.len() > 1;
        let before = Before { is_nothing: before.is_nothing && !has_choice, ..before };
        let varies = has_choice && !self.faults.contains(&Fault::MemoryAfterChoice);
        let levels = bracket.branches.iter_mut().map(|items| self.branch(items, before, depth));
        levels.fold(u32::from(varies), u32::max)
    }

    fn branch(&mut self, items: &mut [Item], mut before: Before, depth: u32) -> u32 {
        for item in items {
            before.level = match item {
                Item::Other(Kind::Assert(_) | Kind::ResetStart) => continue,
                Item::Run(run) => self.run(run, before),
                Item::Bracket(inner) if depth < DEEPEST && self.enters(inner) => {
                    self.bracket(inner, before, depth + 1)
                }
                _ => LAST_LEVEL,
            };
            before.is_nothing = false;
            if before.level >= LAST_LEVEL {
                break;
            }
        }
        before.level
    }

    fn enters(&self, bracket: &Bracket) -> bool {
        bracket.repeats.is_none()
            && match bracket.role {
                Role::Plain => true,
                Role::Group(number) => !self.consulted.contains(&number),
                Role::Atomic => self.faults.contains(&Fault::MemoryInAtomic),
                _ => false,
            }
    }

    /// The level after the run.
    fn run(&mut self, run: &mut Run, before: Before) -> u32 {
        let (min, max) = (run.counts.min, run.counts.max);
        let level = match run.unit {
            Unit::Reference(..) => return LAST_LEVEL,
            Unit::Chars(_) if (min, max) == (1, Some(1)) => return before.level,
            // `x{2,}` is `x{2}x*`, unless `x` is a class.
            Unit::Chars(_) if max.is_none() && (min < 2 || !run.is_class()) => {
                before.level.max(u32::from(min > 1))
            }
            _ => return before.level.max(1),
        };
        let memory = match level {
            0 if before.is_nothing => Memory::Skip,
            0 => Memory::UpTo,
            _ => Memory::Between,
        };
        run.memory = Some((memory, self.count));
        self.count += 1;
        level + 1
    }
}
