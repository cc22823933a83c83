//! The subjects that shrinking tries.

use itertools::Itertools;

use super::text_size;
use crate::Case;
use crate::generate::every_subject;

/// Subjects that are smaller than `subject`, smallest first.
pub(super) fn smaller(subject: &str) -> Vec<String> {
    let chars: Vec<char> = subject.chars().collect();
    let spliced = |start: usize, length: usize, with: Option<char>| -> String {
        chars[..start].iter().chain(&with).chain(chars.iter().skip(start + length)).collect()
    };
    let mut found = Vec::new();
    // Halves, quarters and so on; on a long subject the small cuts wait until it is short.
    let lengths = std::iter::successors(Some(chars.len()), |&n| (n > 1).then(|| n.div_ceil(2)));
    for length in lengths.filter(|&length| length > 0).take(9) {
        found.extend((0..chars.len()).step_by(length).map(|start| spliced(start, length, None)));
    }
    if chars.len() <= 100 {
        for (place, plain) in (0..chars.len()).cartesian_product("abc".chars()) {
            found.push(spliced(place, 1, Some(plain)));
        }
    }
    let size = text_size(subject);
    found.retain(|other| text_size(other) < size);
    found.into_iter().sorted_by_cached_key(|other| text_size(other)).dedup().collect()
}

/// The subjects to try with a changed pattern. A smaller pattern often fails only on another
/// subject, so trying just the old one would stop far from the smallest case.
pub(super) fn nearby(case: &Case) -> Vec<String> {
    let letters: String = case.subject.chars().chain(['a', 'b']).unique().take(3).collect();
    let short = every_subject(&letters, 2);
    let changed = (!case.has_long_subject()).then(|| smaller(&case.subject));
    let changed = changed.into_iter().flatten().rev().take(24);
    [case.subject.clone()].into_iter().chain(short).chain(changed).unique().collect()
}
