//! The smallest memoization, and why it is hard to find (Section 6.4).

use std::collections::HashMap;

use itertools::Itertools;
use rexamine_syntax::Refusal;

use super::Mnfa;
use super::text::{lines, malformed};
use crate::budget::Budget;

impl Mnfa {
    /// A smallest set of states whose memoization leaves no IDA (Definition 6.9), whatever is
    /// memoized now. As in Theorem 6.4, each set is tried and checked by Theorem 6.1.
    pub fn smallest_memoization(&self) -> Result<Vec<usize>, Refusal> {
        let (every, budget) = (0..self.states.len(), Budget::new());
        for set in every.clone().powerset() {
            budget.spend(self.states.len())?;
            if !self.clone().with_memoized(&set).has_ida(&budget)? {
                return Ok(set);
            }
        }
        Ok(every.collect())
    }

    /// A_G of Lemma 6.10, for a directed graph with one line `FROM TO` for each edge. Its smallest
    /// memoizations are the smallest feedback vertex sets of the graph (Definition 6.8).
    ///
    /// State 0 is q₀, state 1 is q_f, and the vertices follow in the order in which they are named.
    pub fn from_graph(edges: &str) -> Result<Mnfa, Refusal> {
        let (mut mnfa, mut numbers, a) = (Mnfa::default(), HashMap::new(), Some('a'));
        let (q0, qf) = (mnfa.add_state("q₀"), mnfa.add_state("q_f"));
        mnfa.states[qf].is_final = true;
        mnfa.connect(q0, a, q0);
        for (line, fields) in lines(edges) {
            let [from, to] = fields[..] else { return Err(malformed(line, "expected `FROM TO`")) };
            let [from, to] =
                [from, to].map(|name| *numbers.entry(name).or_insert_with(|| mnfa.add_state(name)));
            for (p, q) in [(from, to), (q0, from), (q0, to), (from, qf), (to, qf)] {
                mnfa.connect(p, a, q);
            }
        }
        Ok(mnfa)
    }
}
