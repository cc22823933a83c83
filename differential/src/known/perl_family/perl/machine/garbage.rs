//! What Perl reads from memory that it never wrote.
//!
//! Like a lookaround, an atomic group puts back the offset at which the enclosing lookbehind must
//! end, but it never saved one. What it finds was left on the stack by earlier matches, of any
//! pattern. No imitation can know that, so each test against that offset is tried both ways.

/// Where a lookbehind's body must end.
#[derive(Clone, Copy)]
pub(super) enum BehindEnd {
    Anywhere,
    At(usize),
    Garbage,
}

/// The results of the tests against garbage in one attempt.
#[derive(Default)]
pub(super) struct Guesses {
    stage: Stage,
    results: Vec<bool>,
    used: usize,
}

/// Garbage seldom changes, so the same result for all tests comes first.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    AllFail,
    AllPass,
    Mixed,
}

impl Guesses {
    pub fn allow(&mut self, end: BehindEnd, at: usize) -> bool {
        match end {
            BehindEnd::Anywhere => true,
            BehindEnd::At(end) => end == at,
            BehindEnd::Garbage => {
                if self.used == self.results.len() {
                    self.results.push(self.stage == Stage::AllPass);
                }
                self.used += 1;
                self.results[self.used - 1]
            }
        }
    }

    /// Moves on to the next guesses, if there are any.
    pub fn advance(&mut self) -> bool {
        if std::mem::take(&mut self.used) == 0 {
            return false;
        }
        self.stage = match self.stage {
            Stage::AllFail => Stage::AllPass,
            Stage::AllPass => Stage::Mixed,
            Stage::Mixed => {
                let Some(last) = self.results.iter().rposition(|passes| !passes) else {
                    return false;
                };
                self.results.truncate(last);
                self.results.push(true);
                return true;
            }
        };
        self.results.clear();
        true
    }
}
