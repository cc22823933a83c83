//! A matcher with Java's faults, each behind a switch.
//!
//! Java keeps its groups in one mutable array, and has a second, simpler kind of loop for bodies
//! without a choice. The ordered definition can express neither, so they are imitated here. This
//! only ever recognises wrong answers; it never supplies a right one.

use std::collections::HashSet;

use rexamine_oracle::{Case, Match, Mode, Pattern, Refusal, Span, Verdict};
use rexamine_semantics::holds;
use rexamine_semantics::modes::{self, Search};
use rexamine_syntax::{CaseFold, Expr, Greed, Kind, Quantifier, Units};

use super::shapes::{is_general_loop, least_length, outermost_loops};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    /// A part that is matched on its own never takes back what it captured.
    Leak,
    /// The simple loop writes its group once more after the rest has matched.
    Rewrite,
    /// The simple loop runs its required iterations even if empty, and no optional empty one.
    EmptyIteration,
    /// The simple loop never returns into `\R`.
    LineBreak,
    /// A lookbehind's length is counted in UTF-16 units.
    LookbehindUnits,
    /// A caseless reference compares as many code points as its group has UTF-16 units.
    CaselessReference,
}

const BUDGET: u32 = 3_000_000;

/// What is to be matched after a node, given the offset at which the node ended.
type Rest<'r, 'j> = &'r mut dyn FnMut(&mut Java<'j>, usize) -> bool;

struct Java<'j> {
    faults: &'j [Fault],
    source: &'j str,
    units: &'j [u32],
    code_points: &'j [u32],
    previous_end: usize,
    groups: Vec<Option<Span>>,
    /// The outermost greedy, unbounded loops do not try an iteration again where one has failed.
    remembering: Vec<*const Expr>,
    failed: HashSet<(*const Expr, usize)>,
    steps: u32,
    thrown: bool,
}

/// Where Java throws, the refusal's message is the name of the exception.
pub(super) fn answer(pattern: &Pattern, case: &Case, faults: &[Fault]) -> Verdict {
    let units: Vec<u32> = case.subject.encode_utf16().map(u32::from).collect();
    let code_points: Vec<u32> = case.subject.chars().map(u32::from).collect();
    let refers = pattern.expr().nodes().any(|node| matches!(node.kind, Kind::Backref(..)));
    let mut java = Java {
        faults,
        source: pattern.source(),
        units: &units,
        code_points: &code_points,
        previous_end: 0,
        groups: vec![None; pattern.group_count() + 1],
        remembering: if refers { Vec::new() } else { outermost_loops(pattern.expr()) },
        failed: HashSet::new(),
        steps: 0,
        thrown: false,
    };
    let mut rules = *pattern.rules();
    rules.units = Units::Utf16;
    let searches = matches!(case.mode, Mode::Search | Mode::All);
    let least = if searches { least_length(pattern.expr()) } else { 0 };
    modes::answer(&rules, &units, case.mode, |search| java.search(pattern.expr(), least, search))
}

fn is_second_half(unit: u32) -> bool {
    (0xdc00..0xe000).contains(&unit)
}

