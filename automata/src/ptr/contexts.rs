//! The few kinds of position that a pattern's assertions can tell apart.

use itertools::{Itertools, iproduct};
use rexamine_syntax::{Assertion, Expr, Kind};

use crate::alphabet::Alphabet;
use crate::assertion::{Beyond, Surroundings};

/// Two positions have the same *context* if the same assertions hold at both. Within one context,
/// each assertion is either a plain ε-transition or no transition at all.
#[derive(Clone, Debug)]
pub(crate) struct Contexts {
    /// The classes of neighbouring characters.
    pub classes: Alphabet,
    /// One position of each context.
    pub examples: Vec<Surroundings>,
    /// The context of each combination of surroundings, in the order in which `new` goes through
    /// them.
    table: Vec<usize>,
}

impl Contexts {
    pub fn new(expr: &Expr) -> Contexts {
        let tests = expr.nodes().filter_map(|node| match &node.kind {
            Kind::Assert(assertion) => Some((node, assertion)),
            _ => None,
        });
        let (nodes, assertions): (Vec<&Expr>, Vec<&Assertion>) =
            tests.unique_by(|&(_, assertion)| assertion).unzip();
        let classes = Alphabet::of(nodes);
        let members = (0..classes.symbol_count()).map(|class| classes.members(class).ranges()[0].0);
        let sides = [None].into_iter().chain(members.map(Some));
        let beyonds = [Beyond::Nothing, Beyond::LineFeed, Beyond::More];
        let (mut examples, mut table) = (Vec::<Surroundings>::new(), Vec::new());
        for (before, after, beyond, at_search_start) in
            iproduct!(sides.clone(), sides, beyonds, [false, true])
        {
            let here = Surroundings { before, after, beyond, at_search_start };
            let alike = |there: &Surroundings| {
                assertions.iter().all(|test| here.satisfy(test) == there.satisfy(test))
            };
            table.push(examples.iter().position(alike).unwrap_or_else(|| {
                examples.push(here);
                examples.len() - 1
            }));
        }
        Contexts { classes, examples, table }
    }

    /// The context of a position, as an index into `examples`.
    #[inline]
    pub fn of(&self, here: Surroundings) -> usize {
        let side = |unit: Option<u32>| unit.map_or(0, |unit| 1 + self.classes.symbol(unit));
        let sides = side(here.before) * (1 + self.classes.symbol_count()) + side(here.after);
        self.table[(sides * 3 + here.beyond as usize) * 2 + usize::from(here.at_search_start)]
    }
}
