//! A plain backtracker into which an engine's faults can be switched, one by one.
//!
//! With no fault it answers as the oracle does. A fault explains a wrong outcome if the imitation
//! arrives at that very outcome with it, and not without it.

use rexamine_oracle::{Answer, Match, Pattern, Span};
use rexamine_semantics::{holds, modes};
use rexamine_syntax::{Expr, Kind, Refusal};

use super::super::Disagreement;
use crate::comparison::same_answer;
use crate::protocol::Outcome;

/// For all guesses together.
const MAX_STEPS: u32 = 300_000;
const MAX_DEPTH: u32 = 8_000;
/// How many of an engine's undocumented decisions about one pattern are tried both ways.
const MAX_GUESSES: usize = 6;

/// The rest of the match, from an offset.
pub(super) type Next<'n, 't, E> = &'n dyn Fn(&mut Run<'t, E>, usize) -> bool;

/// What an engine keeps during one attempt to match, and what it does in its own way.
pub(super) trait Imitation: Sized {
    type Fault: Copy + PartialEq + 'static;
    const FAULTS: &'static [Self::Fault];
    /// Whether some fault makes the engine hang or crash. Imitating that takes the whole budget.
    const MAY_STOP: bool = true;

    fn new(pattern: &Pattern) -> Self;

    /// The pattern as the engine's compiler leaves it.
    fn compiled(d: &Disagreement, _: &[Self::Fault]) -> Option<Pattern> {
        Some(d.pattern.clone())
    }

    /// Whether a faulty shortcut may pass over `start`, in a search that began at `first`.
    fn may_skip(run: &Run<Self>, start: usize, first: usize) -> bool;

    /// Matches `expr` and then the rest. It leaves to [`Run::plain`] what it has no view on.
    fn node<'t>(
        run: &mut Run<'t, Self>,
        expr: &'t Expr,
        at: usize,
        next: Next<'_, 't, Self>,
    ) -> bool;

    /// Tries one of several options, and if it fails undoes as much as the engine does.
    fn option<'t>(run: &mut Run<'t, Self>, go: impl FnOnce(&mut Run<'t, Self>) -> bool) -> bool;

    fn group(&self, number: usize) -> Option<Span>;
}

/// Why a run has no answer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    /// It does not end, or not soon.
    Endless,
    /// The engine has overwritten its own state, so anything may follow.
    Corrupt,
    /// The imitation does not cover this.
    Unknown,
}

pub(super) struct Run<'t, E: Imitation> {
    pub engine: E,
    pub pattern: &'t Pattern,
    pub text: &'t [u32],
    /// Where the reported match starts.
    pub start: usize,
    pub backward: bool,
    pub previous_end: usize,
    /// Where the innermost lookaround, atomic group or whole match ended.
    end: usize,
    faults: Vec<E::Fault>,
    guesses: u32,
    guessed: Vec<*const Expr>,
    steps: u32,
    depth: u32,
    stop: Option<Stop>,
}

/// Whether `fault` is what makes the engine wrong here.
pub(super) fn explains<E: Imitation>(d: &Disagreement, fault: E::Fault) -> bool {
    if !E::MAY_STOP && d.answer().is_none() {
        return false;
    }
    let others: Vec<_> = E::FAULTS.iter().copied().filter(|&other| other != fault).collect();
    let reproduces = |faults: &[E::Fault]| reproduces::<E>(d, faults);
    (reproduces(&[fault]) && !reproduces(&[])) || (reproduces(E::FAULTS) && !reproduces(&others))
}

/// Whether the imitation with just these faults arrives at the engine's outcome.
pub(super) fn reproduces<E: Imitation>(d: &Disagreement, faults: &[E::Fault]) -> bool {
    let mut text = Vec::new();
    let Some(pattern) = E::compiled(d, faults) else { return false };
    if pattern.read_subject(&d.case.subject, &mut text).is_err() {
        return false;
    }
    let (mut guesses, mut guessed, mut steps) = (0, Vec::new(), 0);
    while guesses < 1 << guessed.len().min(MAX_GUESSES) && steps <= MAX_STEPS {
        let mut run = Run::<E> { guesses, guessed, steps, ..Run::new(&pattern, &text, faults) };
        let answer = run.answer(d);
        let same = match (run.stop, d.actual) {
            (Some(Stop::Corrupt), _) => true,
            (Some(Stop::Endless), Outcome::Hung(_) | Outcome::Crashed(_)) => true,
            (None, Outcome::Answered(actual)) => {
                answer.is_some_and(|ours| same_answer(&ours, actual, true))
            }
            _ => false,
        };
        if same {
            return true;
        }
        (guesses, guessed, steps) = (guesses + 1, run.guessed, run.steps);
    }
    false
}

