//! The slim parser, which keeps only the last offset of each bracket (Section 6 and Theorem 4).

use std::collections::BTreeMap;

use itertools::Itertools;
use rexamine_syntax::Refusal;

use super::Transducer;
use crate::Wording;
use crate::budget::Budget;
use crate::parses::Bracket;

/// For each bracket that occurs, the number of letters before its last occurrence (Definition 11).
pub type SlimParse = BTreeMap<Bracket, usize>;

impl Transducer {
    /// The lists S₀ to Sₙ of the slim parser, for a flattened transducer. After the ith letter,
    /// Example 5 records the offset i. As printed, step 2 records i − 1.
    pub fn slim_steps(
        &self,
        subject: &str,
        wording: Wording,
    ) -> Result<Vec<Vec<(usize, SlimParse)>>, Refusal> {
        self.check_flattened()?;
        let spread = |q: usize, f: &SlimParse, i: usize| {
            let noted = |output: Vec<Bracket>| -> SlimParse {
                f.clone()
                    .into_iter()
                    .chain(output.into_iter().map(|bracket| (bracket, i)))
                    .collect()
            };
            self.spread(q).into_iter().map(|(output, next)| (next, noted(output))).collect_vec()
        };
        // Step 1.
        let (mut steps, budget) = (vec![spread(0, &SlimParse::new(), 0)], Budget::new());
        // Step 2. σ₁ keeps the first pair of each state.
        for (i, letter) in subject.chars().enumerate() {
            budget.spend(steps[i].iter().map(|(_, f)| 1 + f.len()).sum())?;
            let offset = if wording == Wording::Printed { i } else { i + 1 };
            let moved = steps[i]
                .iter()
                .filter_map(|(q, f)| Some(spread(self.step(*q, letter)?, f, offset)));
            steps.push(moved.flatten().unique_by(|&(q, _)| q).collect());
        }
        Ok(steps)
    }

    /// Step 3: the function of the first final state in Sₙ, or `None` if the string is rejected.
    pub fn slim_parse(
        &self,
        subject: &str,
        wording: Wording,
    ) -> Result<Option<SlimParse>, Refusal> {
        let last = self.slim_steps(subject, wording)?.pop().unwrap_or_default();
        Ok(last.into_iter().find(|&(q, _)| self.is_final(q)).map(|(_, f)| f))
    }
}
