//! What a suite says the answer is. Most formats tell only a part of it.

use rexamine_syntax::{Answer, Match};

use super::formats::pcre2test::Printing;
use super::formats::perl::Template;
use super::test::{NotRun, Question, unsupported};

#[derive(Clone, Debug)]
pub(crate) enum Expected {
    /// The pattern is rejected.
    Invalid,
    /// The pattern is accepted.
    Valid,
    /// There is a match, wherever it is.
    AnyMatch,
    /// The answer is exactly this one.
    Exactly(Answer),
    /// The answer is this one in the groups and matches that the extent covers.
    Spans(Answer, Extent),
    /// The answer is any other than this one.
    Not(Answer),
    /// pcre2test would print these lines for the answer.
    Printed(Vec<String>, Printing),
    /// There is a match, after which the Perl string has this value.
    Interpolated(String, Template),
}

/// How much of an answer is compared. Unset groups at the end of a match never are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub groups: usize,
    pub matches: usize,
}

impl Extent {
    pub const WHOLE: Extent = Extent::groups(usize::MAX);

    pub const fn groups(groups: usize) -> Extent {
        Extent { groups, matches: usize::MAX }
    }

    fn of(self, answer: &Answer) -> Answer {
        let cut = |found: &Match| {
            let groups = &found.groups()[..self.groups.min(found.groups().len())];
            let set = groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
            Match::new(groups[..set].to_vec())
        };
        match answer {
            Answer::All(all) => Answer::All(all.iter().take(self.matches).map(cut).collect()),
            one => one.map(cut),
        }
    }
}

impl Expected {
    /// Whether an engine is right that says no more than that the pattern `matches`, or does not.
    fn allows(&self, matches: bool) -> Result<bool, NotRun> {
        Ok(match self {
            Expected::Invalid => false,
            Expected::Valid => true,
            Expected::AnyMatch | Expected::Interpolated(..) => matches,
            Expected::Exactly(answer) | Expected::Spans(answer, _) => answer.is_match() == matches,
            Expected::Not(wrong) if wrong.is_match() && matches => {
                return Err(unsupported("offsets, which this engine does not report"));
            }
            Expected::Not(wrong) => wrong.is_match() != matches,
            Expected::Printed(lines, _) => Printing::shows_a_match(lines) == matches,
        })
    }

    fn describe(&self) -> String {
        match self {
            Expected::Invalid => "invalid".into(),
            Expected::Valid => "a valid pattern".into(),
            Expected::AnyMatch => "a match".into(),
            Expected::Exactly(answer) | Expected::Spans(answer, _) => answer.to_string(),
            Expected::Not(answer) => format!("anything but {answer}"),
            Expected::Printed(lines, _) => lines.join(", "),
            Expected::Interpolated(value, template) => format!("{template} = {value}"),
        }
    }
}

impl Question {
    /// What the suite expects, in words for people.
    pub fn expectation(&self) -> String {
        self.expected.describe()
    }

    /// Whether the suite expects the pattern to be rejected as invalid.
    pub fn expects_rejection(&self) -> bool {
        matches!(self.expected, Expected::Invalid)
    }

    /// Judges a matcher's answer. Returns `None` if it is as expected, and otherwise the answer,
    /// worded like the [`expectation`](Self::expectation).
    ///
    /// A matcher that reports group 0 alone passes `false` for `has_groups`. The error says that the
    /// test cannot be decided from this answer.
    pub fn objection(&self, answer: &Answer, has_groups: bool) -> Result<Option<String>, NotRun> {
        let visible = Extent::groups(if has_groups { usize::MAX } else { 1 });
        let same = |x, extent: Extent| visible.of(&extent.of(x)) == visible.of(&extent.of(answer));
        let agrees = match &self.expected {
            Expected::Invalid => false,
            Expected::Valid => true,
            Expected::AnyMatch => answer.is_match(),
            _ if matches!(answer, Answer::Misaligned { .. }) => false,
            expected if matches!(answer, Answer::YesOrNo(_)) => {
                expected.allows(answer.is_match())?
            }
            Expected::Exactly(expected) if has_groups => expected == answer,
            Expected::Exactly(expected) => same(expected, Extent::WHOLE),
            Expected::Spans(expected, extent) => same(expected, *extent),
            Expected::Not(wrong) if !same(wrong, Extent::WHOLE) => true,
            Expected::Not(_) if has_groups => false,
            Expected::Printed(lines, printing) => {
                let printed = printing.lines(answer, &self.input.subject);
                let agrees = Printing::agree(lines, &printed, has_groups);
                return Ok((!agrees).then(|| printed.join(", ")));
            }
            Expected::Interpolated(..) if !answer.is_match() => false,
            Expected::Interpolated(value, template) if has_groups || !template.reads_groups() => {
                let actual = template.value(&answer.matches()[0], self)?;
                return Ok((actual != *value).then(|| format!("{template} = {actual}")));
            }
            Expected::Not(_) | Expected::Interpolated(..) => {
                return Err(unsupported("groups, which this engine does not report"));
            }
        };
        Ok((!agrees).then(|| answer.to_string()))
    }
}
