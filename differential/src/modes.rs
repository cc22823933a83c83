//! Which modes an engine implements.

use std::time::Duration;

use rexamine_oracle::{Batch, Mode};

use crate::protocol::{Outcome, Reply};
use crate::{Error, Session};

impl Session {
    /// The modes that the engine implements. A foreign one need only know how to search, and is
    /// probed once in each mode.
    pub(crate) fn modes(&mut self) -> Result<Vec<Mode>, Error> {
        if !self.engine().origin().is_foreign() {
            return Ok(Mode::EVERY.to_vec());
        }
        let searched = self.answers_in(Mode::Search)?;
        let mut modes = Vec::from_iter(searched.is_some().then_some(Mode::Search));
        for &mode in Mode::EVERY.iter().filter(|&&mode| mode != Mode::Search) {
            // A driver that never reads the mode searches, whatever it is asked.
            let answers = match self.answers_in(mode) {
                Err(Error::Nonsense { .. }) => None,
                answers => answers?,
            };
            modes.extend(answers.filter(|it| Some(it) != searched.as_ref()).map(|_| mode));
        }
        Ok(if modes.is_empty() { vec![Mode::Search] } else { modes })
    }

    /// The answers to a probe that has other right answers in each mode, if the engine gives any.
    fn answers_in(&mut self, mode: Mode) -> Result<Option<Vec<Outcome>>, Error> {
        let mut probe = Batch::new("b", vec!["ab".to_owned(), "bb".to_owned()]);
        probe.mode = mode;
        // A short deadline must not make the modes, and so the cases, depend on the machine.
        let deadline = self.deadline().max(Duration::from_secs(1));
        let Ok(Reply::Results { outcomes, .. }) = self.ask_within(&probe, deadline)? else {
            return Ok(None);
        };
        Ok(outcomes.iter().any(|it| matches!(it, Outcome::Answered(_))).then_some(outcomes))
    }
}
