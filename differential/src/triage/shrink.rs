//! Shrinking a failure, and going on past the smallest case to a normal form (Groce, Holmes and
//! Kellar 2017, "One Test to Rule Them All").
//!
//! Every step keeps the symptom. That makes it rarer for a case to slide from its own fault into a
//! more common one.

use std::collections::HashSet;

use itertools::Itertools;
use rexamine_oracle::{Case, Mode, Options};

use super::edits::Editor;
use super::{Failure, Symptom, Trials, subjects};

/// A subject of up to this many characters is not why an engine is slow.
const SHORT: usize = 4;

impl Trials {
    /// `failure` without the arguments that it does not need. A wrong match makes a replacement wrong
    /// too, and is the same fault with a start as without, so here the symptom may change.
    pub fn in_plainest_question(&mut self, mut failure: Failure) -> Failure {
        for plainer in [as_matches, without_bounds, as_text] {
            let kind = failure.kind();
            let mut cases = plainer(&failure.case).into_iter();
            let other = cases
                .find_map(|it| self.first_where(&failure, &(&it).into(), |it| it.kind() == kind));
            failure = other.unwrap_or(failure);
        }
        failure
    }

    /// `failure` without each part that it does not need. Parts are only cut, and the subject only
    /// loses characters, so this seldom slides.
    pub fn reduced(&mut self, failure: Failure) -> Failure {
        let failure = self.scaled_down(failure);
        self.descend(failure, false)
    }

    /// `failure` with its large parts cut down by halves.
    fn scaled_down(&mut self, mut failure: Failure) -> Failure {
        let mut tried = HashSet::new();
        while let Some(smaller) = failure.case.scaled_down(self.dialect()).find_map(|batch| {
            let is_worth_a_try = !self.is_over() && tried.insert(batch.clone());
            // As in `with_smaller_subject`, the subject of a hang stays.
            let subjects = match failure.symptom {
                Symptom::Hang if batch.pattern == failure.case.pattern => Vec::new(),
                _ => batch.subjects.clone(),
            };
            is_worth_a_try.then(|| self.first_on(&failure, &batch.on(""), subjects))?
        }) {
            failure = smaller;
        }
        failure
    }

    /// The normal form of `failure`. Parts are also replaced by plainer ones, and the subject is
    /// chosen anew, so that many cases of one fault end in the same one.
    pub fn normalized(&mut self, failure: Failure) -> Failure {
        self.descend(failure, true)
    }

    /// `case` with a longer subject, or with higher counts if its subject is too short to matter. An
    /// engine whose time grows steeply with either then takes far longer.
    pub fn heavier(&self, case: &Case) -> Option<Case> {
        let mut heavier = case.clone();
        if case.subject.chars().count() > SHORT {
            heavier.subject = case.subject.chars().flat_map(|c| [c, c]).collect();
        } else {
            let raised = |(before, c)| if before == '{' && c == '2' { '4' } else { c };
            heavier.pattern =
                [' '].into_iter().chain(case.pattern.chars()).tuple_windows().map(raised).collect();
        }
        (heavier != *case && !self.is_explosive(&heavier)).then_some(heavier)
    }

    /// Each step leads to a smaller case, so this ends.
    fn descend(&mut self, mut failure: Failure, normalizing: bool) -> Failure {
        let mut tried = HashSet::new();
        while !self.is_over() {
            let smaller = self.with_smaller_subject(&failure, normalizing);
            let Some(smaller) =
                smaller.or_else(|| self.with_smaller_pattern(&failure, normalizing, &mut tried))
            else {
                break;
            };
            failure = if smaller.case.is_large() { self.scaled_down(smaller) } else { smaller };
        }
        failure
    }

    fn with_smaller_subject(&mut self, failure: &Failure, normalizing: bool) -> Option<Failure> {
        if failure.case.has_long_subject() {
            return None;
        }
        let subject = &failure.case.subject;
        // The shortest subject that passes a short deadline is no hang under the full one. So the
        // subject of a hang is kept while its pattern shrinks, unless a very short one will do.
        let is_short = |other: &String| other.chars().count() <= SHORT;
        let mut smaller = subjects::shorter(subject);
        smaller.retain(|other| failure.symptom != Symptom::Hang || is_short(other));
        if failure.symptom != Symptom::Hang || (normalizing && is_short(subject)) {
            smaller.extend(subjects::plainer(subject));
        }
        self.first_on(failure, &failure.case, smaller)
    }

    fn with_smaller_pattern(
        &mut self,
        failure: &Failure,
        normalizing: bool,
        tried: &mut HashSet<Case>,
    ) -> Option<Failure> {
        let case = &failure.case;
        let editor = Editor { case, shape: self.shape(case), notation: self.notation };
        let simplifications = std::iter::once_with(|| editor.simplifications());
        let plainer = simplifications.take(usize::from(normalizing)).flatten();
        editor.cuts().into_iter().chain(plainer).find_map(|smaller| {
            let subjects = match failure.stops_the_engine {
                true => vec![smaller.subject.clone()],
                false if normalizing => subjects::anew(&smaller.subject),
                false => subjects::near(&smaller.subject),
            };
            tried.insert(smaller.clone()).then(|| self.first_on(failure, &smaller, subjects))?
        })
    }

    /// The first of `subjects` on which the pattern of `case` fails as `model` does.
    pub(super) fn first_on(
        &mut self,
        model: &Failure,
        case: &Case,
        subjects: Vec<String>,
    ) -> Option<Failure> {
        if !model.stops_the_engine {
            return self.first_like(model, &case.on(subjects));
        }
        // An engine that stops does not say on which subject of a batch.
        subjects.into_iter().find_map(|subject| self.first_like(model, &case.on(vec![subject])))
    }
}

fn as_matches(case: &Case) -> Vec<Case> {
    let options = Options::NONE.with_bytes(case.options.bytes);
    let is_of_text = Mode::OF_TEXT.contains(&case.mode);
    Vec::from_iter(is_of_text.then(|| case.clone().with_mode(Mode::All).with_options(options)))
}

fn without_bounds(case: &Case) -> Vec<Case> {
    let Options { start, end, .. } = case.options;
    let plain = case.clone().with_options(case.options.clone().with_bounds(None, None));
    let part =
        |start| String::from_iter(case.subject.chars().take(end.unwrap_or(usize::MAX)).skip(start));
    let subjects =
        [start.unwrap_or(0), 0].into_iter().filter(|_| case.options.has_bounds()).map(part);
    subjects.map(|subject| plain.about(&case.pattern, subject)).collect()
}

fn as_text(case: &Case) -> Vec<Case> {
    let plain = case.clone().with_options(case.options.clone().with_bytes(false));
    let bytes = Vec::from_iter(case.subject.chars().filter_map(|c| u8::try_from(c).ok()));
    let subjects = [String::from_utf8_lossy(&bytes).into_owned(), case.subject.clone()];
    subjects
        .into_iter()
        .filter(|_| case.options.bytes)
        .map(|it| plain.about(&case.pattern, it))
        .collect()
}
