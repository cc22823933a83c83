//! Regular expressions with backreferences and transducers, or REbt (Berglund, Drewes and van der
//! Merwe, Definition 2.1), and the classes that the paper sorts them into.
//!
//! ```
//! use rexamine_syntax::rebt::{Expression, Transducer};
//!
//! let transducers = [("t".to_owned(), Transducer::one_state("a:b")?)];
//! let expression = Expression::parse(r"(?<x>a*)(?T<t>\k<x>)", &transducers)?;
//! assert_eq!(expression.classify()?.nesting_depth, 1);
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod classes;
mod formats;
mod parse;
mod properties;
mod transducer;

pub use classes::Classes;
pub use transducer::{Transducer, Transition};

use crate::{CharSet, Refusal, limits};

/// Code that walks an expression recurses, so its depth is bounded here, once.
const MAX_DEPTH: usize = 500;

/// A subexpression. Operands are indices of [`Expression::nodes`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// ε.
    Empty,
    /// One letter out of a set; ∅ if the set is empty.
    Chars(CharSet),
    /// Either operand.
    Alt(usize, usize),
    /// One operand and then the other.
    Concat(usize, usize),
    /// The operand, any number of times.
    Star(usize),
    /// What was last captured under this index of [`Expression::names`].
    Reference(usize),
    /// An index of [`Expression::names`], and the operand that is captured under it.
    Capture(usize, usize),
    /// An index of [`Expression::transducers`], and the operand that it is applied to.
    Apply(usize, usize),
}

impl Node {
    /// The operands, from the left.
    pub fn operands(&self) -> Vec<usize> {
        match *self {
            Node::Empty | Node::Chars(_) | Node::Reference(_) => vec![],
            Node::Alt(f, g) | Node::Concat(f, g) => vec![f, g],
            Node::Star(f) | Node::Capture(_, f) | Node::Apply(_, f) => vec![f],
        }
    }

    /// The same node with each operand replaced by its image under `change`.
    pub fn map_operands(&self, change: impl Fn(usize) -> usize) -> Node {
        match *self {
            Node::Empty | Node::Chars(_) | Node::Reference(_) => self.clone(),
            Node::Alt(f, g) => Node::Alt(change(f), change(g)),
            Node::Concat(f, g) => Node::Concat(change(f), change(g)),
            Node::Star(f) => Node::Star(change(f)),
            Node::Capture(name, f) => Node::Capture(name, change(f)),
            Node::Apply(t, f) => Node::Apply(t, change(f)),
        }
    }
}

/// A tree of [`Node`]s. Each [`Node::Apply`] counts as a transducer of its own, as in the paper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    nodes: Vec<Node>,
    names: Vec<String>,
    transducers: Vec<(String, Transducer)>,
}

impl Expression {
    /// Reads an expression in which `(?<x>...)` captures, `\k<x>` refers back and `(?T<t>...)`
    /// applies a transducer. Other parentheses only group. Classes and escapes are PCRE2's, but `.`
    /// is any character.
    pub fn parse(source: &str, transducers: &[(String, Transducer)]) -> Result<Self, Refusal> {
        parse::parse(source, transducers)
    }

    /// An expression that a program built. Each node but the last must be the operand of exactly
    /// one later node.
    pub fn new(
        nodes: Vec<Node>,
        names: Vec<String>,
        transducers: Vec<(String, Transducer)>,
    ) -> Result<Self, Refusal> {
        let malformed =
            || Refusal::invalid("the nodes are no tree over these names and transducers");
        // The depth of each node that is not yet an operand.
        let mut depths: Vec<Option<usize>> = Vec::new();
        let limit = limits::size(MAX_DEPTH);
        for node in &nodes {
            let mut depth = 1;
            for operand in node.operands() {
                let below = depths.get_mut(operand).and_then(Option::take).ok_or_else(malformed)?;
                depth = depth.max(below + 1);
            }
            match *node {
                Node::Reference(name) | Node::Capture(name, _) if name >= names.len() => {
                    return Err(malformed());
                }
                Node::Apply(t, _) if t >= transducers.len() => return Err(malformed()),
                _ if depth > limit => {
                    let why = format!("the expression nests deeper than the limit of {limit}");
                    return Err(Refusal::over_limit(why));
                }
                _ => depths.push(Some(depth)),
            }
        }
        if depths.iter().flatten().count() != 1 {
            return Err(malformed());
        }
        Ok(Expression { nodes, names, transducers })
    }

    /// The subexpressions, each after its operands.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The index of the whole expression.
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The backreference alphabet Φ.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The transducers, with their names.
    pub fn transducers(&self) -> &[(String, Transducer)] {
        &self.transducers
    }

    /// For each node, whether it or one below it is `wanted`.
    pub fn containing(&self, wanted: impl Fn(&Node) -> bool) -> Vec<bool> {
        let mut found = Vec::new();
        for node in &self.nodes {
            found.push(wanted(node) || node.operands().iter().any(|&operand| found[operand]));
        }
        found
    }

    /// The expression that first captures ε under every name. In it, a reference that would have
    /// been unset matches the empty string (end of Section 2).
    pub fn with_empty_captures(&self) -> Result<Self, Refusal> {
        let mut nodes = self.nodes.clone();
        let mut parts = Vec::new();
        for name in 0..self.names.len() {
            nodes.extend([Node::Empty, Node::Capture(name, nodes.len())]);
            parts.push(nodes.len() - 1);
        }
        parts.push(self.root());
        parse::join(&mut nodes, &parts, Node::Concat);
        Expression::new(nodes, self.names.clone(), self.transducers.clone())
    }
}
