//! Subjects that cover a TDFA's transitions, like the skeleton of Trofimovich 2017, section 8.

use std::collections::VecDeque;

use itertools::Itertools;

use super::columns::Columns;
use super::program::{Program, Target};

/// For each state, its neighbour on a shortest path and the character between the two.
type Steps = Vec<Option<(usize, char)>>;

/// One subject for each state and column. It consists of a shortest way to the state, a character
/// of the column, and a shortest way on to a match, so that what the transition wrote shows in the
/// answer.
pub(super) fn subjects(
    program: &Program,
    columns: &Columns,
    start: usize,
) -> impl Iterator<Item = String> {
    // The column of a final line break can only end a subject, so no path continues through one.
    let letters: Vec<Option<char>> = (0..columns.end())
        .map(|column| {
            let members = columns.members(column)?;
            let mut chars = ('a'..='z').chain(' '..='~').filter(|&c| members.contains(c));
            chars.next().or_else(|| members.chars().next())
        })
        .collect();
    let count = program.states.len();
    let (mut forward, mut backward) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (from, state) in program.states.iter().enumerate() {
        for (column, letter) in letters[..columns.alphabet.symbol_count()].iter().enumerate() {
            if let (Target::State(to), Some(letter)) = (state.on(column).target, *letter) {
                forward[from].push((to, letter));
                backward[to].push((from, letter));
            }
        }
    }
    let first = program.starts[start].target.state();
    let from_start = shortest_paths(&forward, first);
    let accepting = program.states.iter().positions(|state| state.on(columns.end()).accepts);
    let to_match = shortest_paths(&backward, accepting);

    let reachable: Vec<usize> =
        (0..count).filter(|&state| Some(state) == first || from_start[state].is_some()).collect();
    let subjects = reachable.into_iter().flat_map(move |state| {
        let prefix: String = follow(&from_start, state).collect_vec().into_iter().rev().collect();
        let mut subjects = vec![prefix.clone()];
        for (column, letter) in letters.iter().enumerate() {
            let Some(letter) = letter else { continue };
            let mut subject = format!("{prefix}{letter}");
            if let Some(next) = program.states[state].on(column).target.state()
                && !columns.is_last_break(column)
            {
                subject.extend(follow(&to_match, next));
            }
            // At the end of the subject this character would be read as the final line break, which
            // has another column. So it is also tried with a character after it.
            if columns.last_break(&subject).is_some() && !columns.is_last_break(column) {
                subjects.push(format!("{subject}-"));
            }
            subjects.push(subject);
        }
        subjects
    });
    std::iter::once(String::new()).chain(subjects).unique()
}

/// A breadth-first search from `sources`, which gives each state that it reaches the step back
/// toward them.
fn shortest_paths(arcs: &[Vec<(usize, char)>], sources: impl IntoIterator<Item = usize>) -> Steps {
    let mut queue: VecDeque<usize> = sources.into_iter().collect();
    let (mut steps, mut seen) = (vec![None; arcs.len()], vec![false; arcs.len()]);
    queue.iter().for_each(|&source| seen[source] = true);
    while let Some(state) = queue.pop_front() {
        for &(next, letter) in &arcs[state] {
            if !std::mem::replace(&mut seen[next], true) {
                steps[next] = Some((state, letter));
                queue.push_back(next);
            }
        }
    }
    steps
}

fn follow(steps: &Steps, state: usize) -> impl Iterator<Item = char> {
    std::iter::successors(steps[state], |&(next, _)| steps[next]).map(|(_, letter)| letter)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rexamine_syntax::{Dialect, Flags, Mode, Pattern};

    use crate::tagged::{Options, Tdfa};

    #[test]
    fn every_transition_is_taken() {
        for source in ["(a|ab)(c|bcd)(d*)", r"(?m)^(\w+)\b.*?(é|x{2,3})$", "(a*)*b", "^$"] {
            let pattern = Pattern::parse(source, Flags::NONE, &Dialect::GO).unwrap();
            let options = Options { passes: Vec::new(), ..Options::default() };
            let tdfa = Tdfa::new(&pattern, Mode::Search, &options).unwrap();
            let Tdfa { program, columns, .. } = &tdfa;
            let mut taken = BTreeSet::new();
            for subject in tdfa.covering_subjects() {
                let mut target = program.starts[0].target;
                let read = subject.chars().map(|c| columns.alphabet.symbol(c.into()));
                for column in read.chain([columns.end()]) {
                    let Some(state) = target.state() else { break };
                    taken.insert((state, column));
                    target = program.states[state].on(column).target;
                }
            }
            assert_eq!(taken.len(), program.states.len() * (columns.end() + 1), "{source}");
        }
    }
}
