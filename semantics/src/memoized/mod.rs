//! Runs and ambiguity of memoized regular expressions and automata (van Litsenborgh 2022,
//! Chapter 6).
//!
//! In a pattern, `↦` memoizes the start of what follows it and `↤` the end of what precedes it.
//! Both bind tighter than a quantifier.
//!
//! ```
//! use rexamine_semantics::memoized::{Memoized, Runs};
//! use rexamine_syntax::{Dialect, Flags, Pattern};
//!
//! let ambiguity = |source| {
//!     let pattern = Pattern::parse(source, Flags::NONE, &Dialect::JAVA)?;
//!     Memoized::new(&pattern)?.ambiguity(&"a".repeat(70), Runs::Accepting)
//! };
//! assert_eq!(ambiguity("(a|a)*")?.to_string(), "1180591620717411303424");
//! assert_eq!(ambiguity("↦(a|a)*")?.to_string(), "2");
//! # Ok::<(), rexamine_syntax::Refusal>(())
//! ```

mod ambiguity;
mod labels;
mod nfa;

use std::fmt;

use rexamine_syntax::{Pattern, Refusal};

use crate::budget::Budget;
use crate::term::{Counts, Notation, Reading};
pub use ambiguity::most_compatible;
use labels::Labelled;
pub use nfa::{Criteria, Mnfa};
#[doc(no_inline)]
pub use num_bigint::BigUint;

/// A symbol of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    /// A letter of the subject.
    Letter(char),
    /// A label that is not memoized.
    Label(usize),
    /// A memoized label. The thesis puts a bar on it; here it is written with a `'`.
    Memoized(usize),
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Letter(letter) => write!(f, "{letter}"),
            Step::Label(label) => write!(f, "{label}"),
            Step::Memoized(label) => write!(f, "{label}'"),
        }
    }
}

/// Which runs of a string are meant (Definition 6.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Runs {
    /// R_E(w).
    Accepting,
    /// The prefix runs that have read all of w: the prefixes, up to a label, of the accepting runs
    /// of any string. For those of length k, pass the first k letters.
    Prefix,
}

/// A memoized regular expression.
#[derive(Clone, Debug)]
pub struct Memoized {
    reading: Reading,
    labelled: Labelled,
}

impl Memoized {
    /// Reads a pattern with its marks, or names what the definition lacks for it.
    pub fn new(pattern: &Pattern) -> Result<Self, Refusal> {
        let notation = Notation {
            name: "the definition of runs",
            lookahead: false,
            atomic: false,
            marks: true,
            counts: Counts::UnionOfPowers,
        };
        let reading = notation.read(pattern)?;
        Ok(Memoized { labelled: Labelled::of(&reading.term)?, reading })
    }

    /// The labelled expression Ē, such as `0(1(2a3)*4)*5` for `(a*)*`.
    pub fn labelled(&self) -> String {
        self.labelled.written()
    }

    /// The runs of a string, in order (Definition 6.4).
    pub fn runs(&self, subject: &str, which: Runs) -> Result<Vec<Vec<Step>>, Refusal> {
        let (text, budget) = (self.reading.subject(subject)?, Budget::new());
        let mut runs = Vec::new();
        // The steps up to the last letter, how many letters that is, and the labels since.
        let mut pending = vec![(Vec::new(), 0, vec![0])];
        while let Some((before, read, labels)) = pending.pop() {
            budget.spend(before.len() + labels.len())?;
            let steps = labels.iter().map(|&label| self.labelled.step(label));
            let run: Vec<Step> = before.iter().copied().chain(steps).collect();
            if let Some(next) = self.after_letter(&labels, text.get(read)) {
                let run = [&run, &[Step::Letter(text[read])][..]].concat();
                pending.push((run, read + 1, vec![next]));
            }
            pending.extend(self.longer(&labels).map(|labels| (before.clone(), read, labels)));
            if read == text.len() && self.ends_run(&labels, which) {
                runs.push(run);
            }
        }
        runs.sort();
        Ok(runs)
    }

    /// The ways to add a label to those since the last letter, in which no pair may occur twice.
    fn longer(&self, labels: &[usize]) -> impl Iterator<Item = Vec<usize>> {
        let last = labels[labels.len() - 1];
        let next = self.labelled.labels[last].next.iter();
        next.filter(move |&&next| !has_pair(labels, last, next))
            .map(move |&next| [labels, &[next]].concat())
    }

    /// The label after these labels and this letter, if the letter may follow them.
    fn after_letter(&self, labels: &[usize], letter: Option<&char>) -> Option<usize> {
        let last = labels[labels.len() - 1];
        self.labelled.labels[last].letters.as_ref()?.contains(*letter?).then_some(last + 1)
    }

    /// Whether a run may end with these labels after its last letter.
    fn ends_run(&self, labels: &[usize], which: Runs) -> bool {
        let (e, last) = (&self.labelled, labels[labels.len() - 1]);
        // After a letter every pair is allowed again, and then any run can be completed.
        let completes = |label: usize| label == e.last() || e.labels[label].letters.is_some();
        match which {
            Runs::Accepting => last == e.last(),
            Runs::Prefix => {
                completes(last) || e.reaches(last, |m, n| has_pair(labels, m, n), completes)
            }
        }
    }
}

fn has_pair(labels: &[usize], first: usize, second: usize) -> bool {
    labels.windows(2).any(|pair| pair == [first, second])
}
