//! Tags: the offsets by which TRE both ranks paths and reports groups.
//!
//! A group has no tags of its own. Each of its bounds is read from the next tag in the pattern,
//! and a tag is put before a leaf, loop or choice only if some bound is waiting for one.

use std::cmp::Ordering;
use std::mem;

use super::tree::Tree;
use super::{OTHER_BRANCH, PHANTOM_GROUP, REFERENCE_BOUND, ZERO_COUNT};
use crate::known::posix::regexec::{Bounds, UNSET};
use crate::known::posix::trial::{Run, Trial};

/// What the tags of a pattern mean.
pub(super) struct Tags {
    /// For each of TRE's tags, in the order of their weight, whether a later offset is better.
    pub prefers_late: Vec<bool>,
    /// `None` for a group under `{0}`.
    groups: Vec<Option<Group>>,
}

#[derive(Clone)]
struct Group {
    /// The tags of its bounds. One past the last tag stands for the end of the match.
    tags: [usize; 2],
    enclosing: Vec<usize>,
}

impl Tags {
    /// Puts the tags into `tree`.
    pub fn place(tree: Tree, group_count: usize, trial: &Trial) -> Run<(Tree, Tags)> {
        let mut placer = Placer {
            tags: Tags {
                prefers_late: vec![false; count(&tree, false, &mut false, trial)?.0],
                groups: vec![None; group_count + 1],
            },
            trial,
            waiting: Vec::new(),
            open: Vec::new(),
            current: 0,
            next: 1,
            prefers_late: false,
        };
        let tree = placer.place(tree, false)?;
        placer.serve_waiting();
        Ok((tree, placer.tags))
    }

    /// The tag that a group's bound would have to itself. TRE has none; they show where it errs.
    pub fn own(&self, group: usize, side: usize) -> usize {
        self.prefers_late.len() + 2 * group + side
    }

    /// The groups inside a group.
    pub fn inside(&self, outer: usize) -> impl Iterator<Item = usize> {
        let is_inside = move |group: &Group| group.enclosing.contains(&outer);
        (outer..self.groups.len()).filter(move |&n| self.groups[n].as_ref().is_some_and(is_inside))
    }

    /// The offsets of a path that has passed no tag.
    pub fn blank(&self) -> Vec<isize> {
        vec![-1; self.own(self.groups.len(), 0)]
    }

    /// Whether the path with the offsets `new` outranks the one with `old`.
    pub fn prefers(&self, new: &[isize], old: &[isize]) -> bool {
        let pairs = new.iter().zip(old).zip(&self.prefers_late);
        let mut orders =
            pairs.map(|((new, old), &late)| if late { new.cmp(old) } else { old.cmp(new) });
        orders.find(|order| order.is_ne()) == Some(Ordering::Greater)
    }

    /// The groups of a match that ends at `end`.
    pub fn report(&self, offsets: &[isize], end: isize, trial: &Trial) -> Vec<Bounds> {
        let borrowed = self.borrowed(offsets, end).into_iter().enumerate();
        let report = |(number, bounds): (usize, Bounds)| {
            let own = self.passed(number, offsets);
            let fault = match self.groups[number] {
                None => ZERO_COUNT,
                _ if own != UNSET => return bounds,
                _ if bounds[0] == bounds[1] => PHANTOM_GROUP,
                _ => OTHER_BRANCH,
            };
            trial.choose(fault, bounds, own)
        };
        borrowed.map(report).collect()
    }

    /// What a reference at `at` takes group `number` to be.
    pub fn referred(&self, number: usize, offsets: &[isize], at: isize, trial: &Trial) -> Bounds {
        let borrowed = self.borrowed(offsets, at).get(number).copied().filter(|_| at >= 0);
        trial.choose(REFERENCE_BOUND, borrowed.unwrap_or(UNSET), self.passed(number, offsets))
    }

    /// The groups by TRE's tags. One that sticks out of a group around it counts as unset.
    fn borrowed(&self, offsets: &[isize], end: isize) -> Vec<Bounds> {
        let offset = |tag: usize| if tag < self.prefers_late.len() { offsets[tag] } else { end };
        let mut all: Vec<Bounds> = Vec::new();
        for group in &self.groups {
            let bounds = group.as_ref().map_or([0, 0], |group| group.tags).map(offset);
            let mut enclosing = group.iter().flat_map(|group| &group.enclosing);
            let sticks_out =
                enclosing.any(|&outer| bounds[0] < all[outer][0] || bounds[1] > all[outer][1]);
            all.push(if sticks_out || bounds.contains(&-1) { UNSET } else { bounds });
        }
        all
    }

    /// Where the path has really passed a group, in the current iteration of those around it.
    fn passed(&self, number: usize, offsets: &[isize]) -> Bounds {
        let bounds = [0, 1].map(|side| offsets.get(self.own(number, side)).copied().unwrap_or(-1));
        if bounds.contains(&-1) { UNSET } else { bounds }
    }
}

