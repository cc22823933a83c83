//! Counts the trails of T(E): its ε-paths that take no transition twice (van Litsenborgh 2022,
//! Definition 6.4).
//!
//! The proof of Lemma 6.7 remembers the set of transitions taken, which takes exponential time. But
//! no node has more than two transitions in and two out, so a path can use a node in only a few
//! ways. It may *leave* the node from a character inside it, *pass* through the node at most twice,
//! and *enter* the node to reach a character inside it. The number of ways to do these without
//! sharing a transition follows from the numbers for the node's children.

use num_bigint::BigUint;
use rexamine_syntax::Refusal;

use super::STORAGE_COST;
use super::thompson::{Node, Shape, Thompson};
use crate::assertion::Surroundings;
use crate::budget::Budget;

/// Two counts of paths. The first is for paths that make no further pass through the node, and the
/// second for those that make one.
type Pair = [BigUint; 2];

/// For each character that can be reached, or `None` for the end of the pattern, the number of
/// paths to it.
pub(super) type Row = Vec<(Option<usize>, BigUint)>;

pub(super) struct Trails<'a> {
    nodes: &'a [Node<'a>],
    budget: &'a Budget,
    avoid_memoized: bool,
    /// The ways to pass through each node once, and twice.
    passes: Vec<Pair>,
    /// The ways for the rest of the automaton to lead from each node's end back to its start: once,
    /// and twice.
    returns: Vec<Pair>,
}

fn only(first: BigUint) -> Pair {
    [first, BigUint::ZERO]
}

fn one() -> BigUint {
    BigUint::from(1u8)
}

impl<'a> Trails<'a> {
    /// The counts at positions like `here`, of all paths or of those that avoid memoized states.
    pub fn new(
        tree: &'a Thompson<'a>,
        here: Surroundings,
        avoid_memoized: bool,
        budget: &'a Budget,
    ) -> Result<Self, Refusal> {
        let (nodes, passes) = (&tree.nodes[..], Vec::new());
        let returns = vec![Pair::default(); nodes.len()];
        let mut trails = Trails { nodes, budget, avoid_memoized, passes, returns };
        for (number, node) in nodes.iter().enumerate() {
            let once = |child: usize| trails.once(child);
            let passes = match node.shape {
                _ if trails.is_avoided(number) => Pair::default(),
                Shape::Char(..) => Pair::default(),
                Shape::Empty(test) => only(test.is_none_or(|test| here.satisfy(test)).into()),
                // Each branch can be entered once, so two passes take one each, in either order.
                Shape::Alt(left, right) => {
                    [once(left) + once(right), once(left) * once(right) * 2u8]
                }
                // The transition between the parts allows one pass.
                Shape::Concat(left, right) => only(once(left) * once(right)),
                // One pass skips the body. The other runs it once, or goes back and runs it again.
                Shape::Star(body) => {
                    let through = once(body) + &trails.passes[body][1];
                    [&through + 1u8, through * 2u8]
                }
            };
            trails.spend_on(&passes)?;
            trails.passes.push(passes);
        }
        for (number, node) in nodes.iter().enumerate().rev() {
            if trails.is_avoided(number) {
                trails.returns[number] = Pair::default();
            }
            let [direct, twice] = trails.returns[number].clone();
            trails.spend_on(&trails.returns[number])?;
            match node.shape {
                Shape::Char(..) | Shape::Empty(_) => {}
                Shape::Alt(left, right) => {
                    trails.returns[left] = only(&direct + &twice * trails.once(right));
                    trails.returns[right] = only(&direct + &twice * trails.once(left));
                }
                Shape::Concat(left, right) => {
                    trails.returns[left] = only(&direct * trails.once(right));
                    trails.returns[right] = only(&direct * trails.once(left));
                }
                // By the star's own way back, or around the outside; or by both, in either order.
                Shape::Star(body) => {
                    let outside = direct + twice;
                    trails.returns[body] = [&outside + 1u8, outside * 2u8];
                }
            }
        }
        Ok(trails)
    }

