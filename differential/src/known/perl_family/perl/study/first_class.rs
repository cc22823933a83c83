//! The characters that Perl's optimizer believes a match can start with.

use rexamine_syntax::CharSet;

#[derive(Clone)]
pub(super) struct Class {
    pub set: CharSet,
    /// The match may be empty, so the set proves nothing yet.
    pub may_be_empty: bool,
}

#[derive(Clone)]
enum Stage {
    /// Nothing has been consumed, so each step narrows the class.
    Narrowing,
    /// Something optional has passed, so each step widens the class, within this earlier one.
    Widening(Class),
    Settled,
}

/// A class under construction.
pub(super) struct FirstClass {
    class: Class,
    stage: Stage,
}

impl Class {
    pub fn anything() -> Class {
        Class { set: CharSet::all(), may_be_empty: true }
    }

    fn narrow(&mut self, other: &Class) {
        // Perl takes over the other's flag along with its set, if it has no set of its own yet.
        let is_replaced = self.set == CharSet::all() && other.set != CharSet::all();
        self.may_be_empty = other.may_be_empty && (self.may_be_empty || is_replaced);
        self.set = self.set.intersection(&other.set);
    }

    fn widen(&mut self, other: &Class) {
        self.may_be_empty |= other.may_be_empty;
        self.set = self.set.union(&other.set);
    }

    /// Whether Perl thinks it small enough to search for.
    pub fn is_worth_using(&self) -> bool {
        const ASSIGNED_IN_UNICODE_14: u32 = 144_534;
        let is_latin1 = self.set.ranges().last().is_none_or(|&(_, last)| last < 0x100);
        let limit = if is_latin1 { 0x80 } else { ASSIGNED_IN_UNICODE_14 };
        let below = self.set.intersection(&CharSet::range(0u32, limit - 1));
        let count: u32 = below.ranges().iter().map(|(first, last)| last - first + 1).sum();
        !self.may_be_empty && count < limit / 2
    }
}

impl FirstClass {
    pub fn new(is_wanted: bool) -> FirstClass {
        let stage = if is_wanted { Stage::Narrowing } else { Stage::Settled };
        FirstClass { class: Class::anything(), stage }
    }

    pub fn is_open(&self) -> bool {
        !matches!(self.stage, Stage::Settled)
    }

    /// One character of a class.
    pub fn character(&mut self, set: &CharSet) {
        if self.is_open() {
            self.class.may_be_empty = false;
            self.required(&Class { set: set.clone(), may_be_empty: false });
        }
    }

    /// A text that starts with one of `set`.
    pub fn text(&mut self, set: &CharSet) {
        if self.is_open() {
            self.character(set);
            self.class.may_be_empty = false;
        }
    }

    /// A part that consumes something.
    pub fn required(&mut self, part: &Class) {
        match std::mem::replace(&mut self.stage, Stage::Settled) {
            Stage::Narrowing => self.class.narrow(part),
            Stage::Widening(limit) => {
                self.class.widen(part);
                self.class.narrow(&limit);
            }
            Stage::Settled => {}
        }
    }

    /// A part that may consume nothing.
    pub fn optional(&mut self, part: Class) {
        match self.stage {
            Stage::Narrowing => {
                let part = Class { may_be_empty: true, ..part };
                self.stage = Stage::Widening(std::mem::replace(&mut self.class, part));
            }
            Stage::Widening(_) => self.class.widen(&part),
            Stage::Settled => {}
        }
    }

    pub fn lookahead(&mut self, body: &Class) {
        match self.stage {
            Stage::Narrowing => {
                self.class.narrow(body);
                self.class.may_be_empty = true;
            }
            Stage::Widening(_) => self.class = Class::anything(),
            Stage::Settled => {}
        }
    }

    /// A part of which nothing is known.
    pub fn unknown(&mut self) {
        if let Stage::Widening(_) = std::mem::replace(&mut self.stage, Stage::Settled) {
            self.class = Class::anything();
        }
    }

    pub fn finish(mut self) -> Class {
        if let Stage::Widening(limit) = &self.stage {
            self.class.narrow(limit);
        }
        self.class
    }
}
