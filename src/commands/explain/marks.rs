//! A pattern and a subject, with marks that stay under their characters.

use rexamine_differential::quote;
use rexamine_oracle::Span;
use rexamine_oracle::explain::Reason;
use unicode_width::UnicodeWidthStr;

pub const GOOD: &str = "\x1b[1;32m";
const PASSED_OVER: &str = "\x1b[1;33m";
pub const PLAIN: &str = "\x1b[0m";
const COLUMNS: usize = 92;

/// A text as it is shown, and the marks for the line below it.
struct Marked {
    text: String,
    marks: String,
}

/// The pattern and the subject with the reason's places marked: side by side if they fit.
pub fn places(pattern: &str, subject: &str, reason: &Reason) -> String {
    let in_characters = |span: Span| {
        let count = |bytes| pattern.get(..bytes).map_or(0, |before: &str| before.chars().count());
        Span::new(count(span.start), count(span.end))
    };
    let chosen = reason.in_pattern.iter().map(|&span| (in_characters(span), '^'));
    let in_pattern: Vec<_> =
        chosen.chain(reason.passed_over.map(|span| (in_characters(span), '~'))).collect();
    let shown: Vec<Marked> =
        [(pattern, in_pattern), (subject, Vec::from_iter(reason.in_subject.map(|s| (s, '^'))))]
            .into_iter()
            .filter(|(_, marks)| !marks.is_empty())
            .map(|(text, marks)| marked(text, &marks))
            .collect();
    let coloured = |marks: &str| {
        let marks = marks.trim_end().replace('^', &format!("{GOOD}^{PLAIN}"));
        marks.replace('~', &format!("{PASSED_OVER}~{PLAIN}"))
    };
    let lines = |text: &str, marks: &str| format!("  {}\n  {}\n", text.trim_end(), coloured(marks));
    match &shown[..] {
        [left, right] if left.text.width() + 5 + right.text.width() <= COLUMNS => lines(
            &format!("{}    {}", left.text, right.text),
            &format!("{}    {}", left.marks, right.marks),
        ),
        _ => shown.iter().map(|one| lines(&one.text, &one.marks)).collect(),
    }
}

/// An empty span is marked at the character after it. A long text is cut around its first mark.
fn marked(text: &str, spans: &[(Span, char)]) -> Marked {
    // Every cell is at least one column wide, since what is narrower is written as an escape.
    let cell = |c: char| {
        let shown = quote::visible(&c.to_string());
        if shown.width() == 0 { c.escape_unicode().to_string() } else { shown }
    };
    let cells: Vec<String> = text.chars().chain([' ']).map(cell).collect();
    let focus = spans[0].0.start.min(cells.len() - 1);
    let fitting = |cells: &mut dyn Iterator<Item = &String>, room: usize| {
        cells
            .scan(0, |used, cell| {
                *used += cell.width();
                (*used <= room).then_some(())
            })
            .count()
    };
    let rest: usize = cells[focus..].iter().take(COLUMNS).map(|cell| cell.width()).sum();
    let first = focus
        - fitting(&mut cells[..focus].iter().rev(), (COLUMNS - 2).saturating_sub(rest).max(30));
    let end = first + fitting(&mut cells[first..].iter(), COLUMNS - 2);
    let mut shown = Marked { text: String::new(), marks: String::new() };
    let mut push = |cell: &str, mark: char| {
        shown.text += cell;
        shown.marks.extend(std::iter::repeat_n(mark, cell.width()));
    };
    if first > 0 {
        push("…", ' ');
    }
    for (index, cell) in cells.iter().enumerate().take(end).skip(first) {
        let covers =
            |(span, _): &&(Span, char)| span.range().contains(&index) || span.start == index;
        push(cell, spans.iter().find(covers).map_or(' ', |&(_, mark)| mark));
    }
    if end + 1 < cells.len() {
        push("…", ' ');
    }
    shown
}
