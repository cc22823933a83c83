//! The verdict on a pattern and a subject.

use itertools::Itertools;
use rexamine_semantics::Definition;
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{
    Dialect, EmptyIteration, Flags, Mode, Order, Pattern, Refusal, RefusalKind, Verdict,
};

use crate::{Sweep, first_match, longest};

/// A pattern, ready to be judged on many subjects.
///
/// It gives the same answers as [`Definition`], but faster, and also on many subjects that the
/// definition would give up on.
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
    budget: Option<Limit>,
    text: Vec<u32>,
}

/// One step of the definition takes about as long as this many steps of the oracle.
pub(crate) const DEFINITION_SLOWDOWN: u64 = 20;

#[derive(Debug)]
enum Evaluator {
    FirstMatch(Box<first_match::Matcher>),
    Longest(Box<longest::Matcher>),
    /// The direct definition, for patterns that neither fast evaluator supports.
    Definition,
}

impl Oracle {
    /// The steps allowed for one subject unless [`with_budget`](Self::with_budget) says otherwise.
    /// It is multiplied by the [factor on all limits](rexamine_syntax::limits).
    pub const DEFAULT_BUDGET: u64 = 500_000_000;

    /// Reads `pattern` in `dialect`.
    pub fn new(pattern: &str, flags: Flags, dialect: &Dialect) -> Result<Oracle, Refusal> {
        Pattern::parse(pattern, flags, dialect).map(Oracle::from)
    }

    /// The same oracle, giving up after `steps` steps on one subject. The factor on all limits
    /// does not change this number. A pattern that is left to the slower [`Definition`] gets a
    /// twentieth of it.
    pub fn with_budget(self, steps: u64) -> Self {
        self.with_limit(Limit::Explicit(steps))
    }

    /// The same oracle, with a budget that may be a default of the caller's.
    #[doc(hidden)]
    pub fn with_limit(self, budget: Limit) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// The pattern that is judged.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// What the pattern matches in `subject`.
    pub fn answer(&mut self, subject: &str, mode: Mode) -> Verdict {
        self.pattern.read_subject(subject, &mut self.text)?;
        let (rules, budget) = (self.pattern.rules(), self.budget());
        match &mut self.evaluator {
            Evaluator::FirstMatch(matcher) => matcher.answer(rules, &self.text, mode, budget, true),
            Evaluator::Longest(matcher) => matcher.answer(rules, &self.text, mode, budget),
            Evaluator::Definition => {
                let definition = Definition::new(&self.pattern);
                let definition = match self.budget {
                    Some(budget) => {
                        definition.with_limit(budget.map(|steps| steps / DEFINITION_SLOWDOWN))
                    }
                    None => definition,
                };
                definition.answer(subject, mode)
            }
        }
    }

    /// The answers for all subjects of up to `max_len` characters of `alphabet`, many times faster
    /// than one by one. `None` where there is no such shortcut: in [`Mode::All`], under a POSIX
    /// order, for calls, and whenever a subject would be refused.
    pub fn sweep(&mut self, alphabet: &str, max_len: usize, mode: Mode) -> Option<Sweep> {
        let (max_len, budget) = (u16::try_from(max_len).ok()?, self.budget());
        let Evaluator::FirstMatch(matcher) = &mut self.evaluator else { return None };
        let alphabet: String = alphabet.chars().unique().collect();
        self.pattern.read_subject(&alphabet, &mut self.text).ok()?;
        let one_unit_each = !alphabet.is_empty() && self.text.len() == alphabet.chars().count();
        one_unit_each.then(|| matcher.sweep(&self.text, max_len, mode, budget))?
    }

    /// Whether a backtracking matcher without memoization would take more than `steps` steps. An
    /// engine of that kind is not at fault for being slow on such a subject. The answer is `false`
    /// in dialects whose engines do not backtrack.
    pub fn plain_backtracking_exceeds(&mut self, steps: u64, subject: &str, mode: Mode) -> bool {
        let rules = self.pattern.rules();
        if rules.order != Order::FirstMatch
            || rules.empty_iteration == EmptyIteration::NoRevisit
            || self.pattern.read_subject(subject, &mut self.text).is_err()
        {
            return false;
        }
        let verdict = match &mut self.evaluator {
            Evaluator::FirstMatch(matcher) => {
                matcher.answer(rules, &self.text, mode, Limit::Explicit(steps), false)
            }
            _ => Definition::new(&self.pattern)
                .with_budget(steps / DEFINITION_SLOWDOWN)
                .answer(subject, mode),
        };
        verdict.is_err_and(|refusal| refusal.kind == RefusalKind::GaveUp)
    }

    fn budget(&self) -> Limit {
        self.budget.unwrap_or(Limit::Default(Self::DEFAULT_BUDGET))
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
