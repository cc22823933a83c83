//! Which branches Perl's optimizer joins into tries.

use std::ops::Range;

use super::super::program::{Branch, Id, Op, Program};
use super::super::text::{Case, Text};

/// What became of a choice as a whole.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    StillAChoice,
    Trie,
    /// A text that all branches start with, and a trie of the rest.
    Prefixed,
}

/// Replaces the neighbouring `branches` of the choice `id` that start with like texts.
pub(super) fn build(program: &mut Program, id: Id, branches: &[Branch]) -> Outcome {
    let join = program.nodes[id].next;
    let mut left = branches.to_vec();
    for (run, case) in runs(program, branches, join).into_iter().rev() {
        let words = branches[run.clone()].iter().map(|branch| word(program, branch, join, case));
        let mut words: Vec<_> = words.collect();
        let prefix = take_prefix(program, &mut words, join);
        let is_prefixed = !prefix.letters.is_empty();
        let mut start = join;
        if !is_prefixed || words.iter().any(|(text, _)| !text.letters.is_empty()) {
            start = program.add(Op::Trie(words), join);
        }
        if is_prefixed {
            start = program.add(Op::Text(prefix), start);
        }
        if run.len() == branches.len() {
            program.nodes[id] = program.nodes[start].clone();
            return if is_prefixed { Outcome::Prefixed } else { Outcome::Trie };
        }
        let unsets = Branch::unset_by_all(&branches[run.clone()]);
        left.splice(run, [Branch { start, unsets }]);
    }
    program.nodes[id].op = Op::Choice(left);
    Outcome::StillAChoice
}

/// An empty branch joins any run, but starts only one of other empty branches.
fn runs(program: &Program, branches: &[Branch], join: Id) -> Vec<(Range<usize>, Case)> {
    let mut runs: Vec<(Range<usize>, Option<Case>)> = Vec::new();
    for (index, branch) in branches.iter().map(|branch| branch.start).enumerate() {
        let is_empty = program.leads_idly(branch, join);
        let case = match program.op(program.skip_idle(branch)) {
            Op::Text(text) if !is_empty => Some(text.case),
            _ => None,
        };
        let starts_idle = matches!(program.op(branch), Op::Nothing);
        match runs.last_mut().filter(|(run, _)| run.end == index) {
            Some((run, wanted)) if starts_idle || (case.is_some() && case == *wanted) => {
                run.end += 1
            }
            _ if case.is_some() || is_empty => runs.push((index..index + 1, case)),
            _ => {}
        }
    }
    let long = runs.into_iter().filter(|(run, _)| run.len() > 1);
    long.filter_map(|(run, case)| Some((run, case?))).collect()
}

fn word(program: &Program, branch: &Branch, join: Id, case: Case) -> (Text, Branch) {
    let first = &program.nodes[program.skip_idle(branch.start)];
    match &first.op {
        Op::Text(text) if text.case == case && !program.leads_idly(branch.start, join) => {
            (text.clone(), Branch { start: first.next, ..branch.clone() })
        }
        _ => (Text { letters: Vec::new(), case }, branch.clone()),
    }
}

/// Perl factors only branches that are all exact Latin-1 text.
fn take_prefix(program: &Program, words: &mut [(Text, Branch)], join: Id) -> Text {
    let is_plain = |(text, rest): &(Text, Branch)| {
        text.case == Case::Exact && !text.needs_utf8() && program.leads_idly(rest.start, join)
    };
    let mut letters = Vec::new();
    if let [(first, _), ..] = &*words
        && words.iter().all(is_plain)
    {
        let is_shared = |&(index, letter): &(usize, &u32)| {
            words.iter().all(|(text, _)| text.letters.get(index) == Some(letter))
        };
        letters.extend(first.letters.iter().enumerate().take_while(is_shared).map(|(_, &c)| c));
    }
    for (text, _) in words {
        text.letters.drain(..letters.len());
    }
    Text { letters, case: Case::Exact }
}