impl<'t, E: Imitation> Run<'t, E> {
    fn new(pattern: &'t Pattern, text: &'t [u32], faults: &[E::Fault]) -> Self {
        let (start, backward, previous_end, end, guesses, guessed, steps, depth, stop) =
            Default::default();
        let (engine, faults) = (E::new(pattern), faults.to_vec());
        Run {
            engine,
            pattern,
            text,
            start,
            backward,
            previous_end,
            end,
            faults,
            guesses,
            guessed,
            steps,
            depth,
            stop,
        }
    }

    fn answer(&mut self, d: &Disagreement) -> Option<Answer> {
        let (pattern, text) = (self.pattern, self.text);
        let mut searches = 0;
        let verdict = modes::answer(pattern.rules(), text, d.case.mode, |search| {
            searches += 1;
            if searches > 2 * text.len() + 3 {
                self.give_up(Stop::Endless);
                return Err(Refusal::gave_up("the matches never end"));
            }
            self.previous_end = search.previous_end;
            let reported = d.answer().and_then(|answer| answer.matches().get(searches - 1));
            Ok(search.starts.clone().find_map(|start| {
                let found = self.attempt(start, &|_, end| search.ends.contains(&end))?;
                // Whether a shortcut is taken depends on much else, so the engine's answer decides.
                let alone = |found: &Match| {
                    let one = |_: &modes::Search| Ok(Some(found.clone()));
                    modes::answer(pattern.rules(), text, Default::default(), one).ok()
                };
                let is_reported = alone(&found).zip(reported).is_some_and(|(ours, theirs)| {
                    same_answer(&ours, &Some(theirs.clone()).into(), true)
                });
                (is_reported || !E::may_skip(self, start, *search.starts.start())).then_some(found)
            }))
        });
        verdict.ok()
    }

    fn attempt(&mut self, start: usize, accept: Next<'_, 't, E>) -> Option<Match> {
        (self.engine, self.start) = (E::new(self.pattern), start);
        let end = self.first_end(self.pattern.expr(), start, accept)?;
        let groups = (1..=self.pattern.group_count()).map(|number| self.engine.group(number));
        Some([Some(Span::new(self.start, end))].into_iter().chain(groups).collect())
    }

    pub fn has(&self, fault: E::Fault) -> bool {
        self.faults.contains(&fault)
    }

    /// A decision of the engine about `node` that is not imitated, but tried both ways.
    pub fn guess(&mut self, node: &Expr) -> bool {
        let known = self.guessed.iter().position(|&other| std::ptr::eq(other, node));
        let index = known.unwrap_or_else(|| {
            self.guessed.push(node);
            self.guessed.len() - 1
        });
        index >= MAX_GUESSES || self.guesses >> index & 1 == 0
    }

    /// Ends the run. Like every failure, it gives `false`.
    pub fn give_up(&mut self, why: Stop) -> bool {
        self.stop.get_or_insert(why);
        false
    }

