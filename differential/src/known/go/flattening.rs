//! RE2's order of matches where loops that can match nothing are nested.
//!
//! RE2 follows Go's rule, but on a flattened program: the choices reachable from a *root* are
//! listed once, ahead of time, and only roots are closed when visited. A choice that two lists
//! share can then be passed twice at one offset. This only ever recognises wrong answers.

use std::collections::{BTreeSet, HashSet};

use rexamine_oracle::{Answer, Case, Match, Pattern, Span};
use rexamine_semantics::holds;
use rexamine_semantics::modes::{self, Search};
use rexamine_syntax::{Expr, Greed, Kind, Quantifier};

use super::factoring::{Fault, parsed};
use super::simplifying::simplified;

const MAX_STATES: usize = 20_000;

/// States are numbered as RE2 numbers them, each after those of its parts, since the search for
/// roots goes by number.
#[derive(Clone)]
enum State {
    Accept,
    Skip(usize),
    Choice([usize; 2]),
    Mark(usize, usize),
    /// A character or an assertion.
    Test(Kind, usize),
}

/// The states' entry, and the exits (a state and which of its targets) that are still open.
type Part = (usize, Vec<(usize, usize)>);

#[derive(Default)]
struct Program {
    states: Vec<State>,
    roots: BTreeSet<usize>,
}

pub(super) fn answer(pattern: &Pattern, case: &Case, faults: &[Fault]) -> Option<Answer> {
    let mut program = Program::default();
    let (entry, exits) = program.part(&simplified(parsed(pattern, case.flags, faults)?))?;
    let accept = program.add(State::Accept);
    program.join(&exits, accept);
    let entry = program.past_skips(entry);
    program.find_roots(entry);
    let text: Vec<u32> = case.subject.chars().map(u32::from).collect();
    let search = |search: &Search| {
        let mut run = Run { program: &program, text: &text, search, closed: HashSet::new() };
        Ok(search.starts.clone().find_map(|start| {
            let mut marks = vec![None; 2 * pattern.group_count() + 2];
            marks[0] = Some(start);
            run.enter(entry, start, &marks)
        }))
    };
    modes::answer(pattern.rules(), &text, case.mode, search).ok()
}

impl Program {
    fn add(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    fn join(&mut self, exits: &[(usize, usize)], target: usize) {
        for &(state, which) in exits {
            match &mut self.states[state] {
                State::Choice(targets) => targets[which] = target,
                State::Skip(next) | State::Mark(_, next) | State::Test(_, next) => *next = target,
                State::Accept => {}
            }
        }
    }

    fn part(&mut self, expr: &Expr) -> Option<Part> {
        let parts: Option<Vec<Part>> =
            expr.children().into_iter().map(|child| self.part(child)).collect();
        let mut parts = parts.filter(|_| self.states.len() < MAX_STATES)?.into_iter();
        let single = |state| (state, vec![(state, 0)]);
        match &expr.kind {
            Kind::Empty => Some(single(self.add(State::Skip(0)))),
            Kind::Chars(_) | Kind::Assert(_) => {
                Some(single(self.add(State::Test(expr.kind.clone(), 0))))
            }
            Kind::Concat(_) => parts.reduce(|(entry, exits), (next, last_exits)| {
                self.join(&exits, next);
                (entry, last_exits)
            }),
            Kind::Alt(_) => {
                parts.reduce(|a, b| (self.add(State::Choice([a.0, b.0])), [a.1, b.1].concat()))
            }
            Kind::Group(number, _) => {
                let (entry, exits) = parts.next()?;
                let open = self.add(State::Mark(2 * number, entry));
                let close = self.add(State::Mark(2 * number + 1, 0));
                self.join(&exits, close);
                Some((open, vec![(close, 0)]))
            }
            Kind::Repeat(Quantifier { min, max, greed }, body) => {
                let (entry, mut exits) = parts.next()?;
                let out = usize::from(*greed != Greed::Lazy);
                if max.is_none() {
                    let again = self.add(State::Choice([entry; 2]));
                    self.join(&exits, again);
                    exits = vec![(again, out)];
                    if *min > 0 || !body.is_nullable() {
                        return Some((if *min > 0 { entry } else { again }, exits));
                    }
                }
                let enter = self.add(State::Choice([entry; 2]));
                exits.push((enter, out));
                Some((enter, exits))
            }
            _ => None,
        }
    }

    fn past_skips(&self, mut state: usize) -> usize {
        while let State::Skip(next) = self.states[state] {
            state = next;
        }
        state
    }

    fn options(&self, state: usize) -> Vec<usize> {
        match self.states[state] {
            State::Choice(targets) => targets.map(|target| self.past_skips(target)).into(),
            _ => Vec::new(),
        }
    }

    /// The states of `root`'s list, with the other roots at its edge, in order of preference.
    fn list(&self, root: usize) -> Vec<usize> {
        let (mut reached, mut pending) = (Vec::new(), vec![root]);
        while let Some(state) = pending.pop() {
            if !reached.contains(&state) {
                reached.push(state);
                if state == root || !self.roots.contains(&state) {
                    pending.extend(self.options(state).into_iter().rev());
                }
            }
        }
        reached
    }

    /// Whatever follows a mark or a test is a root. So is, in a single pass over those, a state
    /// that a choice outside their list leads to.
    fn find_roots(&mut self, entry: usize) {
        let followers = self.states.iter().filter_map(|state| match state {
            State::Mark(_, next) | State::Test(_, next) => Some(self.past_skips(*next)),
            _ => None,
        });
        self.roots = followers.chain([entry]).collect();
        for root in self.roots.clone().into_iter().rev().filter(|&root| root != entry) {
            let list = self.list(root);
            let outside = (0..self.states.len()).filter(|state| !list.contains(state));
            let entered: Vec<usize> = outside.flat_map(|state| self.options(state)).collect();
            self.roots.extend(entered.into_iter().filter(|state| list.contains(state)));
        }
    }
}

struct Run<'r> {
    program: &'r Program,
    text: &'r [u32],
    search: &'r Search,
    closed: HashSet<(usize, usize)>,
}

impl Run<'_> {
    fn enter(&mut self, root: usize, at: usize, marks: &[Option<usize>]) -> Option<Match> {
        let (program, root) = (self.program, self.program.past_skips(root));
        let list = self.closed.insert((root, at)).then(|| program.list(root))?;
        let follow = |state: usize| match &program.states[state] {
            _ if state != root && program.roots.contains(&state) => self.enter(state, at, marks),
            State::Accept if self.search.ends.contains(&at) => {
                let groups =
                    marks.chunks(2).map(|pair| Some(Span::new(pair[0]?, pair[1].unwrap_or(at))));
                Some(groups.collect())
            }
            State::Mark(slot, next) => {
                let mut marks = marks.to_vec();
                marks[*slot] = Some(at);
                self.enter(*next, at, &marks)
            }
            State::Test(Kind::Chars(set), next) if set.contains(*self.text.get(at)?) => {
                self.enter(*next, at + 1, marks)
            }
            State::Test(Kind::Assert(test), next) if holds(test, self.text, at, 0)? => {
                self.enter(*next, at, marks)
            }
            _ => None,
        };
        stacker::maybe_grow(64 << 10, 1 << 20, || list.into_iter().find_map(follow))
    }
}
