//! The figures that Trofimovich 2017 gives for an automaton.

use super::Tdfa;
use super::program::{Operations, Value};
use super::tags::Source;

/// The size of a [`Tdfa`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// How many states it has.
    pub states: usize,
    /// How many registers, the final ones included.
    pub registers: usize,
    /// How many register operations, on all distinct transitions and in all states.
    pub operations: usize,
    /// How many of those are copies.
    pub copies: usize,
    /// The tags in order: the start and the end of group 0, of group 1, and so on.
    pub tags: Vec<TagStatistics>,
}

/// What became of one tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TagStatistics {
    /// The degree of nondeterminism: the most values that it has in one state (section 6). A fixed
    /// tag has the degree of the tag that it is fixed on.
    pub degree: usize,
    /// Whether it needs no registers, because it lies a fixed distance from another tag or from the
    /// start.
    pub is_fixed: bool,
    /// Whether its registers hold histories instead of single offsets.
    pub has_history: bool,
}

impl Statistics {
    pub(super) fn of(tdfa: &Tdfa) -> Statistics {
        let Tdfa { program, tags, degrees, .. } = tdfa;
        let lists = program.transitions().map(|transition| &transition.operations);
        let lists: Vec<&Operations> =
            lists.chain(program.states.iter().map(|state| &state.operations)).collect();
        let operations = || lists.iter().copied().flatten();
        let tags = tags.sources.iter().zip(&tags.slots).map(|(source, slot)| {
            let (degree, has_history) = match *source {
                Source::Before(slot, _) => (degrees[slot], tags.has_history[slot]),
                Source::AfterOrigin(_) => (1, false),
            };
            TagStatistics { degree, is_fixed: slot.is_none(), has_history }
        });
        Statistics {
            states: program.states.len(),
            registers: program.register_count,
            operations: operations().count(),
            copies: operations().filter(|it| matches!(it.value, Value::Copy(_))).count(),
            tags: tags.collect(),
        }
    }
}
