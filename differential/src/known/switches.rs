//! The deviations that the oracle can reproduce, because one setting of the dialect describes them.

use std::collections::HashMap;

use rexamine_oracle::{Answer, Case, Dialect, Oracle, Refusal, RefusalKind, Verdict};
use rexamine_syntax::{InsideCharacters, Quirk};

use super::{Deviation, as_read_with, oracle_budget, unicode, verdict};
use crate::dialect_file::with_rule;
use crate::protocol::Outcome;
use crate::triage::Failure;

#[derive(Debug)]
pub(super) enum Switch {
    /// The parser reads patterns otherwise.
    Quirk(Quirk),
    /// A rule, by its name in a dialect file, has another value.
    Rule(String, String),
    /// The engine follows some earlier version of Unicode.
    OlderUnicode,
}

impl Switch {
    /// Reads the name of a quirk, `RULE=VALUE`, or `older-unicode`.
    pub fn read(text: &str, dialect: &Dialect) -> Result<Switch, String> {
        match text.split_once('=') {
            Some((rule, value)) => with_rule(*dialect.rules(), rule, value.into())
                .map(|_| Switch::Rule(rule.to_owned(), value.to_owned())),
            None if text == "older-unicode" => Ok(Switch::OlderUnicode),
            None => text.parse().map(Switch::Quirk).map_err(|unknown| unknown.to_string()),
        }
    }

    pub fn set(&self, dialect: Dialect) -> Dialect {
        match self {
            Switch::Quirk(quirk) => dialect.with_quirk(*quirk),
            Switch::Rule(rule, value) => {
                let rules = *dialect.rules();
                dialect.with_rules(with_rule(rules, rule, value.as_str().into()).unwrap_or(rules))
            }
            Switch::OlderUnicode => dialect,
        }
    }
}

/// The switches of one version of an engine.
pub(crate) struct Switches {
    deviations: Vec<&'static Deviation>,
    dialect: Dialect,
    /// The dialect with all of them set, if that is another one.
    pub switched: Option<Dialect>,
}

impl Switches {
    pub fn new(deviations: &[&'static Deviation], dialect: &Dialect) -> Switches {
        let switched = Some(as_read_with(deviations, dialect)).filter(|it| it != dialect);
        let deviations = deviations.iter().copied().filter(|it| it.switch.is_some()).collect();
        Switches { deviations, dialect: dialect.clone(), switched }
    }

    /// The switch with which the oracle has the engine's wrong outcome.
    pub fn explaining(&self, case: &Case, actual: &Outcome) -> Option<&'static Deviation> {
        self.on_one_pattern().explaining(case, actual)
    }

    /// The same for many cases that differ only in their subjects.
    pub fn on_one_pattern(&self) -> Readings<'_> {
        Readings { switches: self, oracles: HashMap::new() }
    }

    /// `failure` as measured against this version's own reading of the pattern, so that a switch and
    /// a fault in one case do not add up to a third symptom.
    pub fn rejudged(&self, failure: Failure) -> Failure {
        let expected = self.switched.as_ref().and_then(|it| verdict(&failure.case, it).ok());
        expected.and_then(|answer| failure.against(Outcome::Answered(answer))).unwrap_or(failure)
    }
}

/// One pattern as it is read with more and more of the switches set. Each reading is compiled once.
pub(crate) struct Readings<'s> {
    switches: &'s Switches,
    /// By the number of switches set, and by whether a match may lie inside a character.
    oracles: HashMap<(usize, bool), Result<Oracle, Refusal>>,
}

impl Readings<'_> {
    /// As [`Switches::explaining`].
    pub fn explaining(&mut self, case: &Case, actual: &Outcome) -> Option<&'static Deviation> {
        let Switches { deviations, dialect, switched } = self.switches;
        if switched.is_some() && self.reproduces(deviations.len(), case, actual) {
            // Several switches may be needed together. The name is that of the last one needed.
            let needed = (1..=deviations.len()).find(|&count| self.reproduces(count, case, actual));
            return needed.map(|count| deviations[count - 1]);
        }
        let Outcome::Answered(theirs) = actual else { return None };
        let older = deviations.iter().find(|it| matches!(it.switch, Some(Switch::OlderUnicode)))?;
        let dialect = switched.as_ref().unwrap_or(dialect);
        unicode::older_answers(case, dialect).any(|ours| ours.agrees_with(theirs)).then_some(older)
    }

    /// Whether the oracle has the outcome `actual` with the first `count` switches set.
    fn reproduces(&mut self, count: usize, case: &Case, actual: &Outcome) -> bool {
        match (self.verdict_beside(actual, count, case), actual) {
            (Ok(ours), Outcome::Answered(theirs)) => ours.agrees_with(theirs),
            (Err(ours), Outcome::Refused(theirs)) => {
                [ours.kind, theirs.kind] == [RefusalKind::Invalid; 2]
            }
            // This version's reading leads inside a character, where the dialect's does not.
            (Err(ours), Outcome::Answered(Answer::Misaligned { .. })) => {
                ours.kind == RefusalKind::Unsupported
            }
            // That the pattern is accepted is explained, even if the oracle then has no answer for it.
            (Err(ours), Outcome::Answered(_)) => {
                ours.kind != RefusalKind::Invalid
                    && verdict(case, &self.switches.dialect)
                        .is_err_and(|it| it.kind == RefusalKind::Invalid)
            }
            _ => false,
        }
    }

    /// The verdict to set beside an engine's outcome. If that has no offset inside a character, there
    /// is no need to refuse the case because it might.
    fn verdict_beside(&mut self, actual: &Outcome, count: usize, case: &Case) -> Verdict {
        let is_inside = matches!(actual, Outcome::Answered(Answer::Misaligned { .. }));
        let oracle = self.oracles.entry((count, is_inside)).or_insert_with(|| {
            let dialect = as_read_with(&self.switches.deviations[..count], &self.switches.dialect);
            let mut rules = *dialect.rules();
            if !is_inside {
                rules.inside_characters = InsideCharacters::Never;
            }
            Ok(Oracle::for_case(case, &dialect.with_rules(rules))?.with_budget(oracle_budget()))
        });
        let oracle = oracle.as_mut().map_err(|refusal| refusal.clone())?;
        oracle.answer_with(&case.subject, case.mode, &case.options)
    }
}

/// The verdict under a switch, as an example writes it, if it is a definite one and not the right one.
pub(super) fn if_another(right: &Verdict, switched: Verdict) -> Option<String> {
    let shown = |verdict: &Verdict| match verdict {
        Ok(answer) => Some(answer.to_string()),
        Err(why) => (why.kind == RefusalKind::Invalid).then(|| "invalid".to_owned()),
    };
    let (right, switched) = (shown(right)?, shown(&switched)?);
    (right != switched).then_some(switched)
}
