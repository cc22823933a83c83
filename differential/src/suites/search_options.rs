//! Answering a search with options that the line protocol cannot express, by the direct definition.

use rexamine_oracle::{Case, Dialect, Pattern, Refusal, Span, Verdict};
use rexamine_semantics::modes::{self, Search};
use rexamine_semantics::{Definition, ordered};
use rexamine_suites::SearchOptions;
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Assertion, CharSet, Expr, Kind, Newline};

pub(super) fn answer(
    options: &SearchOptions,
    case: &Case,
    dialect: &Dialect,
    budget: Option<u64>,
) -> Verdict {
    let mut pattern = Pattern::parse(&case.pattern, case.flags, dialect)?;
    let mut text = Vec::new();
    pattern.read_subject(&case.subject, &mut text)?;
    if let Some(terminator) = options.line_terminator {
        let expr = with_terminator(pattern.expr(), &case.pattern, &CharSet::single(terminator));
        pattern = Pattern::from_expr(expr, *pattern.rules());
    }
    let window = options.window.unwrap_or(Span::new(0, text.len()));
    let budget = budget.map_or(Limit::Default(Definition::DEFAULT_BUDGET), Limit::Explicit);
    let limit = if options.longest { usize::MAX } else { 1 };
    modes::answer(pattern.rules(), &text, case.mode, |search| {
        let ways = ordered::ranking_within(
            &pattern,
            &text,
            &narrow(options, search, window),
            limit,
            budget,
        )?;
        let found = ways.into_iter();
        Ok::<_, Refusal>(found.max_by_key(|found| found.group(0).map(|whole| whole.end)))
    })
}

/// Restricts `search` to the matches that the options allow.
fn narrow(options: &SearchOptions, search: &Search, window: Span) -> Search {
    let mut search = search.clone();
    let first = window.start.max(*search.starts.start());
    // After an empty match a dialect may retry in place, and then goes one character further.
    let last = if options.anchored { first.max(*search.ends.start()) } else { usize::MAX };
    search.starts = first..=last.min(window.end).min(*search.starts.end());
    search.ends = *search.ends.start()..=window.end;
    search.previous_end = search.previous_end.max(window.start);
    search
}

/// `expr`, parsed from `source`, with `terminators` in the place of `\n` in `.` and the line anchors.
fn with_terminator(expr: &Expr, source: &str, terminators: &CharSet) -> Expr {
    let line_feed = Newline::line_feed();
    let newline = Newline { terminators: terminators.clone(), crlf: false };
    let kind = match &expr.kind {
        Kind::Assert(Assertion::LineStart(old, at_end)) if *old == line_feed => {
            Kind::Assert(Assertion::LineStart(newline, *at_end))
        }
        Kind::Assert(Assertion::LineEnd(old)) if *old == line_feed => {
            Kind::Assert(Assertion::LineEnd(newline))
        }
        Kind::Chars(set)
            if &source[expr.span.range()] == "." && set.complement() == line_feed.terminators =>
        {
            Kind::Chars(terminators.complement())
        }
        _ => return expr.map_children(|child| with_terminator(child, source, terminators)),
    };
    Expr::new(kind, expr.span)
}
