//! Membership as a search in a graph, for non-deleting transducers (the appendix's proof of
//! Lemma 4.5).
//!
//! A path walks around the expression's tree. On entering a subexpression it guesses the string that
//! this will match, and on leaving checks the guess. The numbers below are those of the edges there.

use std::collections::HashSet;

use itertools::Itertools;
use rexamine_syntax::Refusal;
use rexamine_syntax::rebt::Node;

use super::relation::{Environment, Relation};
use super::scope::Listed;
use crate::Wording;

/// The guess v₁▷v₂ for a subexpression. The marker is an offset in bytes.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Guess {
    node: usize,
    text: String,
    marker: usize,
}

/// A vertex. The guesses of subexpressions that have been left are never read, and are not kept.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Vertex {
    /// For the whole expression, and on down to the subexpression F at which the path stands.
    guesses: Vec<Guess>,
    /// Whether this is right(F). If not, it is left(F).
    is_leaving: bool,
    environment: Environment,
}

pub(super) struct Graph<'r> {
    pub relation: &'r Relation<'r>,
    /// The non-deletion constant of each transducer.
    pub constants: &'r [usize],
    pub wording: Wording,
}

impl Graph<'_> {
    /// Whether a path leads from G_S to G_E.
    pub fn has_path(&self, w: &str) -> Result<bool, Refusal> {
        let Relation { expression, bottom, budget, .. } = self.relation;
        let guesses = vec![Guess { node: expression.root(), text: w.to_owned(), marker: 0 }];
        let start = Vertex { guesses, is_leaving: false, environment: bottom.clone() };
        let (mut seen, mut pending) = (HashSet::from([start.clone()]), vec![start]);
        while let Some(vertex) = pending.pop() {
            if vertex.is_leaving && vertex.guesses.len() == 1 {
                return Ok(true);
            }
            for next in if vertex.is_leaving { self.up(vertex)? } else { self.down(vertex)? } {
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
            budget.spend(1)?;
        }
        Ok(false)
    }

    /// The edges from left(F).
    fn down(&self, at: Vertex) -> Result<Vec<Vertex>, Refusal> {
        let Guess { node, ref text, .. } = at.guesses[at.guesses.len() - 1];
        Ok(match self.relation.expression.nodes()[node] {
            // 2. A letter or ε is what was guessed.
            Node::Empty => at.left_if(text.is_empty()),
            Node::Chars(ref set) => {
                at.left_if(text.chars().exactly_one().is_ok_and(|a| set.contains(a)))
            }
            // 3. So is the value of a reference.
            Node::Reference(name) => at.left_if(at.environment[name].as_deref() == Some(text)),
            // 1. Any other subexpression enters an operand.
            Node::Capture(_, g) | Node::Concat(g, _) => self.entered(&at, g, at.parts())?,
            Node::Alt(g, h) => {
                [self.entered(&at, g, at.parts())?, self.entered(&at, h, at.parts())?].concat()
            }
            // The printed edges give a star no way to stop before its first iteration.
            Node::Star(g) => {
                let skipped = at.left_if(text.is_empty() && self.wording == Wording::Mended);
                [self.entered(&at, g, at.parts())?, skipped].concat()
            }
            // The operand of a transducer matches at most c|v| + c letters.
            Node::Apply(t, g) => {
                let longest = self.constants[t].saturating_mul(text.chars().count() + 1);
                let alphabet = &self.relation.alphabet;
                let strings = (0..=longest).flat_map(|length| {
                    std::iter::repeat_n(alphabet, length)
                        .multi_cartesian_product()
                        .map(String::from_iter)
                });
                self.entered(&at, g, strings)?
            }
        })
    }

    /// The edges from right(G), where G is an operand of F.
    fn up(&self, mut at: Vertex) -> Result<Vec<Vertex>, Refusal> {
        let Some(operand) = at.guesses.pop() else { return Ok(Vec::new()) };
        let Some(guess) = at.guesses.last_mut() else { return Ok(Vec::new()) };
        let node = &self.relation.expression.nodes()[guess.node];
        // 4. The transducer maps the one guess to the other.
        if let Node::Apply(t, _) = *node {
            let (v, transducer) =
                (guess.text.clone(), &self.relation.expression.transducers()[t].1);
            let wanted = [v.as_str()];
            let images =
                self.relation.images(transducer, &operand.text, &Listed::new(0, &wanted))?;
            return Ok(at.left_if(images.iter().any(|(image, _)| *image == v)));
        }
        guess.marker += operand.text.len();
        let is_complete = guess.marker == guess.text.len();
        Ok(match *node {
            // 5. A capture binds its name.
            Node::Capture(name, _) => {
                let mut environment = at.environment.to_vec();
                environment[name] = Some(operand.text.into());
                Vertex { environment: environment.into(), ..at }.left_if(is_complete)
            }
            // 6. The second factor follows the first. The printed edge makes no guess for it.
            Node::Concat(g, h) if operand.node == g => match self.wording {
                Wording::Mended => self.entered(&at, h, at.parts())?,
                Wording::Printed => Vec::new(),
            },
            // 9 and 10. A star goes on, or ends.
            Node::Star(g) => [self.entered(&at, g, at.parts())?, at.left_if(is_complete)].concat(),
            // 7 and 8. A concatenation ends with its second factor, and a union with either branch.
            _ => at.left_if(is_complete),
        })
    }

    /// left(G), with each of these guesses for G.
    fn entered(
        &self,
        at: &Vertex,
        g: usize,
        texts: impl Iterator<Item = String>,
    ) -> Result<Vec<Vertex>, Refusal> {
        let enter = |text: String| {
            self.relation.budget.spend((4 + text.len() / 8) * at.guesses.len())?;
            let guesses = [&at.guesses[..], &[Guess { node: g, text, marker: 0 }]].concat();
            Ok(Vertex { guesses, is_leaving: false, environment: at.environment.clone() })
        };
        texts.map(enter).collect()
    }
}

impl Vertex {
    /// right(F), if the condition holds.
    fn left_if(&self, condition: bool) -> Vec<Vertex> {
        Vec::from_iter(condition.then(|| Vertex { is_leaving: true, ..self.clone() }))
    }

    /// The prefixes of what follows the marker. The graph has an edge for every other guess too,
    /// but unless F applies a transducer, no path leads on from there to right(F).
    fn parts(&self) -> impl Iterator<Item = String> {
        let Guess { text, marker, .. } = &self.guesses[self.guesses.len() - 1];
        let ends = (*marker..=text.len()).filter(|&end| text.is_char_boundary(end));
        ends.map(|end| text[*marker..end].to_owned())
    }
}
