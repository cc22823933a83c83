//! The pattern as TRE holds it: a binary tree whose leaves are numbered ranges of characters.

use std::rc::Rc;

use rexamine_oracle::Case;
use rexamine_syntax::{CharSet, Expr, Kind, Quantifier};

use super::{NEGATED_NEWLINE, NEGATED_OVERLAP};
use crate::known::posix::list::{List, Member, lower, source, upper};
use crate::known::posix::regexec::Anchors;
use crate::known::posix::trial::{Run, Stop, Trial};

pub(super) enum Tree {
    Empty,
    /// Records the offset at which a path passes it.
    Tag(usize),
    Anchor(Anchors),
    /// With its position, which becomes a state of the automaton.
    Leaf(usize, Reads),
    Pair(Box<Tree>, Box<Tree>),
    Either(Box<Tree>, Box<Tree>),
    Loop(Quantifier, Box<Tree>),
    Group(usize, Box<Tree>),
}

/// What a leaf consumes.
#[derive(Clone)]
pub(super) struct Reads {
    pub range: (u32, u32),
    /// What named classes admit of that range.
    pub class: Option<Rc<CharSet>>,
    /// The group that it refers to.
    pub reference: Option<usize>,
}

const ALL: (u32, u32) = (0, CharSet::MAX);
const LINE_FEED: u32 = '\n' as u32;

impl Reads {
    pub fn range(range: (u32, u32)) -> Reads {
        Reads { range, class: None, reference: None }
    }

    pub fn admits(&self, c: u32) -> bool {
        (self.range.0..=self.range.1).contains(&c)
            && self.class.as_ref().is_none_or(|class| class.contains(c))
    }
}

impl Tree {
    pub fn then(self, right: Tree) -> Tree {
        Tree::Pair(self.into(), right.into())
    }

    pub fn or(self, right: Tree) -> Tree {
        Tree::Either(self.into(), right.into())
    }
}

pub(super) struct Reader<'r> {
    pub case: &'r Case,
    pub trial: &'r Trial,
    /// How many positions have been given out.
    pub positions: usize,
}

impl Reader<'_> {
    pub fn read(&mut self, expr: &Expr) -> Run<Tree> {
        let mut joined = |parts: &[Expr], join: fn(Tree, Tree) -> Tree| {
            let parts = parts.iter().map(|part| self.read(part)).collect::<Run<Vec<_>>>()?;
            Ok(parts.into_iter().reduce(join).unwrap_or(Tree::Empty))
        };
        Ok(match &expr.kind {
            Kind::Empty => Tree::Empty,
            Kind::Concat(parts) => joined(parts, Tree::then)?,
            Kind::Alt(branches) => joined(branches, Tree::or)?,
            Kind::Assert(assertion) => Tree::Anchor(Anchors::of(assertion)),
            Kind::Group(number, body) => Tree::Group(*number, self.read(body)?.into()),
            Kind::Repeat(counts, body) => match self.read(body)? {
                _ if counts.max == Some(0) => Tree::Empty,
                body => Tree::Loop(*counts, body.into()),
            },
            Kind::Backref(group, _) => {
                self.one_of([Reads { reference: Some(*group), ..Reads::range(ALL) }])
            }
            Kind::Chars(_) => self.chars(expr)?,
            _ => return Err(Stop::Unknown),
        })
    }

    /// A choice of leaves that share one position.
    fn one_of(&mut self, choices: impl IntoIterator<Item = Reads>) -> Tree {
        self.positions += 1;
        let leaves = choices.into_iter().map(|reads| Tree::Leaf(self.positions - 1, reads));
        leaves.reduce(Tree::or).unwrap_or(Tree::Empty)
    }

    fn chars(&mut self, expr: &Expr) -> Run<Tree> {
        if let Some(list) = List::read(self.case, expr) {
            return Ok(self.one_of(self.list(list)?));
        }
        let (text, flags) = (source(self.case, expr), self.case.flags);
        let only = |c: char| Reads::range((c.into(), c.into()));
        Ok(match text.chars().last().ok_or(Stop::Unknown)? {
            _ if text == "." && flags.has('m') => {
                let below = self.one_of([Reads::range((0, LINE_FEED - 1))]);
                below.or(self.one_of([Reads::range((LINE_FEED + 1, CharSet::MAX))]))
            }
            _ if text == "." => self.one_of([Reads::range(ALL)]),
            c if flags.has('i') && other_case(c).is_some() => {
                self.one_of([only(upper(c)), only(lower(c))])
            }
            c => self.one_of([only(c)]),
        })
    }

    fn list(&self, list: List) -> Run<Vec<Reads>> {
        let (mut listed, mut classes) = (Vec::new(), None::<CharSet>);
        for member in list.members {
            match (member.ends(), member) {
                (Some((first, last)), _) => {
                    listed.push(Reads::range((first.into(), last.into())));
                    if self.case.flags.has('i') {
                        self.trial.spend((first..=last).count())?;
                        listed.extend(other_cases(first, last).into_iter().map(Reads::range));
                    }
                }
                (_, Member::Class(class)) if list.negated => {
                    classes = Some(class.union(&classes.unwrap_or_else(CharSet::empty)));
                }
                (_, Member::Class(class)) => {
                    listed.push(Reads { class: Some(class.into()), ..Reads::range(ALL) });
                }
                _ => return Err(Stop::Unknown),
            }
        }
        if !list.negated {
            return Ok(listed);
        }
        let mut ranges: Vec<_> = listed.iter().map(|reads| reads.range).collect();
        if self.case.flags.has('m') && !self.trial.strikes(NEGATED_NEWLINE) {
            ranges.push((LINE_FEED, LINE_FEED));
        }
        let class = classes.map(|classes| Rc::new(classes.complement()));
        let gaps = self.gaps(ranges).into_iter();
        Ok(gaps.map(|range| Reads { range, class: class.clone(), reference: None }).collect())
    }

    /// What lies between the ranges. One that overlaps the one before does not move the next gap.
    fn gaps(&self, mut ranges: Vec<(u32, u32)>) -> Vec<(u32, u32)> {
        ranges.sort_by_key(|range| range.0);
        let (mut gaps, mut gap_start, mut covered) = (Vec::new(), 0, 0);
        for (first, last) in ranges {
            let overlaps = first < covered;
            if !overlaps && gap_start < first {
                gaps.push((gap_start, first - 1));
            }
            covered = covered.max(last + 1);
            gap_start = if overlaps {
                self.trial.choose(NEGATED_OVERLAP, gap_start, covered)
            } else {
                covered
            };
        }
        gaps.push((gap_start, CharSet::MAX));
        gaps
    }
}

fn other_case(c: char) -> Option<char> {
    c.is_lowercase().then(|| upper(c)).or_else(|| c.is_uppercase().then(|| lower(c)))
}

/// The other cases of the letters in a range, as runs.
fn other_cases(first: char, last: char) -> Vec<(u32, u32)> {
    let (mut runs, mut follows_letter) = (Vec::<(u32, u32)>::new(), false);
    for other in (first..=last).map(|c| other_case(c).map(u32::from)) {
        match (other, runs.last_mut()) {
            (Some(other), Some(run)) if follows_letter && run.1 + 1 == other => run.1 = other,
            (Some(other), _) => runs.push((other, other)),
            (None, _) => {}
        }
        follows_letter = other.is_some();
    }
    runs
}
