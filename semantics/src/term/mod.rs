//! Patterns in the small notation that Berglund and van der Merwe 2017 and van Litsenborgh 2022
//! share: binary operators, a star, and no counts.

mod read;
mod write;

use std::sync::Arc;

use rexamine_syntax::{CharSet, Pattern, Refusal, Units};

pub(crate) use read::{Counts, Notation, within_limit};

/// A tree in the papers' notation.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    form: Arc<Form>,
    size: usize,
}

#[derive(Debug)]
pub(crate) enum Form {
    Empty,
    /// A class stands for the union of its members, so the empty class is ∅.
    Chars(CharSet),
    Alt(Term, Term),
    Concat(Term, Term),
    Star(Term),
    LazyStar(Term),
    /// Negative lookahead, `!r`.
    Not(Term),
    /// `▷r`
    Atomic(Term),
    /// Capturing parentheses. They are no subexpression of their own.
    Group(usize, Term),
    /// `↦r`
    MemoizedLeft(Term),
    /// `r↤`
    MemoizedRight(Term),
}

impl From<Form> for Term {
    fn from(form: Form) -> Term {
        let size = match &form {
            Form::Empty | Form::Chars(_) => 1,
            Form::Alt(left, right) | Form::Concat(left, right) => {
                left.size.saturating_add(right.size).saturating_add(1)
            }
            Form::Star(body) | Form::LazyStar(body) | Form::Not(body) | Form::Atomic(body) => {
                body.size.saturating_add(1)
            }
            Form::Group(_, body) | Form::MemoizedLeft(body) | Form::MemoizedRight(body) => {
                body.size
            }
        };
        Term { form: Arc::new(form), size }
    }
}

impl Term {
    pub fn form(&self) -> &Form {
        &self.form
    }

    /// The number of subexpressions.
    pub fn size(&self) -> usize {
        self.size
    }
}

/// For the arms of a definition that its [`Notation`] keeps out.
pub(crate) fn foreign_operator() -> Refusal {
    Refusal::unsupported("an operator that this definition does not have")
}

/// A pattern as a term, with what the term does not say about it.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub term: Term,
    /// The pattern began with `^`, which the papers take for granted and do not write.
    pub anchored: bool,
    /// The papers' `$` holds only at the end. Most dialects' holds before a last one of these too.
    line_breaks: CharSet,
    pattern: Pattern,
}

impl Reading {
    /// The characters of a subject on which the term means what the pattern does.
    pub fn subject(&self, subject: &str) -> Result<Vec<char>, Refusal> {
        if subject.chars().any(|c| self.line_breaks.contains(c)) {
            return Err(Refusal::unsupported(
                "`$` on a subject with a line break: the papers' `$` holds only at the very end",
            ));
        }
        code_points(&self.pattern, subject)
    }
}

/// The characters of a subject, if they are the units that the pattern matches.
pub(crate) fn code_points(pattern: &Pattern, subject: &str) -> Result<Vec<char>, Refusal> {
    pattern.check_subject(subject)?;
    if pattern.rules().units != Units::CodePoints && subject.chars().any(|c| c.len_utf16() > 1) {
        return Err(Refusal::unsupported("a character that this dialect splits in two"));
    }
    Ok(subject.chars().collect())
}
