//! The one place where bytes become text.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unitlint_facts::ReadError;

const MAX_MEBIBYTES: u64 = 128;

/// How many bytes are searched for the zeros that give UTF-16 away.
const SAMPLE: usize = 512;

pub fn read_bytes(path: &Path, metadata: &Metadata) -> Result<Vec<u8>, ReadError> {
    if metadata.is_dir() {
        return Err(ReadError::Missing);
    }
    // Reading a pipe or a device might never end.
    if !metadata.is_file() {
        return Err(ReadError::Unreadable("not a regular file".into()));
    }
    if metadata.len() > MAX_MEBIBYTES << 20 {
        return Err(ReadError::TooLarge(format!("larger than the limit of {MAX_MEBIBYTES} MiB")));
    }
    fs::read(path).map_err(|error| read_error(&error))
}

pub fn read_error(error: &io::Error) -> ReadError {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => ReadError::Missing,
        _ => ReadError::Unreadable(super::cause(error)),
    }
}

pub fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(ReadError::Unreadable("encoded as UTF-32; save it as UTF-8".into()));
    }
    Ok(match Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0))) {
        Some((encoding, mark)) if encoding == UTF_8 => patch_utf8(&bytes[mark..]),
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into(),
        None => String::from_utf8(bytes).unwrap_or_else(|not| patch_utf8(not.as_bytes())),
    })
}

/// Reads as Windows-1252 just the bytes that are no UTF-8. That suits a file which two editors
/// have written to, and one all in Windows-1252, whose letters hardly ever pair up as UTF-8.
fn patch_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// Source text is mostly ASCII, so in UTF-16 most pairs of bytes have a zero on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_zero = |side: usize| {
        2 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|it| mostly_zero(it.0)).map(|it| it.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "int t; /* µs – °C */\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let mut files = vec![WINDOWS_1252.encode(TEXT).0.into_owned()];
        for text in [TEXT, &marked] {
            files.push(text.into());
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for bytes in files {
            assert_eq!(decode(bytes).as_deref(), Ok(TEXT));
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_as_it_is() {
        for mark in ["", "\u{feff}"] {
            let bytes = [mark.as_bytes(), b"Jos\xe9 ", TEXT.as_bytes(), b"\xb0F"].concat();
            assert_eq!(decode(bytes), Ok(format!("José {TEXT}°F")));
        }
    }

    #[test]
    fn utf32_is_refused_by_name() {
        let error = decode(b"\xff\xfe\0\0x\0\0\0".to_vec()).unwrap_err();
        assert!(error.to_string().contains("UTF-32"));
    }
}
