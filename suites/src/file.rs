//! A suite's file, as bytes: several formats are not text in any encoding.

use std::path::{Path, PathBuf};

use crate::{Error, encoding};

pub(crate) struct File {
    pub path: PathBuf,
    /// One character for each byte, with `\n` between lines.
    pub bytes: String,
}

impl File {
    pub fn read(path: &Path) -> Result<File, Error> {
        let bytes = as_chars(&encoding::read_bytes(path)?);
        let line_ending = if bytes.contains('\n') { "\r\n" } else { "\r" };
        Ok(File { path: path.to_owned(), bytes: bytes.replace(line_ending, "\n") })
    }

    /// The lines, numbered from 1.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.bytes.split_terminator('\n'))
    }

    /// The content of a format that is UTF-8.
    pub fn text(&self) -> Result<String, String> {
        utf8(&self.bytes).ok_or_else(|| {
            let line = self.lines().find(|(_, line)| utf8(line).is_none()).unwrap_or_default().0;
            format!("line {line} is not UTF-8; save the file as UTF-8")
        })
    }
}

/// Each byte as the character with that number, as in Latin-1.
pub(crate) fn as_chars(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// Decodes `bytes`, which holds one character for each byte, as UTF-8.
pub(crate) fn utf8(bytes: &str) -> Option<String> {
    String::from_utf8(bytes.chars().map(|c| u8::try_from(c).ok()).collect::<Option<_>>()?).ok()
}

/// `text` without ASCII white space at its ends. Bytes such as 0xA0 are content.
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_ascii() && c.is_whitespace())
}
