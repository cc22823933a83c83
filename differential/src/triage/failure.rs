//! One case on which an engine is wrong.

use std::borrow::Cow;

use itertools::Itertools;
use rexamine_oracle::{Batch, Case};

use super::Symptom;
use crate::FindingKind;
use crate::protocol::{Outcome, Reply};

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub case: Case,
    pub symptom: Symptom,
    pub expected: Outcome,
    pub actual: Outcome,
    /// Whether both sides report groups.
    pub has_groups: bool,
    /// The engine hung or died, so that each try at the case costs a deadline or a restart.
    pub stops_the_engine: bool,
    /// The subjects that the same compiled pattern must be asked about first.
    pub after: Vec<String>,
}

impl Failure {
    /// `None` if the outcomes agree, or if one of them is no verdict.
    pub fn new(case: Case, [expected, actual]: [Outcome; 2], has_groups: bool) -> Option<Failure> {
        let symptom = Symptom::of(&expected, &actual, &case.subject, has_groups)?;
        let (stops_the_engine, after) = Default::default();
        Some(Failure { case, symptom, expected, actual, has_groups, stops_the_engine, after })
    }

    /// The failure of an engine that did not reply at all.
    pub fn stop(case: Case, expected: Outcome, stop: Outcome) -> Option<Failure> {
        Some(Failure { stops_the_engine: true, ..Failure::new(case, [expected, stop], true)? })
    }

    /// The same outcome, set beside another right one. `None` if it agrees with that.
    pub fn against(&self, expected: Outcome) -> Option<Failure> {
        let symptom = Symptom::of(&expected, &self.actual, &self.case.subject, self.has_groups)?;
        Some(Failure { symptom, expected, ..self.clone() })
    }

    /// The failure on subject number `index`, if there is one.
    pub fn at(batch: &Batch, index: usize, expected: &Reply, actual: &Reply) -> Option<Failure> {
        let has_groups = expected.has_groups() && actual.has_groups();
        let (expected, actual) = (expected.borrow_outcome(index)?, actual.borrow_outcome(index)?);
        let subject = batch.subjects.get(index)?;
        // Most pairs agree, and those are not copied.
        Symptom::of(&expected, &actual, subject, has_groups)?;
        Failure::new(batch.on(subject), [expected, actual].map(Cow::into_owned), has_groups)
    }

    pub fn kind(&self) -> FindingKind {
        match (self.symptom, &self.actual) {
            (Symptom::RejectsValid, _) => FindingKind::RejectsValid,
            (Symptom::AcceptsInvalid, _) => FindingKind::AcceptsInvalid,
            (_, Outcome::Hung(_)) => FindingKind::Hang,
            (_, Outcome::Crashed(_)) => FindingKind::Crash,
            _ => FindingKind::WrongAnswer,
        }
    }

    /// What the engine said or how it ended, or else why the dialect rejects the pattern.
    pub fn message(&self) -> Option<&str> {
        [&self.actual, &self.expected].into_iter().find_map(|outcome| match outcome {
            Outcome::Answered(_) => None,
            Outcome::Refused(refusal) => Some(refusal.message.as_str()),
            Outcome::Hung(why) | Outcome::Crashed(why) => Some(why),
        })
    }

    /// The first words of the message, without those that may quote the pattern. One hang is like
    /// another, however it ended.
    pub fn gist(&self) -> String {
        let message = self.message().filter(|_| self.symptom != Symptom::Hang).unwrap_or_default();
        // Of what a dying engine wrote only the end is kept, and that begins anywhere.
        let message = message.split(", saying").next().unwrap_or_default();
        let is_own_word = |word: &&str| {
            word.len() > 2
                && word.chars().all(|c| c.is_ascii_alphabetic())
                && !self.case.pattern.contains(word)
        };
        message.split([' ', ':', ';', ',', '(', ')', '\n']).filter(is_own_word).take(4).join(" ")
    }

    /// Whether the engine rejects a large pattern, and says that it passes a limit.
    pub fn is_beyond_a_limit(&self) -> bool {
        self.symptom == Symptom::RejectsValid
            && crate::large::names_a_limit(&self.case, self.message().unwrap_or_default())
    }

    /// Whether the two went wrong in the same way.
    pub fn is_like(&self, other: &Failure) -> bool {
        self.symptom == other.symptom && self.gist() == other.gist()
    }
}
