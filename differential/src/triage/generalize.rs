//! From a failure to its trigger: each part is replaced by others, and where the fault stays the
//! part becomes a hole (Gopinath et al. 2020, "Abstracting Failure-Inducing Inputs").

use itertools::Itertools;
use rexamine_oracle::{Case, Mode, Span};
use rexamine_syntax::{Greed, Quantifier};

use super::edits::Editor;
use super::shape::{Construct, Node, Shape};
use super::template::{self, COUNTS, GREEDS, Hole, Quantifiers, Template};
use super::{
    Argument, Detector, Failure, Respelling, SubjectTrait, Symptom, Trials, Trigger, subjects,
};

struct Generalizer<'g> {
    trials: &'g mut Trials,
    failure: &'g Failure,
    shape: &'g Shape,
}

impl Trials {
    /// The trigger of a failure that has been shrunk.
    pub fn detector(&mut self, failure: &Failure) -> Detector {
        let is_repeatable = failure.after.is_empty();
        let trigger =
            if is_repeatable { self.trigger(failure) } else { Trigger::of_unrepeatable(failure) };
        Detector::lenient(trigger, self.dialect())
    }

    /// The case nearest to a smallest failing one that the engine gets right on the same subject.
    pub fn near_miss(&mut self, failure: &Failure) -> Option<Case> {
        let case = &failure.case;
        // Nobody could spot the difference in a long pattern, and ranking its edits takes cubic time.
        if case.pattern.len() > 400 {
            return None;
        }
        let editor = Editor { case, shape: self.shape(case), notation: self.notation };
        let others = editor.simplifications().into_iter().chain(editor.cuts());
        let others =
            others.filter(|other| other.subject == case.subject && self.shape(other).is_some());
        let others =
            others.sorted_by_key(|other| strsim::levenshtein(&other.pattern, &case.pattern));
        let shorter = subjects::near(&case.subject)
            .into_iter()
            .skip(1)
            .flat_map(|it| case.on(vec![it]).cases().next());
        // An edit that changes the right answer tells less about what the engine can do.
        let (same, other): (Vec<_>, Vec<_>) =
            others.take(40).take_while(|_| !self.is_over()).partition(|other| {
                let reply = self.expected(&other.into()).ok();
                reply.and_then(|it| it.outcome(0)).as_ref() == Some(&failure.expected)
            });
        same.into_iter().chain(other).chain(shorter).find(|other| self.is_right(other))
    }

    /// The failure's own symptom, and the wrong answers that its pattern gets on other subjects.
    /// The pattern is as small as can be, so these are hardly of another fault.
    fn symptoms(&mut self, failure: &Failure) -> Vec<Symptom> {
        let mut symptoms = vec![failure.symptom];
        if !failure.stops_the_engine {
            let others =
                self.failures(failure, &failure.case.on(subjects::anew(&failure.case.subject)));
            symptoms.extend(others.iter().map(|it| it.symptom).filter(|it| it.is_wrong_answer()));
        }
        symptoms.into_iter().unique().collect()
    }

    fn trigger(&mut self, failure: &Failure) -> Trigger {
        let case = &failure.case;
        let general = self.shape(case).map(|shape| {
            let mut generalizer = Generalizer { trials: self, failure, shape: &shape };
            let nodes = shape.nodes_in_context().into_iter().take(40);
            let holes = nodes.filter_map(|(node, parent)| generalizer.hole(node, parent)).collect();
            template::with_holes(&shape, holes)
        });
        // A stand-in may be invalid where the part was not, as a count is in some lookbehinds.
        let general = general.filter(|text| {
            let read = Template::read(text, case.flags, self.dialect()).ok();
            read.zip(self.shape(case)).is_some_and(|(template, shape)| template.is_in(&shape))
        });
        let cures =
            Respelling::ALL.into_iter().filter(|&by| self.cure(failure, by).is_some()).collect();
        Trigger {
            pattern: general.unwrap_or_else(|| case.pattern.clone()),
            flags: case.flags,
            mode: Some(case.mode).filter(|&mode| mode != Mode::Search),
            arguments: Argument::of(&case.options),
            subject: SubjectTrait::of(&case.subject),
            symptoms: self.symptoms(failure),
            message: failure.gist(),
            cures,
            broad: false,
        }
    }
}

