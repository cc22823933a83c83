//! Subjects: all short ones, or ones made to match a pattern and to nearly match it.

use itertools::Itertools;
use rexamine_syntax::{CharSet, Expr, Kind, Pattern};

use super::patterns::Letters;
use super::random::Random;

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

/// The subjects for one pattern: all very short ones, some random ones, and likely matches with
/// their near misses.
pub(super) fn chosen_for(
    pattern: Option<&Pattern>,
    letters: &Letters,
    random: &mut Random,
) -> Vec<String> {
    let mut sampler = Sampler { letters, captured: Vec::new(), steps: 0, random };
    let outsider = sampler.random.choice(&letters.others).copied();
    let outsider = outsider.or_else(|| "bcd".chars().find(|c| !letters.main.contains(c)));
    let alphabet: String = letters.main.iter().take(2).copied().chain(outsider).collect();
    let mut subjects: Vec<String> = every_subject(&alphabet, 2).collect();
    subjects.extend(every_subject(&letters.main.iter().take(2).collect::<String>(), 3));
    for _ in 0..6 {
        let length = sampler.random.within(3..=7);
        subjects.push(sampler.random_text(length).into_iter().collect());
    }
    if let Some(pattern) = pattern {
        subjects.extend((0..20).map(|_| sampler.near_match(pattern).into_iter().collect()));
    }
    subjects.into_iter().unique().collect()
}

/// One subject, likely to match or nearly match.
pub(super) fn one_for(pattern: Option<&Pattern>, letters: &Letters, random: &mut Random) -> String {
    let mut sampler = Sampler { letters, captured: Vec::new(), steps: 0, random };
    let length = sampler.random.below(12);
    let near_match = pattern.filter(|_| length > 5).map(|pattern| sampler.near_match(pattern));
    near_match.unwrap_or_else(|| sampler.random_text(length)).into_iter().collect()
}

/// A likely match stops growing once it is longer than this.
const LONGEST_SAMPLE: usize = 48;
/// The most nodes that one sample may visit. Nested counts around something empty would otherwise
/// run on without ever reaching that length.
const MOST_STEPS: usize = 100_000;

struct Sampler<'s, 'd> {
    letters: &'s Letters,
    /// The text of each group in the current sample, for backreferences to repeat.
    captured: Vec<Vec<char>>,
    steps: usize,
    random: &'s mut Random<'d>,
}

impl Sampler<'_, '_> {
    fn letter(&mut self) -> char {
        let other = self.random.choice(&self.letters.others).filter(|_| self.random.below(4) == 0);
        other.or_else(|| self.random.choice(&self.letters.main)).copied().unwrap_or('a')
    }

    fn random_text(&mut self, length: usize) -> Vec<char> {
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
    fn near_match(&mut self, pattern: &Pattern) -> Vec<char> {
        let mut text = self.sample(pattern);
        for _ in 0..self.random.within(0..=2) {
            let place = self.random.within(0..=text.len());
            let one = place..text.len().min(place + 1);
            let (range, inserted) = match self.random.below(10) {
                0 => (one, Vec::new()),
                1 => (one, self.random_text(1)),
                2 => (place..place, self.random_text(1)),
                3 => (place..place, text[one].to_vec()),
                4 => (place..text.len(), self.sample(pattern)),
                5 => (0..0, self.sample(pattern)),
                6 => (one.clone(), text[one].iter().flat_map(|&c| other_case(c)).collect()),
                7 => (0..0, self.padding()),
                8 => (text.len()..text.len(), self.padding()),
                _ => (0..0, self.random_text(3)),
            };
            text.splice(range, inserted);
        }
        text
    }

    /// Text to put around a match. It is mostly short, and sometimes just long enough that engines
    /// switch to vector instructions.
    fn padding(&mut self) -> Vec<char> {
        match self.random.below(12) {
            0 => vec!['z'; self.random.within(14..=34)],
            1 => vec!['z'; self.random.within(62..=70)],
            2 => self.random_text(18),
            length => self.random_text(1 + length % 2),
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
                if let Some(branch) = self.random.choice(&expr.children()) {
                    self.extend(branch, text);
                }
            }
            Kind::Repeat(quantifier, body) => {
                let count = quantifier.min.min(20) + self.random.below(3) as u32;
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
            Kind::Call(_) => text.extend(self.random_text(2)),
            Kind::Look(..) if self.random.chance(1, 2) => {}
            _ => expr.children().into_iter().for_each(|child| self.extend(child, text)),
        }
    }

    /// Usually one of the case's letters that is in `set`. Otherwise, a character at or just beyond
    /// an edge of one of its ranges.
    fn member(&mut self, set: &CharSet) -> Option<char> {
        if self.random.below(8) > 0
            && let Some(usual) = (0..6).map(|_| self.letter()).find(|&c| set.contains(c))
        {
            return Some(usual);
        }
        // Later ranges move with each version of Unicode, and engines follow different versions.
        let early = set.ranges().iter().take_while(|&&(_, last)| last < 0x250).count();
        let &(first, last) = self.random.choice(set.ranges().get(..early.max(1))?)?;
        let last = if last < 0x250 { last } else { first };
        char::from_u32(
            [first, first, last, last, first.saturating_sub(1), last + 1][self.random.below(6)],
        )
    }
}

fn other_case(c: char) -> Option<char> {
    if c.is_lowercase() { c.to_uppercase().next() } else { c.to_lowercase().next() }
}
