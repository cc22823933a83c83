//! Anchors and word boundaries, spelled as lookarounds.
//!
//! Van Litsenborgh 2022 (Remark 2) writes `$` as a negative lookahead for any character. With a
//! lookbehind of one character as well, every assertion can be written so, and the automata need no
//! other kind of state.

use rexamine_syntax::{Assertion, AtTextEnd, CharSet, Expr, Kind, Look, Newline, WordEdge};

/// Lookarounds that hold where `assertion` does in the first search of a subject.
pub(super) fn spelled_out(assertion: &Assertion) -> Option<Expr> {
    let start = || not(before(&CharSet::all()));
    let end = || not(after(&CharSet::all()));
    let break_ahead =
        |newline: &Newline| all([after(&newline.terminators), between_breaks(newline)]);
    Some(match assertion {
        Assertion::TextStart | Assertion::SearchStart => start(),
        Assertion::TextEnd => end(),
        Assertion::LineEnd(newline) => any([end(), break_ahead(newline)]),
        Assertion::LastLineEnd(newline) => {
            let last = |text: Expr| look(false, all([text, end()]));
            let single = all([between_breaks(newline), last(chars(&newline.terminators))]);
            let double = last(all(['\r', '\n'].map(|half| chars(&CharSet::single(half)))));
            any([end(), single].into_iter().chain(newline.crlf.then_some(double)))
        }
        Assertion::LineStart(newline, at_end) => {
            let past_break = all([before(&newline.terminators), between_breaks(newline)]);
            match at_end {
                AtTextEnd::Allowed => any([start(), past_break]),
                AtTextEnd::OnlyIfEmpty => any([start(), all([past_break, not(end())])]),
                AtTextEnd::Never => all([any([start(), past_break]), not(end())]),
            }
        }
        Assertion::Word(edge, word) => {
            let sides = |left: bool, right: bool| {
                let side = |wanted, test| if wanted { test } else { not(test) };
                all([side(left, before(word)), side(right, after(word))])
            };
            match edge {
                WordEdge::Boundary => any([sides(true, false), sides(false, true)]),
                WordEdge::NotBoundary => any([sides(true, true), sides(false, false)]),
                WordEdge::Start => sides(false, true),
                WordEdge::End => sides(true, false),
                WordEdge::StartHalf => not(before(word)),
                WordEdge::EndHalf => not(after(word)),
                _ => return None,
            }
        }
        _ => return None,
    })
}

/// Holds unless the position is in the middle of a `\r\n` that counts as one line break.
fn between_breaks(newline: &Newline) -> Expr {
    if !newline.crlf {
        return Kind::Empty.into();
    }
    not(all([before(&CharSet::single('\r')), after(&CharSet::single('\n'))]))
}

fn chars(set: &CharSet) -> Expr {
    Kind::Chars(set.clone()).into()
}

fn before(set: &CharSet) -> Expr {
    Kind::Look(Look { behind: true, negated: false }, Box::new(chars(set))).into()
}

fn after(set: &CharSet) -> Expr {
    look(false, chars(set))
}

fn not(test: Expr) -> Expr {
    look(true, test)
}

fn look(negated: bool, body: Expr) -> Expr {
    Kind::Look(Look { behind: false, negated }, Box::new(body)).into()
}

fn all(tests: impl IntoIterator<Item = Expr>) -> Expr {
    Kind::Concat(tests.into_iter().collect()).into()
}

/// Holds if one of `tests` does. The alternation is put inside a lookahead, so that it adds no
/// second way to match.
fn any(tests: impl IntoIterator<Item = Expr>) -> Expr {
    look(false, Kind::Alt(tests.into_iter().collect()).into())
}
