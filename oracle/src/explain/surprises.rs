//! Notes on what often surprises people in a match: text that a greedy loop gave back, and groups
//! that are unset, empty or left from an earlier iteration.

use std::ops::ControlFlow;

use rexamine_semantics::ordered::Step;
use rexamine_syntax::{Expr, Greed, Kind, Match, Span, limits};

use super::question::{BUDGET, Question, capitalized};
use super::rivals::AfterWinner;
use super::{MAX_EXPERIMENTS, Part, Reason, rule};
use crate::first_match;

/// The steps of the winning match, arranged as a tree.
pub(super) struct Parse<'p> {
    question: &'p Question<'p>,
    /// The visits, each listed before those inside it.
    visits: Vec<Visit<'p>>,
}

/// One pass through a node.
struct Visit<'p> {
    node: &'p Expr,
    /// What the node matched, in the pattern's units.
    span: Span,
    parent: Option<usize>,
    depth: usize,
    /// The last visit directly inside it.
    last_child: Option<usize>,
}

impl<'p> Parse<'p> {
    pub fn new(question: &'p Question, way: &[Step]) -> Parse<'p> {
        let (mut visits, mut open): (Vec<Visit>, Vec<usize>) = Default::default();
        for step in way {
            if step.begins {
                let (index, parent) = (visits.len(), open.last().copied());
                let span = Span::new(step.at, step.at);
                visits.push(Visit {
                    node: question.nodes[step.node],
                    span,
                    parent,
                    depth: open.len(),
                    last_child: None,
                });
                parent.into_iter().for_each(|parent| visits[parent].last_child = Some(index));
                open.push(index);
            } else if let Some(index) = open.pop() {
                visits[index].span.end = step.at;
            }
        }
        Parse { question, visits }
    }

    pub fn parts(&self) -> impl Iterator<Item = Part> {
        let part = |visit: &Visit| Part {
            in_pattern: visit.node.span,
            in_subject: self.read(visit),
            depth: visit.depth,
        };
        self.visits.iter().map(part)
    }

    fn read(&self, visit: &Visit) -> Span {
        self.question.span(visit.span.start, visit.span.end)
    }

    pub fn surprises(&self) -> Vec<Reason> {
        let is_greedy = |visit: &&Visit| match visit.node.kind {
            Kind::Repeat(counts, _) => {
                counts.greed == Greed::Greedy && counts.max != Some(counts.min)
            }
            _ => false,
        };
        let loops = self.visits.iter().filter(is_greedy).take(limits::size(MAX_EXPERIMENTS));
        let mut notes: Vec<Reason> = loops.filter_map(|visit| self.given_back(visit)).collect();
        notes.dedup_by(|later, earlier| later.in_pattern == earlier.in_pattern);
        let groups = self
            .question
            .winner()
            .into_iter()
            .flat_map(|winner| winner.groups().iter().enumerate().skip(1));
        notes.extend(groups.filter_map(|(number, &span)| self.odd_group(number, span)));
        notes
    }

    /// A note if the loop took less than it would with nothing after it.
    fn given_back(&self, visit: &Visit) -> Option<Reason> {
        let question = self.question;
        let needs_context = |node: &Expr| {
            matches!(node.kind, Kind::Backref(..) | Kind::Conditional(..) | Kind::Call(_))
        };
        let is_behind = self
            .outward(visit)
            .any(|outer| matches!(outer.node.kind, Kind::Look(look, _) if look.behind));
        if is_behind || visit.node.nodes().any(needs_context) {
            return None;
        }
        let mut search = question.search_from(visit.span.start);
        search.ends = 0..=question.text.len();
        let mut end = None;
        let each = |found: Match, _: &[Step], _: &[Step]| {
            end = found.group(0).map(|whole| whole.end);
            ControlFlow::Break(())
        };
        let alone = question.pattern.with_expr(visit.node.clone());
        first_match::observe(
            &alone,
            &question.text,
            &search,
            BUDGET / 8,
            &mut AfterWinner { winner: None, each },
        )
        .ok()?;
        let given = question.span(visit.span.end, end.filter(|&end| end > visit.span.end)?);
        let (code, text) = (question.code(visit.node.span), question.quoted(given));
        let sentence = format!(
            "{code} first takes {text} at offset {} too, and gives it back so that the rest can match.",
            given.start
        );
        Some(Reason::new(&rule::LOOP_GIVES_BACK, sentence).at(visit.node.span, given))
    }

    /// The visit and those around it, innermost first.
    fn outward<'v>(&'v self, visit: &'v Visit<'p>) -> impl Iterator<Item = &'v Visit<'p>> {
        std::iter::successors(Some(visit), |visit| Some(&self.visits[visit.parent?]))
    }