impl Generalizer<'_> {
    /// Whether the fault still shows, on some subject, with `text` in place of `span`.
    fn stays(&mut self, span: Span, text: &str) -> bool {
        let case = &self.failure.case;
        let other = case.about(self.shape.with(span, text), "");
        let subjects = match self.failure.stops_the_engine {
            true => vec![case.subject.clone()],
            false => subjects::anew(&case.subject),
        };
        self.trials.first_on(self.failure, &other, subjects).is_some()
    }

    fn hole(&mut self, node: &Node, parent: Construct) -> Option<(Span, String)> {
        let (text, notation) = (self.shape.text(node), self.trials.notation);
        let mut stays_with = |others: &[&str], construct, enough: usize| {
            let others = others.iter().filter(|other| **other != text);
            let others = others.map(|other| notation.bound(other, construct, parent));
            others.filter(|other| self.stays(node.span, other)).take(enough).count() == enough
        };
        let hole = match node.construct {
            Construct::Loop(counts) => return self.hole_for_quantifier(node, counts),
            Construct::Empty if stays_with(&["a", "b"], Construct::Set, 1) => Hole::Any,
            Construct::Empty if stays_with(&["a*", "b*"], Construct::Sequence, 1) => Hole::Empty,
            Construct::Literal(_)
                if stays_with(&[".", "[ab]", &format!("[{text}c]")], Construct::Set, 1)
                    && (text.chars().all(|c| c.is_ascii_alphanumeric())) =>
            {
                Hole::Char
            }
            Construct::Set
                if stays_with(&[".", "[ab]", "[^c]", r"\w", "[[:alpha:]]"], Construct::Set, 2) =>
            {
                Hole::Class
            }
            Construct::Assertion
                if stays_with(&["^", "$", r"\b", r"\B", "(?=a)"], Construct::Assertion, 2) =>
            {
                Hole::Assertion
            }
            _ => return None,
        };
        Some((node.span, hole.text()))
    }

    /// The counts are tried with the loop's own greed, and the greeds with its own counts.
    fn hole_for_quantifier(&mut self, node: &Node, own: Quantifier) -> Option<(Span, String)> {
        if template::bound(own) > 3 || !template::is_usual(self.shape.quantifier_text(node)) {
            return None;
        }
        let (span, own_count) = (node.quantifier_span(), template::kind_of_count(own));
        let is_stop = self.failure.stops_the_engine;
        let mut stays = |count: &str, greed| {
            let mark = match greed {
                Greed::Greedy => "",
                Greed::Lazy => "?",
                Greed::Possessive => "+",
            };
            let text = self.trials.notation.spell(&format!("{count}{mark}"));
            // In some dialects `*+` is a loop around a loop.
            let case = Case::new(format!("a{text}"), "");
            let is_read_so = self.trials.shape(&case).is_some_and(
                |it| matches!(it.root.construct, Construct::Loop(read) if read.greed == greed && it.root.children[0].children.is_empty()),
            );
            (count, greed) == (own_count, own.greed) || (is_read_so && self.stays(span, &text))
        };
        // Each try that stops the engine is dear, and it is mostly a loop without a bound that does.
        let is_worth_a_try =
            |count: &&str| !is_stop || ["*", "+", "{2,}", own_count].contains(count);
        let counts = COUNTS
            .into_iter()
            .filter(is_worth_a_try)
            .filter(|count| stays(count, own.greed))
            .collect_vec();
        let greeds =
            GREEDS.into_iter().map(|it| it.1).filter(|&it| stays(own_count, it)).collect_vec();
        (counts.len() + greeds.len() > 2).then(|| (span, Quantifiers { counts, greeds }.text()))
    }
}
