//! A matcher that keeps its groups as Python does.
//!
//! Python writes the ends of groups into one array of marks. A choice restores the marks only if it
//! is inside a loop; elsewhere it is enough to forget those above the highest that was set. But a
//! possessive loop does not count as a loop. This only ever recognises wrong answers.

use rexamine_oracle::{Case, Match, Pattern, Refusal, Span, Verdict};
use rexamine_semantics::holds;
use rexamine_semantics::modes::{self, Search};
use rexamine_syntax::{CaseFold, Condition, Expr, Greed, Kind, Quantifier};

use crate::known::without_plain_groups;

const BUDGET: u32 = 3_000_000;

/// What is to be matched after a node, given the offset at which the node ended.
type Rest<'r, 't> = &'r mut dyn FnMut(&mut Python<'t>, usize) -> bool;

struct Python<'t> {
    text: &'t [u32],
    /// The fault: a possessive loop leaves the choices inside it unaware of it.
    overlooks_possessive: bool,
    /// The start and end of each group, up to the highest mark that is set.
    marks: Vec<Option<usize>>,
    steps: u32,
}

#[derive(Clone, Copy)]
struct Loop<'e> {
    counts: Quantifier,
    body: &'e Expr,
    /// It is inside another.
    nested: bool,
}

/// Where Python raises an error, the refusal's message is part of the error's.
pub(super) fn answer(pattern: &Pattern, case: &Case, overlooks_possessive: bool) -> Verdict {
    let text: Vec<u32> = case.subject.chars().map(u32::from).collect();
    let root = without_plain_groups(pattern.expr());
    let mut python = Python { text: &text, overlooks_possessive, marks: Vec::new(), steps: 0 };
    let search = |search: &Search| {
        let whole = search.starts.clone().find_map(|start| {
            python.marks.clear();
            let mut whole = None;
            python.node(&root, start, false, &mut |_, end| {
                whole = search.ends.contains(&end).then_some(Span::new(start, end));
                whole.is_some()
            });
            whole
        });
        let groups = (1..=pattern.group_count()).map(|number| python.marked(number));
        let found = whole.map(|whole| [Some(whole)].into_iter().chain(groups).collect::<Match>());
        if python.steps > BUDGET {
            Err(Refusal::gave_up("too many steps"))
        } else if found.iter().flat_map(Match::groups).flatten().any(|g| g.start > g.end) {
            Err(Refusal::gave_up("span of capturing group is wrong"))
        } else {
            Ok(found)
        }
    };
    modes::answer(pattern.rules(), &text, case.mode, search)
}

impl<'t> Python<'t> {
    fn marked(&self, number: usize) -> Option<Span> {
        let &[start, end] = self.marks.get(2 * number..2 * number + 2)? else { return None };
        Some(Span::new(start?, end?))
    }

