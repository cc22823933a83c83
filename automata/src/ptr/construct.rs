//! Builds a prioritized transducer (pTr) from a pattern's tree: Berglund and van der Merwe 2015,
//! Section 3, and 2017, Section 4.
//!
//! The construction runs backward: the state that follows a node exists before the node's own
//! states are built. Loops are in `repeat.rs`.

use rexamine_syntax::{
    Condition, Expr, Kind, Look, Lookbehind, Order, Pattern, Refusal, Rules, Span, limits,
};
use rustc_hash::FxHashMap;

use super::StarForm;
use super::automaton::{Automaton, Bracket, Extension, LookBody, State, StateId};
use crate::assertion;
use crate::marks::{Mark, Marks, Side};

const MAX_STATES: usize = 1_000_000;

/// The accepting state and the dead end come first in every automaton.
const ACCEPT: StateId = 0;
pub(super) const DEAD: StateId = 1;

/// What to build.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'p> {
    pub star: StarForm,
    /// Whether groups emit brackets. The whole match always does.
    pub groups: bool,
    pub marks: &'p Marks,
}

/// What a node inherits from the nodes around it.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub backward: bool,
    /// Nothing is memoized in a lookbehind, because its success depends on where it began, which
    /// the memo table does not record.
    pub in_lookbehind: bool,
    /// How many iterations around the node are checked for being empty: the greatest empty depth
    /// that a path can have here.
    pub iterations: usize,
    /// Whether every choice gets a [`State::Gate`] in front of it.
    pub gated: bool,
}

pub(super) struct Builder<'p> {
    pub rules: &'p Rules,
    pub plan: Plan<'p>,
    pub states: Vec<State>,
    marks: FxHashMap<(*const Expr, Side), Mark>,
    memo_rows: usize,
    open_groups: Vec<usize>,
    nodes_built: usize,
}

pub(super) type Built = Result<StateId, Refusal>;

impl Automaton {
    pub fn new(pattern: &Pattern, plan: Plan) -> Result<Automaton, Refusal> {
        if pattern.rules().order != Order::FirstMatch {
            return Err(Refusal::unsupported("longest matches, which priorities cannot express"));
        }
        let marked = plan.marks.placed(pattern.expr());
        let mut builder = Builder {
            rules: pattern.rules(),
            plan,
            states: vec![State::Accept, State::Choice(Vec::new())],
            marks: marked.map(|(mark, node)| ((node as *const Expr, mark.side), mark)).collect(),
            memo_rows: 0,
            open_groups: Vec::new(),
            nodes_built: 0,
        };
        let start = builder.bracketed(0, pattern.expr(), ACCEPT, Place::default())?;
        Ok(Automaton { states: builder.states, start, memo_rows: builder.memo_rows })
    }

    /// Refuses an automaton that has a state which only a backtracker can run. The message names
    /// `who` as the one that does not support it.
    pub fn require_regular(&self, who: &str) -> Result<(), Refusal> {
        let extensions = self.states.iter().filter_map(|state| match state {
            State::Extended(extension, span) => Some((&**extension, *span)),
            _ => None,
        });
        let Some((extension, span)) = extensions.min_by_key(|&(_, span)| span) else {
            return Ok(());
        };
        let what = match extension {
            Extension::Atomic { .. } => "an atomic group or possessive quantifier",
            Extension::Look { .. } => "a lookaround",
            Extension::Reference { .. } => "a backreference",
            Extension::IfSet { .. } => "a conditional",
            Extension::ResetStart(_) => "`\\K`",
        };
        Err(Refusal::unsupported(format!("{what} in {who}")).at(span))
    }
}

