//! Atomic groups as lookaheads (van Litsenborgh 2022, Definitions 5.4 to 5.7).
//!
//! ```
//! use rexamine_semantics::{Wording, translation::Translation};
//! use rexamine_syntax::{Dialect, Flags, Pattern};
//!
//! let pattern = Pattern::parse("a*(?>bc|b)c", Flags::NONE, &Dialect::JAVA)?;
//! let translation = Translation::new(&pattern, Wording::Printed)?;
//! assert_eq!(translation.to_string(), "a*(?:bc|(?!bc)b)c");
//! assert!(translation.ends("abc")?.is_empty());
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

use std::fmt;

use rexamine_syntax::{Pattern, Refusal};

use crate::budget::Budget;
use crate::term::{Counts, Form, Notation, Reading, Term, within_limit};
use crate::{Wording, lookahead};

/// T(r), for an r in which no atomic group is inside another, and which has no lookaheads. It is
/// displayed in the syntax of Java, without capturing groups.
#[derive(Clone, Debug)]
pub struct Translation {
    reading: Reading,
}

impl Translation {
    /// Translates a pattern. As printed, what follows the body of a star is what follows the star.
    /// Mended, it is the star again, and then that. Neither is right if a star's body is nullable.
    pub fn new(pattern: &Pattern, wording: Wording) -> Result<Translation, Refusal> {
        let notation = Notation {
            name: "the translation of atomic groups",
            lookahead: false,
            atomic: true,
            marks: false,
            counts: Counts::Ordered,
        };
        let mut reading = notation.read(pattern)?;
        reading.term = Translator { wording, budget: Budget::new() }.t(&reading.term)?;
        Ok(Translation { reading })
    }

    /// The lengths of the subject's prefixes in the lookahead language of T(r), ascending.
    pub fn ends(&self, subject: &str) -> Result<Vec<usize>, Refusal> {
        self.reading.subject(subject)?;
        Ok(lookahead::ends_by_suffix(&self.reading.term, subject, &Budget::new())?.swap_remove(0))
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reading.term.written(0))
    }
}

struct Translator {
    wording: Wording,
    budget: Budget,
}

impl Translator {
    /// Definition 5.7: τ on the atomic groups, and the identity elsewhere.
    fn t(&self, r: &Term) -> Result<Term, Refusal> {
        let t = |r| self.budget.descend(|| self.t(r));
        within_limit(match r.form() {
            // Nothing follows the whole operand: it is right-most (Definition 5.4).
            Form::Atomic(e) => self.tau(e, &Form::Empty.into())?,
            Form::Alt(e, f) => Form::Alt(t(e)?, t(f)?).into(),
            Form::Concat(e, f) => Form::Concat(t(e)?, t(f)?).into(),
            Form::Star(e) | Form::LazyStar(e) => Form::Star(t(e)?).into(),
            Form::Group(_, e) => t(e)?,
            _ => r.clone(),
        })
    }

    /// τ(e) of Definition 5.6, where `nu` is ν(e) of Definition 5.5.
    fn tau(&self, e: &Term, nu: &Term) -> Result<Term, Refusal> {
        let tau = |e, nu: &Term| self.budget.descend(|| self.tau(e, nu));
        let not = |e: Term| Term::from(Form::Not(e));
        within_limit(match e.form() {
            Form::Empty | Form::Chars(_) => e.clone(),
            // τ(e·f) = τ(e)·τ(f), and ν(e) = f·ν(f).
            Form::Concat(e, f) => then(&tau(e, &then(f, nu))?, &tau(f, nu)?),
            // τ(e|f) = τ(e) | !(e·ν(e))·τ(f)
            Form::Alt(e, f) => Form::Alt(tau(e, nu)?, then(&not(then(e, nu)), &tau(f, nu)?)).into(),
            // τ(e*) = τ(e)*·!(e·ν(e))
            Form::Star(body) => {
                let nu = if self.wording == Wording::Mended { then(e, nu) } else { nu.clone() };
                then(&Form::Star(tau(body, &nu)?).into(), &not(then(body, &nu)))
            }
            Form::Group(_, e) => tau(e, nu)?,
            _ => return Err(Refusal::unsupported("τ has no lazy stars or nested atomic groups")),
        })
    }
}

/// The concatenation, without a needless ε.
fn then(e: &Term, f: &Term) -> Term {
    match f.form() {
        Form::Empty => e.clone(),
        _ => Form::Concat(e.clone(), f.clone()).into(),
    }
}
