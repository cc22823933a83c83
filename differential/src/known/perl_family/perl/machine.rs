//! Perl 5.36's way with groups: there is one set of them, and backtracking repairs it in part.

use rexamine_oracle::{Pattern, Span};
use rexamine_syntax::{Condition, Expr, Greed, Kind, Look};

use super::super::imitation::{Imitation, Next, Run, Stop};
use super::{loops, shortcuts};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fault {
    NegativeLookKeepsGroups,
    BacktrackingKeepsGroups,
    ResetOutlivesBacktracking,
    FixedLoops,
    ZeroCount,
    SplitLineBreak,
    AtomicInLookbehind,
    EmptyCondition,
    LookaheadAsStart,
    CountedLiteral,
    HalfFolded,
    RepeatedFailure,
}

#[derive(Clone, Default)]
pub(crate) struct Groups {
    pub spans: Vec<Option<Span>>,
    /// Where each last opened.
    pub opened: Vec<usize>,
    /// The highest that has closed, and the highest that has opened.
    pub highest_closed: usize,
    pub highest_opened: usize,
}

#[derive(Default)]
pub(crate) struct Perl {
    pub groups: Groups,
    /// The running calls, and where each began.
    calls: Vec<(usize, usize)>,
    /// Where the innermost lookbehind must end. Once that is lost, it is `Some(None)`.
    behind: Option<Option<usize>>,
    /// What the last condition found, and whether the next lookaround is taken for one.
    last_condition: bool,
    awaits_condition: bool,
}

impl Groups {
    pub fn close(&mut self, number: usize, span: Span) {
        self.spans[number] = Some(span);
        self.highest_closed = self.highest_closed.max(number);
    }

    /// Unsets the groups above `highest`. Those below keep whatever they have now.
    pub fn unwind(&mut self, highest: usize) {
        let closed = std::mem::replace(&mut self.highest_closed, highest);
        (highest + 1..=closed).for_each(|number| self.spans[number] = None);
    }

    /// Goes back to `saved`, but for the groups up to `floor`.
    pub fn restore(&mut self, saved: &Groups, floor: usize) {
        for number in floor + 1..=saved.highest_opened {
            (self.spans[number], self.opened[number]) = (saved.spans[number], saved.opened[number]);
        }
        self.spans[saved.highest_closed + 1..].fill(None);
        (self.highest_closed, self.highest_opened) = (saved.highest_closed, saved.highest_opened);
    }
}

impl Imitation for Perl {
    type Fault = Fault;
    const MAY_STOP: bool = false;
    const FAULTS: &[Fault] = &[
        Fault::NegativeLookKeepsGroups,
        Fault::BacktrackingKeepsGroups,
        Fault::ResetOutlivesBacktracking,
        Fault::FixedLoops,
        Fault::ZeroCount,
        Fault::SplitLineBreak,
        Fault::AtomicInLookbehind,
        Fault::EmptyCondition,
        Fault::LookaheadAsStart,
        Fault::CountedLiteral,
        Fault::HalfFolded,
        Fault::RepeatedFailure,
    ];

    fn new(pattern: &Pattern) -> Self {
        let count = pattern.group_count() + 1;
        let groups =
            Groups { spans: vec![None; count], opened: vec![0; count], ..Groups::default() };
        Perl { groups, ..Perl::default() }
    }

    fn may_skip(run: &Run<Self>, start: usize, _: usize) -> bool {
        let root = run.pattern.expr();
        (run.has(Fault::LookaheadAsStart) && shortcuts::lookahead_bars(root, run.text.get(start)))
            || (run.has(Fault::CountedLiteral) && shortcuts::miscounts_literal(root))
    }

    fn node<'t>(
        run: &mut Run<'t, Self>,
        expr: &'t Expr,
        at: usize,
        next: Next<'_, 't, Self>,
    ) -> bool {
        let groups = (!run.has(Fault::BacktrackingKeepsGroups)).then(|| run.engine.groups.clone());
        let start = run.start;
        if step(run, expr, at, next) {
            return true;
        }
        if let Some(groups) = groups {
            run.engine.groups = groups;
        }
        if !run.has(Fault::ResetOutlivesBacktracking) {
            run.start = start;
        }
        false
    }

    fn option<'t>(run: &mut Run<'t, Self>, go: impl FnOnce(&mut Run<'t, Self>) -> bool) -> bool {
        let highest = run.engine.groups.highest_closed;
        go(run) || {
            run.engine.groups.unwind(highest);
            false
        }
    }

    fn group(&self, number: usize) -> Option<Span> {
        self.groups.spans[number]
    }
}

