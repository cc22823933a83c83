//! The orders that prefer the longest match, evaluated quickly and from right to left.
//!
//! One sweep over the subject finds the longest match from every offset. The groups of the chosen
//! match are then placed by `dissect.rs` for POSIX's order and by `captures.rs` for Boost's.

mod automaton;
mod captures;
mod compile;
mod dissect;
mod sweep;

use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Mode, Order, Pattern, Rules, Span, Verdict};

use crate::modes;
use automaton::Automaton;
use sweep::{Scratch, Sweeper, Then};

#[derive(Debug)]
pub(crate) struct Matcher {
    automaton: Automaton,
    scratch: Scratch,
}

impl Matcher {
    /// `None` if the pattern must be left to the definition.
    pub(crate) fn new(pattern: &Pattern) -> Option<Matcher> {
        let automaton = compile::compile(pattern)?;
        Some(Matcher { scratch: Scratch::new(automaton.states.len()), automaton })
    }

    pub(crate) fn answer(
        &mut self,
        rules: &Rules,
        text: &[u32],
        mode: Mode,
        budget: Limit,
    ) -> Verdict {
        let Automaton { states, root, group_count, .. } = &self.automaton;
        let mut sweeper = Sweeper::new(states, text, &mut self.scratch, budget);
        let then = if mode == Mode::Full { Then::End } else { Then::Anything };
        let longest = sweeper.farthest(root.fragment, Span::new(0, text.len()), then)?;
        modes::answer(rules, text, mode, |search| {
            let mut candidates = longest
                .from(*search.starts.start())
                .take_while(|span| search.starts.contains(&span.start));
            let Some(whole) = candidates.find(|span| search.ends.contains(&span.end)) else {
                return Ok(None);
            };
            let mut groups = vec![None; group_count + 1];
            groups[0] = Some(whole);
            match rules.order {
                Order::Boost => sweeper.best_captures(&self.automaton, whole, &mut groups)?,
                _ => sweeper.dissect(root, whole, &mut groups)?,
            }
            Ok(Some(groups.into_iter().collect()))
        })
    }
}