    pub fn source(&self, node: &Expr) -> &'t str {
        self.pattern.source().get(node.span.range()).unwrap_or_default()
    }

    /// Matches `expr` and then the rest.
    pub fn go(&mut self, expr: &'t Expr, at: usize, next: Next<'_, 't, E>) -> bool {
        self.steps += 1;
        if self.stop.is_some() || self.steps > MAX_STEPS || self.depth > MAX_DEPTH {
            return self.give_up(Stop::Endless);
        }
        self.depth += 1;
        let matched = stacker::maybe_grow(256 << 10, 4 << 20, || E::node(self, expr, at, next));
        self.depth -= 1;
        matched
    }

    /// Where the first way to match `expr` that `accept` takes ends. No other is ever tried.
    pub fn first_end(
        &mut self,
        expr: &'t Expr,
        at: usize,
        accept: Next<'_, 't, E>,
    ) -> Option<usize> {
        let note_end = |run: &mut Self, end| {
            let accepted = accept(run, end);
            run.end = end;
            accepted
        };
        self.go(expr, at, &note_end).then_some(self.end)
    }

    /// The group that a call runs.
    pub fn callee(&self, number: usize) -> &'t Expr {
        self.pattern.expr().group(number).unwrap_or(self.pattern.expr())
    }

    /// The nodes that all three engines treat alike.
    pub fn plain(&mut self, expr: &'t Expr, at: usize, next: Next<'_, 't, E>) -> bool {
        match &expr.kind {
            Kind::Empty => next(self, at),
            Kind::NonCapturing(body) => self.go(body, at, next),
            Kind::Concat(parts) => self.sequence(parts, at, next),
            Kind::Alt(branches) => {
                branches.iter().any(|branch| E::option(self, |run| run.go(branch, at, next)))
            }
            Kind::Chars(set) => self.read(at, 1, |ahead| set.contains(ahead[0]), next),
            Kind::Assert(assertion) => {
                holds(assertion, self.text, at, self.previous_end) == Some(true) && next(self, at)
            }
            Kind::Backref(number, fold) => {
                let text = self.text;
                let captured = self.engine.group(*number).and_then(|span| text.get(span.range()));
                let Some(captured) = captured else { return false };
                let form = |&unit: &u32| fold.map_or(unit, |fold| fold.canonical(unit));
                let same = |ahead: &[u32]| ahead.iter().map(form).eq(captured.iter().map(form));
                self.read(at, captured.len(), same, next)
            }
            Kind::ResetStart => {
                let before = std::mem::replace(&mut self.start, at);
                next(self, at) || {
                    self.start = before;
                    false
                }
            }
            _ => self.give_up(Stop::Unknown),
        }
    }

    fn sequence(&mut self, parts: &'t [Expr], at: usize, next: Next<'_, 't, E>) -> bool {
        match if self.backward { parts.split_last() } else { parts.split_first() } {
            None => next(self, at),
            Some((part, rest)) => self.go(part, at, &|run, at| run.sequence(rest, at, next)),
        }
    }

    fn read(
        &mut self,
        at: usize,
        count: usize,
        wanted: impl FnOnce(&[u32]) -> bool,
        next: Next<'_, 't, E>,
    ) -> bool {
        let to = if self.backward { at.checked_sub(count) } else { Some(at + count) };
        to.is_some_and(|to| {
            self.text.get(at.min(to)..at.max(to)).is_some_and(wanted) && next(self, to)
        })
    }
}

#[cfg(test)]
mod tests {
    use rexamine_oracle::generate::Generator;
    use rexamine_oracle::{Dialect, Mode, Oracle};

    use super::super::{mono::Mono, ruby::Ruby};
    use super::*;

    /// Otherwise a fault could get the blame for a mistake in the imitation.
    fn agrees_with_the_oracle<E: Imitation>(dialect: &Dialect) {
        let generator = Generator::new(dialect).with_modes(Mode::EVERY).with_max_nodes(9);
        let mut compared = 0;
        for batch in (0..400).map(|index| generator.batch(1, index)) {
            let Ok(pattern) = &Pattern::parse(&batch.pattern, batch.flags, dialect) else {
                continue;
            };
            let mut oracle = Oracle::from(pattern.clone()).with_budget(20_000);
            for case in &batch.cases().filter(|case| case.subject.len() < 6).collect::<Vec<_>>() {
                let Ok(expected) = &oracle.answer(&case.subject, case.mode) else { continue };
                let actual = &Outcome::Answered(expected.clone());
                let agreement = Disagreement { case, dialect, pattern, expected, actual };
                if reproduces::<E>(&agreement, &[]) {
                    compared += 1;
                    continue;
                }
                // Unlike the oracle it remembers nothing, so it may run out of steps.
                let actual = &Outcome::Hung(String::new());
                let hang = Disagreement { actual, ..agreement };
                assert!(reproduces::<E>(&hang, &[]), "{dialect}: {case:?}");
            }
        }
        assert!(compared > 3000, "{compared}");
    }

    #[test]
    fn without_faults_each_imitation_agrees_with_the_oracle() {
        agrees_with_the_oracle::<Ruby>(&Dialect::RUBY);
        agrees_with_the_oracle::<Mono>(&Dialect::DOTNET);
    }
}
