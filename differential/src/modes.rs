//! Which modes and options an engine implements.

use rexamine_oracle::{Batch, Flags, Mode, Options, Pattern, Refusal};
use rexamine_semantics::questions;
use rexamine_syntax::bytes::Bytes;

use crate::protocol::{Outcome, Reply};
use crate::{Error, Session};

impl Session {
    /// The modes that the engine implements. A foreign one need only know how to search, and is
    /// probed once in each mode.
    pub(crate) fn modes(&mut self) -> Result<Vec<Mode>, Error> {
        if self.engine().has_every_mode() {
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

    /// A refusal if the options of `batch` make no question, or if a foreign engine would ignore one and
    /// so answer another question. Each is probed once.
    pub(crate) fn lacking_option(&mut self, batch: &Batch) -> Result<Option<Refusal>, Error> {
        let Batch { options, mode, subjects, .. } = batch;
        if let Err(refusal) = questions::check(*mode, options) {
            return Ok(Some(refusal));
        }
        let texts = || subjects.iter().chain(&options.template);
        if options.bytes && texts().any(|text| text.chars().any(|c| c > '\u{ff}')) {
            let why = "a character above U+00FF among bytes, where each stands for one byte";
            return Ok(Some(Refusal::unsupported(why)));
        }
        if !self.engine().origin().is_foreign() || *options == Options::NONE {
            return Ok(None);
        }
        let plain = Options::NONE;
        let is_utf8 =
            self.engine().dialect().on_bytes().and_then(|it| Pattern::parse("", Flags::NONE, &it));
        let is_utf8 = is_utf8.is_ok_and(|it| it.bytes() != Some(Bytes::Characters));
        let on_bytes = if is_utf8 { ("^[^é]", "Ã©") } else { ("(?i)é", "É") };
        // Each pattern matches its subject only if the option is ignored.
        let probes = [
            (
                "start",
                options.start.is_some(),
                plain.clone().with_bounds(Some(1), None),
                ("a", "ab"),
            ),
            ("end", options.end.is_some(), plain.clone().with_bounds(None, Some(1)), ("b", "ab")),
            ("bytes", options.bytes, plain.with_bytes(true), on_bytes),
        ];
        for (key, _, options, (pattern, subject)) in probes.into_iter().filter(|it| it.1) {
            if !self.heeded.contains_key(key) {
                let mut probe = Batch::new(pattern, vec![subject.to_owned()]);
                probe.options = options;
                let outcome = self.ask_unchecked(&probe)?.ok().and_then(|reply| reply.outcome(0));
                self.heeded
                    .insert(key, matches!(outcome, Some(Outcome::Answered(it)) if !it.is_match()));
            }
            if !self.heeded[key] {
                return Ok(Some(Refusal::unsupported(format!(
                    "`{key}`, which this engine does not heed"
                ))));
            }
        }
        Ok(None)
    }

    /// The answers to a probe that has other right answers in each mode, if the engine gives any.
    fn answers_in(&mut self, mode: Mode) -> Result<Option<Vec<Outcome>>, Error> {
        let mut probe = Batch::new("b", vec!["ab".to_owned(), "bb".to_owned()]);
        probe.mode = mode;
        let Ok(Reply::Results { outcomes, .. }) = self.ask_unchecked(&probe)? else {
            return Ok(None);
        };
        Ok(outcomes.iter().any(|it| matches!(it, Outcome::Answered(_))).then_some(outcomes))
    }
}
