//! The extended classes of Perl and PCRE2, such as `(?[ \w & ![a-f] ])`.

use super::{Parsed, Parser};
use crate::CharSet;

/// How a dialect writes what stands between the operators.
pub(crate) struct SetSyntax {
    pub(crate) skip: fn(&mut Parser) -> Parsed<()>,
    /// Reads a class, a POSIX class or an escape.
    pub(crate) operand: fn(&mut Parser) -> Parsed<CharSet>,
    /// Whether the parenthesis or operand that comes next may not stand in so many parentheses.
    pub(crate) is_too_deep: fn(&mut Parser, usize) -> bool,
}

impl Parser<'_> {
    /// Reads the rest of the extended class whose `(?[` stands at `start`.
    pub(crate) fn extended_class(&mut self, start: usize, syntax: &SetSyntax) -> Parsed<CharSet> {
        let set = self.set_sum(syntax, 0)?;
        self.expect(']', start)?;
        self.expect(')', start)?;
        Ok(set)
    }

    fn set_sum(&mut self, syntax: &SetSyntax, depth: usize) -> Parsed<CharSet> {
        let mut left = self.set_product(syntax, depth)?;
        while let Some(operator) = self.bump_if(|c| "+|-^".contains(c)) {
            let right = self.set_product(syntax, depth)?;
            left = match operator {
                '-' => left.difference(&right),
                '^' => left.union(&right).difference(&left.intersection(&right)),
                _ => left.union(&right),
            };
        }
        Ok(left)
    }

    fn set_product(&mut self, syntax: &SetSyntax, depth: usize) -> Parsed<CharSet> {
        let mut left = self.set_factor(syntax, depth)?;
        while self.eat('&') {
            left = left.intersection(&self.set_factor(syntax, depth)?);
        }
        Ok(left)
    }

    fn set_factor(&mut self, syntax: &SetSyntax, depth: usize) -> Parsed<CharSet> {
        let mut negated = false;
        (syntax.skip)(self)?;
        while self.eat('!') {
            negated = !negated;
            (syntax.skip)(self)?;
        }
        let start = self.at;
        let set = if self.sees("(?^") {
            return Err(self.unsupported(start, "an extended class interpolated into another"));
        } else if (syntax.is_too_deep)(self, depth) {
            return Err(self.invalid(start, "the extended class is nested too deeply"));
        } else if self.eat('(') {
            let inner = self.nested(|p| p.set_sum(syntax, depth + 1))?;
            self.expect(')', start).map(|()| inner)?
        } else if self.sees_one_of(r"[\") {
            (syntax.operand)(self)?
        } else {
            self.bump();
            return Err(self.invalid(start, "a class or an escape must stand here"));
        };
        (syntax.skip)(self)?;
        Ok(set.negated_if(negated))
    }
}
