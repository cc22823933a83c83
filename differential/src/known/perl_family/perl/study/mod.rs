//! Perl's optimizer. In one walk it measures a program, picks faster loops, builds tries, and
//! notes where a match can start. Its estimates are part of what the program does.

mod first_class;
mod loops;
mod needles;
mod state;
mod tries;
mod walk;

use rexamine_syntax::{Assertion, CharSet, WordEdge};

use super::faults::{Fault, Faults};
use super::program::{Look, Loop, Op, Program, Stop, Style, UNBOUNDED};
use super::text::Case;
pub(super) use needles::Needle;
use state::{Chunk, Notes, Place};
use walk::Study;

const INFINITE: usize = usize::MAX;

/// The least that a part consumes, and how much more it may.
#[derive(Clone, Copy, Default)]
struct Extent {
    min: usize,
    slack: usize,
}

/// What the search may rely on.
#[derive(Default)]
pub(super) struct Hints {
    pub shortest: usize,
    pub anchor: Option<Anchor>,
    pub fixed: Option<Needle>,
    pub floating: Option<Needle>,
    pub first: Option<CharSet>,
    /// The pattern starts with `x+`, so after a failure the other `x` need not be tried.
    pub skips_runs: bool,
    /// To find the needle is to find a match.
    pub is_plain_text: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    Text,
    Search,
    Line,
}

impl Extent {
    const UNKNOWN: Extent = Extent { min: 0, slack: INFINITE };

    fn between(min: usize, max: usize) -> Extent {
        Extent { min, slack: if max == INFINITE { INFINITE } else { max.saturating_sub(min) } }
    }

    fn max(self) -> usize {
        self.min.saturating_add(self.slack)
    }

    fn then(self, next: Extent) -> Extent {
        Extent::between(self.min.saturating_add(next.min), self.max().saturating_add(next.max()))
    }

    fn or(self, other: Extent) -> Extent {
        Extent::between(self.min.min(other.min), self.max().max(other.max()))
    }

    /// Even a count of zero does not bound a body that has no bound.
    fn times(self, of: Loop) -> Extent {
        let max = match self.max() {
            1.. if of.max == UNBOUNDED => INFINITE,
            INFINITE => INFINITE,
            max => max.saturating_mul(of.max as usize),
        };
        Extent::between(self.min.saturating_mul(of.min as usize), max)
    }
}

/// Optimizes `program`.
pub(super) fn study(program: &mut Program, faults: Faults) -> Result<Hints, Stop> {
    let (hints, wants_another) = study_once(program, faults)?;
    if wants_another { Ok(study_once(program, faults)?.0) } else { Ok(hints) }
}

fn study_once(program: &mut Program, faults: Faults) -> Result<(Hints, bool), Stop> {
    let start = program.entries[0];
    let is_choice = matches!(program.op(start), Op::Choice(_))
        && matches!(program.op(program.nodes[start].next), Op::End);
    let (mut hints, has_own_class) = opening(program);
    let mut study = Study::new(program, faults);
    let chunk = Chunk::of_whole(!is_choice, !has_own_class);
    let (extent, class) = study.chunk(chunk, start, &mut Notes::default(), &Place::TOP)?;
    let Study { mut needles, wants_another, .. } = study;
    hints.shortest = extent.min;
    hints.is_plain_text = faults.has(Fault::RepeatedFailure)
        && needles.is_one_text()
        && program.entries.len() == 1
        && !program.has_assertion;
    needles.cut(false);
    let usable = |needle: Needle| (!needle.text.is_empty() || needle.ends_line).then_some(needle);
    hints.fixed = usable(needles.fixed);
    hints.floating = usable(needles.floating).filter(|floating| {
        let is_alike =
            |fixed: &Needle| (fixed.min, fixed.text.len()) == (floating.min, floating.text.len());
        floating.text.is_empty() || !hints.fixed.as_ref().is_some_and(is_alike)
    });
    if hints.fixed.as_ref().is_none_or(|fixed| fixed.min > 0) && class.is_worth_using() {
        (hints.first, hints.skips_runs) = (Some(class.set), false);
    }
    Ok((hints, wants_another))
}

/// What the first operation that must match tells, and whether the search can look for that
/// operation itself. Such a search misses nothing, so it is not imitated.
fn opening(program: &Program) -> (Hints, bool) {
    let (mut id, mut hints) = (program.entries[0], Hints::default());
    let (mut in_group, mut may_skip) = (false, true);
    loop {
        let next = program.nodes[id].next;
        id = match *program.op(id) {
            Op::Open(_) => {
                in_group = true;
                next
            }
            Op::Nothing => next,
            Op::Look(Look { negated: false, behind: None, body }) => {
                may_skip = false;
                body
            }
            Op::Loop(of @ Loop { min: 1.., group: None, .. }) => {
                hints.skips_runs |= (of.style, of.min, of.max) == (Style::Simple, 1, UNBOUNDED);
                may_skip &= !of.lazy;
                of.body
            }
            _ => break,
        }
    }
    let refers = || program.nodes.iter().any(|node| matches!(node.op, Op::Reference(..)));
    hints.skips_runs &= may_skip && !(in_group && refers());
    loop {
        let anchor = match program.op(id) {
            Op::Assert(Assertion::TextStart) => Anchor::Text,
            Op::Assert(Assertion::LineStart(..)) => Anchor::Line,
            Op::Assert(Assertion::SearchStart) => Anchor::Search,
            _ => break,
        };
        if hints.anchor != Some(Anchor::Line) {
            hints.anchor = Some(anchor);
        }
        id = program.nodes[id].next;
    }
    let has_own_class = match program.op(id) {
        Op::Text(text) => text.case != Case::Exact,
        Op::Trie(words) => words.iter().all(|(text, _)| !text.letters.is_empty()),
        Op::Set(_) => true,
        Op::Assert(Assertion::Word(WordEdge::Boundary | WordEdge::NotBoundary, _)) => true,
        _ => false,
    };
    (hints, has_own_class)
}
