//! Onigmo's way with groups and loops, as Ruby 3.1 has it.

use rexamine_oracle::{Pattern, Span};
use rexamine_semantics::holds;
use rexamine_syntax::{Condition, Expr, Greed, Kind, Look, Quantifier};

use super::super::imitation::{Imitation, Next, Run, Stop};
use super::super::shapes::{is_nothing, ungrouped};
use super::shortcuts;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fault {
    CountedLoops,
    UnsavedGroups,
    StaysClosed,
    EverySettingCounts,
    CalledLoop,
    LongerCase,
    UncheckedAtomicLoop,
    DotStarAnchor,
    LongNamesake,
    EmptyReference,
}

#[derive(Default)]
pub(crate) struct Ruby {
    /// Where each group last opened, and where it closed since.
    groups: Vec<(usize, Option<usize>)>,
    /// The groups that opened on the way here, each with what it held before.
    log: Vec<(usize, (usize, Option<usize>))>,
    /// The offset at which the character before is mistaken for the one after.
    misread: Option<usize>,
}

impl Imitation for Ruby {
    type Fault = Fault;
    const FAULTS: &[Fault] = &[
        Fault::CountedLoops,
        Fault::UnsavedGroups,
        Fault::StaysClosed,
        Fault::EverySettingCounts,
        Fault::CalledLoop,
        Fault::LongerCase,
        Fault::UncheckedAtomicLoop,
        Fault::DotStarAnchor,
        Fault::LongNamesake,
        Fault::EmptyReference,
    ];

    fn new(pattern: &Pattern) -> Self {
        Ruby { groups: vec![(0, None); pattern.group_count() + 1], ..Ruby::default() }
    }

    fn may_skip(run: &Run<Self>, start: usize, first: usize) -> bool {
        let root = run.pattern.expr();
        let in_line = start > first && run.text[start - 1] != u32::from('\n');
        (run.has(Fault::DotStarAnchor) && in_line && shortcuts::has_test_before_dot_star(root))
            || (run.has(Fault::LongerCase)
                && shortcuts::meets_longer_case(root, &run.text[start..]))
    }

    fn node<'t>(
        run: &mut Run<'t, Self>,
        expr: &'t Expr,
        at: usize,
        next: Next<'_, 't, Self>,
    ) -> bool {
        match &expr.kind {
            Kind::Group(number, body) => group(run, expr, *number, body, at, next),
            Kind::Call(number) => run.go(run.callee(*number), at, next),
            Kind::Repeat(quantifier, body) if quantifier.greed == Greed::Possessive => {
                let end = std::cell::Cell::new(at);
                let note_end = |_: &mut Run<Ruby>, reached| {
                    end.set(reached);
                    true
                };
                !never_ends(run, expr)
                    && repeat(run, expr, *quantifier, body, at, &note_end)
                    && next(run, end.get())
            }
            Kind::Repeat(quantifier, body) => repeat(run, expr, *quantifier, body, at, next),
            Kind::Atomic(body) => {
                let start = run.start;
                let end = (!never_ends(run, ungrouped(body)))
                    .then(|| run.first_end(body, at, &|_, _| true));
                end.flatten().is_some_and(|end| next(run, end)) || {
                    run.start = start;
                    false
                }
            }
            Kind::Look(look, body) => look_holds(run, *look, body, at) && next(run, at),
            Kind::Conditional(Condition::GroupSet(numbers), yes, no) => {
                let is_set = numbers.iter().any(|&number| run.engine.group(number).is_some());
                run.go(if is_set { yes } else { no }, at, next)
            }
            // The groups that share a name.
            Kind::Alt(namesakes)
                if run.has(Fault::LongNamesake)
                    && run.source(expr).starts_with(r"\k")
                    && namesakes[0].span == expr.span =>
            {
                let fits = |run: &Run<Ruby>, reference: &Expr| match reference.kind {
                    Kind::Backref(number, _) => run.engine.group(number).is_none_or(|span| {
                        bytes(run.text.get(span.range())) <= bytes(run.text.get(at..))
                    }),
                    _ => true,
                };
                let count = namesakes.iter().take_while(|reference| fits(run, reference)).count();
                namesakes[..count].iter().any(|reference| run.go(reference, at, next))
            }
            Kind::Backref(..) if run.has(Fault::EmptyReference) => {
                run.plain(expr, at, &|run, end| {
                    let before =
                        std::mem::replace(&mut run.engine.misread, (end == at).then_some(at));
                    next(run, end) || {
                        run.engine.misread = before;
                        false
                    }
                })
            }
            Kind::Assert(assertion) if run.engine.misread == Some(at) && at > 0 => {
                let mut text = run.text.to_vec();
                text[at - 1] = text.get(at).copied().unwrap_or(0);
                holds(assertion, &text, at, run.previous_end) == Some(true) && next(run, at)
            }
            _ => run.plain(expr, at, next),
        }
    }

    fn option<'t>(run: &mut Run<'t, Self>, go: impl FnOnce(&mut Run<'t, Self>) -> bool) -> bool {
        let mark = run.engine.log.len();
        go(run) || {
            let Ruby { groups, log, .. } = &mut run.engine;
            log.drain(mark..).rev().for_each(|(number, before)| groups[number] = before);
            false
        }
    }

    fn group(&self, number: usize) -> Option<Span> {
        let (start, end) = self.groups[number];
        Some(Span::new(start, end?))
    }
}

