//! Onigmo's code for a tree. Its size in bytes decides whether a loop is copied or counted.

use itertools::Itertools;
use rexamine_syntax::{Assertion, CharSet};

use super::super::blame::Stop;
use super::Ruby;
use super::lengths::characters;
use super::tree::{ANY, Case, Class, EmptyTest, Form, Group, Loop, Node, Setting};

/// The most bytes that the copies of a loop's body may take.
const ROOM_FOR_COPIES: usize = 50;
/// The bytes of an instruction with an address.
const JUMP: usize = 5;
const MOST_INSTRUCTIONS: usize = 100_000;

/// An instruction. Addresses are distances from it.
#[derive(Clone, Copy)]
pub(super) enum Op<'t> {
    Text(&'t str, Case),
    Class(&'t CharSet),
    /// As many of the class as can be had, with a way back before each, or each such byte.
    Run(&'t CharSet, Option<u8>),
    Reference {
        groups: &'t [usize],
        caseless: bool,
    },
    Assert(&'t Assertion),
    Keep,
    Open(Group),
    Close(Group),
    Jump(isize),
    /// Notes a way to go on from there, unless a byte is given that does not come next.
    Choice(isize, Option<u8>),
    DropChoice,
    /// Jumps unless the group is set.
    IfSet(usize, isize),
    /// The start of a counted loop, with the address of its end.
    Count(Loop, isize),
    /// Its end, with the address of its start.
    Recount(Loop, isize),
    BeginIteration,
    /// Passes over the next instruction if the iteration that began there was empty.
    EndIteration(EmptyTest, isize),
    Barrier,
    /// Drops the choices since the barrier. A lookahead also goes back to its offset.
    Commit {
        rewinds: bool,
    },
    /// Notes the way on for when the body of a negative lookaround fails.
    Guard(isize),
    Refute,
    StepBack(usize),
    Call(usize),
    /// Calls of this group come here.
    Entry(usize),
    Return,
}

#[derive(Clone, Default)]
struct Code<'t> {
    ops: Vec<Op<'t>>,
    bytes: usize,
}

struct Compiler<'t> {
    root: &'t Node,
    setting: Setting<'t>,
}

pub(super) fn compiled<'t>(root: &'t Node, setting: Setting<'t>) -> Result<Vec<Op<'t>>, Stop> {
    Ok(Compiler { root, setting }.node(root)?.ops)
}

fn op(op: Op<'_>, bytes: usize) -> Code<'_> {
    Code { ops: vec![op], bytes }
}

fn all<'t>(parts: impl IntoIterator<Item = Code<'t>>) -> Code<'t> {
    parts.into_iter().fold(Code::default(), |mut all, part| {
        all.ops.extend(part.ops);
        Code { bytes: all.bytes + part.bytes, ..all }
    })
}

impl<'t> Code<'t> {
    /// The address after it, for the instruction before it.
    fn past(&self) -> isize {
        self.ops.len() as isize + 1
    }

    fn times(&self, count: usize) -> Code<'t> {
        all(std::iter::repeat_n(self.clone(), count))
    }

    fn skipped(self) -> Code<'t> {
        all([op(Op::Jump(self.past()), JUMP), self])
    }

    fn optional(self) -> Code<'t> {
        all([op(Op::Choice(self.past(), None), JUMP), self])
    }

    fn or(self, other: Code<'t>) -> Code<'t> {
        all([op(Op::Choice(self.past() + 1, None), JUMP), self, other.skipped()])
    }

    /// Greedy iterations without a bound.
    fn over_and_over(self, follower: Option<u8>) -> Code<'t> {
        let choice = op(Op::Choice(self.past() + 1, follower), JUMP + follower.iter().len());
        let back = op(Op::Jump(-self.past()), JUMP);
        all([choice, self, back])
    }

    fn tested(self, test: Option<EmptyTest>) -> Code<'t> {
        let Some(test) = test else { return self };
        let end = op(Op::EndIteration(test, -self.past()), 3);
        all([op(Op::BeginIteration, 3), self, end])
    }

    fn counted(self, counts: Loop) -> Code<'t> {
        let length = self.past();
        all([op(Op::Count(counts, length), 7), self, op(Op::Recount(counts, -length), 3)])
    }

    fn committed(self, rewinds: bool) -> Code<'t> {
        all([op(Op::Barrier, 1), self, op(Op::Commit { rewinds }, 1)])
    }

    fn refuted(self, guard_bytes: usize) -> Code<'t> {
        all([op(Op::Guard(self.past() + 1), guard_bytes), self, op(Op::Refute, 1)])
    }
}

