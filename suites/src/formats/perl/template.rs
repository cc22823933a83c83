//! Perl's double-quoted strings, with the variables that tell of a match.

use std::fmt;

use itertools::Itertools;
use rexamine_syntax::{Match, Pattern, Span};

use super::escapes;
use crate::test::{OrNotRun, Question, unsupported};

/// The variables that the suite's runner defines.
pub(super) const VARIABLES: [(&str, &str); 3] =
    [("${bang}", r"\041"), ("${ffff}", "\u{ff}\u{ff}"), ("${nulnul}", "\0\0")];

#[derive(Clone, Debug)]
pub(crate) struct Template {
    source: String,
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    /// `$&` or `$1`
    Group(usize),
    /// `$+{name}`
    Named(String),
    /// `$+`
    LastGroup,
    /// `$-[1]`
    Start(usize),
    /// `$+[1]`
    End(usize),
    /// `@-`
    Starts,
    /// `@+`
    Ends,
    /// `` $` ``
    Before,
    /// `$'`
    After,
}

/// The value of a string that does not depend on a match.
pub(super) fn constant(source: &str) -> OrNotRun<String> {
    let text = |piece| match piece {
        Piece::Text(text) => Ok(text),
        _ => Err(unsupported("a variable outside the expression")),
    };
    pieces(source)?.into_iter().map(text).collect()
}

fn pieces(source: &str) -> OrNotRun<Vec<Piece>> {
    let (mut rest, mut pieces) = (source, Vec::new());
    while let Some(c) = rest.chars().next() {
        let is_array = c == '@'
            && rest[1..].starts_with(|c: char| c.is_ascii_alphabetic() || "-+_{$".contains(c));
        pieces.push(if c == '\\' {
            rest = &rest[1..];
            let c = escape(&mut rest).ok_or_else(|| unsupported("an escape in a Perl string"))?;
            Piece::Text(c.into())
        } else if (c == '$' && rest.len() > 1) || is_array {
            variable(&mut rest).ok_or_else(|| unsupported("a Perl variable that is no span"))?
        } else {
            rest = &rest[c.len_utf8()..];
            Piece::Text(c.into())
        });
    }
    Ok(pieces)
}

fn escape(rest: &mut &str) -> Option<char> {
    let code = escapes::braced(rest, "x{", 16)
        .or_else(|| escapes::braced(rest, "o{", 8))
        .or_else(|| escapes::braced(rest, "N{U+", 16))
        .or_else(|| escapes::c_style(rest, "abefnrt"));
    match code {
        Some(code) => char::from_u32(code),
        None => match escapes::next_char(rest)? {
            'c' => u8::try_from(escapes::next_char(rest)?)
                .ok()
                .map(|c| (c.to_ascii_uppercase() ^ 64).into()),
            c => Some(c).filter(|&c| !"NxoQULFulE".contains(c)),
        },
    }
}

fn variable(rest: &mut &str) -> Option<Piece> {
    let mut between = |open: &str, close: &str| {
        let (inside, after) = rest.strip_prefix(open)?.split_once(close)?;
        *rest = after;
        Some(inside)
    };
    if let Some((_, value)) = VARIABLES.iter().find(|(name, _)| between(name, "").is_some()) {
        return Some(Piece::Text((*value).into()));
    }
    if let Some(number) = between("$-[", "]") {
        return number.parse().ok().map(Piece::Start);
    }
    if let Some(number) = between("$+[", "]") {
        return number.parse().ok().map(Piece::End);
    }
    if let Some(number) = between("${", "}") {
        return number.parse().ok().map(Piece::Group);
    }
    if let Some(name) = between("$+{", "}") {
        return Some(Piece::Named(name.into()));
    }
    let plain = [
        ("$&", Piece::Group(0)),
        ("$+", Piece::LastGroup),
        ("@-", Piece::Starts),
        ("@+", Piece::Ends),
        ("$`", Piece::Before),
        ("$'", Piece::After),
    ];
    if let Some((_, piece)) = plain.into_iter().find(|(name, _)| between(name, "").is_some()) {
        return Some(piece);
    }
    between("$", "")?;
    escapes::digits(rest, 10, 9).filter(|&number| number > 0).map(|n| Piece::Group(n as usize))
}

impl Template {
    pub(super) fn read(source: &str) -> OrNotRun<Template> {
        let pieces = if source == "pos" { vec![Piece::End(0)] } else { pieces(source)? };
        Ok(Template { source: source.to_owned(), pieces })
    }

    pub fn reads_groups(&self) -> bool {
        use Piece::{After, Before, End, Group, Start, Text};
        !self
            .pieces
            .iter()
            .all(|piece| matches!(piece, Text(_) | Group(0) | Start(0) | End(0) | Before | After))
    }

    /// The string after `found`. What is undefined adds nothing to it.
    pub fn value(&self, found: &Match, question: &Question) -> OrNotRun<String> {
        let text = |span: Option<Span>| -> String {
            let span = span.unwrap_or_default();
            question.input.subject.chars().skip(span.start).take(span.len()).collect()
        };
        let start =
            |group: &Option<Span>| group.map(|span| span.start.to_string()).unwrap_or_default();
        let end = |group: &Option<Span>| group.map(|span| span.end.to_string()).unwrap_or_default();
        let last = found.groups().iter().rposition(Option::is_some).unwrap_or(0);
        let value = |piece: &Piece| {
            Ok(match piece {
                Piece::Text(text) => text.clone(),
                Piece::Group(number) => text(found.group(*number)),
                Piece::Named(name) => {
                    text(named(name, question)?.into_iter().find_map(|n| found.group(n)))
                }
                Piece::LastGroup => text(found.group(last).filter(|_| last > 0)),
                Piece::Start(number) => start(&found.group(*number)),
                Piece::End(number) => end(&found.group(*number)),
                Piece::Starts => found.groups().iter().take(last + 1).map(start).join(" "),
                Piece::Ends => found.groups().iter().map(end).join(" "),
                Piece::Before => text(found.group(0).map(|whole| Span::new(0, whole.start))),
                Piece::After => text(found.group(0).map(|whole| Span::new(whole.end, usize::MAX))),
            })
        };
        self.pieces.iter().map(value).collect()
    }
}

/// The numbers of the groups with this name.
fn named(name: &str, Question { input, dialect, .. }: &Question) -> OrNotRun<Vec<usize>> {
    let pattern = Pattern::parse(&input.pattern, input.flags, dialect)
        .map_err(|why| unsupported(why.message))?;
    if pattern.expr().group_numbers().count() > pattern.group_count() {
        return Err(unsupported("a group by its name, where groups share a number"));
    }
    Ok((1..=pattern.group_count())
        .filter(|&number| pattern.group_name(number) == Some(name))
        .collect())
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}
