//! A matcher that, like regress, keeps one count for each loop and resets it on entry for good.
//!
//! Backtracking into an earlier round of an inner loop then finds the count of the later round.
//! This only ever recognises wrong answers.

use std::collections::HashMap;

use rexamine_oracle::{Answer, Case, Match, Pattern, Span};
use rexamine_semantics::holds;
use rexamine_semantics::modes::{self, Search};
use rexamine_syntax::{Expr, Greed, Kind, Look, Quantifier};

use crate::known::without_plain_groups;

const BUDGET: u32 = 10_000;

type Rest<'r, 't> = &'r mut dyn FnMut(&mut Regress<'t>, usize) -> bool;

#[derive(Clone, Copy, Default)]
struct Round {
    count: u32,
    began: usize,
}

struct Regress<'t> {
    text: &'t [u32],
    groups: Vec<Option<Span>>,
    rounds: HashMap<*const Expr, Round>,
    steps: u32,
}

pub(super) fn answer(pattern: &Pattern, case: &Case) -> Option<Answer> {
    let mut text = Vec::new();
    pattern.read_subject(&case.subject, &mut text).ok()?;
    let root = unrolled(&without_plain_groups(pattern.expr()));
    let groups = vec![None; pattern.group_count() + 1];
    let mut regress = Regress { text: &text, groups, rounds: HashMap::new(), steps: 0 };
    let search = |search: &Search| {
        regress.groups.fill(None);
        let found = search.starts.clone().any(|start| {
            regress.node(&root, start, &mut |regress, end| {
                regress.groups[0] = Some(Span::new(start, end));
                search.ends.contains(&end)
            })
        });
        Ok(found.then(|| Match::new(regress.groups.clone())))
    };
    modes::answer(pattern.rules(), &text, case.mode, search)
        .ok()
        .filter(|_| regress.steps <= BUDGET)
}

/// regress writes out a small minimum where the body has no group and no loop of its own to count.
fn unrolled(expr: &Expr) -> Expr {
    let expr = expr.map_children(unrolled);
    match &expr.kind {
        Kind::Repeat(counts @ Quantifier { min: 1..=5, .. }, body)
            if !body
                .nodes()
                .any(|node| matches!(node.kind, Kind::Group(..) | Kind::Repeat(..))) =>
        {
            let rest =
                Quantifier { min: 0, max: counts.max.map(|max| max - counts.min), ..*counts };
            let copies = std::iter::repeat_n((**body).clone(), counts.min as usize);
            Kind::Concat(copies.chain([Kind::Repeat(rest, body.clone()).into()]).collect()).into()
        }
        _ => expr,
    }
}

impl<'t> Regress<'t> {
    fn node(&mut self, expr: &Expr, at: usize, rest: Rest<'_, 't>) -> bool {
        self.steps += 1;
        let before = self.groups.clone();
        let found = self.steps <= BUDGET
            && stacker::maybe_grow(64 << 10, 1 << 20, || self.by_kind(expr, at, rest));
        if !found {
            self.groups = before;
        }
        found
    }

    fn by_kind(&mut self, expr: &Expr, at: usize, rest: Rest<'_, 't>) -> bool {
        match &expr.kind {
            Kind::Empty => rest(self, at),
            Kind::Chars(set) => {
                self.text.get(at).is_some_and(|&c| set.contains(c)) && rest(self, at + 1)
            }
            Kind::Concat(parts) => self.sequence(parts, at, rest),
            Kind::Alt(branches) => branches.iter().any(|branch| self.node(branch, at, rest)),
            Kind::Assert(assertion) => {
                holds(assertion, self.text, at, 0) == Some(true) && rest(self, at)
            }
            Kind::Group(number, body) => self.node(body, at, &mut |regress, end| {
                let before = regress.groups[*number].replace(Span::new(at, end));
                rest(regress, end) || {
                    regress.groups[*number] = before;
                    false
                }
            }),
            Kind::Look(Look { behind: false, negated }, body) => {
                self.node(body, at, &mut |_, _| true) != *negated && rest(self, at)
            }
            Kind::Repeat(counts, body) => {
                self.rounds.entry(&**body).or_default().count = 0;
                self.repeat(*counts, body, at, rest)
            }
            _ => {
                self.steps = BUDGET + 1;
                false
            }
        }
    }

    fn sequence(&mut self, parts: &[Expr], at: usize, rest: Rest<'_, 't>) -> bool {
        let Some((first, others)) = parts.split_first() else { return rest(self, at) };
        self.node(first, at, &mut |regress, at| regress.sequence(others, at, rest))
    }

    fn repeat(&mut self, counts: Quantifier, body: &Expr, at: usize, rest: Rest<'_, 't>) -> bool {
        let key = std::ptr::from_ref(body);
        let round = self.rounds[&key];
        self.steps += 1;
        if self.steps > BUDGET || (round.began == at && round.count > counts.min) {
            return false;
        }
        let (may_leave, lazy) = (round.count >= counts.min, counts.greed == Greed::Lazy);
        if may_leave && lazy && rest(self, at) {
            return true;
        }
        if counts.max.is_none_or(|max| round.count < max) {
            let before = self.groups.clone();
            body.group_numbers().for_each(|number| self.groups[number] = None);
            self.rounds.insert(key, Round { count: round.count + 1, began: at });
            if self.node(body, at, &mut |regress, end| regress.repeat(counts, body, end, rest)) {
                return true;
            }
            self.groups = before;
            self.rounds.insert(key, round);
        }
        may_leave && !lazy && rest(self, at)
    }
}
