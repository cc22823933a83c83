//! Making a failing case as small and as plain as it can be.

mod patterns;
mod scaling;
mod subjects;

use std::collections::HashSet;

use itertools::Itertools;
use rexamine_syntax::{Dialect, Mode, Options};

use crate::{Batch, Case};

/// The smallest case near `case` for which `fails` still holds. `fails` is taken to hold for
/// `case`, and is also asked about patterns that the dialect rejects.
///
/// ```
/// use rexamine_oracle::{Case, Dialect, shrink};
///
/// let fails = |case: &Case| case.pattern.contains("*?") && case.subject.contains('\n');
/// let small = shrink(Case::new("^(x|[yz]*?)+w$", "one\ntwo"), &Dialect::PCRE2, fails);
/// assert_eq!((small.pattern.as_str(), small.subject.as_str()), ("*?", "\n"));
/// ```
pub fn shrink(case: Case, dialect: &Dialect, mut fails: impl FnMut(&Case) -> bool) -> Case {
    shrink_in_batches(case, dialect, |batch| batch.cases().position(|case| fails(&case)))
}

/// As [`shrink`], for an engine that is cheaper to ask about many subjects at once.
/// `first_failure` gives the index of the first subject on which the batch fails.
pub fn shrink_in_batches(
    mut case: Case,
    dialect: &Dialect,
    mut first_failure: impl FnMut(&Batch) -> Option<usize>,
) -> Case {
    let mut tried = HashSet::new();
    let mut attempt = |batch: Batch| {
        let new = !batch.subjects.is_empty() && tried.insert(batch.clone());
        let index = new.then(|| first_failure(&batch))??;
        batch.subjects.get(index).map(|subject| batch.on(subject))
    };
    // Every step lowers `case.size()` or makes a long subject more uniform, so this ends.
    loop {
        if let Some(smaller) = case.scaled_down(dialect).find_map(&mut attempt) {
            case = smaller;
            continue;
        }
        let shorter =
            if case.has_long_subject() { Vec::new() } else { subjects::smaller(&case.subject) };
        if let Some(smaller) = attempt(case.on(shorter)) {
            case = smaller;
            continue;
        }
        let nearby = subjects::nearby(&case);
        let smaller_patterns = patterns::smaller(&case, dialect)
            .into_iter()
            .map(|pattern| Case { pattern, ..case.clone() });
        let next = plainer_questions(&case)
            .chain(smaller_patterns)
            .map(|candidate| candidate.on(nearby.clone()))
            .chain(renamings(&case).map(|renamed| Batch::from(&renamed)))
            .find_map(&mut attempt);
        match next {
            Some(smaller) => case = smaller,
            None => return case,
        }
    }
}

/// One step of shrinking, for frameworks that do the rest: valid cases that are smaller than `case`.
#[cfg(any(feature = "proptest", feature = "quickcheck"))]
pub(crate) fn smaller_cases(case: &Case, dialect: &Dialect) -> Vec<Case> {
    let subjects = subjects::smaller(&case.subject)
        .into_iter()
        .map(|subject| Case { subject, ..case.clone() });
    let patterns = patterns::smaller(case, dialect)
        .into_iter()
        .map(|pattern| Case { pattern, ..case.clone() });
    let smaller = subjects.chain(plainer_questions(case)).chain(patterns).chain(renamings(case));
    smaller
        .filter(|case| crate::Pattern::parse(&case.pattern, case.flags, dialect).is_ok())
        .collect()
}

fn plainer_questions(case: &Case) -> impl Iterator<Item = Case> {
    let search = (case.mode != Mode::Search).then(|| case.clone().with_mode(Mode::Search));
    search
        .into_iter()
        .chain(case.flags.letters().map(|f| case.clone().with_flags(case.flags.with(f, false))))
        .chain(case.with_smaller_options())
}

/// The smallest subject near `subject` for which `fails` still holds.
pub(crate) fn smallest_subject(mut subject: String, mut fails: impl FnMut(&str) -> bool) -> String {
    while let Some(smaller) = subjects::smaller(&subject).into_iter().find(|smaller| fails(smaller))
    {
        subject = smaller;
    }
    subject
}

/// The case with two characters swapped throughout, where that makes it plainer.
fn renamings(case: &Case) -> impl Iterator<Item = Case> {
    let used = case.subject.chars().chain(case.pattern.chars().filter(|c| c.is_alphabetic()));
    let pairs = used.unique().flat_map(|old| PLAIN.chars().take(7).map(move |new| (old, new)));
    pairs
        .map(|(old, new)| {
            let swap = |c| {
                if c == old {
                    new
                } else if c == new {
                    old
                } else {
                    c
                }
            };
            let [pattern, subject] =
                [&case.pattern, &case.subject].map(|t| t.chars().map(swap).collect());
            Case { pattern, subject, ..case.clone() }
        })
        .filter(|renamed| renamed.size() < case.size())
}

/// Characters from the plainest on. All others follow in their own order.
const PLAIN: &str = "abcAB\né.*+?";

/// Shorter texts first, then plainer ones.
fn text_size(text: &str) -> (usize, Vec<u32>) {
    let rank =
        |c| PLAIN.chars().position(|plain| plain == c).map_or(u32::from(c) + 16, |i| i as u32);
    (text.chars().count(), text.chars().map(rank).collect())
}

impl Case {
    /// The case with a bound dropped or lowered, or with a shorter template.
    #[doc(hidden)]
    pub fn with_smaller_options(&self) -> Vec<Case> {
        let Options { start, end, ref template, .. } = self.options;
        let lower = |bound: Option<usize>| bound?.checked_sub(1);
        let bounded =
            |start, end| self.clone().with_options(self.options.clone().with_bounds(start, end));
        let mut cases = vec![
            bounded(None, end),
            bounded(start, None),
            bounded(lower(start), end),
            bounded(start, lower(end)),
        ];
        let subject = self.subject.chars().skip(1).collect();
        cases.extend(lower(start).map(|_| Case { subject, ..bounded(lower(start), lower(end)) }));
        let shorter = template.iter().flat_map(|it| subjects::smaller(it));
        cases.extend(
            shorter.map(|it| self.clone().with_options(self.options.clone().with_template(it))),
        );
        cases.retain(|case| case.size() < self.size());
        cases
    }

    /// A key by which smaller and plainer cases sort first: the order that shrinking descends.
    pub fn size(&self) -> impl Ord + use<> {
        let question = (self.mode != Mode::Search, self.flags.letters().count());
        let options =
            (self.options.start, self.options.end, self.options.template.as_deref().map(text_size));
        (text_size(&self.pattern), question, options, text_size(&self.subject))
    }
}