fn either(branches: Vec<Code<'_>>) -> Code<'_> {
    branches.into_iter().rev().reduce(|later, branch| branch.or(later)).unwrap_or_default()
}

impl<'t> Compiler<'t> {
    fn node(&self, node: &'t Node) -> Result<Code<'t>, Stop> {
        let children = || node.children().iter().map(|child| self.node(child)).try_collect();
        let code = match node {
            Node::Text(text, _) if text.is_empty() => Code::default(),
            Node::Text(text, case) => op(Op::Text(text, *case), text_bytes(text, *case)),
            Node::Class(class) => op(Op::Class(&class.set), self.class_bytes(class)),
            Node::Reference { groups, caseless, .. } => {
                let bytes = match groups[..] {
                    [1 | 2] if !caseless => 1,
                    [_] => 3,
                    _ => 5 + 2 * groups.len(),
                };
                op(Op::Reference { groups, caseless: *caseless }, bytes)
            }
            Node::Call { group, .. } => op(Op::Call(*group), JUMP),
            Node::List(_) | Node::Flags(_) => all::<'t>(children()? as Vec<_>),
            Node::Alt(_) => either(children()?),
            Node::Loop(counts, body) => self.repeat(*counts, body)?,
            Node::Group(group, body) => {
                let code =
                    all([op(Op::Open(*group), 3), self.node(body)?, op(Op::Close(*group), 3)]);
                if !group.is_called {
                    return Ok(code);
                }
                let routine = all([op(Op::Entry(group.number), 0), code, op(Op::Return, 1)]);
                all([op(Op::Call(group.number), JUMP), routine.skipped()])
            }
            Node::Atomic(body) => self.atomic(body)?,
            Node::Conditional(group, branches) => {
                let [yes, no] = &branches[..] else { return Err(Stop::Unknown) };
                let (yes, no) = (self.node(yes)?, self.node(no)?);
                all([op(Op::IfSet(*group, yes.past() + 1), 7), yes, no.skipped()])
            }
            Node::Assert(assertion) => op(Op::Assert(assertion), 1),
            Node::Keep => op(Op::Keep, 1),
            Node::Ahead { negated: false, body } => self.node(body)?.committed(true),
            Node::Ahead { negated: true, body } => self.node(body)?.refuted(JUMP),
            Node::Behind { negated, branches } => self.behind(*negated, branches)?,
        };
        if code.ops.len() > MOST_INSTRUCTIONS { Err(Stop::Unknown) } else { Ok(code) }
    }

    fn class_bytes(&self, class: &Class) -> usize {
        let (ascii, others) = class.table(self.setting);
        let ranges = 8 + 8 * others.ranges().len();
        match class.form {
            Form::Dot | Form::Word => 1,
            _ if others.is_empty() => 33,
            _ if ascii.is_empty() => 1 + ranges,
            _ => 33 + ranges,
        }
    }

    fn behind(&self, negated: bool, branches: &'t [Node]) -> Result<Code<'t>, Stop> {
        let mut codes = Vec::new();
        for branch in branches {
            let length = characters(branch, self.root).ok_or(Stop::Fails("look-behind"))?;
            codes.push(all([op(Op::StepBack(length), JUMP), self.node(branch)?]));
        }
        if negated {
            return Ok(all(codes.into_iter().map(|code| code.refuted(4))));
        }
        let code = either(codes);
        let is_open = self.setting.has(Ruby::OpenLookbehind);
        Ok(if is_open { code } else { Code { bytes: code.bytes, ..code.committed(false) } })
    }

    fn atomic(&self, body: &'t Node) -> Result<Code<'t>, Stop> {
        if let Node::Loop(counts, inner) = body
            && (counts.takes_all() && counts.min <= 1 && inner.is_simple())
            && (counts.test.is_none() || self.setting.has(Ruby::UncheckedAtomicLoop))
        {
            let once = self.node(inner)?;
            let required = once.times(counts.min);
            return Ok(all([required, all([once, op(Op::DropChoice, 1)]).over_and_over(None)]));
        }
        Ok(self.node(body)?.committed(false))
    }

    fn repeat(&self, counts: Loop, body: &'t Node) -> Result<Code<'t>, Stop> {
        let Loop { min, max, greedy, test, follower } = counts;
        let once = self.node(body)?;
        let fits = |bytes: usize, copies| bytes.saturating_mul(copies) <= ROOM_FOR_COPIES;
        let tests_all = self.setting.has(Ruby::CountedLoops);
        let is_called = |node: &Node| matches!(node, Node::Group(group, _) if group.is_called);
        let optional_ones = || match body {
            Node::Class(dot) if greedy && body.is_dot() => {
                op(Op::Run(&dot.set, follower), 1 + follower.iter().len())
            }
            _ if greedy => once.clone().tested(test).over_and_over(follower),
            _ => {
                let iteration = once.clone().tested(test);
                let back = op(Op::Choice(1 - iteration.past(), None), JUMP);
                all([iteration.skipped(), back])
            }
        };
        Ok(match max {
            0 if body.find(&is_called).is_some() => once.skipped(),
            0 => Code::default(),
            ANY if fits(once.bytes, min) || (greedy && body.is_dot()) => {
                all([once.times(min), optional_ones()])
            }
            ANY if !tests_all => {
                all([once.clone().counted(Loop::new(min, min, true)), optional_ones()])
            }
            // A jump into the first iteration.
            ANY if min == 1 => all([op(Op::Jump(2), JUMP), optional_ones()]),
            1 if !greedy && min == 0 => Code::default().or(once),
            _ if greedy && (max == 1 || fits(once.bytes + JUMP, max)) => {
                let nested = |later, _| all([once.clone(), later]).optional();
                all([once.times(min), (min..max).fold(Code::default(), nested)])
            }
            _ => once.tested(test.filter(|_| tests_all || !greedy)).counted(counts),
        })
    }
}

/// Each run of characters of one width is an instruction, and a long one holds its length.
fn text_bytes(text: &str, case: Case) -> usize {
    if case != Case::Exact {
        return text.len() + if text.chars().count() == 1 { 1 } else { 5 };
    }
    let runs = text.chars().map(char::len_utf8).dedup_with_count();
    let overheads = runs.map(|run| match run {
        (..=5, 1) | (..=3, 2) => 1,
        (_, 4) => 9,
        _ => 5,
    });
    text.len() + overheads.sum::<usize>()
}
