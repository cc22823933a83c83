//! Our own engines. Each follows the dialect that it is given.

mod definitions;
pub(super) mod extras;
mod lookahead;
mod prioritized;
mod tagged;

use rexamine_oracle::{Batch, Dialect, Mode, Oracle, Pattern, Refusal, RefusalKind, Verdict};
use rexamine_semantics::Definition;

use crate::protocol::{Outcome, Reply};

/// A compiled pattern: a subject and a mode give a verdict.
type Matcher<'p> = Box<dyn FnMut(&str, Mode) -> Verdict + 'p>;

pub(super) struct Own {
    pub name: &'static str,
    /// Whether it reports groups. An engine that does not is judged on group 0 alone.
    has_groups: bool,
    /// The second argument is the user's budget of steps for one subject, if there is one.
    compile: for<'p> fn(&'p Pattern, Option<u64>) -> Result<Matcher<'p>, Refusal>,
}

const ORACLES: &[Own] = &[
    Own {
        name: "oracle",
        has_groups: true,
        compile: |pattern, budget| {
            let mut oracle =
                budget.into_iter().fold(Oracle::from(pattern.clone()), Oracle::with_budget);
            Ok(Box::new(move |subject, mode| oracle.answer(subject, mode)))
        },
    },
    Own {
        name: "definition",
        has_groups: true,
        compile: |pattern, budget| {
            let definition =
                budget.into_iter().fold(Definition::new(pattern), Definition::with_budget);
            Ok(Box::new(move |subject, mode| definition.answer(subject, mode)))
        },
    },
];

pub(super) fn all() -> impl Iterator<Item = &'static Own> {
    [ORACLES, prioritized::ENGINES, tagged::ENGINES, lookahead::ENGINES, definitions::ENGINES]
        .into_iter()
        .flatten()
}

impl Own {
    pub fn reply(&self, batch: &Batch, dialect: &Dialect, budget: Option<u64>) -> Reply {
        let results = |outcomes| Reply::Results { outcomes, has_groups: self.has_groups };
        let answer_all = || -> Result<Vec<Outcome>, Refusal> {
            let pattern = Pattern::parse(&batch.pattern, batch.flags, dialect)?;
            let mut matcher = (self.compile)(&pattern, budget)?;
            Ok(batch.subjects.iter().map(|subject| matcher(subject, batch.mode).into()).collect())
        };
        match answer_all() {
            Ok(outcomes) => results(outcomes),
            // The protocol cannot say "gave up" of a pattern, so it is said of each subject.
            Err(refusal) if refusal.kind == RefusalKind::GaveUp => {
                results(vec![Outcome::Refused(refusal); batch.subjects.len()])
            }
            Err(refusal) => Reply::Refused(refusal),
        }
    }
}
