//! Hopcroft's refinement of a partition of states.

use std::hash::Hash;
use std::ops::Range;

use crate::numbering::classify;

/// The class of each state, in the coarsest partition where the states of a class have the same
/// label and, for each letter, targets in the same class. Classes are numbered in the order of
/// their first states.
pub(crate) fn coarsest_classes<Label: Eq + Hash>(
    labels: impl IntoIterator<Item = Label>,
    letters: usize,
    target: impl Fn(usize, usize) -> usize,
) -> Vec<usize> {
    let mut partition = Partition::new(classify(labels).0);
    let size = partition.block_of.len();
    let mut arrivals = vec![Vec::new(); size];
    for state in 0..size {
        (0..letters).for_each(|letter| arrivals[target(state, letter)].push((letter, state)));
    }
    let mut sources = vec![Vec::new(); letters];
    // A split keeps the larger part in the old block and appends the smaller part as a new one. So
    // it is enough to use each block once, in order, to split the others.
    let mut splitter = 0;
    while let Some(block) = partition.blocks.get(splitter) {
        for &state in &partition.states[block.clone()] {
            arrivals[state].iter().for_each(|&(letter, source)| sources[letter].push(source));
        }
        sources.iter_mut().for_each(|sources| partition.split_off(sources.drain(..)));
        splitter += 1;
    }
    classify(partition.block_of).0
}

/// The class of each of `0..size`, in the coarsest partition where each of `sets` is a union of
/// classes. Classes are numbered in the order of their first members.
pub(crate) fn classes_by_membership(
    size: usize,
    sets: impl Iterator<Item = Vec<usize>>,
) -> Vec<usize> {
    let mut partition = Partition::new(vec![0; size]);
    sets.for_each(|set| partition.split_off(set.into_iter()));
    classify(partition.block_of).0
}

struct Partition {
    /// The states, ordered so that each block is a range of this list.
    states: Vec<usize>,
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
    /// How many states at the front of each block are about to be split off.
    marked: Vec<usize>,
}

impl Partition {
    fn new(block_of: Vec<usize>) -> Partition {
        let mut states: Vec<usize> = (0..block_of.len()).collect();
        states.sort_by_key(|&state| block_of[state]);
        let (mut place_of, mut blocks) = (vec![0; states.len()], Vec::<Range<usize>>::new());
        for (place, &state) in states.iter().enumerate() {
            place_of[state] = place;
            match blocks.get_mut(block_of[state]) {
                Some(block) => block.end += 1,
                None => blocks.push(place..place + 1),
            }
        }
        Partition { marked: vec![0; states.len()], states, place_of, block_of, blocks }
    }

    /// Separates the `chosen` states from the other states of their blocks. No state may be chosen
    /// twice.
    fn split_off(&mut self, chosen: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in chosen {
            let block = self.block_of[state];
            if self.marked[block] == 0 {
                touched.push(block);
            }
            let (from, to) = (self.place_of[state], self.blocks[block].start + self.marked[block]);
            self.place_of.swap(state, self.states[to]);
            self.states.swap(from, to);
            self.marked[block] += 1;
        }
        for block in touched {
            let Range { start, end } = self.blocks[block];
            let middle = start + std::mem::take(&mut self.marked[block]);
            let mut parts = [start..middle, middle..end];
            parts.sort_by_key(Range::len);
            let [smaller, larger] = parts;
            if !smaller.is_empty() {
                smaller.clone().for_each(|i| self.block_of[self.states[i]] = self.blocks.len());
                self.blocks[block] = larger;
                self.blocks.push(smaller);
            }
        }
    }
}
