//! Writing out counts as copies, and moving the positions of leaves to make room for them.

use rexamine_syntax::Quantifier;

use super::tags::Tags;
use super::tree::{Reads, Tree};
use super::{DROPPED_CLASS, SHARED_POSITION};
use crate::known::posix::trial::{MAX_NODES, Run, Stop, Trial};

/// The tree without counts above 1, and the position of the final state.
pub(super) fn write_out(
    tree: Tree,
    positions: usize,
    tags: &mut Tags,
    trial: &Trial,
) -> Run<(Tree, usize)> {
    let mut writer =
        Writer { tags, trial, shift: 0, added: 0, highest: 0, spare: positions, nodes: 0 };
    let tree = writer.write_out(tree, 0)?;
    let last = (positions + writer.added).max(writer.highest);
    Ok((tree, if writer.is_faulty() { last } else { writer.spare }))
}

struct Writer<'w> {
    tags: &'w mut Tags,
    trial: &'w Trial,
    /// What is added to a position here. Inside a loop it overlooks the copies of nested counts.
    shift: usize,
    /// By how much all counts so far have moved what follows them.
    added: usize,
    highest: usize,
    /// From here on no position is in use, if the fault is mended.
    spare: usize,
    nodes: usize,
}

/// What a copy does with the tags of its original.
#[derive(Clone, Copy, PartialEq)]
enum Tagging {
    Drop,
    Keep,
    /// The first tag comes to prefer late offsets, in all copies.
    TurnFirst,
}

impl Writer<'_> {
    fn is_faulty(&self) -> bool {
        self.nodes == 0 || self.trial.strikes(SHARED_POSITION)
    }

    fn write_out(&mut self, tree: Tree, depth: usize) -> Run<Tree> {
        Ok(match tree {
            Tree::Leaf(position, reads) => {
                let position = if self.is_faulty() { position + self.shift } else { position };
                self.highest = self.highest.max(position);
                Tree::Leaf(position, reads)
            }
            Tree::Pair(left, right) => {
                self.write_out(*left, depth)?.then(self.write_out(*right, depth)?)
            }
            Tree::Either(left, right) => {
                self.write_out(*left, depth)?.or(self.write_out(*right, depth)?)
            }
            Tree::Group(number, body) => Tree::Group(number, self.write_out(*body, depth)?.into()),
            Tree::Loop(counts, body) => {
                let (is_counted, before) = (counts.max.unwrap_or(counts.min) > 1, self.shift);
                if is_counted {
                    self.shift = 0;
                }
                let body = self.write_out(*body, depth + 1)?;
                self.shift = before;
                let tree = if is_counted {
                    self.copies(counts, &body)?
                } else {
                    Tree::Loop(counts, body.into())
                };
                self.added += self.shift - before;
                if depth == 0 {
                    self.shift = self.added;
                }
                tree
            }
            leaf => leaf,
        })
    }

    /// `e{2,4}` as `ee(|e(|e))`, where the innermost copy is made first.
    fn copies(&mut self, counts: Quantifier, body: &Tree) -> Run<Tree> {
        let mut last_shift = self.shift;
        let mut copy = |mut tagging| {
            last_shift = self.shift;
            self.copy(body, (self.shift, self.spare), &mut tagging)
        };
        let required = (1..=counts.min)
            .map(|nth| copy(if nth < counts.min { Tagging::Drop } else { Tagging::TurnFirst }));
        let mut parts = required.collect::<Run<Vec<_>>>()?;
        let mut optional = None;
        for _ in counts.min..counts.max.unwrap_or(0) {
            let more = optional.into_iter().fold(copy(Tagging::Keep)?, Tree::then);
            optional = Some(Tree::Empty.or(more));
        }
        parts.extend(optional);
        if counts.max.is_none() {
            parts.push(Tree::Loop(Quantifier { min: 0, ..counts }, copy(Tagging::Keep)?.into()));
        }
        self.shift = last_shift;
        Ok(parts.into_iter().reduce(Tree::then).unwrap_or(Tree::Empty))
    }

    /// `by` holds what TRE adds to each position, and what would keep it apart from all others.
    fn copy(&mut self, tree: &Tree, by: (usize, usize), tagging: &mut Tagging) -> Run<Tree> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(Stop::Unknown);
        }
        let mut copy = |tree| self.copy(tree, by, tagging);
        Ok(match tree {
            Tree::Empty => Tree::Empty,
            Tree::Anchor(anchors) => Tree::Anchor(*anchors),
            Tree::Pair(left, right) => copy(left)?.then(copy(right)?),
            Tree::Either(left, right) => copy(left)?.or(copy(right)?),
            Tree::Loop(counts, body) => Tree::Loop(*counts, copy(body)?.into()),
            Tree::Group(number, body) => Tree::Group(*number, copy(body)?.into()),
            Tree::Tag(_) if *tagging == Tagging::Drop => Tree::Empty,
            Tree::Tag(tag) => {
                if let Some(prefers_late) = self.tags.prefers_late.get_mut(*tag) {
                    *prefers_late |= *tagging == Tagging::TurnFirst;
                }
                *tagging = Tagging::Keep;
                Tree::Tag(*tag)
            }
            Tree::Leaf(position, reads) => {
                let position = position.checked_add(if self.is_faulty() { by.0 } else { by.1 });
                let position = position.filter(|&at| at < usize::MAX / 2).ok_or(Stop::Unknown)?;
                self.shift += 1;
                (self.highest, self.spare) =
                    (self.highest.max(position), self.spare.max(position + 1));
                let class = reads.class.clone().filter(|_| !self.trial.strikes(DROPPED_CLASS));
                Tree::Leaf(position, Reads { class, ..*reads })
            }
        })
    }
}
