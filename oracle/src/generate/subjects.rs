//! Subjects: all short ones, or ones made to match a pattern and to nearly match it.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rexamine_syntax::Pattern;

use super::features::Tier;
use super::letters::Letters;
use super::random::Random;
use super::sampler::Sampler;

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

/// What the subjects of one pattern are drawn from.
#[derive(Clone, Copy)]
pub(super) struct Source<'s> {
    pub pattern: Option<&'s Pattern>,
    pub letters: &'s Letters,
    pub tier: Tier,
    /// The most characters of filler in a long subject.
    pub filler: usize,
    /// Whether that filler mostly lies inside the match.
    pub is_filler_inside: bool,
}

/// The likely matches of a large pattern stop once they have this many bytes together. The first
/// few get more room.
const ROOM: usize = 6000;

impl Source<'_> {
    /// All very short subjects, some random ones, and likely matches with their near misses.
    pub fn chosen(self, random: &mut Random) -> Vec<String> {
        let (Letters { main, others, .. }, mut sampler) =
            (self.letters, Sampler::new(self, random));
        let outsider = sampler.random.choice(others).copied();
        let outsider = outsider.or_else(|| "bcd".chars().find(|c| !main.contains(c)));
        let two = main.iter().take(2).copied().collect_vec();
        let mut subjects = Vec::with_capacity(48);
        let mut add = |subject: String| {
            if !subjects.contains(&subject) {
                subjects.push(subject);
            }
        };
        if self.tier != Tier::Large {
            each_word(&two.iter().copied().chain(outsider).collect_vec(), 0..=2, &mut add);
            each_word(&two, 3..=3, &mut add);
        }
        if self.tier != Tier::Usual {
            each_word(&main.iter().chain(others).take(8).copied().collect_vec(), 0..=1, &mut add);
        }
        for _ in 0..6 {
            let length = sampler.random.within(3..=7);
            add(sampler.random_text(length).into_iter().collect());
        }
        let Some(pattern) = self.pattern else { return subjects };
        let (mut bytes, count) =
            (0, if self.tier == Tier::Large && self.filler <= ROOM { 32 } else { 20 });
        for index in 0..count {
            let subject = String::from_iter(sampler.near_match(pattern));
            bytes += subject.len();
            add(subject);
            if bytes > ROOM * if index >= 8 { 1 } else { 8 } {
                break;
            }
        }
        let long = if self.filler == 0 { 0 } else { 8 };
        (0..long).for_each(|_| add(sampler.long_subject(pattern, self)));
        subjects
    }

    /// One subject, likely to match or nearly match.
    pub fn one(self, random: &mut Random) -> String {
        let mut sampler = Sampler::new(self, random);
        let length = sampler.random.below(12);
        match self.pattern.filter(|_| length > 5 || self.tier == Tier::Large) {
            Some(pattern) if length < 4 => sampler.long_subject(pattern, self),
            Some(pattern) => sampler.near_match(pattern).into_iter().collect(),
            None => sampler.random_text(length).into_iter().collect(),
        }
    }
}

fn each_word(letters: &[char], lengths: RangeInclusive<u32>, mut take: impl FnMut(String)) {
    let base = letters.len();
    for length in lengths {
        for number in 0..base.pow(length) {
            take((0..length).rev().map(|place| letters[number / base.pow(place) % base]).collect());
        }
    }
}
