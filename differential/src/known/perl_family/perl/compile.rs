//! From the tree to the operations that Perl's parser emits.
//!
//! The program is built from its end, so each node knows its successor when it is added.

use std::borrow::Cow;

use itertools::Itertools;
use rexamine_oracle::{Case as Question, Mode, Pattern};
use rexamine_syntax::{Assertion, CaseFold, Condition, Expr, Greed, Kind, Quantifier};

use super::super::shapes::ungrouped;
use super::faults::{Fault, Faults};
use super::program::{Branch, Id, Look, Loop, Op, Program, Reference, Style, UNBOUNDED};
use super::text::{Case, Text};

struct Compiler<'t> {
    program: Program<'t>,
    pattern: &'t Pattern,
    faults: Faults,
    /// The tree does not say whether a class such as `[aA]` stood under the flag `i`.
    mostly_ignores_case: bool,
    outermost_group: Option<usize>,
}

/// The program that the driver has Perl run for `question`. `None` if it is not imitated.
pub(super) fn compile<'t>(
    pattern: &'t Pattern,
    question: &Question,
    faults: Faults,
) -> Option<Program<'t>> {
    let source = pattern.source();
    let is_wrapped = matches!(question.mode, Mode::Prefix | Mode::Full);
    let program = Program {
        nodes: Vec::new(),
        entries: vec![0; pattern.group_count() + 1],
        is_utf8: !source.is_ascii(),
        is_multiline: !is_wrapped && (question.flags.has('m') || source.starts_with("(?m)")),
        has_assertion: false,
        general_loops: 0,
    };
    let mostly_ignores_case = question.flags.has('i') || source.contains("(?i");
    let mut compiler =
        Compiler { program, pattern, faults, mostly_ignores_case, outermost_group: None };
    let mut id = compiler.program.add(Op::End, 0);
    if question.mode == Mode::Full {
        id = compiler.anchor_of_driver(&Assertion::TextEnd, id);
    }
    id = if is_wrapped {
        let id = compiler.enclosed(pattern.expr(), id)?;
        compiler.anchor_of_driver(&Assertion::TextStart, id)
    } else {
        compiler.node(pattern.expr(), id)?
    };
    let mut program = compiler.program;
    program.entries[0] = id;
    for node in &mut program.nodes {
        if let Op::Text(text) = &node.op
            && let Some(class) = text.as_class()
        {
            node.op = Op::Set(Cow::Owned(class));
        }
    }
    Some(program)
}