impl Builder<'_> {
    pub fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() - 1
    }

    /// The initial state of `expr`, whose final state leads to `next`.
    pub fn build(&mut self, expr: &Expr, next: StateId, place: Place) -> Built {
        // Nodes count too, since a million copies of ε add no state.
        self.nodes_built += 1;
        let limit = limits::size(MAX_STATES);
        if self.states.len().max(self.nodes_built) > limit {
            let message = format!("the automaton passes its limit of {limit} states");
            return Err(Refusal::over_limit(message));
        }
        let next = self.border(expr, Side::Right, next, place);
        let start = stacker::maybe_grow(64 << 10, 1 << 20, || self.inside(expr, next, place))?;
        Ok(self.border(expr, Side::Left, start, place))
    }

    /// The initial or final state of a subexpression. In the paper each has a single ε-transition.
    /// That matters only for the paper's two stars, where it decides which paths Definition 4
    /// forbids, so otherwise the state is left out unless it is memoized.
    fn border(&mut self, expr: &Expr, side: Side, next: StateId, place: Place) -> StateId {
        match self.marks.get(&(expr as *const Expr, side)) {
            Some(&mark) if !place.in_lookbehind => {
                let row = self.memo_rows;
                self.memo_rows += place.iterations + 1;
                self.add(State::Memo { mark, row, next })
            }
            _ if self.plan.star == StarForm::Dialect => next,
            _ => self.add(State::Gate(next)),
        }
    }

    fn inside(&mut self, expr: &Expr, next: StateId, place: Place) -> Built {
        let Place { backward, .. } = place;
        Ok(match &expr.kind {
            // ε, a character and a concatenation are as in Thompson's construction.
            Kind::Empty => next,
            Kind::Chars(set) => {
                self.add(State::Read { set: set.clone(), backward, span: expr.span, next })
            }
            Kind::Concat(parts) => {
                let before = |next, part| self.build(part, next, place);
                if backward {
                    parts.iter().try_fold(next, before)?
                } else {
                    parts.iter().try_rfold(next, before)?
                }
            }

            // (i) One state chooses among the branches, the left one first.
            Kind::Alt(branches) => {
                let starts = branches.iter().map(|branch| self.build(branch, next, place));
                let starts = starts.collect::<Result<_, _>>()?;
                self.choice(starts, place)
            }

            // (ii) A loop chooses between one more iteration and its exit.
            Kind::Repeat(quantifier, body) => {
                self.repeat(*quantifier, body, expr.span, next, place)?
            }

            Kind::Group(number, _) if self.open_groups.contains(number) => {
                let refusal = Refusal::unsupported("a group inside a group of the same number");
                return Err(refusal.at(expr.span));
            }
            Kind::Group(number, body) if self.plan.groups => {
                self.bracketed(*number, body, next, place)?
            }
            Kind::Group(_, body) | Kind::NonCapturing(body) => self.build(body, next, place)?,

            // The remaining arms go beyond the papers.
            Kind::Assert(test) => {
                assertion::check(test, expr.span)?;
                self.add(State::Test(test.clone(), next))
            }
            Kind::Atomic(body) => {
                self.atomic(expr.span, next, |builder, end| builder.build(body, end, place))?
            }
            Kind::Look(..) => self.look(expr, next, DEAD, place)?,
            &Kind::Backref(group, fold) => {
                self.extension(Extension::Reference { group, fold, backward, next }, expr.span)
            }
            Kind::Conditional(condition, yes, no) => {
                let (yes, no) = (self.build(yes, next, place)?, self.build(no, next, place)?);
                match condition {
                    Condition::Holds(test) => self.look(test, yes, no, place)?,
                    Condition::GroupSet(groups) => {
                        let groups = groups.clone();
                        self.extension(Extension::IfSet { groups, yes, no }, expr.span)
                    }
                    _ => return Err(Refusal::unsupported("this condition").at(expr.span)),
                }
            }
            Kind::ResetStart => self.extension(Extension::ResetStart(next), expr.span),
            Kind::Call(_) => return Err(Refusal::unsupported("a subroutine call").at(expr.span)),
            _ => return Err(Refusal::unsupported("this kind of node").at(expr.span)),
        })
    }

    /// The opening bracket is on the way into a subexpression, the closing one on the way out.
    fn bracketed(&mut self, group: usize, body: &Expr, next: StateId, place: Place) -> Built {
        let close = self.add(State::Emit(Bracket::Close(group), next));
        self.open_groups.push(group);
        let start = self.build(body, close, place)?;
        self.open_groups.pop();
        Ok(self.add(State::Emit(Bracket::Open(group), start)))
    }

    pub fn choice(&mut self, options: Vec<StateId>, place: Place) -> StateId {
        let choice = self.add(State::Choice(options));
        if place.gated { self.add(State::Gate(choice)) } else { choice }
    }

    fn extension(&mut self, extension: Extension, span: Span) -> StateId {
        self.add(State::Extended(Box::new(extension), span))
    }

    /// Builds an atomic part, which keeps only its first way to match. `body` builds the contents
    /// in front of the state that it is given.
    pub fn atomic(
        &mut self,
        span: Span,
        next: StateId,
        body: impl FnOnce(&mut Self, StateId) -> Built,
    ) -> Built {
        let body = body(self, ACCEPT)?;
        Ok(self.extension(Extension::Atomic { body, next }, span))
    }

    /// Builds the lookaround `test`, which leads to `holds` or to `fails`.
    fn look(&mut self, test: &Expr, holds: StateId, fails: StateId, place: Place) -> Built {
        let &Kind::Look(Look { behind, negated }, ref body) = &test.kind else {
            return Err(Refusal::unsupported("this condition").at(test.span));
        };
        let backward = behind && self.rules.lookbehind == Lookbehind::Backward;
        let in_lookbehind = behind || place.in_lookbehind;
        let place = Place { backward, in_lookbehind, ..Place::default() };
        let parts = match (&body.kind, self.rules.lookbehind) {
            (Kind::Alt(branches), Lookbehind::BranchByBranch) if behind => &branches[..],
            _ => std::slice::from_ref(&**body),
        };
        let mut bodies = Vec::new();
        for part in parts {
            let reach = (behind && !backward).then(|| part.width());
            bodies.push(LookBody { start: self.build(part, ACCEPT, place)?, reach });
        }
        let (found, missing) = if negated { (fails, holds) } else { (holds, fails) };
        Ok(self.extension(Extension::Look { bodies, negated, found, missing }, test.span))
    }
}
