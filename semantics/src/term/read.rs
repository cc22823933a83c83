//! From a pattern's tree to a term, by the papers' abbreviations.

use rexamine_syntax::{
    Assertion, CharSet, EmptyIteration, Expr, Greed, Kind, Look, Pattern, Possessive, Quantifier,
    Refusal, limits,
};

use super::{Form, Reading, Term};

/// Terms are as deep as they are large, and cloning and dropping them recurses.
const MAX_SIZE: usize = 2_000;

/// What one definition has beyond union, concatenation and star.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Notation {
    /// The definition, for messages.
    pub name: &'static str,
    pub lookahead: bool,
    pub atomic: bool,
    /// The characters `↦` and `↤` are operators.
    pub marks: bool,
    pub counts: Counts,
}

/// What `e{m,n}` abbreviates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counts {
    /// `m` copies and then nested options, where the order of the matches is of no account.
    Unordered,
    /// The same, where it is. If `e` is nullable, most dialects' counts are not such copies, and
    /// are refused.
    Ordered,
    /// The union of the powers from `m` to `n` (van Litsenborgh 2022, Section 6.2.2).
    UnionOfPowers,
}

struct Reader<'p> {
    notation: Notation,
    pattern: &'p Pattern,
    line_breaks: CharSet,
}

impl Notation {
    pub fn read(self, pattern: &Pattern) -> Result<Reading, Refusal> {
        let mut reader = Reader { notation: self, pattern, line_breaks: CharSet::empty() };
        let parts = match &pattern.expr().kind {
            Kind::Concat(parts) => parts.as_slice(),
            _ => std::slice::from_ref(pattern.expr()),
        };
        let anchored = parts.first().is_some_and(|e| e.kind == Kind::Assert(Assertion::TextStart));
        let term = reader.sequence(&parts[usize::from(anchored)..])?;
        Ok(Reading { term, anchored, line_breaks: reader.line_breaks, pattern: pattern.clone() })
    }
}

