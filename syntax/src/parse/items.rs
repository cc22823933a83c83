//! Nodes that many dialects spell, and mean, alike.

use super::{Item, Parsed, Parser};
use crate::{
    Assertion, AtTextEnd, CharSet, Condition, Expr, Kind, Look, Newline, WordEdge, named_sets,
};

impl Item {
    pub(crate) fn chars(set: CharSet) -> Item {
        Item::Atom(Kind::Chars(set))
    }

    pub(crate) fn anchor(assertion: Assertion) -> Item {
        Item::Anchor(Kind::Assert(assertion))
    }

    /// `\b` or `\B`, by its letter.
    pub(crate) fn word_boundary(letter: char, word: CharSet) -> Item {
        let edge = if letter == 'b' { WordEdge::Boundary } else { WordEdge::NotBoundary };
        Item::anchor(Assertion::Word(edge, word))
    }
}

impl Parser<'_> {
    /// `set` with the other cases of its members, if case is ignored.
    pub(crate) fn folded(&self, set: CharSet) -> CharSet {
        match self.fold() {
            Some(fold) => fold.close(&set),
            None => set,
        }
    }

    pub(crate) fn literal(&self, unit: u32) -> Kind {
        Kind::Chars(self.folded(CharSet::single(unit)))
    }

    pub(crate) fn backref(&self, group: usize) -> Kind {
        Kind::Backref(group, self.fold())
    }

    /// A reference to the first of `groups` that is set.
    pub(crate) fn backref_to_first_set(&self, start: usize, groups: &[usize]) -> Kind {
        let node = |kind| Box::new(Expr::new(kind, self.span_from(start)));
        // A chain as long as the list would nest deeper than any limit on the source allows.
        if groups.len() > 8 {
            let (early, late) = groups.split_at(groups.len() / 2);
            let [yes, no] = [early, late].map(|half| node(self.backref_to_first_set(start, half)));
            return Kind::Conditional(Condition::GroupSet(early.to_vec()), yes, no);
        }
        let mut from_last = groups.iter().rev();
        let last = from_last.next().map_or(Kind::Chars(CharSet::empty()), |&g| self.backref(g));
        from_last.fold(last, |otherwise, &group| {
            let is_set = Condition::GroupSet(vec![group]);
            Kind::Conditional(is_set, node(self.backref(group)), node(otherwise))
        })
    }

    /// `.`, which without the flag `s` leaves out the line terminators.
    pub(crate) fn dot(&self, newline: &Newline) -> Item {
        let everything = self.flags.has('s');
        Item::chars(if everything { CharSet::all() } else { newline.terminators.complement() })
    }

    /// `^`
    pub(crate) fn caret(&self, newline: Newline, at_end: AtTextEnd) -> Item {
        let lines = self.flags.has('m');
        Item::anchor(if lines {
            Assertion::LineStart(newline, at_end)
        } else {
            Assertion::TextStart
        })
    }

    /// `$` where it also holds before a final line break.
    pub(crate) fn lenient_dollar(&self, newline: Newline) -> Item {
        let assertion =
            if self.flags.has('m') { Assertion::LineEnd } else { Assertion::LastLineEnd };
        Item::anchor(assertion(newline))
    }

    /// `$` where, without the flag `m`, it holds at the very end only.
    pub(crate) fn strict_dollar(&self, newline: Newline) -> Item {
        let lines = self.flags.has('m');
        Item::anchor(if lines { Assertion::LineEnd(newline) } else { Assertion::TextEnd })
    }

    /// `\r\n` or else one vertical space: the body of `\R`.
    pub(crate) fn line_break(&self, start: usize) -> Box<Expr> {
        self.crlf_or(start, named_sets::vertical_space())
    }

    /// `\r\n` or else one character of `single`.
    pub(crate) fn crlf_or(&self, start: usize, single: CharSet) -> Box<Expr> {
        let node = |kind| Expr::new(kind, self.span_from(start));
        let chars = |set| node(Kind::Chars(set));
        let pair = Kind::Concat(vec![chars(CharSet::single('\r')), chars(CharSet::single('\n'))]);
        Box::new(node(Kind::Alt(vec![node(pair), chars(single)])))
    }

    /// Reads the `=`, `!`, `<=` or `<!` that follows `(?` in a lookaround.
    pub(crate) fn look_opener(&mut self) -> Option<Look> {
        self.attempt(|p| {
            let behind = p.eat('<');
            let negated = p.bump_if(|c| "=!".contains(c))? == '!';
            Some(Look { behind, negated })
        })
    }

    /// Reads the body of the lookaround that opened at `start`.
    pub(crate) fn look(&mut self, start: usize, look: Look) -> Parsed<Kind> {
        self.looks.push((look, self.groups.count));
        let body = self.enclosed(start)?;
        self.looks.pop();
        Ok(Kind::Look(look, body))
    }

    /// The lookbehinds below `root` that stand in the source, each with its body. Those in what an
    /// escape expands to are exempt from the dialect's limits.
    pub(crate) fn written_lookbehinds<'e>(
        &self,
        root: &'e Expr,
    ) -> impl Iterator<Item = (&'e Expr, &'e Expr)> {
        root.nodes().filter_map(|node| match &node.kind {
            Kind::Look(Look { behind: true, .. }, body) if body.span != node.span => {
                Some((node, &**body))
            }
            _ => None,
        })
    }

    /// Reads the one or two branches of the conditional that opened at `start`.
    pub(crate) fn conditional(&mut self, start: usize, condition: Condition) -> Parsed<Kind> {
        let mut branches = self.enclosed_branches(start, |_| {})?.into_iter();
        let nothing = Expr::new(Kind::Empty, (self.at - 1, self.at - 1).into());
        let mut branch = || Box::new(branches.next().unwrap_or_else(|| nothing.clone()));
        let conditional = Kind::Conditional(condition, branch(), branch());
        match branches.next() {
            None => Ok(conditional),
            Some(_) => Err(self.invalid(start, "a conditional has at most two branches")),
        }
    }

    /// Reads the `)` or the `:body)` that ends the flags of a `(?` at `start`.
    pub(crate) fn after_inline_flags(&mut self, start: usize) -> Parsed<Item> {
        if self.eat(')') {
            Ok(Item::Flags)
        } else if self.eat(':') {
            Ok(Item::Atom(Kind::NonCapturing(self.enclosed(start)?)))
        } else {
            Err(self.bad_group(start))
        }
    }

    /// Reads flag letters out of `known`, and sets or clears each.
    pub(crate) fn switch_flags(&mut self, known: &str, on: bool) -> &str {
        let letters = self.take_while(|c| known.contains(c));
        self.flags = letters.chars().fold(self.flags, |flags, letter| flags.with(letter, on));
        letters
    }

    /// Reads the name of `\p` or `\P`: one character, or any text in braces.
    pub(crate) fn property_name(&mut self, start: usize) -> Parsed<String> {
        if self.eat('{') {
            self.take_until('}', start).map(str::to_owned)
        } else {
            self.next_char(start).map(String::from)
        }
    }

    pub(crate) fn unknown_property(&self, start: usize, name: &str) -> crate::Refusal {
        self.unsupported(start, format!("the Unicode property `{name}`, if there is one"))
    }
}
