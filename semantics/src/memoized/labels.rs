//! The labelled expression Ē of Section 6.2.2, and which label may follow which in its words.

use std::fmt::Write;

use rexamine_syntax::{CharSet, Refusal};

use super::Step;
use crate::budget::Budget;
use crate::term::{Form, Term, foreign_operator};

/// One label of Ē.
#[derive(Clone, Debug, Default)]
pub(super) struct Label {
    pub memoized: bool,
    /// The labels that may stand directly after it.
    pub next: Vec<usize>,
    /// The letters that stand between it and the label one higher, if it opens a letter.
    pub letters: Option<CharSet>,
}

/// Ē. Its labels are numbered from the left, so each word begins with 0 and ends with the highest.
#[derive(Clone, Debug, Default)]
pub(super) struct Labelled {
    pub labels: Vec<Label>,
    /// Each label, with the text that precedes it.
    before: Vec<String>,
    text: String,
}

impl Labelled {
    pub fn of(term: &Term) -> Result<Labelled, Refusal> {
        let mut labelled = Labelled::default();
        labelled.add(term, &Budget::new())?;
        Ok(labelled)
    }

    /// Writes E₀, and gives its first and last label.
    fn add(&mut self, e: &Term, budget: &Budget) -> Result<(usize, usize), Refusal> {
        budget.descend(|| match e.form() {
            // ε becomes 0 ε 0.
            Form::Empty => {
                let (open, close) = (self.label(""), self.label("ε"));
                self.follow(open, [close]);
                Ok((open, close))
            }
            Form::Chars(set) if set.is_empty() => {
                Err(Refusal::unsupported("the definition of runs has no empty class"))
            }
            // a becomes 0 a 0.
            Form::Chars(set) => {
                let only = set.only_member().and_then(char::from_u32);
                let open = self.label("");
                self.labels[open].letters = Some(set.clone());
                Ok((open, self.label(&only.map_or_else(|| format!("{set:?}"), String::from))))
            }
            // H|I becomes 0 (H₀|I₀) 0.
            Form::Alt(h, i) => {
                let open = self.label("");
                self.text.push('(');
                let h = self.add(h, budget)?;
                self.text.push('|');
                let i = self.add(i, budget)?;
                let close = self.label(")");
                self.follow(open, [h.0, i.0]);
                self.follow(h.1, [close]);
                self.follow(i.1, [close]);
                Ok((open, close))
            }
            // HI becomes H₀ I₀.
            Form::Concat(h, i) => {
                let (h, i) = (self.add(h, budget)?, self.add(i, budget)?);
                self.follow(h.1, [i.0]);
                Ok((h.0, i.1))
            }
            // H* becomes 0 (H₀)* 0.
            Form::Star(h) | Form::LazyStar(h) => {
                let open = self.label("");
                self.text.push('(');
                let h = self.add(h, budget)?;
                let close = self.label(")*");
                self.follow(open, [h.0, close]);
                self.follow(h.1, [h.0, close]);
                Ok((open, close))
            }
            // A mark puts a bar on the first or the last label of its operand.
            Form::MemoizedLeft(h) => {
                self.add(h, budget).inspect(|&(first, _)| self.labels[first].memoized = true)
            }
            Form::MemoizedRight(h) => {
                self.add(h, budget).inspect(|&(_, last)| self.labels[last].memoized = true)
            }
            Form::Group(_, h) => self.add(h, budget),
            Form::Not(_) | Form::Atomic(_) => Err(foreign_operator()),
        })
    }

    fn label(&mut self, after: &str) -> usize {
        self.before.push(std::mem::take(&mut self.text) + after);
        self.labels.push(Label::default());
        self.labels.len() - 1
    }

    fn follow(&mut self, label: usize, next: impl IntoIterator<Item = usize>) {
        self.labels[label].next.extend(next);
    }

    pub fn last(&self) -> usize {
        self.labels.len() - 1
    }

    pub fn step(&self, label: usize) -> Step {
        if self.labels[label].memoized { Step::Memoized(label) } else { Step::Label(label) }
    }

    /// Whether a label is `wanted` that follows `from` without a letter or a pair in `used`.
    pub fn reaches(
        &self,
        from: usize,
        used: impl Fn(usize, usize) -> bool,
        wanted: impl Fn(usize) -> bool,
    ) -> bool {
        let (mut seen, mut pending) = (vec![false; self.labels.len()], vec![from]);
        while let Some(label) = pending.pop() {
            for &next in self.labels[label].next.iter().filter(|&&next| !used(label, next)) {
                if wanted(next) {
                    return true;
                }
                if !std::mem::replace(&mut seen[next], true) {
                    pending.push(next);
                }
            }
        }
        false
    }

    /// Ē as text, with a space between two labels that touch.
    pub fn written(&self) -> String {
        let mut text = String::new();
        for (label, before) in self.before.iter().enumerate() {
            let before = if before.is_empty() && label > 0 { " " } else { before };
            let _ = write!(text, "{before}{}", self.step(label));
        }
        text
    }
}
