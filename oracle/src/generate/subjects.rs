//! Subjects: all short ones, or ones made to match a pattern and to nearly match it.

use itertools::Itertools;
use rexamine_syntax::{CharSet, Expr, Kind, Pattern};

use super::dice::Dice;
use super::random::Letters;

/// Every string of up to `max_len` characters of `alphabet`, shorter ones first.
pub fn every_subject(
    alphabet: &str,
    max_len: usize,
) -> impl Iterator<Item = String> + Send + use<> {
    let letters: Vec<char> = alphabet.chars().unique().collect();
    let longest = if letters.is_empty() { 0 } else { max_len };
    (0..=longest).flat_map(move |length| {
        let places = std::iter::repeat_n(letters.clone(), length);
        places.multi_cartesian_product().map(String::from_iter)
    })
}

pub(super) fn chosen_for(
    pattern: Option<&Pattern>,
    letters: &Letters,
    dice: &mut Dice,
) -> Vec<String> {
    let mut sampler = Sampler { letters, captured: Vec::new(), steps: 0, dice };
    let stranger = sampler.dice.choice(&letters.others).copied();
    let stranger = stranger.or_else(|| "bcd".chars().find(|c| !letters.main.contains(c)));
    let alphabet: String = letters.main.iter().take(2).copied().chain(stranger).collect();
    let mut subjects: Vec<String> = every_subject(&alphabet, 2).collect();
    subjects.extend(every_subject(&letters.main.iter().take(2).collect::<String>(), 3));
    for _ in 0..6 {
        let length = sampler.dice.within(3..=7);
        subjects.push(sampler.noise(length).into_iter().collect());
    }
    if let Some(pattern) = pattern {
        subjects.extend((0..20).map(|_| sampler.near(pattern).into_iter().collect()));
    }
    subjects.into_iter().unique().collect()
}

/// One subject, likely to match or nearly match.
pub(super) fn one_for(pattern: Option<&Pattern>, letters: &Letters, dice: &mut Dice) -> String {
    let mut sampler = Sampler { letters, captured: Vec::new(), steps: 0, dice };
    let length = sampler.dice.below(12);
    let near = pattern.filter(|_| length > 5).map(|pattern| sampler.near(pattern));
    near.unwrap_or_else(|| sampler.noise(length)).into_iter().collect()
}

const LONGEST_SAMPLE: usize = 48;
/// Nested counts multiply, and around something empty they never reach that length.
const MOST_STEPS: usize = 100_000;

struct Sampler<'s, 'd> {
    letters: &'s Letters,
    captured: Vec<Vec<char>>,
    steps: usize,
    dice: &'s mut Dice<'d>,
}

impl Sampler<'_, '_> {
    fn letter(&mut self) -> char {
        let other = self.dice.choice(&self.letters.others).filter(|_| self.dice.below(4) == 0);
        other.or_else(|| self.dice.choice(&self.letters.main)).copied().unwrap_or('a')
    }

    fn noise(&mut self, length: usize) -> Vec<char> {
        (0..length).map(|_| self.letter()).collect()
    }

    fn sample(&mut self, pattern: &Pattern) -> Vec<char> {
        let mut text = Vec::new();
        self.captured = vec![Vec::new(); pattern.group_count() + 1];
        self.steps = 0;
        self.extend(pattern.expr(), &mut text);
        text
    }

    /// A likely match, left whole, or changed, overlapped with another, or padded.
    fn near(&mut self, pattern: &Pattern) -> Vec<char> {
        let mut text = self.sample(pattern);
        for _ in 0..self.dice.within(0..=2) {
            let place = self.dice.within(0..=text.len());
            let one = place..text.len().min(place + 1);
            let (range, inserted) = match self.dice.below(10) {
                0 => (one, Vec::new()),
                1 => (one, self.noise(1)),
                2 => (place..place, self.noise(1)),
                3 => (place..place, text[one].to_vec()),
                4 => (place..text.len(), self.sample(pattern)),
                5 => (0..0, self.sample(pattern)),
                6 => (one.clone(), text[one].iter().flat_map(|&c| other_case(c)).collect()),
                7 => (0..0, self.padding()),
                8 => (text.len()..text.len(), self.padding()),
                _ => (0..0, self.noise(3)),
            };
            text.splice(range, inserted);
        }
        text
    }

    /// Mostly short. The long ones pass the sizes at which engines switch to vector code.
    fn padding(&mut self) -> Vec<char> {
        match self.dice.below(12) {
            0 => vec!['z'; self.dice.within(14..=34)],
            1 => vec!['z'; self.dice.within(62..=70)],
            2 => self.noise(18),
            length => self.noise(1 + length % 2),
        }
    }

    /// Appends text that `expr` would match if its assertions held.
    fn extend(&mut self, expr: &Expr, text: &mut Vec<char>) {
        self.steps += 1;
        if text.len() > LONGEST_SAMPLE || self.steps > MOST_STEPS {
            return;
        }
        match &expr.kind {
            Kind::Chars(set) => text.extend(self.member(set)),
            Kind::Alt(_) | Kind::Conditional(..) => {
                if let Some(branch) = self.dice.choice(&expr.children()) {
                    self.extend(branch, text);
                }
            }
            Kind::Repeat(quantifier, body) => {
                let count = quantifier.min.min(20) + self.dice.below(3) as u32;
                (0..count.min(quantifier.max.unwrap_or(count)))
                    .for_each(|_| self.extend(body, text));
            }
            Kind::Group(number, body) => {
                let start = text.len();
                self.extend(body, text);
                self.captured[*number] = text[start..].to_vec();
            }
            Kind::Backref(number, _) => {
                text.extend(self.captured.get(*number).into_iter().flatten())
            }
            Kind::Call(_) => text.extend(self.noise(2)),
            Kind::Look(..) if self.dice.chance(1, 2) => {}
            _ => expr.children().into_iter().for_each(|child| self.extend(child, text)),
        }
    }

    /// A usual letter that is in `set`, or one at or just beyond the edge of a range of it.
    fn member(&mut self, set: &CharSet) -> Option<char> {
        if self.dice.below(8) > 0
            && let Some(usual) = (0..6).map(|_| self.letter()).find(|&c| set.contains(c))
        {
            return Some(usual);
        }
        // Later ranges move with each version of Unicode, and engines follow different versions.
        let early = set.ranges().iter().take_while(|&&(_, last)| last < 0x250).count();
        let &(first, last) = self.dice.choice(set.ranges().get(..early.max(1))?)?;
        let last = if last < 0x250 { last } else { first };
        char::from_u32(
            [first, first, last, last, first.saturating_sub(1), last + 1][self.dice.below(6)],
        )
    }
}

fn other_case(c: char) -> Option<char> {
    if c.is_lowercase() { c.to_uppercase().next() } else { c.to_lowercase().next() }
}
