//! A bracket expression as it was written. The tree holds only the set that it stands for.

use rexamine_oracle::{Case, Dialect, Pattern};
use rexamine_syntax::{CharSet, Expr, Kind};

pub(super) struct List {
    pub negated: bool,
    pub members: Vec<Member>,
}

pub(super) enum Member {
    Char(char),
    /// `[.a.]` or `[=a=]`.
    Element(char),
    Range(char, char),
    /// `[:alpha:]`, with the other cases of its members if case is ignored.
    Class(CharSet),
}

/// The source text of a node.
pub(super) fn source<'c>(case: &'c Case, node: &Expr) -> &'c str {
    case.pattern.get(node.span.range()).unwrap_or_default()
}

impl List {
    /// `None` if `node` is not a bracket expression.
    pub fn read(case: &Case, node: &Expr) -> Option<List> {
        let Kind::Chars(_) = node.kind else { return None };
        let inside = source(case, node).strip_prefix('[')?.strip_suffix(']')?;
        let negated = inside.starts_with('^');
        let (mut rest, mut members) = (&inside[usize::from(negated)..], Vec::new());
        while !rest.is_empty() {
            let first = member(case, &mut rest)?;
            members.push(match rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                Some(after) => {
                    rest = after;
                    Member::Range(first.char()?, member(case, &mut rest)?.char()?)
                }
                None => first,
            });
        }
        Some(List { negated, members })
    }
}

impl Member {
    fn char(&self) -> Option<char> {
        match self {
            Member::Char(c) | Member::Element(c) => Some(*c),
            _ => None,
        }
    }

    /// The first and last character, unless it is a class.
    pub fn ends(&self) -> Option<(char, char)> {
        match self {
            Member::Range(first, last) => Some((*first, *last)),
            _ => self.char().map(|c| (c, c)),
        }
    }
}

fn member(case: &Case, rest: &mut &str) -> Option<Member> {
    let mut chars = rest.chars();
    let first = chars.next()?;
    let Some(mark) = chars.clone().next().filter(|mark| first == '[' && ".=:".contains(*mark))
    else {
        *rest = chars.as_str();
        return Some(Member::Char(first));
    };
    let (name, after) = rest[2..].split_once(&format!("{mark}]"))?;
    *rest = after;
    if mark != ':' {
        return name.parse().ok().map(Member::Element);
    }
    let class = Pattern::parse(&format!("[[:{name}:]]"), case.flags, &Dialect::POSIX).ok()?;
    match &class.expr().kind {
        Kind::Chars(set) => Some(Member::Class(set.clone())),
        _ => None,
    }
}

/// `c` in upper case, as `towupper` has it.
pub(super) fn upper(c: char) -> char {
    let mut mapped = c.to_uppercase();
    mapped.next().filter(|_| mapped.len() == 0).unwrap_or(c)
}

/// `c` in lower case, as `towlower` has it.
pub(super) fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}
