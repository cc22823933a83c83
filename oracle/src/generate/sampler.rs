//! Text that a pattern is likely to match, and near misses.

use rexamine_syntax::{CharSet, Expr, Kind, Pattern, Quantifier};

use super::features::Tier;
use super::letters::{self, Letters};
use super::random::Random;
use super::subjects::Source;

/// A likely match of a small pattern stops growing once it is longer than this.
const LONGEST_SAMPLE: usize = 48;
/// The same for a large pattern.
const LONGEST_LARGE_SAMPLE: usize = 70_000;
/// The most nodes that one sample may visit, beyond a few for each character. Nested counts around
/// something empty would otherwise run on without ever reaching that length.
const MOST_STEPS: usize = 100_000;
/// A count above this is a large one.
const SMALL_COUNT: u32 = 20;

pub(super) struct Sampler<'s, 'd> {
    letters: &'s Letters,
    tier: Tier,
    /// The text of each group in the current sample, for backreferences to repeat.
    captured: Vec<Vec<char>>,
    /// The first half of a character, in a dialect whose sets hold UTF-16 units.
    high_surrogate: Option<u16>,
    steps: usize,
    longest: usize,
    /// How many more calls may be followed into their groups.
    calls: usize,
    /// How often one loop without a maximum is to iterate in the current sample.
    stretch: usize,
    /// Out of 8 characters, how many are the case's own letters if those fit. The others lie at the
    /// edges of their sets.
    own_letters: usize,
    pub random: &'s mut Random<'d>,
}

impl<'s, 'd> Sampler<'s, 'd> {
    pub fn new(source: Source<'s>, random: &'s mut Random<'d>) -> Self {
        let Source { letters, tier, .. } = source;
        let (captured, high_surrogate, steps, longest, calls, stretch) = Default::default();
        let own_letters = 7;
        Sampler {
            letters,
            tier,
            captured,
            high_surrogate,
            steps,
            longest,
            calls,
            stretch,
            own_letters,
            random,
        }
    }

    fn letter(&mut self) -> char {
        let other = self.random.choice(&self.letters.others).filter(|_| self.random.below(4) == 0);
        other.or_else(|| self.random.choice(&self.letters.main)).copied().unwrap_or('a')
    }

    pub fn random_text(&mut self, length: usize) -> Vec<char> {
        (0..length).map(|_| self.letter()).collect()
    }

    pub fn sample(&mut self, pattern: &Pattern) -> Vec<char> {
        self.stretched(pattern, 0)
    }

    /// A sample in which one loop without a maximum iterates `stretch` times.
    pub fn stretched(&mut self, pattern: &Pattern, stretch: usize) -> Vec<char> {
        self.captured.iter_mut().for_each(Vec::clear);
        self.captured.resize(pattern.group_count() + 1, Vec::new());
        let longest = if self.tier == Tier::Large { LONGEST_LARGE_SAMPLE } else { LONGEST_SAMPLE };
        (self.steps, self.stretch, self.longest) = (0, stretch, longest + stretch);
        if self.tier != Tier::Usual {
            self.own_letters = [8, 7, 4, 0][self.random.below(4)];
            self.calls = if self.tier == Tier::Large { 70 } else { 6 };
        }
        let mut text = Vec::with_capacity(16);
        self.extend(pattern, pattern.expr(), &mut text);
        text
    }

