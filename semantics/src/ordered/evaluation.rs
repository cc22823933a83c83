//! The lists of the definition, made lazy, free of duplicates, and subject to a budget.
//!
//! When the budget runs out every list ends early. That can make a negative lookaround succeed, so
//! nothing that was computed is handed out without a look at `refusal` afterwards.

use std::cell::{Cell, OnceCell, RefCell};
use std::iter;

use itertools::Itertools;
use rexamine_syntax::{Expr, Pattern, Refusal, Rules};

use super::Derivation;
use super::clauses::Context;
use super::way::{Choice, Taken, Way};
use crate::modes::Search;

/// One pattern on one subject.
pub(super) struct Evaluation<'a> {
    pub root: &'a Expr,
    pub rules: &'a Rules,
    pub text: &'a [u32],
    pub previous_end: Cell<usize>,
    group_count: usize,
    budget: u64,
    steps: Cell<u64>,
    refusal: OnceCell<Refusal>,
    /// Every choice made, each with the index of the one before it on its way.
    choices: RefCell<Vec<(Choice, Option<usize>)>>,
}

/// A list of ways, computed as it is read.
pub(super) struct Ways<'e> {
    evaluation: &'e Evaluation<'e>,
    rest: Option<Box<dyn Iterator<Item = Way> + 'e>>,
}

impl<'a> Evaluation<'a> {
    pub fn new(pattern: &'a Pattern, text: &'a [u32], budget: u64) -> Self {
        Evaluation {
            root: pattern.expr(),
            rules: pattern.rules(),
            text,
            previous_end: Cell::new(0),
            group_count: pattern.group_count(),
            budget,
            steps: Cell::new(0),
            refusal: OnceCell::new(),
            choices: RefCell::default(),
        }
    }

    /// The first `limit` distinct matches that `search` admits.
    pub fn leading(&self, search: &Search, limit: usize) -> Result<Vec<Derivation>, Refusal> {
        self.previous_end.set(search.previous_end);
        for start in search.starts.clone() {
            self.choices.borrow_mut().clear();
            let leading: Vec<_> = self
                .ways(self.root, Way::starting_at(start, self.group_count), &Context::default())
                .filter(|way| search.ends.contains(&way.at()))
                .unique_by(Way::to_match)
                .take(limit)
                .map(|way| Derivation { found: way.to_match(), choices: self.choices_of(&way) })
                .collect();
            if let Some(refusal) = self.refusal.get() {
                return Err(refusal.clone());
            }
            if !leading.is_empty() {
                return Ok(leading);
            }
        }
        Ok(Vec::new())
    }

    /// The thesis's dedup: the ways in order, each state once.
    pub fn list<'e>(&'e self, ways: impl IntoIterator<Item = Way, IntoIter: 'e>) -> Ways<'e> {
        let ways = ways.into_iter();
        if ways.size_hint().1.is_some_and(|most| most <= 1) {
            return Ways { evaluation: self, rest: Some(Box::new(ways)) };
        }
        Ways { evaluation: self, rest: Some(Box::new(ways.unique_by(|way| way.state.clone()))) }
    }

    /// The list that `make` gives, made only when it is first read.
    pub fn lazily<'e>(&'e self, make: impl FnOnce() -> Ways<'e> + 'e) -> Ways<'e> {
        Ways { evaluation: self, rest: Some(Box::new(iter::once_with(make).flatten())) }
    }

    /// Ends the evaluation without an answer.
    pub fn refuse(&self, refusal: Refusal) -> Ways<'_> {
        self.refusal.get_or_init(|| refusal);
        self.list([])
    }

    pub fn spend(&self, steps: u64) {
        self.steps.set(self.steps.get().saturating_add(steps));
        if self.steps.get() > self.budget {
            self.refusal.get_or_init(|| {
                Refusal::gave_up(format!(
                    "the definition's budget of {} steps ran out",
                    self.budget
                ))
            });
        }
    }

    /// Records a choice, for explanations. It has no effect on what matches.
    pub fn choose(&self, node: &Expr, taken: Taken, mut way: Way) -> Way {
        let mut choices = self.choices.borrow_mut();
        choices.push((Choice { node: node.span, at: way.at(), taken }, way.last_choice));
        way.last_choice = Some(choices.len() - 1);
        way
    }

    fn choices_of(&self, way: &Way) -> Vec<Choice> {
        let record = self.choices.borrow();
        let indices = iter::successors(way.last_choice, |&index| record[index].1);
        let mut choices: Vec<_> = indices.map(|index| record[index].0).collect();
        choices.reverse();
        choices
    }
}

/// Lists nest as deep as the subject is long, so reading or dropping one may need a new stack.
fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

impl Iterator for Ways<'_> {
    type Item = Way;

    fn next(&mut self) -> Option<Way> {
        // A step copies the groups, so its cost in time and memory grows with their number.
        self.evaluation.spend(1 + self.evaluation.group_count as u64 / 16);
        if self.evaluation.refusal.get().is_some() {
            return None;
        }
        with_room(|| self.rest.as_mut()?.next())
    }
}

impl Drop for Ways<'_> {
    fn drop(&mut self) {
        with_room(|| drop(self.rest.take()));
    }
}