fn group<'t>(
    run: &mut Run<'t, Ruby>,
    node: &'t Expr,
    number: usize,
    body: &'t Expr,
    at: usize,
    next: Next<'_, 't, Ruby>,
) -> bool {
    let is_saved = !run.has(Fault::UnsavedGroups) || shortcuts::is_saved(run.pattern.expr(), node);
    let before = std::mem::replace(&mut run.engine.groups[number], (at, None));
    run.engine.log.extend(is_saved.then_some((number, before)));
    run.go(body, at, &|run, end| {
        let start = if is_saved { at } else { run.engine.groups[number].0 };
        let open = std::mem::replace(&mut run.engine.groups[number], (start, Some(end)));
        Ruby::option(run, |run| next(run, end)) || {
            if !run.has(Fault::StaysClosed) {
                run.engine.groups[number].1 = open.1;
            }
            false
        }
    })
}

/// The length of some text in UTF-8.
fn bytes(text: Option<&[u32]>) -> usize {
    text.into_iter().flatten().filter_map(|&unit| char::from_u32(unit)).map(char::len_utf8).sum()
}

/// An atomic loop over nothing at all lacks the test for an empty iteration.
fn never_ends(run: &mut Run<Ruby>, node: &Expr) -> bool {
    let Kind::Repeat(Quantifier { min: 0 | 1, max: None, greed }, body) = &node.kind else {
        return false;
    };
    let is_unchecked = run.has(Fault::UncheckedAtomicLoop)
        && *greed != Greed::Lazy
        && match ungrouped(body).kind {
            Kind::Backref(number, _) => run.engine.group(number).is_some_and(Span::is_empty),
            _ => is_nothing(body),
        };
    is_unchecked && !run.give_up(Stop::Endless)
}

fn look_holds<'t>(run: &mut Run<'t, Ruby>, look: Look, body: &'t Expr, at: usize) -> bool {
    let branches = match &body.kind {
        Kind::Alt(branches) if look.behind => branches.as_slice(),
        _ => std::slice::from_ref(body),
    };
    let mut matched = false;
    Ruby::option(run, |run| {
        matched = branches.iter().any(|branch| {
            let mut starts = if look.behind { 0..=at } else { at..=at };
            let ends_well = |_: &mut Run<Ruby>, end| !look.behind || end == at;
            starts.any(|start| Ruby::option(run, |run| run.go(branch, start, &ends_well)))
        });
        !look.negated
    });
    matched != look.negated
}

