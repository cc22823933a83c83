//! Perl.

use crate::parse::{Grammar, Item, Operand, Parsed, Parser};
use crate::{CaseFold, Dialect, Quantifier, Refusal, Rules};

impl Dialect {
    /// Not implemented: every pattern is unsupported.
    pub const PERL: Dialect = Dialect::new("perl", &Missing, Rules::PERL);
}

struct Missing;

impl Grammar for Missing {
    fn flag_letters(&self) -> &'static str {
        "imsx"
    }

    fn fold(&self, _: &Parser) -> Option<CaseFold> {
        None
    }

    fn begin(&self, _: &mut Parser) -> Parsed<()> {
        Err(Refusal::unsupported("this dialect"))
    }

    fn item(&self, _: &mut Parser, _: Operand) -> Parsed<Item> {
        Err(Refusal::unsupported("this dialect"))
    }

    fn quantifier(&self, _: &mut Parser, _: Operand) -> Parsed<Option<Quantifier>> {
        Ok(None)
    }
}
