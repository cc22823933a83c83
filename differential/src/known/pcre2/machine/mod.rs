//! A matcher with the faults of PCRE2's interpreter and JIT, each behind a switch.
//!
//! This only ever recognises wrong answers.

mod runs;

use rexamine_oracle::{Answer, Case, Match, Mode, Pattern, Refusal, Span};
use rexamine_semantics::holds;
use rexamine_semantics::modes::{self, Search};
use rexamine_syntax::{CharSet, Condition, Greed, Kind, Look};

use super::code::{Bracket, Item, Role, compiled};
use super::faults::Fault;
use super::memories::Memories;
use super::possessing::Possessing;
use super::starts::{
    begins_with_star, demanded_first, least_length, literal_after_asserted, misread,
};

/// Twice the default match limit.
const BUDGET: u32 = 20_000_000;
const DEEPEST_CALL: usize = 500;

/// What is to be matched after an item, given the offset at which the item ended.
type Rest<'r, 'm> = &'r mut dyn FnMut(&mut Machine<'m>, usize) -> bool;

#[derive(Clone, Default)]
struct State {
    groups: Vec<Option<Span>>,
    /// Where each group was last opened. For 0, where the reported match starts.
    opened: Vec<usize>,
    /// One more than the highest group that is set. Only the interpreter keeps it.
    top: usize,
    calls: Vec<usize>,
}

struct Machine<'m> {
    root: &'m Bracket<'m>,
    faults: &'m [Fault],
    text: &'m [u32],
    previous_end: usize,
    state: State,
    /// For each loop with a memory, where it began and how far it got.
    memories: Vec<Option<Span>>,
    /// The next attempt starts after this offset.
    tried: usize,
    has_consumed: bool,
    steps: u32,
}

/// PCRE2 may or may not pass over an offset at which no character can be consumed, which shows in
/// the groups that failed attempts leave. `skips` says which.
pub(super) fn answer(
    pattern: &Pattern,
    case: &Case,
    faults: &[Fault],
    skips: bool,
) -> Option<Answer> {
    let kinds = || pattern.expr().nodes().map(|node| &node.kind);
    let has_calls = kinds().any(|kind| matches!(kind, Kind::Call(_)));
    let mut root = Possessing { faults, has_calls }.applied(&compiled(pattern)?);
    let consulted = kinds().flat_map(|kind| match kind {
        Kind::Backref(number, _) => vec![*number],
        Kind::Conditional(Condition::GroupSet(numbers), ..) => numbers.clone(),
        _ => Vec::new(),
    });
    let mut memories = Memories { faults, consulted: consulted.collect(), count: 0 };
    let has = |fault| faults.contains(&fault);
    let is_anchored = matches!(case.mode, Mode::Prefix | Mode::Full);
    if !is_anchored && (has(Fault::MemoryInAtomic) || has(Fault::MemoryAfterChoice)) {
        memories.give(&mut root);
    }
    let text: Vec<u32> = case.subject.chars().map(u32::from).collect();
    let least = least_length(&root).filter(|_| has(Fault::LeastLength)).unwrap_or(0);
    let skips_a_choice = kinds().any(|kind| {
        matches!(kind, Kind::Repeat(counts, body)
            if counts.max == Some(0) && body.nodes().any(|node| matches!(node.kind, Kind::Alt(_))))
    });
    let misread = (has(Fault::SkippedBranch) && skips_a_choice).then(|| misread(&root));
    let literal = literal_after_asserted(&root, misread.as_ref().unwrap_or(&root))
        .filter(|_| has(Fault::LiteralAfterAsserted));
    let is_worth_trying = |start: usize| {
        let rest = || case.subject.chars().skip(start);
        (least == 0 || rest().map(char::len_utf8).sum::<usize>() >= least)
            && literal.is_none_or(|literal| rest().skip(1).any(|c| literal.contains(c)))
    };
    let first = misread.as_ref().and_then(demanded_first);
    let opening = misread.as_ref().or(has(Fault::AnchoredByPossessive).then_some(&root));
    let [only_first, only_lines] = [CharSet::all(), CharSet::single('\n').complement()]
        .map(|dot| opening.is_some_and(|it| begins_with_star(it, &dot, &memories.consulted)));
    // PCRE2 knows the first character, or else that a match starts a line.
    let only_lines = only_lines && first.is_none();
    let (slots, mut steps) = (pattern.group_count() + 1, 0);
    let search = |search: &Search| {
        let mut machine = Machine {
            root: &root,
            faults,
            text: &text,
            previous_end: search.previous_end,
            state: State { groups: vec![None; slots], opened: vec![0; slots], ..State::default() },
            memories: vec![None; memories.count],
            tried: 0,
            has_consumed: false,
            steps,
        };
        let is_passed_over = |start: usize| {
            let is_later = start > *search.starts.start();
            // The interpreter's search for the next line also stops at the subject's end.
            let is_last = start == text.len() && has(Fault::AtomicWholeCall);
            let is_in_line = || !is_last && text[start - 1] != u32::from('\n');
            first.is_some_and(|first| text.get(start).is_none_or(|&c| !first.contains(c)))
                || (is_later && (only_first || (only_lines && is_in_line())))
        };
        let starts = search.starts.clone().take_while(|&start| is_worth_trying(start));
        let found = machine.search(starts.filter(|&start| !is_passed_over(start)), search, skips);
        steps = machine.steps;
        if steps > BUDGET { Err(Refusal::gave_up("too many steps")) } else { Ok(found) }
    };
    modes::answer(pattern.rules(), &text, case.mode, search).ok()
}

