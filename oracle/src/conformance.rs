//! Checks from a Rust test that an engine follows a dialect.

use std::fmt::{self, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Answer, Dialect, Flags, Match, Mode, Pattern};

use crate::generate::Generator;
use crate::{Batch, Case, Oracle, shrink_in_batches};

/// A seeded series of searches, with the oracle's answer to each.
///
/// This is the small check, which needs no other crate and ends at the first mismatch. For flags,
/// modes, unsupported patterns, a baseline and every finding at once, use `Conformance` of the crate
/// `rexamine-differential`.
///
/// ```
/// use rexamine_oracle::{Conformance, Dialect, Flags, Mode, Oracle, Refusal};
///
/// // An "engine" that follows Python, held to Go.
/// let outcome = Conformance::new(&Dialect::GO).with_features(&["anchors"])?.check(|pattern| {
///     let mut engine = Oracle::new(&pattern.replace(r"\z", r"\Z"), Flags::NONE, &Dialect::PYTHON)?;
///     Ok::<_, Refusal>(move |subject: &str| engine.answer(subject, Mode::Search).ok()?.matches().first().cloned())
/// });
/// assert!(outcome.unwrap_err().case.pattern.len() <= 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conformance {
    dialect: Dialect,
    generator: Generator,
    seed: u64,
    patterns: u64,
}

/// The counts of a [`Conformance`] check that found no mismatch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// The pairs of a pattern and a subject on which the engine agreed with the oracle.
    pub pairs: u64,
    /// The pairs that were skipped, because the oracle had no answer or because a plain backtracker
    /// would take too long on them.
    pub skipped: u64,
}

/// The smallest case found on which an engine is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The case. It has no flags: they are written into the pattern.
    pub case: Case,
    /// The oracle's answer.
    pub expected: Answer,
    /// The engine's answer, or its error, or that it panicked.
    pub actual: Result<Answer, String>,
    dialect: String,
}

impl Conformance {
    /// A check of 2,000 patterns from seed 1, which use every feature that the dialect has.
    pub fn new(dialect: &Dialect) -> Conformance {
        Conformance {
            dialect: dialect.clone(),
            generator: Generator::new(dialect),
            seed: 1,
            patterns: 2000,
        }
    }

    /// The same check, restricted to the core features and to these, which are among
    /// [`Generator::feature_names`].
    pub fn with_features(self, names: &[&str]) -> Result<Self, rexamine_syntax::UnknownName> {
        Ok(Self { generator: Generator::with_features(&self.dialect, names)?, ..self })
    }

    /// The same check on another series of cases.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same check on this many patterns.
    pub fn with_patterns(self, patterns: u64) -> Self {
        Self { patterns, ..self }
    }

    /// As [`check`](Self::check), for a test.
    ///
    /// # Panics
    /// With the smallest case, if the engine is wrong. Also if no pair was compared.
    #[track_caller]
    pub fn assert<S, E>(&self, compile: impl FnMut(&str) -> Result<S, E>) -> Checked
    where
        S: FnMut(&str) -> Option<Match>,
        E: Display,
    {
        match self.check(compile) {
            Ok(Checked { pairs: 0, .. }) => panic!("no pair was compared with the engine"),
            Ok(checked) => checked,
            Err(mismatch) => panic!("{mismatch}"),
        }
    }

    /// Runs the engine in this process. `compile` turns a valid pattern into a function that
    /// searches a subject; see [`Match::from_bytes`]. If the engine reports only group 0, only
    /// group 0 is compared.
    pub fn check<S, E>(
        &self,
        mut compile: impl FnMut(&str) -> Result<S, E>,
    ) -> Result<Checked, Box<Mismatch>>
    where
        S: FnMut(&str) -> Option<Match>,
        E: Display,
    {
        let mut checked = Checked::default();
        for index in 0..self.patterns {
            let batch = self.with_flags_inline(self.generator.batch(self.seed, index));
            let Some((_, mut smallest)) = self.first_mismatch(&batch, &mut compile, &mut checked)
            else {
                continue;
            };
            shrink_in_batches(smallest.case.clone(), &self.dialect, |batch| {
                let (index, mismatch) =
                    self.first_mismatch(batch, &mut compile, &mut Checked::default())?;
                (mismatch.actual.is_ok() == smallest.actual.is_ok()).then(|| {
                    smallest = mismatch;
                    index
                })
            });
            return Err(Box::new(smallest));
        }
        Ok(checked)
    }

    /// Moves the batch's flags into its pattern, as `(?i)`. If the dialect cannot write them so,
    /// they are dropped.
    fn with_flags_inline(&self, batch: Batch) -> Batch {
        let inline = format!("(?{}){}", batch.flags, batch.pattern);
        let reads = batch.flags != Flags::NONE
            && Pattern::parse(&inline, Flags::NONE, &self.dialect).is_ok();
        Batch::new(if reads { inline } else { batch.pattern }, batch.subjects)
    }

    /// The first subject of `batch` on which the engine is wrong, with its index in the batch.
    fn first_mismatch<S, E>(
        &self,
        batch: &Batch,
        compile: &mut impl FnMut(&str) -> Result<S, E>,
        checked: &mut Checked,
    ) -> Option<(usize, Mismatch)>
    where
        S: FnMut(&str) -> Option<Match>,
        E: Display,
    {
        checked.skipped += batch.subjects.len() as u64;
        let mut oracle = Oracle::new(&batch.pattern, Flags::NONE, &self.dialect)
            .ok()?
            .with_limit(Limit::Default(3_000_000));
        let mut search = guarded(|| {
            compile(&batch.pattern).map_err(|error| format!("rejects the pattern: {error}"))
        });
        batch.cases().enumerate().find_map(|(index, case)| {
            let explosive = oracle.plain_backtracking_exceeds(300_000, &case.subject, Mode::Search);
            let expected =
                oracle.answer(&case.subject, Mode::Search).ok().filter(|_| !explosive)?;
            let actual = search.as_mut().map_err(|why| why.clone());
            let actual =
                actual.and_then(|search| guarded(|| Ok(Answer::from(search(&case.subject)))));
            (checked.skipped, checked.pairs) = (checked.skipped - 1, checked.pairs + 1);
            let agrees = actual
                .as_ref()
                .is_ok_and(|a| a.agrees_with(&expected) || *a == expected.without_groups());
            (!agrees).then(|| {
                (index, Mismatch { case, expected, actual, dialect: self.dialect.to_string() })
            })
        })
    }
}

/// Runs `work`, and turns a panic into an error.
fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err("panics".to_owned()))
}

impl Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Mismatch { case: Case { pattern, subject, .. }, expected, dialect, .. } = self;
        let actual =
            self.actual.as_ref().map_or_else(String::clone, |answer| format!("gives {answer}"));
        write!(
            f,
            "on the pattern {pattern:?} and the subject {subject:?}, {dialect} demands {expected}, but the engine {actual}"
        )
    }
}

impl std::error::Error for Mismatch {}