    fn once(&self, node: usize) -> &BigUint {
        &self.passes[node][0]
    }

    /// Whether the paths that are counted must avoid the node's initial state, and its final one.
    fn must_avoid(&self, node: usize) -> (bool, bool) {
        let Node { memoized_start, memoized_end, .. } = self.nodes[node];
        (self.avoid_memoized && memoized_start, self.avoid_memoized && memoized_end)
    }

    fn is_avoided(&self, node: usize) -> bool {
        self.must_avoid(node) != (false, false)
    }

    fn spend_on(&self, pair: &Pair) -> Result<(), Refusal> {
        self.budget.spend(STORAGE_COST + (pair[0].bits() + pair[1].bits()) as usize / 16)
    }

    /// The paths from just after a character, or with `None` from the initial state.
    pub fn row(&self, from: Option<usize>) -> Result<Row, Refusal> {
        let (mut row, root) = (Row::new(), self.nodes.len() - 1);
        let Some(mut node) = from else {
            self.enter(root, only(one()), &mut row)?;
            row.push((None, self.once(root).clone()));
            row.retain(|(_, paths)| *paths != BigUint::ZERO);
            return Ok(row);
        };
        row.push((from, self.returns[node][0].clone()));
        // The ways to leave `node`, and to leave it and then pass through it. A path to another
        // character is counted at the lowest node that holds both.
        let mut leaving = only(one());
        while leaving[0] != BigUint::ZERO && !self.must_avoid(node).1 {
            self.spend_on(&leaving)?;
            let [out, again] = leaving;
            let again = if self.must_avoid(node).0 { BigUint::ZERO } else { again };
            let Some(parent) = self.nodes[node].parent else {
                row.push((None, out));
                break;
            };
            let [direct, twice] = &self.returns[parent];
            leaving = match self.nodes[parent].shape {
                Shape::Alt(left, right) => {
                    let other = if node == left { right } else { left };
                    self.enter(other, only(direct * &out), &mut row)?;
                    let again = &out * self.once(other);
                    [out, again]
                }
                Shape::Concat(left, right) if node == left => {
                    self.enter(right, only(out.clone()), &mut row)?;
                    only(out * self.once(right))
                }
                Shape::Concat(left, _) => {
                    self.enter(left, [direct * &out, twice * &again], &mut row)?;
                    [out, again * self.once(left)]
                }
                // A star is left at once or after one more run of its body; a pass then skips it.
                _ => [&out + &again, out + again],
            };
            node = parent;
        }
        row.retain(|(_, paths)| *paths != BigUint::ZERO);
        Ok(row)
    }

    /// Adds the characters inside `top` to `row`. `ways` counts the paths to its start: those that
    /// will enter it at once, and those that will first pass through it.
    fn enter(&self, top: usize, ways: Pair, row: &mut Row) -> Result<(), Refusal> {
        let mut pending = vec![(top, ways)];
        while let Some((node, ways)) = pending.pop() {
            if self.must_avoid(node).0 || ways == Pair::default() {
                continue;
            }
            self.spend_on(&ways)?;
            let [direct, later] = ways;
            let later = if self.must_avoid(node).1 { BigUint::ZERO } else { later };
            match self.nodes[node].shape {
                Shape::Char(..) => row.push((Some(node), direct)),
                Shape::Empty(_) => {}
                Shape::Alt(left, right) => {
                    pending.push((right, only(&direct + &later * self.once(left))));
                    pending.push((left, only(direct + later * self.once(right))));
                }
                Shape::Concat(left, right) => {
                    pending.push((right, only(&direct * self.once(left))));
                    pending.push((left, [direct, later * self.once(right)]));
                }
                Shape::Star(body) => pending.push((body, [&direct + &later, direct + later])),
            }
        }
        Ok(())
    }
}