/// How many tags `tree` gets, and whether it holds a group or `is_body` of one.
fn count(tree: &Tree, is_body: bool, waits: &mut bool, trial: &Trial) -> Run<(usize, bool)> {
    trial.spend(1)?;
    let takes_tag = matches!(tree, Tree::Leaf(..) | Tree::Loop(..) | Tree::Either(..));
    let own = usize::from(takes_tag && mem::take(waits));
    let (below, has_group) = match tree {
        Tree::Group(_, body) => {
            *waits = true;
            let below = count(body, true, waits, trial)?;
            *waits = true;
            below
        }
        Tree::Loop(_, body) => count(body, false, waits, trial)?,
        Tree::Pair(left, right) => {
            let (left, right) =
                (count(left, false, waits, trial)?, count(right, false, waits, trial)?);
            (left.0 + right.0, left.1 || right.1)
        }
        Tree::Either(left, right) => {
            let mut right_waits = false;
            let left = count(left, false, waits, trial)?;
            let right = count(right, false, &mut right_waits, trial)?;
            *waits |= right_waits;
            let has_group = is_body || left.1 || right.1;
            (left.0 + right.0 + 2 * usize::from(has_group), has_group)
        }
        _ => (0, false),
    };
    Ok((own + below, is_body || has_group))
}

struct Placer<'t> {
    tags: Tags,
    trial: &'t Trial,
    /// The bounds that have no tag yet, each as a group and a side.
    waiting: Vec<(usize, usize)>,
    open: Vec<usize>,
    /// The number of the next tag to be placed, and of the one after it.
    current: usize,
    next: usize,
    /// What the next tag prefers: it follows a loop or a choice, which should be long.
    prefers_late: bool,
}

impl Placer<'_> {
    fn place(&mut self, tree: Tree, is_body: bool) -> Run<Tree> {
        let takes_tag = matches!(tree, Tree::Leaf(..) | Tree::Loop(..) | Tree::Either(..));
        let before = (takes_tag && !self.waiting.is_empty()).then(|| {
            self.serve_waiting();
            self.take(self.prefers_late)
        });
        let tree = match tree {
            Tree::Group(number, body) => {
                self.tags.groups[number] =
                    Some(Group { tags: [0, 0], enclosing: self.open.clone() });
                self.waiting.push((number, 0));
                self.open.push(number);
                let body = self.place(*body, true)?;
                self.open.pop();
                self.waiting.push((number, 1));
                Tree::Group(number, body.into())
            }
            Tree::Loop(counts, body) => {
                self.prefers_late = false;
                let body = self.place(*body, false)?;
                self.prefers_late = true;
                Tree::Loop(counts, body.into())
            }
            Tree::Pair(left, right) => self.pair(*left, *right)?,
            Tree::Either(..) => self.either(tree, is_body)?,
            leaf => leaf,
        };
        Ok(match before {
            Some(tag) => tag.then(tree),
            None => tree,
        })
    }

    /// The first tag on the right outweighs all on the left but the first.
    fn pair(&mut self, left: Tree, right: Tree) -> Run<Tree> {
        let mut waits = !self.waiting.is_empty();
        let on_left = count(&left, false, &mut waits, self.trial)?.0;
        let has_both = on_left > 0 && count(&right, false, &mut waits, self.trial)?.0 > 0;
        let reserved = self.next;
        self.next += usize::from(has_both);
        let left = self.place(left, false)?;
        self.next = reserved + on_left;
        if has_both {
            self.current = reserved;
        }
        Ok(left.then(self.place(right, false)?))
    }

    /// Near a group, each branch ends in a tag that says it was taken.
    fn either(&mut self, tree: Tree, is_body: bool) -> Run<Tree> {
        let has_group = count(&tree, is_body, &mut false, self.trial)?.1;
        let Tree::Either(left, right) = tree else { return Ok(tree) };
        let marks = has_group.then(|| (self.take(true), self.take(true)));
        let left = self.place(*left, false)?;
        let left_waiting = mem::take(&mut self.waiting);
        let right = self.place(*right, false)?;
        self.waiting.extend(left_waiting);
        self.prefers_late = true;
        Ok(match marks {
            Some((first, second)) => left.then(first).or(right.then(second)),
            None => left.or(right),
        })
    }

    fn take(&mut self, prefers_late: bool) -> Tree {
        let tag = mem::replace(&mut self.current, self.next);
        self.next += 1;
        if let Some(preference) = self.tags.prefers_late.get_mut(tag) {
            *preference = prefers_late;
        }
        Tree::Tag(tag)
    }

    fn serve_waiting(&mut self) {
        for (number, side) in self.waiting.drain(..) {
            if let Some(group) = &mut self.tags.groups[number] {
                group.tags[side] = self.current;
            }
        }
    }
}
