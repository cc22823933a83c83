//! Reading text files in the encodings and with the line endings that editors save, and writing
//! files atomically.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rexamine_suites::encoding;
use tempfile::NamedTempFile;

use crate::Error;

/// The text of a file, or of standard input for `-`: UTF-8, or UTF-16 with a byte-order mark.
pub fn read(path: &Path) -> Result<String, Error> {
    let bytes = encoding::read_bytes(path).map_err(|error| Error::file(path, error.cause))?;
    String::from_utf8(bytes).map_err(|error| {
        not_utf8(path, line_feeds(&error.as_bytes()[..error.utf8_error().valid_up_to()]))
    })
}

/// Hands `take` the text that [`read`] gives, in parts that together have its [`lines`]. A large
/// file is then never in memory as a whole.
#[doc(hidden)]
pub fn read_in_parts<E: From<Error>>(
    path: &Path,
    mut take: impl FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    let (mut bytes, mut rest) =
        encoding::open(path).map_err(|error| Error::file(path, error.cause))?;
    let mut lines_before = 0;
    loop {
        // Reading as much as is held keeps the time linear in the length of a line.
        let wanted = bytes.len().max(1 << 17);
        let read = rest.by_ref().take(wanted as u64).read_to_end(&mut bytes);
        let is_last = read.map_err(|error| Error::file(path, error))? < wanted;
        // One line feed stays behind, or the last part could look like a text whose lines end in CR.
        let cut = memchr::memrchr_iter(b'\n', &bytes).nth(1).map_or(0, |at| at + 1);
        let part = &bytes[..if is_last { bytes.len() } else { cut }];
        let text = str::from_utf8(part)
            .map_err(|it| not_utf8(path, lines_before + line_feeds(&part[..it.valid_up_to()])))?;
        take(text)?;
        if is_last {
            return Ok(());
        }
        lines_before += line_feeds(part);
        bytes.drain(..cut);
    }
}

fn line_feeds(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

fn not_utf8(path: &Path, lines_before: usize) -> Error {
    Error::file(path, format!("line {} is not UTF-8; save the file as UTF-8", lines_before + 1))
}

/// As [`read`], with `\n` between the lines and no line break or empty line at the end.
pub fn read_plain(path: &Path) -> Result<String, Error> {
    Ok(lines(&read(path)?).join("\n").trim_end_matches('\n').to_owned())
}

/// The lines of a text without their endings, which may be LF, CRLF or, throughout, CR.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let ending = if text.contains('\n') { b'\n' } else { b'\r' };
    let (mut start, mut ends) = (0, memchr::memchr_iter(ending, text.as_bytes()));
    std::iter::from_fn(move || {
        let Some(end) = ends.next() else {
            return Some(&text[std::mem::replace(&mut start, text.len())..])
                .filter(|rest| !rest.is_empty());
        };
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        Some(line.strip_suffix('\r').unwrap_or(line))
    })
}

/// Replaces the file atomically, so that neither a reader nor a crash can find it half written.
pub fn write(path: &Path, text: &str) -> Result<(), Error> {
    let written = draft(path).and_then(|draft| match draft {
        Some((mut file, target)) => {
            file.write_all(text.as_bytes())?;
            file.persist(target).map(drop).map_err(|error| error.error)
        }
        None => std::fs::write(path, text),
    });
    written.map_err(|error| cannot_write(path, &error))
}

/// Fails now if [`write()`] is bound to fail later. It changes nothing.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    draft(path).map(drop).map_err(|error| cannot_write(path, &error))
}

/// A temporary file to write to, and the path to rename it to, with links followed. `None` for a
/// device or a pipe, which must be written to directly since renaming would replace it.
fn draft(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    match path.metadata() {
        Ok(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(existing) if !existing.is_file() => return Ok(None),
        _ => {}
    }
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    let file = tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
    Ok(Some((file, target)))
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        kind => kind.to_string(),
    };
    Error::file(path, format!("cannot be written: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_in_parts(bytes: &[u8]) -> Result<Vec<String>, Error> {
        let (file, mut found) = (NamedTempFile::new().unwrap(), Vec::new());
        std::fs::write(&file, bytes).unwrap();
        read_in_parts(file.path(), |part| {
            found.extend(lines(part).map(String::from));
            Ok(())
        })
        .map(|()| found)
    }

    #[test]
    fn the_parts_of_a_large_file_have_its_lines() {
        let mut expected = Vec::from_iter((0..90_000).map(|number| "é".repeat(number % 7)));
        expected.extend(["x".repeat(700_000), "last".to_owned()]);
        for ending in ["\n", "\r\n", "\r"] {
            let text = format!("\u{feff}{}", expected.join(ending));
            let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
            for bytes in [text.as_bytes(), &text.as_bytes()[3..], &utf16] {
                assert!(lines_in_parts(bytes).unwrap() == expected, "{ending:?}");
            }
        }
        let last = "a\r".repeat(400_000) + "a";
        assert!(lines_in_parts(format!("b\n{last}").as_bytes()).unwrap() == ["b", &last]);
    }

    #[test]
    fn a_bad_byte_in_a_later_part_is_reported_with_its_line() {
        let error = lines_in_parts(&[&b"abc\n".repeat(200_000)[..], b"\xff\n"].concat());
        assert!(error.unwrap_err().to_string().contains("line 200001 is not UTF-8"));
    }
}
