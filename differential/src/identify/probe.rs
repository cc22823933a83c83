//! Small patterns that are put to the engine, and how its replies compare with a dialect.

use std::collections::HashMap;
use std::rc::Rc;
use std::time::Instant;

use rexamine_oracle::{Batch, Dialect, Flags, Mode, Oracle, RefusalKind, Verdict};
use rexamine_syntax::limits;

use super::Observation;
use crate::comparison::same_answer;
use crate::protocol::{Outcome, Reply};
use crate::{Error, Session};

/// An engine, and what it has replied so far.
pub(super) struct Prober<'s> {
    session: &'s mut Session,
    modes: Vec<Mode>,
    asked: Vec<Rc<Probe>>,
    places: HashMap<Batch, usize>,
    /// After this moment no more is asked.
    until: Option<Instant>,
}

/// A pattern with its subjects, and the engine's reply.
pub(super) struct Probe {
    pub batch: Batch,
    pub reply: Reply,
}

/// How the engine's outcome for one subject compares with a dialect's, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// The oracle has no answer, or the engine has none for this subject alone.
    Unknown,
    /// Neither side takes the pattern.
    BothRefuse,
    Right,
    /// The engine takes a pattern that the dialect rejects.
    Added,
    /// The engine says that it does not support the pattern.
    Declined,
    Rejected,
    Wrong,
    /// It hung, died or threw.
    Stopped,
}

/// The batch that `text` stands for. In it, `␣` stands for a blank, and letters after `⁄` are flags.
pub(super) fn batch(text: &str, subjects: &[String]) -> Batch {
    let (pattern, flags) = text.split_once('⁄').unwrap_or((text, ""));
    let mut batch = Batch::new(pattern.replace('␣', " "), subjects.to_vec());
    batch.flags = flags.parse().unwrap_or_default();
    batch
}

impl<'s> Prober<'s> {
    pub fn new(session: &'s mut Session, until: Option<Instant>) -> Result<Self, Error> {
        let modes = session.modes()?;
        Ok(Prober { session, modes, asked: Vec::new(), places: HashMap::new(), until })
    }

    pub fn label(&self) -> String {
        self.session.engine().label()
    }

    pub fn asked(&self) -> impl Iterator<Item = &Probe> {
        self.asked.iter().map(Rc::as_ref)
    }

    /// `None` if the engine lacks the batch's mode, or if the time is up.
    pub fn ask(&mut self, mut batch: Batch) -> Result<Option<Rc<Probe>>, Error> {
        if batch.mode == Mode::Search {
            // Some engines can only find all matches, or only match whole subjects.
            batch.mode = self.modes[0];
        }
        if let Some(&place) = self.places.get(&batch) {
            return Ok(Some(self.asked[place].clone()));
        }
        if !self.modes.contains(&batch.mode) || self.until.is_some_and(|it| it < Instant::now()) {
            return Ok(None);
        }
        let reply = self.session.ask_within(&batch, self.session.deadline())?;
        let reply = reply.unwrap_or_else(|stop| Reply::Results {
            outcomes: vec![stop; batch.subjects.len()],
            has_groups: true,
        });
        self.places.insert(batch.clone(), self.asked.len());
        self.asked.push(Rc::new(Probe { batch, reply }));
        Ok(self.asked.last().cloned())
    }

    pub fn ask_all(
        &mut self,
        batches: impl IntoIterator<Item = Batch>,
    ) -> Result<Vec<Rc<Probe>>, Error> {
        batches.into_iter().filter_map(|batch| self.ask(batch).transpose()).collect()
    }
}

impl Probe {
    pub fn is_informative(&self) -> bool {
        !matches!(&self.reply, Reply::Refused(refusal) if refusal.kind != RefusalKind::Invalid)
    }

    /// The subjects in which the engine found a match.
    pub fn matched(&self) -> impl Iterator<Item = &String> {
        let is_match = |index| {
            let outcome = self.reply.borrow_outcome(index);
            matches!(outcome.as_deref(), Some(Outcome::Answered(answer)) if answer.is_match())
        };
        (0..).zip(&self.batch.subjects).filter(move |&(index, _)| is_match(index)).map(|it| it.1)
    }

