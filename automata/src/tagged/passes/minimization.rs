//! Minimization: Moore's refinement, with operations as part of a transition's label.

use itertools::Itertools;
use rexamine_syntax::Refusal;

use crate::budget::Budget;
use crate::numbering::classify;
use crate::tagged::program::{Program, Target, Transition};

pub(super) fn minimize(program: &mut Program, budget: &Budget) -> Result<(), Refusal> {
    let states = &program.states;
    // At first, states are told apart by everything except where their transitions lead.
    let label = |it: &Transition| (it.target.state().is_none().then_some(it.target), it.accepts);
    let (mut blocks, firsts) = classify(states.iter().map(|state| {
        let (labels, firsts) =
            classify(state.transitions.iter().map(|it| (label(it), &it.operations)));
        let distinct = firsts.iter().map(|&index| &state.transitions[index]);
        let distinct = distinct.map(|it| (label(it), &it.operations)).collect_vec();
        (distinct, state.by_column.iter().map(|&index| labels[index]).collect_vec())
    }));
    let mut sizes = vec![0; firsts.len()];
    blocks.iter().for_each(|&block| sizes[block] += 1);

    // A state can come to differ from its block only when one of its successors has moved.
    let incoming = program.incoming();
    let mut suspects = (0..states.len()).collect_vec();
    while !suspects.is_empty() {
        budget.spend(suspects.len() * states[0].by_column.len() / 4)?;
        let (groups, firsts) = classify(suspects.iter().map(|&state| {
            let targets = (0..states[state].by_column.len()).map(|it| states[state].on(it).target);
            (blocks[state], targets.map(|it| it.state().map(|it| blocks[it])).collect_vec())
        }));
        let mut members = vec![Vec::new(); firsts.len()];
        suspects.drain(..).zip(groups).for_each(|(state, group)| members[group].push(state));
        // The largest group comes last, so that it is the one to stay if any does.
        members.sort_by_key(Vec::len);
        for group in members {
            let block = blocks[group[0]];
            if group.len() < sizes[block] {
                sizes[block] -= group.len();
                for &state in &group {
                    blocks[state] = sizes.len();
                    suspects.extend(incoming[state].iter().map(|&(from, _)| from));
                }
                sizes.push(group.len());
            }
        }
        suspects.sort_unstable();
        suspects.dedup();
    }
    let (numbers, kept) = classify(blocks);
    program.renumber(&kept, |state| Target::State(numbers[state]));
    Ok(())
}
