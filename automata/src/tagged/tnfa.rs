//! Matches by simulating the TNFA (Trofimovich 2017, section 3). The tags on each path are turned
//! into values after every character, as the start of section 6 allows.

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Mode, Pattern, Refusal, Verdict};

use super::captures::{Readout, UNSET};
use super::closure::{Closures, Place, Seed};
use super::modes::Question;
use super::nfa::{Nfa, State};
use super::{Captures, Options, draw};
use crate::assertion::{Beyond, Surroundings};
use crate::budget::Budget;
use crate::find_all::Origin;

/// A tagged nondeterministic automaton. It is quick to build, and a search takes time linear in the
/// subject.
#[derive(Clone, Debug)]
pub struct Tnfa {
    question: Question,
    nfa: Nfa,
    readout: Readout,
    /// The steps allowed for each character of the subject.
    steps: Limit,
}

impl Tnfa {
    /// The automaton that answers for `pattern` in `mode`.
    pub fn new(pattern: &Pattern, mode: Mode, options: &Options) -> Result<Tnfa, Refusal> {
        let nfa = Nfa::new(pattern, mode, options)?;
        let width = nfa.tags.tracked.len();
        let readout = Readout::new(&nfa.tags, &(0..width).collect::<Vec<_>>(), width);
        let steps = options.steps();
        Ok(Tnfa { question: Question { pattern: pattern.clone(), mode }, nfa, readout, steps })
    }

    /// What the pattern matches in `subject`, in code points.
    pub fn answer(&self, subject: &str) -> Verdict {
        let mut closures = Closures::new(&self.nfa);
        let search =
            |origin, captures: &mut _| self.search(&mut closures, subject, origin, captures);
        self.question.answer(subject, search)
    }

    /// Says whether there is a match, and leaves the first in `captures`.
    pub fn find(&self, subject: &str, captures: &mut Captures) -> Result<bool, Refusal> {
        self.question.check(subject)?;
        self.search(&mut Closures::new(&self.nfa), subject, Origin::default(), captures)
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.nfa.states.len()
    }

    /// A drawing in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        draw::nfa(&self.nfa)
    }

    fn search(
        &self,
        closures: &mut Closures,
        subject: &str,
        origin: Origin,
        captures: &mut Captures,
    ) -> Result<bool, Refusal> {
        let Nfa { states, sets, assertions, tags, levels, .. } = &self.nfa;
        let width = tags.tracked.len();
        captures.clear();
        captures.registers.clear();
        // Each configuration has a state, its ordinals, and a row of `values`.
        let (mut threads, mut values) = (vec![(0, vec![0; *levels])], vec![UNSET; width]);
        let (mut holds, mut may_read, mut marks, mut next_values) =
            (vec![], vec![], vec![], vec![]);
        let (mut at_search_start, mut may_accept) = self.question.allows(origin.after_empty);
        let mut before = subject[..origin.at].chars().next_back().map(u32::from);
        let mut rest = subject[origin.at..].chars();
        while !threads.is_empty() {
            let at = subject.len() - rest.as_str().len();
            let after = rest.next().map(u32::from);
            let beyond = match rest.as_str() {
                "" => Beyond::Nothing,
                "\n" => Beyond::LineFeed,
                _ => Beyond::More,
            };
            let surroundings = Surroundings { before, after, beyond, at_search_start };
            holds.clear();
            holds.extend(assertions.iter().map(|assertion| surroundings.satisfy(assertion)));
            may_read.clear();
            may_read.extend(sets.iter().map(|set| after.is_some_and(|c| set.contains(c))));

            let seeds: Vec<Seed> = threads.iter().map(|(state, it)| (*state, &it[..])).collect();
            let place = Place { holds: &holds, may_read: &may_read, may_accept };
            let budget = Budget::with_limit("reading one character in the TNFA", self.steps);
            let closure = closures.close(&seeds, &place, &budget)?;
            budget.spend(closure.len() * width)?;
            threads.clear();
            next_values.clear();
            for reached in closure {
                let row = next_values.len();
                next_values.extend_from_slice(&values[reached.origin * width..][..width]);
                closures.marks(reached.path, &mut marks, &budget)?;
                for &(slot, is_positive) in &marks {
                    let offset = if is_positive { at } else { UNSET };
                    let value = &mut next_values[row + slot];
                    *value = match tags.has_history[slot] {
                        true => captures.histories.append(*value, offset),
                        false => offset,
                    };
                }
                if let State::Read(_, next) = states[reached.state] {
                    threads.push((next, reached.ordinals));
                } else {
                    captures.registers.clear();
                    captures.registers.extend(next_values.drain(row..));
                }
            }
            std::mem::swap(&mut values, &mut next_values);
            (before, at_search_start, may_accept) = (after, false, true);
        }
        let is_match = !captures.registers.is_empty();
        if is_match {
            captures.registers.push(origin.at);
            self.readout.read(captures);
        }
        Ok(is_match)
    }
}
