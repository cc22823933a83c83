//! The matches that lose under POSIX's and Boost's orders, and why they lose.

use rexamine_semantics::longest::{Loss, Ranked, Rule as Decided, ranking_within};
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Kind, Refusal, Span, limits};

use super::question::{BUDGET, Question};
use super::{Explanation, MAX_RIVALS, Part, Reason, Rival, Rule, rule};
use crate::verdict::DEFINITION_SLOWDOWN;

/// Every match that begins at `start`, the best first.
pub(super) fn ranked(
    question: &Question,
    start: usize,
    budget: u64,
) -> Result<Vec<Ranked>, Refusal> {
    ranking_within(
        question.pattern,
        &question.text,
        &question.search_from(start),
        usize::MAX,
        Limit::Default(2 * budget / DEFINITION_SLOWDOWN),
    )
}

/// Adds the winner's groups and the losing matches to `explanation`.
pub(super) fn rank(question: &Question, explanation: &mut Explanation) -> Result<(), Refusal> {
    let Some((winner, whole)) = question.winner().and_then(|found| Some((found, found.group(0)?)))
    else {
        return Ok(());
    };
    explanation.steps.push(Part {
        in_pattern: question.pattern.expr().span,
        in_subject: whole,
        depth: 0,
    });
    for node in &question.nodes {
        let Kind::Group(number, _) = node.kind else { continue };
        let Some(in_subject) = winner.group(number) else {
            let sentence = format!(
                "{} is unset: it has no part in the match, or none in the last iteration.",
                question.group(number)
            );
            let sentence = super::question::capitalized(&sentence);
            explanation
                .notes
                .push(Reason::new(&rule::GROUP_NOT_ENTERED, sentence).at(node.span, None));
            continue;
        };
        let depth =
            explanation.steps.iter().filter(|outer| outer.in_pattern.end >= node.span.end).count();
        explanation.steps.push(Part { in_pattern: node.span, in_subject, depth });
    }
    let all = ranked(question, whole.start, BUDGET)?;
    (explanation.ways, explanation.all_ways) = (all.len(), true);
    let rivals = all.into_iter().filter_map(|Ranked { found, loss, .. }| {
        Some(Rival { groups: found, reason: reason(question, &loss?) })
    });
    explanation.rivals.extend(rivals.take(limits::size(MAX_RIVALS)));
    Ok(())
}

/// Puts into words why a match lost.
pub(super) fn reason(question: &Question, loss: &Loss) -> Reason {
    let part = loss.group.map_or_else(|| question.code(loss.node), |number| question.group(number));
    let text = |span: Option<Span>| span.map_or("nothing".to_owned(), |span| question.quoted(span));
    let (won, lost) = (text(loss.winner), text(loss.rival));
    let start = |span: Option<Span>| span.unwrap_or_default().start;
    let sentence = match loss.rule {
        Decided::LongestMatch => format!("The whole match is longer: {won} against {lost}."),
        Decided::LongestIteration => {
            format!(
                "The iteration of {part} from offset {} is longer: {won} against {lost}.",
                start(loss.winner)
            )
        }
        Decided::LeftBranchOnTie => {
            format!("Two branches match the same text, and {part} is the left one.")
        }
        Decided::EmptyBeatsUnset => format!(
            "Both matches end alike, and {part} matches the empty string instead of taking no part."
        ),
        Decided::NoNeedlessIteration => {
            format!(
                "Both matches end alike, and one more, empty iteration of {part} is not needed."
            )
        }
        Decided::SetBeatsUnset => {
            format!("Both matches end alike, and {part} is set instead of unset.")
        }
        Decided::LeftmostGroup => {
            format!(
                "Both matches end alike, and {part} starts earlier: at {} against {}.",
                start(loss.winner),
                start(loss.rival)
            )
        }
        _ => format!("Both matches end alike, and {part} is longer: {won} against {lost}."),
    };
    let rule = Rule::all()
        .find(|rule| rule.name == loss.rule.name())
        .unwrap_or(&rule::LONGEST_SUBEXPRESSION);
    Reason::new(rule, sentence).at(loss.node, loss.winner)
}
