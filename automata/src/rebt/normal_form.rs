//! The normal form of Corollary 5.8: one transducer, applied to an expression that has none.

use std::collections::{BTreeMap, BTreeSet};

use rexamine_syntax::rebt::{Expression, Node, Transducer, Transition};
use rexamine_syntax::{CharSet, Refusal};

use super::{budget, letters_in_use};
use crate::budget::Budget;
use crate::numbering::Numbering;

/// The opening and the closing bracket of each [`Node::Apply`].
type Brackets = BTreeMap<usize, [char; 2]>;

/// The transducers that are running, outermost first: the node of each, and its state.
type Stack = Vec<(usize, usize)>;

/// T(τ(E)) for a functional and loop-free E. On strings of the given letters, and of those that the
/// transducers of E mention, it has the language of E.
///
/// The brackets of τ(E) are characters that are none of those letters.
pub fn normal_form(expression: &Expression, letters: &str) -> Result<Expression, Refusal> {
    let classes = expression.classify()?;
    if !(classes.functional && classes.loop_free) {
        return Err(Refusal::unsupported(
            "only a functional and loop-free expression has a normal form",
        ));
    }
    let letters = letters_in_use(expression, letters.chars());
    let mut unused = ('\u{e000}'..=char::MAX).filter(|c| !letters.contains(c));
    let mut brackets = Brackets::new();
    for (index, node) in expression.nodes().iter().enumerate() {
        if let Node::Apply(..) = node {
            let pair = unused.next().zip(unused.next());
            let pair =
                pair.ok_or_else(|| Refusal::gave_up("no characters are left for brackets"))?;
            brackets.insert(index, pair.into());
        }
    }
    let simulator = simulator(expression, &letters, &brackets)?;
    let mut nodes = bracketed(expression, &letters, &brackets);
    nodes.push(Node::Apply(0, nodes.len() - 1));
    Expression::new(nodes, expression.names().to_vec(), vec![("T".to_owned(), simulator)])
}

/// τ(E) of Definition 5.1: each t(F) becomes F between the brackets of t.
fn bracketed(expression: &Expression, letters: &BTreeSet<char>, brackets: &Brackets) -> Vec<Node> {
    let alphabet: CharSet = letters.iter().map(|&letter| u32::from(letter)).collect();
    let (mut nodes, mut places) = (Vec::new(), Vec::new());
    for (index, node) in expression.nodes().iter().enumerate() {
        match node.map_operands(|operand| places[operand]) {
            // A class must not match a bracket.
            Node::Chars(set) => nodes.push(Node::Chars(set.intersection(&alphabet))),
            Node::Apply(_, f) => {
                let open = nodes.len();
                nodes.extend(brackets[&index].map(|bracket| Node::Chars(CharSet::single(bracket))));
                nodes.extend([Node::Concat(open, f), Node::Concat(open + 2, open + 1)]);
            }
            other => nodes.push(other),
        }
        places.push(nodes.len() - 1);
    }
    nodes
}

/// T of Definition 5.5, with only the states whose nesting can occur in τ(E).
///
/// The paper's δ lets only the innermost transducer start a step, and requires every transducer to
/// write a letter. It therefore loses deletions, and the ε-steps of outer transducers. Both are
/// kept here.
fn simulator(
    expression: &Expression,
    letters: &BTreeSet<char>,
    brackets: &Brackets,
) -> Result<Transducer, Refusal> {
    let budget = budget();
    let mut operations = BTreeMap::new();
    for (index, node) in expression.nodes().iter().enumerate() {
        if let Node::Apply(t, f) = *node {
            let transducer = &expression.transducers()[t].1;
            operations.insert(index, (transducer, next_inside(expression, f, &budget)?));
        }
    }
    let outermost = next_inside(expression, expression.root(), &budget)?;
    let mut stacks = Numbering::starting_with(Stack::new());
    let mut transitions = Vec::new();
    for from in 0.. {
        let Some(stack) = stacks.values().get(from).cloned() else { break };
        let mut moves = Vec::new();
        // δ⟨: a bracket starts its transducer. In a loop-free expression none runs twice at once.
        for &inner in stack.last().map_or(&outermost, |(node, _)| &operations[node].1) {
            if stack.iter().all(|&(running, _)| running != inner) {
                moves.push((Some(brackets[&inner][0]), None, [&stack[..], &[(inner, 0)]].concat()));
            }
        }
        // δ⟩: the closing bracket ends the innermost one, if that accepts.
        if let Some((&(node, state), outer)) = stack.split_last()
            && operations[&node].0.is_final(state)
        {
            moves.push((Some(brackets[&node][1]), None, outer.to_vec()));
        }
        // δε and δΣ: either the innermost transducer reads a letter, or any one of them reads ε.
        // What each writes is read by the one around it. Where none is running, a letter is copied.
        let reads = letters.iter().map(|&letter| (Some(letter), stack.len()));
        for (input, level) in reads.chain((1..=stack.len()).map(|level| (None, level))) {
            let mut pending = vec![(input, level, stack.clone())];
            while let Some((letter, level, mut next)) = pending.pop() {
                budget.spend(4 + 2 * next.len())?;
                let Some(&(node, state)) = next[..level].last() else {
                    moves.push((input, letter, next));
                    continue;
                };
                for step in operations[&node].0.reading(state, letter) {
                    next[level - 1].1 = step.to;
                    let readers = if step.output.is_some() { level - 1 } else { 0 };
                    pending.push((step.output, readers, next.clone()));
                }
            }
        }
        for (input, output, next) in moves {
            budget.spend(16 + 4 * next.len())?;
            transitions.push(Transition { from, input, output, to: stacks.number(next) });
        }
    }
    Transducer::new(transitions, stacks.values().iter().map(Vec::is_empty).collect())
}

/// The transducers whose brackets may be outermost in a string of τ(F): those in F, and those in
/// what F refers to.
fn next_inside(
    expression: &Expression,
    f: usize,
    budget: &Budget,
) -> Result<BTreeSet<usize>, Refusal> {
    let nodes = expression.nodes();
    let (mut found, mut followed, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![f]);
    while let Some(index) = pending.pop() {
        budget.spend(1)?;
        match nodes[index] {
            Node::Apply(..) => found.extend([index]),
            Node::Reference(name) if followed.insert(name) => {
                budget.spend(nodes.len() / 8)?;
                pending.extend(nodes.iter().filter_map(|node| match *node {
                    Node::Capture(captured, body) if captured == name => Some(body),
                    _ => None,
                }));
            }
            ref other => pending.extend(other.operands()),
        }
    }
    Ok(found)
}
