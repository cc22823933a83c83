//! The verdict on a pattern and a subject.

use rexamine_semantics::Definition;
use rexamine_syntax::{Dialect, Flags, Mode, Order, Pattern, Refusal, Verdict};

use crate::{first_match, longest};

/// A pattern, ready to be judged on many subjects.
///
/// It gives the answers of [`Definition`], faster, and on subjects that the definition would give
/// up on.
///
/// ```
/// use rexamine_oracle::{Dialect, Flags, Mode, Oracle};
///
/// let mut oracle = Oracle::new("(a*)*", Flags::NONE, &Dialect::JAVASCRIPT)?;
/// assert_eq!(oracle.answer("aa", Mode::Search)?.to_string(), "0..2 0..2");
/// # Ok::<(), rexamine_oracle::Refusal>(())
/// ```
#[derive(Debug)]
pub struct Oracle {
    pattern: Pattern,
    evaluator: Evaluator,
    budget: Option<u64>,
    text: Vec<u32>,
}

#[derive(Debug)]
enum Evaluator {
    FirstMatch(Box<first_match::Matcher>),
    Longest(Box<longest::Matcher>),
    /// For the patterns that have no faster form.
    Definition,
}

impl Oracle {
    /// The steps allowed for one subject unless [`with_budget`](Self::with_budget) says otherwise.
    pub const DEFAULT_BUDGET: u64 = 500_000_000;

    /// Reads `pattern` in `dialect`.
    pub fn new(pattern: &str, flags: Flags, dialect: &Dialect) -> Result<Oracle, Refusal> {
        Pattern::parse(pattern, flags, dialect).map(Oracle::from)
    }

    /// The same oracle, giving up after `steps` steps on one subject.
    pub fn with_budget(self, steps: u64) -> Self {
        Self { budget: Some(steps), ..self }
    }

    /// The pattern that is judged.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// What the pattern matches in `subject`.
    pub fn answer(&mut self, subject: &str, mode: Mode) -> Verdict {
        self.pattern.read_subject(subject, &mut self.text)?;
        let (rules, budget) = (self.pattern.rules(), self.budget.unwrap_or(Self::DEFAULT_BUDGET));
        match &mut self.evaluator {
            Evaluator::FirstMatch(matcher) => matcher.answer(rules, &self.text, mode, budget),
            Evaluator::Longest(matcher) => matcher.answer(rules, &self.text, mode, budget),
            Evaluator::Definition => Definition::new(&self.pattern)
                .with_budget(self.budget.unwrap_or(Definition::DEFAULT_BUDGET))
                .answer(subject, mode),
        }
    }
}

impl From<Pattern> for Oracle {
    fn from(pattern: Pattern) -> Self {
        let evaluator = match pattern.rules().order {
            Order::FirstMatch => {
                first_match::Matcher::new(&pattern).map(Box::new).map(Evaluator::FirstMatch)
            }
            _ => longest::Matcher::new(&pattern).map(Box::new).map(Evaluator::Longest),
        };
        let evaluator = evaluator.unwrap_or(Evaluator::Definition);
        Oracle { pattern, evaluator, budget: None, text: Vec::new() }
    }
}
