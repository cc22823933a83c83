//! Chooses few states to memoize, but enough to make ambiguity finite: van Litsenborgh 2022,
//! Sections 6.4 and 6.5.

use std::collections::BTreeSet;

use rexamine_syntax::{Mode, Pattern, Refusal};

use super::criteria::{Criteria, Witness};
use super::paths::Backtracking;
use super::{STORAGE_COST, analysis_budget};
use crate::budget::Budget;
use crate::marks::{Mark, Marks, Side};

/// The marks of the scheme IAR (infinite ambiguity removal). Of the marks at the start of each
/// loop's body, it keeps those on a cycle that causes exponential ambiguity, or on the second of
/// two cycles that cause polynomial ambiguity. Under these marks a search in `mode` takes linear
/// time. The thesis, and the backtracker's scheme of that name, use [`Mode::Full`].
pub fn iar_marks(pattern: &Pattern, mode: Mode) -> Result<Marks, Refusal> {
    let (budget, none) = (analysis_budget(), Marks::default());
    let backtracking = Backtracking::new(pattern, &none, mode)?;
    let graph = backtracking.graph(&none, &budget)?;
    let criteria = Criteria::new(&graph, &budget);
    let outermost = Marks::of_outermost_loops(pattern);
    let nest_of = |node| outermost.0.range(..=Mark { node, side: Side::Left }).next_back();
    let (mut exponential_nests, mut second_loops) = (BTreeSet::new(), BTreeSet::new());
    for component in criteria.free_components() {
        // If one state has two cycles on a word, so has every state that shares a cycle with it. So
        // all loops inside the same outermost loop keep their marks.
        if criteria.eda(component)?.is_some() {
            let loops = criteria.edges_in(component).flat_map(|edge| &edge.loops);
            exponential_nests.extend(loops.map(|&node| nest_of(node)));
        } else {
            let links = criteria.ida(component, |_| true, usize::MAX)?;
            second_loops.extend(links.into_iter().flat_map(|link| link.loops));
        }
    }
    let mut marks = backtracking.loops;
    marks
        .0
        .retain(|m| second_loops.contains(&m.node) || exponential_nests.contains(&nest_of(m.node)));
    Ok(marks)
}

/// A smallest set of marks under which a search in `mode` takes linear time.
///
/// For automata in general this is NP-hard (van Litsenborgh 2022, Theorem 6.4). The search is
/// exact, and gives up on a pattern that has many loops at fault.
pub fn smallest_marks(pattern: &Pattern, mode: Mode) -> Result<Marks, Refusal> {
    let budget = Budget::new("the search for a smallest memoization", 10_000_000);
    let backtracking = Backtracking::new(pattern, &Marks::default(), mode)?;
    // A cycle through any state also passes the start of the body of the nearest loop around that
    // state, so only those starts need be tried as marks. Smaller sets of marks are tried first.
    let mut candidates = BTreeSet::from([(0, BTreeSet::new())]);
    while let Some((size, marks)) = candidates.pop_first() {
        let marks = Marks(marks);
        budget.spend(STORAGE_COST * 16 * pattern.expr().nodes().count())?;
        let graph = backtracking.graph(&marks, &budget)?;
        // This witness remains valid until a mark is put on one of the cycles that must be free of
        // marks. So every solution has a mark on one of their loops.
        let free_cycles = match Criteria::new(&graph, &budget).witness()? {
            Witness::Exponential(pump) => pump.cycles.concat(),
            Witness::Chain(pumps) => match pumps.first() {
                Some(pump) => pump.cycles[1].clone(),
                None => return Ok(marks),
            },
        };
        for &node in free_cycles.iter().flat_map(|edge| &edge.loops) {
            let more = BTreeSet::from([Mark { node, side: Side::Left }]);
            candidates.insert((size + 1, &marks.0 | &more));
        }
    }
    unreachable!("every cycle passes a loop, and with all loops memoized ambiguity is finite")
}