    /// The innermost loop around a visit that went on to another iteration after it.
    fn loop_that_went_on<'v>(&'v self, visit: &'v Visit<'p>) -> Option<&'v Visit<'p>> {
        self.outward(visit).find_map(|inner| {
            let outer = &self.visits[inner.parent?];
            let is_last = std::ptr::eq(&self.visits[outer.last_child?], inner);
            (matches!(outer.node.kind, Kind::Repeat(..)) && !is_last).then_some(outer)
        })
    }

    /// A note on the group with this number, if its final `span` may be surprising.
    fn odd_group(&self, number: usize, span: Option<Span>) -> Option<Reason> {
        let question = self.question;
        let is_call = |visit: &Visit| matches!(visit.node.kind, Kind::Call(_));
        let visits: Vec<&Visit> = self
            .visits
            .iter()
            .filter(|visit| matches!(visit.node.kind, Kind::Group(n, _) if n == number))
            .collect();
        let (name, node) =
            (capitalized(&question.group(number)), question.pattern.expr().group(number)?);
        let note = |rule, sentence: String| {
            Some(Reason::new(rule, format!("{name} {sentence}.")).at(node.span, span))
        };
        let Some(&last) = visits.last() else {
            return note(
                &rule::GROUP_NOT_ENTERED,
                format!("is unset: {}", self.why_not_entered(node)),
            );
        };
        if visits.iter().any(|visit| self.outward(visit).any(is_call)) {
            return None;
        }
        let (text, times) = (question.quoted(self.read(last)), visits.len());
        let later = self.loop_that_went_on(last).map(|outer| question.code(outer.node.span));
        match (span, later) {
            (None, Some(outer)) => note(
                &rule::GROUPS_IN_LOOP,
                format!("is unset: it matched {text}, but a later iteration of {outer} cleared it"),
            ),
            (None, None) => None,
            (Some(_), Some(outer)) => note(
                &rule::GROUPS_IN_LOOP,
                format!("is left from an earlier iteration of {outer}: the last one passes it by"),
            ),
            (Some(span), None) if span.is_empty() && times > 1 => {
                let before = question.quoted(self.read(visits[times - 2]));
                note(
                    &rule::EMPTY_ITERATION,
                    format!(
                        "is empty: after {before} it matches once more, the empty string, and this dialect keeps that"
                    ),
                )
            }
            (Some(span), None) if span.is_empty() => note(
                &rule::GROUP_MATCHED_EMPTY,
                format!("is set, but empty: it matches no character at offset {}", span.start),
            ),
            (Some(_), None) if times > 1 => note(
                &rule::LAST_ITERATION_CAPTURES,
                format!("matches {times} times, and holds only its last text"),
            ),
            (Some(_), None) => None,
        }
    }

    /// Says why the match did not enter `group`, judging by the innermost node around it that the
    /// match did enter.
    fn why_not_entered(&self, group: &Expr) -> String {
        let encloses = |outer: &&&Expr| outer.nodes().any(|inner| std::ptr::eq(inner, group));
        let visited =
            |outer: &&&Expr| self.visits.iter().any(|visit| std::ptr::eq(visit.node, **outer));
        let around = self.question.nodes.iter().rev().filter(|outer| {
            outer.span.start <= group.span.start && outer.span.end >= group.span.end
        });
        match around
            .filter(encloses)
            .find(visited)
            .map(|outer| (&outer.kind, self.question.code(outer.span)))
        {
            Some((Kind::Repeat(..), outer)) => format!("{outer} matches zero times"),
            Some((Kind::Look(..), outer)) => {
                format!("{outer} holds because its body does not match")
            }
            _ => "the match takes another branch".to_owned(),
        }
    }
}
