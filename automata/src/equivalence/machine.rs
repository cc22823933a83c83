//! Two programs as one functional transducer (Berglund and van der Merwe 2017, Theorem 5).
//!
//! A formula here is a *claim* about the rest of the subject. It has a variable for each node that
//! reads a character, which is true if there is a way to match from that node.

use std::rc::Rc;

use rexamine_syntax::{CharSet, Refusal};
use rustc_hash::FxHashMap;

use crate::lookahead::formula::{Formula, Formulas, Substituted};
use crate::lookahead::program::{Node, Program, Tag};
use crate::lookahead::symbols::Symbols;
use crate::lookahead::with_enough_stack;
use crate::numbering::{Numbering, classify};
use crate::partition::coarsest_classes;

/// One way to get past the next symbol, or to match at the end of the subject.
pub(super) struct Move {
    pub tags: Vec<Tag>,
    pub next: usize,
    /// What the subject must be like after the symbol for the preferred match to go this way.
    pub condition: Formula,
}

pub(super) struct Machine {
    pub symbols: Symbols,
    pub formulas: Formulas,
    pub starts: [usize; 2],
    claims: Claims,
    /// For each symbol, a cache of the results of [`Machine::advance`].
    advanced: Vec<Substituted>,
    moves: FxHashMap<(usize, usize, Option<usize>), Rc<[Move]>>,
}

struct Claims {
    /// The nodes of both programs. Nodes that behave alike from there on, tags included, are merged
    /// into one.
    nodes: Vec<Node>,
    /// For each node, the first node that behaves like it if tags are ignored.
    untagged: Vec<usize>,
    variables: Numbering<usize>,
    known: FxHashMap<(usize, usize), Formula>,
}

impl Machine {
    /// Joins the two programs. Its symbols are chosen so that each of `kinds` is a union of them.
    pub fn new([first, second]: [Program; 2], kinds: &[CharSet]) -> Machine {
        let (offset, mut both) = (first.nodes.len(), first.nodes);
        both.extend(second.nodes.iter().map(|node| node.redirected(|target| target + offset)));
        let class = bisimilar(&both);
        let nodes: Vec<Node> =
            classify(&class).1.into_iter().map(|n| both[n].redirected(|to| class[to])).collect();
        let starts = [class[first.start], class[second.start + offset]];

        let mut past_tags = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            past_tags.push(if let Node::Tag { next, .. } = *node {
                past_tags[next]
            } else {
                index
            });
        }
        let skipping: Vec<_> = nodes.iter().map(|n| n.redirected(|to| past_tags[to])).collect();
        let class = bisimilar(&skipping);
        let first_of = classify(&class).1;
        let untagged = past_tags.into_iter().map(|node| first_of[class[node]]).collect();

