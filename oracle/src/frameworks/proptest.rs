//! A proptest strategy.

use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;
use rexamine_syntax::Dialect;

use crate::Case;
use crate::generate::Generator;
use crate::shrink::smaller_cases;

/// The generator's cases. A failing one shrinks as a pattern, flags and a subject.
pub fn cases(generator: Generator) -> impl Strategy<Value = Case> {
    Cases(generator)
}

#[derive(Debug)]
struct Cases(Generator);

struct Shrinking {
    dialect: Dialect,
    /// The smallest case known to fail.
    failing: Case,
    current: Case,
    /// The smaller cases that have yet to be tried.
    smaller: std::vec::IntoIter<Case>,
}

impl Strategy for Cases {
    type Tree = Shrinking;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let bytes = proptest::collection::vec(any::<u8>(), 600).new_tree(runner)?.current();
        let (case, dialect) = (self.0.case_from_bytes(&bytes), self.0.dialect().clone());
        Ok(Shrinking { dialect, failing: case.clone(), current: case, smaller: Default::default() })
    }
}

impl ValueTree for Shrinking {
    type Value = Case;

    fn current(&self) -> Case {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current.clone();
        self.smaller = smaller_cases(&self.failing, &self.dialect).into_iter();
        self.complicate()
    }

    /// The current case passed, so go on to the next smaller one, or back to the failing one if
    /// there is none.
    fn complicate(&mut self) -> bool {
        let next = self.smaller.next();
        let has_next = next.is_some();
        self.current = next.unwrap_or_else(|| self.failing.clone());
        has_next
    }
}
