//! The subjects that are tried with a changed pattern.

use itertools::Itertools;
use rexamine_oracle::Case;
use rexamine_oracle::generate::every_subject;

fn is_long(subject: &str) -> bool {
    Case::new("", subject).has_long_subject()
}

/// `subject` with a stretch left out, shortest first. On a long subject the small cuts wait until
/// it is short.
pub(super) fn shorter(subject: &str) -> Vec<String> {
    let chars = subject.chars().collect_vec();
    let without = |start: usize, length: usize| -> String {
        chars[..start].iter().chain(chars.iter().skip(start + length)).collect()
    };
    if chars.len() <= 6 {
        let cuts = (1..=chars.len())
            .rev()
            .flat_map(|length| (0..=chars.len() - length).map(move |start| (start, length)));
        return cuts.map(|(start, length)| without(start, length)).unique().collect();
    }
    let lengths = std::iter::successors(Some(chars.len()), |&n| (n > 1).then(|| n.div_ceil(2)));
    let cuts = lengths
        .take(9)
        .flat_map(|length| (0..chars.len()).step_by(length).map(move |start| (start, length)));
    cuts.map(|(start, length)| without(start, length)).unique().collect()
}

/// `subject` with one character replaced by an earlier one of `abc`.
pub(super) fn plainer(subject: &str) -> Vec<String> {
    let places = subject.char_indices().take(100).cartesian_product("abc".chars());
    let replaced = places.filter(|&((_, old), new)| !"abc".contains(old) || new < old);
    replaced
        .map(|((at, old), new)| {
            format!("{}{new}{}", &subject[..at], &subject[at + old.len_utf8()..])
        })
        .collect()
}

/// `subject`, and what is left of it when the pattern has lost a part.
pub(super) fn near(subject: &str) -> Vec<String> {
    if is_long(subject) {
        let (mut without_first, mut without_last) = (subject.chars(), subject.chars());
        let _ = (without_first.next(), without_last.next_back());
        return [subject, without_first.as_str(), without_last.as_str()].map(String::from).into();
    }
    [subject.to_owned()].into_iter().chain(shorter(subject).into_iter().rev().take(12)).collect()
}

/// As [`near`], with longer ones and all short ones. A changed pattern often shows its fault only on
/// another subject.
pub(super) fn anew(subject: &str) -> Vec<String> {
    if is_long(subject) {
        return near(subject);
    }
    let chars = subject.chars().collect_vec();
    let letters: String = chars.iter().copied().chain(['a', 'b']).unique().take(3).collect();
    let stretched = (0..chars.len().min(6)).cartesian_product([1, 2]).map(|(at, more)| {
        let copies = std::iter::repeat_n(&chars[at], more);
        chars[..at].iter().chain(copies).chain(&chars[at..]).collect()
    });
    let short = every_subject(&letters, if letters.chars().count() > 2 { 2 } else { 3 });
    let repeated = [subject.repeat(2), format!("{subject}a"), format!("a{subject}")];
    near(subject).into_iter().chain(short).chain(stretched).chain(repeated).unique().collect()
}
