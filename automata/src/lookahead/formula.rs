//! Boolean functions as reduced, ordered binary decision diagrams. They share their nodes, so two
//! formulas are the same function exactly if they are the same value.

use rexamine_syntax::{Refusal, limits};
use rustc_hash::FxHashMap;

use super::with_enough_stack;
use crate::budget::check_numbered;

/// The most steps that one construction or proof may take. A step takes some tens of bytes.
pub(crate) const MAX_STEPS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Formula(u32);

impl Formula {
    pub const FALSE: Formula = Formula(0);
    pub const TRUE: Formula = Formula(1);

    pub fn constant(value: bool) -> Formula {
        Formula(value.into())
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// "If `variable` then `high` else `low`". Both branches mention only variables with greater
/// numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Decision {
    pub variable: u32,
    pub high: Formula,
    pub low: Formula,
}

/// The results of one substitution so far.
pub(crate) type Substituted = FxHashMap<Formula, Formula>;

#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    decisions: Vec<Decision>,
    known: FxHashMap<Decision, Formula>,
    selections: FxHashMap<[Formula; 3], Formula>,
    pub steps: usize,
    pub max_steps: usize,
}

impl Formulas {
    pub fn new() -> Formulas {
        let leaf = |leaf| Decision { variable: u32::MAX, high: leaf, low: leaf };
        let decisions = vec![leaf(Formula::FALSE), leaf(Formula::TRUE)];
        let (known, selections) = Default::default();
        Formulas { decisions, known, selections, steps: 0, max_steps: limits::size(MAX_STEPS) }
    }

    /// Counts `steps` against the limit. Callers charge their own work here too.
    pub fn spend(&mut self, steps: usize) -> Result<(), Refusal> {
        self.steps += steps;
        if self.steps <= self.max_steps {
            return check_numbered(self.decisions.len(), "formulas");
        }
        let limit = self.max_steps;
        Err(Refusal::over_limit(format!("the automaton takes more than {limit} steps to build")))
    }

    /// The first decision of `formula`, unless it is constant.
    pub fn decision(&self, formula: Formula) -> Option<Decision> {
        (formula.0 > 1).then(|| self.decisions[formula.index()])
    }

    pub fn variable(&mut self, variable: usize) -> Formula {
        self.decide(variable as u32, Formula::TRUE, Formula::FALSE)
    }

    pub fn and(&mut self, left: Formula, right: Formula) -> Result<Formula, Refusal> {
        self.select(left, right, Formula::FALSE)
    }

    pub fn or(&mut self, left: Formula, right: Formula) -> Result<Formula, Refusal> {
        self.select(left, Formula::TRUE, right)
    }

    /// "If `test` then `yes` else `no`".
    pub fn select(&mut self, test: Formula, yes: Formula, no: Formula) -> Result<Formula, Refusal> {
        match (test, yes, no) {
            (Formula::TRUE, ..) => return Ok(yes),
            (Formula::FALSE, ..) => return Ok(no),
            (_, Formula::TRUE, Formula::FALSE) => return Ok(test),
            _ if yes == no => return Ok(yes),
            _ => {}
        }
        let operands = [test, yes, no];
        if let Some(&known) = self.selections.get(&operands) {
            return Ok(known);
        }
        self.spend(1)?;
        let tops = operands.map(|formula| self.decisions[formula.index()]);
        let variable = tops[0].variable.min(tops[1].variable).min(tops[2].variable);
        let mut given = |value: bool| {
            let [test, yes, no] = [0, 1, 2].map(|i| match tops[i] {
                top if top.variable != variable => operands[i],
                top if value => top.high,
                top => top.low,
            });
            with_enough_stack(|| self.select(test, yes, no))
        };
        let (high, low) = (given(true)?, given(false)?);
        let result = self.decide(variable, high, low);
        self.selections.insert(operands, result);
        Ok(result)
    }

    /// `formula` with each variable replaced by its `image`. `done` caches the results, and must
    /// not be shared with another `image`.
    pub fn substitute(
        &mut self,
        formula: Formula,
        image: &mut impl FnMut(&mut Formulas, usize) -> Result<Formula, Refusal>,
        done: &mut Substituted,
    ) -> Result<Formula, Refusal> {
        let Some(Decision { variable, high, low }) = self.decision(formula) else {
            return Ok(formula);
        };
        if let Some(&known) = done.get(&formula) {
            return Ok(known);
        }
        self.spend(1)?;
        let test = image(self, variable as usize)?;
        let mut branch = |formula, unreachable| match test == unreachable {
            true => Ok(Formula::FALSE),
            false => with_enough_stack(|| self.substitute(formula, image, done)),
        };
        let (high, low) = (branch(high, Formula::FALSE)?, branch(low, Formula::TRUE)?);
        let result = self.select(test, high, low)?;
        done.insert(formula, result);
        Ok(result)
    }

    pub fn evaluate(&self, mut formula: Formula, value: impl Fn(usize) -> bool) -> bool {
        while let Some(Decision { variable, high, low }) = self.decision(formula) {
            formula = if value(variable as usize) { high } else { low };
        }
        formula == Formula::TRUE
    }

    fn decide(&mut self, variable: u32, high: Formula, low: Formula) -> Formula {
        if high == low {
            return high;
        }
        let decision = Decision { variable, high, low };
        *self.known.entry(decision).or_insert_with(|| {
            self.decisions.push(decision);
            Formula(self.decisions.len() as u32 - 1)
        })
    }
}