impl<'j> Java<'j> {
    fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
    }

    fn is_inside_pair(&self, at: usize) -> bool {
        self.units.get(at).is_some_and(|&unit| is_second_half(unit))
    }

    fn code_points_before(&self, at: usize) -> usize {
        if self.units.len() == self.code_points.len() {
            return at;
        }
        self.units[..at].iter().filter(|&&unit| !is_second_half(unit)).count()
    }

    /// No attempt is made, and so none throws, where fewer than `least` units are left.
    fn search(
        &mut self,
        root: &Expr,
        least: usize,
        search: &Search,
    ) -> Result<Option<Match>, Refusal> {
        self.groups.fill(None);
        self.failed.clear();
        self.previous_end = self.code_points_before(search.previous_end);
        let length = self.units.len();
        for start in search.starts.clone().take_while(|start| length - start >= least) {
            let mut accept = |java: &mut Self, end| {
                java.groups[0] = Some(Span::new(start, end));
                search.ends.contains(&end)
            };
            let found = !self.is_inside_pair(start) && self.node(root, start, &mut accept);
            if self.thrown {
                return Err(Refusal::gave_up("StringIndexOutOfBoundsException"));
            }
            if self.steps > BUDGET {
                return Err(Refusal::gave_up("too many steps"));
            }
            if found {
                return Ok(Some(Match::new(self.groups.clone())));
            }
        }
        Ok(None)
    }

    fn node(&mut self, expr: &Expr, at: usize, rest: Rest<'_, 'j>) -> bool {
        self.steps += 1;
        if self.steps > BUDGET {
            return false;
        }
        let before = (!self.has(Fault::Leak)).then(|| self.groups.clone());
        let found = stacker::maybe_grow(64 << 10, 1 << 20, || self.by_kind(expr, at, rest));
        if let Some(before) = before.filter(|_| !found) {
            self.groups = before;
        }
        found
    }

    fn by_kind(&mut self, expr: &Expr, at: usize, rest: Rest<'_, 'j>) -> bool {
        match &expr.kind {
            Kind::Empty => rest(self, at),
            Kind::Chars(set) => {
                self.next(at).is_some_and(|(c, end)| set.contains(c) && rest(self, end))
            }
            Kind::Concat(parts) => self.sequence(parts, at, rest),
            Kind::Alt(branches) => branches.iter().any(|branch| self.node(branch, at, rest)),
            Kind::NonCapturing(body) => self.node(body, at, rest),
            Kind::Group(number, body) => self.node(body, at, &mut |java, end| {
                java.with_group(Some(*number), Span::new(at, end), |java| rest(java, end))
            }),
            Kind::Atomic(body) => self.alone(body, at).is_some_and(|end| rest(self, end)),
            Kind::Look(look, body) => {
                self.look(look.behind, body, at) != look.negated && rest(self, at)
            }
            Kind::Assert(assertion) => {
                let point = self.code_points_before(at);
                holds(assertion, self.code_points, point, self.previous_end) == Some(true)
                    && rest(self, at)
            }
            Kind::Backref(number, fold) => {
                self.reference(*number, *fold, at).is_some_and(|end| rest(self, end))
            }
            Kind::Repeat(quantifier, body) => self.repeat(*quantifier, body, at, rest),
            _ => false,
        }
    }

    /// The character at `at`, and its end. From inside a pair it is the second half alone.
    fn next(&self, at: usize) -> Option<(u32, usize)> {
        let unit = *self.units.get(at)?;
        let pair = self.is_inside_pair(at + 1);
        Some(if pair {
            (self.code_points[self.code_points_before(at)], at + 2)
        } else {
            (unit, at + 1)
        })
    }

    fn reference(&mut self, number: usize, fold: Option<CaseFold>, at: usize) -> Option<usize> {
        let span = self.groups.get(number).copied()??;
        let end = Some(at + span.len()).filter(|&end| end <= self.units.len())?;
        let overruns = fold.is_some() && self.has(Fault::CaselessReference);
        let inside = self.code_points_before(span.end) - self.code_points_before(span.start);
        let (mut captured, mut next) = (span.start, at);
        for _ in 0..if overruns { span.len() } else { inside } {
            let pair = self.next(captured).zip(self.next(next));
            self.thrown |= overruns && pair.is_none();
            let ((a, after_a), (b, after_b)) = pair?;
            (a == b || fold.is_some_and(|fold| fold.canonical(a) == fold.canonical(b)))
                .then_some(())?;
            (captured, next) = (after_a, after_b);
        }
        Some(end)
    }

    fn sequence(&mut self, parts: &[Expr], at: usize, rest: Rest<'_, 'j>) -> bool {
        match parts.split_first() {
            Some((first, others)) => {
                self.node(first, at, &mut |java, at| java.sequence(others, at, rest))
            }
            None => rest(self, at),
        }
    }

    /// Sets a group for as long as `rest` has not failed.
    fn with_group(
        &mut self,
        number: Option<usize>,
        span: Span,
        rest: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let Some(number) = number else { return rest(self) };
        let before = self.groups[number].replace(span);
        rest(self) || {
            self.groups[number] = before;
            false
        }
    }

    /// The first end of `expr`, matched without regard to what follows.
    fn alone(&mut self, expr: &Expr, at: usize) -> Option<usize> {
        let mut end = None;
        self.node(expr, at, &mut |_, at| end.replace(at).is_none());
        end
    }

    fn look(&mut self, behind: bool, body: &Expr, at: usize) -> bool {
        if !behind {
            return self.alone(body, at).is_some();
        }
        // Java counts code points only if an astral character is written in or after the lookbehind.
        let written = self.source[body.span.start..].chars().any(|c| c.len_utf16() > 1);
        let in_units = self.has(Fault::LookbehindUnits) && !written;
        let starts: Vec<usize> =
            (0..=at).rev().filter(|&start| in_units || !self.is_inside_pair(start)).collect();
        let width = body.width();
        let mut starts =
            starts.into_iter().take(width.max.map_or(usize::MAX, |max| max + 1)).skip(width.min);
        starts.any(|start| self.node(body, start, &mut |_, end| end == at))
    }

    fn repeat(
        &mut self,
        quantifier: Quantifier,
        body: &Expr,
        at: usize,
        rest: Rest<'_, 'j>,
    ) -> bool {
        let optional = (quantifier.min, quantifier.max) == (0, Some(1));
        if quantifier.greed == Greed::Possessive {
            return self.possessive(quantifier, body, at).is_some_and(|end| rest(self, end));
        }
        if is_general_loop(quantifier, body, !self.has(Fault::LineBreak)) {
            return self.general_loop(quantifier, body, 0, at, rest);
        }
        let (number, body) = match &body.kind {
            Kind::Group(number, inner) => (Some(*number), &**inner),
            _ => (None, body),
        };
        self.simple_loop(
            &SimpleLoop { quantifier, body, number, optional },
            0,
            Span::new(at, at),
            rest,
        )
    }

    fn possessive(
        &mut self,
        Quantifier { min, max, .. }: Quantifier,
        body: &Expr,
        mut at: usize,
    ) -> Option<usize> {
        for done in 0..max.unwrap_or(u32::MAX) {
            match self.alone(body, at) {
                Some(end) if end == at && (done >= min || !self.has(Fault::EmptyIteration)) => {
                    break;
                }
                Some(end) => at = end,
                None => return (done >= min).then_some(at),
            }
        }
        Some(at)
    }

    fn general_loop(
        &mut self,
        quantifier: Quantifier,
        body: &Expr,
        done: u32,
        at: usize,
        rest: Rest<'_, 'j>,
    ) -> bool {
        let Quantifier { min, max, greed } = quantifier;
        if max == Some(done) {
            return rest(self, at);
        }
        if done >= min && greed == Greed::Lazy && rest(self, at) {
            return true;
        }
        let key = (body as *const Expr, at);
        let remembers = done >= min.max(1) && self.remembering.contains(&key.0);
        if !(remembers && self.failed.contains(&key)) {
            let mut go_on = |java: &mut Self, end| {
                if end == at {
                    rest(java, end)
                } else {
                    java.general_loop(quantifier, body, done + 1, end, rest)
                }
            };
            if self.node(body, at, &mut go_on) {
                return true;
            }
            self.failed.extend(remembers.then_some(key));
        }
        done >= min && greed == Greed::Greedy && rest(self, at)
    }

    /// `last` is the latest iteration.
    fn simple_loop(&mut self, of: &SimpleLoop, done: u32, last: Span, rest: Rest<'_, 'j>) -> bool {
        let (Quantifier { min, max, greed }, at) = (of.quantifier, last.end);
        if done >= min && greed == Greed::Lazy && rest(self, at) {
            return true;
        }
        let before = (!self.has(Fault::Leak)).then(|| self.groups.clone());
        let next_end = (max != Some(done)).then(|| self.alone(of.body, at)).flatten();
        if let Some(end) = next_end {
            let span = Span::new(at, end);
            let as_the_rule_says = end == at && (of.optional || !self.has(Fault::EmptyIteration));
            let found = if as_the_rule_says {
                self.with_group(of.number, span, |java| rest(java, at))
            } else {
                (end > at || done < min)
                    && self.with_group(of.number, span, |java| {
                        stacker::maybe_grow(64 << 10, 1 << 20, || {
                            java.simple_loop(of, done + 1, span, rest)
                        })
                    })
            };
            if found {
                return true;
            }
        }
        self.groups = before.unwrap_or_else(|| std::mem::take(&mut self.groups));
        // An iteration of another width begins a new loop, which tries the rest before this one does.
        let is_handed_on = done > min && next_end.is_some_and(|end| end - at != last.len());
        if is_handed_on && greed == Greed::Greedy && rest(self, at) {
            return true;
        }
        let found = done >= min && greed == Greed::Greedy && rest(self, at);
        if let Some(number) = of.number.filter(|_| found && done > min && self.has(Fault::Rewrite))
        {
            self.groups[number] = Some(last);
        }
        found
    }
}

/// A loop whose body is matched on its own, and which sets the body's group itself.
struct SimpleLoop<'e> {
    quantifier: Quantifier,
    body: &'e Expr,
    number: Option<usize>,
    /// It is `?`, which keeps an empty iteration.
    optional: bool,
}
