//! The interpreter of .NET Framework and Mono, whose groups and loops keep their marks on one stack.

use rexamine_oracle::{Pattern, Span};
use rexamine_syntax::{Condition, Expr, Greed, Kind, Look, Quantifier};

use super::super::Disagreement;
use super::super::imitation::{Imitation, Next, Run, Stop};
use super::shortcuts;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fault {
    StrayMark,
    MergedLoops,
    MissingBranch,
    LostGroup,
}

/// The mark of a loop that has made no iteration.
const NO_MARK: i64 = -1;
/// Whatever lay above the top of the stack.
const GARBAGE: i64 = -2;

#[derive(Default)]
pub(crate) struct Mono {
    captures: Vec<(usize, Span)>,
    stack: Vec<i64>,
}

impl Imitation for Mono {
    type Fault = Fault;
    const FAULTS: &[Fault] =
        &[Fault::StrayMark, Fault::MergedLoops, Fault::MissingBranch, Fault::LostGroup];

    fn new(_: &Pattern) -> Self {
        Mono::default()
    }

    fn compiled(d: &Disagreement, faults: &[Fault]) -> Option<Pattern> {
        let mut pattern = d.pattern.clone();
        if faults.contains(&Fault::LostGroup) {
            pattern =
                Pattern::parse(&shortcuts::with_lost_groups(&pattern), d.case.flags, d.dialect)
                    .ok()?;
        }
        if faults.contains(&Fault::MergedLoops) {
            pattern = shortcuts::with_merged_loops(&pattern);
        }
        // The whole match is a group like any other.
        let whole = Kind::Group(0, Box::new(pattern.expr().clone()));
        Some(pattern.with_expr(whole.into()))
    }

    fn may_skip(run: &Run<Self>, start: usize, _: usize) -> bool {
        run.has(Fault::MissingBranch)
            && shortcuts::lone_branch_bars(run.pattern, run.text.get(start))
    }

    fn node<'t>(
        run: &mut Run<'t, Self>,
        expr: &'t Expr,
        at: usize,
        next: Next<'_, 't, Self>,
    ) -> bool {
        match &expr.kind {
            Kind::Group(number, body) => pushing(run, &[at as i64], |run| {
                run.go(body, at, &|run, end| {
                    popping(run, |run, [mark]| close(run, *number, mark, end, next))
                })
            }),
            Kind::Repeat(Quantifier { max: Some(0), .. }, _) => next(run, at),
            Kind::Repeat(Quantifier { min: 1, max: Some(1), .. }, body) => run.go(body, at, next),
            Kind::Repeat(quantifier, body) => repeat(run, *quantifier, body, at, next),
            Kind::Atomic(body) => {
                Mono::option(run, |run| committed(run, body, at).is_some_and(|end| next(run, end)))
            }
            Kind::Look(look, body) => {
                Mono::option(run, |run| look_holds(run, *look, body, at) && next(run, at))
            }
            Kind::Conditional(condition, yes, no) => Mono::option(run, |run| {
                let holds = match condition {
                    Condition::GroupSet(numbers) => {
                        numbers.iter().any(|&n| run.engine.group(n).is_some())
                    }
                    Condition::Holds(test) => committed(run, test, at).is_some(),
                    _ => return run.give_up(Stop::Unknown),
                };
                run.go(if holds { yes } else { no }, at, next)
            }),
            _ => run.plain(expr, at, next),
        }
    }

    fn option<'t>(run: &mut Run<'t, Self>, go: impl FnOnce(&mut Run<'t, Self>) -> bool) -> bool {
        let count = run.engine.captures.len();
        go(run) || {
            run.engine.captures.truncate(count);
            false
        }
    }

    fn group(&self, number: usize) -> Option<Span> {
        self.captures.iter().rfind(|(group, _)| *group == number).map(|&(_, span)| span)
    }
}

/// Runs `go` with `values` on the stack, and takes them off again if it fails.
fn pushing<'t>(
    run: &mut Run<'t, Mono>,
    values: &[i64],
    go: impl FnOnce(&mut Run<'t, Mono>) -> bool,
) -> bool {
    let height = run.engine.stack.len();
    run.engine.stack.extend(values);
    go(run) || {
        run.engine.stack.truncate(height);
        false
    }
}

/// Runs `go` on the top of the stack, and puts that back if it fails.
fn popping<'t, const N: usize>(
    run: &mut Run<'t, Mono>,
    go: impl FnOnce(&mut Run<'t, Mono>, [i64; N]) -> bool,
) -> bool {
    let Some(&top) = run.engine.stack.last_chunk() else { return run.give_up(Stop::Corrupt) };
    run.engine.stack.truncate(run.engine.stack.len() - N);
    go(run, top) || {
        run.engine.stack.extend(top);
        false
    }
}