#[derive(Clone, Copy)]
struct Loop<'t> {
    quantifier: Quantifier,
    body: &'t Expr,
    /// The body is not copied, so every iteration is tested for being empty.
    counted: bool,
}

fn repeat<'t>(
    run: &mut Run<'t, Ruby>,
    node: &'t Expr,
    quantifier: Quantifier,
    body: &'t Expr,
    at: usize,
    next: Next<'_, 't, Ruby>,
) -> bool {
    let has_copies = quantifier.max.map_or(quantifier.min > 0, |max| max > 1);
    let counted = (quantifier.max > Some(1) && quantifier.greed == Greed::Lazy)
        || (run.has(Fault::CountedLoops) && has_copies && body.is_nullable() && run.guess(node));
    let of = Loop { quantifier, body, counted };
    let may_peek =
        run.has(Fault::CalledLoop) && quantifier.max.is_none() && quantifier.greed == Greed::Greedy;
    let follower =
        may_peek.then(|| shortcuts::after_called_group(run.pattern.expr(), node)).flatten();
    let Some(follower) = follower else { return after_iterations(run, of, 0, at, next) };
    // Even in a call, it stops only before that follower, or else gives nothing back.
    let (peeks, commits) = (run.guess(body), !run.guess(run.pattern.expr()));
    let has_stopped = std::cell::Cell::new(false);
    after_iterations(run, of, 0, at, &|run, end| {
        // A loop over the dot may also stop at the end.
        let follows = match run.text.get(end) {
            Some(&unit) => follower.contains(unit),
            None => run.guess(node),
        };
        (follows || !peeks) && !(commits && has_stopped.replace(true)) && next(run, end)
    })
}

fn after_iterations<'t>(
    run: &mut Run<'t, Ruby>,
    of: Loop<'t>,
    done: u32,
    at: usize,
    next: Next<'_, 't, Ruby>,
) -> bool {
    let Quantifier { min, max, greed } = of.quantifier;
    let is_tested = of.counted || (max.is_none() && done >= min);
    let iterate = |run: &mut Run<'t, Ruby>| {
        let mark = run.engine.log.len();
        run.go(of.body, at, &|run, end| {
            let held =
                if is_tested && end == at { replaced(run, of.body, mark) } else { vec![None] };
            if !held.iter().all(|span| span.is_some_and(Span::is_empty)) {
                after_iterations(run, of, done + 1, end, next)
            } else {
                held.iter().flatten().all(|span| span.end == end) && next(run, end)
            }
        })
    };
    match greed {
        _ if done < min => iterate(run),
        _ if max == Some(done) => next(run, at),
        Greed::Lazy => Ruby::option(run, |run| next(run, at)) || iterate(run),
        _ => Ruby::option(run, iterate) || next(run, at),
    }
}

/// What the groups that an empty iteration set held before, as the test for emptiness sees it.
fn replaced(run: &Run<Ruby>, body: &Expr, mark: usize) -> Vec<Option<Span>> {
    let span = |(start, end): (usize, Option<usize>)| Some(Span::new(start, end?));
    let log = &run.engine.log[mark.min(run.engine.log.len())..];
    if run.has(Fault::EverySettingCounts) {
        let watched = shortcuts::has_group_outside_looks(body);
        return log.iter().filter(|_| watched).map(|&(_, before)| span(before)).collect();
    }
    let first_settings = itertools::Itertools::unique_by(log.iter(), |(number, _)| *number);
    let changed =
        first_settings.filter(|&&(number, before)| span(before) != run.engine.group(number));
    let moved_here =
        |old: Span| if old.is_empty() { Span::new(usize::MAX, usize::MAX) } else { old };
    changed.map(|&(_, before)| span(before).map(moved_here)).collect()
}
