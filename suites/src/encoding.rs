//! Reading a file that may have a byte-order mark.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::Error;

/// The encoding is told from this many bytes at the start of a file.
const START: usize = 1 << 16;

/// The bytes of a file, or of standard input for `-`. A byte-order mark is dropped, and UTF-16 is
/// turned into UTF-8.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let (mut bytes, mut rest) = open(path)?;
    rest.read_to_end(&mut bytes).map_err(|error| Error::file(path, error))?;
    Ok(bytes)
}

/// The first of the bytes that [`read_bytes`] gives, and a reader of the others.
pub fn open(path: &Path) -> Result<(Vec<u8>, Box<dyn Read>), Error> {
    let start = || -> io::Result<(Vec<u8>, Box<dyn Read>)> {
        let mut file: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        // A terminal would wait for more if it were read again after its end.
        if file.by_ref().take(START as u64).read_to_end(&mut bytes)? < START {
            return Ok((bytes, Box::new(io::empty())));
        }
        if Encoding::for_bom(&bytes).is_some_and(|(encoding, _)| encoding != UTF_8) {
            file.read_to_end(&mut bytes)?;
        }
        Ok((bytes, file))
    };
    let (bytes, rest) = start().map_err(|error| Error::file(path, error))?;
    let misread = |cause| Error::file(path, format!("{cause}; save it as UTF-8"));
    Ok((without_mark(bytes).map_err(misread)?, rest))
}

fn without_mark(mut bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    bytes.drain(..mark);
    let start = &bytes[..bytes.len().min(START)];
    let nuls_at = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    if mark == 0 && start.len() >= 4 && nuls_at(0).max(nuls_at(1)) * 3 > start.len() {
        return Err("this looks like UTF-16 without a byte-order mark, or UTF-32".into());
    }
    if encoding == UTF_8 {
        return Ok(bytes);
    }
    // The mark of UTF-32 is that of UTF-16 followed by what reads as a NUL.
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
    let text = text.filter(|text| !text.starts_with('\0'));
    text.map(|text| text.into_owned().into())
        .ok_or(format!("this is not valid {}", encoding.name()))
}
