//! Escaping and quoting users' text for terminals and for shells.

use rexamine_oracle::{Case, Flags, Mode};
use rexamine_syntax::limits;

use crate::runs;

/// The most bytes that the repetitions of one text may stand for.
const LONGEST_UNESCAPED: usize = 1 << 26;

fn is_unprintable(c: char) -> bool {
    c != ' ' && !c.is_ascii_graphic() && (c.is_ascii() || c.escape_debug().len() > 1)
}

/// `text` with each character that a terminal would act on or hide written as an escape.
pub fn visible(text: &str) -> String {
    text.chars()
        .map(|c| if is_unprintable(c) { c.escape_debug().to_string() } else { c.into() })
        .collect()
}

/// As [`visible`], with backslashes doubled, so that [`unescape`] gives `text` back.
pub fn escape(text: &str) -> String {
    visible(&text.replace('\\', r"\\"))
}

/// Reads the escapes `\n \r \t \0 \\ \xHH \u{H..}`, and `\(TEXT\){N}` for N copies of a text.
pub fn unescape(text: &str) -> Result<String, String> {
    let mut plain = String::new();
    let (mut rest, mut opened) = (text, Vec::new());
    while let Some((before, escape)) = rest.split_once('\\') {
        plain += before;
        if let Some(after) = escape.strip_prefix('(') {
            opened.push(plain.len());
            rest = after;
            continue;
        }
        if let Some((count, after)) = escape.strip_prefix("){").and_then(|it| it.split_once('}'))
            && let Ok(count) = count.parse::<usize>()
            && let Some(start) = opened.pop()
        {
            let unit = plain.split_off(start);
            if unit.len().saturating_mul(count).saturating_add(start)
                > limits::size(LONGEST_UNESCAPED)
            {
                return Err(format!("{count} copies make too long a text"));
            }
            plain += &unit.repeat(count);
            rest = after;
            continue;
        }
        let code = |digits: &str| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        let read = match escape.split_at_checked(1) {
            Some(("n", after)) => Some(('\n', after)),
            Some(("r", after)) => Some(('\r', after)),
            Some(("t", after)) => Some(('\t', after)),
            Some(("0", after)) => Some(('\0', after)),
            Some(("\\", after)) => Some(('\\', after)),
            Some(("x", after)) => {
                after.split_at_checked(2).and_then(|(d, after)| Some((code(d)?, after)))
            }
            Some(("u", after)) => after
                .strip_prefix('{')
                .and_then(|inside| inside.split_once('}'))
                .and_then(|(digits, after)| Some((code(digits)?, after))),
            _ => None,
        };
        let (c, after) = read.ok_or_else(|| {
            let shown: String = escape.chars().take(8).collect();
            format!(
                r"`\{shown}` starts none of the escapes \n \r \t \0 \\ \xHH \u{{H..}} \(TEXT\){{N}}"
            )
        })?;
        plain.push(c);
        rest = after;
    }
    if opened.is_empty() { Ok(plain + rest) } else { Err(r"`\(` lacks its `\){N}`".to_owned()) }
}

/// The first `\xHH` of `text` that is above ASCII, and so could mean a byte or a character.
pub fn ambiguous_escape(text: &str) -> Option<&str> {
    let mut rest = text;
    while let Some(at) = rest.find('\\') {
        let is_high = |it: &&str| {
            it.starts_with(r"\x") && u8::from_str_radix(&it[2..], 16).is_ok_and(|it| !it.is_ascii())
        };
        if let Some(escape) = rest.get(at..at + 4).filter(is_high) {
            return Some(escape);
        }
        rest = rest[at + 1..].strip_prefix('\\').unwrap_or(&rest[at + 1..]);
    }
    None
}

/// `text` as one word of a POSIX shell.
pub fn shell(text: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_./".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// The arguments that give `case` to a `rexamine` command, for a POSIX shell.
pub fn case_arguments(case: &Case) -> String {
    let mut words = Vec::new();
    if case.flags != Flags::NONE {
        words.push(format!("--flags {}", case.flags));
    }
    if ![Mode::Search, Mode::Replace].contains(&case.mode) {
        words.push(format!("--mode {}", case.mode));
    }
    words.extend(case.options.template.iter().map(|it| format!("--replace={}", shell(it))));
    words.extend(case.options.start.map(|at| format!("--start {at}")));
    words.extend(case.options.end.map(|at| format!("--end {at}")));
    words.extend(case.options.bytes.then(|| "--bytes".to_owned()));
    let texts =
        [(&case.pattern, "--escaped-pattern"), (&case.subject, "--escaped")].map(|(text, flag)| {
            if !text.contains(is_unprintable) && !runs::has_run(text) {
                return shell(text);
            }
            words.push(flag.to_owned());
            shell(&runs::abbreviated(text, escape, |unit, count| format!(r"\({unit}\){{{count}}}")))
        });
    if case.pattern.starts_with('-') || case.subject.starts_with('-') {
        words.push("--".to_owned());
    }
    words.extend(texts);
    words.join(" ")
}

/// A request of the line protocol that runs the case's pattern first on the subjects `after`, and
/// then on the case's own subject.
pub(crate) fn request(after: &[impl AsRef<str>], case: &Case) -> String {
    let subjects = after.iter().map(|subject| subject.as_ref().to_owned());
    serde_json::to_string(&case.on(subjects.chain([case.subject.clone()]).collect()))
        .unwrap_or_default()
}

/// A shell command that puts `case` to an engine, after the subjects `after` if there are any.
/// `engine` holds the arguments that select the engine.
pub fn asking(engine: &str, after: &[impl AsRef<str>], case: &Case) -> String {
    if after.is_empty() {
        return format!("rexamine match {engine} {}", case_arguments(case));
    }
    format!("printf '%s\\n' {} | rexamine serve {engine}", shell(&request(after, case)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaping_hides_nothing_and_loses_nothing() {
        let text = "a\\n\n\r\t\0\x1b\x7f\u{85}\u{a0}\u{301}\u{2028}é😀'\"";
        assert_eq!(escape(text), r#"a\\n\n\r\t\0\u{1b}\u{7f}\u{85}\u{a0}\u{301}\u{2028}é😀'""#);
        assert_eq!(unescape(&escape(text)).unwrap(), text);
        assert_eq!(unescape(r"a\(\(b\){2}\n\){2}c").unwrap(), "abb\nbb\nc");
        assert!(unescape(r"\(a").is_err() && unescape(r"\(a\){99999999999}").is_err());
        assert!(unescape(r"\q").unwrap_err().contains(r"`\q`"));
    }
}
