//! A pattern as Perl's compiler leaves it: a graph of operations.

use std::borrow::Cow;
use std::ops::Range;

use rexamine_syntax::{Assertion, CaseFold, CharSet};

use super::text::Text;

/// An index into [`Program::nodes`].
pub(super) type Id = usize;

/// The maximum of a loop that has none.
pub(super) const UNBOUNDED: u32 = u32::MAX;

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    /// Perl rejects the pattern, with a message that starts so.
    Rejects(&'static str),
    /// Perl dies while it matches, with a message that starts so.
    Dies(&'static str),
    /// The match takes more steps than were allowed.
    Endless,
    /// The imitation does not cover this.
    Unknown,
}

pub(super) struct Program<'t> {
    pub nodes: Vec<Node<'t>>,
    /// Where a call enters each group. Group 0 is the whole pattern.
    pub entries: Vec<Id>,
    /// Whether the pattern is stored as UTF-8.
    pub is_utf8: bool,
    /// Whether the flag `m` holds at the pattern's top level.
    pub is_multiline: bool,
    /// Whether some anchor, `\K` or lookaround other than `(?!)` was read.
    pub has_assertion: bool,
    /// How many loops began as [`Style::General`].
    pub general_loops: usize,
}

#[derive(Clone)]
pub(super) struct Node<'t> {
    pub op: Op<'t>,
    /// For a choice or a conditional, where its branches meet.
    pub next: Id,
}

#[derive(Clone)]
pub(super) enum Op<'t> {
    /// The end of the pattern.
    End,
    /// The end of a body that is matched on its own.
    Done,
    /// The end of a lookbehind's body.
    BehindDone,
    /// The end of an iteration of a general loop.
    Again,
    Nothing,
    /// Where branches meet. Unlike [`Op::Nothing`], it keeps the texts on either side apart.
    Join,
    /// A parenthesis whose job a loop has taken over.
    Removed,
    Fail,
    Text(Text),
    Set(Cow<'t, CharSet>),
    LineBreak,
    Assert(&'t Assertion),
    Keep,
    Open(usize),
    Close(usize),
    Reference(Reference),
    Call(usize),
    Choice(Vec<Branch>),
    /// Branches that start with text: each text, and what follows it.
    Trie(Vec<(Text, Branch)>),
    Loop(Loop),
    Atomic(Id),
    Look(Look),
    /// The next lookaround only sets the switch that [`Op::If`] reads.
    AsCondition,
    IsSet(&'t [usize]),
    InCall(Option<usize>),
    If(Id, Id),
    Define(Id),
}

#[derive(Clone)]
pub(super) struct Reference {
    /// It refers to the first of these that is set.
    pub groups: Vec<usize>,
    pub fold: Option<CaseFold>,
    /// If what follows it fails, the groups above this one are restored.
    pub floor: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Branch {
    pub start: Id,
    /// The groups that it unsets if it fails.
    pub unsets: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Loop {
    pub body: Id,
    pub min: u32,
    pub max: u32,
    pub lazy: bool,
    pub style: Style,
    /// The group that a faster style sets in its body's stead.
    pub group: Option<usize>,
    /// The group that the dialect's rule unsets if there is no iteration.
    pub unset_by_skipping: Option<usize>,
    /// A failed iteration restores the groups above this one.
    pub floor: usize,
    /// Its row in the cache of failures.
    pub cache_row: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// The body is one operation. Perl calls it STAR, PLUS or CURLY, and with a group CURLYN.
    Simple,
    /// The body is believed to have one width (CURLYM).
    Fixed,
    /// CURLYX.
    General,
}

#[derive(Clone, Copy)]
pub(super) struct Look {
    pub body: Id,
    pub negated: bool,
    /// The least and the greatest length of a lookbehind.
    pub behind: Option<(usize, usize)>,
}

impl Branch {
    pub fn unset_by_all<'b>(branches: impl IntoIterator<Item = &'b Branch>) -> Range<usize> {
        let ranges = branches.into_iter().map(|branch| branch.unsets.clone());
        let hull = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        ranges.filter(|range| !range.is_empty()).reduce(hull).unwrap_or_default()
    }
}

impl<'t> Program<'t> {
    pub fn add(&mut self, op: Op<'t>, next: Id) -> Id {
        self.nodes.push(Node { op, next });
        self.nodes.len() - 1
    }

    pub fn op(&self, id: Id) -> &Op<'t> {
        &self.nodes[id].op
    }

    /// The first operation from `id` on that does something.
    pub fn skip_idle(&self, mut id: Id) -> Id {
        while matches!(self.op(id), Op::Nothing | Op::Join | Op::Removed) {
            id = self.nodes[id].next;
        }
        id
    }

    /// Whether nothing is left to do between `id` and `join`.
    pub fn leads_idly(&self, id: Id, join: Id) -> bool {
        self.skip_idle(id) == self.skip_idle(join)
    }

    /// The first operation after `id` that does something.
    pub fn after(&self, id: Id) -> Id {
        self.skip_idle(self.nodes[id].next)
    }

    /// The text that must come right after the loop `id`, if Perl sees one. It does not look past
    /// the end of the group that was `called`.
    pub fn follower(&self, id: Id, called: Option<usize>) -> Option<&Text> {
        let mut id = self.after(id);
        loop {
            id = match *self.op(id) {
                Op::Text(ref text) => return Some(text),
                Op::Close(number) if called == Some(number) => return None,
                Op::Open(_) | Op::Close(_) | Op::Keep => self.after(id),
                Op::Look(Look { negated: false, behind: Some(_), .. }) => self.after(id),
                Op::Look(Look { negated: false, body, .. }) | Op::Atomic(body) => body,
                Op::Loop(Loop { min: 1.., group: None, body, .. }) => body,
                _ => return None,
            }
        }
    }
}