impl Reader<'_> {
    fn term(&mut self, expr: &Expr) -> Result<Term, Refusal> {
        let not = |term: Term| Term::from(Form::Not(term));
        let end = || not(Form::Chars(CharSet::all()).into());
        let Notation { lookahead, atomic, .. } = self.notation;
        within_limit(match &expr.kind {
            Kind::Empty => Form::Empty.into(),
            Kind::Chars(_) if self.mark(expr).is_some() => return Err(stray_mark(expr)),
            Kind::Chars(set) => Form::Chars(set.clone()).into(),
            Kind::Concat(parts) => self.sequence(parts)?,
            Kind::Alt(branches) => {
                union(branches.iter().map(|branch| self.term(branch)).collect::<Result<_, _>>()?)?
            }
            Kind::Repeat(quantifier, body) => {
                let term = self.term(body)?;
                self.repeat(expr, *quantifier, term, body.is_nullable())?
            }
            Kind::Group(number, body) => Form::Group(*number, self.term(body)?).into(),
            Kind::NonCapturing(body) => self.term(body)?,
            Kind::Atomic(body) if atomic => Form::Atomic(self.term(body)?).into(),
            // Remark 1 on Definition 4.1: &r is !(!r).
            Kind::Look(Look { behind: false, negated }, body) if lookahead => {
                let negative = not(self.term(body)?);
                if *negated { negative } else { not(negative) }
            }
            // Remark 2 on Definition 4.4: $ is "not any character".
            Kind::Assert(Assertion::TextEnd) if lookahead => end(),
            Kind::Assert(Assertion::LastLineEnd(newline) | Assertion::LineEnd(newline))
                if lookahead =>
            {
                self.line_breaks = self.line_breaks.union(&newline.terminators);
                end()
            }
            Kind::Atomic(_) => return Err(self.lacks("atomic groups", expr)),
            Kind::Look(Look { behind: true, .. }, _) => return Err(self.lacks("lookbehind", expr)),
            Kind::Look(..) => return Err(self.lacks("lookahead", expr)),
            Kind::Assert(_) => return Err(self.lacks("such anchor", expr)),
            Kind::Backref(..) => return Err(self.lacks("backreferences", expr)),
            _ => return Err(self.lacks("such operator", expr)),
        })
    }

    fn lacks(&self, what: &str, expr: &Expr) -> Refusal {
        Refusal::unsupported(format!("{} has no {what}", self.notation.name)).at(expr.span)
    }

    fn mark(&self, expr: &Expr) -> Option<char> {
        let Kind::Chars(set) = &expr.kind else { return None };
        let only = char::from_u32(set.only_member()?)?;
        (self.notation.marks && matches!(only, '↦' | '↤')).then_some(only)
    }

    /// A concatenation. The dialect's parser took the marks for letters; both bind tighter than a
    /// quantifier, so `↦a*` is `(↦a)*` and `a↤*` is `(a↤)*`.
    fn sequence(&mut self, parts: &[Expr]) -> Result<Term, Refusal> {
        let mut terms: Vec<Term> = Vec::new();
        let mut left_mark = None;
        for part in parts {
            let (quantifier, operand) = match &part.kind {
                Kind::Repeat(quantifier, body) => (Some(*quantifier), &**body),
                _ => (None, part),
            };
            let mut term = match self.mark(operand) {
                Some('↦') if quantifier.is_none() => {
                    left_mark = Some(part);
                    continue;
                }
                Some('↤') if left_mark.is_none() => {
                    let marked = terms.pop().ok_or_else(|| stray_mark(operand))?;
                    match marked.form() {
                        Form::MemoizedRight(_) => marked,
                        _ => Form::MemoizedRight(marked).into(),
                    }
                }
                _ => self.term(operand)?,
            };
            if left_mark.take().is_some() {
                term = Form::MemoizedLeft(term).into();
            }
            if let Some(quantifier) = quantifier {
                term = self.repeat(part, quantifier, term, operand.is_nullable())?;
            }
            terms.push(term);
        }
        left_mark.map_or_else(|| product(terms), |mark| Err(stray_mark(mark)))
    }

    fn repeat(
        &self,
        expr: &Expr,
        Quantifier { min, max, greed }: Quantifier,
        mut body: Term,
        nullable: bool,
    ) -> Result<Term, Refusal> {
        let counted = max.unwrap_or(min) > 1;
        let are_copies = self.pattern.rules().empty_iteration == EmptyIteration::EndsUnboundedLoop;
        if counted && nullable && !are_copies && self.notation.counts == Counts::Ordered {
            return Err(self.lacks("counts on a body that can match the empty string", expr));
        }
        if greed == Greed::Possessive {
            if !self.notation.atomic {
                return Err(self.lacks("possessive quantifiers", expr));
            }
            if self.pattern.rules().possessive == Possessive::EachIteration {
                body = Form::Atomic(body).into();
            }
        }
        within_size(body.size().saturating_mul(max.unwrap_or(min) as usize))?;
        let copies = |count: u32| vec![body.clone(); count as usize];
        let lazy = greed == Greed::Lazy;
        let mut terms = copies(min);
        match max {
            // Remark 2 on Definition 4.4: r+ is rr*.
            None if lazy => terms.push(Form::LazyStar(body).into()),
            None => terms.push(Form::Star(body).into()),
            Some(max) if counted && self.notation.counts == Counts::UnionOfPowers => {
                return union((min..=max).map(|n| product(copies(n))).collect::<Result<_, _>>()?);
            }
            // The same remark: r? is r|ε.
            Some(max) => {
                let mut options = None;
                for _ in min..max {
                    let more = product([body.clone()].into_iter().chain(options).collect())?;
                    let stop = Form::Empty.into();
                    options = Some(union(if lazy { vec![stop, more] } else { vec![more, stop] })?);
                }
                terms.extend(options);
            }
        }
        let term = product(terms)?;
        Ok(if greed == Greed::Possessive { Form::Atomic(term).into() } else { term })
    }
}

fn product(terms: Vec<Term>) -> Result<Term, Refusal> {
    Ok(nest_to_the_left(terms, Form::Concat)?.unwrap_or_else(|| Form::Empty.into()))
}

fn union(terms: Vec<Term>) -> Result<Term, Refusal> {
    Ok(nest_to_the_left(terms, Form::Alt)?.unwrap_or_else(|| Form::Chars(CharSet::empty()).into()))
}

fn nest_to_the_left(
    terms: Vec<Term>,
    join: fn(Term, Term) -> Form,
) -> Result<Option<Term>, Refusal> {
    let mut terms = terms.into_iter();
    let Some(first) = terms.next() else { return Ok(None) };
    terms.try_fold(first, |left, right| within_limit(join(left, right).into())).map(Some)
}

pub(crate) fn within_limit(term: Term) -> Result<Term, Refusal> {
    within_size(term.size()).map(|()| term)
}

fn within_size(size: usize) -> Result<(), Refusal> {
    let limit = limits::size(MAX_SIZE);
    if size > limit {
        return Err(Refusal::over_limit(format!(
            "with its counts written out, the pattern passes the limit of {limit} subexpressions"
        )));
    }
    Ok(())
}

fn stray_mark(expr: &Expr) -> Refusal {
    Refusal::invalid("`↦` must stand before a subexpression and `↤` after one").at(expr.span)
}
