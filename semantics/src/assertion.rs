//! Anchors and word boundaries.

use rexamine_syntax::{Assertion, AtTextEnd, Newline, WordEdge};

const CR: u32 = '\r' as u32;
const LF: u32 = '\n' as u32;

/// Whether `assertion` holds at offset `at` of `text`, when the previous match ended at
/// `previous_end`. `None` for a kind of assertion that has no definition here.
pub fn holds(assertion: &Assertion, text: &[u32], at: usize, previous_end: usize) -> Option<bool> {
    let (before, after) = text.split_at_checked(at)?;
    let inside_break =
        |newline: &Newline| newline.crlf && before.ends_with(&[CR]) && after.starts_with(&[LF]);
    let is_break = |newline: &Newline, unit: Option<&u32>| {
        unit.is_some_and(|&unit| newline.terminators.contains(unit)) && !inside_break(newline)
    };
    Some(match assertion {
        Assertion::TextStart => before.is_empty(),
        Assertion::TextEnd => after.is_empty(),
        Assertion::SearchStart => at == previous_end,
        Assertion::LineEnd(newline) => after.is_empty() || is_break(newline, after.first()),
        Assertion::LastLineEnd(newline) => match after {
            [] => true,
            [CR, LF] => newline.crlf,
            [last] => is_break(newline, Some(last)),
            _ => false,
        },
        Assertion::LineStart(newline, at_end) => {
            let allowed = match at_end {
                AtTextEnd::Allowed => true,
                AtTextEnd::OnlyIfEmpty => !after.is_empty() || text.is_empty(),
                AtTextEnd::Never => !after.is_empty(),
            };
            allowed && (before.is_empty() || is_break(newline, before.last()))
        }
        Assertion::Word(edge, word) => {
            let is_word = |unit: Option<&u32>| unit.is_some_and(|&unit| word.contains(unit));
            let (left, right) = (is_word(before.last()), is_word(after.first()));
            match edge {
                WordEdge::Boundary => left != right,
                WordEdge::NotBoundary => left == right,
                WordEdge::Start => !left && right,
                WordEdge::End => left && !right,
                WordEdge::StartHalf => !left,
                WordEdge::EndHalf => !right,
                _ => return None,
            }
        }
        _ => return None,
    })
}