impl<'t> Compiler<'t> {
    fn source(&self, node: &Expr) -> &'t str {
        self.pattern.source().get(node.span.range()).unwrap_or_default()
    }

    /// The driver keeps its anchors out of the calls of the whole pattern.
    fn anchor_of_driver(&mut self, anchor: &'t Assertion, next: Id) -> Id {
        let program = &mut self.program;
        program.has_assertion = true;
        if !self.pattern.expr().nodes().any(|node| node.kind == Kind::Call(0)) {
            return program.add(Op::Assert(anchor), next);
        }
        let join = program.add(Op::Join, next);
        let (yes, no) = (program.add(Op::Nothing, join), program.add(Op::Assert(anchor), join));
        let choice = program.add(Op::If(yes, no), join);
        program.add(Op::InCall(None), choice)
    }

    fn node(&mut self, expr: &'t Expr, next: Id) -> Option<Id> {
        let op = match &expr.kind {
            Kind::Empty => Op::Nothing,
            Kind::Chars(set) if set.is_empty() => Op::Fail,
            Kind::Chars(set) => {
                let ignores_case = self.mostly_ignores_case || !self.source(expr).starts_with('[');
                match Text::of(set, ignores_case) {
                    Some(text) => return Some(self.text(text, next)),
                    None => Op::Set(Cow::Borrowed(set)),
                }
            }
            Kind::Concat(parts) => return self.sequence(expr, parts, next),
            Kind::Alt(branches) => self.choice(branches, next)?,
            Kind::NonCapturing(body) => match &body.kind {
                // A literal that folds to several is just their text.
                Kind::Alt(forms)
                    if body.span == expr.span && !self.source(expr).starts_with('[') =>
                {
                    return self.node(forms.first()?, next);
                }
                _ => return self.enclosed(body, next),
            },
            Kind::Group(number, body) => return self.group(*number, body, next),
            Kind::Repeat(quantifier, body) => return self.repeat(*quantifier, body, next),
            Kind::Atomic(_) if self.source(expr) == r"\R" => Op::LineBreak,
            Kind::Atomic(body) => Op::Atomic(self.body(body, Op::Done)?),
            Kind::Look(..) => self.look(expr, true)?,
            Kind::Assert(assertion) => Op::Assert(assertion),
            Kind::ResetStart => Op::Keep,
            Kind::Backref(number, fold) => self.reference(vec![*number], *fold),
            // A name that several groups share.
            Kind::Conditional(_, yes, _) if yes.span == expr.span => {
                let references = expr.nodes().filter_map(|node| match node.kind {
                    Kind::Backref(number, fold) => Some((number, fold)),
                    _ => None,
                });
                let (numbers, folds): (_, Vec<_>) = references.unzip();
                self.reference(numbers, *folds.first()?)
            }
            Kind::Conditional(condition, yes, no) => {
                return self.conditional(expr, condition, [yes, no], next);
            }
            Kind::Call(number) => Op::Call(*number),
            _ => return None,
        };
        self.program.has_assertion |= matches!(op, Op::Assert(_) | Op::Keep);
        Some(self.program.add(op, next))
    }

    fn sequence(&mut self, whole: &Expr, parts: &'t [Expr], next: Id) -> Option<Id> {
        if !parts.iter().all(|part| part.span == whole.span) {
            return parts.iter().try_rfold(next, |next, part| self.node(part, next));
        }
        // Counts that are out of order.
        if let [_, Expr { kind: Kind::Repeat(_, body), .. }] = parts {
            let body = self.node(body, next)?;
            return Some(self.program.add(Op::Fail, body));
        }
        // What a character folds to.
        let letters = parts.iter().map(|part| match &part.kind {
            Kind::Chars(set) => Some(CaseFold::Simple.canonical(set.ranges().first()?.0)),
            _ => None,
        });
        let letters = letters.collect::<Option<_>>()?;
        Some(self.text(Text { letters, case: Case::Folded }, next))
    }

    fn choice(&mut self, branches: &'t [Expr], join: Id) -> Option<Op<'t>> {
        let mut compiled = Vec::new();
        for branch in branches.iter().rev() {
            let groups =
                branch.group_numbers().filter(|_| self.faults.has(Fault::BranchUnsetsGroups));
            let unsets = groups.minmax().into_option().map_or(0..0, |(min, max)| min..max + 1);
            compiled.push(Branch { start: self.node(branch, join)?, unsets });
        }
        compiled.reverse();
        let is_idle = |branch: &Branch| {
            let node = &self.program.nodes[branch.start];
            matches!(node.op, Op::Nothing) && node.next == join
        };
        Some(if compiled.iter().all(is_idle) { Op::Nothing } else { Op::Choice(compiled) })
    }

    fn group(&mut self, number: usize, body: &'t Expr, next: Id) -> Option<Id> {
        let outer = self.outermost_group;
        self.outermost_group = outer.or(Some(number));
        let close = self.program.add(Op::Close(number), next);
        let body = self.node(body, close)?;
        self.outermost_group = outer;
        let open = self.program.add(Op::Open(number), body);
        *self.program.entries.get_mut(number)? = open;
        Some(open)
    }

    fn reference(&self, groups: Vec<usize>, fold: Option<CaseFold>) -> Op<'t> {
        let may_change = |outermost: &usize| groups.iter().any(|group| group >= outermost);
        let outermost = self.outermost_group.filter(|_| self.faults.is_newer).filter(may_change);
        Op::Reference(Reference { groups, fold, floor: outermost.map(|number| number - 1) })
    }

    /// `(?:body)`
    fn enclosed(&mut self, body: &'t Expr, next: Id) -> Option<Id> {
        let Kind::Alt(_) = body.kind else { return self.node(body, next) };
        let join = self.program.add(Op::Join, next);
        let id = self.node(body, join)?;
        if let Op::Nothing = self.program.op(id) {
            self.program.nodes[id].next = next;
        }
        Some(id)
    }

    fn body(&mut self, body: &'t Expr, last: Op<'t>) -> Option<Id> {
        let end = self.program.add(last, 0);
        self.node(body, end)
    }

    /// Adds `text`, as part of the text at `next` if they are compared alike.
    fn text(&mut self, text: Text, next: Id) -> Id {
        self.program.is_utf8 |= text.case == Case::Exact && text.needs_utf8();
        let mut id = next;
        while let Op::Nothing = self.program.op(id) {
            id = self.program.nodes[id].next;
        }
        match &mut self.program.nodes[id].op {
            Op::Text(rest) if rest.case == text.case => {
                rest.letters.splice(..0, text.letters);
                id
            }
            _ => self.program.add(Op::Text(text), next),
        }
    }

    fn look(&mut self, expr: &'t Expr, drops_empty: bool) -> Option<Op<'t>> {
        let Kind::Look(look, body) = &expr.kind else { return None };
        let sets_flags = self.source(body).replace("(?#", "").contains("(?");
        let is_dropped = drops_empty && body.kind == Kind::Empty && !sets_flags;
        if is_dropped && look.negated {
            return Some(Op::Fail);
        }
        self.program.has_assertion = true;
        if is_dropped {
            return Some(Op::Nothing);
        }
        let body = self.body(body, if look.behind { Op::BehindDone } else { Op::Done })?;
        Some(Op::Look(Look { body, negated: look.negated, behind: look.behind.then_some((0, 0)) }))
    }

    fn conditional(
        &mut self,
        whole: &Expr,
        condition: &'t Condition,
        [yes, no]: [&'t Expr; 2],
        next: Id,
    ) -> Option<Id> {
        if self.source(whole).starts_with("(?(DEFINE)") {
            let body = self.body(yes, Op::Done)?;
            return Some(self.program.add(Op::Define(body), next));
        }
        let join = self.program.add(Op::Join, next);
        let (no, yes) = (self.node(no, join)?, self.node(yes, join)?);
        let choice = self.program.add(Op::If(yes, no), join);
        Some(match condition {
            Condition::GroupSet(numbers) => self.program.add(Op::IsSet(numbers), choice),
            Condition::InCall(number) => self.program.add(Op::InCall(*number), choice),
            Condition::Holds(test) => {
                let test = self.look(test, self.faults.has(Fault::EmptyCondition))?;
                let test = self.program.add(test, choice);
                self.program.add(Op::AsCondition, test)
            }
            _ => return None,
        })
    }

    fn repeat(&mut self, quantifier: Quantifier, body: &'t Expr, next: Id) -> Option<Id> {
        let (mut min, mut max) = (quantifier.min, quantifier.max.unwrap_or(UNBOUNDED));
        if self.faults.has(Fault::RepeatedOnce) && !self.seems_to_consume(body) && !calls(body) {
            (min, max) = (min.min(1), max.min(1));
        }
        let atom = ungrouped(body);
        let is_simple = match atom.kind {
            Kind::Chars(_) => self.seems_to_consume(atom),
            _ => self.source(atom) == r"\R" && self.faults.has(Fault::SplitLineBreak),
        };
        self.program.general_loops += usize::from(!is_simple);
        let op = Op::Loop(Loop {
            body: self.body(body, if is_simple { Op::Done } else { Op::Again })?,
            min,
            max,
            lazy: quantifier.greed == Greed::Lazy,
            style: if is_simple { Style::Simple } else { Style::General },
            group: None,
            unset_by_skipping: (self.pattern.rules().group_unset_by_skipping(body))
                .filter(|_| !self.faults.has(Fault::FixedLoops)),
            floor: 0,
            cache_row: None,
        });
        if quantifier.greed != Greed::Possessive {
            return Some(self.program.add(op, next));
        }
        let end = self.program.add(Op::Done, 0);
        let inner = self.program.add(op, end);
        Some(self.program.add(Op::Atomic(inner), next))
    }

    fn seems_to_consume(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Chars(_) => !self.source(expr).starts_with("(*"),
            Kind::Backref(..) => true,
            Kind::Look(..) | Kind::Repeat(Quantifier { max: Some(0), .. }, _) => false,
            _ => expr.children().into_iter().any(|child| self.seems_to_consume(child)),
        }
    }
}

/// Whether Perl's parser notes that `expr` calls a group. It forgets that at a conditional.
fn calls(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Call(_) => true,
        Kind::Conditional(..) => false,
        _ => expr.children().into_iter().any(calls),
    }
}
