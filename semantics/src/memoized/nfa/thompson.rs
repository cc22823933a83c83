//! T(E), the Thompson automaton of a memoized expression (Section 6.2.2).

use rexamine_syntax::Refusal;

use super::Mnfa;
use crate::budget::Budget;
use crate::memoized::Memoized;
use crate::term::{Form, Term, foreign_operator};

impl Mnfa {
    /// T(E), for strings of the letters in `alphabet`. Its states are numbered as the labels of Ē.
    pub fn thompson(e: &Memoized, alphabet: &str) -> Result<Mnfa, Refusal> {
        let (mut mnfa, letters) = (Mnfa::default(), e.reading.subject(alphabet)?);
        let (_, last) = mnfa.add(&e.reading.term, &letters, &Budget::new())?;
        mnfa.states[last].is_final = true;
        Ok(mnfa)
    }

    /// Adds the states of a subexpression, and gives the initial and the final one.
    fn add(
        &mut self,
        e: &Term,
        letters: &[char],
        budget: &Budget,
    ) -> Result<(usize, usize), Refusal> {
        let add = |mnfa: &mut Mnfa, e| budget.descend(|| mnfa.add(e, letters, budget));
        let state = |mnfa: &mut Mnfa| mnfa.add_state(mnfa.states.len());
        let (ends, epsilons) = match e.form() {
            Form::Empty => {
                let (q, f) = (state(self), state(self));
                ((q, f), vec![(q, f)])
            }
            Form::Chars(set) => {
                let (q, f) = (state(self), state(self));
                budget.spend(letters.len())?;
                letters
                    .iter()
                    .filter(|&&a| set.contains(a))
                    .for_each(|&a| self.connect(q, Some(a), f));
                ((q, f), vec![])
            }
            Form::Alt(h, i) => {
                let (q, h, i, f) = (state(self), add(self, h)?, add(self, i)?, state(self));
                ((q, f), vec![(q, h.0), (q, i.0), (h.1, f), (i.1, f)])
            }
            Form::Concat(h, i) => {
                let (h, i) = (add(self, h)?, add(self, i)?);
                ((h.0, i.1), vec![(h.1, i.0)])
            }
            Form::Star(h) | Form::LazyStar(h) => {
                let (q, h, f) = (state(self), add(self, h)?, state(self));
                ((q, f), vec![(q, h.0), (q, f), (h.1, h.0), (h.1, f)])
            }
            Form::MemoizedLeft(h) => {
                return add(self, h).inspect(|&(q, _)| self.states[q].is_memoized = true);
            }
            Form::MemoizedRight(h) => {
                return add(self, h).inspect(|&(_, f)| self.states[f].is_memoized = true);
            }
            Form::Group(_, h) => return add(self, h),
            Form::Not(_) | Form::Atomic(_) => return Err(foreign_operator()),
        };
        epsilons.into_iter().for_each(|(from, to)| self.connect(from, None, to));
        Ok(ends)
    }
}
