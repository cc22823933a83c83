//! Long words, and lists of words. Engines search for them with tables that depend on how a word
//! overlaps itself and the others.

use itertools::Itertools;

use super::random::Random;

fn any(length: usize, letters: &[char], random: &mut Random) -> Vec<char> {
    (0..length).filter_map(|_| random.choice(letters).copied()).collect()
}

/// A word of random letters, or one that repeats itself but for a few places.
pub(super) fn word(length: usize, letters: &[char], random: &mut Random) -> Vec<char> {
    if random.chance(1, 2) {
        return any(length, letters, random);
    }
    let period = any(random.within(1..=9), letters, random);
    let mut word = period.into_iter().cycle().take(length).collect_vec();
    for other in any(random.below(3), letters, random) {
        word[[0, length - 1, random.below(length)][random.below(3)]] = other;
    }
    word
}

/// Words of which many begin or end as an earlier one does, or hold it, or are a part of it.
pub(super) fn list(count: usize, letters: &[char], random: &mut Random) -> Vec<Vec<char>> {
    let shortest = [1, 2, 3, 3, 4, 8][random.below(6)];
    let longest = shortest + [0, 2, 4, 9][random.below(4)];
    let kinship = [0, 2, 5][random.below(3)];
    let mut words: Vec<Vec<char>> = Vec::new();
    for _ in 0..count {
        let mut word = any(random.within(shortest..=longest), letters, random);
        if let Some(older) = random.choice(&words).filter(|_| random.chance(kinship, 8)) {
            let (cut, new) = (random.within(1..=older.len()), &word[..word.len().min(2)]);
            word = match random.below(6) {
                0 => [&older[..cut], new].concat(),
                1 => [new, &older[cut - 1..]].concat(),
                2 => [older, new].concat(),
                3 => [new, older].concat(),
                4 => older[..cut.max(shortest).min(older.len())].to_vec(),
                _ => older[(cut - 1).min(older.len().saturating_sub(shortest))..].to_vec(),
            };
        }
        words.push(word);
    }
    if random.below(4) == 3 {
        words.sort();
    }
    let mut shared = || any([0, 0, 0, 1, 4][random.below(5)], letters, random);
    let (prefix, suffix) = (shared(), shared());
    words.iter().map(|word| [&prefix[..], word, &suffix].concat()).collect()
}