    fn captured(&self, number: usize) -> Option<&'t [u32]> {
        self.text.get(self.marked(number)?.range())
    }

    fn mark(&mut self, index: usize, at: usize) {
        self.marks.resize(self.marks.len().max(index + 1), None);
        self.marks[index] = Some(at);
    }

    /// Tries one side of a choice.
    fn choice(&mut self, in_loop: bool, side: impl FnOnce(&mut Self) -> bool) -> bool {
        let (highest, all) = (self.marks.len(), in_loop.then(|| self.marks.clone()));
        side(self) || {
            match all {
                Some(all) => self.marks = all,
                None => self.marks.truncate(highest),
            }
            false
        }
    }

    fn node(&mut self, expr: &Expr, at: usize, in_loop: bool, rest: Rest<'_, 't>) -> bool {
        self.steps = self.steps.saturating_add(1);
        self.steps <= BUDGET
            && stacker::maybe_grow(64 << 10, 1 << 20, || self.by_kind(expr, at, in_loop, rest))
    }

    fn by_kind(&mut self, expr: &Expr, at: usize, in_loop: bool, rest: Rest<'_, 't>) -> bool {
        match &expr.kind {
            Kind::Empty => rest(self, at),
            Kind::Chars(set) => {
                self.text.get(at).is_some_and(|&c| set.contains(c)) && rest(self, at + 1)
            }
            Kind::Assert(test) => holds(test, self.text, at, 0) == Some(true) && rest(self, at),
            Kind::Concat(parts) => self.sequence(parts, at, in_loop, rest),
            Kind::Alt(branches) => branches.iter().any(|branch| {
                self.choice(in_loop, |python| python.node(branch, at, in_loop, rest))
            }),
            Kind::Group(number, body) => {
                self.mark(2 * number, at);
                self.node(body, at, in_loop, &mut |python, end| {
                    python.mark(2 * number + 1, end);
                    rest(python, end)
                })
            }
            Kind::Atomic(body) => self.alone(body, at, in_loop).is_some_and(|end| rest(self, end)),
            Kind::Look(look, body) => {
                let start = at.checked_sub(if look.behind { body.width().min } else { 0 });
                let matches = |python: &mut Self| {
                    start.is_some_and(|start| python.alone(body, start, in_loop).is_some())
                };
                (if look.negated { !self.choice(in_loop, matches) } else { matches(self) })
                    && rest(self, at)
            }
            Kind::Backref(number, fold) => {
                self.reference(*number, *fold, at).is_some_and(|end| rest(self, end))
            }
            Kind::Conditional(Condition::GroupSet(numbers), yes, no) => {
                let is_set = numbers.iter().any(|&number| self.captured(number).is_some());
                self.node(if is_set { yes } else { no }, at, in_loop, rest)
            }
            Kind::Repeat(counts, body) => {
                let of = Loop { counts: *counts, body, nested: in_loop };
                if counts.greed == Greed::Possessive {
                    return self.possessive(of, at).is_some_and(|end| rest(self, end));
                }
                self.repeat(of, 0, None, at, rest)
            }
            _ => false,
        }
    }

    fn sequence(&mut self, parts: &[Expr], at: usize, in_loop: bool, rest: Rest<'_, 't>) -> bool {
        let Some((first, others)) = parts.split_first() else { return rest(self, at) };
        self.node(first, at, in_loop, &mut |python, at| python.sequence(others, at, in_loop, rest))
    }

    fn alone(&mut self, expr: &Expr, at: usize, in_loop: bool) -> Option<usize> {
        let mut end = None;
        self.node(expr, at, in_loop, &mut |_, at| end.replace(at).is_none());
        end
    }

    fn reference(&self, number: usize, fold: Option<CaseFold>, at: usize) -> Option<usize> {
        let captured = self.captured(number)?;
        let next = self.text.get(at..at + captured.len())?;
        let form = |&c: &u32| fold.map_or(c, |fold| fold.canonical(c));
        captured.iter().map(form).eq(next.iter().map(form)).then_some(at + next.len())
    }

    fn possessive(&mut self, of: Loop, mut at: usize) -> Option<usize> {
        let in_loop = of.nested || !self.overlooks_possessive;
        for _ in 0..of.counts.min {
            at = self.alone(of.body, at, in_loop)?;
        }
        for _ in of.counts.min..of.counts.max.unwrap_or(u32::MAX) {
            let began = at;
            self.choice(true, |python| {
                python.alone(of.body, began, in_loop).map(|end| at = end).is_some()
            });
            if at == began {
                break;
            }
        }
        Some(at)
    }

    /// `latest` is where the latest optional iteration began.
    fn repeat(
        &mut self,
        of: Loop,
        done: u32,
        latest: Option<usize>,
        at: usize,
        rest: Rest<'_, 't>,
    ) -> bool {
        let again = |python: &mut Self, latest, rest: Rest<'_, 't>| {
            python.node(of.body, at, true, &mut |python, end| {
                python.repeat(of, done + 1, latest, end, rest)
            })
        };
        let may_go_on = of.counts.max.is_none_or(|max| done < max) && latest != Some(at);
        if done < of.counts.min {
            again(self, None, rest)
        } else if of.counts.greed == Greed::Lazy {
            self.choice(of.nested, |python| rest(python, at))
                || (may_go_on && again(self, Some(at), rest))
        } else {
            // A loop over one character is not a loop in this sense either.
            let restores = of.nested || !matches!(of.body.kind, Kind::Chars(_));
            (may_go_on && self.choice(restores, |python| again(python, Some(at), rest)))
                || rest(self, at)
        }
    }
}
