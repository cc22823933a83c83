//! Subjects of many kilobytes. Engines read them in blocks, and change their method as they go.

use rexamine_syntax::Pattern;

use super::sampler::Sampler;
use super::subjects::Source;

impl Sampler<'_, '_> {
    /// A likely match with filler inside it, before it or after it.
    pub fn long_subject(&mut self, pattern: &Pattern, source: Source) -> String {
        let size = self.random.size(source.filler);
        if source.is_filler_inside || self.random.below(4) == 3 {
            let mut text = self.stretched(pattern, size);
            if text.len() >= size {
                text.extend(self.random_text(1).into_iter().filter(|_| self.random.chance(1, 2)));
                return text.into_iter().collect();
            }
        }
        let core = match self.random.below(4) {
            3 => self.near_match(pattern),
            _ => self.sample(pattern),
        };
        let (core, unit) = (String::from_iter(core), self.unit_of_filler(pattern));
        let mut subject = String::new();
        if self.random.below(6) == 5 {
            subject.extend(self.sample(pattern));
        }
        // The match starts at a power of two, ends there, or lies across it.
        let measure: fn(&str) -> usize = match self.random.below(3) {
            2 => |text| text.chars().count(),
            _ => str::len,
        };
        let edge = if self.random.below(4) == 3 { size } else { 1 << size.ilog2() };
        let before =
            edge.saturating_sub(measure(&subject) + self.random.within(0..=measure(&core) + 1));
        subject += &"z".repeat(before % measure(&unit));
        subject += &unit.repeat(before / measure(&unit));
        subject += &core;
        let after = [0, 0, 1, self.random.below(70), size][self.random.below(5)];
        subject.extend(unit.chars().cycle().take(after));
        subject
    }

    /// What filler repeats: a character that plays no part, a false start, or the case's letters.
    fn unit_of_filler(&mut self, pattern: &Pattern) -> String {
        let idle = ["z", "z", "z", " ", "\n", "z ", "ž", "中", "🙂"];
        let mut unit = match self.random.below(8) {
            0..=3 => return idle[self.random.below(idle.len())].to_owned(),
            4 => return String::from_iter(self.random_text(1)),
            5 => return String::from_iter(self.random_text(61)),
            _ => self.sample(pattern),
        };
        if self.random.chance(1, 2) {
            unit.truncate(self.random.below(unit.len()));
        } else {
            unit.drain(..self.random.within(unit.len().min(1)..=unit.len()));
        }
        unit.into_iter().chain(['z']).collect()
    }
}
