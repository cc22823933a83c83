//! Tests that make a tree fail where Boost does.
//!
//! They are word edges with other sets of word characters, because a lookaround would leave the
//! pattern to the slow definition.

use rexamine_syntax::{Assertion, CharSet, Expr, Kind, Quantifier, WordEdge};

use super::NON_BOUNDARY_AT_ENDS;
use super::maps::Map;
use crate::known::posix::trial::Trial;

pub(super) struct Guards {
    pub subject_is_empty: bool,
}

impl Guards {
    /// `expr` where `\B` holds between two characters only.
    pub fn on_non_boundaries(&self, expr: &Expr, trial: &Trial) -> Expr {
        match &expr.kind {
            // Those of the guards themselves have all characters for word characters.
            Kind::Assert(Assertion::Word(WordEdge::NotBoundary, word))
                if *word != CharSet::all() && trial.strikes(NON_BOUNDARY_AT_ENDS) =>
            {
                sequence([expr.clone(), self.between_characters()])
            }
            _ => expr.map_children(|child| self.on_non_boundaries(child, trial)),
        }
    }

    /// `expr` where each way out of a fork asks its map.
    pub fn on_forks(&self, expr: &Expr, maps: &mut impl Iterator<Item = [Option<Map>; 2]>) -> Expr {
        match &expr.kind {
            Kind::Repeat(counts, body) => {
                let [take, skip] = maps.next().unwrap_or_default().map(|map| self.test(map));
                if let (Kind::Chars(set), Some(skip)) = (&body.kind, &skip) {
                    // A loop around one character asks only when it gives something back.
                    let ends = Kind::Alt(vec![skip.clone(), not_before(set.clone())]).into();
                    let full = counts
                        .max
                        .map(|min| Kind::Repeat(Quantifier { min, ..*counts }, body.clone()));
                    let ways =
                        full.map(Expr::from).into_iter().chain([sequence([expr.clone(), ends])]);
                    return Kind::Alt(ways.collect()).into();
                }
                let body = sequence(take.into_iter().chain([self.on_forks(body, maps)]));
                sequence([Kind::Repeat(*counts, body.into()).into()].into_iter().chain(skip))
            }
            Kind::Alt(branches) => {
                let mut skipped = Vec::new();
                let guarded = branches.iter().enumerate().map(|(index, branch)| {
                    let fork = (index + 1 < branches.len()).then(|| maps.next()).flatten();
                    let [take, skip] = fork.unwrap_or_default().map(|map| self.test(map));
                    let tests = skipped.clone().into_iter().chain(take);
                    skipped.extend(skip);
                    sequence(tests.chain([self.on_forks(branch, maps)]))
                });
                Kind::Alt(guarded.collect()).into()
            }
            _ => expr.map_children(|child| self.on_forks(child, maps)),
        }
    }

    /// A map covers the first 256 characters, and lets all others pass.
    fn test(&self, map: Option<Map>) -> Option<Expr> {
        let Map { chars, end, .. } = map?;
        let barred = CharSet::range(0_u32, 0xff_u32).difference(&chars);
        let not_at_end =
            Kind::Alt(vec![edge(WordEdge::Start, CharSet::all()), self.between_characters()]);
        Some(sequence([not_before(barred)].into_iter().chain((!end).then(|| not_at_end.into()))))
    }

    fn between_characters(&self) -> Expr {
        match self.subject_is_empty {
            true => Kind::Chars(CharSet::empty()).into(),
            false => edge(WordEdge::NotBoundary, CharSet::all()),
        }
    }
}

fn sequence(parts: impl IntoIterator<Item = Expr>) -> Expr {
    Kind::Concat(parts.into_iter().collect()).into()
}

fn edge(edge: WordEdge, word: CharSet) -> Expr {
    Kind::Assert(Assertion::Word(edge, word)).into()
}

fn not_before(chars: CharSet) -> Expr {
    edge(WordEdge::EndHalf, chars)
}
