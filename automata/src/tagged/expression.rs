//! Tagged regular expressions (Trofimovich 2017, Definitions 9 and 12), made from a pattern.

use std::ops::Range;

use rexamine_syntax::{
    Assertion, CharSet, EmptyIteration, Expr, Greed, GroupsInLoop, Kind, Mode, Order, Pattern,
    Quantifier, Refusal, Rules,
};

use super::{Options, Policy};
use crate::assertion;

/// Group `n` opens with tag `2n` and closes with tag `2n + 1`.
pub(super) type Tag = usize;

/// What a path records without consuming.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Tag(Tag),
    /// χ of Definition 12: negative tags, which record that the path has skipped these tags'
    /// groups.
    Negative(Range<Tag>),
    /// A fictive end tag of section 5, which only POSIX disambiguation reads. Lower levels have
    /// priority, and level 0 is the start of the match. At the same level and offset the lower
    /// `rank` wins. The rank is the index of the branch in an alternation, and for a loop it is 0
    /// after an iteration and 1 if there was none.
    End {
        level: u32,
        rank: u32,
    },
}

/// A tagged regular expression.
#[derive(Debug)]
pub(super) enum Tre {
    Chars(CharSet),
    Assert(Assertion),
    Label(Label),
    /// A sequence. None of its parts is itself a sequence.
    Concat(Vec<Tre>),
    Alt(Vec<Tre>),
    Repeat(Box<Repeat>),
}

#[derive(Debug)]
pub(super) struct Repeat {
    pub quantifier: Quantifier,
    pub body: Tre,
    /// The tags that a path passes if it makes no iteration.
    pub skipped: Vec<Tre>,
    /// The rule for empty iterations, if the body can be empty.
    pub if_nullable: Option<EmptyIteration>,
}

/// The policy in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Priority {
    FirstMatch,
    LeftmostGreedy,
    Posix,
}

/// A whole pattern, as group 0.
#[derive(Debug)]
pub(super) struct Tagged {
    pub tre: Tre,
    pub priority: Priority,
    pub group_count: usize,
    /// One more than the highest level of a [`Label::End`].
    pub levels: usize,
    /// Whether a match can start only where the search begins.
    pub anchored: bool,
}

impl Tagged {
    pub fn new(pattern: &Pattern, mode: Mode, options: &Options) -> Result<Tagged, Refusal> {
        let rules = pattern.rules();
        let priority = match (options.policy, rules.order) {
            (Policy::LeftmostGreedy, _) => Priority::LeftmostGreedy,
            (_, Order::FirstMatch) => Priority::FirstMatch,
            (_, Order::Posix) => Priority::Posix,
            _ => return Err(Refusal::unsupported("this order on matches in a tagged automaton")),
        };
        let negative_tags = match rules.groups_in_loop {
            GroupsInLoop::Cleared => true,
            GroupsInLoop::Kept | GroupsInLoop::KeptUnlessSkipped => false,
            _ => return Err(Refusal::unsupported("this rule for groups in loops")),
        };
        if negative_tags && !pattern.expr().group_numbers().zip(1..).all(|(found, n)| found == n) {
            return Err(Refusal::unsupported("clearing groups that are not numbered in order"));
        }
        let mut translator = Translator {
            rules: *rules,
            posix: priority == Priority::Posix,
            groups: options.groups,
            negative_tags,
            empty_iteration: match rules.order {
                Order::FirstMatch => rules.empty_iteration,
                _ => EmptyIteration::NoRevisit,
            },
            next_tag: 2,
            levels: 1,
        };
        let mut parts = vec![Tre::Label(Label::Tag(0))];
        translator.append(pattern.expr(), &mut parts)?;
        let first = parts.iter().find(|part| !matches!(part, Tre::Label(_)));
        let anchored = match mode {
            Mode::Prefix | Mode::Full => true,
            Mode::Search | Mode::All => matches!(first, Some(Tre::Assert(Assertion::TextStart))),
            _ => return Err(Refusal::unsupported(format!("the mode {mode}"))),
        };
        parts.extend((mode == Mode::Full).then_some(Tre::Assert(Assertion::TextEnd)));
        parts.push(Tre::Label(Label::Tag(1)));
        let group_count = if options.groups { pattern.group_count() } else { 0 };
        let levels = translator.levels as usize;
        Ok(Tagged { tre: Tre::Concat(parts), priority, group_count, levels, anchored })
    }
}

struct Translator {
    rules: Rules,
    posix: bool,
    groups: bool,
    /// Whether skipping a group unsets it. It must not in dialects whose groups keep their spans
    /// across iterations.
    negative_tags: bool,
    empty_iteration: EmptyIteration,
    /// The opening tag of the next group to be translated.
    next_tag: Tag,
    levels: u32,
}

impl Translator {
    fn append(&mut self, expr: &Expr, out: &mut Vec<Tre>) -> Result<(), Refusal> {
        stacker::maybe_grow(64 << 10, 1 << 20, || self.append_here(expr, out))
    }

