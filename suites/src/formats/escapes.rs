//! The pieces of backslash escapes that the formats share. Each reads from the front of `rest`.

use crate::file::as_chars;

/// A number of one to `most` digits.
pub(super) fn digits(rest: &mut &str, radix: u32, most: usize) -> Option<u32> {
    let count = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
    let value = u32::from_str_radix(&rest[..count], radix).ok()?;
    *rest = &rest[count..];
    Some(value)
}

/// A number between `open` and `}`.
pub(super) fn braced(rest: &mut &str, open: &str, radix: u32) -> Option<u32> {
    let (number, after) = rest.strip_prefix(open)?.split_once('}')?;
    let value = u32::from_str_radix(number.trim(), radix).ok()?;
    *rest = after;
    Some(value)
}

/// What follows the backslash in C's `\n` and its kin among `letters`, in `\ooo` or in `\xhh`.
pub(super) fn c_style(rest: &mut &str, letters: &str) -> Option<u32> {
    if let Some(mut after) = rest.strip_prefix('x') {
        return digits(&mut after, 16, 2).inspect(|_| *rest = after);
    }
    let Some(after) = rest.strip_prefix(|c| letters.contains(c)) else { return digits(rest, 8, 3) };
    let index = "abefnrtv".find(&rest[..1])?;
    *rest = after;
    Some([0x07, 0x08, 0x1b, 0x0c, 0x0a, 0x0d, 0x09, 0x0b][index])
}

pub(super) fn next_char(rest: &mut &str) -> Option<char> {
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c)
}

/// `text` with each backslash, and what `escape` reads after it, replaced by what `escape` writes.
pub(super) fn expand(
    text: &str,
    mut escape: impl FnMut(&mut &str, &mut String) -> Option<()>,
) -> Option<String> {
    let (mut rest, mut plain) = (text, String::new());
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        rest = after;
        escape(&mut rest, &mut plain)?;
    }
    Some(plain + rest)
}

/// `text` with the escapes of [`c_style`] and `\\` expanded to bytes. Others stay as they are.
pub(super) fn expand_known(text: &str, letters: &str) -> Option<String> {
    expand(text, |rest, plain| {
        match c_style(rest, letters) {
            Some(code) => plain.push(u8::try_from(code).ok()?.into()),
            None => {
                *rest = rest.strip_prefix('\\').unwrap_or(rest);
                plain.push('\\');
            }
        }
        Some(())
    })
}

/// The text before the first `delimiter` that no backslash hides, and the text after it.
pub(super) fn split_at_delimiter(text: &str, delimiter: char) -> Option<(&str, &str)> {
    let mut hidden = false;
    let (at, _) = text.char_indices().find(|&(_, c)| {
        let found = c == delimiter && !hidden;
        hidden = c == '\\' && !hidden;
        found
    })?;
    Some((&text[..at], &text[at + delimiter.len_utf8()..]))
}

/// The bytes of a character in UTF-8, one character for each.
pub(super) fn encoded(code: u32) -> Option<String> {
    Some(as_chars(char::from_u32(code)?.to_string().as_bytes()))
}
