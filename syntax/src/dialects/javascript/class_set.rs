//! Classes under JavaScript's flag `v`, which nest, intersect, subtract and hold strings.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::escape;
use crate::parse::{Member, Parsed, Parser, alternation};
use crate::{CharSet, Expr, Kind, Quirk};

impl Quirk {
    /// Node: a string of one character in `\q{...}` is folded, and gains no other case.
    pub const JAVASCRIPT_CASED_STRINGS: Quirk = Quirk("javascript-cased-strings");
    /// Node 20: a character that is an operand of `&&` or `--` gains its other cases only with the
    /// whole class.
    pub const JAVASCRIPT_CASED_OPERANDS: Quirk = Quirk("javascript-cased-operands");
}

#[derive(Default)]
struct ClassSet {
    chars: CharSet,
    /// The members of any other length than one. Where case is ignored, they are folded.
    strings: BTreeSet<Vec<u32>>,
    /// Judged by how it is written, which decides whether it may be negated.
    may_hold_strings: bool,
}

/// Reads the class whose `[`, at `start`, has been read. It tries its longest members first.
pub(super) fn class(p: &mut Parser, start: usize) -> Parsed<Kind> {
    let ClassSet { chars, strings, .. } = contents(p, start)?;
    let chars = if p.has_quirk(Quirk::JAVASCRIPT_CASED_OPERANDS) { p.folded(chars) } else { chars };
    if strings.is_empty() {
        return Ok(Kind::Chars(chars));
    }
    let node = |kind| Expr::new(kind, p.span_from(start));
    let spelled = |text: &Vec<u32>| match text.is_empty() {
        true => node(Kind::Empty),
        false => node(Kind::Concat(text.iter().map(|&c| node(p.literal(c))).collect())),
    };
    let mut branches: Vec<_> = strings.iter().map(|text| (text.len(), spelled(text))).collect();
    branches.push((1, node(Kind::Chars(chars))));
    branches.sort_by_key(|(length, _)| Reverse(*length));
    let branches = branches.into_iter().map(|(_, branch)| branch).collect();
    Ok(Kind::NonCapturing(Box::new(alternation(branches))))
}

fn contents(p: &mut Parser, start: usize) -> Parsed<ClassSet> {
    let negated = p.eat('^');
    let (mut set, mut is_range) = (ClassSet::default(), false);
    if !p.sees("]") {
        (set, is_range) = operand_or_range(p, start)?;
    }
    let operator = ["&&", "--"].into_iter().find(|operator| p.sees(operator) && !is_range);
    while !p.eat(']') {
        let at = p.at;
        let has_operator = operator.is_none_or(|operator| p.eat_str(operator));
        let is_third_ampersand = operator == Some("&&") && p.sees("&");
        let (other, is_range) = operand_or_range(p, start)?;
        if !has_operator || is_third_ampersand || (is_range && operator.is_some()) {
            return Err(p.invalid(at, "an operand of `&&` or `--` needs brackets of its own here"));
        }
        match operator {
            None => set.add(other),
            Some("&&") => set.keep(&other),
            Some(_) => set.remove(&other),
        }
    }
    if negated && set.may_hold_strings {
        return Err(p.invalid(start, "a negated class may hold no strings"));
    }
    Ok(ClassSet { chars: set.chars.negated_if(negated), ..set })
}

/// The set, and whether it is a range.
fn operand_or_range(p: &mut Parser, class_start: usize) -> Parsed<(ClassSet, bool)> {
    let start = p.at;
    if p.eat('[') {
        return Ok((p.nested(|p| contents(p, start))?, false));
    }
    if p.eat_str(r"\q{") {
        return Ok((strings(p, class_start)?, false));
    }
    let first = member(p, class_start)?;
    let is_range = !p.sees("--") && p.eat('-');
    let is_operand =
        ["&&", "--"].iter().any(|sign| p.sees(sign) || p.source[..start].ends_with(sign));
    let chars = match first {
        Member::Char(c)
            if is_operand && !is_range && p.has_quirk(Quirk::JAVASCRIPT_CASED_OPERANDS) =>
        {
            CharSet::single(c)
        }
        _ if !is_range => first.into_set(p),
        Member::Char(first) => {
            let last = character(p, class_start)?;
            p.folded(p.checked_range(start, first, last)?)
        }
        Member::Set(_) => return Err(p.set_in_range(start)),
    };
    Ok((ClassSet { chars, ..ClassSet::default() }, is_range))
}

/// Reads what follows `\q{`.
fn strings(p: &mut Parser, class_start: usize) -> Parsed<ClassSet> {
    let (mut set, fold) = (ClassSet::default(), p.fold());
    loop {
        let mut text = Vec::new();
        while !p.sees_one_of("|}") {
            let c = character(p, class_start)?;
            text.push(fold.map_or(c, |fold| fold.canonical(c)));
        }
        if let [c] = text[..] {
            let (one, is_cased) =
                (CharSet::single(c), p.has_quirk(Quirk::JAVASCRIPT_CASED_STRINGS));
            set.chars = set.chars.union(&if is_cased { one } else { p.folded(one) });
        } else {
            set.strings.insert(text);
            set.may_hold_strings = true;
        }
        if p.bump() == Some('}') {
            return Ok(set);
        }
    }
}

fn character(p: &mut Parser, class_start: usize) -> Parsed<u32> {
    let start = p.at;
    match member(p, class_start)? {
        Member::Char(c) => Ok(c),
        Member::Set(_) => Err(p.invalid(start, "only a single character may stand here")),
    }
}

fn member(p: &mut Parser, class_start: usize) -> Parsed<Member> {
    let start = p.at;
    let c = p.bump().ok_or_else(|| p.unclosed_class(class_start))?;
    let is_doubled = "&!#$%*+,.:;<=>?@^`~".contains(c) && p.peek() == Some(c);
    if c == '\\' {
        let punctuator = p.bump_if(|c| "&-!#%,:;<=>@`~".contains(c));
        punctuator.map_or_else(|| escape::in_class(p, start), |c| Ok(Member::Char(c.into())))
    } else if is_doubled || "()[]{}/-|".contains(c) {
        Err(p.invalid(start, "with the flag `v` this must be escaped in a class"))
    } else {
        Ok(Member::Char(c.into()))
    }
}

impl ClassSet {
    fn add(&mut self, other: ClassSet) {
        self.chars = self.chars.union(&other.chars);
        self.strings.extend(other.strings);
        self.may_hold_strings |= other.may_hold_strings;
    }

    fn keep(&mut self, other: &ClassSet) {
        self.chars = self.chars.intersection(&other.chars);
        self.strings.retain(|text| other.strings.contains(text));
        self.may_hold_strings &= other.may_hold_strings;
    }

    fn remove(&mut self, other: &ClassSet) {
        self.chars = self.chars.difference(&other.chars);
        self.strings.retain(|text| !other.strings.contains(text));
    }
}