    /// A likely match, left whole, or changed, overlapped with another, or padded.
    pub fn near_match(&mut self, pattern: &Pattern) -> Vec<char> {
        let mut text = self.sample(pattern);
        for _ in 0..self.random.within(0..=2) {
            let mut place = self.random.within(0..=text.len());
            // Of a long text, the ends are the likeliest to go unchecked.
            if self.tier == Tier::Large && self.random.chance(1, 3) {
                place = [0, text.len().saturating_sub(1)][self.random.below(2)];
            }
            let one = place..text.len().min(place + 1);
            let old = text.get(place).copied();
            let kinds = if self.tier == Tier::Usual { 10 } else { 13 };
            let (range, inserted) = match self.random.below(kinds) {
                0 => (one, Vec::new()),
                1 => (one, self.random_text(1)),
                2 => (place..place, self.random_text(1)),
                3 => (place..place, Vec::from_iter(old)),
                4 => (place..text.len(), self.sample(pattern)),
                5 => (0..0, self.sample(pattern)),
                6 if self.tier == Tier::Usual => (one, Vec::from_iter(old.and_then(other_case))),
                6 | 10 => (one, Vec::from_iter(old.map(|c| letters::any_case(c, self.random)))),
                7 => (0..0, self.padding()),
                8 => (text.len()..text.len(), self.padding()),
                9 => (0..0, self.random_text(3)),
                _ => (one, Vec::from_iter(old.and_then(|c| letters::lookalike(c, self.random)))),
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

    fn is_full(&self, text: &[char]) -> bool {
        text.len() > self.longest || self.steps > MOST_STEPS + 8 * text.len()
    }

    /// Appends text that `expr` would match if its assertions held.
    fn extend(&mut self, pattern: &Pattern, expr: &Expr, text: &mut Vec<char>) {
        self.steps += 1;
        match &expr.kind {
            _ if self.is_full(text) => {}
            Kind::Chars(set) => text.extend(self.member(set)),
            // Each call that is followed can add the whole depth of the pattern.
            _ => {
                stacker::maybe_grow(64 << 10, 1 << 20, || self.extend_by_kind(pattern, expr, text))
            }
        }
    }

    fn extend_by_kind(&mut self, pattern: &Pattern, expr: &Expr, text: &mut Vec<char>) {
        match &expr.kind {
            Kind::Concat(parts) => parts.iter().for_each(|part| self.extend(pattern, part, text)),
            Kind::Alt(branches) => {
                if let Some(branch) = self.random.choice(branches) {
                    self.extend(pattern, branch, text);
                }
            }
            Kind::Conditional(..) => {
                if let Some(branch) = self.random.choice(&expr.children()) {
                    self.extend(pattern, branch, text);
                }
            }
            Kind::Repeat(quantifier, body) => {
                // Most long runs repeat their first iteration, so that nothing in them ends the loop early.
                let (count, start) = (self.count(*quantifier), text.len());
                let repeats = count > 2 * SMALL_COUNT && self.random.below(4) > 0;
                let mut first = None;
                for _ in 0..count {
                    match first.clone() {
                        _ if self.is_full(text) => break,
                        Some(first) => text.extend_from_within(first),
                        None => self.extend(pattern, body, text),
                    }
                    first = first.or(repeats.then_some(start..text.len()));
                    self.steps += 1;
                }
            }
            Kind::Group(number, body) => {
                let start = text.len();
                self.extend(pattern, body, text);
                text[start..].clone_into(&mut self.captured[*number]);
            }
            Kind::Backref(number, fold) => {
                let recases =
                    fold.is_some() && self.tier != Tier::Usual && self.random.chance(1, 2);
                let again = self.captured.get(*number).into_iter().flatten();
                text.extend(
                    again.map(|&c| if recases { letters::any_case(c, self.random) } else { c }),
                );
            }
            Kind::Call(_) if self.tier == Tier::Usual => text.extend(self.random_text(2)),
            Kind::Call(number) if self.calls > 0 => {
                self.calls -= 1;
                self.extend(pattern, pattern.expr().group(*number).unwrap_or(pattern.expr()), text);
            }
            Kind::Look(look, _) if self.tier == Tier::Large && look.behind && !look.negated => {
                expr.each_child().for_each(|body| self.extend(pattern, body, text));
            }
            Kind::Look(..) if self.random.chance(1, 2) => {}
            _ => expr.each_child().for_each(|child| self.extend(pattern, child, text)),
        }
    }

    /// How often a loop iterates. Large counts are met exactly, or missed by one.
    fn count(&mut self, Quantifier { min, max, .. }: Quantifier) -> u32 {
        if max.is_none() && self.stretch > 0 && self.random.below(3) > 0 {
            return min.max(std::mem::take(&mut self.stretch) as u32);
        }
        let top = max.unwrap_or(min);
        if self.tier == Tier::Large && top > SMALL_COUNT {
            let between = self.random.within(min as usize..=top as usize) as u32;
            let counts = [min, top, top, between, min.saturating_sub(1), top.saturating_add(1)];
            return counts[self.random.below(counts.len())];
        }
        // In a deep nest of optional parts, the innermost would else never be reached.
        let is_keen = self.tier == Tier::Large && self.own_letters == 8;
        let more = if is_keen { 1 } else { self.random.below(3) as u32 };
        (min.min(SMALL_COUNT) + more).min(max.unwrap_or(u32::MAX))
    }

    /// Usually one of the case's letters that is in `set`. Otherwise, a character at or just beyond
    /// an edge of one of its ranges.
    fn member(&mut self, set: &CharSet) -> Option<char> {
        if self.tier != Tier::Usual
            && let Some(only) = set.only_member()
        {
            return self.character(only);
        }
        if self.random.below(8) >= 8 - self.own_letters
            && let Some(usual) = (0..6).map(|_| self.letter()).find(|&c| set.contains(c))
        {
            return Some(usual);
        }
        if self.tier == Tier::Usual {
            let early = set.ranges().iter().take_while(|&&(_, last)| last < 0x250).count();
            let &(first, last) = self.random.choice(set.ranges().get(..early.max(1))?)?;
            let last = if last < 0x250 { last } else { first };
            let edges = [first, first, last, last, first.saturating_sub(1), last + 1];
            let edge = edges[self.random.below(6)];
            return if edge < 0x250 { char::from_u32(edge) } else { letters::settled(edge) };
        }
        // One wrong character spoils a long sample, so those get theirs from `near_match` alone.
        let kinds = if self.tier == Tier::Large { 3 } else { 5 };
        (0..4).find_map(|_| {
            let &(first, last) = self.random.choice(set.ranges())?;
            let inside = self.random.within(first as usize..=last as usize) as u32;
            let code = [first, last, inside, first.saturating_sub(1), last + 1];
            letters::settled(code[self.random.below(kinds)])
        })
    }

    /// The character with this code, or the one that this half of a surrogate pair completes.
    fn character(&mut self, code: u32) -> Option<char> {
        let high = self.high_surrogate.take();
        char::from_u32(code).or_else(|| {
            self.high_surrogate = Some(code as u16);
            char::decode_utf16([high?, code as u16]).next()?.ok()
        })
    }
}

fn other_case(c: char) -> Option<char> {
    if c.is_lowercase() { c.to_uppercase().next() } else { c.to_lowercase().next() }
}
