//! Why a group does not have the span that the user expected.

use std::ops::ControlFlow;

use rexamine_semantics::ordered::{self, Step};
use rexamine_syntax::{Match, Mode, Order, Pattern, Refusal, Span};
use serde::Serialize;

use super::question::{BUDGET, Question};
use super::rivals::{AfterWinner, parting};
use super::{Reason, longest, rule};
use crate::verdict::SLOWER;

/// Whether a match with some span for a group exists, and why it was not chosen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct WhyNot {
    /// Whether there is such a match. `None` if there were too many ways to look at.
    pub exists: Option<bool>,
    /// The most preferred such match.
    pub groups: Option<Match>,
    /// Why it is not the answer. `None` if it is.
    #[serde(flatten)]
    pub reason: Option<Reason>,
}

/// Looks for a way to match in which `group` has `span`.
pub fn why_not(
    pattern: &Pattern,
    subject: &str,
    mode: Mode,
    group: usize,
    span: Span,
) -> Result<WhyNot, Refusal> {
    let question = Question::new(pattern, subject, mode)?;
    let length = subject.chars().count();
    if group > pattern.group_count() {
        return Err(Refusal::invalid(format!("the pattern has no group {group}")));
    }
    if span.start > span.end || span.end > length {
        return Err(Refusal::invalid(format!(
            "{span} is no span of a subject of {length} characters"
        )));
    }
    Ok(match best_such(&question, &|found| found.group(group) == Some(span)) {
        Ok(Some((found, reason))) => WhyNot { exists: Some(true), groups: Some(found), reason },
        Ok(None) => {
            let sentence =
                format!("No way to match gives {} the span {span}.", question.group(group));
            let mut reason = Reason::new(&rule::NO_SUCH_MATCH, sentence);
            reason.in_pattern.extend(pattern.expr().group(group).map(|node| node.span));
            reason.in_subject = Some(span);
            WhyNot { exists: Some(false), groups: None, reason: Some(reason) }
        }
        Err(refusal) => WhyNot {
            exists: None,
            groups: None,
            reason: Some(Reason::cut_short("such a match", &refusal)),
        },
    })
}

type Found = Option<(Match, Option<Reason>)>;

/// The most preferred match that is `wanted`, and why it lost if it did.
pub(super) fn best_such(
    question: &Question,
    wanted: &dyn Fn(&Match) -> bool,
) -> Result<Found, Refusal> {
    let Some(winner) = question.winner().and_then(|found| found.group(0)) else { return Ok(None) };
    let mut has_winner = false;
    for (tried, start) in question.search.starts.clone().enumerate() {
        if tried > 2000 {
            return Err(Refusal::gave_up("the subject has over 2000 offsets to start from"));
        }
        let (any, found) = from_start(question, start, wanted)?;
        if let Some((found, reason)) = found {
            let later = question.span(start, start);
            let sentence = format!(
                "It starts at {}, and the search stops at the match from {}.",
                later.start, winner.start
            );
            let too_late =
                Reason { in_subject: Some(later), ..Reason::new(&rule::LEFTMOST_START, sentence) };
            return Ok(Some((found, if has_winner { Some(too_late) } else { reason })));
        }
        has_winner |= any;
    }
    Ok(None)
}

/// Whether anything matches from `start`, and the best that is `wanted`.
fn from_start(
    question: &Question,
    start: usize,
    wanted: &dyn Fn(&Match) -> bool,
) -> Result<(bool, Found), Refusal> {
    if question.pattern.rules().order != Order::FirstMatch {
        let ranked = longest::ranked(question, start)?;
        let such = ranked.iter().find(|ranked| wanted(&ranked.found));
        let such = such.map(|ranked| {
            (ranked.found.clone(), ranked.loss.map(|loss| longest::reason(question, &loss)))
        });
        return Ok((!ranked.is_empty(), such));
    }
    let such = std::cell::RefCell::new(None);
    let each = |found: Match, winner: &[Step], way: &[Step]| {
        let found = question.in_code_points(&found);
        if !wanted(&found) {
            return ControlFlow::Continue(());
        }
        such.replace(Some((found, parting(question, winner, way))));
        ControlFlow::Break(())
    };
    let (mut observer, search) = (AfterWinner { winner: None, each }, question.search_from(start));
    if !question.observe(&search, &mut observer)? && observer.winner.take().is_some() {
        such.take();
        ordered::observe(
            question.pattern,
            &question.text,
            &search,
            BUDGET / SLOWER,
            &mut observer,
        )?;
    }
    Ok((observer.winner.is_some(), such.take()))
}
