//! The ordered definition, evaluated quickly: a depth-first search with an explicit stack that
//! remembers where it has failed. Without references its time is polynomial.

mod compile;
mod machine;
mod memo;
mod program;

use rexamine_semantics::modes;
use rexamine_syntax::{Mode, Pattern, Rules, Verdict};

use machine::{Machine, Scratch};
use program::Program;

#[derive(Debug)]
pub(crate) struct Matcher {
    program: Program,
    scratch: Scratch,
}

impl Matcher {
    /// `None` if the pattern must be left to the definition.
    pub(crate) fn new(pattern: &Pattern) -> Option<Matcher> {
        Some(Matcher { program: compile::compile(pattern)?, scratch: Scratch::default() })
    }

    pub(crate) fn answer(
        &mut self,
        rules: &Rules,
        text: &[u32],
        mode: Mode,
        budget: u64,
    ) -> Verdict {
        let mut machine = Machine::new(&self.program, text, &mut self.scratch, budget)?;
        modes::answer(rules, text, mode, |search| machine.search(search))
    }

    /// The same answer, found without the memo.
    pub(crate) fn answer_forgetfully(
        &mut self,
        rules: &Rules,
        text: &[u32],
        mode: Mode,
        budget: u64,
    ) -> Verdict {
        let mut machine = Machine::new(&self.program, text, &mut self.scratch, budget)?;
        machine.remembers = false;
        modes::answer(rules, text, mode, |search| machine.search(search))
    }
}
