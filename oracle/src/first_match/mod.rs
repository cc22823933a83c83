//! The ordered definition, evaluated quickly: a depth-first search with an explicit stack that
//! remembers where it has failed. Without references its time is polynomial.

mod compile;
mod machine;
mod memo;
mod program;
mod stack;
mod sweep;
mod watch;
mod words;

use rexamine_semantics::modes::Search;
use rexamine_semantics::ordered::{self, Observer};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Mode, Pattern, Refusal, Rules, Verdict};

use crate::modes;
use crate::verdict::SLOWER;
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

    /// Unless it `remembers`, it takes no shortcut, like a plain backtracker.
    pub(crate) fn answer(
        &mut self,
        rules: &Rules,
        text: &[u32],
        mode: Mode,
        budget: Limit,
        remembers: bool,
    ) -> Verdict {
        let mut machine = Machine::new(&self.program, text, &mut self.scratch, budget)?;
        machine.remembers = remembers;
        modes::answer(rules, text, mode, |search| machine.search(search))
    }
}

/// As [`ordered::observe`], quickly where the pattern allows. Says whether the observer was offered
/// every way: under the rule against revisits the machine finds the first, but not all later ones.
pub(crate) fn observe(
    pattern: &Pattern,
    text: &[u32],
    search: &Search,
    budget: u64,
    observer: &mut dyn Observer,
) -> Result<bool, Refusal> {
    let Some(program) = compile::compile(pattern, true) else {
        let budget = Limit::Default(budget / SLOWER);
        return ordered::observe_within(pattern, text, search, budget, observer).map(|()| true);
    };
    let mut scratch = Scratch::default();
    let mut machine = Machine::new(&program, text, &mut scratch, Limit::Default(budget))?;
    machine.observer = Some(observer);
    machine.search(search).map(|_| !program.closes_on_entry)
}