fn step<'t>(run: &mut Run<'t, Perl>, expr: &'t Expr, at: usize, next: Next<'_, 't, Perl>) -> bool {
    let is_closed = |run: &Run<Perl>, number: usize| {
        number <= run.engine.groups.highest_closed && run.engine.group(number).is_some()
    };
    match &expr.kind {
        Kind::Group(number, body) => {
            let groups = &mut run.engine.groups;
            groups.opened[*number] = at;
            groups.highest_opened = groups.highest_opened.max(*number);
            run.go(body, at, &|run, end| {
                let exact =
                    (!run.has(Fault::BacktrackingKeepsGroups)).then(|| run.engine.groups.clone());
                let opened = if exact.is_some() { at } else { run.engine.groups.opened[*number] };
                run.engine.groups.close(*number, Span::new(opened, end));
                next(run, end) || {
                    exact.into_iter().for_each(|groups| run.engine.groups = groups);
                    false
                }
            })
        }
        Kind::Repeat(quantifier, body) if quantifier.greed == Greed::Possessive => {
            let end = std::cell::Cell::new(at);
            let matched = loops::repeat(run, expr, *quantifier, body, at, &|_, reached| {
                end.set(reached);
                true
            });
            after_atomic(run, matched.then(|| end.get()), next)
        }
        Kind::Repeat(quantifier, body) => loops::repeat(run, expr, *quantifier, body, at, next),
        Kind::Atomic(body) if run.source(expr) == r"\R" => {
            run.first_end(body, at, &|_, _| true).is_some_and(|end| next(run, end))
        }
        Kind::Atomic(body) => {
            let end = run.first_end(body, at, &|_, _| true);
            after_atomic(run, end, next)
        }
        Kind::Look(look, body) => {
            let holds = look_holds(run, *look, body, at);
            let is_condition =
                body.kind != Kind::Empty && std::mem::take(&mut run.engine.awaits_condition);
            if is_condition {
                run.engine.last_condition = holds;
            }
            (holds || is_condition) && next(run, at)
        }
        Kind::Conditional(condition, yes, no) => {
            run.engine.last_condition = match condition {
                Condition::GroupSet(numbers) => numbers.iter().any(|&n| is_closed(run, n)),
                Condition::InCall(group) => (run.engine.calls.last())
                    .is_some_and(|&(called, _)| group.is_none_or(|group| group == called)),
                Condition::Holds(test) => match &test.kind {
                    Kind::Look(Look { negated: false, .. }, body)
                        if body.kind == Kind::Empty && run.has(Fault::EmptyCondition) =>
                    {
                        run.engine.awaits_condition = true;
                        run.engine.last_condition
                    }
                    Kind::Look(look, body) => {
                        let holds = look_holds(run, *look, body, at);
                        run.engine.awaits_condition = false;
                        holds
                    }
                    _ => return run.give_up(Stop::Unknown),
                },
                _ => return run.give_up(Stop::Unknown),
            };
            run.go(if run.engine.last_condition { yes } else { no }, at, next)
        }
        Kind::Backref(number, _) => is_closed(run, *number) && run.plain(expr, at, next),
        Kind::Call(number) => call(run, *number, at, next),
        // Branches that are plain text become a trie, which undoes nothing.
        Kind::Alt(branches) if branches.iter().all(shortcuts::is_text) && run.guess(expr) => {
            branches.iter().any(|branch| run.go(branch, at, next))
        }
        Kind::Chars(set) if run.has(Fault::HalfFolded) => {
            let half = run.text.get(at).and_then(|&unit| shortcuts::first_of_long_fold(unit));
            let takes_half = half.is_some_and(|half| set.contains(half))
                && shortcuts::ends_word_of_trie(run.pattern.expr(), expr)
                && run.guess(expr);
            if takes_half { next(run, at + 1) } else { run.plain(expr, at, next) }
        }
        _ => run.plain(expr, at, next),
    }
}

fn after_atomic<'t>(run: &mut Run<'t, Perl>, end: Option<usize>, next: Next<'_, 't, Perl>) -> bool {
    if run.has(Fault::AtomicInLookbehind) && run.engine.behind.is_some() {
        run.engine.behind = Some(None);
    }
    end.is_some_and(|end| next(run, end))
}

fn look_holds<'t>(run: &mut Run<'t, Perl>, look: Look, body: &'t Expr, at: usize) -> bool {
    let before = run.engine.groups.clone();
    let outer = std::mem::replace(&mut run.engine.behind, look.behind.then_some(Some(at)));
    let width = body.width();
    let lengths = if look.behind { width.min..=width.max.unwrap_or(at).min(at) } else { 0..=0 };
    let ends_here =
        |run: &mut Run<Perl>, end| run.engine.behind.is_none_or(|here| here == Some(end));
    // With the fault, no node may repair the groups on its way out.
    let keeps = look.negated && run.has(Fault::NegativeLookKeepsGroups);
    let matched = run.with_fault(Fault::BacktrackingKeepsGroups, keeps, |run| {
        lengths.rev().any(|length| run.go(body, at - length, &ends_here))
    });
    run.engine.behind = outer;
    if look.negated && !keeps {
        run.engine.groups = before;
    }
    matched != look.negated
}

fn call<'t>(run: &mut Run<'t, Perl>, number: usize, at: usize, next: Next<'_, 't, Perl>) -> bool {
    if run.engine.calls.contains(&(number, at)) {
        return run.give_up(Stop::Unknown);
    }
    let outside = run.engine.groups.clone();
    run.engine.calls.push((number, at));
    let matched = run.go(run.callee(number), at, &|run, end| {
        let inside = run.engine.groups.clone();
        run.engine.groups.restore(&outside, 0);
        run.engine.calls.pop();
        let matched = next(run, end);
        run.engine.calls.push((number, at));
        if !matched {
            run.engine.groups.restore(&inside, 0);
        }
        matched
    });
    run.engine.calls.pop();
    if !matched {
        run.engine.groups.restore(&outside, 0);
    }
    matched
}
