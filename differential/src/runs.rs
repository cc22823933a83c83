//! Long repetitions in a text, which people are shown as a count.

/// The most characters that are taken for what repeats.
const LONGEST_UNIT: usize = 12;
/// A shorter repetition is easier to read in full.
const SHORTEST_RUN: usize = 32;

/// `text` with `run` written in place of each long repetition, and `plain` applied to the rest and
/// to what repeats.
pub(crate) fn abbreviated(
    text: &str,
    plain: impl Fn(&str) -> String,
    run: impl Fn(String, usize) -> String,
) -> String {
    let (mut shown, mut written, mut at) = (String::new(), 0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let units = rest.char_indices().skip(1).take(LONGEST_UNIT).map(|(end, _)| &rest[..end]);
        let copies = |unit: &str| (rest.len() - rest.trim_start_matches(unit).len()) / unit.len();
        let is_long = |&(unit, count): &(&str, usize)| {
            count > 3 && count * unit.chars().count() >= SHORTEST_RUN
        };
        match units.map(|unit| (unit, copies(unit))).find(is_long) {
            Some((unit, count)) => {
                shown += &(plain(&text[written..at]) + &run(plain(unit), count));
                at += count * unit.len();
                written = at;
            }
            None => at += first.len_utf8(),
        }
    }
    shown + &plain(&text[written..])
}

/// `text` for a reader: `⟦ab × 500⟧c`.
pub(crate) fn counted(text: &str, plain: impl Fn(&str) -> String) -> String {
    abbreviated(text, plain, |unit, count| format!("⟦{unit} × {count}⟧"))
}

pub(crate) fn has_run(text: &str) -> bool {
    counted(text, str::to_owned) != text
}
