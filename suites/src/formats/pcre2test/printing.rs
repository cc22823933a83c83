//! Results as pcre2test prints them: the text of each group, and no offsets.

use rexamine_syntax::{Answer, Span};

use crate::test::{OrNotRun, unsupported};

const NO_MATCH: &str = "No match";
const UNSET: &str = "<unset>";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Printing {
    pub(super) utf: bool,
    /// What follows each match is printed too.
    pub(super) rest: bool,
}

/// The group, the mark and the text of a line such as ` 1: abc` or ` 0+ def`.
pub(super) fn group_line(line: &str) -> Option<(usize, char, &str)> {
    let at = line.find([':', '+'])?;
    let digits = line[..at].strip_prefix(' ').filter(|_| at == 2).unwrap_or(&line[..at]);
    let text = &line[at + 1..];
    let text = if text.is_empty() { text } else { text.strip_prefix(' ')? };
    let is_number = at >= 2 && !digits.starts_with('0') || line.starts_with(" 0");
    Some((digits.parse().ok().filter(|_| is_number)?, line.as_bytes()[at].into(), text))
}

impl Printing {
    /// The lines of a transcript that [`lines`](Self::lines) would give. Marks, and unset groups,
    /// which the numbers of the others imply, are left out.
    pub(super) fn read<'l>(self, results: impl Iterator<Item = &'l str>) -> OrNotRun<Vec<String>> {
        let mut lines = Vec::new();
        for line in results {
            match group_line(line) {
                Some((_, ':', UNSET | "<unchanged>")) => {}
                Some((number, ':', text)) => lines.push(format!("{number}: {text}")),
                Some((0, _, text)) if self.rest => lines.push(format!("0+ {text}")),
                Some(_) => {}
                None if line.starts_with(NO_MATCH) => lines.push(NO_MATCH.into()),
                None if line.starts_with("MK: ") => {}
                None => return Err(unsupported("a result that is neither a match nor none")),
            }
        }
        Ok(lines)
    }

    pub fn lines(self, answer: &Answer, subject: &str) -> Vec<String> {
        let text = |span: Span| -> String {
            subject.chars().skip(span.start).take(span.len()).map(|c| self.character(c)).collect()
        };
        let mut lines = Vec::from_iter((!answer.is_match()).then(|| NO_MATCH.into()));
        for (number, group) in
            answer.matches().iter().flat_map(|found| found.groups().iter().enumerate())
        {
            let Some(span) = *group else { continue };
            lines.push(format!("{number}: {}", text(span)));
            if number == 0 && self.rest {
                lines.push(format!("0+ {}", text(Span::new(span.end, usize::MAX))));
            }
        }
        lines
    }

    /// Whether these lines are those of a match.
    pub fn shows_a_match(lines: &[String]) -> bool {
        lines.iter().any(|line| line != NO_MATCH)
    }

    /// Whether two lists of lines are the same, or without `groups` the same for group 0.
    pub fn agree(x: &[String], y: &[String], groups: bool) -> bool {
        let counts = |line: &&String| groups || line.starts_with(['0', 'N']);
        x.iter().filter(counts).eq(y.iter().filter(counts))
    }

    fn character(self, c: char) -> String {
        match u32::from(c) {
            0x20..0x7f => c.into(),
            code if self.utf || code > 0xff => format!("\\x{{{code:02x}}}"),
            code => format!("\\x{code:02x}"),
        }
    }
}
