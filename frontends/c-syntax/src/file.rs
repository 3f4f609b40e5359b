//! A source file, lexed once and shared by every translation unit that includes it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::lex::{Lexed, lex};

pub struct File {
    path: Arc<str>,
    text: Arc<str>,
    line_starts: OnceLock<Vec<u32>>,
    pub(crate) lexed: Lexed,
}

impl File {
    pub fn new(path: Arc<str>, text: Arc<str>) -> File {
        let lexed = lex(&text);
        File { path, text, line_starts: OnceLock::new(), lexed }
    }

    pub fn path(&self) -> &Arc<str> {
        &self.path
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// The byte range of every comment, with its delimiters, in order.
    pub fn comments(&self) -> &[Range<u32>] {
        &self.lexed.comments
    }

    /// The line that holds a byte offset, counted from 0.
    pub fn line_index(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The byte offset at which each line starts. A line ends in LF, CRLF or a lone CR.
    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
                .map_while(|at| u32::try_from(at + 1).ok());
            std::iter::once(0).chain(ends).collect()
        })
    }

    pub(crate) fn is_header(&self) -> bool {
        self.path.ends_with(".h") || self.path.ends_with(".H")
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("File").field(&self.path).finish()
    }
}