    /// The worst fit of any subject.
    pub fn fit(&self, dialect: &Dialect) -> Fit {
        self.fit_as(&self.batch.pattern, self.batch.flags, dialect)
    }

    /// The same, if the engine has read the probe as `dialect` reads this other pattern.
    pub fn fit_as(&self, pattern: &str, flags: Flags, dialect: &Dialect) -> Fit {
        self.compared(pattern, flags, dialect).map(|(fit, _)| fit).max().unwrap_or(Fit::Unknown)
    }

    /// The fit of each subject.
    pub fn fits(&self, dialect: &Dialect) -> impl Iterator<Item = Fit> {
        self.compared(&self.batch.pattern, self.batch.flags, dialect).map(|(fit, _)| fit)
    }

    /// What a campaign with this dialect would report of the probe.
    pub fn mismatch(&self, dialect: &Dialect) -> Option<Observation> {
        self.observation(dialect, |_, fit| fit >= Fit::Rejected)
    }

    /// The first subject for whose number and fit `is_wanted` holds, with both answers.
    pub fn observation(
        &self,
        dialect: &Dialect,
        is_wanted: impl Fn(usize, Fit) -> bool,
    ) -> Option<Observation> {
        let mut compared =
            self.compared(&self.batch.pattern, self.batch.flags, dialect).enumerate();
        let (index, (_, ours)) = compared.find(|(index, (fit, _))| is_wanted(*index, *fit))?;
        let ours = if self.reply.has_groups() { ours } else { ours.map(|it| it.without_groups()) };
        let in_words = |outcome| match outcome {
            Outcome::Answered(answer) => answer.to_string(),
            Outcome::Refused(refusal) => refusal.to_string(),
            Outcome::Hung(why) => format!("a hang: {why}"),
            Outcome::Crashed(why) => format!("a crash: {why}"),
        };
        Some(Observation {
            case: self.batch.on(&self.batch.subjects[index]),
            expected: in_words(ours.into()),
            actual: in_words(self.reply.outcome(index)?),
        })
    }

    fn compared(
        &self,
        pattern: &str,
        flags: Flags,
        dialect: &Dialect,
    ) -> impl Iterator<Item = (Fit, Verdict)> + use<'_> {
        let oracle = Oracle::new(pattern, flags, dialect);
        let is_rejected = oracle.is_ok()
            && matches!(&self.reply, Reply::Refused(it) if it.kind == RefusalKind::Invalid);
        let mut oracle = oracle.map(|it| it.with_budget(limits::steps(200_000)));
        self.batch.subjects.iter().enumerate().map(move |(index, subject)| {
            let ours = oracle.as_mut().map_err(|refusal| refusal.clone());
            let ours = ours.and_then(|oracle| oracle.answer(subject, self.batch.mode));
            let theirs = self.reply.borrow_outcome(index);
            let fit = theirs.map_or(Fit::Unknown, |theirs| self.fit_of(&ours, &theirs));
            // A valid pattern is valid even where the oracle has no answer for the subject.
            (if is_rejected { Fit::Rejected } else { fit }, ours)
        })
    }

    fn fit_of(&self, ours: &Verdict, theirs: &Outcome) -> Fit {
        let is_of_pattern = matches!(self.reply, Reply::Refused(_));
        match (ours, theirs) {
            (Err(ours), Outcome::Refused(theirs)) if ours.kind == theirs.kind => Fit::BothRefuse,
            (Err(ours), _) if ours.kind != RefusalKind::Invalid => Fit::Unknown,
            (_, Outcome::Hung(_) | Outcome::Crashed(_)) => Fit::Stopped,
            (Err(_), Outcome::Refused(_)) if is_of_pattern => Fit::BothRefuse,
            (Err(_), Outcome::Answered(_)) => Fit::Added,
            (Ok(_), Outcome::Refused(theirs)) if theirs.kind == RefusalKind::Invalid => {
                Fit::Rejected
            }
            (Ok(_), Outcome::Refused(_)) if is_of_pattern => Fit::Declined,
            (_, Outcome::Refused(_)) => Fit::Unknown,
            (Ok(ours), Outcome::Answered(theirs)) => {
                if same_answer(ours, theirs, self.reply.has_groups()) {
                    Fit::Right
                } else {
                    Fit::Wrong
                }
            }
        }
    }
}
