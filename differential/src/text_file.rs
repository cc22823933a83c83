//! Text files as people save them, and writing a file whole or not at all.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use itertools::Itertools;
use tempfile::NamedTempFile;

use crate::Error;

/// The text of a file, or of standard input for `-`: UTF-8, or UTF-16 with a byte-order mark.
pub fn read(path: &Path) -> Result<String, Error> {
    String::from_utf8(read_bytes(path)?).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
        Error::file(path, format!("line {line} is not UTF-8; save the file as UTF-8"))
    })
}

/// As [`read`], with `\n` between the lines and no line break or empty line at the end.
pub fn read_plain(path: &Path) -> Result<String, Error> {
    Ok(lines(&read(path)?).join("\n").trim_end_matches('\n').to_owned())
}

/// The bytes of a file after any byte-order mark, with UTF-16 turned into UTF-8.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|error| Error::file(path, error))?;
    unmarked(bytes).map_err(|cause| Error::file(path, format!("{cause}; save it as UTF-8")))
}

fn unmarked(mut bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    bytes.drain(..mark);
    let start = &bytes[..bytes.len().min(1 << 16)];
    let nuls_at = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    if mark == 0 && start.len() >= 4 && nuls_at(0).max(nuls_at(1)) * 3 > start.len() {
        return Err("this looks like UTF-16 without a byte-order mark, or UTF-32".into());
    }
    if encoding == UTF_8 {
        return Ok(bytes);
    }
    // The mark of UTF-32 begins as that of UTF-16 does, and goes on as a NUL.
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
    let text = text.filter(|text| !text.starts_with('\0'));
    text.map(|text| text.into_owned().into())
        .ok_or(format!("this is not valid {}", encoding.name()))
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

/// Replaces the file in one step, so that no reader and no crash ever sees a part of it.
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

/// A new file beside the one that `path` leads to, and that one. `None` for a device or a pipe,
/// which renaming would replace.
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
