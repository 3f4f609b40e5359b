//! Writes files so that a reader sees the old contents or the new, and nothing else differs.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use encoding_rs::WINDOWS_1252;

use crate::disk::cause;
use crate::output::replace;

/// How a file's text is stored.
#[derive(Clone, Copy)]
pub struct Format {
    encoding: Encoding,
    has_mark: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Windows1252,
    Utf16Le,
    Utf16Be,
}

impl Format {
    /// The format in which `text` gives just the bytes that the file has now.
    pub fn of(path: &Path, text: &str) -> Result<Format> {
        let bytes = fs::read(path).map_err(|error| anyhow!(cause(&error)))?;
        let encodings =
            [Encoding::Utf8, Encoding::Windows1252, Encoding::Utf16Le, Encoding::Utf16Be];
        (encodings.into_iter())
            .flat_map(|encoding| [false, true].map(|has_mark| Format { encoding, has_mark }))
            .find(|format| format.encode(&format.marked(text)).as_ref() == Some(&bytes))
            .context("it has changed since it was read, or is not valid in its encoding")
    }

    /// The text with its byte-order mark, if it has one.
    pub fn marked(self, text: &str) -> String {
        [if self.has_mark { "\u{feff}" } else { "" }, text].concat()
    }

    pub fn is_utf16(self) -> bool {
        matches!(self.encoding, Encoding::Utf16Le | Encoding::Utf16Be)
    }

    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self.encoding {
            Encoding::Utf8 => Some(text.into()),
            Encoding::Utf16Le => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Encoding::Utf16Be => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Encoding::Windows1252 => {
                let (bytes, _, lost_some) = WINDOWS_1252.encode(text);
                (!lost_some).then(|| bytes.into())
            }
        }
    }
}

/// Changes a file's text from `old` to `new`, unless it no longer holds `old`.
pub fn rewrite(path: &Path, old: &str, new: &str) -> Result<()> {
    let format = Format::of(path, old)?;
    let bytes = format.encode(&format.marked(new)).context("its encoding lacks a character")?;
    replace(path, &bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changed_since_it_was_read_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.c");
        fs::write(&path, "saved meanwhile").unwrap();
        let error = rewrite(&path, "as it was read", "fixed").unwrap_err();
        assert!(error.to_string().contains("has changed"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "saved meanwhile");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
