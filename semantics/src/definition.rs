//! The entry to the definitions that dialects are made of.

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Mode, Options, Order, Pattern, Refusal, Span, Verdict};

use crate::{longest, ordered, questions};

/// A pattern under the direct definition of its dialect.
///
/// ```
/// use rexamine_semantics::Definition;
/// use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
///
/// let pattern = Pattern::parse("(a*)*", Flags::NONE, &Dialect::PYTHON)?;
/// let answer = Definition::new(&pattern).answer("aa", Mode::Search)?;
/// assert_eq!(answer.to_string(), "0..2 2..2");
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Definition<'p> {
    pattern: &'p Pattern,
    budget: Limit,
}

impl<'p> Definition<'p> {
    /// The steps allowed for one subject unless [`with_budget`](Self::with_budget) says otherwise.
    /// It is multiplied by the [factor on all limits](rexamine_syntax::limits).
    pub const DEFAULT_BUDGET: u64 = 5_000_000;

    /// The definition of `pattern`.
    pub fn new(pattern: &'p Pattern) -> Self {
        Self { pattern, budget: Limit::Default(Self::DEFAULT_BUDGET) }
    }

    /// The same definition, giving up after `steps` steps on one subject. The factor on all
    /// limits does not change this number.
    pub fn with_budget(self, steps: u64) -> Self {
        self.with_limit(Limit::Explicit(steps))
    }

    /// The same definition, with a budget that may be another crate's default.
    #[doc(hidden)]
    pub fn with_limit(self, budget: Limit) -> Self {
        Self { budget, ..self }
    }

    /// What the pattern matches in `subject`.
    pub fn answer(&self, subject: &str, mode: Mode) -> Verdict {
        self.answer_with(subject, mode, &Options::NONE)
    }

    /// The answer to a question that has a start, an end or a template.
    pub fn answer_with(&self, subject: &str, mode: Mode, options: &Options) -> Verdict {
        questions::answer(self.pattern, subject, mode, options, |text, mode, part| {
            self.matches(text, mode, part)
        })
    }

    /// For each group from 0 on, every span that it took on the way to the match, in order. `None`
    /// if there is no match. A span counts even if the dialect later unsets the group.
    ///
    /// The mode must make one search, and the dialect must take the first match. For POSIX, the
    /// tagged automata of `rexamine-automata` keep histories.
    pub fn history(&self, subject: &str, mode: Mode) -> Result<Option<Vec<Vec<Span>>>, Refusal> {
        match self.pattern.rules().order {
            Order::FirstMatch => ordered::history(self.pattern, subject, mode, self.budget),
            _ => Err(Refusal::unsupported("a history in a dialect that takes the longest match")),
        }
    }

    /// The matches in a `part` of `text`, which is what [`questions::answer`] asks of a matcher.
    #[doc(hidden)]
    pub fn matches(&self, text: &str, mode: Mode, part: Option<Span>) -> Verdict {
        let Definition { pattern, budget } = *self;
        match pattern.rules().order {
            Order::FirstMatch => ordered::answer(pattern, text, mode, part, budget),
            Order::Posix | Order::Boost => longest::answer(pattern, text, mode, part, budget),
            _ => Err(Refusal::unsupported("this order of matches")),
        }
    }
}
