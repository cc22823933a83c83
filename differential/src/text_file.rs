//! Text files as people save them, and writing a file whole or not at all.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use tempfile::NamedTempFile;

use crate::Error;

/// The text of a file, or of standard input for `-`: UTF-8, or UTF-16 with a byte-order mark.
pub fn read(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|error| Error::file(path, error))?;
    decode(bytes).map_err(|cause| Error::file(path, cause))
}

fn decode(mut bytes: Vec<u8>) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    bytes.drain(..mark);
    let nuls_at = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    if mark == 0 && bytes.len() >= 4 && nuls_at(0).max(nuls_at(1)) * 3 > bytes.len() {
        return Err("this looks like UTF-16 without a byte-order mark; save it as UTF-8".into());
    }
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        return text
            .filter(|text| !text.starts_with('\0'))
            .map(String::from)
            .ok_or(format!("this is not valid {}; save it as UTF-8", encoding.name()));
    }
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line} is not UTF-8; save the file as UTF-8")
    })
}

/// The lines of a text without their endings, which may be LF, CRLF or, throughout, CR.
pub fn lines(text: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    if text.contains('\n') { Box::new(text.lines()) } else { Box::new(text.split_terminator('\r')) }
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
