//! Subject lines.

use super::escapes;
use super::modifiers::Modifiers;
use crate::test::{OrNotRun, unsupported};

/// The most bytes that replication may make.
const MAX_LENGTH: usize = 1 << 24;

/// The bytes of a subject, and the modifiers after it.
pub(super) fn read<'l>(
    line: &'l str,
    modifiers: &Modifiers,
    utf: bool,
) -> OrNotRun<(String, &'l str)> {
    if modifiers.has("subject_literal") {
        return Ok((line.to_owned(), ""));
    }
    let mut list_length = 0;
    let bytes = escapes::expand(line, |rest, bytes| {
        if let Some(list) = rest.strip_prefix('=') {
            (list_length, *rest) = (list.len(), "");
        } else if let Some(replicated) = rest.strip_prefix('[') {
            let (unit, mut after) = replicated.split_once(']')?;
            let count = escapes::braced(&mut after, "{", 10)? as usize;
            let unit = escapes::expand(unit, |rest, bytes| escape(rest, bytes, utf))?;
            (bytes.len() + unit.len().checked_mul(count)? <= MAX_LENGTH).then_some(())?;
            bytes.push_str(&unit.repeat(count));
            *rest = after;
        } else {
            escape(rest, bytes, utf)?;
        }
        Some(())
    });
    let bytes = bytes.ok_or_else(|| unsupported("a subject that is no string of characters"))?;
    Ok((bytes, &line[line.len() - list_length..]))
}

fn escape(rest: &mut &str, bytes: &mut String, utf: bool) -> Option<()> {
    let character = escapes::braced(rest, "x{", 16)
        .or_else(|| escapes::braced(rest, "o{", 8))
        .or_else(|| escapes::braced(rest, "N{U+", 16));
    // `\xhh` is a byte even in UTF mode.
    let is_byte = character.is_none() && rest.starts_with('x');
    match character.or_else(|| escapes::c_style(rest, "abefnrtv")) {
        Some(code) if utf && !is_byte => bytes.push_str(&escapes::encoded(code)?),
        Some(code) => bytes.push(u8::try_from(code).ok()?.into()),
        None => match escapes::next_char(rest) {
            Some(c) if c.is_ascii_alphanumeric() => return None,
            // A backslash at the end is nothing, which is how an empty subject is written.
            c => bytes.extend(c),
        },
    }
    Some(())
}