        let symbols = Symbols::new(&nodes, kinds);
        Machine {
            advanced: vec![Substituted::default(); symbols.count()],
            symbols,
            formulas: Formulas::new(),
            starts,
            claims: Claims {
                nodes,
                untagged,
                variables: Numbering::new(),
                known: Default::default(),
            },
            moves: FxHashMap::default(),
        }
    }

    pub fn tags(&self) -> impl Iterator<Item = Tag> {
        let tag = |node: &Node| if let Node::Tag { tag, .. } = *node { Some(tag) } else { None };
        self.claims.nodes.iter().filter_map(tag)
    }

    /// The claim that there is a way to match from `node`.
    pub fn succeeds(&mut self, node: usize, context: usize) -> Result<Formula, Refusal> {
        self.claims.succeeds(node, context, &self.symbols, &mut self.formulas)
    }

    /// What `claim` says about the rest of the subject once `symbol` has been read. With `None` the
    /// subject has ended, and the result is a constant.
    pub fn advance(&mut self, claim: Formula, symbol: Option<usize>) -> Result<Formula, Refusal> {
        let Some(symbol) = symbol else {
            return Ok(Formula::constant(self.formulas.evaluate(claim, |_| false)));
        };
        let (claims, symbols) = (&mut self.claims, &self.symbols);
        let mut image = |formulas: &mut Formulas, variable: usize| match claims.nodes
            [claims.variables[variable]]
        {
            Node::Read { ref set, next } if symbols.is_in(symbol, set) => {
                claims.succeeds(next, symbols.context_after(symbol), symbols, formulas)
            }
            _ => Ok(Formula::FALSE),
        };
        self.formulas.substitute(claim, &mut image, &mut self.advanced[symbol])
    }

    /// The moves from `node`. Their conditions exclude each other, so a subject has one run at most.
    pub fn moves(
        &mut self,
        node: usize,
        context: usize,
        symbol: Option<usize>,
    ) -> Result<Rc<[Move]>, Refusal> {
        if let Some(known) = self.moves.get(&(node, context, symbol)) {
            return Ok(known.clone());
        }
        let succeeds = |machine: &mut Machine, node| {
            let claim = machine.succeeds(node, context)?;
            machine.advance(claim, symbol)
        };
        // The condition of a path implies that there is a way to match from its last node.
        let (mut moves, mut tags) = (Vec::new(), Vec::new());
        let mut paths = vec![(node, succeeds(self, node)?, 0)];
        while let Some((at, condition, tag_count)) = paths.pop() {
            self.formulas.spend(1)?;
            if condition == Formula::FALSE {
                continue;
            }
            tags.truncate(tag_count);
            match self.claims.nodes[at] {
                // The second option is taken only where the first cannot match.
                Node::Choice { first, second } => {
                    let better = succeeds(self, first)?;
                    let otherwise = self.formulas.select(better, Formula::FALSE, condition)?;
                    paths.push((second, otherwise, tag_count));
                    paths.push((first, self.formulas.and(better, condition)?, tag_count));
                }
                Node::Tag { tag, next } => {
                    tags.push(tag);
                    paths.push((next, condition, tag_count + 1));
                }
                Node::Ahead { next, .. } | Node::Behind { next, .. } => {
                    paths.push((next, condition, tag_count));
                }
                // After the match, the run stays where it is for the rest of the subject.
                ref last => {
                    let next = last.successors().next().unwrap_or(at);
                    moves.push(Move { tags: tags.clone(), next, condition });
                    self.formulas.spend(tag_count)?;
                }
            }
        }
        Ok(self.moves.entry((node, context, symbol)).or_insert(moves.into()).clone())
    }
}

impl Claims {
    fn succeeds(
        &mut self,
        node: usize,
        context: usize,
        symbols: &Symbols,
        formulas: &mut Formulas,
    ) -> Result<Formula, Refusal> {
        let node = self.untagged[node];
        if let Some(&known) = self.known.get(&(node, context)) {
            return Ok(known);
        }
        formulas.spend(1)?;
        let here = self.nodes[node].clone();
        let mut from = |node| with_enough_stack(|| self.succeeds(node, context, symbols, formulas));
        let [test, yes, no] = match here {
            Node::Fail => [Formula::FALSE; 3],
            Node::LookaheadEnd | Node::Match => [Formula::TRUE; 3],
            Node::Read { .. } => {
                [formulas.variable(self.variables.number(node)), Formula::TRUE, Formula::FALSE]
            }
            Node::Choice { first, second } => [from(first)?, Formula::TRUE, from(second)?],
            Node::Tag { next, .. } => [from(next)?, Formula::TRUE, Formula::FALSE],
            Node::Ahead { body, negated: false, next } => {
                [from(body)?, from(next)?, Formula::FALSE]
            }
            Node::Ahead { body, negated: true, next } => [from(body)?, Formula::FALSE, from(next)?],
            Node::Behind { set, negated, next } => {
                let holds = Formula::constant(symbols.follows(context, &set) != negated);
                [holds, from(next)?, Formula::FALSE]
            }
        };
        let claim = formulas.select(test, yes, no)?;
        self.known.insert((node, context), claim);
        Ok(claim)
    }
}

/// The class of each node, where two nodes share a class if no walk along their edges tells them
/// apart.
fn bisimilar(nodes: &[Node]) -> Vec<usize> {
    let mut edges = Vec::new();
    let mut label = |node: &Node| {
        let mut targets = Vec::new();
        let label = node.redirected(|target| {
            targets.push(target);
            0
        });
        edges.push(targets);
        label
    };
    let labels: Vec<Node> = nodes.iter().map(&mut label).collect();
    coarsest_classes(labels, 2, |node, edge| edges[node].get(edge).copied().unwrap_or(node))
}
