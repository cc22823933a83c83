//! Reading text files in the encodings and with the line endings that editors save, and writing
//! files atomically.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rexamine_suites::encoding;
use tempfile::NamedTempFile;

use crate::Error;

/// The text of a file, or of standard input for `-`: UTF-8, or UTF-16 with a byte-order mark.
pub fn read(path: &Path) -> Result<String, Error> {
    let bytes = encoding::read_bytes(path).map_err(|error| Error::file(path, error.cause))?;
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
        Error::file(path, format!("line {line} is not UTF-8; save the file as UTF-8"))
    })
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
