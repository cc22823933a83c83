//! Perl has a general loop, and a faster one for bodies of one width, which never goes back into
//! an iteration and sets the body's group itself.

use rexamine_oracle::Span;
use rexamine_syntax::{Expr, Greed, Kind, Quantifier};

use super::super::imitation::{Next, Run};
use super::super::shapes::ungrouped;
use super::machine::{Fault, Perl};
use super::shortcuts::{self, Groupings};

#[derive(Clone, Copy)]
struct Loop<'t> {
    node: &'t Expr,
    body: &'t Expr,
    min: u32,
    max: u32,
    lazy: bool,
}

pub(super) fn repeat<'t>(
    run: &mut Run<'t, Perl>,
    node: &'t Expr,
    Quantifier { min, max, greed }: Quantifier,
    body: &'t Expr,
    at: usize,
    next: Next<'_, 't, Perl>,
) -> bool {
    let mut of = Loop { node, body, min, max: max.unwrap_or(u32::MAX), lazy: greed == Greed::Lazy };
    let (group, inner) = match &ungrouped(body).kind {
        Kind::Group(number, inner) => (Some(*number), ungrouped(inner)),
        _ => (None, ungrouped(body)),
    };
    if run.has(Fault::SplitLineBreak) && run.source(ungrouped(body)) == r"\R" {
        return line_breaks(run, of, at, next);
    }
    if run.has(Fault::RepeatedFailure)
        && shortcuts::is_failure_beside_text(run.pattern.expr(), body)
        && run.guess(node)
    {
        return next(run, at);
    }
    if let Kind::Chars(set) = &inner.kind
        && run.has(Fault::ZeroCount)
        && (of.max, of.lazy) == (0, false)
        && run.text.get(at).is_some_and(|&unit| set.contains(unit))
        && run.text.iter().any(|&unit| unit > 0x7f)
        && set.ranges().len() <= 4
        && run.guess(node)
    {
        of.max = 1;
        return fixed(run, Loop { body: inner, ..of }, group, at, next);
    }
    if run.has(Fault::ZeroCount) && body.width().max == Some(0) && run.guess(node) {
        // A body that is believed to consume nothing is tried once at most.
        (of.min, of.max) = (of.min.min(1), of.max.min(1));
    }
    let is_fixed = run.has(Fault::FixedLoops)
        && shortcuts::has_one_positive_width(body)
        && Groupings::of(body) != Groupings::Several;
    if is_fixed || matches!(ungrouped(body).kind, Kind::Chars(_)) {
        return fixed(run, Loop { body: inner, ..of }, group, at, next);
    }
    let floor = shortcuts::last_closed_before(run.pattern.expr(), node);
    general(run, of, (0, None), floor.min(run.engine.groups.highest_closed), at, next)
}

/// Goes on after `done` iterations, the last of which `began` at an offset. A failed iteration
/// restores the groups above `floor`.
fn general<'t>(
    run: &mut Run<'t, Perl>,
    of: Loop<'t>,
    (done, began): (u32, Option<usize>),
    floor: usize,
    at: usize,
    next: Next<'_, 't, Perl>,
) -> bool {
    let iterate = |run: &mut Run<'t, Perl>| {
        let saved = run.engine.groups.clone();
        let again =
            |run: &mut Run<'t, Perl>, end| general(run, of, (done + 1, Some(at)), floor, end, next);
        done < of.max
            && (run.go(of.body, at, &again) || {
                run.engine.groups.restore(&saved, floor);
                false
            })
    };
    let leave = |run: &mut Run<'t, Perl>| {
        let by_rule = done == 0 && !run.has(Fault::FixedLoops);
        match by_rule.then(|| run.pattern.rules().group_unset_by_skipping(of.body)).flatten() {
            None => next(run, at),
            Some(number) => {
                let before = run.engine.groups.spans[number].take();
                next(run, at) || {
                    run.engine.groups.spans[number] = before;
                    false
                }
            }
        }
    };
    match () {
        () if done < of.min => iterate(run),
        () if began == Some(at) => leave(run),
        () if of.lazy => leave(run) || iterate(run),
        () => iterate(run) || leave(run),
    }
}

fn fixed<'t>(
    run: &mut Run<'t, Perl>,
    of: Loop<'t>,
    group: Option<usize>,
    at: usize,
    next: Next<'_, 't, Perl>,
) -> bool {
    let highest = run.engine.groups.highest_closed;
    let repairs = group.is_some() || !matches!(of.body.kind, Kind::Chars(_));
    let follower = shortcuts::follower(run.pattern, of.node);
    if let Some(number) = group {
        run.engine.groups.highest_opened = run.engine.groups.highest_opened.max(number);
    }
    let mut ends = vec![at];
    let extend = |run: &mut Run<'t, Perl>, ends: &mut Vec<usize>| {
        let may = ends.len() as u64 <= of.max.into();
        let end = may.then(|| run.first_end(of.body, ends[ends.len() - 1], &|_, _| true)).flatten();
        ends.extend(end);
        end.is_some()
    };
    while (!of.lazy || ends.len() <= of.min as usize) && extend(run, &mut ends) {}
    while ends.len() > of.min as usize {
        let end = ends[ends.len() - 1];
        // The rest is not even tried where its first character does not follow.
        let may_follow = |set: &rexamine_syntax::CharSet| match run.text.get(end) {
            Some(&unit) => set.contains(unit),
            None => !matches!(of.body.kind, Kind::Chars(_)),
        };
        if follower.is_none_or(may_follow) || !run.guess(of.node) {
            match (group, &ends[..]) {
                (Some(number), &[.., last, _]) => {
                    run.engine.groups.close(number, Span::new(last, end))
                }
                (Some(number), _) => run.engine.groups.spans[number] = None,
                (None, _) => {}
            }
            if next(run, end) {
                return true;
            }
        }
        if repairs {
            run.engine.groups.unwind(highest);
        }
        if !of.lazy {
            ends.pop();
        } else if !extend(run, &mut ends) {
            break;
        }
    }
    false
}

/// A loop over `\R` counts line breaks going forward, but characters going back.
fn line_breaks<'t>(
    run: &mut Run<'t, Perl>,
    of: Loop<'t>,
    at: usize,
    next: Next<'_, 't, Perl>,
) -> bool {
    let mut ends = vec![at];
    while ends.len() as u64 <= of.max.into()
        && let Some(end) = run.first_end(of.body, ends[ends.len() - 1], &|_, _| true)
    {
        ends.push(end);
    }
    let Some(optional @ &[first, ..]) = ends.get(of.min as usize..) else { return false };
    let last = ends[ends.len() - 1];
    match shortcuts::follower(run.pattern, of.node) {
        _ if !of.lazy => (0..optional.len()).any(|back| next(run, last - back)),
        None => optional.iter().any(|&end| next(run, end)),
        // A lazy one looks for what follows, and wants as many breaks as that is characters away.
        Some(follower) => {
            let mut from = first;
            let most = first.saturating_add((of.max - of.min) as usize);
            for end in (first..run.text.len()).take_while(|&end| end <= most) {
                if follower.contains(run.text[end]) {
                    let one_more = |at, _| run.first_end(of.body, at, &|_, _| true);
                    if (from..end).try_fold(from, one_more).is_none() {
                        return false;
                    }
                    if next(run, end) {
                        return true;
                    }
                    from = end;
                }
            }
            false
        }
    }
}
