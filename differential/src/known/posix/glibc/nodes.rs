//! Sets of nodes.

/// A set of node numbers. Its last word is never 0, so equal sets compare equal.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Nodes(Vec<u64>);

impl Nodes {
    pub fn of(node: usize) -> Nodes {
        [node].into_iter().collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, node: usize) -> bool {
        self.0.get(node / 64).is_some_and(|word| word >> (node % 64) & 1 == 1)
    }

    /// Whether it is new.
    pub fn insert(&mut self, node: usize) -> bool {
        let is_new = !self.contains(node);
        self.0.resize(self.0.len().max(node / 64 + 1), 0);
        self.0[node / 64] |= 1 << (node % 64);
        is_new
    }

    pub fn add(&mut self, other: &Nodes) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    /// In ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let (mut index, mut word) = (0, self.0.first().copied().unwrap_or(0));
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.0.get(index)?;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(index * 64 + bit)
        })
    }

    pub fn filtered(&self, keep: impl Fn(usize) -> bool) -> Nodes {
        self.iter().filter(|&node| keep(node)).collect()
    }
}

impl FromIterator<usize> for Nodes {
    fn from_iter<I: IntoIterator<Item = usize>>(nodes: I) -> Nodes {
        let mut set = Nodes::default();
        for node in nodes {
            set.insert(node);
        }
        set
    }
}
