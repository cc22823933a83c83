//! Decides whether an anchor or a word boundary holds, from the characters around a position.

use rexamine_syntax::{Assertion, AtTextEnd, Newline, Refusal, Span, WordEdge};

const CR: Option<u32> = Some('\r' as u32);
const LF: Option<u32> = Some('\n' as u32);

/// All that an assertion can ask about a position.
///
/// An automaton that knows only the symbol of a character may use any member of that symbol here,
/// provided that its alphabet comes from [`Alphabet::of`](crate::alphabet::Alphabet::of).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Surroundings {
    /// The previous character, or `None` at offset 0.
    pub before: Option<u32>,
    /// The next character, or `None` at the end.
    pub after: Option<u32>,
    /// What follows `after`. Only [`Assertion::LastLineEnd`] asks.
    pub beyond: Beyond,
    /// Whether `\G` holds here: the previous match ended here, or there is none and this is offset
    /// 0.
    pub at_search_start: bool,
}

/// The rest of the subject past the next character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Beyond {
    Nothing,
    /// Exactly `\n`.
    LineFeed,
    /// Anything else.
    More,
}

impl Surroundings {
    /// The surroundings of offset `at`, for a search that began at `search_start`.
    #[inline]
    pub fn in_text(text: &[u32], at: usize, search_start: usize) -> Self {
        let beyond = match text.get(at + 1..) {
            None | Some([]) => Beyond::Nothing,
            Some(&[last]) if Some(last) == LF => Beyond::LineFeed,
            Some(_) => Beyond::More,
        };
        let (before, after) = (text[..at].last().copied(), text.get(at).copied());
        Self { before, after, beyond, at_search_start: at == search_start }
    }

    /// A position between two characters, in the first search of a subject. This is exact for
    /// every assertion but [`Assertion::LastLineEnd`], for which `beyond` must be set as well.
    pub fn between(before: Option<u32>, after: Option<u32>) -> Self {
        let beyond = if after.is_some() { Beyond::More } else { Beyond::Nothing };
        Self { before, after, beyond, at_search_start: before.is_none() }
    }

    /// Whether `assertion`, which has passed [`check`], holds here.
    pub fn satisfy(self, assertion: &Assertion) -> bool {
        self.decide(assertion) == Some(true)
    }

    fn decide(self, assertion: &Assertion) -> Option<bool> {
        let (at_start, at_end) = (self.before.is_none(), self.after.is_none());
        Some(match assertion {
            Assertion::TextStart => at_start,
            Assertion::TextEnd => at_end,
            Assertion::SearchStart => self.at_search_start,
            Assertion::LineEnd(newline) => at_end || self.borders_break(self.after, newline),
            Assertion::LastLineEnd(newline) => match self.beyond {
                _ if at_end => true,
                Beyond::Nothing => self.borders_break(self.after, newline),
                Beyond::LineFeed => newline.crlf && self.after == CR,
                Beyond::More => false,
            },
            Assertion::LineStart(_, AtTextEnd::Never) if at_end => false,
            Assertion::LineStart(_, AtTextEnd::OnlyIfEmpty) if at_end => at_start,
            Assertion::LineStart(newline, _) => {
                at_start || self.borders_break(self.before, newline)
            }
            Assertion::Word(edge, word) => {
                let sides = [self.before, self.after].map(|c| c.is_some_and(|c| word.contains(c)));
                match edge {
                    WordEdge::Boundary => sides[0] != sides[1],
                    WordEdge::NotBoundary => sides[0] == sides[1],
                    WordEdge::Start => sides == [false, true],
                    WordEdge::End => sides == [true, false],
                    WordEdge::StartHalf => !sides[0],
                    WordEdge::EndHalf => !sides[1],
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    /// Whether `neighbour` belongs to a line break that this position does not cut in two.
    fn borders_break(self, neighbour: Option<u32>, newline: &Newline) -> bool {
        let cuts = newline.crlf && (self.before, self.after) == (CR, LF);
        !cuts && neighbour.is_some_and(|c| newline.terminators.contains(c))
    }
}

/// Refuses a kind of assertion that this module does not know. Every construction of an automaton
/// must call this for each assertion.
pub(crate) fn check(assertion: &Assertion, span: Span) -> Result<(), Refusal> {
    match Surroundings::between(None, None).decide(assertion) {
        Some(_) => Ok(()),
        None => Err(Refusal::unsupported("this assertion").at(span)),
    }
}

/// A short name for drawings.
pub(crate) fn label(assertion: &Assertion) -> &'static str {
    match assertion {
        Assertion::TextStart => r"\A",
        Assertion::TextEnd => r"\z",
        Assertion::LastLineEnd(_) => r"\Z",
        Assertion::LineStart(..) => "^",
        Assertion::LineEnd(_) => "$",
        Assertion::SearchStart => r"\G",
        Assertion::Word(WordEdge::Boundary, _) => r"\b",
        Assertion::Word(WordEdge::NotBoundary, _) => r"\B",
        Assertion::Word(WordEdge::Start, _) => r"\b{start}",
        Assertion::Word(WordEdge::End, _) => r"\b{end}",
        Assertion::Word(WordEdge::StartHalf, _) => r"\b{start-half}",
        Assertion::Word(WordEdge::EndHalf, _) => r"\b{end-half}",
        _ => "assertion",
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct, repeat_n};
    use rexamine_syntax::CharSet;

    use super::*;

    #[test]
    fn every_assertion_agrees_with_the_definition_on_all_short_texts() {
        use WordEdge::*;
        let mut all = vec![Assertion::TextStart, Assertion::TextEnd, Assertion::SearchStart];
        for (terminators, crlf) in [("\n", false), ("\r\n", false), ("\r\n", true)] {
            let newline = Newline { terminators: CharSet::of(terminators), crlf };
            let at_end = [AtTextEnd::Allowed, AtTextEnd::OnlyIfEmpty, AtTextEnd::Never];
            all.extend(at_end.map(|at_end| Assertion::LineStart(newline.clone(), at_end)));
            all.extend([Assertion::LineEnd(newline.clone()), Assertion::LastLineEnd(newline)]);
        }
        let edges = [Boundary, NotBoundary, Start, End, StartHalf, EndHalf];
        all.extend(edges.map(|edge| Assertion::Word(edge, CharSet::of("a"))));
        let letters = "a-\r\n".chars().map(u32::from);
        for text in (0..=4).flat_map(|n| repeat_n(letters.clone(), n).multi_cartesian_product()) {
            for (assertion, at, start) in iproduct!(&all, 0..=text.len(), 0..2) {
                assert_eq!(
                    Surroundings::in_text(&text, at, start).decide(assertion),
                    rexamine_semantics::holds(assertion, &text, at, start),
                    "{assertion:?} at {at} of {text:?}"
                );
            }
        }
    }
}
