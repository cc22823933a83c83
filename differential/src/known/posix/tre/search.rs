//! TRE's `regcomp` and `regexec` as a whole.

use rexamine_oracle::{Answer, Case, Pattern};

use super::automaton::Automaton;
use super::tags::Tags;
use super::tree::{Reader, Tree};
use super::{backtracking, counts, parallel};
use crate::known::posix::regexec::{self, has_references};
use crate::known::posix::trial::{MAX_NODES, Run, Stop, Trial};

pub(in crate::known::posix) fn imitate(
    case: &Case,
    pattern: &Pattern,
    trial: &Trial,
) -> Run<Answer> {
    if case.pattern.len() > MAX_NODES {
        return Err(Stop::Unknown);
    }
    let mut reader = Reader { case, trial, positions: 0 };
    let tree = Tree::Group(0, reader.read(pattern.expr())?.into());
    let (tree, mut tags) = Tags::place(tree, pattern.group_count(), trial)?;
    let (tree, last) = counts::write_out(tree, reader.positions, &mut tags, trial)?;
    let backtracks = has_references(pattern);
    let automaton = Automaton::build(tree, last, tags, backtracks, trial)?;
    regexec::answer(case, |call| {
        let found = match backtracks {
            true => backtracking::search(&automaton, call, case.flags.has('i'), trial)?,
            false => parallel::search(&automaton, call, trial)?,
        };
        Ok(found.map(|(offsets, end)| automaton.tags.report(&offsets, end, trial)))
    })
}
