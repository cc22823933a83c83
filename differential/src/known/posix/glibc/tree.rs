//! The pattern as glibc holds it: a tree over bytes, with every count written out as copies.

use std::rc::Rc;

use rexamine_oracle::Case;
use rexamine_syntax::{CharSet, Expr, Kind, Quantifier};

use super::{COUNT_FILLS_COPIES, NEEDLESS_ITERATION, UNDONE_REQUIRED, UPPERCASED_RANGE};
use crate::known::posix::list::{List, Member, source, upper};
use crate::known::posix::regexec::Anchors;
use crate::known::posix::trial::{MAX_NODES, Run, Stop, Trial};

/// What a node of the graph does.
#[derive(Clone)]
pub(super) enum Op {
    Byte(u8),
    /// The members of a list that take one byte.
    Narrow(Rc<CharSet>),
    /// The members of a list that take several.
    Wide(Rc<CharSet>),
    Dot,
    Reference(usize),
    Anchor(Anchors),
    Fork,
    Open(usize),
    /// With whether an empty pass through the group may be undone.
    Close(usize, bool),
    End,
}

pub(super) struct Tree {
    pub shape: Shape,
    /// Whether a count made it.
    pub is_copy: bool,
}

/// A part that is `None` is empty.
pub(super) enum Shape {
    Leaf(Op),
    Sequence(Vec<Tree>),
    Either([Option<Box<Tree>>; 2]),
    Star(Box<Tree>),
    Group { number: usize, is_optional: bool, body: Option<Box<Tree>> },
}

impl From<Shape> for Tree {
    fn from(shape: Shape) -> Tree {
        Tree { shape, is_copy: false }
    }
}

fn sequence(parts: impl IntoIterator<Item = Tree>) -> Option<Tree> {
    let mut parts: Vec<Tree> = parts.into_iter().collect();
    if parts.len() > 1 { Some(Shape::Sequence(parts).into()) } else { parts.pop() }
}

fn either(left: Option<Tree>, right: Option<Tree>) -> Tree {
    Shape::Either([left.map(Box::new), right.map(Box::new)]).into()
}

pub(super) struct Reader<'r> {
    pub case: &'r Case,
    pub trial: &'r Trial,
    /// How many nodes have been copied.
    pub copied: usize,
}

