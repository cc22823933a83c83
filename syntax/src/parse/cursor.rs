//! Reading characters, numbers and names, and pointing at what went wrong.

use super::{Parsed, Parser};
use crate::{Refusal, Span};

impl<'s> Parser<'s> {
    pub(crate) fn rest(&self) -> &'s str {
        &self.source[self.at..]
    }

    pub(crate) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(crate) fn peek_second(&self) -> Option<char> {
        self.rest().chars().nth(1)
    }

    pub(crate) fn sees(&self, text: &str) -> bool {
        self.rest().starts_with(text)
    }

    pub(crate) fn sees_one_of(&self, characters: &str) -> bool {
        self.peek().is_some_and(|c| characters.contains(c))
    }

    pub(crate) fn bump(&mut self) -> Option<char> {
        self.bump_if(|_| true)
    }

    pub(crate) fn bump_if(&mut self, wanted: impl FnOnce(char) -> bool) -> Option<char> {
        let c = self.peek().filter(|&c| wanted(c))?;
        self.at += c.len_utf8();
        Some(c)
    }

    pub(crate) fn eat(&mut self, wanted: char) -> bool {
        self.bump_if(|c| c == wanted).is_some()
    }

    pub(crate) fn eat_str(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        if seen {
            self.at += text.len();
        }
        seen
    }

    /// The next character of something that began at `start` and cannot end here.
    pub(crate) fn next_char(&mut self, start: usize) -> Parsed<char> {
        self.bump().ok_or_else(|| self.invalid(start, "the pattern ends in the middle of this"))
    }

    /// Reads `wanted`, which something that began at `start` needs next.
    pub(crate) fn expect(&mut self, wanted: char, start: usize) -> Parsed<()> {
        if self.eat(wanted) {
            return Ok(());
        }
        Err(self.invalid(start, format!("`{wanted}` must follow this")))
    }

    pub(crate) fn take_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'s str {
        let start = self.at;
        while self.bump_if(&mut wanted).is_some() {}
        &self.source[start..self.at]
    }

    /// The text before the next `close`, which is read too.
    pub(crate) fn take_until(&mut self, close: char, start: usize) -> Parsed<&'s str> {
        let text = self.take_while(|c| c != close);
        self.expect(close, start)?;
        Ok(text)
    }

    /// Runs `read`, and puts the cursor back if it yields nothing.
    pub(crate) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let result = read(self);
        if result.is_none() {
            self.at = start;
        }
        result
    }

    /// A number of `fewest` to `most` digits. One too large for the type reads as `u32::MAX`.
    pub(crate) fn digits(&mut self, radix: u32, fewest: usize, most: usize) -> Option<u32> {
        let digits = || self.rest().chars().map_while(|c| c.to_digit(radix)).take(most);
        let count = digits().count();
        let value = digits().fold(0u32, |sum, d| sum.saturating_mul(radix).saturating_add(d));
        (count >= fewest).then(|| {
            self.at += count;
            value
        })
    }

    /// A number of any length.
    pub(crate) fn number(&mut self, radix: u32) -> Option<u32> {
        self.digits(radix, 1, usize::MAX)
    }

    /// A code point as `{digits}`.
    pub(crate) fn braced_code_point(&mut self, radix: u32) -> Option<u32> {
        self.attempt(|p| {
            let value = p.eat('{').then(|| p.number(radix))??;
            (p.eat('}') && value <= crate::CharSet::MAX).then_some(value)
        })
    }

    /// The four digits of a `\u`, joined with a following `\uXXXX` if the two are a surrogate pair.
    pub(crate) fn utf16_escapes(&mut self) -> Option<u32> {
        let first = self.digits(16, 4, 4)?;
        let pair = |p: &mut Self| {
            let second = p.eat_str(r"\u").then(|| p.digits(16, 4, 4))??;
            let joined = char::decode_utf16([first as u16, second as u16]).next()?.ok()?;
            (joined.len_utf16() == 2).then_some(joined.into())
        };
        self.attempt(pair).or(Some(first))
    }

    /// Under the flag `x`, skips one blank or one `#` comment, and says whether it did.
    pub(crate) fn skip_free_spacing(&mut self, is_blank: impl FnOnce(char) -> bool) -> bool {
        if !self.flags.has('x') {
            return false;
        }
        if self.eat('#') {
            self.take_while(|c| c != '\n');
            self.eat('\n');
            return true;
        }
        self.bump_if(is_blank).is_some()
    }

    /// Skips the `\Q` that starts quoting or the `\E` that ends it, and says whether it did.
    pub(crate) fn skip_quote_mark(&mut self) -> bool {
        let skipped = self.eat_str(if self.quoting { r"\E" } else { r"\Q" });
        self.quoting ^= skipped;
        skipped
    }

    pub(crate) fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// The dialect rejects what was read since `start`.
    pub(crate) fn invalid(&self, start: usize, message: impl Into<String>) -> Refusal {
        Refusal::invalid(message).at(self.span_from(start))
    }

    /// What was read since `start` may be valid, but has no tree.
    pub(crate) fn unsupported(&self, start: usize, what: impl Into<String>) -> Refusal {
        Refusal::unsupported(what).at(self.span_from(start))
    }

    pub(crate) fn bad_escape(&self, start: usize) -> Refusal {
        self.invalid(start, format!("{} has no such escape here", self.dialect))
    }

    pub(crate) fn bad_group(&mut self, start: usize) -> Refusal {
        self.bump();
        self.invalid(start, format!("{} has no such kind of group or flag", self.dialect))
    }

    pub(crate) fn nothing_to_repeat(&self, start: usize) -> Refusal {
        self.invalid(start, "this quantifier follows nothing that can be repeated")
    }

    pub(crate) fn unclosed_class(&self, start: usize) -> Refusal {
        Refusal::invalid("this class is never closed").at(Span::new(start, start + 1))
    }
}
