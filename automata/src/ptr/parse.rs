//! The whole output of a transducer on one subject.

use rexamine_syntax::Span;

use super::Bracket;

/// T(w): the brackets that the preferred path puts into the subject.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    pub(super) brackets: Vec<(usize, Bracket)>,
}

impl Parse {
    /// The brackets in order, each with its offset in code points.
    pub fn brackets(&self) -> &[(usize, Bracket)] {
        &self.brackets
    }

    /// Every span that a group captured, oldest first, even those that were cleared later.
    pub fn captures(&self, group: usize) -> Vec<Span> {
        let offsets = |wanted: Bracket| {
            self.brackets.iter().filter(move |(_, found)| *found == wanted).map(|(at, _)| *at)
        };
        offsets(Bracket::Open(group)).zip(offsets(Bracket::Close(group))).map(Span::from).collect()
    }

    /// The matched part of `subject` with the brackets of groups 1 and up, as in `[₁a]₁[₂bb]₂`.
    pub fn decorate(&self, subject: &str) -> String {
        let mut read = self.brackets.first().map_or(0, |&(start, _)| start);
        let mut rest = subject.chars().skip(read);
        let mut decorated = String::new();
        for &(at, bracket) in &self.brackets {
            decorated.extend(rest.by_ref().take(at - read));
            read = at;
            if !matches!(bracket, Bracket::Open(0) | Bracket::Close(0)) {
                decorated += &bracket.to_string();
            }
        }
        decorated
    }
}
