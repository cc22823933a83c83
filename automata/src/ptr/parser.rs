//! The linear-time parser of Berglund and van der Merwe 2017, Section 6.
//!
//! It advances all paths of a flattened transducer together, one character at a time and the most
//! preferred first, and keeps one path for each state. A [`Memory`] decides what a path remembers
//! of its output.

use rexamine_syntax::{Refusal, limits};

use super::automaton::{Automaton, Bracket, State, StateId};
use super::contexts::Contexts;
use super::flatten::Flat;
use crate::assertion::Surroundings;
use crate::modes::{UNSET, Window};

/// The most cells that the registers of all paths and the brackets of a full parse may take
/// together.
const MAX_CELLS: usize = 32_000_000;

/// How a path records its output in a fixed number of registers, which start as [`UNSET`].
pub(super) trait Memory {
    fn width(&self) -> usize;
    fn record(&mut self, registers: &mut [usize], bracket: Bracket, at: usize);
    /// The cells used besides the registers.
    fn size(&self) -> usize;
}

/// Definition 11: the last offset of each bracket. Group g has registers 2g and 2g + 1.
pub(super) struct Slim {
    pub groups: usize,
}

impl Memory for Slim {
    fn width(&self) -> usize {
        2 * self.groups
    }

    fn record(&mut self, registers: &mut [usize], bracket: Bracket, at: usize) {
        match bracket {
            Bracket::Open(group) => registers[2 * group] = at,
            Bracket::Close(group) => registers[2 * group + 1] = at,
            Bracket::Clear(group) => registers[2 * group + 1] = UNSET,
        }
    }

    fn size(&self) -> usize {
        0
    }
}

/// Remark 7: every offset of each bracket. The remark's table would have to be copied wherever a
/// path forks, which would not take linear time. Here the outputs of all paths form a prefix tree,
/// and a path's one register points to its newest entry.
#[derive(Default)]
pub(super) struct Full {
    entries: Vec<(usize, Bracket, usize)>,
}

impl Memory for Full {
    fn width(&self) -> usize {
        1
    }

    fn record(&mut self, registers: &mut [usize], bracket: Bracket, at: usize) {
        self.entries.push((at, bracket, registers[0]));
        registers[0] = self.entries.len() - 1;
    }

    fn size(&self) -> usize {
        4 * self.entries.len()
    }
}

impl Full {
    /// The output of the path with these registers, each bracket with its offset.
    pub fn output(&self, registers: &[usize]) -> Vec<(usize, Bracket)> {
        let entry = |index: usize| self.entries.get(index);
        let backward = std::iter::successors(entry(registers[0]), |newer| entry(newer.2));
        let mut output: Vec<_> = backward.map(|&(at, bracket, _)| (at, bracket)).collect();
        output.reverse();
        output
    }
}

/// A sequence S of the algorithm, after step 2(a): the paths are in states of r(Q2).
#[derive(Clone, Debug, Default)]
struct Paths {
    states: Vec<StateId>,
    registers: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Parser {
    pub automaton: Automaton,
    pub flat: Flat,
    contexts: Contexts,
    paths: [Paths; 2],
    /// For each state of Q1, the last round in which a path was there.
    occupied: Vec<u64>,
    round: u64,
    brackets: Vec<Bracket>,
}

impl Parser {
    pub fn new(automaton: Automaton, contexts: Contexts) -> Result<Parser, Refusal> {
        let flat = Flat::new(&automaton, &contexts)?;
        let occupied = vec![0; automaton.states.len()];
        let (paths, round, brackets) = Default::default();
        Ok(Parser { automaton, flat, contexts, paths, occupied, round, brackets })
    }

    /// The registers of the preferred path, if there is one.
    pub fn run(
        &mut self,
        text: &[u32],
        window: &Window,
        memory: &mut impl Memory,
    ) -> Result<Option<Vec<usize>>, Refusal> {
        let (width, limit) = (memory.width(), limits::size(MAX_CELLS));
        let [now, then] = &mut self.paths;
        now.states.clear();
        now.registers.clear();
        let mut best: Option<Vec<usize>> = None;
        for at in *window.starts.start()..=text.len() {
            // Step 1. In a search a new path begins at every offset, with lower priority than all
            // that began earlier.
            if best.is_none() && window.starts.contains(&at) {
                now.states.push(self.automaton.start);
                now.registers.resize(now.registers.len() + width, UNSET);
            } else if now.states.is_empty() {
                break;
            }
            then.states.clear();
            then.registers.clear();
            self.round += 1;
            let context = self.contexts.of(Surroundings::in_text(text, at, window.anchor));
            'paths: for (&source, registers) in now.states.iter().zip(now.registers.chunks(width)) {
                // Step 2(b): follow δ2, and let σ1 keep the first path to each state.
                for &step in self.flat.moves(context, source) {
                    let target = step.target;
                    if std::mem::replace(&mut self.occupied[target], self.round) == self.round {
                        continue;
                    }
                    // Step 2(a), made before the registers are copied, since most paths end here.
                    let (copy, accepts) = match &self.automaton.states[target] {
                        State::Read { set, next, .. }
                            if text.get(at).is_some_and(|&unit| set.contains(unit)) =>
                        {
                            then.states.push(*next);
                            (&mut then.registers, false)
                        }
                        State::Accept if at >= window.min_end => {
                            let best = best.get_or_insert_default();
                            best.clear();
                            (best, true)
                        }
                        _ => continue,
                    };
                    let first = copy.len();
                    if first + memory.size() > limit {
                        let message = format!("the parser passes its limit of {limit} cells");
                        return Err(Refusal::over_limit(message));
                    }
                    copy.extend_from_slice(registers);
                    self.flat.output(step, &mut self.brackets);
                    for &bracket in &self.brackets {
                        memory.record(&mut copy[first..], bracket, at);
                    }
                    // Step 3: the first path that accepts beats all paths of lower priority. Those
                    // of higher priority go on, and may still replace it.
                    if accepts {
                        break 'paths;
                    }
                }
            }
            std::mem::swap(now, then);
        }
        Ok(best)
    }
}
