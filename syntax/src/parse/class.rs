//! Classes that are a flat list of characters, ranges and named sets.

use super::{Parsed, Parser};
use crate::CharSet;

/// One thing inside a class, or what an escape stands for.
pub(crate) enum Member {
    Char(u32),
    /// Case folding, if the dialect applies it to named sets, is already done.
    Set(CharSet),
}

/// What a hyphen next to a named set means, as in `[\d-x]` and `[a-\d]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SetInRange {
    Invalid,
    /// Invalid, unless something is skipped between a set and its hyphen, which is then an ordinary
    /// member. Only a bracket right after the hyphen makes it the last member.
    InvalidIfAdjacent,
    /// The three stand for themselves.
    Literal,
    /// After a set the hyphen is an ordinary member, which may start a range. Before one it is
    /// invalid.
    MemberAfterSet,
}

/// How a dialect writes a flat class.
pub(crate) struct ClassRules<'r> {
    /// `[]` is the empty class, not the start of one that holds `]`.
    pub(crate) may_be_empty: bool,
    pub(crate) set_in_range: SetInRange,
    /// Skips what may stand between members, and keeps `quoting` up to date.
    pub(crate) skip: &'r dyn Fn(&mut Parser),
    /// Reads one member that is not quoted, and is told whether it ends a range.
    pub(crate) member: &'r dyn Fn(&mut Parser, bool) -> Parsed<Member>,
}

impl Member {
    /// What the member matches, with the other cases of a character if case is ignored.
    pub(crate) fn into_set(self, p: &Parser) -> CharSet {
        match self {
            Member::Char(unit) => p.folded(CharSet::single(unit)),
            Member::Set(set) => set,
        }
    }
}

impl<'s> Parser<'s> {
    /// Turns the set that the escape with this `letter` names into a member. A capital negates it.
    pub(crate) fn named_set(&self, letter: char) -> impl Fn(CharSet) -> Parsed<Member> + use<'s> {
        let variations = self.variations();
        move |set| {
            Ok(Member::Set(
                variations.shorthand(letter, set).negated_if(letter.is_ascii_uppercase()),
            ))
        }
    }

    /// Reads the rest of the class whose `[` stands at `start`.
    pub(crate) fn flat_class(&mut self, start: usize, rules: &ClassRules) -> Parsed<CharSet> {
        (rules.skip)(self);
        let negated = !self.quoting && self.eat('^');
        let mut ranges = Vec::new();
        let mut may_close = rules.may_be_empty;
        loop {
            (rules.skip)(self);
            if may_close && !self.quoting && self.eat(']') {
                return Ok(CharSet::from_ranges(ranges).negated_if(negated));
            }
            may_close = true;
            ranges.extend(self.member_or_range(start, rules)?.ranges());
        }
    }

    fn member_or_range(&mut self, class_start: usize, rules: &ClassRules) -> Parsed<CharSet> {
        let start = self.at;
        let first = self.class_member(class_start, rules, false)?;
        let ends_here = matches!(first, Member::Set(_))
            && match rules.set_in_range {
                SetInRange::MemberAfterSet => true,
                SetInRange::InvalidIfAdjacent if self.sees("-") && !self.sees("-]") => {
                    return Err(self.set_in_range(start));
                }
                SetInRange::InvalidIfAdjacent => true,
                SetInRange::Invalid | SetInRange::Literal => false,
            };
        if ends_here || !self.range_hyphen(rules) {
            return Ok(first.into_set(self));
        }
        match (first, self.class_member(class_start, rules, true)?) {
            (Member::Char(first), Member::Char(last)) => {
                Ok(self.folded(self.checked_range(start, first, last)?))
            }
            (first, last) if rules.set_in_range == SetInRange::Literal => {
                Ok(first.into_set(self).union(&last.into_set(self)).union(&CharSet::single('-')))
            }
            _ => Err(self.set_in_range(start)),
        }
    }

    /// Reads a hyphen, unless it is the last member.
    fn range_hyphen(&mut self, rules: &ClassRules) -> bool {
        (rules.skip)(self);
        let hyphen = |p: &mut Self| {
            p.eat('-').then(|| (rules.skip)(p))?;
            (p.quoting || !p.sees("]")).then_some(())
        };
        !self.quoting && self.attempt(hyphen).is_some()
    }

    fn class_member(
        &mut self,
        class_start: usize,
        rules: &ClassRules,
        ends_range: bool,
    ) -> Parsed<Member> {
        match self.peek() {
            None => Err(self.unclosed_class(class_start)),
            Some(_) if self.quoting => Ok(Member::Char(self.next_char(class_start)?.into())),
            Some(_) => (rules.member)(self, ends_range),
        }
    }

    pub(crate) fn checked_range(&self, start: usize, first: u32, last: u32) -> Parsed<CharSet> {
        if first > last {
            return Err(self.invalid(start, "this range ends before it starts"));
        }
        Ok(CharSet::range(first, last))
    }

    pub(crate) fn set_in_range(&self, start: usize) -> crate::Refusal {
        self.invalid(start, "a range needs a single character at each end")
    }
}
