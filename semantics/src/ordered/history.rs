//! Every span that each group takes on the way to a match (Berglund and van der Merwe 2017,
//! Remark 7).

use std::ops::ControlFlow;

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Expr, Kind, Match, Mode, Pattern, Refusal, Span};

use super::{Evaluation, Observer, Step};
use crate::modes;

pub(crate) fn history(
    pattern: &Pattern,
    subject: &str,
    mode: Mode,
    budget: Limit,
) -> Result<Option<Vec<Vec<Span>>>, Refusal> {
    // These enter a group without setting it, or leave it without passing its end.
    let call = || pattern.expr().nodes().find(|node| matches!(node.kind, Kind::Call(_)));
    if let Some(node) = pattern.expr().control().or_else(call) {
        return Err(Refusal::unsupported("the history of this construct").at(node.span));
    }
    if !mode.is_one_search() {
        return Err(Refusal::unsupported(format!("a history in the mode {mode}")));
    }
    let mut text = Vec::new();
    pattern.read_subject(subject, &mut text)?;
    let mut log = Log { nodes: pattern.expr().nodes().collect(), numbers: Vec::new(), spans: None };
    // The spans travel as the groups of one match, which converts them to code points.
    let answer = modes::answer(pattern.rules(), &text, mode, |search| {
        Evaluation::new(pattern, &text, budget).observe(search, &mut log)?;
        Ok(log.spans.take())
    })?;
    Ok(answer.matches().first().map(|found| {
        let mut history = vec![Vec::new(); pattern.group_count() + 1];
        log.numbers
            .iter()
            .zip(found.groups())
            .for_each(|(&number, &span)| history[number].extend(span));
        history
    }))
}

/// The captures on the first way to match.
struct Log<'p> {
    nodes: Vec<&'p Expr>,
    /// The group of each of the `spans`.
    numbers: Vec<usize>,
    spans: Option<Match>,
}

impl Observer for Log<'_> {
    fn step(&mut self, _: Step) {}

    fn matched(&mut self, found: Match, way: &[Step]) -> ControlFlow<()> {
        let (mut opened, mut spans) = (Vec::new(), vec![found.group(0)]);
        self.numbers = vec![0];
        for step in way {
            let Kind::Group(number, _) = self.nodes[step.node].kind else { continue };
            if step.begins {
                opened.push(step.at);
            } else if let Some(at) = opened.pop() {
                // In a lookbehind that reads backwards, a group begins at its end.
                spans.push(Some(Span::new(at.min(step.at), at.max(step.at))));
                self.numbers.push(number);
            }
        }
        self.spans = Some(spans.into_iter().collect());
        ControlFlow::Break(())
    }
}
