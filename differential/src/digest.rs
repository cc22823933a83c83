//! The checksum that stands for a long reply. The built-in drivers compute the same.

use rexamine_oracle::{Match, Span, Sweep};

use crate::protocol::{Outcome, Reply};

/// A checksum of the answers to a request. Each step is one-to-one in the sum and in the value, so
/// answers that differ in one offset never have the same digest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Digest(pub u32);

impl Digest {
    fn mix(&mut self, value: usize) {
        self.0 = (self.0 ^ (self.0 >> 15) ^ value as u32).wrapping_mul(0x9e37_79b1).wrapping_add(1);
    }

    pub fn add_match(&mut self, groups: impl IntoIterator<Item = Option<Span>>) {
        for group in groups {
            self.mix(group.map_or(1, |span| span.start + 2));
            self.mix(group.map_or(1, |span| span.end + 2));
        }
    }

    pub fn end_subject(&mut self) {
        self.mix(0);
    }

    /// `None` unless every subject has an answer, with groups.
    pub fn of(reply: &Reply) -> Option<Digest> {
        let Reply::Results { outcomes, has_groups: true } = reply else { return None };
        let mut digest = Digest(0);
        for outcome in outcomes {
            let Outcome::Answered(answer) = outcome else { return None };
            digest.add_match(answer.matches().iter().flat_map(Match::groups).copied());
            digest.end_subject();
        }
        Some(digest)
    }

    pub fn of_sweep(sweep: &Sweep) -> Digest {
        let mut digest = Digest(0);
        for groups in sweep.matches() {
            groups.into_iter().for_each(|groups| digest.add_match(groups));
            digest.end_subject();
        }
        digest
    }
}
