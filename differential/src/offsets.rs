//! Offsets that an engine counts in bytes or in UTF-16 units.

use rexamine_oracle::{Answer, Span};

/// What the offsets of a reply count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Units {
    CodePoints,
    Utf8,
    Utf16,
}

impl Units {
    pub fn named(name: &str) -> Result<Units, String> {
        match name {
            "code-points" => Ok(Units::CodePoints),
            "utf8" => Ok(Units::Utf8),
            "utf16" => Ok(Units::Utf16),
            _ => Err(r#"`units` must be "utf8", "utf16" or "code-points""#.to_owned()),
        }
    }

    /// `answer` with its offsets in code points. An offset inside a character is never rounded,
    /// since that could make a wrong answer right.
    pub fn in_code_points(self, answer: Answer, subject: &str) -> Answer {
        if self == Units::CodePoints || subject.is_ascii() {
            return answer;
        }
        let mut starts = vec![0];
        for c in subject.chars() {
            let width = if self == Units::Utf8 { c.len_utf8() } else { c.len_utf16() };
            starts.push(starts[starts.len() - 1] + width);
        }
        let (length, end) = (starts.len() - 1, starts[starts.len() - 1]);
        let mut is_aligned = true;
        let mut convert = |offset: usize| match starts.binary_search(&offset) {
            Ok(index) => index,
            Err(_) if offset > end => length + (offset - end),
            Err(index) => {
                is_aligned = false;
                index
            }
        };
        let converted = answer.map(|found| {
            let groups = found.groups().iter();
            groups.map(|it| it.map(|it| Span::new(convert(it.start), convert(it.end)))).collect()
        });
        let name = if self == Units::Utf8 { "utf8" } else { "utf16" };
        if is_aligned {
            converted
        } else {
            Answer::Misaligned { misaligned: format!("{answer} in {name}") }
        }
    }
}
