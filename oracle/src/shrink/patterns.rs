//! The patterns that shrinking tries. They are edits of the text, guided by the tree's spans, so a
//! fault that depends on how something is spelled survives.

use itertools::Itertools;
use rexamine_syntax::{Dialect, Expr, Kind, Pattern, Span};

use super::text_size;
use crate::Case;

/// Of a pattern of more bytes than this, all edits together would take the square of its length.
const LONG: usize = 500;
/// The bytes that the edits of a long pattern may take together.
const ROOM: usize = 4 << 20;

/// Patterns that are smaller than the case's, smallest first.
pub(super) fn smaller(case: &Case, dialect: &Dialect) -> Vec<String> {
    let source = case.pattern.as_str();
    let pattern = Pattern::parse(source, case.flags, dialect);
    let nodes = pattern.iter().flat_map(|pattern| pattern.expr().nodes());
    let edits = if source.len() > LONG {
        largest_cuts(nodes, source)
    } else {
        let replaced = |node: &Expr| {
            let span = node.span;
            replacements(node, source, &case.subject).into_iter().map(move |text| (span, text))
        };
        cuts(source).into_iter().chain(nodes.flat_map(replaced)).collect()
    };
    let edited =
        |(span, text): (Span, String)| [&source[..span.start], &text, &source[span.end..]].concat();
    let size = text_size(source);
    edits
        .into_iter()
        .map(edited)
        .map(|pattern| (text_size(&pattern), pattern))
        .filter(|(smaller, _)| *smaller < size)
        .sorted()
        .map(|(_, pattern)| pattern)
        .dedup()
        .collect()
}

/// The edits that take most away: a half, a quarter and so on of a node's parts, or all but a part.
fn largest_cuts<'e>(nodes: impl Iterator<Item = &'e Expr>, source: &str) -> Vec<(Span, String)> {
    // Each is a span, and the span of what is kept in its place.
    let mut edits = Vec::new();
    for node in nodes {
        let parts = node.children();
        let sizes = std::iter::successors(Some(parts.len() / 2), |size| Some(size / 2));
        for size in sizes.take_while(|&size| size > 0) {
            edits.extend((0..parts.len()).step_by(size).map(|first| {
                // A `|` goes with the branch before it, and the last one with the branch after it.
                let cut = match parts.get(first + size) {
                    Some(next) => Span::new(parts[first].span.start, next.span.start),
                    None => Span::new(parts[first - 1].span.end, node.span.end),
                };
                (cut, Span::default())
            }));
        }
        edits.extend(parts.iter().take(2).map(|part| (node.span, part.span)));
    }
    edits.retain(|(cut, kept)| cut.len() > kept.len());
    edits.sort_by_key(|(cut, kept)| std::cmp::Reverse(cut.len() - kept.len()));
    edits.truncate(ROOM / source.len() + 8);
    edits.into_iter().map(|(cut, kept)| (cut, source[kept.range()].to_owned())).collect()
}

/// Short stretches to leave out, for what the tree does not show: members of a class, flags, names.
fn cuts(source: &str) -> Vec<(Span, String)> {
    let edges: Vec<usize> = source.char_indices().map(|(at, _)| at).chain([source.len()]).collect();
    let longest = if edges.len() > 40 { 2 } else { 10 };
    let stretches = (2..=longest + 1).flat_map(|size| edges.windows(size));
    let mut edits: Vec<_> =
        stretches.map(|w| (Span::new(w[0], w[w.len() - 1]), String::new())).collect();
    for (at, c) in source.char_indices() {
        let plainer: &[&str] = match c {
            '1'..='9' => &["0", "1", "2", "3"],
            _ if c.is_alphabetic() => &["a", "b"],
            _ => &[],
        };
        edits.extend(
            plainer.iter().map(|&text| (Span::new(at, at + c.len_utf8()), text.to_owned())),
        );
    }
    edits
}

fn replacements(node: &Expr, source: &str, subject: &str) -> Vec<String> {
    let text = |node: &Expr| source.get(node.span.range()).unwrap_or_default();
    let mut texts = vec![String::new(), "a".into(), "b".into(), ".".into()];
    texts.extend(
        subject.chars().filter(|c| !c.is_ascii_punctuation()).unique().take(3).map(String::from),
    );
    for below in node.nodes().skip(1).take(12) {
        texts.extend([text(below).to_owned(), format!("({})", text(below))]);
    }
    match &node.kind {
        Kind::Repeat(_, body) => {
            texts.extend(
                ["*", "+", "?", "*?", "+?", "??", "{2}"].map(|q| format!("{}{q}", text(body))),
            );
            texts.push(text(body).repeat(2));
        }
        Kind::Alt(branches) => {
            for left_out in 0..branches.len() {
                let others = branches.iter().enumerate().filter(|&(index, _)| index != left_out);
                texts.push(others.map(|(_, branch)| text(branch)).join("|"));
            }
            texts.push(branches.iter().rev().map(text).join("|"));
        }
        Kind::Assert(_) => texts.extend(["^", "$", r"\b"].map(String::from)),
        _ => {}
    }
    texts
}
