//! The verdict on a pattern and a subject.

use itertools::Itertools;
use rexamine_semantics::modes::{Scan, Search};
use rexamine_semantics::{Definition, questions};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{
    Dialect, Flags, InsideCharacters, Mode, Options, Order, Pattern, Refusal, RefusalKind, Verdict,
};

use crate::first_match::Shortcuts;
use crate::{Case, Sweep, first_match, longest};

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
    shortcuts: Shortcuts,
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
    const DEFAULT_LIMIT: Limit = Limit::Default(Self::DEFAULT_BUDGET);

    /// Reads `pattern` in `dialect`.
    pub fn new(pattern: &str, flags: Flags, dialect: &Dialect) -> Result<Oracle, Refusal> {
        Pattern::parse(pattern, flags, dialect).map(Oracle::from)
    }

    /// Reads the pattern of `case` in `dialect`, as one for bytes if the case is about bytes.
    pub fn for_case(case: &Case, dialect: &Dialect) -> Result<Oracle, Refusal> {
        case.parse(dialect).map(Oracle::from)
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

    /// The same oracle, using its memo from the first step on. Small cases can then test the memo,
    /// which they otherwise never reach.
    #[doc(hidden)]
    pub fn with_eager_memo(self) -> Self {
        Self { shortcuts: Shortcuts::Eager, ..self }
    }

    /// The pattern that is judged.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// What the pattern matches in `subject`.
    pub fn answer(&mut self, subject: &str, mode: Mode) -> Verdict {
        self.answer_with(subject, mode, &Options::NONE)
    }

    /// The answer to a question that has a start, an end or a template. For one about bytes, the
    /// oracle must come from [`for_case`](Self::for_case).
    ///
    /// ```
    /// use rexamine_oracle::{Answer, Dialect, Flags, Mode, Options, Oracle};
    ///
    /// let mut oracle = Oracle::new("a*", Flags::NONE, &Dialect::JAVA)?;
    /// let replaced = oracle.answer_with("baa", Mode::Replace, &Options::NONE.with_template("<$0>"))?;
    /// assert_eq!(replaced, Answer::Text("<>b<aa><>".into()));
    /// # Ok::<(), rexamine_oracle::Refusal>(())
    /// ```
    pub fn answer_with(&mut self, subject: &str, mode: Mode, options: &Options) -> Verdict {
        self.evaluate(subject, mode, options, self.budget, self.shortcuts)
    }

    /// The commonest question is one search in a whole subject of ASCII. Neither that subject nor the
    /// answer needs converting, so it goes straight to the machine.
    #[inline]
    fn evaluate(
        &mut self,
        subject: &str,
        mode: Mode,
        options: &Options,
        budget: Option<Limit>,
        shortcuts: Shortcuts,
    ) -> Verdict {
        if let Evaluator::FirstMatch(matcher) = &mut self.evaluator
            && options.is_none()
            && self.pattern.bytes().is_none()
            && let Some(search) = Search::only(mode, subject.len())
            && subject.is_ascii()
        {
            self.pattern.check_subject(subject)?;
            self.text.clear();
            self.text.extend(subject.bytes().map(u32::from));
            let budget = budget.unwrap_or(Self::DEFAULT_LIMIT);
            return matcher.search(&self.text, &search, budget, shortcuts);
        }
        self.evaluate_any(subject, mode, options, budget, shortcuts)
    }

    fn evaluate_any(
        &mut self,
        subject: &str,
        mode: Mode,
        options: &Options,
        given_budget: Option<Limit>,
        shortcuts: Shortcuts,
    ) -> Verdict {
        let Oracle { pattern, evaluator, text, .. } = self;
        let (rules, budget) = (pattern.rules(), given_budget.unwrap_or(Self::DEFAULT_LIMIT));
        questions::answer(pattern, subject, mode, options, |seen, mode, part| {
            pattern.read_subject(seen, text)?;
            match evaluator {
                Evaluator::FirstMatch(matcher) => {
                    let scan = Scan::new(pattern, text, part);
                    matcher.answer(rules, text, mode, scan, budget, shortcuts)
                }
                Evaluator::Longest(matcher) if part.is_none() => {
                    matcher.answer(rules, text, mode, budget)
                }
                _ => {
                    let slower = given_budget.map(|it| it.map(|steps| steps / DEFINITION_SLOWDOWN));
                    let definition =
                        slower.into_iter().fold(Definition::new(pattern), Definition::with_limit);
                    definition.matches(seen, mode, part)
                }
            }
        })
    }

    /// The answers for all subjects of up to `max_len` characters of `alphabet`, many times faster
    /// than one by one. `None` where there is no such shortcut: in [`Mode::All`], under a POSIX
    /// order, for calls, and whenever a subject would be refused.
    pub fn sweep(&mut self, alphabet: &str, max_len: usize, mode: Mode) -> Option<Sweep> {
        let (max_len, budget) =
            (u16::try_from(max_len).ok()?, self.budget.unwrap_or(Self::DEFAULT_LIMIT));
        let Evaluator::FirstMatch(matcher) = &mut self.evaluator else { return None };
        let alphabet: String = alphabet.chars().unique().collect();
        self.pattern.read_subject(&alphabet, &mut self.text).ok()?;
        let one_unit_each = !alphabet.is_empty() && self.text.len() == alphabet.chars().count();
        let stays_whole = self.pattern.rules().inside_characters == InsideCharacters::Never;
        let is_plain = alphabet.is_ascii() || (stays_whole && self.pattern.bytes().is_none());
        (one_unit_each && is_plain).then(|| matcher.sweep(&self.text, max_len, mode, budget))?
    }

    /// Whether a backtracking matcher without memoization would take more than `steps` steps. An
    /// engine of that kind is not at fault for being slow on such a subject. The answer is `false`
    /// in dialects whose engines do not backtrack.
    pub fn plain_backtracking_exceeds(&mut self, steps: u64, subject: &str, mode: Mode) -> bool {
        self.pattern.rules().backtracks()
            && self.tame_answer(steps, subject, mode, &Options::NONE).is_none()
    }

    /// The answer, unless [plain backtracking exceeds](Self::plain_backtracking_exceeds) `steps`.
    #[doc(hidden)]
    pub fn tame_answer(
        &mut self,
        steps: u64,
        subject: &str,
        mode: Mode,
        options: &Options,
    ) -> Option<Verdict> {
        let gave_up = |it: &Verdict| it.as_ref().is_err_and(|it| it.kind == RefusalKind::GaveUp);
        if self.pattern.rules().backtracks() {
            // Nearly all subjects take few steps, and counting with the memo pays only for the others.
            let few = steps.min(2000 + 20 * subject.len() as u64);
            let verdict = [(few, Shortcuts::None), (steps, Shortcuts::Counted)]
                .into_iter()
                .map(|(steps, way)| {
                    self.evaluate(subject, mode, options, Some(Limit::Explicit(steps)), way)
                })
                .find(|verdict| !gave_up(verdict))?;
            if self.budget.is_none_or(|budget| budget.value() >= steps) {
                return Some(verdict);
            }
        }
        Some(self.answer_with(subject, mode, options))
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
        Oracle { pattern, evaluator, budget: None, shortcuts: Shortcuts::All, text: Vec::new() }
    }
}