impl<'m> Machine<'m> {
    fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
    }

    fn group(&self, number: usize) -> Option<Span> {
        let is_hidden = self.has(Fault::GroupLeftByCall) && number >= self.state.top;
        self.state.groups.get(number).copied()?.filter(|_| !is_hidden)
    }

    fn search(
        &mut self,
        starts: impl Iterator<Item = usize>,
        search: &Search,
        skips: bool,
    ) -> Option<Match> {
        let mut next = 0;
        for start in starts {
            if start < next {
                continue;
            }
            (self.state.opened[0], self.tried, self.has_consumed) = (start, start, false);
            let (before, mut found) = (self.state.clone(), None);
            self.branches(self.root, start, &mut |machine, end| {
                let whole = Some(Span::new(machine.state.opened[0], end));
                let groups = (1..machine.state.groups.len()).map(|number| machine.group(number));
                found =
                    search.ends.contains(&end).then(|| [whole].into_iter().chain(groups).collect());
                found.is_some()
            });
            if found.is_some() {
                return found;
            }
            if skips && !self.has_consumed {
                self.state = before;
            }
            next = self.tried + 1;
        }
        None
    }

    fn items(&mut self, items: &'m [Item<'m>], at: usize, rest: Rest<'_, 'm>) -> bool {
        let Some((first, others)) = items.split_first() else { return rest(self, at) };
        self.steps = self.steps.saturating_add(1);
        let rest: Rest<'_, 'm> = &mut |machine, at| machine.items(others, at, rest);
        self.steps <= BUDGET
            && stacker::maybe_grow(64 << 10, 1 << 20, || match first {
                Item::Other(Kind::Assert(assertion)) => {
                    holds(assertion, self.text, at, self.previous_end) == Some(true)
                        && rest(self, at)
                }
                Item::Other(Kind::Call(number)) => self.call(*number, at, rest),
                Item::Other(_) => self.opening(0, at, |machine| rest(machine, at)),
                Item::Run(run) => self.run(run, at, rest),
                Item::Skipped(_) => rest(self, at),
                Item::Optional(Greed::Possessive, inner) => self.possessive(inner, 0, at, rest),
                Item::Optional(Greed::Lazy, inner) => {
                    rest(self, at) || self.repeated(inner, at, rest)
                }
                Item::Optional(_, inner) => self.repeated(inner, at, rest) || rest(self, at),
                Item::Bracket(inner) => self.repeated(inner, at, rest),
            })
    }

    fn repeated(&mut self, bracket: &'m Bracket<'m>, at: usize, rest: Rest<'_, 'm>) -> bool {
        let greed = match bracket.repeats {
            None => return self.once(bracket, at, rest),
            Some(Greed::Possessive) => return self.possessive(bracket, 1, at, rest),
            Some(greed) => greed,
        };
        self.once(bracket, at, &mut |machine, end| match greed {
            _ if end == at => rest(machine, end),
            Greed::Lazy => rest(machine, end) || machine.repeated(bracket, end, rest),
            _ => machine.repeated(bracket, end, rest) || rest(machine, end),
        })
    }

    fn possessive(
        &mut self,
        bracket: &'m Bracket<'m>,
        min: usize,
        mut at: usize,
        rest: Rest<'_, 'm>,
    ) -> bool {
        let (mut before, mut count) = (self.state.clone(), 0);
        while let Some(end) = self.first_end(|machine, rest| machine.once(bracket, at, rest)) {
            count += 1;
            if std::mem::replace(&mut at, end) == end {
                break;
            }
        }
        if count >= min && rest(self, at) {
            return true;
        }
        if let Role::Group(number) = bracket.role {
            if self.has(Fault::StartOverwritten) {
                before.opened[number] = at;
            }
            if min == 0 && self.has(Fault::GroupLeftByPossessive) && !bracket.captures_inside() {
                before.groups[number] = self.state.groups[number];
            }
        }
        self.fails_back_to(before)
    }

    fn fails_back_to(&mut self, before: State) -> bool {
        self.state = before;
        false
    }

    /// The first end of what `matches` matches, without regard to what follows.
    fn first_end(
        &mut self,
        matches: impl FnOnce(&mut Self, Rest<'_, 'm>) -> bool,
    ) -> Option<usize> {
        let mut end = None;
        matches(self, &mut |_, at| end.replace(at).is_none());
        end
    }

    fn branches(&mut self, bracket: &'m Bracket<'m>, at: usize, rest: Rest<'_, 'm>) -> bool {
        bracket.branches.iter().any(|items| self.items(items, at, rest))
    }

    fn opening(&mut self, number: usize, at: usize, rest: impl FnOnce(&mut Self) -> bool) -> bool {
        let before = std::mem::replace(&mut self.state.opened[number], at);
        rest(self) || {
            self.state.opened[number] = before;
            false
        }
    }

    fn closing(&mut self, number: usize, end: usize, rest: Rest<'_, 'm>) -> bool {
        let State { groups, opened, top, .. } = &mut self.state;
        let before = (groups[number].replace(Span::new(opened[number], end)), *top);
        *top = (number + 1).max(*top);
        rest(self, end) || {
            (self.state.groups[number], self.state.top) = before;
            false
        }
    }

    fn once(&mut self, bracket: &'m Bracket<'m>, at: usize, rest: Rest<'_, 'm>) -> bool {
        let branch = |holds: bool| bracket.branches.get(usize::from(!holds)).map_or(&[][..], |b| b);
        match &bracket.role {
            Role::Plain => self.branches(bracket, at, rest),
            &Role::Group(number) => self.opening(number, at, |machine| {
                bracket.branches.iter().any(|items| {
                    let start = machine.state.opened[number];
                    machine
                        .items(items, start, &mut |machine, end| machine.closing(number, end, rest))
                })
            }),
            Role::Atomic => {
                self.atomically(|machine, rest| machine.branches(bracket, at, rest), rest)
            }
            Role::Look(look) if look.negated => {
                let (before, matched) = (self.state.clone(), self.looks(*look, bracket, at));
                if matched {
                    self.state = before;
                }
                !matched && rest(self, at)
            }
            Role::Look(look) => self.atomically(
                |machine, rest| machine.looks(*look, bracket, at) && rest(machine, at),
                rest,
            ),
            Role::If(Condition::GroupSet(numbers)) => {
                self.items(branch(numbers.iter().any(|&n| self.group(n).is_some())), at, rest)
            }
            Role::If(condition) => {
                let holds = self.state.calls.last().is_some_and(|&innermost| {
                    [None, Some(innermost)].map(Condition::InCall).contains(condition)
                });
                self.items(branch(holds), at, rest)
            }
            Role::IfHolds(test) => {
                let (before, holds) = (self.state.clone(), self.once(test, at, &mut |_, _| true));
                self.items(branch(holds), at, rest) || self.fails_back_to(before)
            }
        }
    }

    /// Goes on from the first end of `part`. If that fails, all that `part` did is taken back.
    fn atomically(
        &mut self,
        part: impl FnOnce(&mut Self, Rest<'_, 'm>) -> bool,
        rest: Rest<'_, 'm>,
    ) -> bool {
        let before = self.state.clone();
        self.first_end(part).is_some_and(|end| rest(self, end) || self.fails_back_to(before))
    }

    fn looks(&mut self, look: Look, bracket: &'m Bracket<'m>, at: usize) -> bool {
        let starts = if look.behind { 0..=at } else { at..=at };
        bracket.branches.iter().any(|items| {
            starts
                .clone()
                .any(|start| self.items(items, start, &mut |_, end| !look.behind || end == at))
        })
    }

    fn call(&mut self, number: usize, at: usize, rest: Rest<'_, 'm>) -> bool {
        let Some(target) =
            self.root.group(number).filter(|_| self.state.calls.len() < DEEPEST_CALL)
        else {
            self.steps = BUDGET + 1;
            return false;
        };
        let before = self.state.clone();
        let called = |machine: &mut Self, rest: Rest<'_, 'm>| {
            machine.state.calls.push(number);
            let found = machine.branches(target, at, &mut |machine, end| {
                let mut after = before.clone();
                after.opened[0] = machine.state.opened[0];
                if number > 0 && machine.has(Fault::GroupLeftByCall) {
                    after.groups[before.top..].copy_from_slice(&machine.state.groups[before.top..]);
                }
                let inside = std::mem::replace(&mut machine.state, after);
                rest(machine, end) || machine.fails_back_to(inside)
            });
            if !found {
                machine.state.calls.pop();
            }
            found
        };
        if number == 0 && self.has(Fault::AtomicWholeCall) {
            return self.atomically(called, rest);
        }
        called(self, rest)
    }
}