impl Reader<'_> {
    pub fn read(&mut self, expr: &Expr) -> Run<Option<Tree>> {
        let leaf = |op| Some(Shape::Leaf(op).into());
        let mut all =
            |parts: &[Expr]| parts.iter().map(|part| self.read(part)).collect::<Run<Vec<_>>>();
        Ok(match &expr.kind {
            Kind::Empty => None,
            Kind::Concat(parts) => sequence(all(parts)?.into_iter().flatten()),
            Kind::Alt(branches) => {
                all(branches)?.into_iter().reduce(|left, right| Some(either(left, right))).flatten()
            }
            Kind::Assert(assertion) => leaf(Op::Anchor(Anchors::of(assertion))),
            Kind::Backref(group, _) => leaf(Op::Reference(*group)),
            Kind::Group(number, body) => {
                let body = self.read(body)?.map(Box::new);
                Some(Shape::Group { number: *number, is_optional: false, body }.into())
            }
            Kind::Repeat(counts, body) => match self.read(body)? {
                Some(body) if counts.max != Some(0) => self.repeated(body, *counts)?,
                _ => None,
            },
            Kind::Chars(set) => match (List::read(self.case, expr), source(self.case, expr)) {
                (Some(list), _) => Some(self.list(&list, set)),
                (_, ".") => leaf(Op::Dot),
                (_, text) => {
                    let c = self.cased(text.chars().last().ok_or(Stop::Unknown)?);
                    sequence(c.to_string().bytes().filter_map(|byte| leaf(Op::Byte(byte))))
                }
            },
            _ => return Err(Stop::Unknown),
        })
    }

    /// To ignore case, glibc turns both pattern and subject to upper case.
    fn cased(&self, c: char) -> char {
        if self.case.flags.has('i') { upper(c) } else { c }
    }

    /// `right` is the set that the list stands for.
    fn list(&self, list: &List, right: &CharSet) -> Tree {
        let mut listed =
            CharSet::of(if list.negated && self.case.flags.has('m') { "\n" } else { "" });
        for member in &list.members {
            listed = listed.union(&match (member, member.ends()) {
                (Member::Class(class), _) => class.clone(),
                (_, Some((first, last))) => CharSet::range(self.cased(first), self.cased(last)),
                _ => CharSet::empty(),
            });
        }
        let set = if list.negated { listed.complement() } else { listed };
        let is_misread = |c: char| set.contains(self.cased(c)) != right.contains(c);
        let is_mended = ('\x01'..='\x7f').any(is_misread) && !self.trial.strikes(UPPERCASED_RANGE);
        let set = Rc::new(if is_mended { right.clone() } else { set });
        let has_narrow = set.ranges().first().is_some_and(|range| range.0 < 0x80);
        let is_plain = |member: &Member| match member {
            Member::Char(c) | Member::Element(c) => self.cased(*c).is_ascii(),
            _ => false,
        };
        let [narrow, wide] =
            [Op::Narrow(set.clone()), Op::Wide(set)].map(|op| Shape::Leaf(op).into());
        match (has_narrow, list.negated || !list.members.iter().all(is_plain)) {
            (true, true) => either(Some(narrow), Some(wide)),
            (false, true) => wide,
            (_, false) => narrow,
        }
    }

    /// `e{2,}` as `eee*`, and `e{2,5}` as `ee((e?e)?e)?`.
    fn repeated(&mut self, body: Tree, counts: Quantifier) -> Run<Option<Tree>> {
        let total = counts.max.unwrap_or(counts.min + 1);
        let mut copies = (1..total).map(|_| self.copy(&body)).collect::<Run<Vec<_>>>()?;
        copies.insert(0, body);
        let mut optional = copies.split_off(copies.len().min(counts.min as usize));
        for (nth, copy) in optional.iter_mut().enumerate() {
            if let Shape::Group { is_optional, .. } = &mut copy.shape {
                *is_optional = nth == 0 || !self.trial.strikes(NEEDLESS_ITERATION);
            }
        }
        // Marking the first optional copy spills over to the copy that it was made from.
        if let [_, .., Tree { shape: Shape::Group { is_optional, .. }, .. }] = &mut copies[..] {
            *is_optional = !optional.is_empty() && self.trial.strikes(UNDONE_REQUIRED);
        }
        let maybe =
            |parts: [Option<Tree>; 2]| Some(either(sequence(parts.into_iter().flatten()), None));
        copies.extend(match counts.max {
            None => optional.pop().map(|body| Shape::Star(body.into()).into()),
            _ if optional.len() < 2 || self.trial.strikes(COUNT_FILLS_COPIES) => {
                optional.into_iter().fold(None, |before, copy| maybe([before, Some(copy)]))
            }
            _ => optional.into_iter().rfold(None, |after, copy| maybe([Some(copy), after])),
        });
        Ok(sequence(copies))
    }

    fn copy(&mut self, tree: &Tree) -> Run<Tree> {
        self.copied += 1;
        if self.copied > MAX_NODES {
            return Err(Stop::Unknown);
        }
        let trial = self.trial;
        let mut part = |part: &Option<Box<Tree>>| {
            part.as_ref().map(|part| Ok(self.copy(part)?.into())).transpose()
        };
        let shape = match &tree.shape {
            Shape::Leaf(op) => Shape::Leaf(op.clone()),
            Shape::Either([left, right]) => Shape::Either([part(left)?, part(right)?]),
            Shape::Group { number, is_optional, body } => {
                let is_optional = trial.choose(NEEDLESS_ITERATION, false, *is_optional);
                Shape::Group { number: *number, is_optional, body: part(body)? }
            }
            Shape::Star(body) => Shape::Star(self.copy(body)?.into()),
            Shape::Sequence(parts) => {
                Shape::Sequence(parts.iter().map(|part| self.copy(part)).collect::<Run<_>>()?)
            }
        };
        Ok(Tree { shape, is_copy: true })
    }
}
