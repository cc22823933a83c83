//! Assertions in terms of lookaround, for a dialect that lacks them.

use crate::{
    Assertion, AtTextEnd, CharSet, Expr, Greed, Kind, Look, Newline, Quantifier, WordEdge,
};

/// An expression that matches the empty string exactly where `assertion` holds.
pub(super) fn as_lookaround(assertion: &Assertion) -> Option<Expr> {
    let (before, not_before) =
        (|set| look(true, false, chars(set)), |set| look(true, true, chars(set)));
    let (after, not_after) =
        (|set| look(false, false, chars(set)), |set| look(false, true, chars(set)));
    let all = |parts: Vec<Expr>| Expr::from(Kind::Concat(parts));
    let either =
        |a: Expr, b: Expr| Expr::from(Kind::NonCapturing(Box::new(Kind::Alt(vec![a, b]).into())));
    let outside_crlf = |newline: &Newline, test: Expr| {
        let inside = all(vec![before(CharSet::single('\r')), chars(CharSet::single('\n'))]);
        if newline.crlf { all(vec![test, look(false, true, inside)]) } else { test }
    };
    Some(match assertion {
        Assertion::TextStart => not_before(CharSet::all()),
        Assertion::TextEnd => not_after(CharSet::all()),
        Assertion::LineEnd(newline) => {
            outside_crlf(newline, not_after(newline.terminators.complement()))
        }
        Assertion::LastLineEnd(newline) => {
            let mut line_break = chars(newline.terminators.clone());
            if newline.crlf {
                let pair = ['\r', '\n'].map(|half| chars(CharSet::single(half)));
                line_break = either(all(pair.into()), line_break);
            }
            let optional = Quantifier { min: 0, max: Some(1), greed: Greed::Greedy };
            let rest =
                [Kind::Repeat(optional, Box::new(line_break)), Kind::Assert(Assertion::TextEnd)];
            outside_crlf(newline, look(false, false, all(rest.map(Expr::from).into())))
        }
        Assertion::LineStart(newline, at_end) => {
            let starts = outside_crlf(newline, not_before(newline.terminators.complement()));
            let before_more = all(vec![starts.clone(), after(CharSet::all())]);
            match at_end {
                AtTextEnd::Allowed => starts,
                AtTextEnd::Never => before_more,
                AtTextEnd::OnlyIfEmpty => {
                    either(Kind::Assert(Assertion::TextStart).into(), before_more)
                }
            }
        }
        Assertion::Word(edge, word) => {
            let sides = |left: bool, right: bool| {
                all(vec![
                    look(true, !left, chars(word.clone())),
                    look(false, !right, chars(word.clone())),
                ])
            };
            match edge {
                WordEdge::Boundary => either(sides(true, false), sides(false, true)),
                WordEdge::NotBoundary => either(sides(true, true), sides(false, false)),
                WordEdge::Start => sides(false, true),
                WordEdge::End => sides(true, false),
                WordEdge::StartHalf => not_before(word.clone()),
                WordEdge::EndHalf => not_after(word.clone()),
            }
        }
        Assertion::SearchStart => return None,
    })
}

fn chars(set: CharSet) -> Expr {
    Kind::Chars(set).into()
}

fn look(behind: bool, negated: bool, body: Expr) -> Expr {
    Kind::Look(Look { behind, negated }, Box::new(body)).into()
}
