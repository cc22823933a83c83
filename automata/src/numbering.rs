//! Numbers for values, in the order they are first seen.

use std::hash::Hash;
use std::ops::Index;

use rustc_hash::FxHashMap;

/// Gives each distinct value the next free number. The list of values can also serve as a work
/// list, since new ones are appended to it.
#[derive(Clone, Debug)]
pub(crate) struct Numbering<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn new() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }

    pub fn starting_with(first: T) -> Self {
        let mut numbering = Self::new();
        numbering.number(first);
        numbering
    }

    pub fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }

    pub fn get(&self, value: &T) -> Option<usize> {
        self.numbers.get(value).copied()
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }
}

impl<T> Index<usize> for Numbering<T> {
    type Output = T;

    fn index(&self, number: usize) -> &T {
        &self.values[number]
    }
}

/// Numbers the distinct keys in the order of their first appearance. Returns the number of each
/// key, and for each number the index of the first key that has it.
pub(crate) fn classify<K: Hash + Eq>(
    keys: impl IntoIterator<Item = K>,
) -> (Vec<usize>, Vec<usize>) {
    let (mut numbers, mut firsts) = (FxHashMap::default(), Vec::new());
    let number = |(index, key)| {
        *numbers.entry(key).or_insert_with(|| {
            firsts.push(index);
            firsts.len() - 1
        })
    };
    (keys.into_iter().enumerate().map(number).collect(), firsts)
}