fn close<'t>(
    run: &mut Run<'t, Mono>,
    number: usize,
    mark: i64,
    end: usize,
    next: Next<'_, 't, Mono>,
) -> bool {
    let span = usize::try_from(mark).ok().filter(|&mark| mark <= run.text.len());
    let span = span.map(|mark| Span::new(mark.min(end), mark.max(end)));
    Mono::option(run, |run| {
        // A mark that is no offset does harm only once the match is reported.
        let Some(span) = span else { return next(run, end) && run.give_up(Stop::Corrupt) };
        run.engine.captures.push((number, span));
        run.start = span.start;
        if number == 0 && span.end != end {
            next(run, end) && run.give_up(Stop::Corrupt)
        } else {
            next(run, end)
        }
    })
}

/// The first end of `body`. A stray mark from it would be taken for the place to backtrack to.
fn committed<'t>(run: &mut Run<'t, Mono>, body: &'t Expr, at: usize) -> Option<usize> {
    let height = run.engine.stack.len();
    run.first_end(body, at, &|run, _| {
        run.engine.stack.len() == height || run.give_up(Stop::Corrupt)
    })
}

fn look_holds<'t>(run: &mut Run<'t, Mono>, look: Look, body: &'t Expr, at: usize) -> bool {
    let outer = std::mem::replace(&mut run.backward, look.behind);
    let mut matched = false;
    Mono::option(run, |run| {
        matched = committed(run, body, at).is_some();
        !look.negated
    });
    run.backward = outer;
    matched != look.negated
}

fn repeat<'t>(
    run: &mut Run<'t, Mono>,
    quantifier: Quantifier,
    body: &'t Expr,
    at: usize,
    next: Next<'_, 't, Mono>,
) -> bool {
    let Quantifier { min, max, .. } = quantifier;
    let is_counted = max.is_some() || min > 1;
    let decide = if is_counted { after_counted } else { after_uncounted };
    // The count is that of the optional iterations, so it starts below zero.
    let entry = if min == 0 { [NO_MARK, 0] } else { [at as i64, 1 - i64::from(min)] };
    pushing(run, &entry[..1 + usize::from(is_counted)], |run| {
        let decide = |run: &mut Run<'t, Mono>, end| decide(run, quantifier, body, end, next);
        if min == 0 { decide(run, at) } else { run.go(body, at, &decide) }
    })
}

fn after_uncounted<'t>(
    run: &mut Run<'t, Mono>,
    quantifier: Quantifier,
    body: &'t Expr,
    at: usize,
    next: Next<'_, 't, Mono>,
) -> bool {
    let again = |run: &mut Run<'t, Mono>, end| after_uncounted(run, quantifier, body, end, next);
    let iterate =
        |run: &mut Run<'t, Mono>| pushing(run, &[at as i64], |run| run.go(body, at, &again));
    let strays = quantifier.greed == Greed::Lazy
        && run.has(Fault::StrayMark)
        && run.engine.stack.last() == Some(&(at as i64));
    let matched = popping(run, |run, [mark]| match (quantifier.greed, mark == at as i64) {
        _ if strays => pushing(run, &[mark], |run| next(run, at)),
        (_, true) => next(run, at),
        (Greed::Lazy, false) => next(run, at) || iterate(run),
        (_, false) => iterate(run) || next(run, at),
    });
    // Going back over a stray mark replaces it.
    if strays
        && !matched
        && run.guess(body)
        && let Some(mark) = run.engine.stack.last_mut()
    {
        *mark = GARBAGE;
    }
    matched
}

fn after_counted<'t>(
    run: &mut Run<'t, Mono>,
    quantifier: Quantifier,
    body: &'t Expr,
    at: usize,
    next: Next<'_, 't, Mono>,
) -> bool {
    let again = |run: &mut Run<'t, Mono>, end| after_counted(run, quantifier, body, end, next);
    let limit = quantifier.max.map_or(i64::MAX, |max| (max - quantifier.min).into());
    popping(run, |run, [mark, count]| {
        let iterate = |run: &mut Run<'t, Mono>| {
            pushing(run, &[at as i64, count + 1], |run| run.go(body, at, &again))
        };
        match quantifier.greed {
            _ if count < 0 => iterate(run),
            _ if count >= limit || mark == at as i64 => next(run, at),
            Greed::Lazy => next(run, at) || iterate(run),
            _ => iterate(run) || next(run, at),
        }
    })
}
