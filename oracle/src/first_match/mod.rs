//! The fast evaluator for first-match order.
//!
//! `compile` turns a pattern into a `program`, and the `machine` runs that as a depth-first search
//! with an explicit `stack`. It keeps a `memo` of the choices that have failed, so without
//! backreferences its time is polynomial in the subject.

mod compile;
mod first_sets;
mod group_keys;
mod machine;
mod memo;
mod program;
mod stack;
mod sweep;
mod word_trie;

use rexamine_semantics::modes::{Scan, Search};
use rexamine_semantics::ordered::{self, Observer};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Answer, Mode, Pattern, Refusal, Rules, Verdict};

use crate::modes;
use crate::verdict::DEFINITION_SLOWDOWN;
pub(crate) use machine::Shortcuts;
use machine::{Machine, Scratch};
use program::Program;
pub use sweep::Sweep;

#[derive(Debug)]
pub(crate) struct Matcher {
    program: Program,
    scratch: Scratch,
}

impl Matcher {
    /// `None` if the pattern must be left to the definition.
    pub(crate) fn new(pattern: &Pattern) -> Option<Matcher> {
        Some(Matcher { program: compile::compile(pattern, false)?, scratch: Scratch::default() })
    }

    /// The answer of one search, in the units of `text`.
    #[inline]
    pub(crate) fn search(
        &mut self,
        text: &[u32],
        search: &Search,
        budget: Limit,
        shortcuts: Shortcuts,
    ) -> Verdict {
        let mut machine = Machine::new(&self.program, text, &mut self.scratch, budget, shortcuts)?;
        Ok(match machine.find(search)? {
            Some(end) => Answer::Match(machine.match_ending_at(end)),
            None => Answer::NoMatch,
        })
    }

    /// The answer in `mode`.
    pub(crate) fn answer(
        &mut self,
        rules: &Rules,
        text: &[u32],
        mode: Mode,
        scan: Scan,
        budget: Limit,
        shortcuts: Shortcuts,
    ) -> Verdict {
        let mut machine = Machine::new(&self.program, text, &mut self.scratch, budget, shortcuts)?;
        modes::answer(rules, text, mode, scan, |search| machine.search(search))
    }
}

/// Does what [`ordered::observe`] does, with the fast machine where the pattern allows, and under a
/// default budget. Says whether the observer was offered every way to match. Under a rule that
/// forbids revisiting a state, the machine finds the first way but may miss later ones.
pub(crate) fn observe(
    pattern: &Pattern,
    text: &[u32],
    search: &Search,
    budget: u64,
    observer: &mut dyn Observer,
) -> Result<bool, Refusal> {
    let Some(program) = compile::compile(pattern, true) else {
        let budget = Limit::Default(budget / DEFINITION_SLOWDOWN);
        return ordered::observe_within(pattern, text, search, budget, observer).map(|()| true);
    };
    let mut scratch = Scratch::default();
    let mut machine =
        Machine::new(&program, text, &mut scratch, Limit::Default(budget), Shortcuts::Eager)?;
    machine.observer = Some(observer);
    machine.search(search).map(|_| !program.forbids_revisits)
}
