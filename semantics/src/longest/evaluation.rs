//! The sets of parses, made computable: without duplicates, remembered, and subject to a budget.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::rc::Rc;

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Expr, Pattern, Refusal};

use super::Ranked;
use super::order::decide;
use super::parse::{Groups, Way};
use crate::budget::check_steps;
use crate::modes::Search;

pub(super) type Ways<'a> = Result<Vec<Way<'a>>, Refusal>;

/// One pattern on one subject.
pub(super) struct Evaluation<'a> {
    pub pattern: &'a Pattern,
    pub text: &'a [u32],
    pub previous_end: usize,
    pub budget: Limit,
    steps: u64,
    known: HashMap<(*const Expr, usize, Groups), Rc<[Way<'a>]>>,
}

impl<'a> Evaluation<'a> {
    pub fn new(pattern: &'a Pattern, text: &'a [u32], budget: Limit) -> Self {
        Evaluation { pattern, text, previous_end: 0, budget, steps: 0, known: HashMap::new() }
    }

    /// The best `limit` distinct matches that `search` admits.
    pub fn leading(&mut self, search: &Search, limit: usize) -> Result<Vec<Ranked>, Refusal> {
        self.previous_end = search.previous_end;
        let unset: Groups = vec![None; self.pattern.group_count() + 1].into();
        for start in search.starts.clone() {
            self.known.clear();
            let mut ways = self.ways(self.pattern.expr(), start, &unset)?.to_vec();
            ways.retain(|way| search.ends.contains(&way.end()));
            ways.sort_by(|x, y| self.compare(x, y));
            let Some(winner) = ways.first() else { continue };
            let ranked = ways.iter().take(limit).map(|way| Ranked {
                found: [Some(way.parse.span)].iter().chain(&way.groups[1..]).copied().collect(),
                loss: decide(&winner.parse, &way.parse, &mut 0).map(|(_, loss)| loss),
            });
            return Ok(ranked.collect());
        }
        Ok(Vec::new())
    }

    /// Each of `ways` with each parse of `part` that can follow it.
    pub fn extend(&mut self, ways: &[Way<'a>], part: &'a Expr) -> Ways<'a> {
        let mut longer = Vec::new();
        for way in ways {
            let next = self.ways(part, way.end(), &way.groups)?;
            self.spend_on_ways(1 + next.len())?;
            longer.extend(next.iter().map(|next| way.then(next)));
        }
        self.best_of_each_outcome(longer)
    }

    /// Whatever can follow one of two parses with the same end and groups can follow the other, and
    /// the better stays the better. So the worse is of no use.
    pub fn best_of_each_outcome(&mut self, mut ways: Vec<Way<'a>>) -> Ways<'a> {
        ways.sort_by(|x, y| (x.end(), &x.groups).cmp(&(y.end(), &y.groups)));
        let mut kept: Vec<Way> = Vec::new();
        for way in ways {
            match kept.last_mut() {
                Some(rival) if (rival.end(), &rival.groups) == (way.end(), &way.groups) => {
                    if self.compare(&way, rival).is_lt() {
                        *rival = way;
                    }
                    self.spend_on_ways(0)?;
                }
                _ => kept.push(way),
            }
        }
        Ok(kept)
    }

    fn ways(
        &mut self,
        node: &'a Expr,
        at: usize,
        groups: &Groups,
    ) -> Result<Rc<[Way<'a>]>, Refusal> {
        let key = (node as *const Expr, at, groups.clone());
        if let Some(ways) = self.known.get(&key) {
            return Ok(ways.clone());
        }
        let begun = Way::new(node, at, groups.clone());
        let ways = stacker::maybe_grow(512 << 10, 4 << 20, || self.complete(begun))?;
        let ways: Rc<[Way]> = self.best_of_each_outcome(ways)?.into();
        if ways.len() > 1 {
            self.known.insert(key, ways.clone());
        }
        Ok(ways)
    }

    fn compare(&mut self, x: &Way, y: &Way) -> Ordering {
        let mut looked_at = 0;
        let decision = decide(&x.parse, &y.parse, &mut looked_at);
        self.steps += looked_at / 16;
        decision.map_or(Ordering::Equal, |(order, _)| order)
    }

    /// A way may hold a copy of the groups, so its cost in time and memory grows with their number.
    fn spend_on_ways(&mut self, count: usize) -> Result<(), Refusal> {
        self.steps += (count * (1 + self.pattern.group_count() / 8)) as u64;
        check_steps(self.steps, self.budget)
    }
}
