//! One bracketed match, and the orders on them.

use std::cmp::{Ordering, Reverse};
use std::rc::Rc;

use rexamine_syntax::{Match, Span};

use super::{Bracket, Decorated};

/// A non-deterministic match (Definition 7), as the tree that its brackets spell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    /// t(E): the place of the subexpression in preorder, from 1.
    label: usize,
    inside: Rc<Inside>,
}

/// What stands between the two brackets of a subexpression.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Inside {
    Nothing,
    Letter(char),
    Left(Parse),
    Right(Parse),
    Both(Parse, Parse),
    Greedy(Vec<Parse>),
    Lazy(Vec<Parse>),
    /// The same subexpression, which this group captures.
    Captured(usize, Parse),
}

impl Parse {
    pub(super) fn new(label: usize, inside: Inside) -> Parse {
        Parse { label, inside: Rc::new(inside) }
    }

    /// The order of Definition 8, on two matches of prefixes of one string by one expression.
    /// [`Ordering::Greater`] is the higher priority.
    pub fn priority(&self, other: &Parse) -> Ordering {
        let first_difference = |ours: &[Parse], theirs: &[Parse]| {
            ours.iter().zip(theirs).map(|(m, n)| m.priority(n)).find(|order| order.is_ne())
        };
        stacker::maybe_grow(64 << 10, 1 << 20, || match (&*self.inside, &*other.inside) {
            // A match by the left branch is above any match by the right one.
            (Inside::Left(_), Inside::Right(_)) => Ordering::Greater,
            (Inside::Right(_), Inside::Left(_)) => Ordering::Less,
            // The text leaves out two matches by one branch. They compare as the branch's do.
            (Inside::Left(m), Inside::Left(n))
            | (Inside::Right(m), Inside::Right(n))
            | (Inside::Captured(_, m), Inside::Captured(_, n)) => m.priority(n),
            // In a concatenation the first factor decides, and if it is the same, the second.
            (Inside::Both(m1, m2), Inside::Both(n1, n2)) => {
                m1.priority(n1).then_with(|| m2.priority(n2))
            }
            // The first iteration that differs decides. If one list is a prefix of the other, a
            // greedy star prefers the longer and a lazy star the shorter. The empty list of the
            // last clause and of Remark 4 is such a prefix.
            (Inside::Greedy(m), Inside::Greedy(n)) => {
                first_difference(m, n).unwrap_or(m.len().cmp(&n.len()))
            }
            (Inside::Lazy(m), Inside::Lazy(n)) => {
                first_difference(m, n).unwrap_or(n.len().cmp(&m.len()))
            }
            // ε and a letter match in one way only.
            _ => Ordering::Equal,
        })
    }

    /// The order that Theorem 1 calls Boost-style POSIX: each group in turn is as long as can be,
    /// and an unset group is shorter than an empty one. As in its proof, of two equally long
    /// captures the earlier wins. Between equal groups, [`priority`](Self::priority) decides.
    pub fn boost_priority(&self, other: &Parse) -> Ordering {
        let key = |parse: &Parse| {
            let merit = |group: &Option<Span>| group.map(|span| (span.len(), Reverse(span.start)));
            parse.groups(0).groups().iter().map(merit).collect::<Vec<_>>()
        };
        key(self).cmp(&key(other)).then_with(|| self.priority(other))
    }

    /// The match as the paper writes it, with brackets around every subexpression.
    pub fn bracketed(&self) -> Decorated {
        self.decorated(|parse| match *parse.inside {
            Inside::Captured(..) => None,
            _ => Some(parse.label),
        })
    }

    /// The match with brackets only around what the groups capture, under the groups' numbers.
    pub fn captures(&self) -> Decorated {
        self.decorated(|parse| match *parse.inside {
            Inside::Captured(number, _) => Some(number),
            _ => None,
        })
    }

    /// The last capture of each group, with unset groups added up to `group_count`.
    pub fn groups(&self, group_count: usize) -> Match {
        let slim = Parse::new(0, Inside::Captured(0, self.clone())).captures().slim_parse();
        let span = |number| {
            Some(Span::new(*slim.get(&Bracket::Open(number))?, *slim.get(&Bracket::Close(number))?))
        };
        let highest = match slim.last_key_value() {
            Some((&Bracket::Close(number), _)) => number,
            _ => 0,
        };
        (0..=group_count.max(highest)).map(span).collect()
    }

    fn decorated(&self, number: fn(&Parse) -> Option<usize>) -> Decorated {
        enum Pending<'p> {
            Write(&'p Parse),
            Close(usize),
        }
        let mut string = Decorated::default();
        let mut pending = vec![Pending::Write(self)];
        while let Some(next) = pending.pop() {
            let parse = match next {
                Pending::Write(parse) => parse,
                Pending::Close(number) => {
                    string.push_bracket(Bracket::Close(number));
                    continue;
                }
            };
            if let Some(number) = number(parse) {
                string.push_bracket(Bracket::Open(number));
                pending.push(Pending::Close(number));
            }
            match &*parse.inside {
                Inside::Nothing => {}
                Inside::Letter(letter) => string.push_letter(*letter),
                Inside::Left(m) | Inside::Right(m) | Inside::Captured(_, m) => {
                    pending.push(Pending::Write(m));
                }
                Inside::Both(m1, m2) => pending.extend([m2, m1].map(Pending::Write)),
                Inside::Greedy(all) | Inside::Lazy(all) => {
                    pending.extend(all.iter().rev().map(Pending::Write));
                }
            }
        }
        string
    }
}