    fn append_here(&mut self, expr: &Expr, out: &mut Vec<Tre>) -> Result<(), Refusal> {
        let refuse = |what: &str| {
            Err(Refusal::unsupported(format!("{what} in a tagged automaton")).at(expr.span))
        };
        match &expr.kind {
            Kind::Empty => {}
            Kind::Chars(set) => out.push(Tre::Chars(set.clone())),
            Kind::Assert(test) => {
                assertion::check(test, expr.span)?;
                out.push(Tre::Assert(test.clone()));
            }
            Kind::Group(number, body) if self.groups => {
                self.next_tag = 2 * number + 2;
                out.push(Tre::Label(Label::Tag(2 * number)));
                self.append(body, out)?;
                out.push(Tre::Label(Label::Tag(2 * number + 1)));
            }
            Kind::Group(_, body) | Kind::NonCapturing(body) => self.append(body, out)?,
            Kind::Concat(parts) => {
                // The end of a part needs comparing only if its width can vary, and if it or a
                // later part holds a group.
                let last = parts.iter().rposition(|part| self.is_compared(part));
                for (index, part) in parts.iter().enumerate() {
                    let matters = Some(index) <= last && index + 1 < parts.len();
                    let level = self.level_if(matters && !part.width().is_fixed());
                    self.append(part, out)?;
                    out.extend(end(level, 0));
                }
            }
            // Definition 12: each branch ends with the negated tags of the others.
            Kind::Alt(branches) => {
                let (level, first) = (self.level_if(self.is_compared(expr)), self.next_tag);
                let mut translated = Vec::new();
                for branch in branches {
                    translated.push(self.part(branch)?);
                }
                let branches = translated.into_iter().zip(0..).map(|((mut parts, own), rank)| {
                    parts.extend(self.negative(first..own.start));
                    parts.extend(self.negative(own.end..self.next_tag));
                    parts.extend(end(level, rank));
                    Tre::Concat(parts)
                });
                out.push(Tre::Alt(branches.collect()));
            }
            Kind::Repeat(Quantifier { greed: Greed::Possessive, .. }, _) => {
                return refuse("a possessive quantifier");
            }
            Kind::Repeat(Quantifier { greed: Greed::Lazy, .. }, _) if self.posix => {
                return refuse("a lazy quantifier under POSIX rules");
            }
            // Definition 12: no iteration at all negates the tags of the body.
            Kind::Repeat(quantifier, body) => {
                let is_copied = quantifier.max.is_some() && quantifier.greed == Greed::Greedy;
                if self.empty_iteration == EmptyIteration::EndsIfGroupsUnchanged
                    && !is_copied
                    && body.is_nullable()
                    && body.group_numbers().next().is_some()
                {
                    return refuse("a loop that goes on while its groups change");
                }
                let unset = self.rules.group_unset_by_skipping(body).filter(|_| self.groups);
                let unset =
                    unset.map(|group| Tre::Label(Label::Negative(2 * group..2 * group + 2)));
                let level = self.level_if(self.is_compared(expr));
                let (mut parts, own) = self.part(body)?;
                parts.extend(end(level, 0));
                out.push(Tre::Repeat(Box::new(Repeat {
                    quantifier: *quantifier,
                    body: Tre::Concat(parts),
                    skipped: self
                        .negative(own)
                        .or(unset)
                        .into_iter()
                        .chain(end(level, 1))
                        .collect(),
                    if_nullable: body.is_nullable().then_some(self.empty_iteration),
                })));
            }
            Kind::Atomic(_) => return refuse("an atomic group"),
            Kind::Look(..) => return refuse("a lookaround"),
            Kind::Backref(..) => return refuse("a backreference"),
            Kind::Conditional(..) => return refuse("a conditional"),
            Kind::Call(_) => return refuse("a subroutine call"),
            _ => return refuse("this construct"),
        }
        Ok(())
    }

    /// The translation of `expr`, and the tags in it.
    fn part(&mut self, expr: &Expr) -> Result<(Vec<Tre>, Range<Tag>), Refusal> {
        let (mut parts, first) = (Vec::new(), self.next_tag);
        self.append(expr, &mut parts)?;
        Ok((parts, first..self.next_tag))
    }

    /// Section 5: the inside of a subexpression without groups needs no fictive tags.
    fn is_compared(&self, expr: &Expr) -> bool {
        self.posix && self.groups && expr.group_numbers().next().is_some()
    }

    /// Section 5: subexpressions are numbered from the outside in and from left to right.
    fn level_if(&mut self, needed: bool) -> Option<u32> {
        needed.then(|| {
            self.levels += 1;
            self.levels - 1
        })
    }

    fn negative(&self, tags: Range<Tag>) -> Option<Tre> {
        (self.negative_tags && !tags.is_empty()).then_some(Tre::Label(Label::Negative(tags)))
    }
}

fn end(level: Option<u32>, rank: u32) -> Option<Tre> {
    level.map(|level| Tre::Label(Label::End { level, rank }))
}
