//! The symbols that programs can tell apart, and what they remember of the last one read.

use rexamine_syntax::CharSet;

use super::program::Node;
use crate::alphabet::Alphabet;
use crate::numbering::Numbering;

/// A *context* is a class of previous characters that no [`Node::Behind`] tells apart. Context 0
/// is that of offset 0.
#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    pub alphabet: Alphabet,
    context_after: Vec<usize>,
    /// A previous character in each context.
    samples: Vec<Option<u32>>,
}

impl Symbols {
    /// The symbols of `nodes`, split further so that each of `more` is a union of them.
    pub fn new(nodes: &[Node], more: &[CharSet]) -> Symbols {
        let (mut read, mut behind) = (Vec::new(), Numbering::new());
        for node in nodes {
            match node {
                Node::Read { set, .. } => read.push(set),
                Node::Behind { set, .. } => _ = behind.number(set),
                _ => {}
            }
        }
        let behind = behind.values();
        let alphabet = Alphabet::new(read.into_iter().chain(behind.iter().copied()).chain(more));
        let mut contexts = Numbering::starting_with(vec![false; behind.len()]);
        let mut symbols = Symbols { alphabet, context_after: Vec::new(), samples: vec![None] };
        for symbol in 0..symbols.count() {
            let sample = symbols.sample(symbol);
            let context = contexts.number(behind.iter().map(|set| set.contains(sample)).collect());
            if context == symbols.samples.len() {
                symbols.samples.push(Some(sample));
            }
            symbols.context_after.push(context);
        }
        symbols
    }

    pub fn count(&self) -> usize {
        self.alphabet.symbol_count()
    }

    pub fn context_count(&self) -> usize {
        self.samples.len()
    }

    pub fn context_after(&self, symbol: usize) -> usize {
        self.context_after[symbol]
    }

    /// Whether `symbol` is a part of `set`.
    pub fn is_in(&self, symbol: usize, set: &CharSet) -> bool {
        set.contains(self.sample(symbol))
    }

    /// Whether the previous character is in `set`.
    pub fn follows(&self, context: usize, set: &CharSet) -> bool {
        self.samples[context].is_some_and(|sample| set.contains(sample))
    }

    fn sample(&self, symbol: usize) -> u32 {
        self.alphabet.members(symbol).ranges()[0].0
    }
}
