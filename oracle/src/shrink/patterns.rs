//! The patterns that shrinking tries. They are edits of the text, guided by the tree's spans, so a
//! fault that depends on how something is spelled survives.

use itertools::Itertools;
use rexamine_syntax::{Dialect, Expr, Kind, Pattern, Span};

use super::text_size;
use crate::Case;

/// Patterns that are smaller than the case's, smallest first.
pub(super) fn smaller(case: &Case, dialect: &Dialect) -> Vec<String> {
    let source = case.pattern.as_str();
    let mut edits = cuts(source);
    if let Ok(pattern) = Pattern::parse(source, case.flags, dialect) {
        for node in pattern.expr().nodes() {
            let texts = replacements(node, source, &case.subject);
            edits.extend(texts.into_iter().map(|text| (node.span, text)));
        }
    }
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
