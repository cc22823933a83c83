//! fancy-regex compares a caseless reference with as many bytes as its group has.

use std::ops::Range;

use itertools::Itertools;
use rexamine_syntax::{Assertion, CaseFold, CharSet, Expr, Kind, Look};

use super::rewriting::greedy;
use crate::known::Disagreement;

/// Whether the answer is right once each caseless reference refuses a text that has the letters of
/// its group but not as many bytes.
pub(super) fn compares_as_many_bytes(found: &Disagreement) -> bool {
    const LONGEST_SUBJECT: usize = 200;
    let text: Vec<char> = found.case.subject.chars().collect();
    let is_caseless = |kind: &Kind| matches!(kind, Kind::Backref(_, Some(_)));
    if text.len() > LONGEST_SUBJECT || !found.has(is_caseless) {
        return false;
    }
    let folded: Vec<u32> = text.iter().map(|&c| CaseFold::Simple.canonical(c.into())).collect();
    let bytes =
        |at: usize, length| -> usize { text[at..][..length].iter().map(|c| c.len_utf8()).sum() };
    let mut unequal = Vec::new();
    for (group, next) in (0..text.len()).cartesian_product(0..text.len()) {
        let alike = folded[group..].iter().zip(&folded[next..]).take_while(|(a, b)| a == b).count();
        let lengths = (1..=alike).filter(|&length| bytes(group, length) != bytes(next, length));
        unequal.extend(lengths.map(|length| (group, &text[next..][..length])));
    }
    let unequal = unequal.into_iter().unique_by(|&(at, next)| (&text[at..][..next.len()], next));
    let unequal: Vec<_> = unequal.collect();
    let references = found.pattern.expr().nodes().filter_map(|node| {
        let Kind::Backref(number, Some(_)) = node.kind else { return None };
        let width = found.pattern.expr().group(number)?.width();
        let fits = |length| length >= width.min && width.max.is_none_or(|max| length <= max);
        let refusals = unequal.iter().filter(|(_, next)| fits(next.len())).map(|&(at, next)| {
            let literals = next.iter().map(|&c| Kind::Chars(CharSet::single(c)).into());
            let holds = holds_text_at(number, at..at + next.len(), text.len());
            look(false, true, literals.chain([holds]).collect())
        });
        Some((node, Kind::Concat(refusals.chain([node.clone()]).collect())))
    });
    found.answers_with_some(references.collect())
}

/// An assertion that a group holds the text at `place` in a subject of `length` characters.
fn holds_text_at(number: usize, place: Range<usize>, length: usize) -> Expr {
    let any = Expr::from(Kind::Chars(CharSet::all()));
    let skip = |count: usize| greedy(count as u32, Some(count as u32), &any);
    let (start, end) = (Kind::Assert(Assertion::TextStart), Kind::Assert(Assertion::TextEnd));
    let whole = [
        skip(place.start),
        Kind::Backref(number, None).into(),
        skip(length - place.end),
        end.into(),
    ];
    look(true, false, vec![start.into(), look(false, false, whole.into()), greedy(0, None, &any)])
}

fn look(behind: bool, negated: bool, parts: Vec<Expr>) -> Expr {
    Kind::Look(Look { behind, negated }, Box::new(Kind::Concat(parts).into())).into()
}
